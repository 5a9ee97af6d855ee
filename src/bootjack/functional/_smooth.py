"""Curves with gaps, or with times of their own, reconstructed on a common grid."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from bootjack._engine.data.arrays import first_place, real_array
from bootjack._engine.results import tables
from bootjack._engine.runtime import options
from bootjack._engine.runtime.machine import require_memory
from bootjack._engine.types import Array, Floats
from bootjack.functional._inputs import checked_grid
from bootjack.functional._local_linear import Observed, best_bandwidth
from bootjack.functional._scheduled import SCHEDULE, with_schedule

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_DEFAULT_POINTS = 200


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SmoothedCurves(tables.Printed):
    """What `smooth` returns. Indexing it indexes `curves`, and NumPy takes it for that matrix.

    `curves` and its parts remember when each curve was observed, so that a test can tell if the
    groups' schedules differ.

    Attributes
    ----------
    curves, grid
        A curve in each row, and the points of the columns.
    bandwidth
        The SD of the kernel.
    notes
        How much was held constant for want of data.
    """

    __module__ = "bootjack.functional"

    curves: Floats
    grid: Floats
    bandwidth: float
    notes: tuple[str, ...]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.asarray(self.curves).astype(dtype, copy=bool(copy))

    def __array_function__(self, func: Any, types: Any, args: Any, kwargs: Any) -> Any:
        """Stacking keeps the schedules. Other functions see a plain matrix."""
        if func in (np.concatenate, np.vstack) and args:
            parts = [part.curves if isinstance(part, SmoothedCurves) else part for part in args[0]]
            return func(parts, *args[1:], **kwargs)
        return np.asarray(self).__array_function__(func, (np.ndarray,), args, kwargs)

    def __getitem__(self, index: Any) -> Any:
        return self.curves[index]

    def __len__(self) -> int:
        return len(self.curves)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each curve and a column for each point."""
        import pandas as pd

        return pd.DataFrame(np.asarray(self.curves), columns=pd.Index(self.grid, name="grid"))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The curves and their mean."""
        from bootjack._plots.curves import plot_bundle

        return plot_bundle(self.grid, self.curves, ax)

    def _printout(self) -> tables.Printout:
        span = f"{len(self.grid):,} points from {self.grid.min():g} to {self.grid.max():g}"
        heading = [
            f"Local linear fits, bandwidth {self.bandwidth:.4g}",
            f"{len(self):,} curves; {span}",
        ]
        return tables.Printout(heading, (), (), self.notes)


def smooth(
    curves: Any,
    t: Any = None,
    *,
    grid: ArrayLike | None = None,
    bandwidth: float | None = None,
) -> SmoothedCurves:
    """Reconstructs each curve on a common grid, by local linear regression.

    Before a curve's first observation and after its last, its fitted value is held. Across a gap
    of over two bandwidths, the fitted values at the two ends are joined by a line.

    Parameters
    ----------
    curves
        A matrix with a curve in each row, or a list of vectors of any lengths. NaN marks a gap.
    t
        The times: one vector for all the curves, or one for each. They may be in any order, and
        may repeat. By default 0, 1, 2, ...
    grid
        The points to reconstruct at, or how many to space evenly. By default the times observed,
        or 200 points if the curves have their own and those are more.
    bandwidth
        The SD of the Gaussian kernel, in the unit of `t`. By default, the one that generalized
        cross-validation finds best for all the curves together.

    Notes
    -----
    The fit at each point is a straight line, weighted by a Gaussian kernel. It is not extended
    beyond a curve's observations, where a line can run away and change a test's verdict.

    References
    ----------
    "Two-sample problem for functional data" (2015), seminar slides on Zhang's tests.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.functional.smooth([[1, None, 3, None]], [0, 1, 2, 3], bandwidth=1).curves
    array([[1., 2., 3., 3.]])
    """
    values = _vectors("`curves`", curves)
    times = _times(t, values)
    middle, unit = _range(values)
    observed = _by_times(times, [(curve - middle) / unit for curve in values])
    points = _grid(grid, times, len(values))
    width = (
        best_bandwidth(observed) if bandwidth is None else options.positive("bandwidth", bandwidth)
    )
    fitted, short = np.empty((len(values), len(points))), 0
    for part in observed:
        fitted[part.rows] = middle + unit * part.fit(points, width)
        short += len(part.rows) * bool(
            part.times[0] > points.min() or part.times[-1] < points.max()
        )
    notes = (f"{short:,} of the curves stop short of the grid, and are held level from there.",)
    marked = with_schedule(fitted, _schedule(observed, points, width))
    return SmoothedCurves(curves=marked, grid=points, bandwidth=width, notes=notes if short else ())


def _schedule(observed: list[Observed], grid: Floats, bandwidth: float) -> Array:
    distinct = np.empty((len(observed), len(grid)), SCHEDULE)
    distinct["bandwidth"] = bandwidth
    kinds = np.empty(sum(len(part.rows) for part in observed), np.int64)
    for kind, part in enumerate(observed):
        distinct["distance"][kind] = np.minimum(part.distances(grid), 1e30 * bandwidth) / bandwidth
        kinds[part.rows] = kind
    shape = len(kinds), len(grid)
    return np.broadcast_to(distinct, shape) if len(observed) == 1 else distinct[kinds]


def _vectors(name: str, given: Any) -> list[Floats]:
    if getattr(given, "dtype", None) == np.dtype(object) and np.ndim(given) == 1:
        given = list(given)
    rows = given if isinstance(given, list | tuple) else np.atleast_1d(real_array(name, given))
    if not len(rows) or any(np.ndim(row) != 1 for row in rows):
        raise ValueError(f"{name} must be a matrix, or a list with a vector for each curve")
    vectors = [real_array(name, row).astype(np.float64, copy=False) for row in rows]
    for number, vector in enumerate(vectors):
        if (is_infinite := np.isinf(vector)).any():
            raise ValueError(
                f"{name} has an infinite value in row {number}, at {first_place(is_infinite)}"
            )
    return vectors


def _times(t: Any, values: list[Floats]) -> list[Floats]:
    if t is None:
        times = [np.arange(float(len(values[0])))] * len(values)
    elif _is_flat(t):
        times = _vectors("`t`", [t]) * len(values)
    else:
        times = _vectors("`t`", t)
    if len(times) != len(values):
        raise ValueError(
            f"`t` must have a vector for each of the {len(values):,} curves; got {len(times):,}"
        )
    for number, (when, curve) in enumerate(zip(times, values, strict=True)):
        if len(when) != len(curve):
            raise ValueError(
                f"curve {number} has {len(curve):,} values, but `t` gives it {len(when):,} times"
            )
        if (is_untimed := np.isnan(when) & ~np.isnan(curve)).any():
            raise ValueError(
                f"curve {number} has a value with no time at {first_place(is_untimed)}"
            )
        if np.isnan(curve).all():
            raise ValueError(f"curve {number} has no values")
    return times


def _is_flat(t: Any) -> bool:
    first = t[:1] if isinstance(t, list | tuple) else np.atleast_1d(t)[:1]
    return not any(np.ndim(element) for element in first)


def _range(values: list[Floats]) -> tuple[float, float]:
    everything = np.concatenate(values)
    low, high = np.nanmin(everything) / 2, np.nanmax(everything) / 2
    return low + high, math.ldexp(1, math.frexp(high - low)[1] - 1)


def _by_times(times: list[Floats], values: list[Floats]) -> list[Observed]:
    """Curves that were observed at the same times share their weights."""
    members = defaultdict(list)
    for row, (when, curve) in enumerate(zip(times, values, strict=True)):
        members[when[~np.isnan(curve)].tobytes()].append(row)
    observed = []
    for key, rows in members.items():
        when = np.frombuffer(key)
        order = np.argsort(when, kind="stable")
        known = np.array([values[row][~np.isnan(values[row])] for row in rows])
        observed.append(Observed(when[order], known[:, order], np.array(rows)))
    return observed


def _grid(grid: Any, times: list[Floats], count: int) -> Floats:
    if grid is not None and np.ndim(grid):
        if not len(points := checked_grid(grid, None)):
            raise ValueError("`grid` is empty")
        return points
    seen: Floats = np.unique(np.concatenate(list({id(when): when for when in times}.values())))
    seen = seen[~np.isnan(seen)]
    if grid is None and len(seen) <= max(_DEFAULT_POINTS, *map(len, times)):
        return seen
    size = _DEFAULT_POINTS if grid is None else options.integer("grid", grid, 2)
    require_memory(4 * size * count, "the curves", "use a coarser `grid`")
    return np.linspace(float(seen[0]), float(seen[-1]), size)
