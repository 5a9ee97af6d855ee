"""Numbers and calls, written as R writes them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from bootjack._engine.statistics.functions import function_name
from bootjack._engine.statistics.statistic import Statistic
from bootjack._engine.types import Floats

_SPECIAL = {"nan": "NA", "inf": "Inf", "-inf": "-Inf"}


def round_as_r(values: Floats, decimals: int) -> Floats:
    """The nearer of the two neighbouring decimals, judged as doubles; of equals, the even one."""
    unit = 10.0**decimals
    lower = np.floor(values * unit)
    down, up = lower / unit, np.ceil(values * unit) / unit
    with np.errstate(invalid="ignore"):
        excess = (values - down) - (up - values)
        return np.where((excess < 0) | ((excess == 0) & (lower % 2 == 0)), down, up)


def format_together(values: Sequence[float], digits: int = 7) -> list[str]:
    """One width and one notation, with the fewest decimals that give each value `digits`."""
    decimals = mantissa_decimals = 0
    for value in filter(math.isfinite, values):
        mantissa, exponent = f"{abs(value):.{digits - 1}e}".split("e")
        needed = len(mantissa.rstrip("0")) - 2
        mantissa_decimals = max(mantissa_decimals, needed)
        decimals = max(decimals, needed - int(exponent))
    fixed, scientific = (
        [_SPECIAL.get(str(value)) or f"{value + 0.0:{form}}" for value in values]
        for form in (f".{decimals}f", f".{mantissa_decimals}e")
    )
    texts = min(fixed, scientific, key=lambda texts: max(map(len, texts)))
    return [text.rjust(max(map(len, texts))) for text in texts]


def format_matrix(row_names: Sequence[str], columns: Mapping[str, Floats]) -> list[str]:
    width = max(map(len, row_names))
    cells = [[name.ljust(width) for name in ("", *row_names)]]
    for heading, values in columns.items():
        texts = [heading, *format_together(values.tolist())]
        cells.append([text.rjust(max(map(len, texts))) for text in texts])
    return [" ".join(row) for row in zip(*cells, strict=True)]


def format_call(function: str, arguments: Mapping[str, Any]) -> str:
    """Python cannot see the caller's expressions, so arrays are shown by the argument's name."""
    shown = (
        f"{name} = {_show(name, value)}" for name, value in arguments.items() if value is not None
    )
    return f"{function}({', '.join(shown)})"


def _show(name: str, value: Any) -> str:
    if isinstance(value, Statistic):
        return value.name
    if callable(value):
        return function_name(value, name)
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, int | float | np.number):
        return f"{value:.15g}"
    if isinstance(value, list | tuple) and len(value) <= 5:
        return f"c({', '.join(_show(name, item) for item in value)})"
    return name
