"""What was unusual about a result, and the one warning that says so."""

import contextlib
import enum
import inspect
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextvars import ContextVar
from typing import Any, Protocol

import numpy as np

from bootjack._core import STATUS_BITS
from bootjack._engine.types import Statuses, unwrap


class BootjackWarning(RuntimeWarning):
    """The data or options were degenerate; the message says what was done about it."""

    __module__ = "bootjack"


class Flag(enum.IntEnum):
    """One bit of the number that each series of a result carries."""

    def __mul__(self, condition: Any) -> Any:
        """This bit where the condition holds. NumPy is slow to convert an enum."""
        if type(condition) is np.bool_:
            return self._value_ if condition else 0
        return self._value_ * condition

    @property
    def bit(self) -> np.uint32:
        return np.uint32(self.value)

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", "-")


class Status(Flag):
    MISSING = STATUS_BITS["MISSING"]
    TOO_FEW_OBSERVATIONS = STATUS_BITS["TOO_FEW_OBSERVATIONS"]
    UNDEFINED_ESTIMATE = STATUS_BITS["UNDEFINED_ESTIMATE"]
    UNDEFINED_REPLICATES = STATUS_BITS["UNDEFINED_REPLICATES"]
    INFINITE_REPLICATES = STATUS_BITS["INFINITE_REPLICATES"]
    CONSTANT_REPLICATES = STATUS_BITS["CONSTANT_REPLICATES"]
    FLAT_JACKKNIFE = STATUS_BITS["FLAT_JACKKNIFE"]
    UNDEFINED_JACKKNIFE = STATUS_BITS["UNDEFINED_JACKKNIFE"]
    ONE_SIDED_REPLICATES = STATUS_BITS["ONE_SIDED_REPLICATES"]
    TOO_FEW_REPLICATES = STATUS_BITS["TOO_FEW_REPLICATES"]
    SINGLE_REPLICATE = STATUS_BITS["SINGLE_REPLICATE"]
    ZERO_STANDARD_ERROR = STATUS_BITS["ZERO_STANDARD_ERROR"]
    CALIBRATION_OFF_END = STATUS_BITS["CALIBRATION_OFF_END"]
    MISSING_CLASS = STATUS_BITS["MISSING_CLASS"]
    SINGULAR_DESIGN = STATUS_BITS["SINGULAR_DESIGN"]
    LOST_DIGITS = STATUS_BITS["LOST_DIGITS"]
    NO_VARIATION = 1 << 31  # set by formulas, never by the kernels


# The data themselves rule out a result.
UNUSABLE = Status.MISSING.bit | Status.TOO_FEW_OBSERVATIONS.bit

