"""Which character parts the cells of a text file."""

import collections
import csv
import itertools
import re
from collections.abc import Iterable, Iterator

from bootjack.cli._reading.numbers import is_missing, is_number
from bootjack.cli._reading.options import (
    LONGEST_LINE,
    NO_DELIMITER,
    SAMPLED_CHARACTERS,
    SAMPLED_ROWS,
    WHITESPACE,
    ReadOptions,
    Row,
    quote,
)

_CANDIDATES = ("\t", ";", "|", ",", WHITESPACE)
# R writes a quotation mark within a cell as \".
_WORD = re.compile(r'"((?:[^"\\]|\\.)*)"(?!\S)|"([^"]*)"|([^ \t\n]+)')
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+")
_DECLARATION = re.compile(r'"?sep=(.)"?\s*')


def read_rows(
    lines: Iterator[str], source: str, options: ReadOptions
) -> tuple[str, set[int], Iterator[Row]]:
    """The delimiter, the sampled lines that start with a quotation mark, and the rows."""
    sample, size = [], 0
    for line in lines:
        sample.append(line)
        if len(sample) >= SAMPLED_ROWS or (size := size + len(line)) > SAMPLED_CHARACTERS:
            break
    delimiter, start = options.delimiter, 0
    if sample and (declared := _DECLARATION.fullmatch(sample[0])):  # as Excel writes it
        start, delimiter = 1, declared[1] if delimiter is None else delimiter
    elif sample and sample[0].startswith("/*"):  # a description, as from PANGAEA
        start = next((i for i, line in enumerate(sample, 1) if line.rstrip().endswith("*/")), 0)
    if delimiter is None:
        content = [line for line in sample[start:] if line.strip()[:1] not in ("", "#")]
        delimiter = _detect(content, source, options.decimal)
    quoted = {number for number, line in enumerate(sample, 1) if line.startswith('"')}
    rows = split(itertools.chain(sample[start:], lines), delimiter, source, start + 1)
    return delimiter, quoted, rows


def split(lines: Iterable[str], delimiter: str, source: str, start: int = 1) -> Iterator[Row]:
    if delimiter == WHITESPACE:
        for number, line in enumerate(lines, start):
            words = _WORD.findall(line)
            yield number, [escaped.replace('\\"', '"') or a or b for escaped, a, b in words]
        return
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_LINE))
    has_ended = False

    def watched() -> Iterator[str]:
        nonlocal has_ended
        for line in lines:  # noqa: UP028 - `yield from` would close a stream that is read on
            yield line
        has_ended = True

    reader, first = csv.reader(watched(), delimiter=delimiter or "\0", skipinitialspace=True), start
    try:
        for cells in reader:
            if has_ended:  # the reader looks beyond a row only from inside quotes
                break
            yield first, cells
            first = start + reader.line_num
        else:
            return
    except csv.Error:
        pass
    raise ValueError(f"{source}, line {first}: a quotation mark is never closed")


def _detect(lines: list[str], source: str, decimal: str | None) -> str:
    """That which gives the most lines one number of cells."""
    best, best_score, best_rows = NO_DELIMITER, 0, list[Row]()
    for delimiter in _CANDIDATES:
        rows = []
        try:
            for row in split(lines, delimiter, source):
                rows.append(row)
        except ValueError:
            pass  # the sample may end inside quotes
        widths = collections.Counter(len(cells) for _, cells in reversed(rows))
        width, score = widths.most_common(1)[0] if rows else (0, 0)
        if delimiter == WHITESPACE and best != NO_DELIMITER:
            # Words in labels can line up by chance, and spaces may follow another delimiter.
            score -= len(rows) * all(len(cells) > 1 for _, cells in best_rows)
        elif delimiter != WHITESPACE:
            score = sum(len(cells) > 1 for _, cells in rows) * (
                width > 1 or widths[1] < 0.9 * len(rows)
            )
        if (width > 1 or delimiter != WHITESPACE) and score > best_score:
            best, best_score, best_rows = delimiter, score, rows
    words = lines[-1].split() if lines else []
    if best == "," and len(words) > 1 and all(_DECIMAL_COMMA.fullmatch(word) for word in words):
        return WHITESPACE
    if best in (",", WHITESPACE):
        starts, cells_of = [lines[n - 1] for n, _ in best_rows], [cells for _, cells in best_rows]
        return _unless_within_numbers(best, starts, cells_of, source, decimal)
    return best


def _unless_within_numbers(
    delimiter: str, lines: list[str], rows: list[list[str]], source: str, decimal: str | None
) -> str:
    """A single column may have decimal commas, thousands separators, and words in its headings."""
    texts = [line.strip().strip('"') for line in lines]
    start = next((i for i, text in enumerate(texts) if is_number(text)), len(texts))
    values = texts[start:]
    numbers = sum(is_number(text) or is_missing(text) for text in values)
    parted = [text for text in values if delimiter in text]
    if not values or numbers < 0.8 * len(values) or start > max(20, len(values)):
        return delimiter
    widths = {len(cells) for cells in rows[start:]}
    if not parted or len(widths) > 1 or decimal:
        return NO_DELIMITER
    # A comma before a space, where the values have none, may be part of one heading.
    fits = bool(start and widths & {len(rows[start - 1]), sum(map(bool, rows[start - 1]))})
    if start and not (", " in texts[start - 1] and fits):
        return delimiter if fits else NO_DELIMITER
    name = "space" if delimiter == WHITESPACE else delimiter
    raise ValueError(
        f"{source}, first row: {quote(parted[0])} may be one number or several; give "
        f"--decimal (. or ,) for one, or --delimiter {name} for columns"
    )
