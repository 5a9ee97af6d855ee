"""When a two-sample interval can be trusted. docs/which-interval.md has the measurements."""

import math
from collections.abc import Sequence

import numpy as np

from bootjack._engine import catalogue
from bootjack._engine.types import Floats

# The sizes at which Mudelsee and Alkio (2007, section 6) found BCa's coverage adequate.
_ENOUGH_PAIRS = 10
_ENOUGH_FOR_MEDIANS = 20
_ENOUGH_FOR_MADS = 50
# The largest size measured. Even there, only the studentized interval came close on skewed data.
_SMALL = 100

# Fisher's z of a correlation that independent samples reach twice in a thousand.
_SUSPICIOUS_Z = 3.09


def advise(
    smallest: int,
    paired: bool,
    measures: Sequence[str],
    method: str,
    samples: Sequence[Floats] | None,
) -> tuple[str, ...]:
    needs = {"median": (_ENOUGH_PAIRS, "pairs", "the median of differences")}
    if not paired:
        needs = {
            "median": (_ENOUGH_FOR_MEDIANS, "values a sample", "the difference of medians"),
            "mad": (_ENOUGH_FOR_MADS, "values a sample", "the difference of MADs"),
        }
    advice = [
        f"Small sample ({smallest}): the interval for {name} needs at least {enough} {unit} to "
        'hold its level, unless method="studentized".'
        for key, (enough, unit, name) in needs.items()
        if smallest < enough and key in measures and method != "studentized"
        if not (key == "mad" and method == "calibrated")
    ]
    if method == "calibrated" and "mad" in measures:
        advice.append('The calibrated interval for MADs is too short; use method="studentized".')
    suitable = {"mean": ("studentized", "calibrated"), "std": ("studentized",)}
    names = {"mean": "means", "std": "SDs"}
    short = [names[k] for k, good in suitable.items() if k in measures and method not in good]
    if short and smallest < _SMALL:
        advice.append(
            f"If the data are skewed, {method} intervals for {' and '.join(short)} cover too "
            'seldom at this size; method="studentized" comes closer.'
        )
    if method == "studentized" and "std" in measures and smallest < _SMALL:
        advice.append("If the data are skewed, even this interval for SDs covers too seldom.")
    if samples and not paired and (correlation := _suspicious_correlation(*samples)) is not None:
        advice.append(
            f"The samples are correlated row by row (r = {correlation:.2f}). If the rows are "
            "pairs, analyse them as paired, or these intervals will not hold their level."
        )
    return tuple(advice)


def _suspicious_correlation(x: Floats, y: Floats) -> float | None:
    if len(x) != len(y):
        return None
    complete = ~(np.isnan(x) | np.isnan(y))
    x, y = x[complete], y[complete]
    # Samples that were each sorted are correlated, but cannot still be pairs.
    if len(x) < 5 or all((c[1:] >= c[:-1]).all() or (c[1:] <= c[:-1]).all() for c in (x, y)):
        return None
    r = float(catalogue.correlation()(x, y))
    return r if abs(r) > math.tanh(_SUSPICIOUS_Z / math.sqrt(len(x) - 3)) else None