MESSAGES = {
    Status.MISSING: (
        'The data have missing values (NaN), so the result is NaN; nan_policy="omit" leaves '
        "them out."
    ),
    Status.TOO_FEW_OBSERVATIONS: "There are too few observations for an interval.",
    Status.UNDEFINED_ESTIMATE: (
        "The statistic is not a finite number on these data, so the interval is NaN."
    ),
    Status.MISSING_CLASS: (
        "Some resamples lacked a class. With the true labels as `strata`, every resample has each "
        "class of the data."
    ),
    Status.SINGULAR_DESIGN: (
        "The predictors were collinear on some resamples, so the coefficients are NaN there. If "
        "the estimates are NaN too, drop a redundant or constant predictor; otherwise a rare "
        "category is the usual cause, and giving it as `strata` keeps it in every resample."
    ),
    Status.LOST_DIGITS: (
        "Some resamples were so unlike the data that their sums lost digits, as happens with very "
        "few values or a huge outlier. Without split=True they are recomputed in full."
    ),
    Status.UNDEFINED_REPLICATES: "The statistic was NaN on some resamples, which were left out.",
    Status.INFINITE_REPLICATES: (
        "The statistic was infinite on some resamples, so the standard error is infinite."
    ),
    Status.CONSTANT_REPLICATES: (
        "Every resample gave the same value, so the interval has no width and may understate "
        "the uncertainty."
    ),
    Status.FLAT_JACKKNIFE: (
        "The statistic is the same whichever value is left out, as is common with ties, so BCa "
        "could not allow for skew. The simpler BC interval is given, and needs no action."
    ),
    Status.UNDEFINED_JACKKNIFE: (
        "The statistic is not finite when certain values are left out, so BCa could not allow for "
        "skew, and the simpler BC interval is given. Check whether it rests on one or two values."
    ),
    Status.ONE_SIDED_REPLICATES: (
        "No resample fell on one side of the estimate, as is common with ties, so the percentile "
        "interval is given. An end may equal the estimate; read it as approximate."
    ),
    Status.TOO_FEW_REPLICATES: (
        "There are too few resamples for this level, so an end of the interval rests on the "
        "most extreme of them; raise `n_resamples`."
    ),
    Status.ZERO_STANDARD_ERROR: (
        "Some resamples had a standard error of zero, or none, as is common with ties, so an "
        "end may rest on the most extreme resamples or on the data's own standard error. Compare "
        "it with the percentile interval."
    ),
    Status.CALIBRATION_OFF_END: (
        "Calibration asked for an end beyond all the resamples, so that end is the most extreme "
        "of them and may fall short; the studentized interval can reach further."
    ),
    Status.NO_VARIATION: (
        "The values that have weight do not vary, so the interval has no width and "
        "may understate the uncertainty."
    ),
    Status.SINGLE_REPLICATE: "Fewer than two resamples gave a value, so the standard error is NaN.",
}


def describe(statuses: Statuses, messages: Mapping[Any, str] = MESSAGES) -> tuple[str, ...]:
    """A sentence for each status present, saying how often it arose if not everywhere."""
    if not np.count_nonzero(statuses):
        return ()
    present, sentences = int(np.bitwise_or.reduce(statuses, axis=None)), []
    for status, message in messages.items():
        if present & status:
            count = np.count_nonzero(statuses & status.bit)
            share = f"In {count:,} of {statuses.size:,} results: " if count < statuses.size else ""
            sentences.append(share + message)
    return tuple(sentences)


def status_names(statuses: Statuses) -> Any:
    """``"ok"``, or names such as ``"flat-jackknife"`` joined by commas."""
    return flag_names(statuses, Status, "ok")


def flag_names(flags: Statuses, kind: type[Flag], none: str) -> Any:
    distinct, inverse = np.unique(flags, return_inverse=True)
    names = [", ".join(f.label for f in kind if bits & f) or none for bits in distinct.tolist()]
    return unwrap(np.array(names, dtype=object)[inverse.ravel()].reshape(flags.shape))


_held: ContextVar[list[str] | None] = ContextVar("held", default=None)


@contextlib.contextmanager
def held_warnings() -> Iterator[list[str]]:
    """Collects this thread's warnings instead, for a caller that gives one for many results."""
    sentences: list[str] = []
    token = _held.set(sentences)
    try:
        yield sentences
    finally:
        _held.reset(token)


def warn(sentences: Sequence[str]) -> None:
    """One warning, attributed to the first caller outside this package."""
    if not sentences:
        return
    if (held := _held.get()) is not None:
        held.extend(sentences)
        return
    frame, depth = inspect.currentframe(), 1
    inside = ("bootjack", "functools")  # a cached property runs through the latter
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in inside:
        frame, depth = frame.f_back, depth + 1
    warnings.warn(" ".join(sentences), BootjackWarning, stacklevel=depth)


class Diagnosed(Protocol):
    """A result that can say, a sentence each, which degenerate cases its computation met."""

    def _problems(self) -> tuple[str, ...]: ...


def warn_of_problems(result: Diagnosed) -> None:
    warn(result._problems())
