"""Where two mean functions differ."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from bootjack import _core
from bootjack._engine import options, tables
from bootjack._engine.intervals import ConfidenceInterval
from bootjack._engine.progress import Progress, ProgressOption
from bootjack._engine.status import warn
from bootjack._engine.streams import RandomSource, resolve_seed
from bootjack._engine.tidy import Tidy
from bootjack._engine.types import Array, Floats
from bootjack.functional._grouped import GroupedCurves
from bootjack.functional._inputs import Domain, Interval
from bootjack.functional._statistics import TIE
from bootjack.functional._tests import resample_count

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

# The kernel's ratio passes this only where a resample has no spread.
_UNBOUNDED = 1e11


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PointwiseComparison(tables.Printed):
    """What `pointwise` returns. It prints where the curves differ.

    Attributes
    ----------
    grid, estimate, standard_error, statistic, pvalue, confidence_interval
        At each point, for the first mean less the second. Each interval holds on its own.
    simultaneous_band, adjusted_pvalue
        The same, holding at all points together.
    monte_carlo_error
        About how much the ends of the simultaneous band would vary with the seed.
    significant, regions
        Whether the simultaneous band excludes 0, and the first and last point of each such run.
    means, method, equal_var, confidence_level, n_resamples, seed, n_omitted, notes
        The two mean curves, and what was computed.
    """

    __module__ = "bootjack.functional"

    grid: Floats
    estimate: Floats
    standard_error: Floats
    statistic: Floats
    pvalue: Floats
    confidence_interval: ConfidenceInterval
    simultaneous_band: ConfidenceInterval
    monte_carlo_error: Floats
    adjusted_pvalue: Floats
    means: Floats
    method: str
    equal_var: bool
    confidence_level: float
    n_resamples: int
    seed: int
    n_omitted: int
    notes: tuple[str, ...]
    _layout: str

    @property
    def significant(self) -> Array:
        return _signs(self.simultaneous_band).astype(bool)

    @property
    def regions(self) -> list[tuple[float, float]]:
        return [(first, last) for first, last, _ in self._runs(self.simultaneous_band)]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each point."""
        import pandas as pd

        names = (
            "estimate",
            "standard_error",
            "statistic",
            "pvalue",
            "adjusted_pvalue",
            "significant",
        )
        columns = {name: getattr(self, name) for name in names} | self.confidence_interval._asdict()
        columns |= {f"simultaneous_{k}": end for k, end in self.simultaneous_band._asdict().items()}
        return pd.DataFrame(columns, index=pd.Index(self.grid, name="grid"))

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        kind: str = "difference",
        labels: Sequence[str] = ("first", "second"),
    ) -> "Axes":
        """The ``"difference"`` with its bands, the ``"pvalues"``, or the two ``"means"``."""
        from bootjack._plots.curves import plot_pointwise

        return plot_pointwise(
            self, options.choice("kind", kind, ("difference", "pvalues", "means")), labels, ax
        )

    def _printout(self) -> tables.Printout:
        heading = [
            f"Pointwise {self.method} tests, first minus second, "
            f"{tables.format_level(self.confidence_level)} bands",
            f"{self._layout}; {self.n_resamples:,} resamples; seed {self.seed}",
        ]
        rows = []
        for name, band in (
            ("simultaneous", self.simultaneous_band),
            ("pointwise", self.confidence_interval),
        ):
            runs = self._runs(band)
            cells = [
                [name, "above 0" if up else "below 0", f"{a:.5g}", f"{b:.5g}"]
                for a, b, up in runs[:6]
            ]
            more = [[name, f"{len(runs) - 6:,} more", "", ""]] if len(runs) > 6 else []
            rows += cells + more or [[name, "includes 0 throughout", "", ""]]
        return tables.Printout(heading, ("band", "", "from", "to"), rows, self.notes)

    def _tidy(self) -> Tidy:
        """With the band and the p-values that hold at all points together."""
        columns = {"estimate": self.estimate, "standard_error": self.standard_error}
        columns |= self.simultaneous_band._asdict() | {"pvalue": self.adjusted_pvalue}
        return Tidy.named([f"difference at {t:.12g}" for t in self.grid], columns)

    def _runs(self, band: ConfidenceInterval) -> list[tuple[float, float, bool]]:
        signs = _signs(band)
        edges = np.flatnonzero(np.diff(signs, prepend=2, append=2))
        return [
            (float(self.grid[start]), float(self.grid[stop - 1]), bool(signs[start] > 0))
            for start, stop in itertools.pairwise(edges)
            if signs[start]
        ]


def pointwise(
    a: ArrayLike,
    b: ArrayLike,
    *,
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

    Options not listed are those of `anova`.

    Parameters
    ----------
    method
        ``"t"``, ``"z"`` or ``"bootstrap"``: where the pointwise p-values and intervals come from.
        The simultaneous band always comes from a bootstrap of the largest absolute statistic.
    equal_var
        False gives Welch's statistic and degrees of freedom.
    """
    method = options.choice("method", method, ("t", "z", "bootstrap"))
    is_equal, workers = options.flag("equal_var", equal_var), options.worker_count(workers)
    level = options.level("confidence_level", confidence_level)
    count = resample_count(n_resamples, 50 * workers)
    if (rank := math.ceil(level * (count + 1) - 1e-9)) > count:
        least = math.ceil(level / (1 - level) - 1e-9)
        raise ValueError(f"`n_resamples` must be at least {least:,} at this level; got {count:,}")
    curves = Domain(grid, interval, "sum", nan_policy).of_samples({"`a`": a, "`b`": b})
    curves.require_pairs("resampling within the groups")
    curves.require_comparison()
    seed, spread = resolve_seed(rng), curves.spread(is_equal)
    difference, error = (
        curves.means[0] - curves.means[1],
        np.sqrt(spread * np.sum(1 / curves.sizes)),
    )
    with np.errstate(divide="ignore"):
        statistic = difference / np.where(difference == 0, 1, error)

    rows = curves.residuals / np.sqrt(np.where(spread > 0, spread, 1))
    resampler = _core.CurveResampler(
        rows,
        curves.sizes.tolist(),
        curves.group_weights(is_equal).tolist(),
        curves.weights,
        workers,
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
        notes=(*problems, *curves.notes()),
        _layout=curves.describe(),
    )


def _error_of_quantile(values: Floats, level: float) -> float:
    request = ("percentile", 1 - level, False, True)
    return float(_core.intervals(values[None], np.zeros(1), request, None, None, 1)[0][5, 0])


def _df(curves: GroupedCurves, method: str, equal_var: bool) -> Floats | None:
    if method == "z":
        return None
    if equal_var:
        return np.array([curves.n - 2.0])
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


def _signs(band: ConfidenceInterval) -> Array:
    return np.where(band.low > 0, 1, np.where(band.high < 0, -1, 0))
