"""Other ways to the interval of a mean or a median, each where it is installed."""

import functools
import importlib.util

import numpy as np
from scipy import special

import numpy_twins
from harness import Call


def other_peers(
    x: np.ndarray, statistic: str, count: int, *, of_one_series: bool = True
) -> dict[str, Call]:
    peers: dict[str, Call] = {}
    if importlib.util.find_spec("numba"):
        loop = _numba_loop(statistic)
        loop(np.atleast_2d(x)[:1], 2)  # compiles
        peers["Numba"] = functools.partial(_numba_bca, loop, np.atleast_2d(x), count)
    if of_one_series:
        peers["NumPy"] = functools.partial(
            numpy_twins.of_one, x, statistic, count, 65_536 // len(x)
        )
    if of_one_series and importlib.util.find_spec("arch"):
        from arch.bootstrap import IIDBootstrap

        function = getattr(np, statistic)
        peers["arch"] = lambda: IIDBootstrap(x, seed=1).conf_int(function, count, "bca")
    return peers


@functools.cache
def _numba_loop(statistic: str) -> object:
    import numba

    function = getattr(np, statistic)

    @numba.njit(parallel=True)
    def loop(x: np.ndarray, count: int) -> np.ndarray:
        """For each series: replicates, leave-one-out values and the estimate."""
        n, width = x.shape[1], count + x.shape[1] + 1
        out = np.empty((len(x), width))
        for task in numba.prange(out.size):
            row, k = x[task // width], task % width
            sample = row.copy()
            if k < count:
                for i in range(n):
                    sample[i] = row[int(np.random.random() * n)]  # noqa: NPY002
            elif k < count + n:
                sample[k - count] = row[-1]
                sample = sample[:-1]
            out[task // width, k] = function(sample)
        return out

    return loop


def _numba_bca(loop: object, x: np.ndarray, count: int) -> np.ndarray:
    replicates, left_out, estimate = np.split(loop(x, count), [count, -1], axis=1)
    z0 = special.ndtri((replicates < estimate).mean(1, keepdims=True))
    gaps = left_out.mean(1, keepdims=True) - left_out
    acceleration = ((gaps**3).sum(1) / (6 * (gaps**2).sum(1) ** 1.5))[:, None]
    z = z0 + special.ndtri([0.025, 0.975])
    ranks = (special.ndtr(z0 + z / (1 - acceleration * z)) * (count - 1)).astype(int)
    return np.take_along_axis(np.sort(replicates), ranks, 1)
