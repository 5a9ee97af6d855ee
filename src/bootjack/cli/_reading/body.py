"""The rows of data: those below the header that are not blank, comments or a footer."""

import collections
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from bootjack.cli._reading.delimited import Row
from bootjack.cli._reading.layout import is_comment, span
from bootjack.cli._reading.options import WHITESPACE, quote

_SUMMARY = re.compile(r"(?i)((grand |sub-? ?)?totals?|sum|mean|average|avg\.?|median)( ?\(.*\))?:?")
_WATCHED_ROWS = 8


@dataclass
class Body:
    source: str
    width: int
    delimiter: str | None  # None for a workbook
    notes: list[str]
    blanks: list[int] = field(default_factory=list)  # for each, how many rows of data came before

    def rows(self, rows: Iterator[Row], sample: list[Row], footer: int | None) -> Iterator[Row]:
        last = collections.deque[Row]()
        for row in self._data_rows(rows):
            last.append(row)
            if len(last) > (_WATCHED_ROWS if footer is None else footer):
                yield last.popleft()
        if footer is None:
            self._check_summaries(sample, last)
            yield from last
        else:
            self.report(len(last), "rows of --footer were left out")

    def report(self, count: int, what: str) -> None:
        if count:
            self.notes.append(f"{self.source}: {what} ({count:,}).")

    def _check_summaries(self, sample: list[Row], last: collections.deque[Row]) -> None:
        """A word that recurs may be a label like any other, as "Total" is beside "Dissolved"."""
        places = collections.defaultdict(set)
        for line, cells in (*sample, *last):
            for cell in cells[:20]:
                if _SUMMARY.fullmatch(cell.strip()):
                    places[cell.strip()].add(line)
        for word, lines in places.items():
            where = f"{self.source}, line {min(lines)}"
            if len(lines) == 1 and min(lines) in dict(last):
                raise ValueError(
                    f"{where}: {quote(word)} looks like a summary; give --footer with the number "
                    "of rows to leave out at the end, or --footer 0 to use them all"
                )
            self.notes.append(f"{where}: rows with {quote(word)} count as data; see --where.")

    def _data_rows(self, rows: Iterator[Row]) -> Iterator[Row]:
        width, count, n_comments, n_short = self.width, 0, 0, 0
        for row in rows:
            line, cells = row
            start = cells[0].lstrip()[:1] if cells else ""
            if not start and not span(cells):
                self.blanks.append(count)
                continue
            if start == "#" and is_comment(cells, width):
                n_comments += 1
                continue
            if len(cells) != width:
                if span(cells) > width or self.delimiter == WHITESPACE:
                    raise ValueError(
                        f"{self.source}, line {line}: {span(cells)} cells in a table of {width} "
                        "columns; quote cells that hold the delimiter, write NA for an empty one, "
                        "or give --delimiter or --header"
                    )
                n_short += len(cells) < width and self.delimiter is not None
                cells += [""] * (width - len(cells))
            count += 1
            yield row
        self.report(n_comments, "comment lines among the data were skipped")
        self.report(n_short, "rows end early, and their last cells count as missing")
