"""Frequency tables: samples whose rows each stand for some number of equal observations."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bootjack._engine.data.arrays import computed, finite_vector, first_place
from bootjack._engine.data.samples import Data, Sample
from bootjack._engine.data.values import read_values
from bootjack._engine.runtime import options
from bootjack._engine.runtime.machine import require_memory
from bootjack._engine.types import Integers

# Leaving out one of more observations moves a statistic by little more than its rounding.
_MOST_FOR_JACKKNIFE = 10**13
# A row's binomial variate costs as much as hundreds of single draws, so tables with small counts
# are written out. These are part of the stream: changing them changes seeded results.
_WRITTEN_OUT_PER_ROW, _ALWAYS_WRITTEN_OUT, _MOST_WRITTEN_OUT = 128, 1000, 2**26
# Floats for each observation, beside the data: a resample, its indices and a function's own work.
_WORKING_COPIES = 4


def whole_counts(name: str, counts: object, length: int) -> Integers:
    vector = finite_vector(name, counts, length)
    if (is_bad := (vector < 0) | (vector % 1 != 0)).any():
        raise ValueError(
            f"{name} must be whole numbers from 0, "
            f"but has {vector[is_bad][0]:g} at {first_place(is_bad)}"
        )
    if vector.sum() > 2**52:
        raise ValueError(f"{name} must total at most 2**52")
    return vector.astype(np.int64)


def counts_by_sample(counts: Any, n_samples: int) -> Sequence[Any]:
    """As given, with None for a sample that has none."""
    is_listed = isinstance(counts, list | tuple) or getattr(counts, "ndim", 0) == 2
    is_listed = is_listed and not hasattr(counts, "columns") and len(counts) == n_samples
    if is_listed and all(item is None or np.ndim(item) for item in counts):
        return list(counts)
    if n_samples > 1:
        raise ValueError(
            f"`counts` must hold a vector (or None) for each of the {n_samples} samples, "
            "such as `counts=(cx, cy)`"
        )
    return [counts]


def with_counts(data: Data, counts: Sequence[Any]) -> Data:
    samples, names = [], iter(data.names)
    for sample, given in zip(data.samples, counts, strict=True):
        own = " with ".join(next(names) for _ in sample.columns)
        name = "`counts`" if len(counts) == 1 else f"the `counts` of {own}"
        copies = whole_counts(name, np.ones(sample.size) if given is None else given, sample.size)
        if (total := int(copies.sum())) < 2:
            raise ValueError(
                f"{own} must contain two or more observations; its counts total {total}"
            )
        if total > _MOST_FOR_JACKKNIFE:
            raise ValueError(
                f"{name} must total at most 10**13, beyond which the jackknife has no digits; "
                f"got {total:,}"
            )
        is_seen = copies > 0
        seen = sample if is_seen.all() else sample.repeated(is_seen.astype(np.intp))
        samples.append(replace(seen, copies=copies[is_seen]))
    return replace(data, samples=tuple(samples), is_tallied=True)


def is_quicker_written_out(data: Data) -> bool:
    total = sum(sample.n_observations for sample in data.samples)
    most = _ALWAYS_WRITTEN_OUT + _WRITTEN_OUT_PER_ROW * sum(data.sizes)
    return total <= min(most, _MOST_WRITTEN_OUT)


def written_out(data: Data, why: str) -> Data:
    """With a row for each observation. `why` explains the need, should that not fit in memory."""
    if not data.is_table:
        return data
    total = sum(sample.n_observations for sample in data.samples)
    values = sum(sample.n_observations * len(sample.columns) for sample in data.samples)
    require_memory(
        values * (data.n_series + _WORKING_COPIES), f"writing out the {total:,} observations", why
    )
    return replace(data, samples=tuple(s.repeated(_copies_of(s)) for s in data.samples))


def unseen_rows_blanked(
    arrays: Mapping[str, object], counts: Any, paired: object, axis: object
) -> dict[str, object]:
    """A row with a count of 0 is to be dropped, so it may hold NaN or an infinity, such as log 0.

    It stays for now, so that an error can give the position of any other.
    """
    found = {name: computed(given) for name, given in arrays.items()}
    read = {n: read_values(n, given, "propagate", any_kind=True) for n, given in found.items()}
    ndim, axis = max(values.array.ndim for values in read.values()), options.integer("axis", axis)
    if not -ndim <= axis < ndim:
        return found
    from_end, is_paired = ndim - axis % ndim, options.flag("paired", paired)
    for i, (name, (array, missing, unfit)) in enumerate(read.items()):
        if array.dtype.kind != "f" or array.ndim < from_end or (missing is None and not unfit):
            continue
        own = counts_by_sample(counts, 1 if is_paired else len(read))[0 if is_paired else i]
        if own is not None:
            is_unseen = whole_counts("`counts`", own, array.shape[-from_end]) == 0
            found[name] = np.where(is_unseen.reshape(-1, *[1] * (from_end - 1)), 0.0, array)
    return found


def in_miniature(data: Data) -> Data:
    """Written out with a few copies of each row, so that a resample seldom lacks one."""
    if not data.is_table:
        return data
    most = min(max(4096 // sum(data.sizes), 1), 16)
    samples = (sample.repeated(np.minimum(_copies_of(sample), most)) for sample in data.samples)
    return replace(data, samples=tuple(samples))


def _copies_of(sample: Sample) -> Integers:
    assert sample.copies is not None
    return sample.copies
