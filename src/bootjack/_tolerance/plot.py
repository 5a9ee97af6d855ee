"""The figure of a fit with its bounds."""

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from bootjack._plots.charts import bin_edges
from bootjack._plots.labels import literal
from bootjack._plots.style import BLUE, SERIES, SKY, axes, legend_above
from bootjack._tolerance.fit import Fit

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_bounds(
    fit: Fit, labels: Sequence[str], names: Sequence[str], heading: str, ax: "Axes | None"
) -> "Axes":
    ax, variable = axes(ax, fit.values), literal(names[0] or "value")
    colours = itertools.cycle((*SERIES[1:], BLUE))
    if fit.line is None or fit.covariate is None:
        edges = bin_edges(fit.values, min(60, 2 * int(np.sqrt(len(fit.values)))))
        ax.hist(fit.values, edges.tolist(), color=SKY)
        for bound, label, colour in zip(fit.bounds(None).flat, labels, colours, strict=False):
            ax.axvline(bound, color=colour, linestyle="--", label=label)
        ax.set(xlabel=variable, ylabel="observations")
        ax.locator_params("y", integer=True)
    else:
        x = np.linspace(fit.covariate.min(), fit.covariate.max(), 200)
        ax.plot(fit.covariate, fit.values, "o", color=SKY, markersize=4)
        ax.plot(x, fit.transform.undo(fit.line.at(x)), color="black", label="fitted median")
        curves = fit.bounds(x).transpose(0, 2, 1).reshape(-1, len(x))
        for curve, label, colour in zip(curves, labels, colours, strict=False):
            ax.plot(x, curve, color=colour, linestyle="--", label=label)
        ax.set(xlabel=literal(names[1] or "covariate"), ylabel=variable)
    return legend_above(ax, columns=2, title=heading)
