"""Which interval each measure gets, on each series."""

from typing import NamedTuple

import numpy as np

from bootjack._engine.intervals.auto import moments, quantiles, rates
from bootjack._engine.intervals.auto.ends import EXPANDED, Ends, Tails, recovered
from bootjack._engine.intervals.auto.series_tables import SeriesTable, series_tables
from bootjack._engine.intervals.request import IntervalOptions
from bootjack._engine.intervals.subject import Subject
from bootjack._engine.statistics.statistic import Measure
from bootjack._engine.types import Array, Floats

_WITH_FORMULA = ("mean", "sum", "weighted_mean", "std", "var", "median", "quantile", *rates.KERNELS)


class Chosen(NamedTuple):
    """By measure and series. Where no formula suits, the choice is EXPANDED and the ends NaN."""

    low: Floats
    high: Floats
    choice: Array


def choose_ends(subject: Subject, request: IntervalOptions) -> Chosen:
    """For a built-in statistic."""
    measures, data = subject.measures, subject.data
    shape = (len(measures), data.n_series)
    found = Chosen(
        np.full(shape, np.nan), np.full(shape, np.nan), np.full(shape, EXPANDED, np.uint8)
    )
    tails = Tails(request.tail, request.alternative == "two-sided")
    suited = [(i, m) for i, m in enumerate(measures) if m.kernel in _WITH_FORMULA]
    with np.errstate(all="ignore"):
        for series, samples in series_tables(data) if suited else ():
            for i, measure in suited:
                if (ends := _ends(measure, subject, samples, tails)) is not None:
                    is_found = ~(np.isnan(ends.low) | np.isnan(ends.high))
                    found.low[i, series], found.high[i, series] = ends.low, ends.high
                    found.choice[i, series] = np.where(is_found, ends.choice, EXPANDED)
    if request.alternative == "less":
        found.low[:] = -np.inf
    if request.alternative == "greater":
        found.high[:] = np.inf
    return found


def _ends(
    measure: Measure, subject: Subject, samples: list[SeriesTable], tails: Tails
) -> Ends | None:
    contrast, first = subject.contrast, samples[0]
    if (p := measure.probability) is not None:
        if contrast == "none":
            return quantiles.of_quantile(first, p, tails)
        return quantiles.of_contrast(samples, p, contrast, tails)
    if measure.kernel in rates.KERNELS:
        return rates.of_rate(measure.kernel, first, contrast, tails)
    if measure.kernel == "weighted_mean":
        return None if first.has_strata else moments.of_weighted_mean(first, tails)
    is_paired, is_mean = len(first.columns) > 1, measure.kernel in ("mean", "sum")
    if is_paired and not (is_mean and contrast == "difference"):
        return None
    if is_paired:
        samples = [first._replace(columns=(np.subtract(*first.columns),))]
    if is_mean:
        parts = _of_means(samples, is_paired or subject.holds_differences, tails)
        if measure.kernel == "sum":
            parts = [ends.scaled(s.size) for ends, s in zip(parts, samples, strict=True)]
    else:
        parts = [ends for sample in samples if (ends := moments.of_sd(sample, tails))]
        if measure.kernel == "var":
            parts = [Ends(e.estimate**2, e.low**2, e.high**2, e.choice) for e in parts]
    if len(parts) < len(samples):
        return None
    return parts[0] if len(parts) == 1 else recovered(parts[0], parts[1], contrast)


def _of_means(samples: list[SeriesTable], are_differences: bool, tails: Tails) -> list[Ends]:
    parts, columns = [moments.of_mean(s, tails) for s in samples], [s.columns[0] for s in samples]
    if len(samples) == 1 and (is_signs := moments.is_binary(np.abs(columns[0]))).any():
        parts = [
            parts[0].unless(is_signs, moments.of_paired_proportions(samples[0], columns[0], tails))
        ]
    is_binary = np.logical_and.reduce([moments.is_binary(column) for column in columns])
    if are_differences or not is_binary.any():
        return parts
    return [
        ends.unless(is_binary, moments.of_proportion(s.mean(s.columns[0]), s.size, tails))
        for ends, s in zip(parts, samples, strict=True)
    ]
