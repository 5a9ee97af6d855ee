"""Figures of bootstrap and jackknife results."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine.types import Floats
from bootjack._plots.charts import bin_edges, plot_replicates
from bootjack._plots.labels import fitted, literal, minus, named
from bootjack._plots.style import BLUE, SERIES, VERMILION, axes, legend_above

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BINS = 100


def plot_distribution(
    replicates: Floats,
    estimate: float,
    ends: Sequence[float],
    label: str,
    interval_name: str,
    reference: float | None,
    ax: "Axes | None",
) -> "Axes":
    ax = plot_replicates(replicates, estimate, label, ax)
    if reference is not None:
        ax.axvline(reference, color="grey", linewidth=0.8)
    for i, end in enumerate(filter(np.isfinite, ends)):
        ax.axvline(end, color=VERMILION, linestyle="--", label=None if i else interval_name)
    legend_above(ax)
    return ax


def plot_null(
    replicates: Floats, observed: float, pvalue: float, label: str, ax: "Axes | None"
) -> "Axes":
    ax = plot_replicates(replicates, None, label, ax)
    ax.axvline(observed, color=VERMILION, label=f"observed, p = {pvalue:.3g}")
    ax.set(ylabel="permutations")
    legend_above(ax)
    return ax


def plot_qq(replicates: Floats, label: str, ax: "Axes | None") -> "Axes":
    from scipy.special import ndtri

    ax, ordered = axes(ax, replicates), np.sort(replicates[np.isfinite(replicates)])
    scores = ndtri((np.arange(len(ordered)) + 0.5) / len(ordered))
    ax.plot(scores, ordered, ".", color=BLUE, markersize=3, label="resamples", rasterized=True)
    if len(ordered):
        unit = np.abs(ordered).max() or 1.0
        scaled = ordered / unit
        line = unit * (scaled.mean() + scaled.std() * scores[[0, -1]])
        ax.plot(scores[[0, -1]], line, color="black", linewidth=1, label="if they were normal")
    ax.set(xlabel="standard normal quantile", ylabel=literal(label))
    legend_above(ax)
    return ax


def plot_samples(
    samples: Sequence[Floats], labels: Sequence[str], variable: str, ax: "Axes | None"
) -> "Axes":
    """Two samples, or the differences of pairs."""
    ax, known = axes(ax, *samples), [sample[~np.isnan(sample)] for sample in samples]
    edges, is_paired = _shared_edges(known).tolist(), len(samples) == 1
    names = ["differences"] if is_paired else fitted(labels, 44, 2)
    for values, name, colour in zip(known, names, SERIES, strict=False):
        label = f"{name} (n = {len(values):,})"
        ax.hist(values, edges, density=True, histtype="stepfilled", color=colour, alpha=0.25)
        ax.hist(values, edges, density=True, histtype="step", color=colour, label=label)
    if is_paired:
        ax.axvline(0, color="grey", linewidth=0.8)
    quantity = named(minus(labels), variable) if is_paired else variable or "value"
    ax.set(xlabel=literal(quantity), ylabel="density")
    return legend_above(ax)


def _shared_edges(samples: Sequence[Floats]) -> Floats:
    """Of Scott's width, on average over the samples."""
    values = np.concatenate(samples)
    low, span = values.min(), np.ptp(values) or 1.0
    share = np.mean([3.49 * np.std((x - low) / span) / len(x) ** (1 / 3) for x in samples])
    return bin_edges(values, int(np.ceil(1 / max(share, 1 / _MOST_BINS))))


def plot_jackknife(
    values: Floats, estimate: float, label: str, unit: str, ax: "Axes | None"
) -> "Axes":
    ax = axes(ax, values)
    ax.plot(values, ".", color=BLUE)
    ax.axhline(estimate, color="black", label="estimate")
    ax.set(xlabel=f"{unit} left out", ylabel=literal(label))
    ax.locator_params("x", integer=True)
    legend_above(ax)
    return ax


def label_of(statistic: str, labels: Sequence[str], index: Any) -> str:
    return str(labels[np.ravel(index)[0]]) if labels else statistic


def pick(values: Any, index: Any) -> float:
    picked = np.asarray(values)[index]
    if np.ndim(picked):
        raise ValueError(f"this result has shape {np.shape(values)}; choose one with `index=`")
    return float(picked)
