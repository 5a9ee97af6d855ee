"""The result of a permutation test."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine.cautions import Cautioned, Wording
from bootjack._engine.data.gaps import Gaps
from bootjack._engine.results import tables
from bootjack._engine.results.batch_chart import is_whole_batch, plot_batch
from bootjack._engine.results.batched import Batched, attributes_of
from bootjack._engine.results.fields import public_fields
from bootjack._engine.results.layout import Layout
from bootjack._engine.results.path import TellsPath
from bootjack._engine.results.tidy import Tidy
from bootjack._engine.status import describe, status_names
from bootjack._engine.types import FloatOrArray, Floats, unwrap
from bootjack._permutation.doubts import MESSAGES, WORDING

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@public_fields("status", "cautions", "n_omitted", "notes")
@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PermutationTestResult(Batched, TellsPath, Cautioned):
    """What `bootjack.permutation_test` returns. It prints as a table.

    Attributes
    ----------
    statistic
        Its value on the data, as in SciPy. `name` says what it is.
    pvalue
        For each element of `statistic` on its own.
    adjusted_pvalue
        For all of them together; None without `adjustment`.
    null_distribution
        The statistic under each permutation, along the first axis; None with
        ``keep_distribution=False``. A series with fewer than the others ends in NaN.
    monte_carlo_error
        The standard deviation of `pvalue` from one seed to another; 0 if it is exact.
    exact, n_resamples
        Whether every permutation was used, and how many were. They are shaped like `pvalue`.
    seed
        Repeats the run when passed as `rng`.
    """

    __module__ = "bootjack"

    statistic: FloatOrArray
    pvalue: FloatOrArray
    null_distribution: Floats | None
    adjusted_pvalue: FloatOrArray | None = None
    monte_carlo_error: FloatOrArray
    exact: Any
    n_resamples: Any
    name: str
    permutation_type: str
    alternative: str
    sizes: tuple[int, ...]
    seed: int
    _labels: tuple[str, ...]
    _gaps: Gaps
    _status: Any
    _cautions: Any
    _obstacle: str | None
    _titles: tuple[str, ...] = ()  # of the samples, to plot

    @property
    def status(self) -> Any:
        """``"ok"``, or the names of the degenerate cases that were met."""
        return status_names(np.asarray(self._status))

    @property
    def n_omitted(self) -> Any:
        """How many observations, or incomplete pairs, each series lost."""
        return unwrap(self._gaps.n_omitted)

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on the status, and on missing values."""
        is_explained = self._gaps.propagated and self._problems()
        return self._problems() + (() if is_explained else self._gaps.notes())

    def plot(
        self, ax: "Axes | None" = None, *, index: Any = (), variable: str | None = None
    ) -> "Axes":
        """The null distribution and the observed value. `index` picks one result of several.

        Without it, several results get a chart of their p-values. `variable` names the data on the
        axis; by default it is the name of a Series.
        """
        from bootjack._plots.engine import label_of, pick, plot_null
        from bootjack._plots.labels import named, titled

        variable = titled(self._titles) if variable is None else variable
        if is_whole_batch(self.pvalue, index):
            pvalues = np.array(self.pvalue if self._labels else [self.pvalue])
            names = [f"p-value of the {name}" for name in self._labels or [self.name]]
            columns = [pvalues, pvalues * np.nan, pvalues * np.nan]
            return plot_batch(
                names, columns, self._names, "", ax, variable=variable, together="p-value"
            )
        if self.null_distribution is None:
            raise ValueError("there is nothing to plot, as keep_distribution=False was given")
        observed, pvalue = pick(self.statistic, index), pick(self.pvalue, index)
        null = np.moveaxis(self.null_distribution, 0, -1)[index]
        label = named(label_of(self.name, self._labels, index), variable)
        return plot_null(null, observed, pvalue, label, ax)

    def _printout(self) -> tables.Printout:
        shown = {"p-value": (self.pvalue, ".4g")}
        if not np.all(self.exact):
            shown["Monte Carlo error"] = (self.monte_carlo_error, ".2g")
        if self.adjusted_pvalue is not None:
            shown["adjusted p-value"] = (self.adjusted_pvalue, ".4g")
        texts = [np.char.mod(f"%{form}", values) for values, form in shown.values()]
        columns, sizes = [self.statistic], " and ".join(f"{size:,}" for size in self.sizes)
        return tables.Printout(
            [
                f"Permutation test ({self.permutation_type}, {self.alternative}), n = {sizes}",
                self._extent(),
            ],
            ("", "statistic", *shown),
            tables.number_rows(
                self.name, self._labels, columns, abs(self.statistic) / 10, texts, names=self._names
            ),
            self.notes + self.advice + self._path_notes(),
        )

    def _extent(self) -> str:
        most = int(np.max(self.n_resamples, initial=0))
        count = f"{'' if np.all(self.n_resamples == most) else 'up to '}{most:,}"
        if np.all(self.exact):
            return f"Exact, from {count} permutations"
        return f"Random, from {count} permutations, seed {self.seed}"

    def _columns(self) -> dict[str, Any]:
        names = ("pvalue", "adjusted_pvalue", "monte_carlo_error", "exact", "status", "cautions")
        found = {name: value for name in names if (value := getattr(self, name)) is not None}
        return {"estimate": self.statistic} | found

    def _layout(self) -> Layout:
        attributes = attributes_of(self, "permutation_type", "alternative", "seed")
        return Layout.of(self.name, self._labels, self._columns(), attributes)

    def _tidy(self) -> Tidy:
        shape = np.shape(self.statistic)
        own = shape[: max(len(shape) - self._gaps.n_omitted.ndim, 0)]
        columns = self._columns()
        del columns["monte_carlo_error"]  # in a table it is in the unit of the estimate
        return Tidy.of(self.name, self._labels, own, columns)

    def _problems(self) -> tuple[str, ...]:
        return describe(np.asarray(self._status), MESSAGES)

    def _wording(self) -> Wording:
        return WORDING

    def _caution_labels(self) -> Sequence[str]:
        return self._labels
