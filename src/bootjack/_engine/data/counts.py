"""Frequency tables: samples whose rows each stand for some number of equal observations."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bootjack._engine.data.arrays import computed, finite_vector, first_place
from bootjack._engine.data.samples import Data, Sample, flat
from bootjack._engine.data.strata import Strata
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
    counts = flat(counts)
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


def with_counts(data: Data, counts: Sequence[Any], *, checks_totals: bool = True) -> Data:
    """Without `checks_totals`, a table may be too small for a result, or too large to jackknife."""
    samples, names = [], iter(data.names)
    for sample, given in zip(data.samples, counts, strict=True):
        own = " with ".join(next(names) for _ in sample.columns)
        name = "`counts`" if len(counts) == 1 else f"the `counts` of {own}"
        rows = sample.strata.bounds[-1]
        copies = whole_counts(name, np.ones(rows) if given is None else given, rows)
        total = replace(sample, copies=copies).n_observations
        if checks_totals and total < 2:
            raise ValueError(
                f"{own} must contain two or more observations; its counts total {total}"
            )
        if checks_totals and total > _MOST_FOR_JACKKNIFE:
            raise ValueError(
                f"{name} must total at most 10**13, beyond which the jackknife has no digits; "
                f"got {total:,}"
            )
        is_seen = copies > 0
        seen = sample if is_seen.all() else sample.repeated(is_seen.astype(np.intp))
        samples.append(replace(seen, copies=copies[is_seen]) if total else _too_small(sample))
    return replace(data, samples=tuple(samples), is_tallied=True)


def _too_small(sample: Sample) -> Sample:
    """The kernels need a row, and one observation gets the same status as none."""
    columns = tuple(np.zeros((*sample.batch_shape, 1)) for _ in sample.columns)
    return Sample(columns, Strata([0, 1]), copies=np.ones(1, np.int64))


def has_small_counts(rows: Any, total: Any) -> Any:
    """For the tables of a series, or of each. `rows` are those whose count is not 0."""
    return total <= np.minimum(_ALWAYS_WRITTEN_OUT + _WRITTEN_OUT_PER_ROW * rows, _MOST_WRITTEN_OUT)


def is_quicker_written_out(data: Data) -> bool:
    """Ragged series go one way together, so whoever makes them must sort them by this rule."""
    if not data.is_ragged:
        return bool(has_small_counts(sum(data.sizes), sum(s.n_observations for s in data.samples)))
    rows = sum(replace(sample, copies=None).lengths() for sample in data.samples)
    return bool(has_small_counts(rows, sum(sample.lengths() for sample in data.samples)).all())


def written_out(data: Data, why: str) -> Data:
    """With a row for each observation. `why` explains the need, should that not fit in memory."""
    if not data.is_table:
        return data
    if data.is_ragged and not is_quicker_written_out(data):
        raise ValueError(f"large tables must be written out one at a time; {why}")
    total = sum(sample.n_observations for sample in data.samples)
    values = sum(
        len(s.columns) * (s.lengths().sum(dtype=float) + _WORKING_COPIES * s.n_observations)
        for s in data.samples
    )
    require_memory(int(values), f"writing out the {total:,} observations", why)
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
