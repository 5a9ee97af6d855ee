"""The best that plain NumPy can do: shared counts, one matrix product, and partial sorts."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy import special
from threadpoolctl import threadpool_limits

_Z = special.ndtri([0.025, 0.975])


def _counts(rng: np.random.Generator, n: int, count: int) -> np.ndarray:
    drawn = rng.integers(n, size=(count, n)) + n * np.arange(count)[:, None]
    return np.bincount(drawn.ravel(), minlength=count * n).reshape(count, n).astype(float)


def _bca(replicates: np.ndarray, estimate: np.ndarray, influence: np.ndarray) -> np.ndarray:
    """A row for each series. A vectorized sort beats a partition at each row's own ranks."""
    count = replicates.shape[1]
    bias = special.ndtri(np.count_nonzero(replicates < estimate, axis=1) / count)[:, None]
    squares = influence * influence
    acceleration = np.einsum("ij,ij->i", squares, influence) / (6 * squares.sum(axis=1) ** 1.5)
    z = bias + _Z
    ranks = special.ndtr(bias + z / (1 - acceleration[:, None] * z)) * (count - 1)
    replicates.sort(axis=1)
    return np.take_along_axis(replicates, ranks.astype(int), axis=1)


def _in_blocks(
    work: Callable[[np.ndarray], np.ndarray], x: np.ndarray, rows: int, threads: int
) -> np.ndarray:
    blocks = [x[first : first + rows] for first in range(0, len(x), rows)]
    with threadpool_limits(1), ThreadPoolExecutor(threads) as pool:
        return np.concatenate(list((pool.map if threads > 1 else map)(work, blocks)))


def means(x: np.ndarray, count: int, rows: int, threads: int = 1) -> np.ndarray:
    """BCa intervals for the mean of each row, `rows` at a time so that replicates stay in cache."""
    shares = _counts(np.random.default_rng(1), x.shape[1], count).T / x.shape[1]

    def work(block: np.ndarray) -> np.ndarray:
        estimate = block.mean(axis=1, keepdims=True)
        return _bca(block @ shares, estimate, block - estimate)

    return _in_blocks(work, x, rows, threads)


def medians(x: np.ndarray, count: int, rows: int, threads: int = 1) -> np.ndarray:
    """The same for medians. One partition of the drawn ranks serves every sorted row."""
    n = x.shape[1]
    low, high = (n - 1) // 2, n // 2
    drawn = np.random.default_rng(1).integers(n, size=(count, n), dtype=np.int32)
    drawn.sort(axis=1)
    left_out = [place + (np.arange(n) <= place) for place in ((n - 2) // 2, (n - 1) // 2)]

    def work(block: np.ndarray) -> np.ndarray:
        ordered = np.sort(block, axis=1)

        def middle(first: np.ndarray, second: np.ndarray) -> np.ndarray:
            return (ordered.take(first, axis=1) + ordered.take(second, axis=1)) / 2

        jackknife = middle(*left_out)
        return _bca(
            middle(drawn[:, low], drawn[:, high]),
            middle(np.array([low]), np.array([high])),
            jackknife.mean(axis=1, keepdims=True) - jackknife,
        )

    return _in_blocks(work, x, rows, threads)


def of_one(x: np.ndarray, statistic: str, count: int, batch: int) -> np.ndarray:
    """One series has no counts to share, so its resamples are taken `batch` at a time."""
    if statistic == "median":
        return medians(x[None], count, 1)
    rng, n = np.random.default_rng(1), len(x)
    sizes = (min(batch, count - done) for done in range(0, count, batch))
    replicates = [x.take(rng.integers(n, size=(size, n))).mean(axis=1) for size in sizes]
    return _bca(np.concatenate(replicates)[None], x.mean(), (x - x.mean())[None])
