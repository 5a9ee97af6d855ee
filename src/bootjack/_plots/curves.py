"""Figures of curves."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine.types import Array, Floats
from bootjack._plots.labels import literal
from bootjack._plots.style import (
    BLUE,
    SERIES,
    SKY,
    axes,
    finish,
    legend_above,
    panels,
    series_styles,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D


def plot_curves(
    grid: Floats,
    curves: Floats,
    labels: Sequence[str],
    quantity: str,
    ax: "Axes | None",
    *,
    against: str = "t",
    spreads: Floats | None = None,
    heading: str = "",
) -> "Axes":
    """`spreads` are the groups' SDs. Of many groups, one bar shows a typical SD."""
    ax, (styles, of_many) = (
        axes(ax, curves, [] if spreads is None else spreads),
        series_styles(labels),
    )
    for curve, style in zip(curves, styles, strict=True):
        ax.plot(grid, curve, **style)
    lines = [heading, of_many]
    if spreads is not None and len(curves) <= len(SERIES):
        for curve, spread, style in zip(curves, spreads, styles, strict=True):
            ends = (curve - spread, curve + spread)
            ax.fill_between(grid, *ends, color=style["color"], alpha=0.15, linewidth=0)
        lines.append("bands: ± 1 SD of the group's curves")
    elif spreads is not None and np.isfinite(spreads).any():
        unit = np.nanmax(spreads) or 1.0
        typical = unit * np.sqrt(np.nanmean(np.square(spreads / unit), axis=0))
        some = np.unique(np.linspace(0, len(grid) - 1, 8).round().astype(int))
        bars = (grid[some], (curves / len(curves)).sum(axis=0)[some], typical[some])
        ax.errorbar(*bars, fmt="none", color="black", capsize=3, zorder=3)
        lines.append("bars: ± 1 SD within a typical group")
    ax.set(xlabel=literal(against), ylabel=literal(quantity))
    return legend_above(ax, title="\n".join(filter(None, lines)) or None)


def plot_bundle(grid: Floats, curves: Floats, ax: "Axes | None") -> "Axes":
    ax, order = axes(ax, curves), grid.argsort()
    ax.plot(grid[order], curves[:, order].T, color=SKY, linewidth=0.7, alpha=0.7)
    return plot_curves(grid[order], curves.mean(axis=0)[None, order], ["mean"], "value", ax)


def plot_pvalues(pvalues: Mapping[str, float], ax: "Axes | None") -> "Axes":
    ax = axes(ax)
    ax.plot(list(pvalues.values()), list(pvalues), "o", color=BLUE, clip_on=False)
    ax.set(xlabel="p-value", xlim=(0, None), ylim=(len(pvalues) - 0.5, -0.5))
    ax.grid(axis="y", linewidth=0.4)
    return ax


def plot_groups(
    grid: Floats, groups: Sequence[tuple[str, Floats]], quantity: str, ax: "Axes | None"
) -> "Axes":
    """Each group has a label, perhaps empty, and a curve in each row."""
    ax = axes(ax)
    for (label, curves), style in zip(groups, _styles(), strict=False):
        _draw_group(ax, grid, curves, style)[0].set_label(literal(label))
    ax.set(xlabel="t", ylabel=quantity)
    if any(label for label, _ in groups):
        legend_above(ax, 5)
    return ax


def plot_panels(grid: Floats, groups: Sequence[tuple[str, Floats]], quantity: str) -> list["Axes"]:
    drawn = panels(len(groups))
    for ax, (label, curves), (_, colour) in zip(drawn, groups, _styles(), strict=False):
        _draw_group(ax, grid, curves, ("-", colour))
        ax.set_title(literal(label), fontsize="medium")
        finish(ax)
    drawn[0].figure.supxlabel("t", fontsize="medium")
    drawn[0].figure.supylabel(quantity, fontsize="medium")
    return drawn


def _draw_group(ax: "Axes", grid: Floats, curves: Floats, style: tuple[str, str]) -> list["Line2D"]:
    width, alpha = (1.5, 1) if len(curves) == 1 else (0.8, 0.7)
    return ax.plot(grid, curves.T, linestyle=style[0], color=style[1], linewidth=width, alpha=alpha)


def _styles() -> Iterator[tuple[str, str]]:
    return itertools.cycle(itertools.product(("-", "--", ":"), SERIES))


def plot_against_projections(
    runs: Sequence[tuple[Array, Mapping[str, Array]]], ax: "Axes | None"
) -> "Axes":
    """One or two runs, each with its numbers of projections and its tests' p-values."""
    ax = axes(ax)
    for (counts, tests), line in zip(runs, ("-", "--"), strict=False):
        order = counts.argsort()
        for (name, pvalues), colour, marker in zip(tests.items(), SERIES, "os^v", strict=False):
            style: dict[str, Any] = {"color": colour, "fillstyle": "none", "clip_on": False}
            ax.plot(counts[order], pvalues[order], marker + line, label=name, **style)
    ax.set(xlabel="number of projections, k", ylabel="p-value", ylim=(0, None))
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    legend_above(ax, 2 if len(runs) > 1 else len(runs[0][1]))
    return ax
