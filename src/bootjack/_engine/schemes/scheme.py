"""How a call draws its resamples. Every kind of statistic draws through this interface."""

from typing import NamedTuple, Protocol

from bootjack import _core
from bootjack._engine.data.samples import INDEPENDENT, Data


class Draws(NamedTuple):
    """What a scheme in csrc/schemes needs to draw some resamples."""

    data: Data  # as that scheme must see them
    scheme: _core.Scheme
    seed: int
    first: int


class Scheme(Protocol):
    @property
    def seed(self) -> int | None:
        """None if the resamples must be drawn in order, and so for one series at a time."""

    def draws(self, data: Data, first: int, count: int) -> Draws:
        """For the replicates first, ..., first + count - 1."""


class Independent(NamedTuple):
    """Each observation is replaced by one of its own sample and stratum."""

    seed: int

    def draws(self, data: Data, first: int, count: int) -> Draws:
        return Draws(data, INDEPENDENT, self.seed, first)
