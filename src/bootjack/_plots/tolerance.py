"""Figures of variance components and tolerance bounds."""

import itertools
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from bootjack._engine.types import Floats
from bootjack._plots.intervals import Chart, plot_chart
from bootjack._plots.style import BLUE, SERIES, VERMILION, axes, legend_above

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_components(variances: Mapping[str, float], ax: "Axes | None") -> "Axes":
    ax = axes(ax)
    ax.barh(list(variances), list(variances.values()), color=BLUE)
    ax.set(xlabel="variance", ylim=(len(variances) - 0.5, -0.5))
    return ax


def plot_calibration(
    curves: Floats, chosen: Floats, nominal: float, labels: Sequence[str], ax: "Axes | None"
) -> "Axes":
    """Across from the nominal rate to each curve, and down to the level that was used."""
    ax = axes(ax)
    ax.axhline(nominal, color="black", linestyle="--", linewidth=1, label=f"nominal {nominal:.3g}")
    colours = itertools.cycle(SERIES)
    for (levels, misses), level, label, colour in zip(
        curves, chosen, labels, colours, strict=False
    ):
        ax.plot([0, *levels], [0, *misses], color=colour, label=f"{label}: level {level:.3g}")
        reached = np.interp(level, levels, misses)
        ax.plot([level, level], [0, reached], ":o", color=colour, markevery=[1])
    ax.set(xlabel="level α given to the method", ylabel="simulated noncoverage")
    ax.set_xlim(left=0)
    ax.set_ylim(bottom=0)
    legend_above(ax)
    return ax


def plot_noncoverage(
    labels: Sequence[str], rates: Floats, errors: Floats, nominal: float, ax: "Axes | None"
) -> "Axes":
    ax = axes(ax)
    ax.axvline(nominal, color=VERMILION, linestyle="--", label="nominal")
    ends = np.column_stack([rates - 2 * errors, rates + 2 * errors])
    quantity = "noncoverage, ± 2 standard errors"
    plot_chart(Chart(labels, rates, ends, quantity, across="variance components"), ax)
    legend_above(ax)
    return ax
