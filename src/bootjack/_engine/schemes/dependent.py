"""Resamples of clusters or blocks, and the options that they rule out."""

from typing import NamedTuple

from bootjack._engine.data.samples import Data
from bootjack._engine.schemes.scheme import Draws


class Dependent(NamedTuple):
    """The data say which, as each series has its own clusters or block length."""

    seed: int

    def draws(self, data: Data, first: int, count: int) -> Draws:
        return Draws(data, data.scheme, self.seed, first)


def require_suited(data: Data, *, is_r_stream: bool, method: str, joint: bool) -> None:
    option = "`clusters`" if data.has_clusters else "`blocks`"
    if is_r_stream:
        hint = "resample the labels with `bj.r.boot`" if data.has_clusters else "use `bj.r.tsboot`"
        raise ValueError(f"{option} cannot use R's stream; give an integer as `rng`, or {hint}")
    # Blocks of a resample straddle its joins, so would show too little of the dependence.
    if data.blockings and method in ("studentized", "calibrated"):
        raise ValueError(f'the {method} interval cannot go with {option}; use "auto"')
    if joint and data.batch_shape and any(blocking.is_chosen for blocking in data.blockings):
        raise ValueError(
            "joint=True needs a `block_length`, or each series would choose one of its own"
        )
