"""Figures of bootstrap and jackknife results."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine.results.result import BootstrapResult
from bootjack._engine.types import Floats
from bootjack._jackknife import JackknifeResult
from bootjack._plots.charts import plot_differences, plot_replicates
from bootjack._plots.style import BLUE, SERIES, VERMILION, axes, legend_above, literal
from bootjack.r._jack_after_boot import JackAfterBoot

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_distribution(result: BootstrapResult, ax: "Axes | None", kind: str, index: Any) -> "Axes":
    estimate, label = _pick(result.estimate, index), _label(result, index)
    if kind == "qq":
        return _plot_qq(result.bootstrap_distribution[index], label, ax)
    ax = plot_replicates(result.bootstrap_distribution[index], estimate, label, ax)
    ends = [_pick(end, index) for end in result.confidence_interval]
    for i, end in enumerate(filter(np.isfinite, ends)):
        name = None if i else result._interval_name()
        ax.axvline(end, color=VERMILION, linestyle="--", label=name)
    legend_above(ax)
    return ax


def _plot_qq(replicates: Floats, label: str, ax: "Axes | None") -> "Axes":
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
    results: Sequence[BootstrapResult],
    labels: Sequence[str],
    name: str,
    ax: "Axes | None",
    index: Any,
) -> "Axes":
    estimates = [_pick(result.estimate, index) for result in results]
    ends = np.array([[_pick(end, index) for end in r.confidence_interval] for r in results])
    quantity = f"{literal(' minus '.join(labels))}\n{name}s"
    return plot_differences([r.statistic for r in results], estimates, ends, quantity, ax)


def plot_jack_after_boot(result: JackAfterBoot, ax: "Axes | None") -> "Axes":
    ax, order = axes(ax), np.argsort(result.influence)
    ax.plot(result.influence[order], result.percentiles[:, order].T, ".-", color=BLUE, linewidth=1)
    for overall in result.overall:
        ax.axhline(overall, color="grey", linestyle="--", linewidth=0.8)
    for i in np.argsort(-np.abs(result.influence))[:5]:
        point = (result.influence[i], result.percentiles[:, i].min())
        ax.annotate(str(i), point, (0, -12), textcoords="offset points", ha="center")
    percents = ", ".join(f"{100 * alpha:g}" for alpha in result.alpha)
    ax.set(xlabel=result.influence_name, ylabel=f"centred percentiles\n({percents})")
    ax.margins(y=0.1)
    return ax


def plot_jackknife(result: JackknifeResult, ax: "Axes | None", index: Any) -> "Axes":
    estimate = _pick(result.estimate, index)
    ax = axes(ax)
    ax.plot(result.values[index], ".", color=BLUE)
    ax.axhline(estimate, color="black", label="estimate")
    ax.set(xlabel="observation left out", ylabel=literal(_label(result, index)))
    legend_above(ax)
    return ax


def _label(result: BootstrapResult | JackknifeResult, index: Any) -> str:
    return result._labels[np.ravel(index)[0]] if result._labels else result.statistic


def _pick(values: Any, index: Any) -> float:
    picked = np.asarray(values)[index]
    if np.ndim(picked):
        raise ValueError(f"this result has shape {np.shape(values)}; choose one with `index=`")
    return float(picked)
