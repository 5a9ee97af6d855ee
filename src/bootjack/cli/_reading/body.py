"""The rows of data: those below the header that are not blank, comments or a footer.

pandas parses the cells. It reads a block of lines as it stands if each line is one whole row. In
any other block the rows are judged first, since pandas would pad, cut or lose count of them.
"""

import collections
import csv
import io
import itertools
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeAlias

import numpy as np

from bootjack._engine.types import Array, Floats, Integers
from bootjack.cli._reading.cells import Cells, Texts
from bootjack.cli._reading.decoding import Text
from bootjack.cli._reading.delimited import split
from bootjack.cli._reading.header.detection import is_comment, is_rule, span
from bootjack.cli._reading.layout import Layout
from bootjack.cli._reading.numbers import NumberReader, is_value
from bootjack.cli._reading.options import WHITESPACE, Row

BLOCK, SMALL_BLOCK = 2**22, 2**17  # characters
_CHARACTERS_PER_COLUMN = 2**11  # of a block at least, as pandas takes time to set up a column
_WATCHED_ROWS = 8
_END = "\x03"  # added as a cell to each line, where its place shows how many came before
_COMMENT = re.compile(r'\n[ \t"]*#')

_Columns: TypeAlias = dict[int, Floats | Texts]


class Body:
    def __init__(
        self,
        source: str,
        layout: Layout,
        delimiter: str | None,  # None for a workbook
        footer: int,
        reader: NumberReader,
        numbers: Sequence[int],
        texts: Sequence[int],
    ) -> None:
        self._source, self._layout, self._delimiter = source, layout, delimiter
        self._width, self._footer, self._reader = len(layout.names), footer, reader
        self._chosen = sorted({*numbers, *texts})
        self._numbers: dict[int, list[Floats | Texts]] = {column: [] for column in numbers}
        self._texts: dict[int, list[Texts]] = {column: [] for column in texts}
        self._lines: list[Integers] = [np.zeros(0, np.int64)]
        self._last = collections.deque[Row](maxlen=_WATCHED_ROWS + min(footer, 1000))
        self._count = 0
        self._blanks: list[int] = []
        self._fault: tuple[int, str] | None = None  # it stands unless its row is in the footer
        self._events = collections.defaultdict[str, list[int]](list)  # their lines
        self._multiline = ""

    def add_text(self, text: Text, first_line: int, workers: int) -> None:
        for _ in range(first_line - 1):
            text.read()
        size = min(max(BLOCK, _CHARACTERS_PER_COLUMN * len(self._chosen)), 4 * BLOCK)
        line = first_line
        # On several threads, pandas can leave the filters of warnings changed.
        with warnings.catch_warnings(), ThreadPoolExecutor(workers) as pool:
            blocks = self._parsed_ahead(text, size, pool, workers)
            for block, columns in blocks:
                if columns:
                    line = self._add_block(block, columns, line)
                else:
                    later = (following for following, _ in blocks)
                    line = self._add_in_pieces(block, line, later, size * SMALL_BLOCK // BLOCK)

    def add_rows(self, rows: Iterable[Row]) -> None:
        kept = self._data_rows(rows)
        while chunk := list(itertools.islice(kept, max(50, SMALL_BLOCK // self._width))):
            self._last.extend(chunk)
            text = io.StringIO()
            csv.writer(text, quoting=csv.QUOTE_ALL).writerows(
                [cells[i] for i in self._chosen] for _, cells in chunk
            )
            places = {column: place for place, column in enumerate(self._chosen)}
            columns = self._parse(text.getvalue(), ",", len(places), places, [])
            self._keep(columns, np.array([line for line, _ in chunk], np.int64))

    def finish(self, notes: list[str]) -> Cells:
        count = max(self._count - self._footer, 0)
        lines = np.concatenate(self._lines)
        end = lines[count] if count < len(lines) else np.inf
        notes += [self._multiline] * bool(self._multiline)
        for what, places in self._events.items():
            if found := [line for line in places if line < end]:
                notes.append(f"{self._source}: {what} ({len(found):,}, from line {found[0]}).")
        if count < self._count:
            notes.append(
                f"{self._source}: rows of --footer were left out ({self._count - count:,})."
            )
        return Cells(
            lines[:count],
            self._numbers,
            {i: Texts.stack(parts).take(slice(count)) for i, parts in self._texts.items()},
            [row for row in self._last if row[0] < end],
            self._blanks,
        )

    def _parsed_ahead(
        self, text: Text, size: int, pool: ThreadPoolExecutor, depth: int
    ) -> Iterator[tuple[str, _Columns | None]]:
        queue = collections.deque[tuple[str, Future[_Columns | None]]]()
        while True:
            before = text.n_lines
            if block := text.read(size):
                queue.append((block, pool.submit(self._if_regular, block, text.n_lines - before)))
            elif not queue:
                return
            if len(queue) > depth or not block:
                first, columns = queue.popleft()
                yield first, columns.result()

    def _add_block(self, block: str, columns: _Columns, start: int) -> int:
        """Returns the line that follows."""
        column, count = columns[self._chosen[0]], self._last.maxlen or 0
        end = start + len(column.codes if isinstance(column, Texts) else column)
        last = block.rsplit("\n", count + 1)[-1 - count : -1]
        self._last.extend(split(last, str(self._delimiter), self._source, end - len(last)))
        self._keep(columns, np.arange(start, end))
        return end

    def _add_in_pieces(self, block: str, start: int, later: Iterator[str], size: int) -> int:
        """So that one odd line does not slow its whole block. Returns the line that follows."""
        pending = io.StringIO(block)

        def further_lines() -> Iterator[str]:
            """For a quoted cell that runs on, perhaps into later blocks."""
            nonlocal pending
            yield from iter(pending.readline, "")
            for following in later:
                pending = io.StringIO(following)
                yield from iter(pending.readline, "")

        while piece := pending.read(size) + pending.readline():
            n_lines = piece.count("\n")
            if piece != block and (columns := self._if_regular(piece, n_lines)):
                start = self._add_block(piece, columns, start)
                continue
            lines, end, rows = (
                itertools.chain(io.StringIO(piece), further_lines()),
                start + n_lines,
                [],
            )
            for line, cells in split(lines, str(self._delimiter), self._source, start):
                rows.append((line, cells))
                start = line + 1 + "".join(cells).count("\n")
                if start > line + 1 and not self._multiline:
                    self._multiline = (
                        f"{self._source}: a quoted cell runs from line {line} to {start - 1}, "
                        "so those are one row."
                    )
                if start >= end:
                    break
            self.add_rows(rows)
        return start

    def _if_regular(self, block: str, n_lines: int) -> _Columns | None:
        """The columns, if each line is one whole row of data."""
        import pandas as pd

        delimiter, width = self._delimiter or "\x1d", self._width
        if not delimiter.isascii() or delimiter == _END:
            return None
        if "#" in block and _COMMENT.search("\n" + block):
            return None
        if delimiter == WHITESPACE and "\\" in block:
            return None
        # Some programs end each row with a delimiter.
        padding = int(delimiter != WHITESPACE and self._layout.is_padded)
        marked = block.replace("\n", f"{delimiter}{_END}\n")
        ends = list(range(width, width + padding + 1))
        try:
            columns = self._parse(
                marked, delimiter, ends[-1] + 1, {i: i for i in self._chosen}, ends
            )
        except pd.errors.ParserError:
            return None
        for place, expected in zip(ends, [""] * padding + [_END], strict=True):
            end = columns.pop(place)
            if (
                not isinstance(end, Texts)
                or end.distinct != [expected]
                or len(end.codes) != n_lines
            ):
                return None
        if _may_have_blanks(columns.values()) and re.search(
            rf'\n(?:[^\S\n]|["=+:|`\-{re.escape(delimiter)}])*\n', "\n" + block
        ):
            return None
        return columns

    def _parse(
        self, text: str, delimiter: str, width: int, places: dict[int, int], ends: list[int]
    ) -> _Columns:
        """Numbers are left as text unless all are plain. `places` are those of the columns."""
        import pandas as pd

        places = places | {end: end for end in ends}
        plain = {places[i] for i in self._numbers if i not in self._texts and self._reader.mark}
        data = text.encode()
        # Skipping spaces slows pandas, so it is asked for only if there are any.
        is_spaced = " " in text and (f"{delimiter} " in text or "\n " in text or text[0] == " ")

        def parse(used: set[int], as_numbers: set[int]) -> Any:
            # This first row fixes the width, and keeps pandas from taking 007 for 7, or True for 1.
            first = delimiter.join("0" if i in as_numbers else _END for i in range(width))
            return pd.read_csv(  # type: ignore[call-overload]
                io.BytesIO(f"{first}\n".encode() + data),
                sep=r"\s+" if delimiter == WHITESPACE else delimiter,
                header=None,
                usecols=sorted(used),
                dtype=dict.fromkeys(used - as_numbers, "category"),
                decimal=self._reader.mark or ".",
                na_values=dict.fromkeys(as_numbers, self._reader.usual_gaps),
                keep_default_na=False,
                skipinitialspace=is_spaced,
                skip_blank_lines=False,
                low_memory=False,
                engine="c",
                **_correct_rounding(pd.__version__),
            )

        found = {
            place: column.array for place, column in parse(set(places.values()), plain).items()
        }
        numbers = {place: np.asarray(found[place]) for place in plain}
        if failed := {place for place, values in numbers.items() if not _is_plain(values)}:
            found |= {place: column.array for place, column in parse(failed, set()).items()}
        return {
            column: numbers[place][1:].astype(np.float64)
            if place in plain and place not in failed
            else _without_first(found[place])
            for column, place in places.items()
        }

    def _keep(self, columns: dict[int, Any], lines: Integers) -> None:
        for parts in (self._numbers, self._texts):
            for column in parts:
                parts[column].append(columns[column])
        self._lines.append(lines)
        self._count += len(lines)
        if self._fault and self._fault[0] < self._count - self._footer:
            raise ValueError(self._fault[1])

    def _data_rows(self, rows: Iterable[Row]) -> Iterator[Row]:
        width, count = self._width, self._count
        for line, cells in rows:
            start = cells[0].lstrip()[:1] if cells else ""
            if not start and not span(cells):
                self._blanks.append(count)
                continue
            if start == "#" and is_comment(cells, width):
                self._events["comment lines among the data were skipped"].append(line)
                continue
            if start in "-=+:|`" and is_rule(cells):
                continue
            if len(cells) != width:
                self._judge(line, cells, count)
                cells += [""] * (width - len(cells))
            count += 1
            yield line, cells

    def _judge(self, line: int, cells: list[str], count: int) -> None:
        """Of a row with too few cells or too many."""
        if span(cells) > self._width and self._ends_in_remark(cells):
            self._events["remarks after the last column were ignored"].append(line)
        elif span(cells) > self._width or self._delimiter == WHITESPACE:
            self._fault = self._fault or (
                count,
                f"{self._source}, line {line}: {span(cells)} cells in a table of {self._width} "
                "columns; quote cells that hold the delimiter, write NA for an empty one, or give "
                "--delimiter, --header, --row-names or --footer",
            )
        elif len(cells) < self._width and self._delimiter is not None:
            self._events["rows end early, and their last cells count as missing"].append(line)

    def _ends_in_remark(self, cells: list[str]) -> bool:
        """Not if a stray delimiter could have pushed the row's own cells along."""
        numeric, own = self._layout.numeric, [cell.strip() for cell in cells[: self._width]]
        remark = next(cell.strip() for cell in cells[self._width :] if cell.strip())
        if self._delimiter is None or remark.startswith("#"):
            return True
        if (
            is_value(remark)
            or not numeric
            or (self._delimiter == WHITESPACE and remark[0].isdigit())
        ):
            return False
        # A number with a footnote's mark, such as 6.1*, suits a column of either kind.
        if any(
            cell and (i in numeric) not in (is_value(cell), is_value(cell.rstrip("*#")))
            for i, cell in enumerate(own)
        ):
            return False
        return not own[-1] or all(column <= numeric[-1] for column in self._texts)


def _correct_rounding(version: str) -> dict[str, str]:
    """Before 3.1, pandas could miss a number's last bit unless it was asked not to."""
    is_old = tuple(map(int, version.split(".")[:2])) < (3, 1)
    return {"float_precision": "round_trip"} if is_old else {}


def _without_first(column: Any) -> Texts:
    distinct, first, codes = column.categories.tolist(), column.codes[0], column.codes[1:]
    if (codes == first).any():
        return Texts(distinct, codes)
    return Texts(distinct[:first] + distinct[first + 1 :], codes - (codes > first))


def _is_plain(values: Array) -> bool:
    return values.dtype.kind in "if" and not np.isinf(values).any()


def _may_have_blanks(columns: Iterable[Floats | Texts]) -> bool:
    """Or ruled lines. They leave nothing in any of the chosen columns."""
    is_empty: Any = True
    for column in columns:
        if isinstance(column, Texts):
            is_empty &= column.spread(
                [not text.strip().strip("=+:|`-") for text in column.distinct]
            )
        else:
            is_empty &= np.isnan(column)
        if not is_empty.any():
            return False
    return True
