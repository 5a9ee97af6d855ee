"""The panels of R's plot of a bootstrap."""

from typing import TYPE_CHECKING

import numpy as np

from bootjack._engine.runtime.extras import import_extra
from bootjack._engine.types import Floats
from bootjack._plots.labels import literal
from bootjack._plots.style import BLUE, SKY, finish, legend_above

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def new_panels(has_third: bool) -> list["Axes"]:
    """Two side by side, and perhaps a wide one beneath."""
    pyplot = import_extra("matplotlib.pyplot", "plot", "plotting")
    figure = pyplot.figure(layout="constrained", figsize=(9, 7.5 if has_third else 4))
    return list(figure.subplot_mosaic("ab;cc" if has_third else "ab").values())


def plot_density(
    replicates: Floats, estimate: float | None, classes: int, label: str, ax: "Axes"
) -> None:
    """A histogram with equal classes, one of which starts at the estimate."""
    low, high = replicates.min(), replicates.max()
    width = max((high - low) / classes, 1e-12 * abs(high)) or 1.0
    start = low if estimate is None else low - (low - estimate) % width
    edges = start + width * np.arange(int((high - start) / width) + 2)
    ax.hist(replicates.clip(edges[0], edges[-1]), edges.tolist(), density=True, color=SKY)
    ax.set(xlabel=literal(label), ylabel="density")
    if estimate is not None:
        ax.axvline(estimate, color="black", linestyle="--", label="estimate")
        legend_above(ax)
    finish(ax)


def plot_quantiles(replicates: Floats, df: float | None, label: str, ax: "Axes") -> None:
    """Against normal quantiles, or with `df` chi-squared ones."""
    from scipy.special import chdtri, ndtri

    count = len(replicates)
    levels = np.arange(1, count + 1) / (count + 1)
    if df is None:
        quantiles, name = np.asarray(ndtri(levels), float), "standard normal"
        line = replicates.mean() + replicates.std(ddof=count > 1) * quantiles[[0, -1]]
    else:
        quantiles, name = np.asarray(chdtri(df, 1 - levels), float), f"chi-squared ({df:g} df)"
        line = quantiles[[0, -1]]
    ax.plot(quantiles, np.sort(replicates), "o", color=BLUE, markersize=3, fillstyle="none")
    ax.plot(quantiles[[0, -1]], line, color="black", linestyle="--", linewidth=1)
    ax.set(xlabel=f"{name} quantiles", ylabel=literal(label))
    finish(ax)
