"""What all figures share."""

from typing import TYPE_CHECKING

from bootjack._engine.runtime.extras import import_extra

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# From the colour-blind-safe palette of Okabe and Ito.
BLUE, SKY, VERMILION = "#0072B2", "#56B4E9", "#D55E00"
SERIES = (BLUE, VERMILION, "#009E73", "#CC79A7", "#E69F00")


def legend_above(ax: "Axes", columns: int = 3) -> None:
    ax.legend(
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        frameon=False,
        borderaxespad=0,
        fontsize="small",
        columnspacing=1,
        handlelength=1.5,
    )


def axes(ax: "Axes | None") -> "Axes":
    pyplot = import_extra("matplotlib.pyplot", "plot", "plotting")
    from bootjack._plots.ticks import RoomyLocator

    found: Axes = pyplot.figure(layout="constrained").add_subplot() if ax is None else ax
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


def literal(label: str) -> str:
    """matplotlib reads text between dollar signs as a formula, and hides a leading underscore."""
    return (" " if label.startswith("_") else "") + label.replace("$", r"\$")
