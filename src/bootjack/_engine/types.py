"""Names for the array types that pass between modules."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
IndexTable: TypeAlias = NDArray[np.int32]
Statuses: TypeAlias = NDArray[np.uint32]

# A float for one series and an array for a batch. Type checkers cannot tell which, and a union
# would make every caller narrow it.
FloatOrArray: TypeAlias = Any


def unwrap(array: Array) -> FloatOrArray:
    """A NumPy scalar in place of an array of no dimensions."""
    return array[()] if array.ndim == 0 else array
