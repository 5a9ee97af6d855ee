"""The methods of finding a bound: their names, their sizes, and the ranks of order statistics."""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass

from bootjack import _core
from bootjack._engine.runtime import options
from bootjack._engine.runtime.machine import require_memory
from bootjack._tolerance.goal import Goal

INDEPENDENT = ("standard", "nonparametric")
# These two allow for a fitted line and power.
DEFAULTS = ("standard", "uniform")
# The defaults of n_resamples and n_calibrations, with 0 where a method has no use for one.
_SIZES = {
    "bagui": (0, 0),
    "bagui-calibrated": (0, 9999),
    "bootstrap": (9999, 0),
    "bootstrap-calibrated": (999, 999),
}
# Smith's, which are enough when the noise averages out over many data sets.
_SIZES_IN_A_STUDY = _SIZES | {
    "bagui-calibrated": (0, 1000),
    "bootstrap": (300, 0),
    "bootstrap-calibrated": (300, 300),
}
METHODS = ("uniform", *_SIZES, *INDEPENDENT)
_MOST_SIMULATIONS = 2**31 - 1


@dataclass(frozen=True)
class Method:
    name: str
    alpha: float
    n_resamples: int
    n_calibrations: int

    @classmethod
    def check(
        cls,
        name: str,
        alpha: float,
        n_resamples: object,
        n_calibrations: object,
        *,
        in_a_study: bool = False,
    ) -> "Method":
        tail = min(alpha, 1 - alpha)
        if tail < 1e-9:
            raise ValueError("`confidence_level` must not be within 1e-9 of 0 or 1")
        defaults = (_SIZES_IN_A_STUDY if in_a_study else _SIZES).get(name, (0, 0))
        return cls(
            name,
            alpha,
            _size("n_resamples", n_resamples, defaults[0], tail),
            _size("n_calibrations", n_calibrations, defaults[1], tail),
        )

    @property
    def n_simulations(self) -> int:
        """Those that the progress bar counts."""
        return self.n_calibrations or self.n_resamples

    def options(self, goals: Sequence[Goal]) -> _core.BoundOptions:
        resamples, calibrations = max(1, self.n_resamples), max(1, self.n_calibrations)
        if self.name == "bootstrap-calibrated":
            resamples_kept = math.ceil(min(1, 3 * self.alpha) * resamples)
        else:
            resamples_kept = resamples
        require_memory(
            len(goals) * resamples_kept * calibrations, "the simulation", "use fewer resamples"
        )
        scores = [goal.score for goal in goals]
        return _core.BoundOptions(self.name, scores, self.alpha, resamples, calibrations)

    def describe(self) -> str:
        counts = " × ".join(f"{n:,}" for n in (self.n_calibrations, self.n_resamples) if n)
        return f"{counts} simulations" if counts else ""


def _size(name: str, given: object, default: int, tail: float) -> int:
    count = max(default, round(10 / tail)) if given is None else options.integer(name, given, 1)
    if count > _MOST_SIMULATIONS and (default or given is not None):
        raise ValueError(f"`{name}` would be {count:,}, and the most is {_MOST_SIMULATIONS:,}")
    if not default:
        return 0
    if (count + 1) * tail < 1 - 1e-9:
        least = math.ceil(1 / tail - 1 - 1e-9)
        raise ValueError(
            f"`{name}` must be at least {least:,} at this confidence level; got {count}"
        )
    return count


def check_content(name: str, quantile: object, two_sided: bool) -> None:
    if quantile is not None:
        raise ValueError(
            "`content` asks for an interval that holds a share of the population, and `quantile` "
            "for a bound on one side of it; give only one"
        )
    if two_sided:
        raise ValueError(
            "`content` already gives two ends; `two_sided=True` is for a bound on each of two "
            "quantiles, so give only one"
        )
    if name in _SIZES:
        raise ValueError(
            f"the {name} method bounds quantiles, and has no interval for `content`; leave out "
            "`method`, or give `quantile` with `two_sided=True`"
        )


def order_statistic(n: int, goal: Goal) -> tuple[int, float]:
    """The lowest rank, from 0, that serves as an upper bound, and its chance of failing.

    An interval's lower end has the same rank from the top.
    """
    from scipy.special import bdtrc

    share = goal.share if goal.is_interval else max(goal.share, 1 - goal.share)

    def risk(rank: int, size: int) -> float:
        # The share between two order statistics depends only on how many ranks apart they are.
        span = 2 * rank - size if goal.is_interval else rank
        return float(bdtrc(span, size, share)) if span >= 0 else 1.0

    def serves(rank: int, size: int) -> bool:
        # The slack is for ties such as 0.5 ** 2 against 1 - 0.75.
        return risk(rank, size) <= goal.alpha * (1 + 1e-12)

    rank = bisect.bisect(range(n), False, key=lambda k: serves(k, n))
    if rank == n:
        least = bisect.bisect(range(2**31), False, lo=n, key=lambda size: serves(size - 1, size))
        what = "interval of content {:g}" if goal.is_interval else "bound on the {:g} quantile"
        raise ValueError(
            f"a nonparametric {what.format(goal.share)} at this confidence level needs "
            f"{least:,} observations; got {n:,}"
        )
    return rank, risk(rank, n)
