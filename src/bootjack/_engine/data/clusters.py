"""Labels that say which rows are resampled together."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bootjack._engine.data.arrays import computed, first_place
from bootjack._engine.data.samples import Data, Ragged, RaggedSample, Sample
from bootjack._engine.data.strata import Strata, is_missing_label, label_codes, numbered
from bootjack._engine.types import Array

_NAME = "`clusters`"


def labels_by_sample(clusters: Any, count: int) -> list[Any]:
    """One vector of labels may serve all samples."""
    is_one_for_each = (
        type(clusters) in (list, tuple)
        and len(clusters) == count
        and all(
            labels is None or isinstance(labels, Ragged | list) or _is_vector(labels, clusters)
            for labels in clusters
        )
    )
    return list(clusters) if is_one_for_each else [clusters] * count


def _is_vector(labels: Any, among: Sequence[Any]) -> bool:
    return len(among) < len(labels) if type(labels) is tuple else np.ndim(labels) > 0


def with_clusters(data: Data, clusters: Any) -> Data:
    """A label that two samples share names one cluster. Without labels, each row is one."""
    given = labels_by_sample(clusters, len(data.samples))
    if all(labels is None for labels in given):
        return data
    samples, numbers = [], dict[Hashable, int]()
    for number, (sample, labels) in enumerate(zip(data.samples, given, strict=True)):
        size = sample.columns[0].shape[-1]
        if labels is None:
            codes, names = np.arange(size), [object() for _ in range(size)]
        else:
            codes, names = _coded(labels.values if isinstance(labels, Ragged) else labels)
        if len(codes) != size:
            raise ValueError(_mismatch(len(codes), size, number, len(given)))
        _require_nested(sample, codes, names)
        if len(given) > 1:
            codes = np.array([numbers.setdefault(name, len(numbers)) for name in names], int)[codes]
        samples.append(replace(sample, clusters=codes.astype(np.uint32, copy=False)))
    data = replace(data, samples=tuple(samples))
    if not (data.batch_shape and data.has_uneven_series) and data.cluster_sizes["status"].any():
        raise ValueError(_too_few(data))
    return data


def in_order_of_appearance(data: Data) -> Data:
    """With the clusters numbered from 0, as they first appear in the samples."""
    codes = label_codes(_NAME, np.concatenate([s.clusters for s in data.samples]))
    parts = np.split(codes.astype(np.uint32), np.cumsum(data.sizes)[:-1])
    samples = (replace(s, clusters=part) for s, part in zip(data.samples, parts, strict=True))
    return replace(data, samples=tuple(samples))


def of_drawn_clusters(data: Data, drawn: Sequence[Array]) -> Data:
    """A resample as data, from rows numbered stratum by stratum. Each copy is a cluster."""
    count = max(int(s.clusters.max()) for s in data.samples if s.clusters is not None) + 1
    samples = []
    for sample, places in zip(data.samples, map(np.sort, drawn), strict=True):
        assert sample.clusters is not None
        rows = places if sample.strata.order is None else sample.strata.order[places]
        copy = np.arange(len(places)) - np.searchsorted(places, places)
        samples.append(
            Sample(
                tuple(column[..., rows] for column in sample.columns),
                Strata.from_codes(sample.strata.codes()[rows]),
                None if sample.missing is None else sample.missing[..., rows],
                (sample.clusters[rows] + copy * count).astype(np.uint32),
            )
        )
    return replace(data, samples=tuple(samples))


def _coded(labels: Any) -> tuple[Array, Any]:
    """Numbers in any order, and the label of each. The kernels number each series afresh."""
    labels = computed(labels)
    if hasattr(getattr(labels, "dtype", None), "ordered"):  # a pandas categorical
        codes = np.asarray(getattr(labels, "cat", labels).codes)
        _refuse(codes < 0)
        return codes, labels.dtype.categories
    # NumPy would turn the NaN in a list of text into the label "nan".
    is_listed = isinstance(labels, list | tuple) and all(isinstance(x, Hashable) for x in labels)
    array = np.fromiter(labels, object) if is_listed else np.asarray(labels)
    if array.ndim != 1:
        raise ValueError(f"{_NAME} must be one label for each observation; got shape {array.shape}")
    if isinstance(labels, np.ma.MaskedArray):
        _refuse(np.ma.getmaskarray(labels))
    if array.dtype.kind in "iu" and array.size:
        low, high = array.min(), int(array.max())
        if high - int(low) < min(2 * array.size, 2**32):  # in 32 bits, so any overflow wraps back
            codes = np.subtract(array, low, dtype=np.uint32, casting="unsafe")
            return codes, range(int(low), high + 1)
    if array.dtype.kind not in "OUST":
        _refuse(array != array)
        names, codes = np.unique(array, return_inverse=True)
        return codes, names
    codes, distinct = numbered(_NAME, array)
    _refuse(np.array([is_missing_label(label) for label in distinct], bool)[codes])
    return codes, distinct


def _refuse(is_missing: Array) -> None:
    if is_missing.any():
        raise ValueError(f"{_NAME} has a missing label at {first_place(is_missing)}")


def _mismatch(n_labels: int, size: int, number: int, count: int) -> str:
    if count == 1:
        return f"{_NAME} has {n_labels} labels for {size} observations"
    return (
        f"{_NAME} has {n_labels} labels for the {size} observations of sample {number + 1}; with "
        f"{count} independent samples, give a list of {count} arrays of labels"
    )


def _require_nested(sample: Sample, codes: Array, names: Any) -> None:
    if sample.strata.order is None:
        return
    own = codes
    if isinstance(sample, RaggedSample):  # a label may recur in another series
        series = np.repeat(np.arange(len(sample.offsets) - 1), np.diff(sample.offsets))
        own = np.unique(series << 32 | codes, return_inverse=True)[1]
    strata, homes = sample.strata.codes(), np.zeros(max(len(names), len(own)), np.int64)
    homes[own] = strata
    if (is_astray := homes[own] != strata).any():
        label = names[codes[is_astray.argmax()]]
        shown = f"'{label}'" if isinstance(label, str) else label
        raise ValueError(
            f"each cluster must lie within one stratum, but {shown} "
            "does not; if the labels start again in each stratum, pass "
            "`clusters=list(zip(strata, clusters))`"
        )


def _too_few(data: Data) -> str:
    for number, sample in enumerate(data.samples):
        assert sample.clusters is not None
        is_cut = data.omit and sample.missing is not None
        codes = sample.complete().clusters if is_cut else sample.clusters
        if np.ptp(np.asarray(codes)) == 0:
            whose = f"sample {number + 1} has" if len(data.samples) > 1 else "there is"
            return (
                f"{whose} only one cluster{' with values' * is_cut}, so nothing shows how clusters "
                f"vary; {_NAME} must name two or more"
            )
    return (
        "no two clusters of a sample share a stratum and the same samples, so none can replace "
        "another; merge some strata, or leave out clusters that only some samples have"
    )
