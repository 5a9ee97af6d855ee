"""Values that may be codes for a missing one. They are pointed out, and never left out."""

import collections
import re
from collections.abc import Mapping

import numpy as np

from bootjack._engine.types import Floats
from bootjack.cli._reading.options import quote

_NINES = re.compile(r"-9+(\.9+)?|9{2,}(\.9+)?")
_CUSTOMARY = re.compile(
    r"-?(([5-8])\2{2,}(\.\2+)?|9{2,}[0-8]|3276[78]|65535|214748364[78]|6999|7999)"
)
_ROUND = re.compile(r"-?[1-9]0*")
_MOST_CODES, _MOST_NOTES = 3, 6


def note_codes(columns: Mapping[str, Floats], notes: list[str]) -> None:
    names = collections.defaultdict(list)
    for name, values in columns.items():
        for sign, extreme in ((-1, np.fmin), (1, np.fmax)):
            if _may_be_code(extreme.reduce(values, initial=0)):
                for code, count in _highest_codes(sign * values, sign):
                    names[sign * code].append(f"{quote(name)} ({count:,} row{'s' * (count > 1)})")
    for code, places in list(names.items())[:_MOST_NOTES]:
        text, listing = repr(code).removesuffix(".0"), ", ".join(places[:6])
        flag = f"--missing={text}" if "e" in text else f"--missing {text}"
        notes.append(
            f"{text} looks like a code for a missing value in {listing}"
            f"{' and more' * (len(places) > 6)}, but was used as a number. If it is a code, "
            f"give {flag}."
        )


def _may_be_code(value: float) -> bool:
    """Zero and a lowest positive value are not suspected: they are usually limits of detection."""
    text = f"{value:.15g}"
    is_listed = any(pattern.fullmatch(text) for pattern in (_NINES, _CUSTOMARY, _ROUND))
    return is_listed or abs(value) >= 1e20 or (value < 0 and float(value).is_integer())


def _highest_codes(values: Floats, sign: int) -> list[tuple[float, int]]:
    """The values have been multiplied by the sign, so that the suspects are the highest."""
    suspects: list[tuple[float, int]] = []
    rest, found = values[~np.isnan(values)], []
    while len(suspects) < _MOST_CODES and len(rest):
        code = float(rest.max())
        if code <= 0 or not _may_be_code(sign * code):
            break
        others = rest[rest < code]
        suspects.append((code, len(rest) - len(others)))
        rest = others
        if all(_stands_apart(*suspect, rest, sign) for suspect in suspects):
            found = suspects.copy()
    return found


def _stands_apart(code: float, count: int, rest: Floats, sign: int) -> bool:
    text = f"{sign * code:.15g}"
    is_nines = _NINES.fullmatch(text) is not None
    if not len(rest):
        return is_nines and (sign < 0 or code > 900)
    nearest, farthest = rest.max(), rest.min()
    gap, spread = code - nearest, nearest - farthest
    if code >= 1e20:
        return bool(nearest < code / 1e6)
    if is_nines or _CUSTOMARY.fullmatch(text):
        is_odd = (
            count > 1
            or code > 900
            or (gap > 3 * spread and len(rest) >= 10)
            or (sign < 0 and (nearest <= 0 or gap > spread))
        )
        return bool(nearest <= code / 2 and is_odd)
    if count < 2:
        return False
    # A few values that recur, such as -1, 0 and 1, are a scale or a design.
    distinct, times = np.unique(rest[:10_000], return_counts=True)
    if len(distinct) < 3:
        return False
    if sign > 0:
        return bool(code >= 1000 and gap > 10 * spread)
    is_only_negative = nearest <= 0 and len(distinct) > 7
    is_heap = count >= 5 and (
        nearest < 0 or code > 2 or (distinct % 1 > 0).any() or count > 2 * times[-1]
    )
    return bool(
        (gap > 2 * spread and code >= 5) or (is_only_negative and (is_heap or gap > spread / 2))
    )
