"""Figures of differences of percentiles."""

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._percentiles.frequencies import Table
from bootjack._percentiles.result import PercentileComparison
from bootjack._plots.charts import plot_differences
from bootjack._plots.style import SERIES, axes, legend_above, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_percentile_intervals(
    result: PercentileComparison, ax: "Axes | None", index: Any
) -> "Axes":
    columns = [result._by_row(c) for c in (result.estimate, *result.confidence_interval)]
    numbers = np.moveaxis(np.array(columns), (0, 1), (-2, -1))[index]
    if numbers.ndim != 2:
        raise ValueError(f"this batch has shape {result._batch_shape}; choose one with `index=`")
    quantity = f"difference of percentiles\n{result._interval_name()}s"
    return plot_differences(result._row_names(), numbers[0].tolist(), numbers[1:].T, quantity, ax)


def plot_ecdfs(result: PercentileComparison, tables: Sequence[Table], ax: "Axes | None") -> "Axes":
    ax = axes(ax)
    styles = itertools.cycle(itertools.product(("-", "--", ":"), SERIES))
    for table, label, (line, colour) in zip(tables, result.labels, styles, strict=False):
        values = np.r_[table.values[0], table.values]
        shares = np.r_[0, np.cumsum(table.counts)] / table.size
        ax.step(values, shares, where="post", color=colour, linestyle=line, label=literal(label))
    levels, percentiles = result.probabilities, result.percentiles
    ax.hlines(levels, percentiles.min(axis=0), percentiles.max(axis=0), color="black", zorder=3)
    ax.plot(percentiles.T, levels, "o", color="black", markersize=3)
    if len(tables) == 2:
        rows = zip(result.estimate, *result.confidence_interval, strict=True)
        for (estimate, low, high), x, p in zip(rows, percentiles.max(axis=0), levels, strict=True):
            text = f"{estimate:.3g} [{low:.3g}, {high:.3g}]".replace("-", "−")
            ax.annotate(text, (x, p), (8, -4), textcoords="offset points", va="top", size="small")
    ax.set(xlabel="value", ylabel="cumulative share")
    legend_above(ax)
    return ax
