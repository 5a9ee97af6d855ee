"""Labels that divide a sample into parts that are resampled separately."""

import operator
from bisect import bisect_left
from collections.abc import Hashable
from dataclasses import dataclass
from itertools import count
from typing import Any, Self

import numpy as np

from bootjack._engine.data.arrays import computed, first_place
from bootjack._engine.types import Array, Integers


@dataclass(frozen=True)
class Strata:
    """`order` lists the observations stratum by stratum; `bounds` divides that list."""

    bounds: list[int]
    order: Integers | None = None  # None for a single stratum

    @classmethod
    def from_labels(cls, labels: object, size: int, *, in_label_order: bool = False) -> Self:
        if labels is None:
            return cls([0, size])
        codes = label_codes("`strata`", labels, in_label_order=in_label_order)
        if len(codes) != size:
            raise ValueError(f"`strata` has {len(codes)} labels for {size} observations")
        return cls.from_codes(codes)

    @classmethod
    def from_codes(cls, codes: Integers) -> Self:
        counts = np.bincount(codes)
        bounds = [0, *np.cumsum(counts[counts > 0]).tolist()]
        return cls(bounds, np.argsort(codes, kind="stable") if len(bounds) > 2 else None)

    @classmethod
    def of_ragged(cls, labels: object, offsets: Integers) -> Self:
        """Series by series, each in the order that it would have alone. It always has `order`."""
        codes = label_codes("`strata`", labels)
        if len(codes) != offsets[-1]:
            raise ValueError(f"`strata` has {len(codes)} labels for {offsets[-1]} observations")
        series = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
        _, first, own = np.unique(series << 32 | codes, return_index=True, return_inverse=True)
        ends = np.cumsum(np.bincount(own)[np.argsort(first)])
        return cls([0, *ends.tolist()], np.argsort(first[own], kind="stable"))

    def between(self, begin: int, end: int) -> "Strata":
        """Those of one ragged series."""
        first, last = bisect_left(self.bounds, begin), bisect_left(self.bounds, end)
        if self.order is None or last - first < 2:
            return Strata([0, end - begin])
        bounds = [bound - begin for bound in self.bounds[first : last + 1]]
        return Strata(bounds, self.order[begin:end] - begin)

    @property
    def sizes(self) -> list[int]:
        return list(map(operator.sub, self.bounds[1:], self.bounds))

    def members(self) -> list[Integers]:
        """The observations of each stratum."""
        return np.split(self.arrange(np.arange(self.bounds[-1])), self.bounds[1:-1])

    def codes(self) -> Integers:
        """The stratum of each observation."""
        return self.restore(np.repeat(np.arange(len(self.bounds) - 1), self.sizes))

    def size_of_each(self) -> Integers:
        """The size of each observation's stratum."""
        return self.restore(np.repeat(self.sizes, self.sizes))

    def arrange(self, array: Array) -> Array:
        """The last axis, stratum by stratum."""
        return array if self.order is None else array[..., self.order]

    def restore(self, array: Array) -> Array:
        """The inverse of `arrange`."""
        if self.order is None:
            return array
        restored = np.empty_like(array)
        restored[..., self.order] = array
        return restored

    def subset(self, keep: Array) -> Self:
        return self.from_codes(self.codes()[keep])


def label_codes(name: str, labels: Any, *, in_label_order: bool = False) -> Integers:
    """Numbers the labels in order of first appearance, so that their spelling changes nothing.

    `in_label_order` numbers them as R numbers a factor's levels: sorted, or as the categories of
    a pandas categorical are.
    """
    labels = computed(labels)
    # NumPy would turn the NaN in a list of text into the label "nan".
    is_listed = isinstance(labels, list | tuple) and all(
        isinstance(label, Hashable) for label in labels
    )
    array = np.fromiter(labels, object) if is_listed else np.asarray(labels)
    if array.ndim != 1:
        raise ValueError(f"{name} must be one label for each observation; got shape {array.shape}")
    if array.dtype.kind == "O":
        codes, distinct = numbered(name, array)
        missing = np.array([is_missing_label(label) for label in distinct], dtype=bool)[codes]
    else:
        missing = array != array
    if isinstance(labels, np.ma.MaskedArray):
        missing = missing | np.ma.getmaskarray(labels)
    if missing.any():
        raise ValueError(f"{name} has a missing label at {first_place(missing)}")
    if in_label_order:
        return _level_codes(name, labels, array)
    if array.dtype.kind == "O":
        return codes
    _, first, codes = np.unique(array, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[codes]


def numbered(name: str, labels: Array) -> tuple[Integers, list[Any]]:
    """Each label's place among the distinct ones, and those, in order of first appearance."""
    values = labels.tolist()
    try:
        places = dict(zip(dict.fromkeys(values), count(), strict=False))
    except TypeError as error:
        raise TypeError(f"the labels in {name} must be hashable: {error}") from None
    return np.fromiter(map(places.__getitem__, values), np.int64, len(values)), list(places)


def _level_codes(name: str, labels: Any, array: Array) -> Integers:
    if hasattr(getattr(labels, "dtype", None), "ordered"):
        array = np.asarray(getattr(labels, "cat", labels).codes)
    try:
        return np.unique(array, return_inverse=True)[1]
    except TypeError:
        raise TypeError(f"{name} mixes labels of kinds that cannot be put in order") from None


def is_missing_label(label: Any) -> bool:
    try:
        return label is None or bool(label != label)
    except TypeError:  # pandas' NA has no truth value
        return True
