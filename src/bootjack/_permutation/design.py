"""Each type of permutation as rows of a table, and a scheme in csrc/permutation that picks them."""

import itertools
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Data, Sample
from bootjack._engine.data.strata import Strata
from bootjack._engine.runtime.machine import TooLargeError, require_memory
from bootjack._engine.types import Array, Integers
from bootjack._permutation.inputs import Series

# With more matched samples than this, a row for each of their orders would take too much room.
MOST_MATCHED = 4
_MOST_PERMUTATIONS = 2**32 - 2
# Floats that the table and a thread of the kernels hold for each of its values.
_FLOATS_PER_VALUE = 8


class Extent(NamedTuple):
    n_used: int
    is_exact: bool
    n_distinct: float  # arrangements that a statistic of the samples alone can tell apart

    @property
    def first(self) -> int:
        """Permutation 0 leaves the data as they are."""
        return 0 if self.is_exact else 1


def extent_of(series: Series, kind: str, n_resamples: float) -> Extent:
    """All permutations, unless there are more than were asked for."""
    data, width = series.data, len(series.data.names)
    orders = 1
    if kind == "independent":
        shares = _shares(series).tolist()
        above, below = [sum(row) for row in shares], [n for row in shares for n in row]
    elif kind == "samples":
        above, below, orders = [max(width, 2)], [], data.sizes[0]
    else:
        above, below, orders = _shares(series)[:, 0].tolist(), [], width
    log_each = sum(math.lgamma(n + 1) for n in above) - sum(math.lgamma(n + 1) for n in below)
    total = distinct = math.inf
    if orders * log_each < 40:
        each = (
            math.prod(map(_multinomial, shares))
            if kind == "independent"
            else math.prod(map(math.factorial, above))
        )
        total = each**orders
        distinct = each ** (width - 1) if kind == "pairings" and width > 1 else total
    if min(total, n_resamples) > _MOST_PERMUTATIONS:
        raise TooLargeError(
            f"these data have about 10**{orders * log_each / math.log(10):.0f} permutations, too "
            "many to list; give `n_resamples` a number below 2**32, such as 9999"
        )
    return Extent(int(min(total, n_resamples)), total <= n_resamples, distinct)


def _multinomial(shares: list[int]) -> int:
    return math.prod(map(math.comb, itertools.accumulate(shares), shares))


def _shares(series: Series) -> Integers:
    """How many observations each stratum has in each sample."""
    if series.strata is None:
        return np.array([series.data.sizes])
    count = max(codes.max() for codes in series.strata) + 1
    shares = np.column_stack([np.bincount(codes, minlength=count) for codes in series.strata])
    return np.asarray(shares[shares.any(axis=1)])


@dataclass(frozen=True)
class Design:
    """It can be pickled, for `processes`."""

    scheme_name: str
    layout: tuple[object, ...]  # the arguments of that scheme
    table: Data  # the rows from which a permutation picks
    places: list[Integers] | None  # for each sample, where its observations are among those picked
    extent: Extent
    seed: int

    @property
    def is_reordered(self) -> bool:
        return self.scheme_name == "reordered"

    def scheme(self) -> _core.Scheme:
        total = self.extent.n_used * self.extent.is_exact
        # Multiples of the golden ratio are the most evenly scattered.
        strides = itertools.count(max(1, round(total * 0.618)))
        stride = next(each for each in strides if math.gcd(each, total) == 1)
        made: _core.Scheme = getattr(_core, self.scheme_name)(
            *self.layout, _core.Numbering(total, stride)
        )
        return made

    def rows_alone(self) -> _core.Batch:
        return _core.Batch([((), [0, size]) for size in self.table.sizes], self.scheme())

    def stacks(self, rows_alone: _core.Batch, first: int, count: int) -> list[Array]:
        """Each column under some permutations, which run along the first axis."""
        tables = _core.draw_rows(rows_alone, seed=self.seed, first=first, count=count)
        if self.places:
            tables = [rows[:, places] for rows, places in zip(tables, self.places, strict=True)]
        return [
            np.moveaxis(column.take(rows, axis=-1), -2, 0)
            for sample, rows in zip(self.table.samples, tables, strict=True)
            for column in sample.columns
        ]


def design_of(series: Series, kind: str, n_resamples: float, seed: int) -> Design:
    extent, data = extent_of(series, kind, n_resamples), series.data
    width, size = len(data.names), data.sizes[0]
    copies = math.factorial(max(width, 2)) if kind == "samples" and width <= MOST_MATCHED else 2
    require_memory(
        sum(c.shape[-1] for c in data.columns)
        * (copies * data.n_series + width * _FLOATS_PER_VALUE),
        "laying the data out for permutation",
        "pass fewer series at a time, or Dask arrays",
    )
    if kind == "pairings":
        codes = series.strata and series.strata * width
        columns = data.columns
        if series.strata:
            order = np.argsort(series.strata[0], kind="stable")
            columns = [column[..., order] for column in columns]
        table = _table(data, [[column] for column in columns])
        layout = (_shares(series)[:, 0].tolist(),)
        return Design("reordered", layout, table, _places(codes), extent, seed)
    if kind == "samples" and width <= MOST_MATCHED:
        variants = _variants(data.columns)
        table = _table(data, [[np.concatenate(c, -1) for c in zip(*variants, strict=True)]])
        return Design("one_variant_each", (size, len(variants)), table, None, extent, seed)
    if kind == "samples":
        series, shares = Series(data, [np.arange(size)] * width), np.ones((size, width), np.int64)
    else:
        shares = _shares(series)
    pooled = np.concatenate(data.columns, axis=-1)
    if series.strata:
        pooled = pooled[..., np.argsort(np.concatenate(series.strata), kind="stable")]
    table = _table(data, [[pooled]] * width)
    return Design("regrouped", (shares.tolist(),), table, _places(series.strata), extent, seed)


def _variants(columns: list[Array]) -> list[tuple[Array, ...]]:
    if len(columns) > 1:
        return list(itertools.permutations(columns))
    (values,) = columns
    if values.dtype.kind in "bu":
        values = values.astype(np.promote_types(values.dtype, np.int64))
    try:
        return [(values,), (-values,)]
    except TypeError:
        raise TypeError(
            'permutation_type="samples" flips the signs of a lone sample, and values of the type '
            f"{values.dtype} have none"
        ) from None


def _places(strata: list[Integers] | None) -> list[Integers] | None:
    return strata and [np.argsort(np.argsort(codes, kind="stable")) for codes in strata]


def _table(data: Data, samples: list[list[Array]]) -> Data:
    def missing(columns: list[Array]) -> Array | None:
        if not data.has_missing or data.unfit:
            return None
        return np.asarray(np.logical_or.reduce([column != column for column in columns]))

    made = (Sample(tuple(c), Strata([0, c[0].shape[-1]]), missing(c)) for c in samples)
    return replace(data, samples=tuple(made), omit=False)
