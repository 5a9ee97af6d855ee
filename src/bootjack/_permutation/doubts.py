"""What a test says about degenerate cases, and about data on which its level is in doubt."""

import functools
from dataclasses import replace
from typing import Any

import numpy as np

from bootjack._engine.cautions import Caution, Wording
from bootjack._engine.data.design import by_element
from bootjack._engine.statistics.statistic import Statistic
from bootjack._engine.status import MESSAGES as SHARED
from bootjack._engine.status import Status
from bootjack._engine.types import Array, Floats, Statuses
from bootjack._permutation.design import Extent
from bootjack._permutation.inputs import Series

MESSAGES = {
    Status.MISSING: SHARED[Status.MISSING],
    Status.TOO_FEW_OBSERVATIONS: "There are too few observations, so the p-value is NaN.",
    Status.UNDEFINED_ESTIMATE: "The statistic is NaN on these data, and so is the p-value.",
    Status.UNDEFINED_REPLICATES: "The statistic was NaN on some permutations, which were left out.",
}

WORDING: Wording = {
    Caution.FEW_PERMUTATIONS: (
        "There are so few permutations that no data could give a p-value of 0.05 or less. Raise "
        "`n_resamples` or, if the test is exact, collect more observations."
    ),
    Caution.NO_VARIATION: (
        "Every permutation gave the same value, so the test can detect nothing. Check that the "
        "data vary, and that this `permutation_type` can change the statistic."
    ),
    Caution.UNEQUAL_SPREAD: (
        "The smaller sample is the more spread out, so a small p-value may reflect that and not a "
        "difference in location. Divide the difference by its standard error, as Welch's t does."
    ),
    Caution.LOOKS_SERIAL: (
        "Neighbouring rows are alike, but were permuted as if independent, so the p-value may be "
        'far too small. For a time series, bootstrap with blocks="stationary"; for rows that come '
        "in groups, test the groups' means or pass `strata`."
    ),
    Caution.UNEQUAL_SCALES: (
        "The statistic varies far less here than in another series, so its adjusted p-value is "
        "valid but has little power. Use a statistic without units, such as t or a correlation."
    ),
}

_LEVEL = 0.05
_LOCATIONS = {"mean", "median", "trimmed_mean"}
# If the permutations understate the variance by this factor, a test at .05 has a size of .10.
_UNDERSTATED = 1.4
# Chance alone, in spreads from so few replicates, stays below this ratio.
_SCALE_RATIO = 4


def of_extent(extent: Extent, alternative: str) -> Statuses:
    most = min(extent.n_used + extent.first, extent.n_distinct)
    return Caution.FEW_PERMUTATIONS.where((1 + (alternative == "two-sided")) / most > _LEVEL)


def of_scales(spread: Floats) -> Statuses:
    widest = np.max(spread, initial=0, where=np.isfinite(spread))
    return Caution.UNEQUAL_SCALES.where(spread < widest / _SCALE_RATIO)


def of_order(kind: str, series: Series, shape: tuple[int, ...]) -> Statuses | int:
    """Pairs may be serial alike, if their differences are not; and one side of a pairing may."""
    data = series.data
    if series.strata or data.looks_serial is False:
        return 0

    def is_serial(column: Array) -> Any:
        return replace(data, samples=(replace(data.samples[0], columns=(column,)),)).looks_serial

    found, columns = data.looks_serial, data.columns
    if kind == "samples" and len(columns) > 1:
        differences = (np.subtract(c, columns[0], dtype=np.float64) for c in columns[1:])
        found = functools.reduce(np.logical_or, map(is_serial, differences))
    elif kind == "pairings":
        found = sum(np.asarray(is_serial(column), int) for column in columns) >= min(
            2, len(columns)
        )
    return Caution.LOOKS_SERIAL.where(by_element(found, shape))


def of_spreads(statistic: Statistic | None, series: Series) -> Statuses | int:
    """A difference of means has the variance v / m + w / n, but over permutations v / n + w / m."""
    data = series.data
    if statistic is None or data.unfit or len(data.samples) != 2 or len(set(data.sizes)) == 1:
        return 0
    is_difference = statistic.contrast == "difference"
    is_location = [
        (is_difference and measure.kernel in _LOCATIONS)
        or measure.kernel in ("cohens_d", "hedges_g")
        for measure in statistic.measures
    ]
    if not any(is_location):
        return 0
    m, n = data.sizes
    with np.errstate(all="ignore"):
        squares = [(c - c.mean(-1, np.float64, keepdims=True)) ** 2 for c in data.columns]
        v, w = (each.sum(-1) / (each.shape[-1] - 1) for each in squares)
        # The log of a variance has the variance (kurtosis - 1) / n.
        pooled = np.concatenate(squares, -1)
        kurtosis = np.mean((pooled / pooled.mean(-1, keepdims=True)) ** 2, -1)
        error = np.sqrt(np.maximum(kurtosis - 1, 2) * (1 / (m - 1) + 1 / (n - 1)))
        is_plain = np.abs(np.log(v / w)) > 2 * error
        matters: Array = is_plain & (v / m + w / n > _UNDERSTATED * (v / n + w / m))
    shape = (len(is_location),) if len(is_location) > 1 else ()
    return Caution.UNEQUAL_SPREAD.where(
        np.logical_and.outer(np.reshape(is_location, shape), matters)
    )
