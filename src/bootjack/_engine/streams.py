"""From the `rng` argument to the 64-bit seed that keys the default stream."""

import secrets
from typing import Any, TypeAlias

import numpy as np

RandomSource: TypeAlias = (
    int
    | np.integer[Any]
    | np.random.Generator
    | np.random.RandomState
    | np.random.BitGenerator
    | np.random.SeedSequence
    | None
)


def resolve_seed(rng: Any) -> int:
    """A seed that repeats the run when passed as `rng`. Generators advance by one draw."""
    if isinstance(rng, int | np.integer) and not isinstance(rng, bool):
        if rng < 0:
            raise ValueError(f"`rng` must not be negative; got {rng}")
        if int(rng) < 2**64:
            return int(rng)
    if rng is None and not _global_state_is_seeded():
        return secrets.randbits(63)
    if rng is None or rng is np.random:
        rng = np.random.mtrand.get_bit_generator()
    if isinstance(rng, np.random.RandomState):
        return int(rng.randint(2**63, dtype=np.uint64))
    try:
        return int(np.random.default_rng(rng).integers(2**63))
    except (TypeError, ValueError):
        raise TypeError(
            f"`rng` must be None, a non-negative integer or a NumPy generator; got {rng!r}"
        ) from None


def _global_state_is_seeded() -> bool:
    # Scripts that call np.random.seed are repeatable with SciPy, and so here. Otherwise fresh
    # entropy is safer: forked processes share the global state.
    return np.random.mtrand.get_bit_generator().seed_seq is None
