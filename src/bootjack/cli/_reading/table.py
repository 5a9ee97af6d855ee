"""Opens a file, and reads the chosen columns in one pass."""

import contextlib
import itertools
import operator
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from bootjack._engine.types import Floats, Integers
from bootjack.cli._reading import options as limits
from bootjack.cli._reading.body import Body
from bootjack.cli._reading.decoding import read_lines
from bootjack.cli._reading.delimited import Row, read_rows
from bootjack.cli._reading.layout import Layout, is_comment, span, tidy
from bootjack.cli._reading.numbers import BadCell, NumberReader, evident_mark, is_missing, is_number
from bootjack.cli._reading.options import ReadOptions, quote
from bootjack.cli._reading.workbook import read_sheet

if TYPE_CHECKING:
    import pandas as pd

_CELLS_PER_CHUNK = 2**14
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "is an .xls or encrypted workbook; save it as .xlsx or CSV",
    b"\x1f\x8b": "is compressed; unpack it, or pipe it to standard input",
}


@dataclass
class Columns:
    """By the number of the column, from 0."""

    lines: Integers
    numbers: dict[int, Floats]
    labels: "dict[int, pd.Categorical[str]]"  # with categories in order of first appearance
    blanks: list[int] = field(default_factory=list)  # for each blank row, how many came before it


@contextlib.contextmanager
def open_table(
    path: str, options: ReadOptions, wanted: Sequence[str], notes: list[str]
) -> Iterator["Table"]:
    """The path "-" is standard input. What the user should know is added to `notes`."""
    source = "standard input" if path == "-" else path
    with contextlib.ExitStack() as stack:
        try:
            file: BinaryIO = (
                sys.stdin.buffer if path == "-" else stack.enter_context(Path(path).open("rb"))
            )
            if path == "-" or not file.seekable():
                copy = stack.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(file, copy)
                file = copy
            file.seek(0)
            yield Table(file, source, options, wanted, notes)
        except OSError as error:
            raise ValueError(f"cannot read {source}: {error.strerror}") from None


