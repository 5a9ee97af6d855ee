"""The tasks of a split bootstrap, which know nothing of Dask. csrc/split/ has their arithmetic.

Each chunk is read three times: for a survey, for the sums of the resamples, and for the jackknife.
A list of findings has an item for the statistic and, if there are any, one for its asides.
"""

import contextlib
import functools
import operator
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Data
from bootjack._engine.evaluation.traced import RaisedInCheck, check_trace
from bootjack._engine.tracing.tape import Obstacle
from bootjack._engine.tracing.trace import trace
from bootjack._engine.types import Array, Integers
from bootjack._split.job import Job, Reading, not_compiled
from bootjack._split.subject import kernel_of_asides

_CHECKED_ROWS = 200
_CHUNK_RECORD = np.dtype(
    [("sample", "i4"), ("size", "i8"), ("missing", "i8"), ("digest", "u8"), ("is_serial", "?")]
)

Sums = list[list[_core.TermSums]]
Changes = list[list[_core.Changes]]


class Survey(NamedTuple):
    """Of some chunks."""

    chunks: Array  # a record of each, in order
    sketches: list[list[_core.Sketch]]
    negatives: list[set[Any]]
    signs: Integers  # for each column of the subject, its values below zero and its ones
    is_spoilt: bool  # by missing values that propagate
    specimens: dict[int, list[Array]]  # by sample, some rows to check a compiled function on

    def of_sample(self, number: int) -> Array:
        return np.asarray(self.chunks[self.chunks["sample"] == number])

    def plans(self, job: Job) -> list[_core.SplitPlan]:
        sizes = (self.of_sample(number)["size"] for number in range(job.n_samples))
        bounds = [[0, *np.cumsum(each).tolist()] for each in sizes]
        return [_core.SplitPlan(bounds, sketches) for sketches in self.sketches]


def survey(job: Job, sample: int, number: int, *columns: Any) -> Survey:
    with _naming_chunk(number):
        reading = job.read(sample, columns)
    given, own = reading.given, reading.given.samples[sample]
    is_spoilt = given.has_missing and not given.omit
    if not reading.statistic.is_built_in:  # a function may deal with them itself
        is_spoilt &= bool(reading.obstacle)
        if reading.obstacle and not is_spoilt:
            raise not_compiled(reading.obstacle)
        if reading.form != job.read().form:
            raise not_compiled(
                f"it computes otherwise on chunk {number} than on values of the array's own "
                "`dtype`; convert the array with `astype`"
            )
    chunk, size = reading.chunk(sample, number), int(given.counts()[sample])
    is_serial = bool(replace(given, samples=(own,)).looks_serial)
    record = (sample, size, own.count_missing(), _digest(given), is_serial)
    complete = [c for each in reading.subject.data.samples for c in each.complete().columns]
    signs = [((c < 0).sum(), (c == 1).sum()) for c in complete] if reading.subject.measures else []
    rows = np.linspace(0, own.size - 1, min(own.size, _CHECKED_ROWS)).astype(np.intp)
    return Survey(
        np.array([record], _CHUNK_RECORD),
        [_core.survey_chunk(kernel, chunk) for kernel in kernels_of(reading)],
        reading.negatives,
        np.array(signs, np.int64).reshape(-1, 2),
        is_spoilt,
        {} if reading.statistic.is_built_in else {sample: [c[rows] for c in own.columns]},
    )


def merge_surveys(*surveys: Survey) -> Survey:
    specimens = [item for each in surveys for item in each.specimens.items()]
    return Survey(
        np.concatenate([each.chunks for each in surveys]),
        merge(*(each.sketches for each in surveys)),
        [set().union(*sets) for sets in zip(*(each.negatives for each in surveys), strict=True)],
        np.sum([each.signs for each in surveys], axis=0),
        any(each.is_spoilt for each in surveys),
        dict(sorted(specimens, key=lambda item: len(item[1][0]))),  # the longest come last
    )


