"""The result of comparing percentiles."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine import tables
from bootjack._engine.intervals import ConfidenceInterval
from bootjack._engine.types import Array, Floats, Integers

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_ADJUSTMENTS = {
    "bonferroni": "simultaneous (Bonferroni) ",
    "joint": "simultaneous (joint) ",
    "none": "unadjusted ",
}
_VERDICTS = {-1: "lower", 0: "", 1: "higher"}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PercentileComparison:
    """What `bootjack.compare_percentiles` returns. It prints as a table.

    Arrays have an element for each probability. With more than two groups they have a row for
    each of `pairs`.

    Attributes
    ----------
    estimate, standard_error, confidence_interval
        Of the first group's percentile less the second's.
    significant, direction
        Whether the interval excludes zero; and 1 if the first group is higher, -1 if lower, else 0.
    reject
        Whether any percentile differs.
    percentiles
        A row for each group.
    redundant
        Whether ties make the comparison repeat that at the next lower probability.
    comparison_level
        The confidence level of each interval on its own.
    bootstrap_distribution
        The replicates of the differences, along the last axis; None when exact.
    pairs
        The two labels of each comparison.
    seed, sizes, n_omitted, notes
        As in `BootstrapResult`. The other fields repeat the options.
    """

    __module__ = "bootjack"

    estimate: Floats
    standard_error: Floats
    confidence_interval: ConfidenceInterval
    percentiles: Floats
    redundant: Array
    comparison_level: Floats
    bootstrap_distribution: Any
    probabilities: Floats
    labels: tuple[str, ...]
    pairs: tuple[tuple[str, str], ...]
    paired: bool
    method: str
    adjustment: str
    confidence_level: float
    n_resamples: float
    seed: int | None
    sizes: tuple[int, ...]
    n_omitted: int
    notes: tuple[str, ...]

    @property
    def direction(self) -> Integers:
        low, high = self.confidence_interval
        return np.asarray(low > 0, np.int64) - np.asarray(high < 0, np.int64)

    @property
    def significant(self) -> Array:
        return np.asarray(self.direction != 0)

    @property
    def reject(self) -> bool:
        return bool(self.significant.any())

    def to_frame(self) -> "pd.DataFrame":
        """A row for each pair and probability."""
        import pandas as pd

        keys = [(*pair, p) for pair in self.pairs for p in self.probabilities]
        low, high = self.confidence_interval
        columns = {"estimate": self.estimate, "standard_error": self.standard_error}
        columns |= {"low": low, "high": high}
        flags = {name: getattr(self, name) for name in ("significant", "direction", "redundant")}
        index = pd.MultiIndex.from_tuples(keys, names=["first", "second", "probability"])
        return pd.DataFrame({k: np.ravel(v) for k, v in (columns | flags).items()}, index=index)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Each difference with its interval."""
        from bootjack._plots.charts import plot_differences

        ends = np.reshape(self.confidence_interval, (2, -1)).T
        quantity = f"difference of percentiles\n{self._interval_name()}s"
        return plot_differences(
            self._row_names(), self.estimate.ravel().tolist(), ends, quantity, ax
        )

    def __repr__(self) -> str:
        run = "exact" if self.seed is None else f"{self.n_resamples:,} resamples; seed {self.seed}"
        sizes = ", ".join(f"{size:,}" for size in self.sizes[: 1 if self.paired else None])
        heading = [
            f"Differences of percentiles, {self._interval_name()}s",
            f"n = {sizes}{' pairs' * self.paired}; {run}",
        ]
        of_group = dict(zip(self.labels, self.percentiles, strict=True))
        firsts, seconds = ([of_group[pair[side]] for pair in self.pairs] for side in (0, 1))
        numbers = (
            np.reshape([firsts, seconds], (2, -1)).tolist()
            + np.reshape([self.estimate, *self.confidence_interval], (3, -1)).tolist()
        )
        texts = [
            tables.format_plain(column, float(self.standard_error.max())) for column in numbers
        ]
        verdicts = [_VERDICTS[sign] for sign in self.direction.ravel().tolist()]
        rows = list(zip(self._row_names(), *texts, verdicts, strict=True))
        found = int(self.significant.sum())
        decision = (
            f"The distributions differ: zero is outside {found} of the {len(rows)} intervals."
            if found
            else "No interval excludes zero, so no difference is shown."
        )
        header = ("", "first", "second", "difference", "low", "high", "first is")
        return tables.render(heading, header, rows, (decision, *self.notes))

    def _row_names(self) -> list[str]:
        return [
            f"{a} - {b} at {tables.format_level(p)}"
            for a, b in self.pairs
            for p in self.probabilities
        ]

    def _interval_name(self) -> str:
        level = tables.format_level(self.confidence_level)
        return f"{level} {_ADJUSTMENTS[self.adjustment]}{self.method} interval"
