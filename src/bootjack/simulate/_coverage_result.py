"""The result of a coverage study."""

import itertools
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from bootjack._engine.intervals.request import format_level
from bootjack._engine.results import tables
from bootjack._engine.runtime import options
from bootjack._engine.types import Floats
from bootjack._two_sample.measures import measure_names

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_FIELDS = (
    "coverage",
    "standard_error",
    "miss_low",
    "miss_low_error",
    "miss_high",
    "miss_high_error",
    "undefined",
    "mean_length",
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class TwoSampleCoverage(tables.Printed):
    """What `two_sample_coverage` returns. It prints as a table.

    Arrays are indexed by measure, method and size.

    Attributes
    ----------
    miss_low, miss_high
        The shares of data sets whose true value lay below the low end, and above the high end.
    undefined
        The share without an interval, which counts as not covered.
    mean_length
        Of the intervals that exist.
    true_values
        For each measure.
    measures, methods, sizes, paired, correlation, confidence_level, n_datasets, n_resamples, seed
        What was simulated. A size is a pair, for the first sample and the second.
    """

    __module__ = "bootjack.simulate"

    miss_low: Floats
    miss_high: Floats
    undefined: Floats
    mean_length: Floats
    true_values: dict[str, float]
    measures: tuple[str, ...]
    methods: tuple[str, ...]
    sizes: tuple[tuple[int, int], ...]
    paired: bool
    correlation: float
    confidence_level: float
    n_datasets: int
    n_resamples: int
    seed: int

    @property
    def coverage(self) -> Floats:
        """The share of intervals that held the true value."""
        return 1 - self.miss_low - self.miss_high - self.undefined

    @property
    def standard_error(self) -> Floats:
        """Of `coverage`."""
        return self._error(self.coverage)

    @property
    def miss_low_error(self) -> Floats:
        """The standard error of `miss_low`."""
        return self._error(self.miss_low)

    @property
    def miss_high_error(self) -> Floats:
        """The standard error of `miss_high`."""
        return self._error(self.miss_high)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each measure, method and size."""
        import pandas as pd

        index = pd.MultiIndex.from_tuples(self._keys(), names=["measure", "method", "n_x", "n_y"])
        return pd.DataFrame({name: getattr(self, name).ravel() for name in _FIELDS}, index=index)

    def plot(
        self, ax: "Axes | None" = None, *, kind: str = "coverage", measure: str | None = None
    ) -> "Axes":
        """Each method's ``"coverage"``, or the mean ``"length"`` of its intervals, against sample
        size. It is for one measure, by default the first."""
        from bootjack._plots.style import SERIES, axes, legend_above

        measure = options.choice("measure", measure or self.measures[0], self.measures)
        options.choice("kind", kind, ("coverage", "length"))
        ax, row, places = axes(ax), self.measures.index(measure), np.arange(len(self.sizes))
        name = measure_names(measure, self.paired)[measure]
        if kind == "coverage":
            ax.axhline(self.confidence_level, color="grey", linestyle="--", linewidth=0.8)
            values, label = self.coverage[row], f"coverage of the {name}\n± 2 standard errors"
        else:
            values, label = self.mean_length[row], f"mean length of the interval\nfor the {name}"
        styles = zip(itertools.cycle(SERIES), "os^vDPX*")
        for i, (method, (colour, marker)) in enumerate(zip(self.methods, styles, strict=False)):
            beside = places + 0.04 * (i - (len(self.methods) - 1) / 2)
            errors = 2 * self.standard_error[row, i] if kind == "coverage" else None
            ax.errorbar(
                beside, values[i], errors, color=colour, marker=marker, linewidth=1, label=method
            )
        ax.set_xticks(places, [str(nx) if nx == ny else f"{nx}, {ny}" for nx, ny in self.sizes])
        ax.set(xlabel="sample size", ylabel=label)
        if kind == "length":
            ax.set_ylim(bottom=0)
        legend_above(ax, columns=4)
        return ax

    def _printout(self) -> tables.Printout:
        heading = [
            f"Coverage of {format_level(self.confidence_level)} intervals, "
            f"{'paired' if self.paired else 'independent'} samples",
            f"{self.n_datasets:,} data sets; {self.n_resamples:,} resamples; seed {self.seed}",
        ]
        rates = [
            r.ravel() for r in (self.coverage, self.standard_error, self.miss_low, self.miss_high)
        ]
        rows = [
            [measure, method, f"{nx}, {ny}", *(f"{r[i]:.3f}" for r in rates), f"{length:.3g}"]
            for i, ((measure, method, nx, ny), length) in enumerate(
                zip(self._keys(), self.mean_length.flat, strict=True)
            )
        ]
        header = ("", "method", "n", "coverage", "std. error", "miss low", "miss high", "length")
        notes = ["Some data sets had no interval, and count as not covered."]
        return tables.Printout(heading, header, rows, notes * bool(self.undefined.any()))

    def _keys(self) -> list[tuple[str, str, int, int]]:
        return [(k, m, *size) for k in self.measures for m in self.methods for size in self.sizes]

    def _error(self, rate: Floats) -> Floats:
        return np.sqrt(np.maximum(rate * (1 - rate), 0) / self.n_datasets)
