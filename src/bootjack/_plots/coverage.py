"""The figure of a coverage study."""

import itertools
from typing import TYPE_CHECKING

import numpy as np

from bootjack._plots.style import SERIES, axes, legend_above
from bootjack._two_sample.measures import measure_names
from bootjack.simulate import TwoSampleCoverage

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_coverage(study: TwoSampleCoverage, measure: str, ax: "Axes | None") -> "Axes":
    ax, row, places = axes(ax), study.measures.index(measure), np.arange(len(study.sizes))
    ax.axhline(study.confidence_level, color="grey", linestyle="--", linewidth=0.8)
    styles = zip(itertools.cycle(SERIES), "os^vDPX*")
    for i, (method, (colour, marker)) in enumerate(zip(study.methods, styles, strict=False)):
        beside = places + 0.04 * (i - (len(study.methods) - 1) / 2)
        rates, errors = study.coverage[row, i], 2 * study.standard_error[row, i]
        ax.errorbar(beside, rates, errors, color=colour, marker=marker, linewidth=1, label=method)
    ax.set_xticks(places, [str(nx) if nx == ny else f"{nx}, {ny}" for nx, ny in study.sizes])
    name = measure_names(measure, study.paired)[measure]
    ax.set(xlabel="sample size", ylabel=f"coverage of the {name}\n± 2 standard errors")
    legend_above(ax, columns=4)
    return ax