def approve(job: Job, whole: Survey) -> Survey:
    """Raises what no one chunk could show."""
    for number in range(job.n_samples):
        if (size := whole.of_sample(number)["size"].sum()) < 2:
            raise ValueError(
                f"{job.names_of(number)} must contain two or more observations"
                f"{' that are not missing' * (job.nan_policy == 'omit')}; found {size}"
            )
    for labels in whole.negatives:
        if len(labels) > 1:
            raise ValueError(
                "the statistic needs two classes, but beside the positive one the labels include "
                f"{' and '.join(sorted(map(repr, labels))[:2])}"
            )
    if whole.specimens:
        _check_function(job, replace(job.data_of(dict(whole.specimens)), is_partial=False))
    return whole._replace(specimens={})


def add_up(job: Job, sample: int, number: int, whole: Survey, *columns: Any) -> Sums:
    if whole.is_spoilt:
        return []
    reading = _read_again(job, sample, number, whole, columns)
    chunk, counts = reading.chunk(sample, number), (job.n_resamples, 0)
    return [
        _core.add_up_chunk(kernel, chunk, plan, job.seed, count)
        for kernel, plan, count in zip(kernels_of(reading), whole.plans(job), counts, strict=False)
    ]


def totals_of(sums: Sums) -> Sums:
    """All that the jackknife needs, and so all that goes out to the chunks."""
    return [[table.without_resamples() for table in tables] for tables in sums]


def leave_out(
    job: Job, sample: int, number: int, whole: Survey, totals: Sums, *columns: Any
) -> Changes:
    if whole.is_spoilt:
        return []
    reading = _read_again(job, sample, number, whole, columns)
    chunk = reading.chunk(sample, number)
    return [
        _core.leave_out_of_chunk(kernel, chunk, plan, own)
        for kernel, plan, own in zip(kernels_of(reading), whole.plans(job), totals, strict=True)
    ]


def merge(*findings: list[list[Any]]) -> list[list[Any]]:
    return [
        [functools.reduce(operator.add, items) for items in zip(*lists, strict=True)]
        for lists in zip(*findings, strict=True)
    ]


def kernels_of(reading: Reading) -> list[_core.Statistic]:
    asides = kernel_of_asides(reading.subject)
    return [reading.kernel] if asides is None else [reading.kernel, asides]


@contextlib.contextmanager
def _naming_chunk(number: int) -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError) as error:
        if " position " in str(error):
            raise type(error)(f"in chunk {number}, {error}") from None
        raise


def _read_again(job: Job, sample: int, number: int, whole: Survey, columns: Any) -> Reading:
    reading, record = job.read(sample, columns), whole.of_sample(sample)[number]
    now = (reading.given.counts()[sample], _digest(reading.given))
    if now != (record["size"], record["digest"]):
        raise ValueError(
            f"chunk {number} of {job.names_of(sample)} had other values when it was computed "
            "again; split=True reads each chunk three times, so seed, store or `persist()` the data"
        )
    return reading


def _digest(data: Data) -> int:
    """Of the numbers, in any order: a shuffle may change that, which does no harm."""
    numbers = (c for c in data.columns if c.dtype.kind in "biuf")
    words = (c.view(np.uint64) if c.dtype.kind == "f" else c for c in numbers)
    return sum(int(column.sum(dtype=np.uint64)) for column in words) % 2**64


def _check_function(job: Job, data: Data) -> None:
    """As in memory, but that so few rows may be too degenerate to show anything."""
    complete = data.series(())
    if complete is None or any((column == column[0]).all() for column in complete.columns):
        return
    try:
        found = trace(job.function, data)
    except Obstacle:
        return
    try:
        if found.ran_own_code and not found.is_exception:
            check_trace(job.function, data, found)
    except RaisedInCheck:
        return
    except Obstacle as obstacle:
        raise not_compiled(str(obstacle)) from None
