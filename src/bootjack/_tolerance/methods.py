"""The methods of finding a bound: their names, their sizes, and the two that need no design."""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

from bootjack import _core
from bootjack._engine import options
from bootjack._engine.machine import require_memory

INDEPENDENT = ("standard", "nonparametric")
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
        design: _core.Design,
        *,
        in_a_study: bool = False,
    ) -> "Method":
        tail = min(alpha, 1 - alpha)
        if tail < 1e-9:
            raise ValueError("`confidence_level` must not be within 1e-9 of 0 or 1")
        defaults = (_SIZES_IN_A_STUDY if in_a_study else _SIZES).get(name, (0, 0))
        if name == "uniform":
            defaults = (_uniform_size(tail, design.counts[2]), 0)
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

    def options(self, quantiles: Sequence[float], workers: int) -> _core.BoundOptions:
        resamples, calibrations = max(1, self.n_resamples), max(1, self.n_calibrations)
        each = 22 + 7 * workers if self.name == "uniform" else len(quantiles)
        if self.name == "bootstrap-calibrated":
            resamples_kept = math.ceil(min(1, 3 * self.alpha) * resamples)
        else:
            resamples_kept = resamples
        require_memory(
            each * resamples_kept * calibrations, "the simulation", "use fewer resamples"
        )
        scores = [score(quantile) for quantile in quantiles]
        return _core.BoundOptions(self.name, scores, self.alpha, resamples, calibrations)

    def describe(self) -> str:
        counts = " × ".join(f"{n:,}" for n in (self.n_calibrations, self.n_resamples) if n)
        return f"{counts} simulations" if counts else ""


def _uniform_size(tail: float, cells: int) -> int:
    """Enough for 2,000 misses, or for no fewer than 200 where that would take long."""
    affordable = min(200_000, 2_000_000_000 // cells)
    return max(round(200 / tail), min(max(round(2000 / tail), 20_000), affordable))


def _size(name: str, given: object, default: int, tail: float) -> int:
    count = max(default, round(10 / tail)) if given is None else options.integer(name, given, 1)
    if not default:
        return 0
    if (count + 1) * tail < 1 - 1e-9:
        least = math.ceil(1 / tail - 1 - 1e-9)
        raise ValueError(
            f"`{name}` must be at least {least:,} at this confidence level; got {count}"
        )
    if count > _MOST_SIMULATIONS:
        raise ValueError(f"`{name}` would be {count:,}, and the most is {_MOST_SIMULATIONS:,}")
    return count


def score(quantile: float) -> float:
    """How many SDs the quantile lies from the mean."""
    return abs(NormalDist().inv_cdf(quantile))


def standard_factor(n: int, quantile: float, alpha: float) -> float:
    """Smith's section 3.1."""
    root = math.sqrt(n)
    return float(_core.noncentral_t_critical(alpha, n - 1, score(quantile) * root)) / root


def order_statistic(n: int, quantile: float, alpha: float) -> tuple[int, float]:
    """The lowest rank, from 0, that serves as an upper bound, and its chance of being too low."""
    from scipy.special import bdtrc

    upper = max(quantile, 1 - quantile)
    # The slack is for ties such as 0.5 ** 2 against 1 - 0.75.
    rank = bisect.bisect(
        range(n), False, key=lambda k: float(bdtrc(k, n, upper)) <= alpha * (1 + 1e-12)
    )
    if rank == n:
        raise ValueError(
            f"a nonparametric bound on the {quantile:g} quantile at this confidence level needs "
            f"{math.ceil(math.log(alpha) / math.log(upper)):,} observations; got {n:,}"
        )
    return rank, float(bdtrc(rank, n, upper))
