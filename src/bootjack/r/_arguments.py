"""Arguments that R's functions share."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.arrays import finite_vector, real_array
from bootjack._engine.data.strata import Strata
from bootjack._engine.runtime import options
from bootjack._engine.schemes.r_generator import RNG
from bootjack._engine.schemes.streams import RandomSource, resolve_seed
from bootjack._engine.types import Floats

STYPES = ("i", "f", "w")


def r_generator(rng: RandomSource) -> RNG:
    """An integer is a seed for ``set.seed``; any other source supplies one."""
    if isinstance(rng, RNG):
        return rng
    return RNG(int(rng) if isinstance(rng, int | np.integer) else resolve_seed(rng) % 2**31)


def r_strata(labels: object, size: int) -> Strata:
    return Strata.from_labels(labels, size, in_label_order=True)


def levels(name: str, values: ArrayLike) -> Floats:
    vector = finite_vector(f"`{name}`", values)
    if not vector.size:
        raise ValueError(f"`{name}` must not be empty")
    checked = np.array([options.level(name, level) for level in vector.tolist()])
    if (1 + checked == 2).any():
        raise ValueError(f"`{name}` is so close to 1 that its upper tail rounds to nothing")
    return checked


def column_index(index: object, count: int, names: tuple[str, ...] | None = None) -> int:
    if isinstance(index, str):
        if index and names and names.count(index) == 1:
            return names.index(index)
        known = f"the statistic's are {list(names)}" if names else "the statistic gave no names"
        raise ValueError(f"`index` must be the name of one value, but is {index!r}, and {known}")
    number = options.integer("index", index, 0)
    if number >= count:
        raise ValueError(
            f"`index` is {number}, but the statistic has {count} value{'s' * (count != 1)}; "
            "indices start at 0"
        )
    return number


def replicate_vector(name: str, values: object, count: int | None) -> Floats:
    """A value for each replicate. Those that are not finite are the caller's to drop."""
    vector = real_array(f"`{name}`", values).astype(np.float64)
    if vector.ndim == 2 and vector.shape[1] == 1:
        vector = vector[:, 0]
    if vector.ndim != 1 or count not in (None, len(vector)):
        wanted = "" if count is None else f" of length {count}"
        raise ValueError(f"`{name}` must be a vector{wanted}; got shape {vector.shape}")
    return vector


def scalar(name: str, value: object) -> float:
    """As in R, a vector of one will do."""
    return float(finite_vector(f"`{name}`", value, 1)[0])


def thread_count(workers: int | None, parallel: str, ncpus: int | None) -> int:
    """R's `parallel` and `ncpus` never change ordinary replicates, so only bound the threads."""
    is_parallel = options.choice("parallel", parallel, ("no", "multicore", "snow")) != "no"
    return options.worker_count(ncpus if workers is None and is_parallel else workers)


def require_callable(name: str, function: Any) -> None:
    if not (function is None or callable(function)):
        raise TypeError(f"`{name}` must be a function; got {function!r}")
