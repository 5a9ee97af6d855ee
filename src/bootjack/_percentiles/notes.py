"""Cautions on small samples, and remarks on ties."""

import math
from collections.abc import Sequence

import numpy as np

from bootjack._engine.cautions import Caution, Wording
from bootjack._engine.intervals import dependence
from bootjack._engine.intervals.doubts import ENOUGH_FOR_TIED_CONTRAST, has_heavy_ties
from bootjack._engine.intervals.request import format_level
from bootjack._engine.types import Array, Floats, Integers, Statuses

_MOST_NAMED = 2
_REMEDY = (
    'For independent rows, `bootstrap` or `two_sample` with method="auto" holds its level at any '
    "size."
)


def repeats(percentiles: Floats, levels: Floats) -> Array:
    """Where a group's percentile equals that at the next lower probability."""
    order = np.argsort(levels)
    repeats = np.zeros(percentiles.shape, bool)
    repeats[:, order[1:]] = np.diff(percentiles[:, order], axis=1) == 0
    return repeats


def _size_needed(probability: float) -> int:
    """Polansky's (1999) sizes; beyond the deciles, ten observations in the tail as at them."""
    tail = float(f"{min(probability, 1 - probability):.10g}")
    return 25 if tail == 0.5 else 50 if tail >= 0.25 else max(100, math.ceil(round(10 / tail, 6)))


def cautions_at(probability: float, fewest: Integers, ties: Floats | None) -> Statuses:
    """`ties` are the shares of replicates at the estimate; None if an adjustment leaves room."""
    kind = Caution.FEW_VALUES if probability == 0.5 else Caution.THIN_TAIL
    found = kind.where(fewest < _size_needed(probability))
    if ties is None:
        return found
    is_stepped = has_heavy_ties(ties, fewest, probability) & (ties < 0.95)
    return found | Caution.HEAVY_TIES.where(is_stepped & (fewest < ENOUGH_FOR_TIED_CONTRAST))


def wording(names: Sequence[str], sizes: Sequence[int], levels: Floats) -> Wording:
    def too_small(probabilities: Floats) -> str:
        needs = {format_level(p): _size_needed(p) for p in probabilities.tolist()}
        small = [
            (name, size)
            for name, size in zip(names, sizes, strict=True)
            if size < max(needs.values(), default=0)
        ]
        starts = [(f"With n = {size:,}, {name} is", size) for name, size in small]
        if len(small) > _MOST_NAMED:
            name, size = min(small, key=lambda pair: pair[1])
            starts = [(f"{len(small):,} samples are small. With n = {size:,}, {name} is", size)]
        sentences = [
            f"{start} too small for the interval to hold its level at "
            + ", ".join(f"{at} (needs {need:,})" for at, need in needs.items() if size < need)
            + "."
            for start, size in starts
        ]
        return " ".join([*sentences, _REMEDY])

    return {
        Caution.FEW_VALUES: too_small(levels[levels == 0.5]),
        Caution.THIN_TAIL: too_small(levels[levels != 0.5]),
        Caution.HEAVY_TIES: f"Many values are equal, so an end may stop a step short. {_REMEDY}",
        Caution.FEW_CLUSTERS: (
            "The clusters are few, or a few outweigh the rest, so the intervals tend to be too "
            'short. Those of `bootstrap` and `two_sample` with method="auto" allow for that.'
        ),
        Caution.LONE_CLUSTER: dependence.wording(None)[Caution.LONE_CLUSTER],
    }


def tie_notes(pairs: Sequence[tuple[str, str]], redundant: Array, levels: Floats) -> list[str]:
    if (count := np.atleast_2d(redundant).any(axis=1).sum()) > _MOST_NAMED + 1:
        return [
            f"Because of ties, in {count:,} pairs a percentile repeats the comparison below it; "
            "redundant percentiles cost power."
        ]
    return [
        f"Because of ties, {a} - {b} at {', '.join(map(format_level, levels[row]))} repeats the "
        "comparison below it; redundant percentiles cost power."
        for (a, b), row in zip(pairs, np.atleast_2d(redundant), strict=True)
        if row.any()
    ]
