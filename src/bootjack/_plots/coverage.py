"""The figures of a coverage study."""

import itertools
from typing import TYPE_CHECKING

import numpy as np

from bootjack._plots.style import SERIES, axes, legend_above
from bootjack._two_sample.measures import measure_names
from bootjack.simulate import TwoSampleCoverage

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_coverage(study: TwoSampleCoverage, kind: str, measure: str, ax: "Axes | None") -> "Axes":
    ax, row, places = axes(ax), study.measures.index(measure), np.arange(len(study.sizes))
    name = measure_names(measure, study.paired)[measure]
    if kind == "coverage":
        ax.axhline(study.confidence_level, color="grey", linestyle="--", linewidth=0.8)
        values, label = study.coverage[row], f"coverage of the {name}\n± 2 standard errors"
    else:
        values, label = study.mean_length[row], f"mean length of the interval\nfor the {name}"
    styles = zip(itertools.cycle(SERIES), "os^vDPX*")
    for i, (method, (colour, marker)) in enumerate(zip(study.methods, styles, strict=False)):
        beside = places + 0.04 * (i - (len(study.methods) - 1) / 2)
        errors = 2 * study.standard_error[row, i] if kind == "coverage" else None
        ax.errorbar(
            beside, values[i], errors, color=colour, marker=marker, linewidth=1, label=method
        )
    ax.set_xticks(places, [str(nx) if nx == ny else f"{nx}, {ny}" for nx, ny in study.sizes])
    ax.set(xlabel="sample size", ylabel=label)
    if kind == "length":
        ax.set_ylim(bottom=0)
    legend_above(ax, columns=4)
    return ax
