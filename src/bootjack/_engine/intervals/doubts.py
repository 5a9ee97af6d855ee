"""When an interval's level is in doubt. `validation/coverage_grid.py` measures these rules."""

import functools
import math
from typing import Any, NamedTuple

import numpy as np

from bootjack._engine.cautions import Caution, Wording
from bootjack._engine.intervals import dependence, model_doubts
from bootjack._engine.intervals.auto import ends as auto
from bootjack._engine.intervals.auto import rates
from bootjack._engine.intervals.subject import Subject
from bootjack._engine.statistics.statistic import Measure
from bootjack._engine.types import Statuses

# Below these sizes, ordinary intervals fall short even on well-behaved data. Those for medians and
# MADs are Mudelsee and Alkio's (2007, section 6).
_ENOUGH = 50
_ENOUGH_BY_KERNEL = {"std": 60, "var": 60, "skewness": 200, "kurtosis": 400}
_ENOUGH_FOR_MEDIAN, _ENOUGH_FOR_MEDIANS = 10, 20
# The same for intervals that allow for the error of the standard error.
_ENOUGH_IF_STUDENTIZED, _ENOUGH_FOR_BONETT = 10, 30
# From these sizes, ties do no harm to an interval that is as wide as the percentile one.
_ENOUGH_WITH_TIES, ENOUGH_FOR_TIED_CONTRAST = 100, 300
# Up to this size, the step from one value to the next can add much to a quantile's misses.
_LARGEST_WITH_STEPS, _MOST_EXCESS, _MOST_EXCESS_WITHOUT_TIES = 150, 0.4, 1.4
# Values beyond a quantile (Polansky 1999).
_ENOUGH_IN_TAIL = 10
# Of the estimate's distribution: for a mean, the data's skewness over √n.
_MOST_SKEW_IF_SYMMETRIC, _MOST_SKEW, _MOST_SKEW_IF_STUDENTIZED = 0.18, 0.24, 0.35
# A sample that misses a long tail hides most of its effect on a measure of shape.
_MOST_SKEW_OF_SHAPE = 0.15
# Such a sample may show no skew either. Only a small standard error rules it out: for normal data,
# that of 400 values for the skewness and 700 for the kurtosis.
_MOST_ERROR_OF_SHAPE = {"skewness": 0.12, "kurtosis": 0.18}
# Strata of this size leave the replicates' variance a fifteenth short.
_ENOUGH_IN_STRATUM = 15
# In standard errors, for the denominator of a ratio.
_CLEAR_OF_ZERO = 3
# An extreme ties with 1 - 1/e of its replicates, and with at most 3/4 in the smallest sample.
_MOST_TIES_OF_EXTREME = 0.7

_STUDENTIZED = ("studentized", "calibrated", "auto")
_SYMMETRIC = ("normal", "t", "percentile", "basic")
_READ_OFF = ("percentile", "BC", "BCa", "auto")
_LOCATIONS = (
    "mean",
    "sum",
    "weighted_mean",
    "trimmed_mean",
    "huber",
    "correlation",
    "spearman",
    "mae",
    "cohens_d",
    "hedges_g",
)
_SHAPES = ("skewness", "kurtosis", "coefficient_of_variation")
_UNKNOWN, _MEAN = Measure("", ""), Measure("", "mean")


class Signs(NamedTuple):
    """What one measure's replicates show: each is a number, or has one for each series."""

    skewness: Any
    share_below: Any
    share_above: Any
    outside: Any  # the larger share beyond an end, over the tail that was asked for
    excess: Any  # what steps in the replicates add to the misses, over their nominal rate
    is_far: Any  # whether they, or the interval, stand away from the estimate
    estimate: Any
    error: Any

    @property
    def ties(self) -> Any:
        return 1 - self.share_below - self.share_above


