"""What the series of a batch are called, if they came from a data frame or a DataArray."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from bootjack._engine.data.arrays import computed


class Names(NamedTuple):
    """It holds nothing of xarray's, so a pickle opens without it."""

    shape: tuple[int, ...] = ()
    dimensions: tuple[Hashable | None, ...] = ()
    indexes: tuple[Any, ...] = ()  # a pandas index, or None, for each axis
    coordinates: tuple[tuple[Hashable, tuple[Hashable, ...], Any], ...] = ()  # the other ones
    attributes: tuple[tuple[Hashable, dict[Any, Any]], ...] = ()  # of any coordinate

    def of_axes(self, shape: tuple[int, ...]) -> "Names":
        """For an array of this shape, which ends with the series unless they were combined."""
        extra = len(shape) - len(self.shape)
        own = self if extra >= 0 and shape[extra:] == self.shape else UNNAMED
        blanks = (None,) * (len(shape) - len(own.shape))
        return own._replace(
            shape=shape, dimensions=blanks + own.dimensions, indexes=blanks + own.indexes
        )

    def in_memory(self) -> "Names":
        found = tuple((name, dims, computed(values)) for name, dims, values in self.coordinates)
        return self._replace(coordinates=found)

    def titles(self) -> list[Hashable]:
        return [f"axis_{i}" if name is None else name for i, name in enumerate(self.dimensions)]

    def label(self, place: tuple[int, ...]) -> str:
        """Words for one series."""
        parts = zip(place, self.indexes, strict=True)
        return ", ".join(str(i) if index is None else _text(index[i : i + 1]) for i, index in parts)

    def spread(self, dimensions: tuple[Hashable, ...], values: Any) -> Any:
        """A coordinate, with a value for every series."""
        places = [self.dimensions.index(name) for name in dimensions]
        padded = values[(..., *(None,) * (len(self.shape) - len(places)))]
        return np.broadcast_to(np.moveaxis(padded, range(len(places)), places), self.shape)


UNNAMED = Names()


def _text(index: Any) -> str:
    """pandas leaves the time out of a date at midnight."""
    return " ".join(str(index.get_level_values(i).astype(str)[0]) for i in range(index.nlevels))
