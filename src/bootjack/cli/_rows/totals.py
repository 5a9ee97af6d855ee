"""Rows that sum up other rows. Their labels are one sign of them, and their values another."""

import collections
import itertools
import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from bootjack._engine.types import Array, Floats
from bootjack.cli._reading.options import MERGED, Row, quote
from bootjack.cli._rows.stack import Part

_SUMS = (
    r"(?:grand |sub-? ?|sous-)?tota(?:ls?|le|les|li|ux|al|lt)|sum|summe|summa|somme|somma|suma|soma"
    r"|zwischensumme|(?:ins)?gesamt(?:summe|ergebnis)?|(?:teil)?ergebnis|zusammen|razem|ogółem"
    r"|celkem|spolu|összesen|yhteensä|i alt|toplam|ukupno|jumlah|итого?|всего|разом|σύνολο"
    r"|합계|소계|all|overall|ensemble"
)
_MEANS = r"mean|average|avg\.?|median|mittel(?:wert)?|durchschnitt|moyenne|m[eé]dia|promedio"
_MEANS += r"|gemiddelde?|średnia|среднее|平均值?|평균"
_UNSPACED = r"[合小総总總][計计]|汇总|集計"
_WHOLE_LABEL = re.compile(rf"(?i)(?:{_SUMS}|{_MEANS}|{_UNSPACED})(?: ?\(.*\))?:?")
_IN_LABEL = re.compile(rf"(?i)(?<![^\W_])(?:{_SUMS}|{_MEANS})(?![^\W_])|{_UNSPACED}")
# These are seldom the name of anything else, so they need no support from the values.
_PLAINEST = re.compile(
    r"(?i)((grand |sub-? ?)?totals?|sum|mean|average|avg\.?|median)( ?\(.*\))?:?"
)
_OTHER_STATISTIC = re.compile(
    r"(?i)(s\.?[de]\.?m?|st(d|andard)?\.? ?(dev|err)?\w*\.?"
    r"|var(iance)?|cv|n|count|m(in|ax)(imum)?):?"
)
_INSPECTED_LABELS, _INSPECTED_VALUES, _LAST = 20, 10, 8
_ROUNDING = 0.002  # a published total may be that of the values before they were rounded


class _Mark(NamedTuple):
    column: int
    label: str


def columns_to_watch(sample: list[Row]) -> set[int]:
    """Those in which these rows name a total, so that the rest may too."""
    return {mark.column for _, mark in _named(sample)}