def of_interval(subject: Subject, measure: Measure | None, method: str, signs: Signs) -> Any:
    """The bits of the cautions for an interval read from replicates."""
    measure = measure or _UNKNOWN
    bits = _of_strata(subject, method == "auto") | Caution.FAR_FROM_ESTIMATE * signs.is_far
    if measure.probability in (0, 1):
        return Caution.EXTREME.value
    if not measure.is_smooth:
        return bits | _of_order_statistic(subject, measure, method, signs)
    if method != "auto":
        # Strata that are just large enough must not depend on rounding.
        bits |= Caution.SMALL_STRATA * (subject.shortfall_of_strata * _ENOUGH_IN_STRATUM > 1 + 1e-9)
    bits |= _of_denominator(subject, measure)
    enough = _ENOUGH_BY_KERNEL.get(measure.kernel, _ENOUGH)
    most_skew = _MOST_SKEW_IF_SYMMETRIC if method in _SYMMETRIC else _MOST_SKEW
    if method in _STUDENTIZED and measure.kernel in _LOCATIONS:
        enough = _ENOUGH_IF_STUDENTIZED
        most_skew = _MOST_SKEW_IF_STUDENTIZED if method == "studentized" else most_skew
    if measure.kernel in _SHAPES:
        most_skew = _MOST_SKEW_OF_SHAPE
    if most_error := _MOST_ERROR_OF_SHAPE.get(measure.kernel):
        bits |= Caution.FEW_VALUES * (
            (signs.error > most_error) & (abs(signs.skewness) <= most_skew)
        )
    ties = signs.ties
    bits |= of_size(subject.fewest, subject.effective_size, enough)
    bits |= Caution.NO_VARIATION * (ties == 1)
    of_shape = Caution.STRONG_SKEW * (abs(signs.skewness) > most_skew)
    if measure is not _UNKNOWN:
        return model_doubts.amend(bits | of_shape, subject, measure, signs.estimate, signs.error)
    is_one_sided = (signs.share_below == 0) != (signs.share_above == 0)
    is_extreme = (
        is_one_sided & (ties > 0.1) & (ties < _MOST_TIES_OF_EXTREME) & (abs(signs.skewness) > 0.5)
    )
    return np.where(
        is_extreme, Caution.EXTREME.value, bits | of_shape | _of_steps(subject, 0.5, signs, method)
    )


def of_size(n: Any, effective_size: Any, enough: int = _ENOUGH) -> Any:
    """`effective_size` is Kish's, or None without weights."""
    bits = Caution.FEW_VALUES * (n < enough)
    if effective_size is None:
        return bits
    is_dominated = (effective_size < enough) & ((n >= enough) | (effective_size < n / 2))
    return bits | Caution.DOMINANT_WEIGHT * is_dominated


def of_symmetric_interval(n: Any, effective_size: Any, skewness: Any, error: Any) -> Any:
    """For a mean give or take a multiple of its standard error."""
    bits = of_size(n, effective_size) | Caution.NO_VARIATION * (error == 0)
    return bits | Caution.STRONG_SKEW * (abs(skewness) > _MOST_SKEW_IF_SYMMETRIC)


def of_formula(
    subject: Subject, measure: Measure, choice: Any, skewness: Any, is_constant: Any
) -> Any:
    """For the intervals that "auto" takes from a formula."""
    if measure.probability is not None:
        is_short = Caution.FEW_VALUES * (choice == auto.OUTERMOST)
        return is_short | Caution.EXTREME * (measure.probability in (0, 1))
    if measure.kernel in rates.KERNELS:
        return 0
    enough, most_skew = _ENOUGH_IF_STUDENTIZED, _MOST_SKEW_IF_STUDENTIZED
    if measure.is_scale:
        enough, most_skew = _ENOUGH_FOR_BONETT, _MOST_SKEW
    bits = of_size(subject.fewest, subject.effective_size, enough) | _of_strata(subject, True)
    bits |= Caution.STRONG_SKEW * (abs(skewness) > most_skew) | _of_denominator(subject, measure)
    is_counted = (choice == auto.BINOMIAL) | (choice == auto.TRINOMIAL)
    return np.where(is_counted, 0, bits) | Caution.NO_VARIATION * is_constant


def _of_order_statistic(subject: Subject, measure: Measure, method: str, signs: Signs) -> Any:
    p, fewest = measure.probability, subject.fewest
    if p is None:
        bits = of_size(
            fewest, None, _ENOUGH_IF_STUDENTIZED if method in ("auto", "studentized") else _ENOUGH
        )
    elif p == 0.5:
        bits = of_size(
            fewest, None, _ENOUGH_FOR_MEDIAN if subject.contrast == "none" else _ENOUGH_FOR_MEDIANS
        )
    else:
        bits = Caution.THIN_TAIL * (fewest * min(p, 1 - p) < _ENOUGH_IN_TAIL - 1e-9)
    is_unsuited = method == "basic" or (method == "calibrated" and measure.kernel == "mad")
    # In a thin tail the replicates move in steps whether or not any values tie.
    steps = _of_steps(subject, p or 0.5, signs, method) * (bits != Caution.THIN_TAIL)
    return bits | Caution.UNSUITED_METHOD * is_unsuited | steps


def _of_steps(subject: Subject, p: float, signs: Signs, method: str) -> Any:
    """For a statistic that takes few distinct values on resamples."""
    fewest, ties = subject.fewest, signs.ties
    is_tied = has_heavy_ties(ties, fewest, p) | (signs.excess > _MOST_EXCESS_WITHOUT_TIES)
    enough = _ENOUGH_WITH_TIES if len(subject.data.names) == 1 else ENOUGH_FOR_TIED_CONTRAST
    is_short = (fewest < enough) | (signs.outside > 1.2) | (method not in _READ_OFF)
    # Where nearly every replicate ties, the data have all but settled on one of their values.
    is_unsettled = (ties < 0.95) | (fewest < _ENOUGH)
    is_stepped = (signs.excess > _MOST_EXCESS) & (fewest <= _LARGEST_WITH_STEPS) & ~is_tied
    return (
        Caution.HEAVY_TIES * (is_tied & is_short & is_unsettled) | Caution.FEW_VALUES * is_stepped
    )


