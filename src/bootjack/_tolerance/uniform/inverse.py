"""Small matrices inverted without LAPACK, whose last bits depend on the processor."""

import numpy as np

from bootjack._engine.types import Floats


def generalized_inverse(matrix: Floats) -> Floats:
    """By sweeping each pivot in turn. One that the earlier ones explain gets zeros."""
    work, floors = matrix.astype(np.float64), 1e-9 * np.abs(np.diag(matrix))
    for k, floor in enumerate(floors):
        pivot, row, column = work[k, k], work[k].copy(), work[:, k].copy()
        if abs(pivot) <= floor:
            work[k], work[:, k] = 0, 0
            continue
        work -= np.outer(column, row / pivot)
        work[k], work[:, k], work[k, k] = row / pivot, -column / pivot, 1 / pivot
    return work


def product(matrix: Floats, other: Floats) -> Floats:
    """``matrix @ other``, without BLAS."""
    return np.asarray(np.einsum("ij,j...->i...", matrix, other))
