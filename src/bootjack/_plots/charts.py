"""Figures of plain arrays, which several results use."""

import itertools
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np

from bootjack._engine.types import Array, Floats
from bootjack._plots.labels import fitted, literal, width_of, wrapped
from bootjack._plots.style import BLUE, SERIES, SKY, VERMILION, axes, finish, legend_above, wish_for

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def bin_edges(values: Floats, count: int) -> Floats:
    """Widened to whole steps of rounded data, where bins of unequal reach would look like peaks."""
    low, span = values.min(), np.ptp(values)
    if not 0 < span < np.inf:
        return np.histogram_bin_edges(values, 1)
    steps = np.diff(np.unique(np.round((values - low) / span, 10)))
    step = steps.min()
    if step < 1e-4 or not np.allclose(steps / step, np.round(steps / step), rtol=0, atol=0.01):
        return np.linspace(low, values.max(), count + 1)
    n_steps = round(1 / step)
    each = -(-n_steps // count)
    return np.asarray(low + span / n_steps * (np.arange(0, n_steps + each + 1, each) - 0.5))


def plot_replicates(
    replicates: Floats, estimate: float | None, label: str, ax: "Axes | None"
) -> "Axes":
    replicates = replicates[np.isfinite(replicates)]
    ax = axes(ax, replicates)
    if not len(replicates):
        text = "Nothing to draw: the statistic has no value.\nThe result's notes say why."
        ax.text(0.5, 0.5, text, ha="center", va="center", transform=ax.transAxes)
        ax.set(xticks=[], yticks=[])
    values, counts = np.unique(replicates, return_counts=True)
    if len(values) <= 30:  # bins would hide how discrete the distribution is
        ax.vlines(values, 0, counts, color=SKY, linewidth=6)
    else:
        ax.hist(
            replicates,
            bin_edges(replicates, min(60, int(np.sqrt(len(replicates))))).tolist(),
            color=SKY,
        )
    ax.set(xlabel=literal(label), ylabel="resamples", ylim=(0, None))
    if estimate is not None:
        ax.axvline(estimate, color="black", label="estimate")
        legend_above(ax)
    return finish(ax)


def plot_weighted(
    values: Floats,
    weights: Floats,
    total: int,
    numbers: Sequence[float],
    texts: Sequence[str],
    names: Sequence[str],
    ax: "Axes | None",
) -> "Axes":
    """`numbers` and `texts` are the mean and its ends. `names`: of values, weights and interval."""
    ax, (mean, *ends) = axes(ax, values, weights, numbers), numbers
    label = f"{len(values):,} of {total:,} values" if len(values) < total else f"{total:,} values"
    size = 4 if len(values) < 300 else 2
    ax.plot(values, weights, "o", color=BLUE, markersize=size, alpha=0.6, mew=0, label=label)
    ax.axvline(mean, color="black", linewidth=1, label=f"weighted mean, {texts[0]}")
    ax.update_datalim([(end, 0) for end in ends if np.isfinite(end)])
    ax.autoscale_view()
    limits = ax.get_xlim()
    if not np.isnan(ends).any():
        (low, high), bars = np.clip(ends, *limits), f"{names[2]}, {texts[1]} to {texts[2]}"
        ax.axvspan(low, high, color=VERMILION, alpha=0.3, linewidth=0, label=bars)
    weight = f"{names[1]} (weight)" if names[1] else "weight"
    ax.set(xlabel=literal(names[0] or "value"), ylabel=literal(weight), xlim=limits, ylim=(0, None))
    return legend_above(ax)


def plot_verdicts(
    labels: Sequence[str], verdicts: Array, most: int, heading: str, ax: "Axes | None"
) -> "Axes":
    """For more pairs than rows could show: at how many percentiles one group is above another."""
    from matplotlib import colormaps
    from matplotlib.patches import Patch

    from bootjack._plots.ticks import set_labels

    ax, colours = axes(ax), colormaps["RdBu_r"]
    ax.imshow(
        verdicts, colours, vmin=-1.2 * most, vmax=1.2 * most, aspect="auto", interpolation="none"
    )
    texts = fitted(labels, 24, 1)
    for axis in (ax.xaxis, ax.yaxis):
        set_labels(axis, range(len(labels)), texts, "small")
    kinds = {"first is higher": 0.85, "first is lower": 0.15, "neither shown": 0.5}
    patches = [Patch(fc=colours(at), ec="grey", label=name) for name, at in kinds.items()]
    ax.set(xlabel="second", ylabel="first")
    side = 4.5 + 0.07 * max(map(width_of, texts))
    wish_for(ax, side + 1, side)
    title = wrapped(heading + "; darker at more percentiles" * (most > 1), 60)
    return legend_above(ax, title=literal(title), handles=patches)


def plot_steps(
    values: Floats, curves: Floats, quantity: str, where: Literal["mid", "post"], ax: "Axes | None"
) -> "Axes":
    ax = axes(ax, values)
    for i, (curve, colour) in enumerate(zip(curves, itertools.cycle(SERIES))):
        ax.step(values, curve, where=where, color=colour, label=f"sample {i + 1}")
    ax.set(xlabel="value", ylabel=quantity)
    legend_above(ax)
    return ax


def plot_against_bootstrap(
    bootstrap: Floats, formulas: Mapping[str, Floats], ax: "Axes | None"
) -> "Axes":
    ax = axes(ax)
    for (name, errors), colour, marker in zip(formulas.items(), SERIES, "o^s", strict=False):
        ax.plot(bootstrap, errors, marker, color=colour, fillstyle="none", label=name.title())
    ax.axline((0, 0), slope=1, color="grey", linewidth=0.8)
    ax.set(xlabel="bootstrap standard error", ylabel="standard error by formula")
    legend_above(ax)
    return ax


def plot_agreement(
    theirs: Floats, ours: Floats, differs: Array, label: str, ax: "Axes | None"
) -> "Axes":
    ax = axes(ax)
    kinds = (("agree", ~differs, ".", BLUE), ("differ", differs, "x", VERMILION))
    for name, chosen, marker, colour in kinds:
        ax.plot(
            theirs[chosen], ours[chosen], marker, color=colour, label=f"{chosen.sum():,} {name}"
        )
    ax.set(xlabel=f"{literal(label)} in R", ylabel=f"{literal(label)} here")
    legend_above(ax)
    return ax


def plot_rms_differences(
    variables: Sequence[str], formulas: Sequence[str], differences: Floats, ax: "Axes | None"
) -> "Axes":
    ax, places, width = axes(ax), np.arange(len(variables)), 0.8 / len(formulas)
    for i, (name, colour) in enumerate(zip(formulas, SERIES, strict=False)):
        beside = places + width * (i - (len(formulas) - 1) / 2)
        ax.bar(beside, differences[:, i], width, color=colour, label=name.title())
    ax.set_xticks(places, list(map(literal, variables)))
    ax.set(xlabel="variable", ylabel="RMS difference from the bootstrap standard error")
    legend_above(ax)
    return ax


def plot_bands(bands: Mapping[str, Floats], ax: "Axes | None") -> "Axes":
    ax = axes(ax)
    for (name, (high, low)), colour in zip(bands.items(), (SKY, BLUE), strict=True):
        ax.fill_between(
            np.arange(len(low)), low, high, color=colour, alpha=0.6, linewidth=0, label=name
        )
    ax.set(xlabel="position along the curve", ylabel="statistic")
    legend_above(ax)
    return ax
