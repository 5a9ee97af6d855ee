"""R's ``.Random.seed``: a code for the kinds of generator, and then the state."""

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bootjack._engine.data.arrays import real_array

TWISTER, LECUYER = "Mersenne-Twister", "L'Ecuyer-CMRG"
GENERATORS = {TWISTER: 3, LECUYER: 7}
SAMPLERS = {"Rejection": 10_000, "Rounding": 0}
_INVERSION_NORMALS, _CORRECTED_BINOMIALS = 400, 100_000
_LENGTHS = {TWISTER: 626, LECUYER: 7}


class Kinds(NamedTuple):
    generator: str
    sampler: str
    corrects_binomials: bool = False  # as R's development version does

    @property
    def code(self) -> int:
        binomials = _CORRECTED_BINOMIALS * self.corrects_binomials
        return GENERATORS[self.generator] + _INVERSION_NORMALS + SAMPLERS[self.sampler] + binomials


_OFFERED = itertools.starmap(Kinds, itertools.product(GENERATORS, SAMPLERS, (False, True)))
_KINDS_BY_CODE = {kinds.code: kinds for kinds in _OFFERED}


def write_seed(kinds: Kinds, state: list[int]) -> NDArray[np.int32]:
    return np.array([kinds.code, *state], np.uint32).view(np.int32)


def read_seed(random_seed: ArrayLike) -> tuple[Kinds, list[int]]:
    # R writes the word 0x80000000 as NA.
    numbers = np.nan_to_num(real_array("`.Random.seed`", random_seed), nan=-(2**31))
    kinds = _KINDS_BY_CODE.get(numbers.flat[0]) if numbers.size else None
    if kinds is None:
        raise ValueError(
            "`.Random.seed` must start with the code of Mersenne-Twister or L'Ecuyer-CMRG with "
            "Inversion normals, such as 10403 or 10407; other kinds are not offered"
        )
    if numbers.shape != (length := _LENGTHS[kinds.generator],):
        raise ValueError(
            f"`.Random.seed` for {kinds.generator} must be {length} integers; got shape "
            f"{numbers.shape}"
        )
    if (numbers % 1 != 0).any() or (numbers < -(2**31)).any() or (numbers >= 2**32).any():
        raise ValueError("`.Random.seed` must hold 32-bit integers")
    return kinds, (numbers[1:].astype(np.int64) % 2**32).tolist()
