"""What a draw costs in each kernel, beside the bare cost of drawing and loading an index."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import bootjack as bj
from bootjack import _core
from engine_workloads import lognormal
from harness import best_seconds

OF_ONE = ("mean", "std", "kurtosis", "median", "mad", "trimmed_mean", "huber")
OF_PAIRS = ("weighted_mean", "correlation")


def _call(x: np.ndarray, name: str, count: int, **options: object) -> float:
    data, settings = (
        (x, x[::-1])[: 1 + (name in OF_PAIRS)],
        {"rng": 1, "workers": 1, "progress": False},
    )
    run = partial(bj.bootstrap, data, name, n_resamples=count, paired=True, **settings, **options)
    return best_seconds(run, 0.5)


def per_draw() -> Iterator[tuple[str, float, float]]:
    """Nanoseconds on one thread in a whole call, and those of the floor."""
    for size, count, names in (
        (1000, 20_000, OF_ONE + OF_PAIRS),
        (10**7, 999, ("mean", "std", "median")),
    ):
        x, few = lognormal(size), max(16, count // 30)
        floor = best_seconds(partial(_core.testing.draw_and_load, x, few), 0.5) / (size * few)
        for name in names:
            yield f"{name}, n = {size:,}", 1e9 * _call(x, name, count) / (size * count), 1e9 * floor


def awkward_orders() -> Iterator[tuple[str, float]]:
    """The slowest of the statistics that sort or select, over its time on shuffled data."""
    size = 10**6
    rising = np.arange(float(size))
    orders = {
        "sorted": rising,
        "reversed": rising[::-1],
        "organ pipe": np.minimum(rising, rising[::-1]),
        "sawtooth": rising % 1000,
        "two values": rising % 2,
        "one value and an outlier": np.r_[np.ones(size - 1), 1e300],
        "powers of two": 2.0 ** (rising % 900),
        "neighbouring floats": np.r_[1 + rising[1:] * 2.0**-52, 1e100],
    }
    names = ("mean", "median", "mad", "trimmed_mean")
    usual = {name: _call(lognormal(size), name, 16) for name in names}
    for order, x in orders.items():
        yield order, max(_call(x, name, 16) / usual[name] for name in names)