def has_heavy_ties(ties: Any, n: Any, p: float) -> Any:
    """Even without tied data, a quantile ties with up to 1 / √(2πnp(1 - p)) of its replicates."""
    return (ties > 0.12) & (ties * ties * n * p * (1 - p) > 0.35)


def denominators_of(subject: Subject, measure: Measure) -> list[tuple[Measure, int]]:
    """Those that may be near zero, each as a measure of some column."""
    if measure.kernel == "coefficient_of_variation":
        return [(_MEAN, column) for column in range(len(subject.data.names))]
    return [(measure, -1)] * (subject.contrast == "ratio" and not measure.is_scale)


def _of_denominator(subject: Subject, measure: Measure) -> Any:
    bits = 0
    for denominator in denominators_of(subject, measure):
        score = subject.score_of_denominator(*denominator)
        bits |= Caution.UNSURE_DENOMINATOR * (score < _CLEAR_OF_ZERO)
    return bits


def _of_strata(subject: Subject, is_corrected: bool) -> Any:
    if is_corrected:
        return Caution.SMALL_STRATA * subject.has_lone_values
    bits = 0
    for n, df in subject.sizes:
        bits |= Caution.SMALL_STRATA * ((n - df > 1) & (n < _ENOUGH_IN_STRATUM * (n - df)))
    return bits


def as_cautions(bits: Any, estimate: Any) -> Statuses:
    """A series without an estimate has no level to doubt."""
    if isinstance(bits, int) and not np.ndim(estimate):
        return np.array(bits if math.isfinite(estimate) else 0, np.uint32)
    return np.asarray(bits * np.isfinite(estimate), np.uint32)


_MORE_DATA = "More data would mend that."
# For each caution: the reason, and the remedy once "auto" has been used.
_WORDS = {
    Caution.FEW_VALUES: ("With so few values, the interval tends to be too short.", _MORE_DATA),
    Caution.THIN_TAIL: (
        "Too few values lie beyond this quantile for resamples to show how far off it may be.",
        _MORE_DATA,
    ),
    Caution.HEAVY_TIES: (
        "Many values are equal, so the statistic moves in steps, and an end may stop a step short.",
        "Read each end as uncertain by a step.",
    ),
    Caution.SMALL_STRATA: (
        "Small strata show too little of their own spread, so the error is understated.",
        "Merge each stratum of one value with a similar one.",
    ),
    Caution.DOMINANT_WEIGHT: (
        "A few weights outweigh the rest, so the mean rests on few values.",
        _MORE_DATA,
    ),
    Caution.STRONG_SKEW: (
        "A few far or rare values sway the estimate, so the interval may fall short on their side.",
        "More data would help, as might a log scale, or a median or MAD instead.",
    ),
    Caution.UNSUITED_METHOD: ("This method often misses its level for this statistic.", ""),
    Caution.NO_VARIATION: (
        "The statistic does not vary on these data, so they cannot show its error.",
        "Only for values that must be 0 or 1 can an interval still hold its level.",
    ),
}
_BEYOND_AUTO = {
    Caution.EXTREME: (
        "No resample goes beyond the data, so resampling cannot bound an extreme, such as a "
        "maximum. Ask for a quantile, or for a tolerance bound."
    ),
    Caution.FAR_FROM_ESTIMATE: (
        "The resamples give values far from the estimate. If the rows of the samples belong "
        "together, pass `paired=True`; otherwise the bootstrap may not suit this statistic."
    ),
    Caution.UNSURE_DENOMINATOR: (
        "The denominator is not clearly apart from zero, so the ratio may lie far outside the "
        "interval, with either sign. Use a difference, or for spread an SD, instead."
    ),
    Caution.LOOKS_PAIRED: (
        "The samples are correlated row by row. If the rows are pairs, pass `paired=True`, or the "
        "interval will not hold its level."
    ),
}


@functools.cache
def wording(option: str | None) -> Wording:
    """`option` is the argument that takes "auto"; None where that was used."""
    use_auto = f'Use {option}="auto".'
    remedies = {Caution.NO_VARIATION: f"If the values can only be 0 or 1, u{use_auto[1:]}"}
    words = {
        caution: f"{reason} {remedies.get(caution, use_auto) if option else remedy}"
        for caution, (reason, remedy) in _WORDS.items()
    }
    return words | _BEYOND_AUTO | model_doubts.WORDS | dict(dependence.wording(option))
