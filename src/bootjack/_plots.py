"""Figures of results. This module is imported only when one is asked for."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine.result import BootstrapResult
from bootjack._jackknife import JackknifeResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# From the colour-blind-safe palette of Okabe and Ito.
_BLUE, _SKY, _VERMILION = "#0072B2", "#56B4E9", "#D55E00"


def plot_distribution(result: BootstrapResult, ax: "Axes | None", index: Any) -> "Axes":
    estimate = _pick(result.estimate, index)
    replicates = result.bootstrap_distribution[index]
    replicates = replicates[np.isfinite(replicates)]
    ax = _axes(ax)
    values, counts = np.unique(replicates, return_counts=True)
    if len(values) <= 30:  # bins would hide how discrete the distribution is
        ax.vlines(values, 0, counts, color=_SKY, linewidth=6)
    else:
        ax.hist(replicates, bins=min(60, int(np.sqrt(len(replicates)))), color=_SKY)
    ax.axvline(estimate, color="black", label="estimate")
    ends = [_pick(end, index) for end in result.confidence_interval]
    for i, end in enumerate(filter(np.isfinite, ends)):
        label = None if i else result._interval_name()
        ax.axvline(end, color=_VERMILION, linestyle="--", label=label)
    ax.set(xlabel=_label(result, index), ylabel="resamples", ylim=(0, None))
    _legend_above(ax)
    return ax


def plot_intervals(results: Sequence[BootstrapResult], ax: "Axes | None", index: Any) -> "Axes":
    estimates = [_pick(result.estimate, index) for result in results]
    ends = np.array([[_pick(end, index) for end in r.confidence_interval] for r in results])
    rows = np.broadcast_to(np.arange(len(results))[:, None], ends.shape)
    ax = _axes(ax)
    ax.axvline(0, color="grey", linewidth=0.8)
    is_finite = np.isfinite(ends)
    ax.plot(ends[is_finite], rows[is_finite], "|", color=_BLUE, markersize=10)
    ax.plot(estimates, rows[:, 0], "o", color="black", zorder=3)
    limits = ax.get_xlim()  # the open end of a one-sided interval runs to the edge
    ax.hlines(rows[:, 0], *np.clip(ends, *limits).T, color=_BLUE, linewidth=2)
    ax.set_yticks(rows[:, 0], [result.statistic for result in results])
    ax.set(xlim=limits, ylim=(len(results) - 0.5, -0.5))
    ax.set_xlabel(f"first minus second, with {results[0]._interval_name()}")
    return ax


def plot_jackknife(result: JackknifeResult, ax: "Axes | None", index: Any) -> "Axes":
    estimate = _pick(result.estimate, index)
    ax = _axes(ax)
    ax.plot(result.values[index], ".", color=_BLUE)
    ax.axhline(estimate, color="black", label="estimate")
    ax.set(xlabel="observation left out", ylabel=_label(result, index))
    _legend_above(ax)
    return ax


def _legend_above(ax: "Axes") -> None:
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False, borderaxespad=0)


def _label(result: BootstrapResult | JackknifeResult, index: Any) -> str:
    return result._labels[np.ravel(index)[0]] if result._labels else result.statistic


def _pick(values: Any, index: Any) -> float:
    picked = np.asarray(values)[index]
    if np.ndim(picked):
        raise ValueError(f"this result has shape {np.shape(values)}; choose one with `index=`")
    return float(picked)


def _axes(ax: "Axes | None") -> "Axes":
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError("plots need matplotlib: run `pip install matplotlib`") from None
    return pyplot.figure(layout="constrained").add_subplot()
