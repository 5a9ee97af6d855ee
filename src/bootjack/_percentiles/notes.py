"""Remarks on small samples and on ties."""

import math
from collections.abc import Sequence

import numpy as np

from bootjack._engine.tables import format_level
from bootjack._engine.types import Array, Floats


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


def size_notes(names: Sequence[str], sizes: Sequence[int], levels: Floats) -> list[str]:
    needs = {format_level(p): _size_needed(p) for p in levels.tolist()}
    return [
        f"With n = {size:,}, {name} is too small for the interval to hold its level at "
        + ", ".join(f"{at} (needs {need:,})" for at, need in needs.items() if size < need)
        + "."
        for name, size in zip(names, sizes, strict=True)
        if size < max(needs.values())
    ]


def tie_notes(pairs: Sequence[tuple[str, str]], redundant: Array, levels: Floats) -> list[str]:
    return [
        f"Because of ties, {a} - {b} at {', '.join(map(format_level, levels[row]))} repeats the "
        "comparison below it; redundant percentiles cost power."
        for (a, b), row in zip(pairs, np.atleast_2d(redundant), strict=True)
        if row.any()
    ]
