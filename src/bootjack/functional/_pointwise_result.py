"""The result of comparing two mean functions point by point."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from bootjack._engine.cautions import Caution, Cautioned, Wording
from bootjack._engine.intervals.request import format_level
from bootjack._engine.intervals.summary import ConfidenceInterval
from bootjack._engine.results import tables
from bootjack._engine.results.fields import public_fields
from bootjack._engine.results.tidy import Tidy
from bootjack._engine.runtime import options
from bootjack._engine.types import Array, Floats
from bootjack.functional._levels.cautions import WORDING

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@public_fields("cautions")
@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PointwiseComparison(Cautioned, tables.Printed):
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
    cautions, advice
        Why the level is in doubt on these curves, by name and in sentences, which `notes` repeats.
    means, method, equal_var, paired, confidence_level, n_resamples, seed, n_omitted, notes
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
    paired: bool = False
    _layout: str
    _cautions: int = Caution.NOT_ASSESSED.value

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
        columns["cautions"] = self.cautions
        return pd.DataFrame(columns, index=pd.Index(self.grid, name="grid"))

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        kind: str = "difference",
        labels: Sequence[str] = ("first", "second"),
        variable: str = "",
        against: str = "t",
    ) -> "Axes":
        """The ``"difference"`` with its bands, the ``"pvalues"``, or the two ``"means"``.

        `labels` name the samples, `variable` the values and `against` the grid.
        """
        from bootjack._plots.curves import plot_curves
        from bootjack._plots.labels import literal, minus, named
        from bootjack._plots.style import BLUE, SKY, VERMILION, axes, legend_above

        options.choice("kind", kind, ("difference", "pvalues", "means"))
        ax, grid = axes(ax), self.grid
        if kind == "means":
            return plot_curves(
                grid, self.means, labels, named("mean", variable), ax, against=against
            )
        if kind == "pvalues":
            ax.plot(grid, self.pvalue, color=BLUE, label="pointwise")
            ax.plot(grid, self.adjusted_pvalue, color=VERMILION, label="adjusted for all points")
            risk = 1 - self.confidence_level
            ax.axhline(risk, color="grey", linestyle="--", linewidth=0.8, label=f"{risk:.3g}")
            ax.set(xlabel=literal(against), ylabel="p-value", yscale="log")
        else:
            level = format_level(self.confidence_level)
            bands = {"simultaneous": self.simultaneous_band, "pointwise": self.confidence_interval}
            for (name, band), alpha in zip(bands.items(), (0.3, 0.8), strict=True):
                ax.fill_between(
                    grid, *band, color=SKY, alpha=alpha, linewidth=0, label=f"{level} {name} band"
                )
            ax.axhline(0, color="grey", linewidth=0.8)
            ax.plot(grid, self.estimate, color="black", label="estimate")
            ax.set(xlabel=literal(against), ylabel=literal(named(minus(labels), variable)))
        legend_above(ax)
        return ax

    def _printout(self) -> tables.Printout:
        heading = [
            f"Pointwise {'paired ' * self.paired}{self.method} tests, first minus second, "
            f"{format_level(self.confidence_level)} bands",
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
        return tables.Printout(heading, ("band", "", "from", "to"), rows, self.notes + self.advice)

    def _wording(self) -> Wording:
        return WORDING

    def _tidy(self) -> Tidy:
        """With the band and the p-values that hold at all points together."""
        columns = {"estimate": self.estimate, "standard_error": self.standard_error}
        columns |= self.simultaneous_band._asdict() | {"pvalue": self.adjusted_pvalue}
        columns["cautions"] = np.full(len(self.grid), self.cautions, object)
        return Tidy.named([f"difference at {t:.12g}" for t in self.grid], columns)

    def _runs(self, band: ConfidenceInterval) -> list[tuple[float, float, bool]]:
        signs = _signs(band)
        edges = np.flatnonzero(np.diff(signs, prepend=2, append=2))
        return [
            (float(self.grid[start]), float(self.grid[stop - 1]), bool(signs[start] > 0))
            for start, stop in itertools.pairwise(edges)
            if signs[start]
        ]


def _signs(band: ConfidenceInterval) -> Array:
    return np.where(band.low > 0, 1, np.where(band.high < 0, -1, 0))
