"""--where: which rows to use."""

import contextlib
import csv
import math
import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from bootjack._engine.types import Array
from bootjack.cli._reading.dates import (
    ORDERS,
    Moment,
    are_compact_dates,
    is_date,
    moment,
    serial_hint,
)
from bootjack.cli._reading.layout import tidy
from bootjack.cli._reading.numbers import amount, is_missing, reading
from bootjack.cli._reading.options import quote
from bootjack.cli._reading.table import Table
from bootjack.cli._rows.stack import Field, Stack, find_fields

_ORDERINGS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le}
_SIGN = re.compile(r"(?=([<>!=]=|[<>=]))")
_CODE = re.compile(r"0\d+")  # 007 is not 7

_Bound = tuple[Callable[[Any, Any], Any], str]


def ways_to_read(text: str) -> list[tuple[str, str, str]]:
    """The name, the sign and the rest. There may be several, as in "sand>2mm=yes"."""
    places = [(found.start(), found[1]) for found in _SIGN.finditer(text) if found.start()]
    if not places:
        raise ValueError(
            f"--where takes COLUMN=A,B, or a comparison in quotes such as 'depth>=5'; "
            f"got {quote(text)}"
        )
    ways = [(text[:at], sign, text[at + len(sign) :]) for at, sign in places]
    return sorted(ways, key=lambda way: (way[0][-1] in "<>!=", "=" not in way[1]))


@dataclass
class Condition:
    field: Field
    sign: str
    wanted: str
    is_numeric: bool = False  # whether the column is to be read as numbers

    @classmethod
    def parse(cls, text: str, table: Table) -> Self:
        (name, sign, wanted), *others = ways = ways_to_read(text)
        for way in ways if others else ():
            with contextlib.suppress(ValueError):
                find_fields(table, way[0])
                name, sign, wanted = way
                break
        found = cls(find_fields(table, name)[0], sign, wanted)
        if sign in _ORDERINGS and not found.field.part and _number(tidy(wanted), ".") is not None:
            column = found.field.column
            if column is not None and column in table.layout.numeric:
                cells = [cell for cell in table.first_cells(column) if not is_missing(cell)]
                found.is_numeric = not _is_coarser(tidy(wanted), cells)
        return found

    def test(self, stack: Stack, notes: list[str]) -> tuple[Array, Array]:
        """The rows that match, and those whose cell cannot be compared."""
        if self.is_numeric and self.field.column is not None:
            values = stack.values(self.field.column)
            bound = self._limit(tidy(self.wanted), stack)
            return _ORDERINGS[self.sign](values, bound), np.isnan(values)
        texts = stack.labels(self.field)
        if self.sign in _ORDERINGS:
            answers = self._within([(_ORDERINGS[self.sign], tidy(self.wanted))], stack)
        else:
            answers = self._among(stack, notes)
        is_met = [bool(answer) != (self.sign == "!=") for answer in answers]
        return texts.spread(is_met), texts.spread([answer is None for answer in answers])

    def _among(self, stack: Stack, notes: list[str]) -> list[bool | None]:
        labels, whole = stack.labels(self.field).distinct, tidy(self.wanted)
        items = list(map(tidy, next(csv.reader([self.wanted], skipinitialspace=True)) or [""]))
        if whole in labels and len(items) > 1:
            if set(items) <= set(labels):
                notes.append(
                    f"--where took {quote(whole)} for {len(items)} labels; for the one label, put "
                    "it in double quotes within single ones."
                )
            else:
                items = [whole]
        answers: list[bool | None] = [False] * len(labels)
        for item in items:
            own = self._equal_to(item, stack, notes)
            if not any(own) and ".." not in item:
                self._report_absent(item, stack, notes)
            answers = [
                a or b or (None if None in (a, b) else False)
                for a, b in zip(answers, own, strict=True)
            ]
        return answers

    def _equal_to(self, item: str, stack: Stack, notes: list[str]) -> list[bool | None]:
        labels, mark = stack.labels(self.field).distinct, stack.parts[0].mark
        low, dots, high = item.partition("..")
        if dots and item not in labels:
            ends = ((operator.ge, low.strip()), (operator.le, high.strip()))
            return self._within([(test, end) for test, end in ends if end], stack)
        same: list[bool | None] = [label == item for label in labels]
        if not any(same) and self._is_by_date([item], stack) and self._date(item, stack):
            return self._within([(operator.eq, item)], stack)
        if (value := _number(item, ".")) is None:
            return same
        numbers = [_number(label, mark) for label in labels]
        pairs = list(zip(labels, numbers, strict=True))
        equal = [label for label, number in pairs if number == value]
        # Among names such as 1.1, 1.10 and 2a, or long serial numbers, the spelling counts.
        are_names = any(number is None and not stack.is_absent(label) for label, number in pairs)
        if any(same) and (are_names or abs(value) >= 2**53 or any(map(_CODE.fullmatch, equal))):
            return same
        if len(equal) > 1:
            listing = " and ".join(map(quote, equal[:4]))
            notes.append(f"--where took {listing} in {quote(self.field.name)} for one number.")
        return [number == value for number in numbers]

    def _within(self, bounds: Sequence[_Bound], stack: Stack) -> list[bool | None]:
        labels, column = stack.labels(self.field).distinct, self.field.column
        keys: list[Any]
        texts = [text for _, text in bounds]
        if column is not None and (self._is_by_date(texts, stack) or any(map(is_date, texts))):
            dates = [(test, self._date(text, stack) or self._refuse(text)) for test, text in bounds]
            ends = [(test, date, _cut(date, date)) for test, date in dates]
            keys = (
                [moment(text, "ymd") for text in labels]
                if self.field.part
                else stack.dates(column, all(date.n_parts == 1 for _, date in dates))
            )

            def holds(key: Any) -> bool:
                return all(test(_cut(key, date), end) for test, date, end in ends)
        else:
            keys = [_number(label, stack.parts[0].mark) for label in labels]
            limits = [(test, self._limit(text, stack)) for test, text in bounds]

            def holds(key: Any) -> bool:
                return all(test(key, limit) for test, limit in limits)

        return [
            False if stack.is_absent(label) else None if key is None else holds(key)
            for label, key in zip(labels, keys, strict=True)
        ]

    def _is_by_date(self, bounds: Sequence[str], stack: Stack) -> bool:
        cells = [t for t in stack.labels(self.field).distinct[:20] if not stack.is_absent(t)]
        return any(map(is_date, cells)) or any(_is_coarser(text, cells) for text in bounds)

    def _date(self, text: str, stack: Stack) -> Moment | None:
        if re.fullmatch(r"\d{4}", text):
            start = moment(f"{text}-01", "ymd")
            return start and start._replace(n_parts=1)
        orders = [stack.date_order] if stack.date_order else ORDERS[:2]
        found = {date for order in orders if (date := moment(text, order))}
        if len(found) > 1:
            raise ValueError(
                f"is the day or the month first in {quote(text)}? Write the dates of --where as "
                "2024-01-31, or give --dates dmy or --dates mdy"
            )
        return next(iter(found), None)

    def _limit(self, text: str, stack: Stack) -> float:
        if "," in text and "." not in text and None not in (reading(text, m) for m in ".,"):
            raise ValueError(f"{quote(text)} in --where is ambiguous; write it without a comma")
        value = _number(text, ".")
        return self._refuse(text) if value is None else value

    def _refuse(self, text: str) -> Any:
        raise ValueError(
            f"--where cannot compare {quote(self.field.name)} with {quote(text)}; it compares "
            "numbers with a number, and dates with a date such as 2024-01-31"
        )

    def _report_absent(self, item: str, stack: Stack, notes: list[str]) -> None:
        labels = stack.labels(self.field).distinct
        listing = ", ".join(map(quote, labels[:8])) + " ..." * (len(labels) > 8)
        never = f"{quote(item)}, which {quote(self.field.name)} never has"
        if self.sign != "!=":
            raise ValueError(f"{stack.source}: --where asks for {never}; it has {listing}")
        notes.append(f"{stack.source}: --where leaves out {never}.")


