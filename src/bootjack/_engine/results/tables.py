"""Results as text and as data frames."""

import math
import textwrap
import unicodedata
from collections.abc import Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bootjack._engine.results.layout import Layout
from bootjack._engine.results.names import UNNAMED, Names

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS = 12
_WIDTH = 88


def format_numbers(values: Sequence[float], uncertainty: float) -> list[str]:
    """Values of one quantity, with enough digits to show three of its uncertainty."""
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0.0)
    if not 0 < uncertainty < math.inf or largest == 0:
        digits = 6 if uncertainty == math.inf else 12
        return [f"{value + 0.0:.{digits}g}" for value in values]
    last_digit = max(math.floor(math.log10(uncertainty)) - 2, math.floor(math.log10(largest)) - 15)
    if last_digit >= -9 and largest < 1e13:
        return [f"{value:z.{max(0, -last_digit)}f}" for value in values]
    return [
        f"{value:.{max(1, math.floor(math.log10(abs(value))) - last_digit + 1)}g}"
        if value and math.isfinite(value)
        else f"{value:g}"
        for value in values
    ]


def format_plain(values: Sequence[float], uncertainty: float) -> list[str]:
    """As `format_numbers`, unless the values are shorter written out in full, as tied data are."""
    return min(
        format_numbers(values, 0),
        format_numbers(values, uncertainty),
        key=lambda texts: max(map(len, texts), default=0),
    )


class Printout(NamedTuple):
    """The first column is set left, and the others right."""

    heading: Sequence[str]
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str]
    second_table: Sequence[Sequence[str]] = ()  # its header, and then its rows

    def text(self) -> str:
        wrapped = [
            textwrap.fill(
                note, _WIDTH, initial_indent="- ", subsequent_indent="  ", break_on_hyphens=False
            )
            for note in dict.fromkeys(self.notes)
        ]
        parts = (self.heading, *map(_aligned, self._tables()), wrapped)
        return "\n\n".join("\n".join(part) for part in parts if part)

    def html(self) -> str:
        def cells(tag: str, row: Sequence[str]) -> str:
            first, *rest = map(escape, row)
            others = "".join(f"<{tag}>{cell}</{tag}>" for cell in rest)
            return f'<tr><th style="text-align: left">{first}</th>{others}</tr>'

        def table(rows: Sequence[Sequence[str]]) -> str:
            body = "".join(cells("td", row) for row in rows[1:])
            return f"<table><thead>{cells('th', rows[0])}</thead><tbody>{body}</tbody></table>"

        notes = "".join(f"<li>{escape(note)}</li>" for note in dict.fromkeys(self.notes))
        # The classes keep MathJax from reading labels with dollar signs as formulas.
        return (
            '<div class="tex2jax_ignore mathjax_ignore">'
            f"<p>{'<br>'.join(map(escape, self.heading))}</p>"
            + "".join(map(table, self._tables()))
            + (f"<ul>{notes}</ul>" if notes else "")
            + "</div>"
        )

    def _tables(self) -> list[Sequence[Sequence[str]]]:
        both = ([self.header, *self.rows], self.second_table)
        return [table for table in both if table and table[0]]


def _aligned(table: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(_width, column)) for column in zip(*table, strict=True)]

    def line(row: Sequence[str]) -> str:
        gaps = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
        return "  ".join([row[0] + gaps[0], *map(str.__add__, gaps[1:], row[1:])]).rstrip()

    return list(map(line, table))


def _width(text: str) -> int:
    """In a terminal, Chinese characters take two places and accents none."""
    if text.isascii():
        return len(text)
    visible = (char for char in text if unicodedata.category(char) not in ("Mn", "Me", "Cf"))
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in visible)


class Printed:
    """A result that shows as a table, in a terminal and in Jupyter."""

    def _printout(self) -> Printout:
        raise NotImplementedError

    def _final_printout(self) -> Printout:
        return self._printout()

    def __repr__(self) -> str:
        return self._final_printout().text()

    def _repr_html_(self) -> str:
        return self._final_printout().html()


def printout_of(result: Printed) -> Printout:
    return result._final_printout()


def number_rows(
    name: str,
    labels: Sequence[str],
    columns: Sequence[Any],
    uncertainty: Any,
    texts: Sequence[Any] = (),
    *,
    names: Names = UNNAMED,
) -> list[list[str]]:
    """A row for each element of arrays of one shape; of a large batch, the first and last few."""
    shape, size = np.shape(uncertainty), np.size(uncertainty)
    series = names.of_axes(shape[bool(labels) :])

    def row(element: int) -> list[str]:
        index = tuple(map(int, np.unravel_index(element, shape)))
        label, rest = (labels[index[0]], index[1:]) if labels else (name, index)
        numbers = [float(np.asarray(column)[index]) for column in columns]
        return [
            f"{label} [{series.label(rest)}]" if rest else label,
            *format_numbers(numbers, float(np.asarray(uncertainty)[index])),
            *(np.asarray(text, object)[index] for text in texts),
        ]

    if size <= _MOST_ROWS:
        return [row(element) for element in range(size)]
    few = _MOST_ROWS // 2 - 1
    gap = [f"... {size - 2 * few:,} more", *[""] * (len(columns) + len(texts))]
    return [*map(row, range(few)), gap, *map(row, range(size - few, size))]


def to_frame(name: str, labels: Sequence[str], columns: Mapping[str, Any]) -> "pd.DataFrame":
    """A row for each element of arrays of one shape, indexed by statistic and then position."""
    return Layout.of(name, labels, columns, {}).frame(UNNAMED)
