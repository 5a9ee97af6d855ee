"""Cells as dates and times."""

import datetime
import functools
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from bootjack.cli._reading.options import quote

ORDERS = ("dmy", "mdy", "ymd")
DATE_PARTS: dict[str, Callable[[datetime.date], str]] = {
    "year": lambda day: str(day.year),
    "month": lambda day: str(day.month),
    "yearmonth": lambda day: day.isoformat()[:7],
    "date": datetime.date.isoformat,
}

_EPOCH = datetime.date(2000, 1, 1).toordinal()
_MONTH_NAMES = (
    "january janvier januar enero gennaio janeiro januari",
    "february février februar febrero febbraio fevereiro februari",
    "march mars märz mrz marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juin juni junio giugno junho",
    "july juillet juil juli julio luglio julho",
    "august août agosto augustus",
    "september sept septembre septiembre settembre setembro",
    "october octobre oktober octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december décembre dezember diciembre dicembre dezembro",
)
_MONTHS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for spelling in (name, name[:3], name[:4])
    if spelling != "jui"
}
_CLOCK = re.compile(
    r"(?i)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)?"
    r" ?(Z|UTC|GMT)?(?:([+-]\d\d):?(\d\d)?)?"
)
_NUMERIC = re.compile(r"(\d{4}|\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d?)")
_COMPACT = re.compile(r"((?:18|19|20)\d\d)(\d\d)(\d\d)")
# A time without colons, as in 202001311430 or 2020-01-31T14.
_BARE_CLOCK = re.compile(r"(\d{8}|\d{4}-\d\d-\d\d(?=T))[T_: ]?(\d\d)(\d\d)?(\d\d)?(Z?)")
_MONTH_OF_YEAR = re.compile(r"(\d{4})[-/M](\d\d)|(\d\d?)/(\d{4})")
_WORDY = re.compile(r"(?i)(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(.*[^\W\d].*)")
_PART = re.compile(r"(?i)(\d+)(?:st|nd|rd|th)?|([^\W\d_]+)")


class Moment(NamedTuple):
    day: datetime.date  # as written, whatever the time zone
    seconds: float  # from that midnight, as written
    n_parts: int  # 1 for a year, 2 for a month, 3 for a day and 4 with a time
    offset: int | None = None  # of the time zone, in seconds

    @property
    def time(self) -> float:
        """In seconds."""
        return 86400 * (self.day.toordinal() - _EPOCH) + self.seconds - (self.offset or 0)


def moment(text: str, order: str) -> Moment | None:
    """`order` matters only for three numbers, the first of which is not a whole year."""
    if len(text) > 60:
        return None
    if len(text) > 9 and (bare := _BARE_CLOCK.fullmatch(text)):
        text = "{} {}:{}:{}{}".format(*bare.groups("00"))
    # A long column has few distinct days, and few distinct times of day.
    colon = text.find(":")
    if colon < 0:
        return _day(text, order)
    start = max(colon - 1 - text[colon - 2 : colon - 1].isdigit(), 1)
    day, clock = _day(text[: start - 1].rstrip(", "), order), _clock(text[start:])
    if day is None or clock is None or text[start - 1] not in "Tt _":
        return None
    return Moment(day.day, clock[0], 4, clock[1])


@functools.lru_cache(2**17)
def _clock(text: str) -> tuple[float, int | None] | None:
    """The seconds from midnight, and the zone's offset."""
    if not (clock := _CLOCK.fullmatch(text)):
        return None
    hour, minute, second, half, utc, zone, zone_minutes = clock.groups()
    if int(hour) > (12 if half else 24) or int(minute) > 59:
        return None
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    offset = 60 * int(zone) + int(zone[0] + (zone_minutes or "0")) if zone else 0
    seconds = 60 * (60 * hours + int(minute)) + float((second or "0").replace(",", "."))
    return seconds, 60 * offset if zone or utc else None


@functools.lru_cache(2**16)
def _day(text: str, order: str) -> Moment | None:
    if (parts := _year_month_day(text, order)) is None:
        return None
    year, month, day = parts
    century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000  # as POSIX has it
    try:
        date = datetime.date(century + int(year), int(month), int(day or 1))
    except ValueError:
        return None
    return Moment(date, 0, 3 if day else 2) if len(year) in (2, 4) else None


def _year_month_day(text: str, order: str) -> tuple[str, str, str] | None:
    if found := _NUMERIC.fullmatch(text):
        order = "ymd" if len(found[1]) == 4 else order
        parts = dict(zip(order, found.group(1, 3, 4), strict=True))
        return parts["y"], parts["m"], parts["d"]
    if found := _COMPACT.fullmatch(text):
        return found[1], found[2], found[3]
    if found := _MONTH_OF_YEAR.fullmatch(text):
        return found[1] or found[4], found[2] or found[3], ""
    if not (found := _WORDY.fullmatch(text)):
        return None
    pieces = _PART.findall(found[1])
    words = [word.lower() for _, word in pieces if word and word not in ("de", "of")]
    numbers = [number for number, _ in pieces if number]
    if len(words) != 1 or words[0] not in _MONTHS or not numbers or max(map(len, numbers)) > 4:
        return None
    month = str(_MONTHS[words[0]])
    if len(numbers) == 2:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return year, month, day
    return (numbers[0], month, "") if list(map(len, numbers)) == [4] else None


def is_date(text: str) -> bool:
    """Digits alone are taken for a number, unless a date is asked for."""
    return not text.isdigit() and any(moment(text, order) for order in ORDERS[:2])


def are_compact_dates(texts: Iterable[str]) -> bool:
    """Whether all are dates of digits alone, such as 20200131 or 202001311430."""
    dates = [text.isdigit() and moment(text, "ymd") for text in texts]
    return bool(dates) and all(dates)


def serial_hint(text: str) -> str:
    is_serial = re.fullmatch(r"[1-6]\d{4}([.,]\d+)?", text)
    return "; if it is a spreadsheet's count of days, format the column as dates" * bool(is_serial)


def has_short_year(text: str) -> bool:
    return is_date(text) and not re.search(r"(?<![\d+:])(1[6-9]|2[01])\d\d", text)


def moments(
    texts: Iterable[str], order: str | None, only_years: bool = False
) -> list[Moment | None]:
    """Without an `order`, the texts must show whether the day or the month is first."""
    texts = list(texts)
    first = [moment(text, order or "dmy") for text in texts]
    if order:
        return first
    second = [
        one if text[:4].isdigit() else moment(text, "mdy")
        for text, one in zip(texts, first, strict=True)
    ]
    if first == second:
        return first
    trios = list(zip(texts, first, second, strict=True))
    day_first = next((text for text, a, b in trios if a and not b), None)
    month_first = next((text for text, a, b in trios if b and not a), None)
    if day_first and month_first:
        raise ValueError(
            f"{quote(day_first)} has the day first, but {quote(month_first)} the month; write them "
            "one way, or give --dates ymd if the year is first"
        )
    if day_first or month_first or only_years:
        return second if month_first else first
    text, a, b = next((text, a, b) for text, a, b in trios if a and b and a != b)
    raise ValueError(
        f"is the day or the month first in {quote(text)}? Give --dates dmy for {a.day}, or "
        f"--dates mdy for {b.day}"
    )