class Table:
    def __init__(
        self,
        file: BinaryIO,
        source: str,
        options: ReadOptions,
        wanted: Sequence[str],
        notes: list[str],
    ) -> None:
        self.source, self._options, self._notes = source, options, notes
        start = file.read(4)
        file.seek(0)
        for signature, reason in _UNREAD.items():
            if start.startswith(signature):
                raise ValueError(f"{source} {reason}")
        self._delimiter: str | None = None
        if start == b"PK\x03\x04":
            rows = read_sheet(file, source, options, notes)
        else:
            lines = read_lines(file, source, options.encoding, notes)
            self._delimiter, rows = read_rows(lines, source, options, notes)
        self._sample = self._take_sample(rows)
        filled = [row for row in self._sample if span(row[1])]
        if not filled:
            raise ValueError(f"{source} is empty")
        try:
            self.layout = Layout.detect(
                filled, wanted, options, self._delimiter == limits.WHITESPACE
            )
        except ValueError as error:
            raise ValueError(f"{source}: {error}") from None
        self._sample = [row for row in self._sample if row[0] > self.layout.last_heading]
        self._rows = itertools.chain(self._sample, rows)
        if not self.layout.has_header and options.header is None and len(self.layout.names) > 1:
            notes.append(f"{source}: found no header; if it has one, give its line as --header.")
        if titles := [row for row in self.layout.titles if not is_comment(row[1], None)]:
            line, text = titles[0][0], quote(" ".join(titles[0][1]).strip())
            more = f" and {len(titles) - 1:,} more" * (len(titles) > 1)
            notes.append(f"{source}: took line {line} ({text}){more} for a heading.")

    def find(self, choices: Sequence[str]) -> list[int]:
        try:
            return [column for choice in choices for column in self.layout.find(choice)]
        except ValueError as error:
            raise ValueError(f"{self.source}: {error}") from None

    def place(self, line: int, column: int) -> str:
        name = self.layout.names[column]
        return f"{self.source}, line {line}, column {column + 1}" + f" ({quote(name)})" * bool(name)

    def read(
        self,
        numbers: Sequence[int],
        labels: Sequence[int],
        where: Sequence[tuple[int, set[str]]] = (),
    ) -> Columns:
        """Only rows whose cell is among those that `where` gives for each of its columns."""
        import pandas as pd

        reader, lines = self._number_reader(numbers), []
        body = Body(self.source, len(self.layout.names), self._delimiter, self._notes)
        unseen = [(column, set(allowed)) for column, allowed in where]
        values: dict[int, list[Floats]] = {column: [] for column in numbers}
        codes: dict[int, list[Integers]] = {column: [] for column in labels}
        known: dict[int, dict[str, int]] = {column: {} for column in labels}
        rows, n_filtered = body.rows(self._rows, self._sample, self._options.footer), 0
        while chunk := list(itertools.islice(rows, 1 + _CELLS_PER_CHUNK // len(self.layout.names))):
            kept = (
                [r for r in chunk if all(tidy(r[1][c]) in ok for c, ok in where)]
                if where
                else chunk
            )
            for column, left in unseen:
                left -= {tidy(cells[column]) for _, cells in chunk} if left else set()
            n_filtered += len(chunk) - len(kept)
            lines.append(np.array([line for line, _ in kept], np.int64))
            cells = [row for _, row in kept]
            for column, parts in values.items():
                texts = list(map(operator.itemgetter(column), cells))
                try:
                    parts.append(reader(texts))
                except BadCell as error:
                    line = kept[texts.index(error.cell)][0]
                    reason = str(error)
                    if self._holds_categories(column, texts):
                        reason = (
                            f"{quote(error.cell.strip())} is not a number, and the column holds "
                            "text; choose another, or code its categories as columns of 0 and 1"
                        )
                    raise ValueError(f"{self.place(line, column)}: {reason}") from None
            for column, seen in known.items():
                texts = list(map(operator.itemgetter(column), cells))
                code = {
                    text: seen.setdefault(tidy(text), len(seen)) for text in dict.fromkeys(texts)
                }
                codes[column].append(np.array([code[text] for text in texts], np.int64))
        for column, left in unseen:
            if left:
                name = quote(self.layout.name(column))
                raise ValueError(
                    f"{self.source}: --where asks for {quote(min(left))}, which {name} never has"
                )
        if not sum(map(len, lines)):
            raise ValueError(
                f"{self.source} has no rows of data" + " that match --where" * bool(n_filtered)
            )
        body.report(n_filtered, "rows that do not match --where were left out")
        body.report(reader.n_nondetects, f"non-detects were replaced ({self._options.nondetects})")
        return Columns(
            np.concatenate(lines),
            {column: np.concatenate(parts) for column, parts in values.items()},
            {
                c: pd.Categorical.from_codes(np.concatenate(codes[c]), pd.Index(list(known[c])))
                for c in labels
            },
            body.blanks,
        )

    def _holds_categories(self, column: int, texts: Sequence[str]) -> bool:
        """Several words and no number: calling a word missing would drop a whole category."""
        sampled = [cells[column] for _, cells in self._sample if column < len(cells)]
        words = {text.strip(" <") for text in (*texts, *sampled) if not is_missing(text.strip())}
        return len(words) > 1 and not any(map(is_number, words))

    def _take_sample(self, rows: Iterator[Row]) -> list[Row]:
        sample, size = [], 0
        for line, cells in rows:
            if len(cells) > limits.MOST_COLUMNS:
                raise ValueError(
                    f"{self.source}, line {line}: over {limits.MOST_COLUMNS:,} columns"
                )
            sample.append((line, cells))
            size += sum(map(len, cells)) + len(cells)
            if len(sample) >= limits.SAMPLED_ROWS or (
                size > limits.SAMPLED_CHARACTERS and len(sample) > 3
            ):
                break
        return sample

    def _number_reader(self, chosen: Sequence[int]) -> NumberReader:
        def evidence(columns: Sequence[int]) -> str | None:
            rows = (cells for _, cells in self._sample)
            return evident_mark(
                {c[i].strip(" <") for c in rows for i in columns[:100] if i < len(c)}
            )

        mark, likely = self._options.decimal, "" if self._delimiter == ";" else "."
        # A workbook's own numbers are no evidence about those that were typed in as text.
        if mark is None and self._delimiter is not None:
            mark = evidence(chosen)
            if mark is None and self._delimiter != ",":
                likely = evidence(self.layout.numeric) or likely
            if (mark or likely) == ",":
                self._notes.append(f"{self.source} was read with decimal commas.")
        return NumberReader(self._options, mark, likely)
