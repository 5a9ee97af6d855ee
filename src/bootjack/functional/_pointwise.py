"""Where two mean functions differ."""

import math

import numpy as np
from numpy.typing import ArrayLike

from bootjack import _core
from bootjack._engine.intervals.summary import ConfidenceInterval
from bootjack._engine.runtime import options
from bootjack._engine.runtime.progress import Progress, ProgressOption
from bootjack._engine.schemes.streams import RandomSource, resolve_seed
from bootjack._engine.status import warn
from bootjack._engine.types import Floats
from bootjack.functional._grouped import GroupedCurves
from bootjack.functional._inputs import Domain, Interval
from bootjack.functional._levels.cautions import Procedure, assess, sentences
from bootjack.functional._levels.thin_points import spread_floors
from bootjack.functional._pointwise_result import PointwiseComparison
from bootjack.functional._statistics import TIE
from bootjack.functional._tests import resample_count

# The kernel's ratio passes this only where a resample has no spread.
_UNBOUNDED = 1e11


def pointwise(
    a: ArrayLike,
    b: ArrayLike,
    *,
    paired: bool = False,
    grid: ArrayLike | None = None,
    interval: Interval = None,
    method: str = "t",
    equal_var: bool = True,
    confidence_level: float = 0.95,
    n_resamples: int = 9999,
    nan_policy: str = "raise",
    rng: RandomSource = None,
    workers: int | None = None,
    progress: ProgressOption = None,
) -> PointwiseComparison:
    """Compares two samples of curves at each point, with pointwise and simultaneous bands.

    Options not listed are those of `anova` and `two_sample`.

    Parameters
    ----------
    method
        ``"t"``, ``"z"`` or ``"bootstrap"``: where the pointwise p-values and intervals come from.
        The simultaneous band always comes from a bootstrap of the largest absolute statistic.
    equal_var
        False gives Welch's statistic and degrees of freedom.

    Notes
    -----
    Among many points, some pointwise intervals exclude zero by chance. To say where the curves
    differ, use the simultaneous band, which holds at all points together.

    References
    ----------
    "Two-sample problem for functional data" (2015), seminar slides on Zhang's tests.

    Examples
    --------
    >>> import bootjack as bj
    >>> a, b = [[1, 2, 3], [2, 2, 4], [1, 3, 3]], [[4, 5, 5], [5, 5, 7], [4, 6, 6]]
    >>> bj.functional.pointwise(a, b, rng=1).estimate.round(2)
    array([-3.  , -3.  , -2.67])
    """
    method = options.choice("method", method, ("t", "z", "bootstrap"))
    is_paired = options.flag("paired", paired)
    is_equal, workers = (
        options.flag("equal_var", equal_var) or is_paired,
        options.worker_count(workers),
    )
    level = options.level("confidence_level", confidence_level)
    count = resample_count(n_resamples, 50 * workers)
    if (rank := math.ceil(level * (count + 1) - 1e-9)) > count:
        least = math.ceil(level / (1 - level) - 1e-9)
        raise ValueError(f"`n_resamples` must be at least {least:,} at this level; got {count:,}")
    given = Domain(grid, interval, "sum", nan_policy).of_samples({"`a`": a, "`b`": b}, is_paired)
    curves = given.curves
    curves.require_pairs("resampling within the groups")
    curves.require_comparison()
    seed, spread = resolve_seed(rng), curves.spread(is_equal)
    difference, error = curves.difference(), np.sqrt(spread * np.sum(1 / curves.sizes))
    with np.errstate(divide="ignore"):
        statistic = difference / np.where(difference == 0, 1, error)

    rows = curves.residuals / np.sqrt(np.where(spread > 0, spread, 1))
    resampler = _core.CurveResampler(
        rows,
        curves.sizes.tolist(),
        curves.group_weights(is_equal).tolist(),
        curves.weights,
        workers,
        spread_floors(curves),
    )
    observed = statistic**2 * TIE
    with Progress(progress, len(curves.grid), "points") as report:
        reached, ranked, largest = resampler.tally_pointwise(
            observed, max(rank, 1) - 1, seed=seed, count=count, workers=workers, progress=report
        )
    largest.sort()
    if method == "bootstrap":
        pvalue, critical = (reached + 1) / (count + 1), _root(ranked)
    else:
        pvalue, critical = _by_formula(statistic, level, _df(curves, method, is_equal))
    # No point may look more certain for having been one of many.
    widest = np.maximum(_root(largest[max(rank, 1) - 1]), critical)
    adjusted = np.maximum((count - largest.searchsorted(observed) + 1) / (count + 1), pvalue)

    problems = []
    if fixed := np.count_nonzero(np.isinf(statistic)):
        problems.append(
            f"At {fixed:,} of the points the groups differ but do not vary, so the statistic is "
            "infinite and the bands have no width."
        )
    if (np.isinf(widest) & (error > 0)).any():
        problems.append("Too many resamples have no spread at some point, so a band is infinite.")
    warn(problems)
    cautions = assess(given, Procedure("pointwise", method, is_equal))
    known = math.nan if curves.propagates else 1.0
    estimate, error = difference * curves.unit * known, error * curves.unit * known

    def band(factor: Floats) -> ConfidenceInterval:
        margin = np.where(error > 0, factor, 0) * error
        return ConfidenceInterval(estimate - margin, estimate + margin)

    return PointwiseComparison(
        grid=curves.grid,
        estimate=estimate,
        standard_error=error,
        statistic=statistic * known,
        pvalue=pvalue * known,
        confidence_interval=band(critical),
        simultaneous_band=band(widest),
        monte_carlo_error=np.where(error == 0, 0, _error_of_quantile(_root(largest), level))
        * error,
        adjusted_pvalue=adjusted * known,
        means=curves.mean_curves() * known,
        method=method,
        equal_var=is_equal,
        confidence_level=level,
        n_resamples=count,
        seed=seed,
        n_omitted=curves.n_omitted,
        notes=(*problems, *curves.notes(), *sentences(cautions)),
        paired=is_paired,
        _layout=curves.describe(),
        _cautions=cautions,
    )


def _error_of_quantile(values: Floats, level: float) -> float:
    request = _core.IntervalRequests(_core.IntervalKind.percentile, [1 - level], has_low=False)
    return float(_core.intervals(values[None], np.zeros(1), request)["error_of_high"][0])


def _df(curves: GroupedCurves, method: str, equal_var: bool) -> Floats | None:
    if method == "z":
        return None
    if equal_var:
        return np.array([float(curves.n - curves.k)])
    df = curves.sizes[:, None] - 1
    parts = np.where(curves.within.any(axis=0), curves.within, 1) / df / curves.sizes[:, None]
    return np.asarray(1 / np.sum((parts / parts.sum(axis=0)) ** 2 / df, axis=0))


def _by_formula(statistic: Floats, level: float, df: Floats | None) -> tuple[Floats, Floats]:
    from scipy import special

    tail, below = (1 - level) / 2, -np.abs(statistic)
    if df is None:
        return 2 * special.ndtr(below), np.full(1, -special.ndtri(tail))
    return 2 * special.stdtr(df, below), -np.asarray(special.stdtrit(df, tail), np.float64)


def _root(ratios: Floats) -> Floats:
    return np.where(ratios > _UNBOUNDED, np.inf, np.sqrt(ratios))
