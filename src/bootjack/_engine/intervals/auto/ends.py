"""What a formula gives for a table of series, and how two samples' ends combine."""

from typing import Any, NamedTuple

import numpy as np

from bootjack._engine.types import Array, Floats, unwrap

# The intervals that "auto" chooses from. Pickles hold their places, so new ones go last.
CHOICES = (
    "expanded BCa",
    "order-statistic",
    "skew-corrected t",
    "leverage-adjusted t",
    "exact binomial",
    "Bonett-Price",
    "Bonett",
    "outermost-value",
    "cluster t",
    "long-run t",
)
EXPANDED, ORDER, SKEWED_T, LEVERAGE, BINOMIAL, TRINOMIAL, BONETT, OUTERMOST = range(8)
CLUSTER_T, LONG_RUN_T = range(8, len(CHOICES))


def common_choice(choices: Array, estimate: Any) -> str:
    used = np.unique(choices[np.isfinite(estimate)])
    return CHOICES[int(used[0])] if len(used) == 1 else "auto"


def choice_names(choices: Array | None, estimate: Any, method: str) -> Any:
    """A name for each element that has an estimate; without choices, that of the method."""
    names = np.array(CHOICES, object)[choices] if choices is not None else method
    return unwrap(np.where(np.isfinite(estimate), np.asarray(names, object), ""))


class Tails(NamedTuple):
    """The probability beyond an end, and whether there are two such ends."""

    each: float
    is_two_sided: bool


class Ends(NamedTuple):
    """Both are NaN for a series that the formula does not suit."""

    estimate: Floats
    low: Floats
    high: Floats
    choice: Any  # a place in CHOICES, or one for each series

    def scaled(self, factor: Any) -> "Ends":
        return Ends(self.estimate * factor, self.low * factor, self.high * factor, self.choice)

    def unless(self, condition: Array, other: "Ends") -> "Ends":
        """The other ends where the condition holds."""
        return Ends._make(np.where(condition, b, a) for a, b in zip(self, other, strict=True))


def standardized(values: Floats) -> tuple[Floats, Floats, Floats]:
    """Each row about its middle and in a unit of its own, so that no power overflows."""
    lowest, highest = values.min(axis=-1) / 2, values.max(axis=-1) / 2
    middle, unit = lowest + highest, np.where(highest > lowest, highest - lowest, 1)
    return (values - middle[:, None]) / unit[:, None], middle, unit


def recovered(first: Ends, second: Ends, contrast: str) -> Ends:
    """Ends for a contrast of independent samples, from each sample's own (Zou and Donner 2008).

    The distance from an estimate to an end stands for its error on that side, and these add as
    variances do. For a ratio r, that is applied to a - r b, which gives a quadratic in r.
    """
    a, b = first.estimate, second.estimate
    if contrast == "difference":
        low = a - b - np.hypot(a - first.low, second.high - b)
        high = a - b + np.hypot(first.high - a, b - second.low)
        return Ends(a - b, low, high, first.choice)
    first, second = first.scaled(1 / b), second.scaled(1 / b)
    ratio = first.estimate

    def solve(of_first: Floats, of_second: Floats) -> tuple[Floats, Floats, Floats]:
        top, bottom = of_first * (2 * ratio - of_first), of_second * (2 - of_second)
        return top, bottom, ratio + np.sqrt(ratio**2 - top * bottom)

    top, _, root = solve(first.low, second.high)
    low = np.where(top == 0, 0, top / root)
    _, bottom, root = solve(first.high, second.low)
    is_sound = (a >= 0) & (b > 0) & (second.low > 0)
    low, high = np.where(is_sound, [low, root / bottom], np.nan)
    return Ends(ratio, low, high, first.choice)
