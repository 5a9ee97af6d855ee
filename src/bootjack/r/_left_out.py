"""The replicates whose resamples leave out each observation (Efron 1992)."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.arrays import finite_vector
from bootjack._engine.intervals.request import format_level
from bootjack._engine.results import tables
from bootjack._engine.runtime import options
from bootjack._engine.types import Array, Floats

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

ALPHA = (0.05, 0.1, 0.16, 0.5, 0.84, 0.9, 0.95)


@dataclass(frozen=True, repr=False, eq=False)
class JackAfterBoot(tables.Printed):
    """What `jack_after_boot` returns: the numbers behind R's plot, which `plot` draws.

    Attributes
    ----------
    influence
        The influence of each observation.
    percentiles
        A row for each of `alpha` and a column for each observation: the percentile, less the mean,
        of the replicates whose resamples lack that observation.
    overall
        The same for all replicates.
    """

    __module__ = "bootjack.r"

    influence: Floats
    percentiles: Floats
    overall: Floats
    alpha: Floats
    influence_name: str

    def to_frame(self) -> "pd.DataFrame":
        """A row for each observation."""
        import pandas as pd

        columns = dict(zip(map(format_level, self.alpha), self.percentiles, strict=True))
        return pd.DataFrame({"influence": self.influence} | columns).rename_axis("observation")

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The percentiles against influence, with the most influential observations numbered."""
        from bootjack._plots.style import BLUE, axes

        ax, order = axes(ax), np.argsort(self.influence)
        ax.plot(self.influence[order], self.percentiles[:, order].T, ".-", color=BLUE, linewidth=1)
        for overall in self.overall:
            ax.axhline(overall, color="grey", linestyle="--", linewidth=0.8)
        for i in np.argsort(-np.abs(self.influence))[:5]:
            point = (self.influence[i], self.percentiles[:, i].min())
            ax.annotate(str(i), point, (0, -12), textcoords="offset points", ha="center")
        percents = ", ".join(f"{100 * alpha:g}" for alpha in self.alpha)
        ax.set(xlabel=self.influence_name, ylabel=f"centred percentiles\n({percents})")
        ax.margins(y=0.1)
        return ax

    def _printout(self) -> tables.Printout:
        spread = float(np.ptp(self.percentiles))
        rows = [["none", "", *tables.format_numbers(self.overall.tolist(), spread)]]
        for i in np.argsort(-np.abs(self.influence), kind="stable")[:5]:
            numbers = tables.format_numbers(self.percentiles[:, i].tolist(), spread)
            rows.append([str(i), f"{self.influence[i]:.3g}", *numbers])
        heading = ["Centred percentiles without each of the most influential observations"]
        header = ["left out", "influence", *map(format_level, self.alpha)]
        return tables.Printout(heading, header, rows, [f"Influence is the {self.influence_name}."])


def left_out(
    replicates: Floats,
    frequencies: Array,
    *,
    L: ArrayLike | None = None,
    useJ: bool = True,
    stinf: bool = True,
    alpha: ArrayLike = ALPHA,
) -> JackAfterBoot:
    probabilities = finite_vector("`alpha`", alpha)
    if not probabilities.size or ((probabilities < 0) | (probabilities > 1)).any():
        raise ValueError("`alpha` must hold probabilities from 0 to 1")
    finite = np.isfinite(replicates)
    replicates, is_absent = replicates[finite], (frequencies[finite] == 0).T
    if not (is_ever_absent := is_absent.any(axis=1)).all():
        raise ValueError(
            f"observation {np.argmin(is_ever_absent)} is in every resample; more replicates help, "
            "unless they are permutations or it is alone in its stratum"
        )
    means = np.array([replicates[rows].mean() for rows in is_absent])
    quantiles = np.transpose([np.quantile(replicates[rows], probabilities) for rows in is_absent])

    if options.flag("useJ", useJ):
        name, values = "jackknife value", (len(means) - 1) * (means.mean() - means)
    else:
        if L is None:
            raise ValueError("useJ=False needs influence values as `L`, which `empinf` gives")
        name, values = "empirical influence value", finite_vector("`L`", L, len(means))
    if options.flag("stinf", stinf) and np.ptp(values) > 0:
        name, values = f"standardized {name}", values / values.std(ddof=1)
    overall = np.quantile(replicates, probabilities) - replicates.mean()
    return JackAfterBoot(values, quantiles - means, overall, probabilities, name)
