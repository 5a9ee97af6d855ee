"""What was missing from the data, as a result records it."""

import hashlib
from typing import NamedTuple, Self

import numpy as np

from bootjack._engine.data.samples import Data
from bootjack._engine.types import Integers


class Gaps(NamedTuple):
    n_omitted: Integers
    are_pairs: bool = False
    propagated: bool = False
    # Digests of up to two of the ways in which series lost values. "" is for losing none.
    patterns: tuple[str, ...] = ("",)

    @classmethod
    def of(cls, data: Data) -> Self:
        are_pairs = len(data.names) > len(data.samples)
        if not (data.has_missing and data.omit):
            return cls(data.n_omitted(), are_pairs, data.has_missing)
        return cls(data.n_omitted(), are_pairs, False, _patterns(data))

    def notes(self) -> tuple[str, ...]:
        if self.propagated:
            return ("The data have missing values, which were passed to the statistic.",)
        return describe_omission(int(self.n_omitted.sum()), self.are_pairs)


def describe_omission(count: int, paired: bool = False) -> tuple[str, ...]:
    what = ("incomplete pair" if paired else "missing value") + ("s" if count > 1 else "")
    return (f"Left out {count:,} {what}.",) if count else ()


def _patterns(data: Data) -> tuple[str, ...]:
    digest, is_even = hashlib.sha256(), not data.is_ragged
    for number, sample in enumerate(data.samples):
        if is_even and sample.missing is not None:
            masks = sample.missing.reshape(-1, sample.size)
            is_even = bool((masks == masks[0]).all())
            digest.update(str(number).encode() + np.packbits(masks[0]).tobytes())
    return (digest.hexdigest(),) if is_even else ("", "uneven")
