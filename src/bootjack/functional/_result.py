"""The result of a test of equal mean functions."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine.cautions import Caution, Cautioned, Wording
from bootjack._engine.results import tables
from bootjack._engine.results.fields import public_fields
from bootjack._engine.results.order import natural_order
from bootjack._engine.results.tidy import Tidy
from bootjack._engine.types import Floats
from bootjack.functional._levels.cautions import WORDING

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_NAMES = {"L2": "L²-norm", "F": "F-type", "GPF": "Globalized pointwise F", "Fmax": "Fmax"}


@public_fields("cautions")
@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CurveTest(Cautioned, tables.Printed):
    """What `two_sample` and `anova` return. It prints as a table.

    Attributes
    ----------
    statistic, pvalue
        A resampled p-value is (count + 1) / (resamples + 1).
    beta, kappa, df
        Of the approximate null distribution: β χ²(df), with df = (k - 1) κ, or for the F-type test
        F with a pair as `df`. A resampled L2 or F-type test gives the naive values; a resampled
        GPF or Fmax has None.
    null_distribution
        The resampled statistics, or None.
    groups, sizes, grid, means
        The labels in order of first appearance, their numbers of curves, the points used, and the
        mean curve of each.
    cautions, advice
        Why the level is in doubt on these curves, by name and in sentences, which `notes` repeats.
    test, method, equal_var, paired, n_resamples, seed, n_omitted, notes
        What was computed.
    """

    __module__ = "bootjack.functional"

    statistic: float
    pvalue: float
    beta: float | None
    kappa: float | None
    df: Any
    null_distribution: Floats | None
    groups: tuple[Any, ...]
    sizes: tuple[int, ...]
    grid: Floats
    means: Floats
    test: str
    method: str
    equal_var: bool
    seed: int | None
    n_omitted: int
    notes: tuple[str, ...]
    paired: bool = False
    _layout: str
    _cautions: int = Caution.NOT_ASSESSED.value
    _spreads: Floats | None = None  # each group's SD at each point, to plot

    @property
    def n_resamples(self) -> int:
        return 0 if self.null_distribution is None else len(self.null_distribution)

    def to_frame(self) -> "pd.DataFrame":
        """One row. `error_df` is the second of an F distribution's."""
        import pandas as pd

        index = pd.MultiIndex.from_tuples([(self.test, self.method)], names=["test", "method"])
        numbers = pd.DataFrame(self._numbers(), index=index, dtype=float)
        return numbers.assign(cautions=self.cautions)

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        labels: Sequence[str] | None = None,
        variable: str = "",
        against: str = "t",
    ) -> "Axes":
        """The groups' mean curves and their spread, under the p-value.

        `labels` name the groups, `variable` the values and `against` the grid.
        """
        from bootjack._plots.curves import plot_curves
        from bootjack._plots.labels import named

        names = list(map(str, self.groups if labels is None else labels))
        if len(names) != len(self.groups):
            raise ValueError(f"`labels` must name the {len(self.groups)} groups; got {labels!r}")
        order = natural_order(names) or list(range(len(names)))
        return plot_curves(
            self.grid,
            self.means[order],
            [f"{names[i]} (n = {self.sizes[i]:,})" for i in order],
            named("mean", variable),
            ax,
            against=against,
            spreads=None if self._spreads is None else self._spreads[order],
            heading=f"{_NAMES[self.test]} test{', paired' * self.paired}: p = {self.pvalue:.3g}",
        )

    def _printout(self) -> tables.Printout:
        covariances = "" if self.equal_var else ", unequal covariances"
        covariances += ", paired" * self.paired
        run = f"; {self.n_resamples:,} resamples; seed {self.seed}" if self.n_resamples else ""
        heading = [
            f"{_NAMES[self.test]} test of equal mean functions, {self.method}{covariances}",
            self._layout + run,
        ]
        names = {"pvalue": "p-value", "beta": "β", "kappa": "κ", "error_df": "error df"}
        shown = {
            names.get(name, name): f"{value:.{3 if name == 'pvalue' else 5}g}"
            for name, value in self._numbers().items()
            if value is not None
        }
        rows = [[self.test, *shown.values()]]
        return tables.Printout(heading, ["", *shown], rows, self.notes + self.advice)

    def _wording(self) -> Wording:
        return WORDING

    def _tidy(self) -> Tidy:
        columns = {"estimate": self.statistic, "pvalue": self.pvalue, "cautions": self.cautions}
        return Tidy.named([self.test], columns)

    def _numbers(self) -> dict[str, float | None]:
        df, error_df = self.df if np.ndim(self.df) else (self.df, None)
        numbers = {name: getattr(self, name) for name in ("statistic", "pvalue", "beta", "kappa")}
        return numbers | {"df": df, "error_df": error_df}
