"""R's default random number generator."""

import functools
import secrets
import threading
from collections.abc import Callable
from typing import Any, ParamSpec, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bootjack import _core
from bootjack._engine.data.arrays import finite_vector, real_array
from bootjack._engine.runtime import options
from bootjack._engine.runtime.machine import require_memory
from bootjack._engine.types import Array, Floats, Integers

# The first element of .Random.seed, for the Mersenne Twister with inversion normals.
_KIND_CODES = {"Rejection": 10403, "Rounding": 403}
_LARGEST_SEED = 2**31 - 1
_P = ParamSpec("_P")
_R = TypeVar("_R")


class RNG:
    """R's generator, in the state that ``set.seed(seed)`` leaves.

    After any call its state is R's after the same call, so a whole script stays in step.
    ``sample_kind="Rounding"`` samples as R did before version 3.6. Parameters of the distributions
    may be vectors, which are recycled as in R.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.r.RNG(1).runif(2)
    array([0.26550866, 0.3721239 ])
    """

    __module__ = "bootjack.r"

    def __init__(self, seed: int | None = None, *, sample_kind: str = "Rejection") -> None:
        self._sample_kind = options.choice("sample_kind", sample_kind, _KIND_CODES)
        self._make_locks()
        self.set_seed(seed)

    @classmethod
    def from_random_seed(cls, random_seed: ArrayLike) -> Self:
        """The generator whose state is R's ``.Random.seed``."""
        rng = cls(0)
        rng.__setstate__(random_seed)
        return rng

    def set_seed(self, seed: int | None) -> None:
        """R's ``set.seed``. None takes a seed from the system."""
        seed = secrets.randbits(31) if seed is None else options.integer("seed", seed)
        if abs(seed) > _LARGEST_SEED:
            raise ValueError(f"R's seeds lie within ±{_LARGEST_SEED:,}; got {seed}")
        with self._turn:
            self._twister = _core.Twister(seed % 2**32)

    @property
    def sample_kind(self) -> str:
        return self._sample_kind

    @property
    def random_seed(self) -> NDArray[np.int32]:
        """The 626 integers of R's ``.Random.seed``. Assigning to it sets the state."""
        with self._lock:
            state = [_KIND_CODES[self._sample_kind], self._twister.used, *self._twister.words]
        return np.array(state, np.uint32).view(np.int32)

    @random_seed.setter
    def random_seed(self, random_seed: ArrayLike) -> None:
        # R writes the word 0x80000000 as NA.
        state = np.nan_to_num(real_array("`.Random.seed`", random_seed), nan=-(2**31))
        kinds = [kind for kind, code in _KIND_CODES.items() if state.size and state.flat[0] == code]
        if state.shape != (626,) or not kinds:
            raise ValueError(
                "`.Random.seed` must be 626 integers that start with 10403 or 403, which is R's "
                'RNGkind("Mersenne-Twister", "Inversion"); other kinds are not offered'
            )
        if (state % 1 != 0).any() or (state < -(2**31)).any() or (state >= 2**32).any():
            raise ValueError("`.Random.seed` must hold 32-bit integers")
        _, used, *words = (state.astype(np.int64) % 2**32).tolist()
        with self._turn, self._lock:
            self._twister, self._sample_kind = _core.Twister(words, used), kinds[0]

    def copy(self) -> Self:
        return self.from_random_seed(self.random_seed)

    def runif(self, n: int, min: ArrayLike = 0.0, max: ArrayLike = 1.0) -> Floats:
        low, high = _recycle(n, min=min, max=max)
        if (low > high).any():
            raise ValueError("`min` must not exceed `max`")
        return self._scaled("uniform", low, high - low)

    def rnorm(self, n: int, mean: ArrayLike = 0.0, sd: ArrayLike = 1.0) -> Floats:
        centre, spread = _recycle(n, mean=mean, sd=sd)
        if (spread < 0).any():
            raise ValueError("`sd` must not be negative")
        return self._scaled("normal", centre, spread)

    def rexp(self, n: int, rate: ArrayLike = 1.0) -> Floats:
        (rates,) = _recycle(n, rate=rate)
        if (rates <= 0).any():
            raise ValueError("`rate` must be positive")
        return self._scaled("exponential", np.zeros(len(rates)), 1 / rates)

    def rpois(self, n: int, lambda_: ArrayLike) -> Integers:
        (means,) = _recycle(n, lambda_=lambda_)
        if ((means < 0) | (means > 1e15)).any():
            raise ValueError("`lambda_` must be from 0 to 1e15")
        with self._turn, self._lock:
            return self._twister.poisson(means).astype(np.int64)

    def rgeom(self, n: int, prob: ArrayLike) -> Integers:
        """The number of failures before the first success."""
        (probabilities,) = _recycle(n, prob=prob)
        if ((probabilities < 1e-15) | (probabilities > 1)).any():
            raise ValueError("`prob` must be from 1e-15 to 1")
        with self._turn, self._lock:
            return self._twister.geometric(probabilities).astype(np.int64)

    def sample(
        self,
        x: int | ArrayLike,
        size: int | None = None,
        replace: bool = False,
        prob: ArrayLike | None = None,
    ) -> Array:
        """A sample of the elements of `x`; by default, a permutation.

        For an integer `x` the elements are 0 to ``x - 1``, so each is one less than R's.
        """
        items = None if np.ndim(x) == 0 else np.asarray(x)
        if items is not None and items.ndim != 1:
            raise ValueError(f"`x` must be an integer or a vector; got shape {items.shape}")
        population = options.integer("x", x, 0) if items is None else len(items)
        count = population if size is None else _count("size", size)
        replace = options.flag("replace", replace)
        if count > population and not (replace and population):
            remedy = "; pass replace=True" if population else ""
            raise ValueError(f"cannot take a sample of {count:,} from {population:,}{remedy}")
        if max(population, count) > 2**52:
            raise ValueError("`x` must be at most 2**52")
        require_memory(count, f"a sample of {count:,}", "take a smaller one")
        weights = None if prob is None else finite_vector("`prob`", prob, population)
        with self._turn, self._lock:
            indices = (
                self._twister.sample(population, count, replace, self._rounds)
                if weights is None
                else self._twister.sample_weighted(weights, count, replace, self._rounds)
            )
        return indices if items is None else items[indices]

    @property
    def _rounds(self) -> bool:
        return self._sample_kind == "Rounding"

    def _scaled(self, distribution: str, location: Floats, scale: Floats) -> Floats:
        varies = scale != 0  # R draws nothing for the others
        with self._turn, self._lock:
            standard = getattr(self._twister, distribution)(np.count_nonzero(varies))
        location[varies] += scale[varies] * standard
        return location

    def _make_locks(self) -> None:
        # A method holds `_turn` for its whole call. Reading the state needs only `_lock`, so a
        # pool's own thread can pickle the generator while that call waits for it.
        self._turn, self._lock = threading.RLock(), threading.Lock()

    def __getstate__(self) -> Any:
        return self.random_seed

    def __setstate__(self, random_seed: Any) -> None:
        self._make_locks()
        self.random_seed = random_seed

    def __repr__(self) -> str:
        return f"<R's Mersenne Twister, sample_kind={self._sample_kind!r}>"


