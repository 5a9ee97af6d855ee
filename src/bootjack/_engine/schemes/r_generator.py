"""R's random number generator."""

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
from bootjack._engine.schemes.r_seeds import (
    GENERATORS,
    LECUYER,
    SAMPLERS,
    TWISTER,
    Kinds,
    read_seed,
    write_seed,
)
from bootjack._engine.status import warn
from bootjack._engine.types import Array, Floats, Integers

_LARGEST_SEED = 2**31 - 1
_INVERTED_SIZE = 2**31 - 1  # from which R draws a binomial as the quantile of one uniform
_WIDEST_GAP = 46_340  # whose square fits in the integer that R's binomial algorithm uses
_P = ParamSpec("_P")
_R = TypeVar("_R")


class RNG:
    """R's generator, in the state that ``set.seed(seed)`` leaves.

    After any call its state is R's after the same call, so a whole script stays in step.
    `kind` is ``"Mersenne-Twister"`` or ``"L'Ecuyer-CMRG"``, which parallel scripts set.
    ``sample_kind="Rounding"`` samples as R did before version 3.6. Parameters of the distributions
    may be vectors, which are recycled as in R.

    References
    ----------
    J. H. Ahrens and U. Dieter (1974), "Computer methods for sampling from gamma, beta, Poisson and
    binomial distributions", *Computing* 12, 223–246; and (1982), "Generating gamma variates by a
    modified rejection technique", *Communications of the ACM* 25, 47–54.

    V. Kachitvichyanukul and B. W. Schmeiser (1988), "Binomial random variate generation",
    *Communications of the ACM* 31, 216–222.

    P. L'Ecuyer (1999), "Good parameters and implementations for combined multiple recursive random
    number generators", *Operations Research* 47, 159–164.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.r.RNG(1).runif(2)
    array([0.26550866, 0.3721239 ])
    """

    __module__ = "bootjack.r"

    def __init__(
        self, seed: int | None = None, *, kind: str = TWISTER, sample_kind: str = "Rejection"
    ) -> None:
        self._kinds = Kinds(
            options.choice("kind", kind, GENERATORS),
            options.choice("sample_kind", sample_kind, SAMPLERS),
        )
        self._make_locks()
        self.set_seed(seed)

    @classmethod
    def from_random_seed(cls, random_seed: ArrayLike) -> Self:
        """The generator whose state is R's ``.Random.seed``."""
        rng = cls(0)
        rng.__setstate__(random_seed)
        return rng

    def set_seed(self, seed: int | None) -> None:
        """R's ``set.seed``. It keeps the kinds, and None takes a seed from the system."""
        seed = secrets.randbits(31) if seed is None else options.integer("seed", seed)
        if abs(seed) > _LARGEST_SEED:
            raise ValueError(f"R's seeds lie within ±{_LARGEST_SEED:,}; got {seed}")
        with self._turn:
            self._stream = _core.RStream(seed % 2**32, self.kind == LECUYER)

    @property
    def kind(self) -> str:
        return self._kinds.generator

    @property
    def sample_kind(self) -> str:
        return self._kinds.sampler

    @property
    def random_seed(self) -> NDArray[np.int32]:
        """The integers of R's ``.Random.seed``. Assigning to it sets the kinds and the state."""
        with self._lock:
            return write_seed(self._kinds, self._stream.state)

    @random_seed.setter
    def random_seed(self, random_seed: ArrayLike) -> None:
        kinds, state = read_seed(random_seed)
        with self._turn, self._lock:
            self._stream, self._kinds = _core.RStream(state), kinds

    def copy(self) -> Self:
        return self.from_random_seed(self.random_seed)

    def next_stream(self) -> Self:
        """R's ``nextRNGStream``: a new generator, 2¹²⁷ uniforms ahead of this one."""
        return self._ahead(127)

    def next_substream(self) -> Self:
        """R's ``nextRNGSubStream``: a new generator, 2⁷⁶ uniforms ahead of this one."""
        return self._ahead(76)

    def runif(self, n: int, min: ArrayLike = 0.0, max: ArrayLike = 1.0) -> Floats:
        low, high = _recycle(n, min=min, max=max)
        if (low > high).any():
            raise ValueError("`min` must not exceed `max`")
        return self._scaled("uniform", low, high - low)

    def rnorm(self, n: int, mean: ArrayLike = 0.0, sd: ArrayLike = 1.0) -> Floats:
        centre, spread = _recycle(n, mean=mean, sd=sd)
        _refuse_negative(sd=spread)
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
            return self._stream.poisson(means).astype(np.int64)

    def rgeom(self, n: int, prob: ArrayLike) -> Integers:
        """The number of failures before the first success."""
        (probabilities,) = _recycle(n, prob=prob)
        if ((probabilities < 1e-15) | (probabilities > 1)).any():
            raise ValueError("`prob` must be from 1e-15 to 1")
        with self._turn, self._lock:
            return self._stream.geometric(probabilities).astype(np.int64)

    def rbinom(self, n: int, size: ArrayLike, prob: ArrayLike) -> Integers:
        sizes, probabilities = _recycle(n, size=size, prob=prob)
        if ((sizes < 0) | (sizes > 1e15) | (sizes % 1 != 0)).any():
            raise ValueError("`size` must be a whole number from 0 to 1e15")
        if ((probabilities < 0) | (probabilities > 1)).any():
            raise ValueError("`prob` must be from 0 to 1")
        with self._turn, self._lock:
            corrected = self._kinds.corrects_binomials
            if (sizes <= _WIDEST_GAP).all():
                return self._stream.binomial(sizes, probabilities, corrected).astype(np.int64)
            counts = _large_binomials(self._stream, sizes, probabilities, corrected)
        gaps = np.abs(counts - sizes * probabilities)[sizes < _INVERTED_SIZE]
        if (gaps > _WIDEST_GAP).any():
            warn(
                [
                    f"As in R, too many draws lie more than {_WIDEST_GAP:,} from the mean. For the "
                    "true tails with so many trials, use NumPy's `binomial`."
                ]
            )
        return counts

    def rgamma(
        self,
        n: int,
        shape: ArrayLike,
        rate: ArrayLike | None = None,
        scale: ArrayLike | None = None,
    ) -> Floats:
        """Give the `rate` or the `scale`, which is its reciprocal. The default is 1."""
        if rate is None:
            shapes, scales = _recycle(n, shape=shape, scale=1.0 if scale is None else scale)
        elif scale is None:
            shapes, rates = _recycle(n, shape=shape, rate=rate)
            if (rates < np.finfo(float).tiny).any():
                raise ValueError("`rate` must be positive")
            scales = 1 / rates
        else:
            raise ValueError("give `rate` or `scale`, not both")
        _refuse_negative(shape=shapes, scale=scales)
        with self._turn, self._lock:
            return self._stream.gamma(shapes, scales)

    def rchisq(self, n: int, df: ArrayLike, ncp: ArrayLike = 0.0) -> Floats:
        dfs, noncentralities = _recycle(n, df=df, ncp=ncp)
        _refuse_negative(df=dfs)
        if ((noncentralities < 0) | (noncentralities > 1e15)).any():
            raise ValueError("`ncp` must be from 0 to 1e15")
        with self._turn, self._lock:
            return self._stream.chi_squared(dfs, noncentralities)

    def rt(self, n: int, df: ArrayLike, ncp: ArrayLike | None = None) -> Floats:
        """As in R, giving `ncp` changes the order of the draws, even if it is 0.

        Without it, `df` may be infinite.
        """
        given = real_array("`df`", df)
        if not (given > 0).all():
            raise ValueError("`df` must be positive")
        if ncp is not None:
            dfs, _ = _recycle(n, df=given, ncp=ncp)
            with self._turn, np.errstate(divide="ignore"):
                return self.rnorm(n, ncp) / np.sqrt(self.rchisq(n, df) / dfs)
        (dfs,) = _recycle(n, df=np.where(np.isinf(given), 0, given))
        with self._turn, self._lock:
            return self._stream.student(np.where(dfs == 0, np.inf, dfs))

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
                self._stream.sample(population, count, replace, self._rounds)
                if weights is None
                else self._stream.sample_weighted(weights, count, replace, self._rounds)
            )
        return indices if items is None else items[indices]

    @property
    def _rounds(self) -> bool:
        return self.sample_kind == "Rounding"

    def _ahead(self, doublings: int) -> Self:
        other = self.copy()
        if other.kind != LECUYER:
            raise ValueError(f"only a generator with kind={LECUYER!r} has streams")
        other._stream.leap(doublings)
        return other

    def _scaled(self, distribution: str, location: Floats, scale: Floats) -> Floats:
        varies = scale != 0  # R draws nothing for the others
        with self._turn, self._lock:
            standard = getattr(self._stream, distribution)(np.count_nonzero(varies))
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
        name = "Mersenne Twister" if self.kind == TWISTER else self.kind
        return f"<R's {name}, sample_kind={self.sample_kind!r}>"


