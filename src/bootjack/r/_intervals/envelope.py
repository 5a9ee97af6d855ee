"""Confidence envelopes for curves (Davison and Hinkley 1997, section 4.2.4)."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.arrays import first_place, real_array
from bootjack._engine.results import tables
from bootjack._engine.status import warn
from bootjack._engine.types import Floats, Integers
from bootjack.r._arguments import column_index, levels
from bootjack.r._resampling.result import Boot, require_boot

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class Envelope(tables.Printed):
    """What `envelope` returns.

    Attributes
    ----------
    point, overall
        The pointwise and the overall band: the upper limits, then the lower, as two rows.
    k_pt, k_ov
        The ranks, from 1, of the order statistics that make each band.
    err_pt, err_ov
        The pointwise and overall error rates of each band.
    err_nom
        The two error rates that were asked for.
    """

    __module__ = "bootjack.r"

    point: Floats
    overall: Floats
    k_pt: Integers
    err_pt: Floats
    k_ov: Integers
    err_ov: Floats
    err_nom: Floats

    def to_frame(self) -> "pd.DataFrame":
        """A row for each point of the curve."""
        import pandas as pd

        names = ["point_high", "point_low", "overall_high", "overall_low"]
        return pd.DataFrame(np.vstack([self.point, self.overall]).T, columns=names)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Both bands, against the position along the curve."""
        from bootjack._plots.charts import plot_bands

        return plot_bands({"overall": self.overall, "pointwise": self.point}, ax)

    def _printout(self) -> tables.Printout:
        bands = (("pointwise", self.k_pt, self.err_pt), ("overall", self.k_ov, self.err_ov))
        rows = [[name, f"{k[0]} and {k[1]}", *(f"{e:.4g}" for e in err)] for name, k, err in bands]
        header = ("band", "ranks", "pointwise error", "overall error")
        return tables.Printout([f"Envelope over {self.point.shape[1]:,} points"], header, rows, ())


def envelope(
    boot_out: Boot | None = None,
    mat: ArrayLike | None = None,
    level: ArrayLike = 0.95,
    *,
    index: ArrayLike | None = None,
) -> Envelope:
    """Pointwise and overall bands around replicated curves.

    The curves are the rows of ``boot_out.t`` or of `mat`, at the columns in `index`. `level` is
    one level for both bands, or the pointwise and then the overall one.

    Notes
    -----
    The pointwise band holds at each point alone. The overall band is widened until about the stated
    share of the curves lie wholly inside it.

    References
    ----------
    A. C. Davison and D. V. Hinkley (1997), *Bootstrap Methods and Their Application*, Cambridge
    University Press.

    Examples
    --------
    >>> import bootjack as bj
    >>> curves = bj.r.RNG(1).rnorm(999 * 3).reshape(999, 3)
    >>> bj.r.envelope(mat=curves).point.round(2)
    array([[ 2.01,  1.98,  2.09],
           [-2.11, -2.09, -2.04]])
    """
    from scipy.stats import rankdata

    names = None if boot_out is None else require_boot(boot_out).names
    curves = _curves(mat if boot_out is None else boot_out.t, index, names)
    if len(confidence := levels("level", level)) > 2:
        raise ValueError("`level` must be one number or two")
    count, nominal = len(curves), 1 - np.resize(confidence, 2)
    pointwise_rank = math.floor((count + 1) * nominal[0] / 2 + 1e-10)
    if pointwise_rank < 1:
        raise ValueError(f"{count} curves are too few for a pointwise level of {confidence[0]:g}")

    # A curve leaves the band of rank k if it is among the k most extreme at any point.
    ranks = rankdata(curves, axis=0)
    depths = np.sort(np.minimum(ranks, count + 1 - ranks).min(axis=1))
    overall_error = np.searchsorted(depths, np.arange(pointwise_rank + 1), "right") / (count + 1)
    overall_rank = max(1, int(np.sum(overall_error[1:pointwise_rank] <= nominal[1])))
    if overall_error[pointwise_rank] < nominal[1]:
        overall_rank = 1  # R's choice when the pointwise band already meets the overall level
    if overall_error[1] > nominal[1]:
        warn(["Even the most extreme curves miss the overall level; use more replicates."])

    ordered = np.sort(curves, axis=0)

    def band(k: int) -> tuple[Floats, Integers, Floats]:
        errors = np.array([2 * k / (count + 1), overall_error[k]])
        return ordered[[count - k, k - 1]], np.array([k, count + 1 - k]), errors

    (point, k_pt, err_pt), (overall, k_ov, err_ov) = band(pointwise_rank), band(overall_rank)
    return Envelope(point, overall, k_pt, err_pt, k_ov, err_ov, nominal)


def _curves(
    matrix: ArrayLike | None, index: ArrayLike | None, names: tuple[str, ...] | None
) -> Floats:
    if matrix is None or np.ndim(matrix) != 2:
        raise ValueError("give `boot_out`, or as `mat` a matrix with a curve in each row")
    curves = real_array("`mat`", matrix).astype(np.float64)
    if index is not None:
        listed = np.array(index, object).ravel().tolist()
        curves = curves[:, [column_index(i, curves.shape[1], names) for i in listed]]
    if curves.shape[1] < 2:
        raise ValueError("an envelope needs two or more points; for one, use `boot_ci`")
    if (missing := np.isnan(curves)).any():
        raise ValueError(f"the curves have a missing value at {first_place(missing)}")
    return curves
