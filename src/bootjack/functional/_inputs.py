"""Curves and their grid: checked, sorted, and cut to an interval."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.alignment import warn_if_misaligned
from bootjack._engine.data.arrays import (
    columns_computed,
    computed,
    finite_vector,
    first_place,
    is_data_array,
    real_array,
)
from bootjack._engine.data.strata import label_codes
from bootjack._engine.runtime import options
from bootjack._engine.types import Array, Floats, Integers
from bootjack.functional._grouped import GroupedCurves
from bootjack.functional._levels.unequal_schedules import Schedules
from bootjack.functional._paired import PairedCurves
from bootjack.functional._scheduled import schedules_of

Interval: TypeAlias = tuple[float, float] | None

_SMOOTH = "`bootjack.functional.smooth` puts such curves on a common grid"


class Given(NamedTuple):
    """The schedules are known for curves that came from `smooth`."""

    curves: GroupedCurves
    schedules: Schedules | None


@dataclass(frozen=True)
class Domain:
    """The options that say which part of the curves counts, and how."""

    grid: ArrayLike | None
    interval: Interval
    quadrature: str
    nan_policy: str

    def of_samples(self, samples: Mapping[str, object], is_paired: bool = False) -> Given:
        samples = dict(zip(samples, columns_computed(*samples.values()), strict=True))
        matrices = {name: _matrix(name, sample) for name, sample in samples.items()}
        if len({matrix.shape[1] for matrix in matrices.values()}) > 1:
            shapes = " and ".join(str(matrix.shape) for matrix in matrices.values())
            raise ValueError(
                f"curves are rows, and all must have the same points; got shapes {shapes}. "
                f"Transpose them if they are columns; otherwise {_SMOOTH}"
            )
        sizes = [len(matrix) for matrix in matrices.values()]
        if is_paired and sizes[0] != sizes[1]:
            raise ValueError(
                f"paired samples must have a row for each pair; got {sizes[0]:,} and {sizes[1]:,}"
            )
        warn_if_misaligned(samples, axis=1)
        if is_paired:
            warn_if_misaligned(samples)
        codes, labels = np.arange(len(sizes)).repeat(sizes), tuple(n.strip("`") for n in samples)
        return self._group(matrices, codes, labels, schedules_of(samples.values()), is_paired)

    def of_labelled(self, curves: object, groups: Any) -> Given:
        curves, groups = columns_computed(curves, groups)
        matrix, codes = _matrix("`curves`", curves), label_codes("`groups`", groups)
        if len(codes) != len(matrix):
            hint = "; curves are rows, so transpose them" if len(codes) == matrix.shape[1] else ""
            raise ValueError(
                f"`groups` must have a label for each of the {len(matrix):,} curves; "
                f"got {len(codes):,}{hint}"
            )
        warn_if_misaligned({"`curves`": curves, "`groups`": groups})
        plain = np.asarray(groups) if is_data_array(groups) else computed(groups)
        listed = plain.tolist() if hasattr(plain, "tolist") else list(plain)
        labels = tuple(listed[i] for i in np.unique(codes, return_index=True)[1])
        return self._group({"`curves`": matrix}, codes, labels, schedules_of([curves]), False)

    def _group(
        self,
        matrices: Mapping[str, Floats],
        codes: Integers,
        labels: tuple[Any, ...],
        schedules: Sequence[Array],
        is_paired: bool,
    ) -> Given:
        policy = options.choice("nan_policy", self.nan_policy, ("raise", "omit", "propagate"))
        is_summed = options.choice("quadrature", self.quadrature, ("trapezoid", "sum")) == "sum"
        points = next(iter(matrices.values())).shape[1]
        grid = np.arange(float(points)) if self.grid is None else checked_grid(self.grid, points)
        ends = _ends(self.interval, grid)
        columns = _columns(grid, ends, interpolates=not is_summed)
        parts = [matrix[:, columns] for matrix in matrices.values()]
        is_whole = np.concatenate([np.isfinite(part).all(axis=1) for part in parts])
        if not is_whole.all():
            _refuse_gaps(matrices, columns, policy)
            if is_paired:
                is_whole = np.tile(is_whole.reshape(2, -1).all(axis=0), 2)
                if not is_whole.any():
                    raise ValueError(f"no pair has two complete curves; {_SMOOTH}")
        values = parts[0] if len(parts) == 1 else np.concatenate(parts)
        del parts
        sizes = np.bincount(codes[is_whole], minlength=len(labels))
        if not sizes.all():
            raise ValueError(
                f"group {labels[int(sizes.argmin())]!r} has no complete curve; {_SMOOTH}"
            )
        order = np.flatnonzero(is_whole)[np.argsort(codes[is_whole], kind="stable")]
        values = values[order]  # our own copy from here on
        grid = grid[columns].copy()
        if is_summed:
            weights = np.ones(len(grid))
        else:
            _move_ends(values, grid, ends)
            weights = np.convolve(np.diff(grid), [0.5, 0.5])
        omitted, propagate = len(codes) - len(order), policy == "propagate"
        return Given(
            PairedCurves(values, grid, weights, omitted // 2, propagate)
            if is_paired
            else GroupedCurves(values, sizes, labels, grid, weights, omitted, propagate),
            Schedules(schedules, order, columns) if schedules else None,
        )


def checked_grid(grid: object, points: int | None, name: str = "`grid`") -> Floats:
    vector = finite_vector(name, grid, points)
    ordered = np.sort(vector)
    if (is_repeated := np.diff(ordered) == 0).any():
        raise ValueError(f"{name} has the point {ordered[is_repeated.argmax()]:g} more than once")
    return vector


def _matrix(name: str, curves: object) -> Floats:
    if isinstance(curves, list | tuple) and len({np.size(curve) for curve in curves}) > 1:
        raise ValueError(f"{name} has curves of different lengths; {_SMOOTH}")
    matrix = real_array(name, curves)
    if matrix.ndim != 2 or not matrix.size:
        raise ValueError(
            f"{name} must be a matrix with a curve in each row; got shape {matrix.shape}"
        )
    return matrix.astype(np.float64, copy=False)


def _ends(interval: Interval, grid: Floats) -> tuple[float, float]:
    first, last = float(grid.min()), float(grid.max())
    if interval is None:
        return first, last
    low, high = finite_vector("`interval`", interval, 2).tolist()
    slack = 1e-9 * (last - first)  # for grids made by adding up steps
    if not first - slack <= low <= high <= last + slack:
        raise ValueError(
            f"`interval` must run upwards within the grid, which is from {first:g} to {last:g}; "
            f"got {low:g} to {high:g}"
        )
    nearest = [float(grid[np.abs(grid - end).argmin()]) for end in (low, high)]
    low, high = (
        near if abs(near - end) <= slack else end
        for near, end in zip(nearest, (low, high), strict=True)
    )
    return low, high


def _columns(grid: Floats, ends: tuple[float, float], *, interpolates: bool) -> slice | Integers:
    """Those in the interval, in order, and its neighbours if an end must be interpolated."""
    order = np.argsort(grid, kind="stable")
    ordered = grid[order]
    if interpolates:
        if ends[0] == ends[1]:
            raise ValueError('one point cannot be integrated over; use quadrature="sum"')
        start, stop = ordered.searchsorted(ends[0], "right") - 1, ordered.searchsorted(ends[1]) + 1
    else:
        start, stop = ordered.searchsorted(ends[0]), ordered.searchsorted(ends[1], "right")
        if start == stop:
            raise ValueError("`interval` holds no point of the grid")
    return slice(start, stop) if (ordered == grid).all() else order[start:stop]


def _move_ends(values: Floats, grid: Floats, ends: tuple[float, float]) -> None:
    for outer, inner, end in ((0, 1, ends[0]), (-1, -2, ends[1])):
        if share := (end - grid[outer]) / (grid[inner] - grid[outer]):
            values[:, outer] += share * (values[:, inner] - values[:, outer])
            grid[outer] = end


def _refuse_gaps(matrices: Mapping[str, Floats], columns: slice | Integers, policy: str) -> None:
    for name, matrix in matrices.items():
        is_used = np.zeros(matrix.shape[1], dtype=bool)
        is_used[columns] = True
        if (is_infinite := np.isinf(matrix) & is_used).any():
            raise ValueError(f"{name} has an infinite value at {first_place(is_infinite)}")
        if policy == "raise" and (is_missing := np.isnan(matrix) & is_used).any():
            raise ValueError(
                f"{name} has a missing value (NaN) at {first_place(is_missing)}; "
                '`bootjack.functional.smooth` fills gaps, and nan_policy="omit" drops such curves'
            )
