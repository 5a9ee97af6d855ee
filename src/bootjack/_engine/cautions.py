"""Why a result's level is in doubt on these data, though its computation was sound."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from bootjack._engine.status import Flag, describe, flag_names
from bootjack._engine.types import Statuses


class Caution(Flag):
    """Pickles hold these numbers, so they never change."""

    NOT_ASSESSED = 1 << 0
    FEW_VALUES = 1 << 1
    THIN_TAIL = 1 << 2
    HEAVY_TIES = 1 << 3
    SMALL_STRATA = 1 << 4
    DOMINANT_WEIGHT = 1 << 5
    STRONG_SKEW = 1 << 6
    EXTREME = 1 << 7
    FAR_FROM_ESTIMATE = 1 << 8
    LOOKS_PAIRED = 1 << 9
    UNSUITED_METHOD = 1 << 10
    NO_VARIATION = 1 << 11
    NOT_NORMAL = 1 << 12
    FIT_TAKEN_AS_KNOWN = 1 << 13
    DESIGN_IGNORED = 1 << 14
    UNEQUAL_SCHEDULES = 1 << 15
    UNEQUAL_SPREAD = 1 << 16

    def where(self, condition: Any) -> Statuses:
        """This caution for each series that meets the condition. Combine them with ``|``."""
        return np.asarray(condition * self.bit, np.uint32)


# For each caution that a method can give, the reason in plain words and then the remedy.
Wording: TypeAlias = Mapping[Caution, str]

_STORED_EARLIER = "This result was stored before results had cautions; run it again to get them."


def explain(cautions: Statuses, wording: Wording) -> tuple[str, ...]:
    """A sentence for each caution present, saying in a batch how often it arose."""
    known = {Caution.NOT_ASSESSED: _STORED_EARLIER, **wording}
    return describe(cautions, {c: f"Caution ({c.label}): {text}" for c, text in known.items()})


class Cautioned:
    """A result with cautions. It declares the field `_cautions`, and words them."""

    _cautions: Any = Caution.NOT_ASSESSED.bit  # what a pickle of release 0.1 falls back on

    @property
    def cautions(self) -> Any:
        """``""``, or the names of the reasons why the level is in doubt on these data.

        For a batch, an array of them. `advice` explains them.
        """
        return flag_names(self._caution_bits(), Caution, "")

    @property
    def advice(self) -> tuple[str, ...]:
        """A sentence for each of `cautions`, with the remedy."""
        return explain(self._caution_bits(), self._wording())

    def _wording(self) -> Wording:
        raise NotImplementedError

    def _caution_bits(self) -> Statuses:
        shape = np.shape(getattr(self, "_status", self._cautions))
        return np.broadcast_to(np.asarray(self._cautions, np.uint32), shape)