class Totals:
    """Of one file, by the number of the row."""

    def __init__(self, part: Part, columns: Iterable[int]) -> None:
        self._part, self._count = part, len(part.cells.lines)
        each = [part.numbers[column].values for column in columns][:_INSPECTED_VALUES]
        known = self._numbered([*part.table.sample, *part.cells.last_rows])
        self._marks = dict(_named(known))
        for column in columns_to_watch(known) & part.cells.texts.keys():
            texts = part.cells.texts[column]
            is_named = texts.spread(list(map(_names_total, texts.distinct)))
            for row in map(int, np.flatnonzero(is_named)):
                self._marks.setdefault(row, _Mark(column, texts.at(row).strip()))
        whole = {row for row, mark in self._marks.items() if _WHOLE_LABEL.fullmatch(mark.label)}
        self._statistics = self._beside(whole, known)
        # A word that recurs may be a label like any other, as "Total" is beside "Dissolved".
        times = collections.Counter(self._marks[row].label for row in whole)
        self._last = {
            r for r in whole if r >= self._count - _LAST and times[self._marks[r].label] == 1
        }
        self._worded = self._last | {r for r in whole if _PLAINEST.fullmatch(self._marks[r].label)}
        self._likely = set[int]().union(*map(_sums_by_value, each))
        self._certain: set[int] = set()
        self._has_values = np.full(self._count, not each)
        for values in each:
            self._has_values |= ~np.isnan(values)
        self._weigh(each, set(self._marks), is_named=True, is_plain=bool(whole))
        labels = collections.Counter(mark.label for mark in self._marks.values())
        lone = {row for row, mark in self._marks.items() if labels[mark.label] == 1}
        for column, rows in _unlabelled(known).items():
            found = self._weigh(each, rows, is_named=False, is_plain=False)
            self._marks = dict.fromkeys(found, _Mark(column, "")) | self._marks
            lone |= rows if len(rows) == 1 else set()
        for row in lone - self._certain:
            if (
                each
                and self._is_end(row)
                and all(_is_mean_of_above(values, row) for values in each)
            ):
                self._likely.add(row)

    def omit(self, is_used: Array, notes: list[str]) -> None:
        rows = sorted(self._certain | self._likely | self._worded | self._statistics)
        if rows := [row for row in rows if is_used[row]]:
            is_used[rows] = False
            lines = ", ".join(map(str, self._part.cells.lines[rows[:8]])) + " ..." * (len(rows) > 8)
            source = self._part.table.source
            notes.append(f"{source}: totals were left out ({len(rows):,}; line {lines}).")

    def check(
        self, is_used: Array, grouping: Collection[int], footer: int | None, notes: list[str]
    ) -> None:
        """Where a column of `grouping` keeps the totals apart, they do no harm to other rows."""
        doubts = self._likely | self._worded
        plain = {
            r for r in self._last if footer is None and _PLAINEST.fullmatch(self._marks[r].label)
        }
        for found, is_sure in ((self._certain | plain, footer != 0), (doubts, False)):
            rows = sorted(row for row in found if is_used[row])
            if not rows or len(rows) == np.count_nonzero(is_used):
                continue
            mark = self._marks.get(rows[0])
            place = self._part.table.place(self._part.cells.lines[rows[0]])
            subject = quote(mark.label) if mark and mark.label else "this row"
            more = f" (one of {len(rows):,})" * (len(rows) > 1)
            is_apart = all(r in self._marks and self._marks[r].column in grouping for r in rows)
            if is_sure and not is_apart:
                at_end = f" (or --footer {self._count - rows[0]})" * self._is_end(rows[0])
                raise ValueError(
                    f"{place}: {subject} looks like a summary of other rows{more}; give --totals "
                    f"omit{at_end * (len(rows) == 1)} to leave such rows out, or "
                    "--totals keep to use them"
                )
            notes.append(
                f"{place}: {subject} looks like a summary of other rows{more}, but was used as "
                "data; --totals omit leaves such rows out."
            )
            return

    def _beside(self, whole: set[int], known: list[Row]) -> set[int]:
        """The rows such as SD or Max that follow a total at the end, or lead up to it."""
        first = min((row for row in whole if row >= self._count - _LAST), default=self._count)
        named = collections.defaultdict(list)
        for row, cells in known if first < self._count else ():
            for cell in filter(
                _OTHER_STATISTIC.fullmatch, map(str.strip, cells[:_INSPECTED_LABELS])
            ):
                named[cell].append(row)
        found = {row for rows in named.values() for row in rows if row > first}
        # Above the total, an N or SD that recurs is a label.
        lone = {rows[0] for rows in named.values() if len(set(rows)) == 1}
        return found | set(itertools.takewhile(lone.__contains__, range(first - 1, -1, -1)))

    def _is_end(self, row: int) -> bool:
        """Whether no row of data follows it."""
        later = range(row + 1, self._count)
        return len(later) < _LAST and all(
            r in self._statistics or r in self._last or not self._has_values[r] for r in later
        )

    def _numbered(self, rows: list[Row]) -> list[Row]:
        """With their numbers among the rows of data in place of their lines."""
        lines = self._part.cells.lines
        by_line = dict(rows)
        places = np.searchsorted(lines, list(by_line)).tolist()
        return [
            (place, by_line[line])
            for place, line in zip(places, by_line, strict=True)
            if place < len(lines) and lines[place] == line
        ]

    def _weigh(
        self, each: list[Floats], marked: set[int], is_named: bool, is_plain: bool
    ) -> set[int]:
        """Records the marked rows that the values of some column bear out."""
        found = set[int]().union(*(self._confirmed(values, marked, is_named) for values in each))
        is_chance = not is_plain and all(_are_small(values[sorted(found)]) for values in each)
        # In a report, every such row adds up, and one of them opens or closes the table.
        is_chance |= any(self._has_values[row] for row in marked - found - self._last)
        is_chance |= not any(row == 0 or self._is_end(row) for row in found)
        (self._likely if is_chance else self._certain).update(found)
        return found

    def _confirmed(self, values: Floats, marked: set[int], is_named: bool) -> set[int]:
        """Those that are the sum or mean of the rows above, or below, if most of them are."""
        rows = np.array(sorted(row for row in marked if not np.isnan(values[row])), np.int64)
        if not len(rows):
            return set()
        is_term = ~np.isnan(values)
        is_term[[*marked, *self._statistics]] = False
        sums, counts = (np.r_[0, np.cumsum(x)] for x in (np.where(is_term, values, 0), is_term))
        own, start, end = values[rows], 0 * rows, 0 * rows + len(values)
        runs = ((np.r_[0, rows[:-1]], rows), (rows, np.r_[rows[1:], len(values)]), (start, end))
        agrees, has_terms = np.zeros(len(rows), bool), np.zeros(len(rows), bool)
        # Values that hardly vary are all near their mean, so only a last row counts as one.
        means = {r for r in self._last if re.match(_MEANS, self._marks[r].label.lower())}
        is_mean = np.isin(rows, list(means))
        for first, last in runs:
            total, count = sums[last] - sums[first], counts[last] - counts[first]
            is_equal = _is_close(own, total)
            is_equal |= is_mean & _is_close(own * count, total)
            agrees |= is_equal
            has_terms |= is_equal & (count > 1)
        if 2 * has_terms.sum() >= len(rows):
            return set(rows[agrees].tolist())
        # Subtotals that are gathered in one place add up to the total, or with it to twice that.
        is_few = is_named and 1 < len(rows) < 0.75 * counts[-1]
        is_whole = any(_is_close(own.sum(), times * sums[-1]) for times in (1, 2))
        return set(rows.tolist()) if is_few and is_whole else set()