def draw_indices(rng: RNG, population: int, rows: int, length: int) -> NDArray[np.int32]:
    """One sample with replacement, laid out column by column."""
    with rng._turn, rng._lock:
        indices = rng._stream.resample(population, rows * length, rng._rounds)
    return indices.reshape((rows, length), order="F")


def draw_permutations(rng: RNG, population: int, rows: int) -> NDArray[np.int32]:
    with rng._turn, rng._lock:
        return rng._stream.permutations(population, rows, rng._rounds).reshape(rows, -1)


def draw_floored(rng: RNG, starts: list[int], spans: list[int], rows: int) -> NDArray[np.int32]:
    """Rows of ``starts + floor(runif(n) * spans)``."""
    with rng._turn, rng._lock:
        return rng._stream.floored(starts, spans, rows).reshape(rows, -1)


def skip_normals(rng: RNG, count: int) -> None:
    with rng._turn, rng._lock:
        rng._stream.discard(2 * count)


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


def _large_binomials(
    stream: _core.RStream, sizes: Floats, probabilities: Floats, corrected: bool
) -> Integers:
    """Draws each run of ordinary sizes in one call, and inverts uniforms for the runs between."""
    is_inverted = (sizes >= _INVERTED_SIZE) & (probabilities > 0) & (probabilities < 1)
    is_drawn = sizes < _INVERTED_SIZE
    counts: Floats = sizes * (probabilities == 1)
    uniforms = np.zeros(len(sizes))
    rows = np.flatnonzero(is_inverted | is_drawn)
    for run in np.split(rows, np.flatnonzero(np.diff(is_drawn[rows])) + 1):
        if is_drawn[run].all():
            counts[run] = stream.binomial(sizes[run], probabilities[run], corrected)
        else:
            uniforms[run] = stream.uniform(len(run))
    if is_inverted.any():
        from scipy.stats import binom

        counts[is_inverted] = binom.isf(*(x[is_inverted] for x in (uniforms, sizes, probabilities)))
    return counts.astype(np.int64)


def _refuse_negative(**parameters: Floats) -> None:
    for name, values in parameters.items():
        if (values < 0).any():
            raise ValueError(f"`{name}` must not be negative")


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
