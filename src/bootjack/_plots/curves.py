"""Figures of curves."""

import itertools
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from bootjack._engine.types import Floats
from bootjack._plots.style import BLUE, SERIES, SKY, axes, legend_above, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_curves(
    grid: Floats, curves: Floats, labels: Sequence[str], quantity: str, ax: "Axes | None"
) -> "Axes":
    ax = axes(ax)
    styles = itertools.cycle(itertools.product(("-", "--", ":"), SERIES))
    for curve, label, (line, colour) in zip(curves, labels, styles, strict=False):
        ax.plot(grid, curve, color=colour, linestyle=line, label=literal(label))
    ax.set(xlabel="t", ylabel=quantity)
    legend_above(ax)
    return ax


def plot_bundle(grid: Floats, curves: Floats, ax: "Axes | None") -> "Axes":
    ax, order = axes(ax), grid.argsort()
    ax.plot(grid[order], curves[:, order].T, color=SKY, linewidth=0.7, alpha=0.7)
    return plot_curves(grid[order], curves.mean(axis=0)[None, order], ["mean"], "value", ax)


def plot_pvalues(pvalues: Mapping[str, float], ax: "Axes | None") -> "Axes":
    ax = axes(ax)
    ax.plot(list(pvalues.values()), list(pvalues), "o", color=BLUE, clip_on=False)
    ax.set(xlabel="p-value", xlim=(0, None), ylim=(len(pvalues) - 0.5, -0.5))
    ax.grid(axis="y", linewidth=0.4)
    return ax
