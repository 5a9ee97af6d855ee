"""fdANOVA's picture of the curves."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.alignment import warn_if_misaligned
from bootjack._engine.data.arrays import finite_vector, first_place, real_array
from bootjack._engine.runtime import options
from bootjack._plots.curves import plot_groups, plot_panels
from bootjack.r._fdanova.splines import smoothed
from bootjack.r._fdanova.summary import group_members

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plotFANOVA(
    x: ArrayLike,
    group_label: Any = None,
    int: ArrayLike | None = None,
    separately: bool = False,
    means: bool = False,
    smooth: bool = False,
    *,
    ax: "Axes | None" = None,
) -> Any:
    """fdANOVA's ``plotFANOVA``. Returns the axes, or with `separately` a list of them.

    Parameters
    ----------
    x, group_label
        A matrix with a curve in each column, and a label for each. NaN leaves a gap.
    int
        The times of the first and last points. By default they are numbered from 1.
    separately
        Give each group a panel of a new figure, and not only a colour.
    means
        Draw only each group's mean.
    smooth
        First replace each curve by a cubic smoothing spline.

    Notes
    -----
    As in R's ``smooth.spline``, generalized cross-validation chooses each spline's smoothness.
    Where R's search ends in a spline through every point, this one may find a smoother one.

    References
    ----------
    T. Górecki and Ł. Smaga (2019), "fdANOVA: an R software package for analysis of variance for
    univariate and multivariate functional data", *Computational Statistics* 34, 571–597.

    Examples
    --------
    >>> import bootjack as bj
    >>> x = [[1, 2, 1, 4, 5, 4], [2, 2, 3, 5, 5, 6], [3, 4, 3, 5, 7, 6]]
    >>> bj.r.plotFANOVA(x, list("aaabbb"), means=True).lines[1].get_ydata().round(2)
    array([4.33, 5.33, 6.  ])
    """
    matrix = real_array("`x`", x).astype(np.float64)
    if matrix.ndim != 2 or len(matrix) < 2 or not matrix.size:
        raise ValueError(
            "`x` must have a curve in each column, and a row for each of at least 2 points; got "
            f"shape {matrix.shape}"
        )
    (points, count), curves = matrix.shape, matrix.T
    members = {"": np.arange(count)} if group_label is None else group_members(group_label)
    if (n_labels := sum(map(len, members.values()))) != count:
        raise ValueError(
            f"`x` must have a column for each of the {n_labels:,} labels; got shape {matrix.shape}"
        )
    warn_if_misaligned({"`x`": x, "`group_label`": group_label}, axis=1)
    low, high = (1, points) if int is None else finite_vector("`int`", int, 2)
    if low >= high:
        raise ValueError(f"`int` must run upwards; got {low:g} to {high:g}")
    means, smooth = options.flag("means", means), options.flag("smooth", smooth)
    if smooth:
        if not (is_finite := np.isfinite(matrix)).all():
            raise ValueError(f"`smooth` needs every value, but `x` lacks {first_place(~is_finite)}")
        curves = smoothed(curves)
    groups = [
        (str(label), curves[at].mean(axis=0, keepdims=True) if means else curves[at])
        for label, at in members.items()
    ]
    grid, quantity = np.linspace(low, high, points), "smoothed " * smooth + ("value", "mean")[means]
    if not options.flag("separately", separately):
        return plot_groups(grid, groups, quantity, ax)
    if ax is not None:
        raise ValueError("`separately` makes its own panels, so it cannot be combined with `ax`")
    return plot_panels(grid, groups, quantity)