def _names_total(cell: str) -> bool:
    return len(cell) < 60 and _IN_LABEL.search(cell) is not None


def _named(rows: list[Row]) -> list[tuple[int, _Mark]]:
    words = {cell for _, cells in rows for cell in cells[:_INSPECTED_LABELS]}
    words = set(filter(_names_total, words))
    return [
        (row, _Mark(column, cell.strip()))
        for row, cells in (rows if words else ())
        for column, cell in reversed(list(enumerate(cells[:_INSPECTED_LABELS])))
        if cell in words
    ]


def _unlabelled(rows: list[Row]) -> dict[int, set[int]]:
    """For the first columns, the rows that are blank there although most are not."""
    found = {
        column: {
            row
            for row, cells in rows
            if cells[column:] and not cells[column].strip() and cells[column] != MERGED
        }
        for column in range(3)
    }
    return {column: own for column, own in found.items() if 0 < 2 * len(own) < len(rows)}


def _is_close(value: Array, total: Array) -> Array:
    return np.asarray((value != 0) & (abs(value - total) <= _ROUNDING * abs(value)))


def _is_mean_of_above(values: Floats, row: int) -> bool:
    """To within its rounding."""
    above = values[:row][~np.isnan(values[:row])]
    return len(above) > 2 and bool(abs(values[row] - above.mean()) < 0.05 * above.std())


def _are_small(values: Floats) -> bool:
    """Small whole numbers often add up by chance."""
    return not ((abs(values) > 20) | (values % 1 > 0)).any()


def _sums_by_value(values: Floats) -> set[int]:
    """Whatever their labels: a total at either end, or a subtotal beside every run of rows."""
    terms = np.fmax(values, 0)
    if len(values) < 4 or np.fmin.reduce(values) < 0:
        return set()
    found, total = set(), terms.sum()
    for order in (np.s_[:], np.s_[::-1]):
        own, rows = terms[order], range(len(values))[order]
        after, grand = 0.0, None
        for row in range(len(own) - 1, max(len(own) - _LAST, 2), -1):
            after += own[row]
            # Beneath subtotals, the rows above add up to twice the total.
            if _is_close(2 * own[row], total - after) and (runs := _subtotals(own[:row])):
                grand = [*runs, row]
            elif _is_close(own[row], total - after) and _is_striking(own, row, total - after):
                grand = [row]
        found |= {rows[row] for row in grand or _subtotals(own)}
    return found


def _is_striking(terms: Floats, row: int, total: float) -> bool:
    """Skewed data can have one value that is near the sum of a few others."""
    is_exact = abs(terms[row] - total) <= 1e-9 * total
    is_last = not terms[row + 1 :].any()
    has_terms = np.count_nonzero(terms[:row]) >= (3 if is_exact and is_last else 6)
    is_spread = terms[:row].max() < 0.9 * total
    return bool(has_terms and is_spread and not _are_small(terms[row : row + 1]))


def _subtotals(terms: Floats) -> list[int]:
    """The rows that end runs and equal their sums, if such runs make up the whole."""
    near = terms[-2000:]
    back = np.cumsum(near[-2::-1])  # a quick look at the last run, which is enough for most data
    if len(terms) < 6 or (back[-1] > near[-1] and not np.isclose(back, near[-1], 1e-9, 0).any()):
        return []
    sums, found, n_long = np.r_[0, np.cumsum(terms)], [], 0
    row = len(terms) - 1
    while row >= 0:
        wanted, slack = sums[row] - terms[row], 1e-11 * sums[row]
        start = int(np.searchsorted(sums, wanted - slack))
        if not terms[row] or start >= row or abs(sums[start] - wanted) > slack:
            return []
        found.append(row)
        n_long += bool(np.count_nonzero(terms[start:row]) > 1)
        row = start - 1
    is_chance = n_long < max(2, len(found) / 2) or _are_small(terms[found])
    return [] if is_chance else found[::-1]
