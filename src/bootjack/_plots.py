"""Figures of results. This module is imported only when one is asked for."""

import itertools
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from bootjack._engine.result import BootstrapResult
from bootjack._engine.types import Floats
from bootjack._jackknife import JackknifeResult
from bootjack.r._jack_after_boot import JackAfterBoot

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# From the colour-blind-safe palette of Okabe and Ito.
_BLUE, _SKY, _VERMILION = "#0072B2", "#56B4E9", "#D55E00"
_SERIES = (_BLUE, _VERMILION, "#009E73", "#CC79A7", "#E69F00")


def plot_replicates(
    replicates: Floats, estimate: float | None, label: str, ax: "Axes | None"
) -> "Axes":
    replicates = replicates[np.isfinite(replicates)]
    ax = _axes(ax)
    values, counts = np.unique(replicates, return_counts=True)
    if len(values) <= 30:  # bins would hide how discrete the distribution is
        ax.vlines(values, 0, counts, color=_SKY, linewidth=6)
    else:
        ax.hist(replicates, bins=min(60, int(np.sqrt(len(replicates)))), color=_SKY)
    ax.set(xlabel=label, ylabel="resamples", ylim=(0, None))
    if estimate is not None:
        ax.axvline(estimate, color="black", label="estimate")
        _legend_above(ax)
    return ax


def plot_distribution(result: BootstrapResult, ax: "Axes | None", index: Any) -> "Axes":
    estimate = _pick(result.estimate, index)
    ax = plot_replicates(result.bootstrap_distribution[index], estimate, _label(result, index), ax)
    ends = [_pick(end, index) for end in result.confidence_interval]
    for i, end in enumerate(filter(np.isfinite, ends)):
        label = None if i else result._interval_name()
        ax.axvline(end, color=_VERMILION, linestyle="--", label=label)
    _legend_above(ax)
    return ax


def plot_interval_chart(
    labels: Sequence[str],
    estimates: Sequence[float],
    ends: Floats,
    quantity: str,
    ax: "Axes | None",
) -> "Axes":
    rows = np.broadcast_to(np.arange(len(labels))[:, None], ends.shape)
    is_finite = np.isfinite(ends)
    ax = _axes(ax)
    ax.plot(ends[is_finite], rows[is_finite], "|", color=_BLUE, markersize=10)
    ax.plot(estimates, rows[:, 0], "o", color="black", zorder=3)
    limits = ax.get_xlim()  # the open end of a one-sided interval runs to the edge
    ax.hlines(rows[:, 0], *np.clip(ends, *limits).T, color=_BLUE, linewidth=2)
    ax.set_yticks(rows[:, 0], labels)
    ax.set(xlim=limits, ylim=(len(labels) - 0.5, -0.5), xlabel=quantity)
    return ax


def plot_intervals(results: Sequence[BootstrapResult], ax: "Axes | None", index: Any) -> "Axes":
    estimates = [_pick(result.estimate, index) for result in results]
    ends = np.array([[_pick(end, index) for end in r.confidence_interval] for r in results])
    quantity = f"first minus second, with {results[0]._interval_name()}"
    return plot_differences([r.statistic for r in results], estimates, ends, quantity, ax)


def plot_differences(
    labels: Sequence[str],
    estimates: Sequence[float],
    ends: Floats,
    quantity: str,
    ax: "Axes | None",
) -> "Axes":
    ax = _axes(ax)
    ax.axvline(0, color="grey", linewidth=0.8)
    return plot_interval_chart(labels, estimates, ends, quantity, ax)


def plot_steps(
    values: Floats, curves: Floats, quantity: str, where: Literal["mid", "post"], ax: "Axes | None"
) -> "Axes":
    ax = _axes(ax)
    for i, (curve, colour) in enumerate(zip(curves, itertools.cycle(_SERIES))):
        ax.step(values, curve, where=where, color=colour, label=f"sample {i + 1}")
    ax.set(xlabel="value", ylabel=quantity)
    _legend_above(ax)
    return ax


def plot_against_bootstrap(
    bootstrap: Floats, formulas: Mapping[str, Floats], ax: "Axes | None"
) -> "Axes":
    ax = _axes(ax)
    for (name, errors), colour, marker in zip(formulas.items(), _SERIES, "o^s", strict=False):
        ax.plot(bootstrap, errors, marker, color=colour, fillstyle="none", label=name.title())
    ax.axline((0, 0), slope=1, color="grey", linewidth=0.8)
    ax.set(xlabel="bootstrap standard error", ylabel="standard error by formula")
    _legend_above(ax)
    return ax


def plot_bands(bands: Mapping[str, Floats], ax: "Axes | None") -> "Axes":
    ax = _axes(ax)
    for (name, (high, low)), colour in zip(bands.items(), (_SKY, _BLUE), strict=True):
        ax.fill_between(
            np.arange(len(low)), low, high, color=colour, alpha=0.6, linewidth=0, label=name
        )
    ax.set(xlabel="position along the curve", ylabel="statistic")
    _legend_above(ax)
    return ax


def plot_jack_after_boot(result: JackAfterBoot, ax: "Axes | None") -> "Axes":
    ax, order = _axes(ax), np.argsort(result.influence)
    ax.plot(result.influence[order], result.percentiles[:, order].T, ".-", color=_BLUE, linewidth=1)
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
    ax = _axes(ax)
    ax.plot(result.values[index], ".", color=_BLUE)
    ax.axhline(estimate, color="black", label="estimate")
    ax.set(xlabel="observation left out", ylabel=_label(result, index))
    _legend_above(ax)
    return ax


def _legend_above(ax: "Axes") -> None:
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False, borderaxespad=0)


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
