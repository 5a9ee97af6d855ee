"""From the `rng` argument to a stream: the default one, keyed by a 64-bit seed, or R's."""

from typing import Any, TypeAlias

import numpy as np

from bootjack._engine.data.counts import written_out
from bootjack._engine.data.samples import Data
from bootjack._engine.schemes.dependent import Dependent, require_suited
from bootjack._engine.schemes.global_state import default_seed
from bootjack._engine.schemes.r_generator import RNG
from bootjack._engine.schemes.r_resamples import RResamples
from bootjack._engine.schemes.scheme import Independent, Scheme

RandomSource: TypeAlias = (
    int
    | np.integer[Any]
    | np.random.Generator
    | np.random.RandomState
    | np.random.BitGenerator
    | np.random.SeedSequence
    | RNG
    | None
)


def either_source(rng: RandomSource, random_state: RandomSource) -> RandomSource:
    if random_state is None:
        return rng
    if rng is not None:
        raise TypeError("`rng` and `random_state` are two names for one argument; give only one")
    # As in SciPy, a number under the older name seeds a RandomState.
    if isinstance(random_state, int | np.integer) and 0 <= random_state < 2**32:
        return np.random.RandomState(random_state)
    return random_state


def for_stream(data: Data, rng: RandomSource) -> Data:
    if not isinstance(rng, RNG):
        return data
    return written_out(data, "R's stream draws them one by one, so give an integer as `rng`")


def resolve_scheme(rng: Any, data: Data, method: str, *, joint: bool = False) -> Scheme:
    if data.is_dependent:
        require_suited(data, is_r_stream=isinstance(rng, RNG), method=method, joint=joint)
        return Dependent(resolve_seed(rng))
    return RResamples(rng) if isinstance(rng, RNG) else Independent(resolve_seed(rng))


def seed_of(scheme: Scheme) -> Any:
    """What a result records, so that the run can be repeated."""
    return scheme.start if isinstance(scheme, RResamples) else scheme.seed


def resolve_seed(rng: Any) -> int:
    """A seed that repeats the run when passed as `rng`. Generators advance by one draw."""
    if isinstance(rng, int | np.integer) and not isinstance(rng, bool):
        if rng < 0:
            raise ValueError(f"`rng` must not be negative; got {rng}")
        if int(rng) < 2**64:
            return int(rng)
    if rng is None or rng is np.random:
        return default_seed()
    if isinstance(rng, np.random.RandomState):
        return int(rng.randint(2**63, dtype=np.uint64))
    try:
        return int(np.random.default_rng(rng).integers(2**63))
    except (TypeError, ValueError):
        raise TypeError(
            f"`rng` must be None, a non-negative integer or a NumPy generator; got {rng!r}"
        ) from None
