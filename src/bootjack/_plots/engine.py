"""Figures of bootstrap and jackknife results."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine.result import BootstrapResult
from bootjack._jackknife import JackknifeResult
from bootjack._plots.charts import plot_differences, plot_replicates
from bootjack._plots.style import BLUE, VERMILION, axes, legend_above
from bootjack.r._jack_after_boot import JackAfterBoot

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_distribution(result: BootstrapResult, ax: "Axes | None", index: Any) -> "Axes":
    estimate = _pick(result.estimate, index)
    ax = plot_replicates(result.bootstrap_distribution[index], estimate, _label(result, index), ax)
    ends = [_pick(end, index) for end in result.confidence_interval]
    for i, end in enumerate(filter(np.isfinite, ends)):
        label = None if i else result._interval_name()
        ax.axvline(end, color=VERMILION, linestyle="--", label=label)
    legend_above(ax)
    return ax


def plot_intervals(results: Sequence[BootstrapResult], ax: "Axes | None", index: Any) -> "Axes":
    estimates = [_pick(result.estimate, index) for result in results]
    ends = np.array([[_pick(end, index) for end in r.confidence_interval] for r in results])
    quantity = f"first minus second, with {results[0]._interval_name()}"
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
    ax.set(xlabel="observation left out", ylabel=_label(result, index))
    legend_above(ax)
    return ax


def _label(result: BootstrapResult | JackknifeResult, index: Any) -> str:
    return result._labels[np.ravel(index)[0]] if result._labels else result.statistic


def _pick(values: Any, index: Any) -> float:
    picked = np.asarray(values)[index]
    if np.ndim(picked):
        raise ValueError(f"this result has shape {np.shape(values)}; choose one with `index=`")
    return float(picked)
