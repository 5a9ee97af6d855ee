"""What Mudelsee and Alkio (2007) found about when each two-sample interval can be trusted."""

import math
from collections.abc import Sequence

import numpy as np

from bootjack import _core
from bootjack._engine import catalogue
from bootjack._engine.samples import Data

# The sizes at which coverage was adequate in their section 6, by kind of measure.
_ENOUGH_PAIRS = 10
_ENOUGH_FOR_LOCATION = 20
_ENOUGH_FOR_SCALE = 50

# Fisher's z of a correlation that independent samples reach twice in a thousand.
_SUSPICIOUS_Z = 3.09
_CORRELATION = catalogue.correlation().kernel()


def advise(
    smallest: int, paired: bool, measures: Sequence[str], method: str, correlation: float | None
) -> tuple[str, ...]:
    if paired:
        needs = [(_ENOUGH_PAIRS, "pairs", "the median of differences", ("median", "mean"))]
    else:
        needs = [
            (
                _ENOUGH_FOR_LOCATION,
                "values a sample",
                "the difference of medians",
                ("median", "mean"),
            ),
            (_ENOUGH_FOR_SCALE, "values a sample", "the difference of MADs", ("mad", "std")),
        ]
    advice = [
        f"Small sample ({smallest}): the interval for {name} needs at least {enough} {unit} to "
        f"hold its level, and with skewed data that for {'SDs' if 'std' in keys else 'means'} "
        "needs more."
        for enough, unit, name, keys in needs
        if smallest < enough and any(key in measures for key in keys)
    ]
    if correlation is not None:
        advice.append(
            f"The samples are correlated row by row (r = {correlation:.2f}). If the rows are "
            "pairs, analyse them as paired, or these intervals will not hold their level."
        )
    return tuple(advice)


def suspicious_correlation(data: Data) -> float | None:
    if len(data.samples) == 1 or data.batch_shape or data.sizes[0] != data.sizes[1]:
        return None
    x, y = (np.asarray(column, np.float64) for column in data.columns)
    if data.has_missing:
        complete = ~(np.isnan(x) | np.isnan(y))
        x, y = x[complete], y[complete]
    # Samples that were each sorted are correlated, but cannot still be pairs.
    if len(x) < 5 or all((c[1:] >= c[:-1]).all() or (c[1:] <= c[:-1]).all() for c in (x, y)):
        return None
    r = float(_core.evaluate(_CORRELATION, [([x[None], y[None]], [0, len(x)])])[0, 0])
    return r if abs(r) > math.tanh(_SUSPICIOUS_Z / math.sqrt(len(x) - 3)) else None
