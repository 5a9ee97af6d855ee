"""The result of comparing percentiles."""

from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine.cautions import Cautioned, Wording
from bootjack._engine.data.design import INDEPENDENT_ROWS, Design, TellsDesign
from bootjack._engine.data.gaps import describe_omission
from bootjack._engine.intervals.doubts import as_cautions
from bootjack._engine.intervals.request import format_level
from bootjack._engine.intervals.summary import ConfidenceInterval
from bootjack._engine.results import tables
from bootjack._engine.results.batch_chart import is_whole_batch, plot_batch
from bootjack._engine.results.batched import Batched, attributes_of
from bootjack._engine.results.fields import public_fields
from bootjack._engine.results.layout import Layout
from bootjack._engine.results.order import natural_order
from bootjack._engine.results.tidy import Tidy
from bootjack._engine.runtime import options
from bootjack._engine.status import describe, status_names
from bootjack._engine.types import Array, Floats, Integers, Statuses
from bootjack._percentiles.frequencies import Table
from bootjack._percentiles.notes import cautions_at, repeats, tie_notes, wording

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ADJUSTMENTS = {
    "bonferroni": "simultaneous (Bonferroni) ",
    "joint": "simultaneous (joint) ",
    "none": "unadjusted ",
}
_VERDICTS = {-1: "lower", 0: "", 1: "higher"}


