"""What all figures share."""

import itertools
import weakref
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine.runtime.extras import import_extra
from bootjack._plots.labels import fitted, width_of, wrapped

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# From the colour-blind-safe palette of Okabe and Ito.
BLUE, SKY, VERMILION = "#0072B2", "#56B4E9", "#D55E00"
SERIES = (BLUE, VERMILION, "#009E73", "#CC79A7", "#E69F00")
_LEGEND_WIDTH, _XLABEL_WIDTH, _YLABEL_WIDTH = 64, 48, 40  # in letters
_LARGEST = 1e306  # beyond it, matplotlib's margins and ticks overflow
_MOST_IN_LEGEND, _SHOWN_OF_MANY = 15, 5
# What a figure that was drawn on given axes would like: see `wanted_inches`.
_wishes: "weakref.WeakKeyDictionary[Axes, tuple[float, float]]" = weakref.WeakKeyDictionary()


def finish(ax: "Axes", **labels: str) -> "Axes":
    """The last step of every figure: it wraps long axis labels, and finds fonts for all."""
    from bootjack._plots.fonts import fit_fonts

    ax.set(**labels)
    for axis, width in ((ax.xaxis, _XLABEL_WIDTH), (ax.yaxis, _YLABEL_WIDTH)):
        axis.label.set_text(wrapped(axis.label.get_text(), width))
    fit_fonts(ax)
    return ax


def legend_above(
    ax: "Axes", columns: int = 3, title: str | None = None, handles: Sequence[Any] = ()
) -> "Axes":
    """With fewer columns if the labels are long. It also calls `finish`."""
    handles = handles or ax.get_legend_handles_labels()[0]
    labels = [wrapped(str(handle.get_label()), _LEGEND_WIDTH - 8) for handle in handles]

    def width(count: int) -> int:
        parts = np.array_split([width_of(label) + 6 for label in labels], count)
        return int(sum(part.max(initial=0) for part in parts))

    ax.legend(
        handles,
        labels,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=next((n for n in range(columns, 1, -1) if width(n) <= _LEGEND_WIDTH), 1),
        frameon=False,
        borderaxespad=0,
        fontsize="small",
        columnspacing=1,
        handlelength=1.5,
        title=title,
        title_fontsize="small",
        alignment="left",
    )
    return finish(ax)


def series_styles(labels: Sequence[str]) -> tuple[list[dict[str, Any]], str | None]:
    """How to draw each line, and a title for their legend.

    Many lines get a scale of colours in their order, of which the legend names a few.
    """
    from matplotlib import colormaps

    count, texts = len(labels), fitted(labels, 50, 2 if len(labels) <= 5 else 1)
    if count <= _MOST_IN_LEGEND:
        kinds = itertools.product(("-", "--", ":"), SERIES)
        return [
            {"label": text, "linestyle": line, "color": colour}
            for text, (line, colour) in zip(texts, kinds, strict=False)
        ], None
    shown = np.linspace(0, count - 1, _SHOWN_OF_MANY).round()
    colours = colormaps["viridis"](np.linspace(0, 0.92, count))
    return [
        {"label": text if i in shown else None, "color": colour, "linewidth": 0.8}
        for i, (text, colour) in enumerate(zip(texts, colours, strict=True))
    ], f"{_SHOWN_OF_MANY} of {count:,} groups, coloured in order"


def wish_for(ax: "Axes", width: float, height: float) -> None:
    _wishes[ax] = width, height


def wanted_inches(ax: "Axes") -> tuple[float, float, float]:
    """For whoever lays out the panels: this one's width and height, and its legend's height."""
    width, height = _wishes.get(ax, (0, 0))
    legend = ax.get_legend()
    above = 0 if legend is None else legend.get_window_extent().height / ax.figure.dpi
    return max(width, 4.7), max(height, 3.5), above


def new_figure() -> Any:
    return import_extra("matplotlib.pyplot", "plot", "plotting").figure(layout="constrained")


def axes(ax: "Axes | None", *values: Any) -> "Axes":
    """To draw `values` on."""
    if any((np.isfinite(part) & (np.abs(part) > _LARGEST)).any() for part in values):
        raise ValueError("values beyond 1e306 are too large to draw; change their unit")
    pyplot = import_extra("matplotlib.pyplot", "plot", "plotting")
    from bootjack._plots.ticks import RoomyLocator

    found: Axes = new_figure().add_subplot() if ax is None else ax
    # A caller's own ticks stay, and so do those that dates or categories will bring.
    if found.xaxis.isDefault_majloc and type(found.xaxis.get_major_locator()) is pyplot.AutoLocator:
        found.xaxis.set_major_locator(RoomyLocator())
        found.xaxis.isDefault_majloc = True
    return found


def panels(count: int) -> list["Axes"]:
    """Those of a new figure, at most three abreast and on common scales."""
    pyplot = import_extra("matplotlib.pyplot", "plot", "plotting")
    rows, columns = -(-count // 3), 2 if count == 4 else min(count, 3)
    figure = pyplot.figure(figsize=(max(6.4, 3 * columns), 1 + 2.6 * rows), layout="constrained")
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    for place in range(count, len(grid)):
        grid[place].remove()
        grid[place - columns].tick_params(labelbottom=True)
    return list(grid[:count])
