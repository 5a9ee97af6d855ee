"""From replicates to an interval and its cautions."""

from typing import Any, NamedTuple

import numpy as np

from bootjack._engine.cautions import Caution
from bootjack._engine.data.design import by_element
from bootjack._engine.intervals import dependence, doubts
from bootjack._engine.intervals.auto.choose import choose_ends
from bootjack._engine.intervals.auto.dependent import dependent_ends
from bootjack._engine.intervals.auto.ends import EXPANDED
from bootjack._engine.intervals.bootstrapped import Bootstrapped
from bootjack._engine.intervals.request import IntervalOptions
from bootjack._engine.intervals.subject import Subject
from bootjack._engine.intervals.summary import ConfidenceInterval, Summary, summarize
from bootjack._engine.status import Status
from bootjack._engine.types import Array, Integers, Statuses, fields_of, unwrap


class Conclusion(NamedTuple):
    summary: Summary
    choices: Array | None  # with method="auto", places in CHOICES


def conclude(
    run: Bootstrapped, request: IntervalOptions, df: Integers, subject: Subject, count: int
) -> Conclusion:
    """`count` is of the replicates."""
    summary, shape = summarize(run, request, df), run.estimate.shape
    if request.method != "auto":
        return Conclusion(summary, None)
    # So few values widen the level past any number of resamples, and get a caution.
    is_few = subject.allowance.df < 9 if subject.allowance else subject.fewest < 10
    hopeless = by_element(is_few, shape) * Status.TOO_FEW_REPLICATES.bit
    summary = summary._replace(status=np.asarray(summary.status & ~hopeless, np.uint32))
    if not subject.measures:
        return Conclusion(summary, np.full(shape, EXPANDED, np.uint8))
    noise: Any = np.zeros(2)
    if subject.allowance:  # the other formulas take the rows as independent
        (low, high, choices), noise = dependent_ends(run, subject, request)
    else:
        low, high, choices = (part.reshape(shape) for part in choose_ends(subject, request))
    is_formula = (choices != EXPANDED) & np.isfinite(run.estimate)

    def merged(formula: Any, read: ConfidenceInterval) -> ConfidenceInterval:
        pairs = zip(formula, read, strict=True)
        return ConfidenceInterval._make(unwrap(np.where(is_formula, *pair)) for pair in pairs)

    # These speak of ends that were read from the replicates.
    outdated = Status.TOO_FEW_REPLICATES.bit | (high > low) * Status.CONSTANT_REPLICATES.bit
    summary = summary._replace(
        interval=merged((low, high), summary.interval),
        monte_carlo_error=merged(noise / count**0.5, summary.monte_carlo_error),
        status=np.asarray(summary.status & ~(is_formula * outdated), np.uint32),
    )
    return Conclusion(summary, choices)


def assess(
    run: Bootstrapped,
    request: IntervalOptions,
    found: Conclusion,
    subject: Subject,
    *,
    count: int,
    is_nested: bool,
) -> Statuses:
    """`count` is of the replicates, and `is_nested` says that the acceleration is the small one."""
    assert run.interval is not None
    summary, estimate = found.summary, run.estimate
    names = ("skewness", "share_below", "share_above", "share_outside", "excess_share")
    skewness, below, above, outside, excess = fields_of(run.interval, *names)
    if isinstance(run.jackknife, np.ndarray) and not is_nested:
        skewness = 6 * unwrap(run.jackknife["acceleration"])
        if subject.allowance:  # less its standard error for normal data, in so few units
            noise = 6**0.5 / by_element(subject.allowance.df + 1, estimate.shape)
            skewness = np.maximum(abs(skewness) - noise, 0)
    else:
        skewness = np.maximum(abs(skewness) - 1.5 * (6 / count) ** 0.5, 0)  # less its own noise
    error, (low, high), centre = summary.standard_error, summary.interval, unwrap(estimate)
    is_far = abs(summary.bias) > (1 + 3 / count**0.5) * error
    if request.tail <= 0.1:
        is_far |= (centre + error / 100 < low) | (centre - error / 100 > high)
    signs = doubts.Signs(
        skewness,
        below,
        above,
        outside / request.tail,
        excess / (1 - request.confidence_level),
        is_far & (error > 0),
        centre,
        error,
    )
    choices = found.choices

    def of_measure(measure: Any, signs: doubts.Signs, choice: Any) -> Any:
        bits = doubts.of_interval(subject, measure, request.method, signs)
        of_rows: Any = 0
        if subject.data.is_dependent or subject.data.looks_serial is not False:
            is_linear = dependence.is_linear(measure, subject.contrast)
            each = dependence.cautions_of(
                subject.data, subject.allowance, request.method, is_linear
            )
            of_rows = by_element(each, np.shape(signs.estimate))
        if measure is None and subject.data.blockings:
            is_broken = signs.is_far | (abs(summary.bias) > (0.5 + 3 / count**0.5) * error)
            bits = bits - (bits & Caution.FAR_FROM_ESTIMATE) | Caution.BROKEN_NEIGHBOURS * is_broken
        if choice is None or measure is None:
            return bits | of_rows
        is_constant = signs.share_below + signs.share_above == 0
        of_formula = doubts.of_formula(subject, measure, choice, signs.skewness, is_constant)
        return np.where(choice == EXPANDED, bits, of_formula) | of_rows

    if len(subject.measures) < 2:
        return doubts.as_cautions(
            of_measure(next(iter(subject.measures), None), signs, choices), estimate
        )
    shape = (len(subject.measures), *subject.data.batch_shape)
    bits, rows = np.empty(shape, np.uint32), [part.reshape(shape) for part in signs]
    for i, measure in enumerate(subject.measures):
        choice = None if choices is None else choices.reshape(shape)[i]
        bits[i] = of_measure(measure, doubts.Signs._make(row[i] for row in rows), choice)
    return doubts.as_cautions(bits.reshape(estimate.shape), estimate)