@public_fields("status", "cautions", "notes")
@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PercentileComparison(Batched, Cautioned, TellsDesign):
    """What `bootjack.compare_percentiles` returns. It prints as a table.

    Arrays have an element for each probability. With more than two groups they have a row for
    each of `pairs`. The axes of a batch come last.

    Attributes
    ----------
    estimate, standard_error, confidence_interval
        Of the first group's percentile less the second's.
    significant, direction
        Whether the interval excludes zero; and 1 if the first group is higher, -1 if lower, else 0.
    reject
        Whether any percentile differs; for a batch, in each series.
    percentiles
        A row for each group.
    redundant
        Whether ties make the comparison repeat that at the next lower probability.
    comparison_level
        The confidence level of each interval on its own.
    bootstrap_distribution
        The replicates of the differences, along the last axis; None when exact or not kept.
    pairs
        The two labels of each comparison.
    monte_carlo_error, seed, sizes, n_clusters, n_omitted, status, cautions, advice, notes
        As in `BootstrapResult`. The other fields repeat the options.

    Examples
    --------
    >>> import bootjack as bj
    >>> x, y = bj.datasets.crown_density("AL"), bj.datasets.crown_density("NC")
    >>> bj.compare_percentiles(x, y, rng=1).direction
    array([ 0,  0,  0,  0, -1])
    """

    __module__ = "bootjack"

    estimate: Floats
    standard_error: Floats
    confidence_interval: ConfidenceInterval
    monte_carlo_error: ConfidenceInterval
    percentiles: Floats
    comparison_level: Floats
    bootstrap_distribution: Any
    probabilities: Floats
    labels: tuple[str, ...]
    paired: bool
    method: str
    adjustment: str
    confidence_level: float
    n_resamples: float
    seed: int | None
    sizes: tuple[int, ...]
    n_omitted: Any
    _sizes: Integers  # by group and series
    _status: Statuses
    _tables: list[Table] | None  # to plot
    _ties: Floats | None = None  # the share of the replicates at each estimate
    _design: Design = INDEPENDENT_ROWS
    _of_clusters: Statuses | None = None  # the cautions of each series
    _variable: str = ""
    _titles: tuple[str, ...] = ()  # to plot, in place of labels that were not given

    @property
    def pairs(self) -> tuple[tuple[str, str], ...]:
        return tuple(combinations(self.labels, 2))

    @property
    def redundant(self) -> Array:
        of_groups = repeats(self.percentiles, self.probabilities)
        return np.reshape([a & b for a, b in combinations(of_groups, 2)], self.estimate.shape)

    @property
    def status(self) -> Any:
        return status_names(self._status)

    @property
    def notes(self) -> tuple[str, ...]:
        ties = (
            [] if self._batch_shape else tie_notes(self.pairs, self.redundant, self.probabilities)
        )
        return (
            *self._problems(),
            *self.advice,
            *ties,
            *describe_omission(int(np.sum(self.n_omitted)), self.paired),
        )

    @property
    def direction(self) -> Integers:
        low, high = self.confidence_interval
        return np.asarray(low > 0, np.int64) - np.asarray(high < 0, np.int64)

    @property
    def significant(self) -> Array:
        return np.asarray(self.direction != 0)

    @property
    def reject(self) -> Any:
        found = self._by_row(self.significant).any(axis=0)
        return found if self._batch_shape else bool(found)

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        kind: str = "intervals",
        index: Any = (),
        variable: str | None = None,
    ) -> "Axes":
        """Each difference with its interval, or with ``kind="ecdf"``, on the groups' ECDFs.

        `index` picks one series of a batch, which keeps no ECDFs. `variable` names what was
        measured; by default it is the name that the samples share.
        """
        variable = self._variable if variable is None else variable
        if options.choice("kind", kind, ("intervals", "ecdf")) == "intervals":
            return self._plot_intervals(ax, index, variable)
        if self._tables is None:
            raise ValueError("a batch, or a result with keep_distribution=False, keeps no data")
        return self._plot_ecdfs(self._tables, ax, variable)

    def _plot_intervals(self, ax: "Axes | None", index: Any, variable: str) -> "Axes":
        from bootjack._plots.charts import plot_verdicts
        from bootjack._plots.intervals import MOST_ROWS, Chart, plot_chart
        from bootjack._plots.labels import minus, named, shortened

        columns = [self._by_row(c) for c in (self.estimate, *self.confidence_interval)]
        levels, bars = list(map(format_level, self.probabilities)), self._interval_name()
        labels = self._titles or self.labels
        if is_whole_batch(columns[0][0], index):
            names = [f"{minus(two)} at {at}" for two in combinations(labels, 2) for at in levels]
            return plot_batch(names, columns, self._names, bars, ax, variable=variable)
        numbers = np.moveaxis(np.array(columns), (0, 1), (-2, -1))[index]
        if numbers.ndim != 2:
            raise ValueError(f"this batch has shape {self._batch_shape}; choose one with `index=`")
        if len(self.pairs) > 1 and numbers.shape[1] > MOST_ROWS:
            count, order = len(self.labels), self._order()
            signs = (numbers[1] > 0).astype(int) - (numbers[2] < 0)
            upper = np.zeros((count, count), int)
            upper[np.triu_indices(count, 1)] = signs.reshape(len(self.pairs), -1).sum(axis=1)
            verdicts, names = (upper - upper.T)[np.ix_(order, order)], [labels[i] for i in order]
            return plot_verdicts(names, verdicts, len(levels), named(f"by {bars}s", variable), ax)
        rows, quantity, across = levels, minus(labels), "percentile"
        if len(self.pairs) > 1:
            pairs = combinations(shortened(labels, 16), 2)
            rows = [f"{a} − {b}, {level}" for a, b in pairs for level in levels]
            quantity, across = "first minus second", "first − second, percentile"
        chart = Chart(rows, numbers[0], numbers[1:].T, named(quantity, variable), bars, 0, across)
        return plot_chart(chart, ax)

    def _order(self) -> list[int]:
        """Two samples stay first and second."""
        order = natural_order(self.labels) if len(self.labels) > 2 else None
        return order or list(range(len(self.labels)))

    def _plot_ecdfs(self, samples: list[Table], ax: "Axes | None", variable: str) -> "Axes":
        from bootjack._plots.labels import literal
        from bootjack._plots.style import axes, legend_above, series_styles

        order, ax = self._order(), axes(ax, *(table.values for table in samples))
        styles, of_many = series_styles([(self._titles or self.labels)[i] for i in order])
        lines = [of_many, "black dots: the compared percentiles"]
        for table, style in zip((samples[i] for i in order), styles, strict=True):
            values = np.r_[table.values[0], table.values]
            shares = np.r_[0, np.cumsum(table.counts)] / table.size
            ax.step(values, shares, where="post", **style)
        levels, percentiles = self.probabilities, self.percentiles
        ax.hlines(levels, percentiles.min(axis=0), percentiles.max(axis=0), color="black", zorder=3)
        ax.plot(percentiles.T, levels, "o", color="black", markersize=3)
        if len(samples) == 2:
            rows = zip(self.estimate, *self.confidence_interval, strict=True)
            for (estimate, low, high), x, p in zip(
                rows, percentiles.max(axis=0), levels, strict=True
            ):
                text = f"{estimate:.3g} [{low:.3g}, {high:.3g}]".replace("-", "−")
                ax.annotate(
                    text, (x, p), (8, -4), textcoords="offset points", va="top", size="small"
                )
            lines.append("numbers: first minus second [interval]")
        ax.set(xlabel=literal(variable or "value"), ylabel="cumulative share")
        return legend_above(ax, title="\n".join(filter(None, lines)))

    def _printout(self) -> tables.Printout:
        run = "exact" if self.seed is None else f"{self.n_resamples:,} resamples; seed {self.seed}"
        sizes = ", ".join(f"{size:,}" for size in self.sizes[: 1 if self.paired else None])
        if len(self.sizes) > 8 and not self.paired:
            ends = dict.fromkeys(f"{end(self.sizes):,}" for end in (min, max))
            sizes = f"{' to '.join(ends)} in each of {len(self.sizes):,} samples"
        heading = [
            f"Differences of percentiles, {self._interval_name()}s",
            f"n = {sizes}{' pairs' * self.paired}{self._design.phrase()}; {run}",
        ]
        if self._batch_shape:
            columns = [self._by_row(c) for c in (self.estimate, *self.confidence_interval)]
            cells = tables.number_rows(
                "", self._row_names(), columns, self._by_row(self.standard_error), names=self._names
            )
            count = f"{np.sum(self.reject):,} of {np.size(self.reject):,}"
            notes = (f"The distributions differ in {count} series.", *self.notes)
            return tables.Printout(heading, ("", "difference", "low", "high"), cells, notes)
        groups = np.array(list(combinations(self.percentiles, 2))).swapaxes(0, 1)
        numbers = [*groups, self.estimate, *self.confidence_interval]
        header = ["", "first", "second", "difference", "low", "high"]
        spread = float(np.nan_to_num(self.standard_error).max())
        texts = [tables.format_plain(column.ravel().tolist(), spread) for column in numbers]
        if self.seed is not None:
            texts.append([f"{error:.2g}" for error in np.maximum(*self.monte_carlo_error).flat])
            header.append("MC error")
        verdicts = [_VERDICTS[sign] for sign in self.direction.ravel().tolist()]
        rows = list(zip(self._row_names(), *texts, verdicts, strict=True))
        found = int(self.significant.sum())
        decision = (
            f"The distributions differ: zero is outside {found:,} of the {len(rows):,} intervals."
            if found
            else "No interval excludes zero, so no difference is shown."
        )
        return tables.Printout(heading, [*header, "first is"], rows, (decision, *self.notes))

    @property
    def _batch_shape(self) -> tuple[int, ...]:
        return self.percentiles.shape[2:]

    def _by_row(self, array: Array) -> Array:
        return array.reshape(len(self.pairs) * len(self.probabilities), *self._batch_shape)

    def _problems(self) -> tuple[str, ...]:
        return describe(np.asarray(np.bitwise_or.reduce(self._by_row(self._status))))

    def _wording(self) -> Wording:
        fewest = [int(sizes[sizes > 1].min(initial=2**62)) for sizes in self._sizes[:, None]]
        return wording(self.labels, fewest, self.probabilities)

    def _caution_bits(self) -> Statuses:
        rows = [
            (np.minimum(a, b), p)
            for a, b in combinations(self._sizes, 2)
            for p in self.probabilities.tolist()
        ]
        has_room = self.adjustment != "none" and len(rows) > 2
        ties = [None] * len(rows) if has_room or self._ties is None else self._by_row(self._ties)
        bits = [cautions_at(p, n, tied) for (n, p), tied in zip(rows, ties, strict=True)]
        of_clusters = 0 if self._of_clusters is None else self._of_clusters
        return as_cautions(np.reshape(bits, self.estimate.shape) | of_clusters, self.estimate)

    def _columns(self) -> dict[str, Any]:
        columns = {"estimate": self.estimate, "standard_error": self.standard_error}
        noise = {"monte_carlo_error": np.maximum(*self.monte_carlo_error)}
        return (
            columns
            | self.confidence_interval._asdict()
            | noise
            | self._design.columns(self.estimate.shape)
        )

    def _layout(self) -> Layout:
        flags = ("significant", "direction", "redundant", "status", "cautions")
        columns = self._columns() | {name: getattr(self, name) for name in flags}
        attributes = attributes_of(
            self, "method", "adjustment", "confidence_level", "n_resamples", "paired", "seed"
        )
        axes = {"probability": {"probability": self.probabilities.tolist()}}
        first, second = zip(*self.pairs, strict=True)
        if len(self.pairs) == 1:
            return Layout({"first": first[0], "second": second[0]}, axes, columns, attributes)
        return Layout({}, {"pair": {"first": first, "second": second}, **axes}, columns, attributes)

    def _tidy(self) -> Tidy:
        return Tidy.named(
            self._row_names(), self._columns() | {"status": self.status, "cautions": self.cautions}
        )

    def _row_names(self) -> list[str]:
        return [
            f"{a} - {b} at {format_level(p)}" for a, b in self.pairs for p in self.probabilities
        ]

    def _interval_name(self) -> str:
        level = format_level(self.confidence_level)
        return f"{level} {_ADJUSTMENTS[self.adjustment]}{self.method} interval"
