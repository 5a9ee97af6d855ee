"""Confidence intervals from replicates."""

from typing import NamedTuple

import numpy as np

from bootjack import _core
from bootjack._engine.intervals.bootstrapped import Bootstrapped
from bootjack._engine.intervals.request import IntervalOptions
from bootjack._engine.status import UNUSABLE, Status
from bootjack._engine.types import FloatOrArray, Floats, Integers, Statuses, fields_of, unwrap


class ConfidenceInterval(NamedTuple):
    """The ends of an interval. The open end of a one-sided interval is infinite."""

    low: FloatOrArray
    high: FloatOrArray


ConfidenceInterval.__module__ = "bootjack"


class Summary(NamedTuple):
    interval: ConfidenceInterval
    monte_carlo_error: ConfidenceInterval
    standard_error: FloatOrArray
    bias: FloatOrArray
    acceleration: FloatOrArray
    status: Statuses


def with_interval(run: Bootstrapped, request: IntervalOptions | None, workers: int) -> Bootstrapped:
    """Finds the interval from replicates that were kept."""
    if request is None or run.values is None:
        return run
    jackknife = run.known_jackknife() if request.needs_acceleration else None
    rows = run.values.reshape(run.estimate.size, run.values.shape[-1])
    found = _core.intervals(
        rows, run.estimate, request.for_kernels(), jackknife, run.second_level, workers
    )
    return run._replace(
        jackknife=run.jackknife if jackknife is None else jackknife,
        interval=found.reshape(run.estimate.shape),
    )


def summarize(run: Bootstrapped, request: IntervalOptions, df: Integers) -> Summary:
    assert run.interval is not None
    names = ("low", "high", "standard_error", "bias", "error_of_low", "error_of_high")
    low, high, error, bias, error_of_low, error_of_high = fields_of(run.interval, *names)
    acceleration, status = run.interval["acceleration"], run.interval["status"].copy()
    if request.method in ("normal", "t"):
        used_df = df if request.method == "t" else None
        low, high = map(unwrap, symmetric_ends(run.estimate, error, request, used_df))
        reach = np.abs(_quantile(request.tail, used_df)) * error_of_low
        error_of_low = unwrap(np.where(request.alternative == "less", 0.0, reach))
        error_of_high = unwrap(np.where(request.alternative == "greater", 0.0, reach))
    if request.method == "t":
        status = np.where(df < 1, Status.TOO_FEW_OBSERVATIONS.bit, status)
    if np.count_nonzero(run.status):
        status = np.where(run.status & UNUSABLE, run.status & UNUSABLE, status | run.status)
    ends, errors = ConfidenceInterval(low, high), ConfidenceInterval(error_of_low, error_of_high)
    return Summary(ends, errors, error, bias, unwrap(acceleration), status)


def _quantile(tail: float, df: Integers | None) -> FloatOrArray:
    from scipy import special

    if df is None:
        return special.ndtri(tail)
    # A batch has few distinct degrees of freedom, and each quantile takes a search.
    distinct, places = np.unique(df, return_inverse=True)
    return special.stdtrit(distinct.astype(np.float64), tail)[places.reshape(df.shape)]


def symmetric_ends(
    estimate: Floats, error: Floats, request: IntervalOptions, df: Integers | None
) -> tuple[Floats, Floats]:
    """The estimate ± a quantile of t, or without `df` of the normal, × the standard error."""
    quantile = _quantile(request.tail, df)
    low, high = estimate + quantile * error, estimate - quantile * error
    if request.alternative == "less":
        low = np.where(np.isnan(high), np.nan, -np.inf)
    if request.alternative == "greater":
        high = np.where(np.isnan(low), np.nan, np.inf)
    return np.asarray(low), np.asarray(high)
