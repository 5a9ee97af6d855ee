"""Names for the array types that pass between modules."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
IndexTable: TypeAlias = NDArray[np.int32]
Records: TypeAlias = NDArray[Any]  # with the fields of a structure in csrc
Statuses: TypeAlias = NDArray[np.uint32]

# A float for one series and an array for a batch. Type checkers cannot tell which, and a union
# would make every caller narrow it.
FloatOrArray: TypeAlias = Any


def unwrap(array: Array) -> FloatOrArray:
    """A NumPy scalar in place of an array of no dimensions."""
    return array[()] if array.ndim == 0 else array


def fields_of(records: Records, *names: str) -> list[FloatOrArray]:
    """Unwrapped copies, which are contiguous and do not keep the other fields in memory."""
    if records.ndim:
        return [records[name].copy() for name in names]
    record: Any = records[()]
    return [record[name] for name in names]


def blank_records(shape: tuple[int, ...], dtype: np.dtype[np.void]) -> Records:
    """For series without a result: NaN, but for a status and an acceleration, which are 0."""
    records = np.zeros(shape, dtype)
    for name in set(dtype.names or ()) - {"status", "acceleration"}:
        records[name] = np.nan
    return records