def matching_rows(
    conditions: Sequence[Condition], stack: Stack, is_data: Array, notes: list[str]
) -> Array:
    """A cell that cannot be compared is an error, unless another condition leaves its row out."""
    results = [condition.test(stack, notes) for condition in conditions]
    is_open = np.logical_and.reduce([is_data, *(met | unknown for met, unknown in results)])
    for condition, (_, unknown) in zip(conditions, results, strict=True):
        field = condition.field
        if condition.is_numeric and field.column is not None:
            stack.check_numbers([field.column], is_open)
        elif field.part:
            stack.check_dates(field, is_open)
        elif (is_bad := unknown & is_open).any():
            row = int(np.argmax(is_bad))
            cell = stack.labels(field).at(row)
            raise ValueError(
                f"{stack.place(row, field.column)}: --where cannot compare {quote(cell)} with "
                f"{quote(condition.wanted)}{serial_hint(cell)}"
            )
    return np.asarray(np.logical_and.reduce([is_data, *(met for met, _ in results)]))


def _number(text: str, mark: str) -> float | None:
    """With the given decimal mark, if it fits."""
    if text.isdecimal() and len(text) < 300:
        return float(text)
    if (parts := amount(text)) is None or parts.is_limit:
        return None
    found = (reading(parts.digits, own) for own in (mark or ".", ".", ","))
    value = next(value for value in found if value is not None)
    return None if math.isinf(value) else -value if parts.is_bracketed else value


def _is_coarser(bound: str, cells: Sequence[str]) -> bool:
    """Whether it names a period of dates such as 20200131, with which no number would compare."""
    is_period = bool(re.fullmatch(r"(18|19|20)\d\d", bound)) or are_compact_dates([bound])
    return are_compact_dates(cells) and (
        is_date(bound) or (is_period and len(bound) < len(cells[0]))
    )


def _cut(date: Moment, bound: Moment) -> tuple[float, ...]:
    """So that "up to 2020-06" takes in all of June. A bound without a zone is in the file's."""
    if bound.n_parts == 4:
        return (date.time + (date.offset or 0) * (bound.offset is None),)
    return (date.day.year, date.day.month, date.day.day)[: bound.n_parts]
