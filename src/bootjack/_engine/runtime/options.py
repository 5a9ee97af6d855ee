"""Checks of the options that methods share."""

import math
import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np

from bootjack._engine.runtime.machine import available_cores


class NotANumberError(TypeError, ValueError):
    """Scripts written for SciPy expect a ValueError."""


def choice(name: str, value: object, allowed: Iterable[str]) -> str:
    """The allowed spelling of `value`, whatever its letter case."""
    lowered = value.lower() if isinstance(value, str) else None
    for candidate in allowed:
        if lowered == candidate.lower():
            return candidate
    raise ValueError(f"`{name}` must be one of {', '.join(map(repr, allowed))}; got {value!r}")


def flag(name: str, value: object) -> bool:
    if type(value) is bool:
        return value
    if isinstance(value, int | np.bool_ | np.integer) and value in (0, 1):
        return bool(value)
    raise ValueError(f"`{name}` must be `True` or `False`; got {value!r}")


def real(name: str, value: Any) -> float:
    if type(value) in (int, float):  # the test for any other number is slow
        return float(value)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise NotANumberError(f"`{name}` must be a number; got {value!r}")
    return float(value)


def positive(name: str, value: object) -> float:
    number = real(name, value)
    if not 0 < number < math.inf:
        raise ValueError(f"`{name}` must be positive and finite; got {value!r}")
    return number


def integer(name: str, value: object, minimum: int | None = None) -> int:
    """As in SciPy, a float such as 1e4 counts if it is whole."""
    number = real(name, value)
    if not number.is_integer() or (minimum is not None and number < minimum):
        kinds = {None: "an integer", 0: "a non-negative integer", 1: "a positive integer"}
        kind = kinds.get(minimum, f"an integer of at least {minimum}")
        raise ValueError(f"`{name}` must be {kind}; got {value!r}")
    return int(number)


def level(name: str, value: object) -> float:
    number = real(name, value)
    if not 0 < 1 - number < 1:
        hint = f" (for {number:g}%, give {number / 100:g})" if 1 < number < 100 else ""
        raise ValueError(f"`{name}` must lie strictly between 0 and 1; got {value!r}{hint}")
    return number


def worker_count(workers: object) -> int:
    if workers is None or (count := integer("workers", workers)) == -1:
        return available_cores()
    if count < 1:
        raise ValueError(f"`workers` must be positive, or -1 or None for all cores; got {count}")
    return min(count, 1024)
