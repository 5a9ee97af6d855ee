"""The arguments of R's `plot.boot`."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine.runtime import options
from bootjack._engine.types import Floats
from bootjack._plots.charts import plot_replicates
from bootjack._plots.replicates import new_panels, plot_density, plot_quantiles
from bootjack.r._left_out import JackAfterBoot

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_boot(
    ax: Any,
    replicates: Floats,
    estimate: float | None,
    label: str,
    *,
    qdist: str,
    nclass: int | None,
    df: float | None,
    jack: JackAfterBoot | None,
) -> "Axes":
    if (options.choice("qdist", qdist, ("norm", "chisq")) == "chisq") != (df is not None):
        raise ValueError('qdist="chisq" and its degrees of freedom, `df`, go together')
    df = None if df is None else options.positive("df", df)
    finite = replicates[np.isfinite(replicates)]
    usual = min(max(math.ceil(len(finite) / 25), 10), 100)
    classes = usual if nclass is None else options.integer("nclass", nclass, 1)
    if ax is not None and np.ndim(ax) == 0 and (nclass, df, jack) == (None, None, None):
        return plot_replicates(replicates, estimate, label, ax)
    panels: list[Axes] = new_panels(jack is not None) if ax is None else list(np.ravel(ax))
    needed = 3 if jack else 2 if df else 1
    if not needed <= len(panels) <= max(needed, 2):
        raise ValueError(
            f"`ax` must hold {max(needed, 2)} axes for these panels; got {len(panels)}"
        )
    if not len(finite):
        panels[0].set(xlabel=f"{label}: no replicate is finite")
        return panels[0]
    is_known = estimate is not None and np.isfinite(estimate)
    plot_density(finite, estimate if is_known else None, classes, label, panels[0])
    if lost := len(replicates) - len(finite):
        panels[0].set_title(f"{lost:,} not finite", loc="right", fontsize="small")
    if len(panels) > 1:
        plot_quantiles(finite, df, label, panels[1])
    if jack is not None:
        jack.plot(panels[2])
    return panels[0]
