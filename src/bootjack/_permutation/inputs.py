"""The samples of a test, their strata, and the series that can share permutations."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from bootjack._engine.data.inputs import name_samples, prepare
from bootjack._engine.data.samples import Data
from bootjack._engine.data.strata import label_codes
from bootjack._engine.types import Array, Integers

KINDS = ("independent", "samples", "pairings")


class Series(NamedTuple):
    """Series of one size, with nothing left to omit."""

    data: Data
    strata: list[Integers] | None  # for each sample, codes that mean the same in all


def read(data: Any, kind: str, axis: object, nan_policy: object, strata: Any) -> Series:
    arrays = name_samples(data)
    if kind == "independent" and len(arrays) < 2:
        raise ValueError(
            'with permutation_type="independent", `data` must hold two or more samples; to flip '
            'the signs of one, pass permutation_type="samples"'
        )
    if kind == "samples" and strata is not None:
        raise ValueError(
            '`strata` cannot go with permutation_type="samples", where values stay in their pairs'
        )
    paired = kind != "independent"
    checked = prepare(arrays, axis=axis, paired=paired, nan_policy=nan_policy, any_kind=True)
    return Series(checked, None if strata is None else _codes(strata, checked.sizes))


def _codes(strata: Any, sizes: tuple[int, ...]) -> list[Integers]:
    is_listed = isinstance(strata, list | tuple) and len(strata) == len(sizes)
    if not (is_listed and all(labels is None or np.ndim(labels) for labels in strata)):
        strata = [strata] * len(sizes)
    pooled: list[Any] = []
    for number, (labels, size) in enumerate(zip(strata, sizes, strict=True)):
        own = np.empty(0, int) if labels is None else label_codes("`strata`", labels)
        if len(own) != size:
            hint = f"; give a list of {len(sizes)} arrays of labels" * (len(sizes) > 1)
            raise ValueError(
                f"`strata` has {len(own)} labels for the {size} observations of "
                f"`data[{number}]`{hint}"
            )
        firsts = np.unique(own, return_index=True)[1]
        given = np.fromiter(labels, object) if isinstance(labels, list | tuple) else labels
        pooled.append((own, list(np.asarray(given)[firsts])))
    known: dict[Any, int] = {}
    codes = [np.array([known.setdefault(n, len(known)) for n in names])[c] for c, names in pooled]
    if len(sizes) > 1 and len(known) == sum(len(names) for _, names in pooled):
        raise ValueError(
            "no label in `strata` occurs in two samples, so no values could be exchanged"
        )
    return codes


def has_one_layout(data: Data) -> bool:
    """Whether all series have their observations in the same places."""
    if data.is_ragged:
        return False
    gaps = _gaps(data)
    return gaps is None or bool((gaps == gaps[:1]).all())


def whole(series: Series) -> Series | None:
    """Series with one layout, without what is to be omitted; or None if too little is left."""
    gaps = _gaps(series.data)
    return series if gaps is None else _part(series, ..., gaps[0])


def parts(series: Series, together: bool) -> Iterator[tuple[Any, Series | None]]:
    """The flat positions of series with one layout, and those series; unless `together`, singly."""
    data = series.data
    if data.is_ragged:
        for number in range(data.n_series):
            one = data.series((number,))
            yield number, None if one is None else Series(replace(one, omit=False), None)
        return
    gaps = _gaps(data)
    assert gaps is not None
    members: dict[bytes, list[int]] = {}
    for number, row in enumerate(np.packbits(gaps, axis=1)):
        members.setdefault(row.tobytes(), []).append(number)
    for numbers in members.values():
        for where in [numbers] if together else numbers:
            yield where, _part(series, np.unravel_index(where, data.batch_shape), gaps[numbers[0]])


def only(series: Series, is_chosen: Array) -> Series:
    samples = tuple(
        replace(
            sample,
            columns=tuple(column[is_chosen] for column in sample.columns),
            missing=None if sample.missing is None else sample.missing[is_chosen],
        )
        for sample in series.data.samples
    )
    return Series(replace(series.data, samples=samples), series.strata)


def _gaps(data: Data) -> Array | None:
    """A row for each series, along all its samples."""
    if not (data.omit and data.has_missing):
        return None
    masks = [
        np.zeros((data.n_series, s.size), bool) if s.missing is None else s.missing
        for s in data.samples
    ]
    return np.hstack([mask.reshape(data.n_series, -1) for mask in masks])


def _part(series: Series, index: Any, gaps: Array) -> Series | None:
    data = series.data
    kept = np.split(~gaps, np.cumsum(data.sizes)[:-1])
    if min(rows.sum() for rows in kept) < 2:
        return None
    samples = tuple(
        replace(
            sample,
            columns=tuple(column[index][..., rows] for column in sample.columns),
            strata=sample.strata.subset(rows),
            missing=None,
        )
        for sample, rows in zip(data.samples, kept, strict=True)
    )
    strata = series.strata and [c[rows] for c, rows in zip(series.strata, kept, strict=True)]
    return Series(replace(data, samples=samples, omit=False), strata)
