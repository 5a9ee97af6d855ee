"""The traces of covariance functions and of their cross-squares."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from bootjack import _core
from bootjack._engine.results import tables
from bootjack._engine.results.fields import public_fields
from bootjack._engine.runtime import options
from bootjack._engine.types import Floats
from bootjack.functional._grouped import GroupedCurves
from bootjack.functional._inputs import Domain, Interval

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@public_fields()
@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Traces(tables.Printed):
    """What `traces` returns. It prints as a table.

    Attributes
    ----------
    trace, trace_squared
        For each group, the integral of γ(t, t), and the double integral of γ(s, t) squared.
    pooled_trace, pooled_trace_squared
        The same for the pooled covariance.
    grid, variance
        The points, and each group's γ(t, t) at them.
    """

    __module__ = "bootjack.functional"

    trace: Floats
    trace_squared: Floats
    pooled_trace: float
    pooled_trace_squared: float
    grid: Floats
    variance: Floats
    notes: tuple[str, ...]
    _layout: str

    def to_frame(self) -> "pd.DataFrame":
        """A row for each group, and one for the pooled covariance."""
        import pandas as pd

        frame = pd.DataFrame.from_dict(self._rows(), "index", columns=["trace", "trace_squared"])
        return frame.rename_axis("covariance")

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Each group's variance along the grid."""
        from bootjack._plots.curves import plot_curves

        return plot_curves(self.grid, self.variance, list(self._rows())[:-1], "variance", ax)

    def _printout(self) -> tables.Printout:
        rows = [[name, *(f"{x:.6g}" for x in pair)] for name, pair in self._rows().items()]
        heading = ["Traces of the covariance functions", self._layout]
        return tables.Printout(heading, ("", "tr(γ)", "tr(γ⊗²)"), rows, self.notes)

    def _rows(self) -> dict[str, tuple[float, float]]:
        pairs = enumerate(zip(self.trace, self.trace_squared, strict=True), 1)
        rows = {f"sample {number}": pair for number, pair in pairs}
        return rows | {"pooled": (self.pooled_trace, self.pooled_trace_squared)}


def traces(
    *samples: ArrayLike,
    grid: ArrayLike | None = None,
    interval: Interval = None,
    quadrature: str = "trapezoid",
    nan_policy: str = "raise",
    workers: int | None = None,
) -> Traces:
    """tr(γ) and tr(γ⊗²) of each sample of curves, and of their pooled covariance.

    The options are those of `anova`.

    Notes
    -----
    γ(s, t) is the covariance of a curve's values at s and t. The two traces set the scale and the
    degrees of freedom of the χ² approximation to the L2 test.

    References
    ----------
    "Two-sample problem for functional data" (2015), seminar slides on Zhang's tests.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.functional.traces([[0, 0, 0], [2, 2, 2]], grid=[0, 1, 3]).pooled_trace
    6.0
    """
    if not samples:
        raise TypeError("`traces` needs at least one sample of curves")
    workers = options.worker_count(workers)
    named = {f"sample {number}": sample for number, sample in enumerate(samples, 1)}
    curves = Domain(grid, interval, quadrature, nan_policy).of_samples(named).curves
    curves.require_pairs("a covariance")
    df = np.r_[curves.sizes - 1, curves.n - curves.k]
    first = curves.integrate(curves.within)
    pooled = squared_norm(curves.residuals, curves.weights, workers)
    second = np.r_[group_norms(curves, workers), pooled] / df**2
    trace = curves.in_own_units(np.r_[first, first.sum()] / df)
    squared = curves.in_own_units(curves.in_own_units(second))
    if np.isinf(squared).any() or ((squared < 1e-307) & (second > 0)).any():
        raise ValueError("tr(γ⊗²) is beyond the range of floats; change the curves' unit")
    if curves.propagates:
        trace[:] = squared[:] = np.nan
    return Traces(
        trace=trace[:-1],
        trace_squared=squared[:-1],
        pooled_trace=float(trace[-1]),
        pooled_trace_squared=float(squared[-1]),
        grid=curves.grid,
        variance=curves.within / df[:-1, None] * curves.unit**2,
        notes=curves.notes(),
        _layout=curves.describe(),
    )


def squared_norm(rows: Floats, weights: Floats, workers: int) -> float:
    """The double integral of the square of the sum of x(s) x(t) over the rows."""
    return _core.squared_gram_norm(rows * np.sqrt(weights), workers)


def group_norms(curves: GroupedCurves, workers: int) -> Floats:
    return np.array([squared_norm(group, curves.weights, workers) for group in curves.groups])
