"""Why a result's level is in doubt on these data, though its computation was sound."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from bootjack._engine.status import Flag, flag_names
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
    UNSURE_DENOMINATOR = 1 << 17
    RARE_CLASS = 1 << 18
    NEAR_LIMIT = 1 << 19
    MANY_PREDICTORS = 1 << 20
    FEW_CLUSTERS = 1 << 24
    LONE_CLUSTER = 1 << 25
    SHORT_SERIES = 1 << 26
    LOOKS_SERIAL = 1 << 27
    FEW_PERMUTATIONS = 1 << 28
    UNEQUAL_SCALES = 1 << 29
    BROKEN_NEIGHBOURS = 1 << 30

    def where(self, condition: Any) -> Statuses:
        """This caution for each series that meets the condition. Combine them with ``|``."""
        return np.asarray(condition * self.bit, np.uint32)


# For each caution that a method can give, the reason in plain words and then the remedy.
Wording: TypeAlias = Mapping[Caution, str]

_STORED_EARLIER = "This result was stored before results had cautions; run it again to get them."


def explain(cautions: Statuses, wording: Wording, names: Sequence[str] = ()) -> tuple[str, ...]:
    """A sentence for each caution present, which says where it arose if not everywhere.

    `names` are those of the first axis, if it has any.
    """
    sentences, present = [], int(np.bitwise_or.reduce(cautions, axis=None))
    for caution, text in (
        {Caution.NOT_ASSESSED: _STORED_EARLIER, **wording}.items() if present else ()
    ):
        if present & caution:
            arose = (cautions & caution.bit).astype(bool).reshape(len(names) or 1, -1)
            rows, n_series = arose.any(axis=1), arose.shape[1]
            where = (
                []
                if rows.all()
                else [f"for {', '.join(itertools.compress(names, np.ravel(rows)))}"]
            )
            if not arose[rows].all():
                where.append(f"in {arose.any(axis=0).sum():,} of {n_series:,} results")
            sentences.append(" ".join([f"Caution ({caution.label})", *where]) + f": {text}")
    return tuple(sentences)


def in_general(sentences: Sequence[str]) -> list[str]:
    """Sentences from `explain` for many results: one for each caution, without where it arose."""
    texts = {sentence.partition(")")[0]: sentence.partition(": ")[2] for sentence in sentences}
    return [f"{start}): {text}" for start, text in texts.items()]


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
        return explain(self._caution_bits(), self._wording(), self._caution_labels())

    def _wording(self) -> Wording:
        raise NotImplementedError

    def _caution_labels(self) -> Sequence[str]:
        return ()

    def _caution_bits(self) -> Statuses:
        shape = np.shape(getattr(self, "_status", self._cautions))
        return np.broadcast_to(np.asarray(self._cautions, np.uint32), shape)


def caution_bits(result: Cautioned) -> Statuses:
    return result._caution_bits()
