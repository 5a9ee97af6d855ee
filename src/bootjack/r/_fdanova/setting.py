"""What all the tests of one call share: the groups, the stream and the threads."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from bootjack._engine.data.alignment import warn_if_misaligned
from bootjack._engine.data.arrays import first_place, real_array
from bootjack._engine.data.strata import label_codes
from bootjack._engine.runtime import options
from bootjack._engine.schemes.r_generator import (
    RNG,
    draw_permutations,
)
from bootjack._engine.schemes.streams import RandomSource, resolve_seed
from bootjack._engine.types import Array, Floats
from bootjack.functional._grouped import GroupedCurves

_INDICES_AT_ONCE = 2**20


class Setting:
    def __init__(
        self,
        group_label: Any,
        rng: RandomSource,
        parallel: object,
        nslaves: int | None,
        workers: int | None,
    ) -> None:
        self.codes = label_codes("`group_label`", group_label)
        self.sizes, self.order = np.bincount(self.codes), np.argsort(self.codes, kind="stable")
        self.n, self.k = len(self.codes), len(self.sizes)
        if self.k < 2:
            raise ValueError("`group_label` must name at least two groups")
        if self.sizes.min() < 2:
            alone = first_place(self.sizes[self.codes] == 1)
            raise ValueError(
                f"every group needs at least 2 curves, but the one at {alone} is alone"
            )
        is_parallel = options.flag("parallel", parallel)
        self.workers = options.worker_count(nslaves if workers is None and is_parallel else workers)
        self.entries = {"group_label": group_label, "parallel": is_parallel, "nslaves": nslaves}
        self.has_r_stream = isinstance(rng, RNG)
        if isinstance(rng, RNG):
            self.seed: int | RNG = rng.copy()
            self.rng = rng
        else:
            self.seed = int(rng) if isinstance(rng, int | np.integer) else resolve_seed(rng) % 2**31
            self.rng = RNG(self.seed)

    def curves(self, name: str, x: object) -> Floats:
        """R's columns as rows."""
        if x is None:
            raise ValueError(f"{name} is needed: a matrix with a curve in each column")
        matrix = real_array(name, x).astype(np.float64, copy=False)
        if matrix.ndim != 2 or matrix.shape[1] != self.n or not matrix.size:
            raise ValueError(
                f"{name} must have a column for each of the {self.n:,} labels, and a row for each "
                f"point; got shape {matrix.shape}"
            )
        if not (is_finite := np.isfinite(matrix)).all():
            raise ValueError(f"{name} has a missing or infinite value at {first_place(~is_finite)}")
        warn_if_misaligned({name: x, "`group_label`": self.entries["group_label"]}, axis=1)
        return matrix.T

    def variables(self, name: str, x: Any) -> list[Floats]:
        if not isinstance(x, list | tuple | np.ndarray) or not len(x) or np.ndim(x[0]) != 2:
            raise ValueError(f"{name} must be a list with a matrix for each variable")
        return [self.curves(f"{name}[{i}]", matrix) for i, matrix in enumerate(x)]

    def grouped(self, curves: Floats) -> GroupedCurves:
        points, labels = curves.shape[1], tuple(range(self.k))
        values = np.ascontiguousarray(curves[self.order])
        grouped = GroupedCurves(
            values, self.sizes, labels, np.arange(float(points)), np.ones(points)
        )
        grouped.require_comparison()
        return grouped

    def batches(self, count: int, width: int = 1) -> Iterator[int]:
        """Sizes that add up to `count`, of batches with `width` numbers for each curve."""
        most = max(1, _INDICES_AT_ONCE // (self.n * width))
        return (min(most, count - done) for done in range(0, count, most))

    def permutations(self, count: int) -> Array:
        """R fills the groups in turn from a permutation of the curves."""
        return draw_permutations(self.rng, self.n, count)

    def relabellings(self, count: int) -> Array:
        """The same table for R's ``sample(group.label)``, which permutes the labels."""
        permutations = self.permutations(count)
        inverses = np.empty_like(permutations)
        np.put_along_axis(inverses, permutations, np.arange(self.n), axis=1)
        return inverses[:, self.order]

    def group_sums(self, values: Floats, axis: int) -> Floats:
        """Along an axis that is in order of group."""
        return np.add.reduceat(values, np.cumsum(self.sizes) - self.sizes, axis=axis)


def replicate_count(name: str, value: object) -> int:
    if (count := options.integer(name, value, 1)) >= 2**31:
        raise ValueError(f"`{name}` must be below 2**31; got {count:,}")
    return count