def draw_indices(rng: RNG, population: int, rows: int, length: int) -> NDArray[np.int32]:
    """One sample with replacement, laid out column by column."""
    with rng._turn, rng._lock:
        indices = rng._twister.resample(population, rows * length, rng._rounds)
    return indices.reshape((rows, length), order="F")


def draw_permutations(rng: RNG, population: int, rows: int) -> NDArray[np.int32]:
    with rng._turn, rng._lock:
        return rng._twister.permutations(population, rows, rng._rounds).reshape(rows, -1)


def draw_floored(rng: RNG, starts: list[int], spans: list[int], rows: int) -> NDArray[np.int32]:
    """Rows of ``starts + floor(runif(n) * spans)``."""
    with rng._turn, rng._lock:
        return rng._twister.floored(starts, spans, rows).reshape(rows, -1)


def skip_normals(rng: RNG, count: int) -> None:
    with rng._turn, rng._lock:
        rng._twister.discard(2 * count)


def takes_turns(method: Callable[_P, _R]) -> Callable[_P, _R]:
    """Gives a call an unbroken stretch of the stream of an `RNG` that threads share."""

    @functools.wraps(method)
    def in_turn(*args: _P.args, **kwargs: _P.kwargs) -> _R:
        for source in (kwargs.get("rng"), kwargs.get("random_state")):
            if isinstance(source, RNG):
                with source._turn:
                    return method(*args, **kwargs)
        return method(*args, **kwargs)

    return in_turn


def _count(name: str, value: object) -> int:
    count = options.integer(name, value, 0)
    require_memory(count, f"drawing {count:,} values", f"lower `{name}`")
    return count


def _recycle(n: object, **parameters: ArrayLike) -> list[Floats]:
    count, recycled = _count("n", n), []
    for name, values in parameters.items():
        vector = finite_vector(f"`{name}`", values)
        if not vector.size:
            raise ValueError(f"`{name}` must not be empty")
        recycled.append(np.full(count, vector[0]) if vector.size == 1 else np.resize(vector, count))
    return recycled
