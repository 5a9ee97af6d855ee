"""Figures of bootstrap and jackknife results."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine.types import Floats
from bootjack._plots.charts import plot_differences, plot_replicates
from bootjack._plots.style import BLUE, SERIES, VERMILION, axes, legend_above, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_distribution(
    replicates: Floats,
    estimate: float,
    ends: Sequence[float],
    label: str,
    interval_name: str,
    ax: "Axes | None",
) -> "Axes":
    ax = plot_replicates(replicates, estimate, label, ax)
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

    ax, ordered = axes(ax), np.sort(replicates[np.isfinite(replicates)])
    scores = ndtri((np.arange(len(ordered)) + 0.5) / len(ordered))
    ax.plot(scores, ordered, ".", color=BLUE, markersize=3, label="replicates", rasterized=True)
    if len(ordered):
        line = ordered.mean() + ordered.std() * scores[[0, -1]]
        ax.plot(scores[[0, -1]], line, color="black", linewidth=1, label="normal")
    ax.set(xlabel="standard normal quantile", ylabel=literal(label))
    legend_above(ax)
    return ax


def plot_samples(samples: Sequence[Floats], labels: Sequence[str], ax: "Axes | None") -> "Axes":
    ax = axes(ax)
    names = labels if len(samples) == 2 else [" minus ".join(labels)]
    for sample, name, colour in zip(samples, names, SERIES, strict=False):
        values = sample[~np.isnan(sample)]
        edges, label = _scott_edges(values).tolist(), f"{literal(name)} (n = {len(values):,})"
        ax.hist(values, edges, density=True, histtype="stepfilled", color=colour, alpha=0.25)
        ax.hist(values, edges, density=True, histtype="step", color=colour, label=label)
    ax.set(xlabel="value", ylabel="density")
    legend_above(ax)
    return ax


def _scott_edges(values: Floats) -> Floats:
    """Widened to whole steps of rounded data, where bins of unequal reach would look like peaks."""
    edges, steps = np.histogram_bin_edges(values, "scott"), np.diff(np.unique(values))
    if len(steps) < 2 or not np.allclose(steps / steps.min(), np.round(steps / steps.min())):
        return edges
    width = steps.min() * np.ceil((edges[1] - edges[0]) / steps.min())
    return np.arange(edges[0] - steps.min() / 2, edges[-1] + width, width)


def plot_intervals(
    rows: Mapping[str, Sequence[float]], labels: Sequence[str], name: str, ax: "Axes | None"
) -> "Axes":
    """Each row holds an estimate and its two ends."""
    numbers, quantity = np.array(list(rows.values())), f"{literal(' minus '.join(labels))}\n{name}s"
    return plot_differences(list(rows), numbers[:, 0].tolist(), numbers[:, 1:], quantity, ax)


def plot_jackknife(
    values: Floats, estimate: float, label: str, unit: str, ax: "Axes | None"
) -> "Axes":
    ax = axes(ax)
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
