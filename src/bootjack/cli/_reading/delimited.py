"""From lines of text to rows of cells."""

import collections
import csv
import itertools
import re
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from bootjack.cli._reading.numbers import is_missing, is_number
from bootjack.cli._reading.options import (
    LONGEST_LINE,
    NO_DELIMITER,
    SAMPLED_CHARACTERS,
    SAMPLED_ROWS,
    WHITESPACE,
    ReadOptions,
    quote,
)

Row: TypeAlias = tuple[int, list[str]]  # the line on which it starts, and its cells

_CANDIDATES = ("\t", ";", "|", ",", WHITESPACE)
_WORD = re.compile(r'"([^"]*)"|([^ \t\n]+)')
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+")
_DECLARATION = re.compile(r'"?sep=(.)"?\s*')


def read_rows(
    lines: Iterator[str], source: str, options: ReadOptions, notes: list[str]
) -> tuple[str, Iterator[Row]]:
    """The delimiter, and the rows."""
    sample, size = [], 0
    for line in lines:
        sample.append(line)
        if len(sample) >= SAMPLED_ROWS or (size := size + len(line)) > SAMPLED_CHARACTERS:
            break
    delimiter = options.delimiter
    if sample and (declared := _DECLARATION.fullmatch(sample[0])):  # as Excel writes it
        sample[0], delimiter = "", declared[1] if delimiter is None else delimiter
    if delimiter is None:
        content = [line for line in sample if line.strip() and not line.lstrip().startswith("#")]
        delimiter = _detect(content, source, options.decimal)
    return delimiter, _split(itertools.chain(sample, lines), delimiter, source, notes)


def _split(
    lines: Iterable[str], delimiter: str, source: str, notes: list[str] | None = None
) -> Iterator[Row]:
    if delimiter == WHITESPACE:
        for number, line in enumerate(lines, 1):
            yield number, [quoted or bare for quoted, bare in _WORD.findall(line)]
        return
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_LINE))
    has_ended = False

    def watched() -> Iterator[str]:
        nonlocal has_ended
        yield from lines
        has_ended = True

    reader, first = csv.reader(watched(), delimiter=delimiter or "\0", skipinitialspace=True), 1
    try:
        for cells in reader:
            if has_ended:  # the reader looks beyond a row only from inside quotes
                break
            if reader.line_num > first and notes is not None:
                notes.append(
                    f"{source}: a quoted cell runs from line {first} to {reader.line_num}, "
                    "so those are one row."
                )
                notes = None
            yield first, cells
            first = reader.line_num + 1
        else:
            return
    except csv.Error:
        pass
    raise ValueError(f"{source}, line {first}: a quotation mark is never closed")


def _detect(lines: list[str], source: str, decimal: str | None) -> str:
    """That which gives the most lines one number of cells."""
    best, best_score, best_rows = NO_DELIMITER, 0, []
    for delimiter in _CANDIDATES:
        rows = []
        try:
            for _, cells in _split(lines, delimiter, source):
                rows.append(cells)
        except ValueError:
            pass  # the sample may end inside quotes
        widths = collections.Counter(len(cells) for cells in reversed(rows))
        width, score = widths.most_common(1)[0] if rows else (0, 0)
        if delimiter == WHITESPACE and best != NO_DELIMITER:
            # Words in labels can line up by chance, and spaces may follow another delimiter.
            score -= len(rows) * (sum(best in line for line in lines) == len(lines))
        elif delimiter != WHITESPACE:
            score = sum(len(cells) > 1 for cells in rows) * (
                width > 1 or widths[1] < 0.9 * len(rows)
            )
        if (width > 1 or delimiter != WHITESPACE) and score > best_score:
            best, best_score, best_rows = delimiter, score, rows
    words = lines[-1].split() if lines else []
    if best == "," and len(words) > 1 and all(_DECIMAL_COMMA.fullmatch(word) for word in words):
        return WHITESPACE
    if best in (",", WHITESPACE):
        return _unless_within_numbers(best, lines, best_rows, source, decimal)
    return best


def _unless_within_numbers(
    delimiter: str, lines: list[str], rows: list[list[str]], source: str, decimal: str | None
) -> str:
    """A single column may have decimal commas, thousands separators, and words in its headings."""
    texts = [line.strip().strip('"') for line in lines]
    start = next((i for i, text in enumerate(texts) if is_number(text)), len(texts))
    values = texts[start:]
    numbers = sum(is_number(text) or is_missing(text) for text in values)
    split = [text for text in values if delimiter in text]
    if not values or numbers < 0.8 * len(values) or start > max(20, len(values)):
        return delimiter
    widths = {len(cells) for cells in rows[start:]}
    if not split or len(widths) > 1 or decimal:
        return NO_DELIMITER
    # A comma before a space, where the values have none, may be part of one heading.
    if start and not (", " in texts[start - 1] and len(rows[start - 1]) in widths):
        return delimiter if len(rows[start - 1]) in widths else NO_DELIMITER
    name = "space" if delimiter == WHITESPACE else delimiter
    raise ValueError(
        f"{source}, first row: {quote(split[0])} may be one number or several; give "
        f"--decimal (. or ,) for one, or --delimiter {name} for columns"
    )
