"""The figure of a fit with its bounds."""

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from bootjack._plots.style import BLUE, SERIES, SKY, axes, legend_above
from bootjack._tolerance.fit import Fit

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_bounds(fit: Fit, labels: Sequence[str], ax: "Axes | None") -> "Axes":
    ax = axes(ax)
    colours = itertools.cycle((*SERIES[1:], BLUE))
    if fit.line is None or fit.covariate is None:
        ax.hist(fit.values, bins=min(60, 2 * int(np.sqrt(len(fit.values)))), color=SKY)
        for bound, label, colour in zip(fit.bounds(None).flat, labels, colours, strict=False):
            ax.axvline(bound, color=colour, linestyle="--", label=label)
        ax.set(xlabel="value", ylabel="observations")
    else:
        x = np.linspace(fit.covariate.min(), fit.covariate.max(), 200)
        ax.plot(fit.covariate, fit.values, "o", color=SKY, markersize=4)
        ax.plot(x, fit.transform.undo(fit.line.at(x)), color="black", label="fitted median")
        curves = fit.bounds(x).transpose(0, 2, 1).reshape(-1, len(x))
        for curve, label, colour in zip(curves, labels, colours, strict=False):
            ax.plot(x, curve, color=colour, linestyle="--", label=label)
        ax.set(xlabel="covariate", ylabel="value")
    legend_above(ax, columns=2)
    return ax
