"""The columns and rows that a command's flags choose, as a data frame."""

import argparse
import os
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np

from bootjack._engine.results.tidy import NUMBERS, OF_DESIGN
from bootjack._engine.types import Array, Floats, Integers
from bootjack.cli._reading.dates import is_date
from bootjack.cli._reading.layout import Layout
from bootjack.cli._reading.options import ReadOptions, quote
from bootjack.cli._reading.table import Table, open_table
from bootjack.cli._rows import totals
from bootjack.cli._rows.codes import note_codes
from bootjack.cli._rows.conditions import Condition, matching_rows, ways_to_read
from bootjack.cli._rows.labels import as_categories, is_typed_once, note_spellings
from bootjack.cli._rows.stack import FILE, Field, Part, Stack, find_fields

_RESULT_COLUMNS = (*NUMBERS, *OF_DESIGN, "column", "quantity", "n", "status", "seed")

# From a layout and the columns that have other roles, to those that hold the values.
Default = Callable[[Layout, set[int]], list[int]]


@dataclass
class Loaded:
    frame: Any
    roles: dict[str, list[str]]  # the frame's columns for each flag
    stack: Stack
    rows: Integers | range  # the place in the stack of each of the frame's rows
    origins: dict[str, int | None]  # the place in the file of each of the frame's columns

    @property
    def source(self) -> str:
        return self.stack.source

    @property
    def by(self) -> list[str]:
        return self.roles["by"]

    def one(self, role: str) -> str | None:
        if len(self.roles[role]) > 1:
            raise ValueError(f"--{role} takes one column here")
        return next(iter(self.roles[role]), None)

    def keywords(self, *roles: str) -> dict[str, Any]:
        """The column of each of these flags that was given."""
        return {role: self.one(role) for role in roles if self.roles[role]}

    def refuse(self, name: str, is_bad: Array, reason: str) -> None:
        if np.any(is_bad):
            row = int(self.rows[int(np.argmax(is_bad))])
            raise ValueError(f"{self.stack.place(row, self.origins[name])}: {reason}")


def unused_numbers(count: int) -> Default:
    def choose(layout: Layout, used: set[int]) -> list[int]:
        free = [i for i in range(len(layout.names)) if i not in used and i != layout.index]
        for kind in map(set, (layout.plain, layout.numeric, free)):
            if len(candidates := [i for i in free if i in kind]) == count:
                return candidates
        index = " (the first is an index, not data)" * (layout.index == 0)
        raise ValueError(f"choose {count} of the columns with --values; {layout.listing()}{index}")

    return choose


def paths_of(arguments: argparse.Namespace) -> list[str]:
    given = [getattr(arguments, name, None) for name in ("file", "second_file")]
    return [path for path in (*given, *getattr(arguments, "more_files", ())) if path is not None]


@dataclass
class _Choice:
    """What the flags choose, by the columns of the first file."""

    numbers: dict[str, list[int]]
    labels: dict[str, list[Field]]  # class labels are under "values"
    dates: set[int]  # of the numbers, those that are dates
    conditions: list[Condition]

    @property
    def measured(self) -> list[int]:
        chosen = (i for columns in self.numbers.values() for i in columns if i not in self.dates)
        return list(dict.fromkeys(chosen))

    def as_numbers(self) -> list[int]:
        compared = [c.field.column for c in self.conditions if c.is_numeric]
        return [*self.measured, *(i for i in compared if i is not None)]

    def as_labels(self) -> list[Field]:
        compared = [c.field for c in self.conditions if not c.is_numeric]
        return [field for own in self.labels.values() for field in own] + compared

    def as_texts(self) -> list[int]:
        return [*self.dates, *(f.column for f in self.as_labels() if f.column is not None)]


def load(
    arguments: argparse.Namespace,
    notes: list[str],
    *,
    default: Default,
    numbers: Sequence[str] = (),
    labels: Sequence[str] = (),
    n_classes: int = 0,
    check_count: Callable[[int], None] | None = None,
) -> Loaded:
    """`numbers` and `labels` name the flags, besides --values and --by, that choose columns.

    The first `n_classes` of the values are read as labels. `check_count` gets their number before
    any is read, since a column in the wrong role would fail with misleading advice.
    """
    given = {
        role: _listed(getattr(arguments, role)) for role in ("by", *labels, *numbers, "values")
    }
    choices = [name for names in given.values() for name in names]
    choices += [ways_to_read(text)[0][0] for text in arguments.where]
    wanted = [name for name in choices if name.casefold() != FILE]
    options = ReadOptions(**{f.name: getattr(arguments, f.name) for f in fields(ReadOptions)})
    first_path, *paths = _distinct([f for path in paths_of(arguments) for f in _files_of(path)])
    with open_table(first_path, options, wanted, notes) as first:
        choice = _choose(first, given, ("by", *labels), arguments.where, default)
        values = choice.numbers["values"]
        if check_count:
            check_count(len(values))
        choice.labels["values"] = [Field(first.layout.name(i), i) for i in values[:n_classes]]
        choice.numbers["values"] = values[n_classes:]
        parts = [_read(first, first, choice, arguments.totals)]
    for path in paths:
        with open_table(path, options, wanted, notes) as table:
            parts.append(_read(table, first, choice, arguments.totals))
    stack = Stack(parts, arguments.fill_down, arguments.dates, arguments.missing, notes)
    is_used = _used_rows(stack, choice, arguments, notes)
    if count := stack.check_numbers(choice.measured, is_used):
        notes.append(
            f"{stack.source}: non-detects were replaced ({options.nondetects}; {count:,})."
        )
    loaded = _as_frame(stack, choice, is_used, notes)
    _check_labels(loaded, ("by", *labels), notes)
    _check_values(loaded, n_classes, numbers, notes)
    return loaded


def _files_of(path: str) -> list[str]:
    """A Parquet data set may be a folder, in which names that start with _ or . hold no data."""
    if path == "-" or not os.path.isdir(path):  # noqa: PTH112 - it raises for no path
        return [path]
    found = (file.relative_to(path) for file in Path(path).rglob("*") if file.is_file())
    files = sorted(f for f in found if not any(part[0] in "._" for part in f.parts))
    if not files or any(file.suffix != ".parquet" for file in files):
        raise ValueError(f"{path} is a folder, and not one of Parquet files only; give its files")
    return [str(path / file) for file in files]


def _distinct(paths: list[str]) -> list[str]:
    seen = set()
    for path in paths:
        if (place := path if path == "-" else Path(path).absolute()) in seen:
            raise ValueError(f"{path} is given twice, so its rows would count twice")
        seen.add(place)
    return paths


def _choose(
    table: Table,
    given: dict[str, list[str]],
    label_roles: Collection[str],
    where: Sequence[str],
    default: Default,
) -> _Choice:
    labels = {
        role: [field for name in given[role] for field in find_fields(table, name)]
        for role in label_roles
    }
    numbers = {role: table.find(names) for role, names in given.items() if role not in labels}
    dates = {i for i in numbers.get("time", []) if any(map(is_date, table.first_cells(i)))}
    choice = _Choice(numbers, labels, dates, [Condition.parse(text, table) for text in where])
    if not numbers["values"]:
        used = {*choice.as_numbers(), *choice.as_texts()}
        # A column that is only compared with a number may be the values too.
        compared = {c.field.column for c in choice.conditions if c.is_numeric}
        try:
            is_last = compared and not set(table.layout.numeric) - used
            numbers["values"] = default(table.layout, used - compared if is_last else used)
        except ValueError as error:
            raise ValueError(f"{table.source}: {error}") from None
    return choice


def _read(table: Table, first: Table, choice: _Choice, of_totals: str | None) -> Part:
    numbers, texts = choice.as_numbers(), choice.as_texts()
    places = {i: table.counterpart(first, i) for i in (*numbers, *texts)}
    watched = totals.columns_to_watch(table.sample)
    if of_totals == "omit" and table.sample:  # the first subtotal may come far down
        watched |= {0, 1, 2} - {places[i] for i in numbers}
    watched &= set(range(len(table.layout.names)))
    cells, reader = table.read(
        [places[i] for i in numbers], [*(places[i] for i in texts), *watched]
    )
    columns = {i: reader(cells.numbers.pop(i), len(cells.lines)) for i in list(cells.numbers)}
    return Part(table, places, cells, columns, reader.mark)


def _used_rows(
    stack: Stack, choice: _Choice, arguments: argparse.Namespace, notes: list[str]
) -> Array:
    if not len(stack):
        raise ValueError(f"{stack.source} has no rows of data")
    notes += [
        f"{p.table.source} has no rows of data." for p in stack.parts if not len(p.cells.lines)
    ]
    summed = choice.measured
    found = [totals.Totals(part, [part.places[i] for i in summed]) for part in stack.parts]
    is_data = np.ones(len(stack), bool)
    if arguments.totals == "omit":
        for own, rows in zip(found, stack.divide(is_data), strict=True):
            own.omit(rows, notes)
    is_used = matching_rows(choice.conditions, stack, is_data, notes)
    if not is_used.any():
        matching = " that match --where" * bool(choice.conditions)
        raise ValueError(f"{stack.source} has no rows of data{matching}")
    if count := np.count_nonzero(is_data) - np.count_nonzero(is_used):
        notes.append(f"{stack.source}: rows that do not match --where were left out ({count:,}).")
    if arguments.totals is None:
        roles = ["by"] + ["group"] * bool(getattr(arguments, "levels", None))
        named = [field for role in roles for field in choice.labels.get(role, [])]
        named += [c.field for c in choice.conditions if c.sign in ("=", "==")]
        apart = [field.column for field in named if not field.part]
        for part, own, rows in zip(stack.parts, found, stack.divide(is_used), strict=True):
            own.check(
                rows, {part.places[i] for i in apart if i is not None}, arguments.footer, notes
            )
    for field in dict.fromkeys(choice.as_labels()):
        if not stack.fills_down and is_typed_once(stack.labels(field)):
            notes.append(
                f"{stack.source}: {quote(field.name)} is blank in many rows. If each label is "
                "meant for the rows below it too, give --fill-down."
            )
    return is_used


def _as_frame(stack: Stack, choice: _Choice, is_used: Array, notes: list[str]) -> Loaded:
    import pandas as pd

    kept = slice(None) if is_used.all() else np.flatnonzero(is_used)
    layout = stack.parts[0].table.layout
    data: dict[str, Any] = {}
    origins: dict[str, int | None] = {}
    roles: dict[str, list[str]] = {r: [] for r in ("by", "values", *choice.numbers, *choice.labels)}

    def add(role: str, name: str, origin: int | None, column: Any) -> None:
        while name in data or (role == "by" and name in _RESULT_COLUMNS):
            name += "_"
        data[name], origins[name] = column, origin
        roles[role].append(name)

    for role in roles:
        for field in choice.labels.get(role, []):
            if field.part:
                stack.check_dates(field, is_used)
            order = stack.date_order if role == "by" else None
            add(
                role, field.name, field.column, as_categories(stack.labels(field).take(kept), order)
            )
        for i in choice.numbers.get(role, []):
            values = _days(stack, i, is_used, notes) if i in choice.dates else stack.values(i)
            add(role, layout.name(i), i, values[kept])
    rows = range(len(stack)) if isinstance(kept, slice) else kept
    return Loaded(pd.DataFrame(data, copy=False), roles, stack, rows, origins)


def _days(stack: Stack, column: int, is_used: Array, notes: list[str]) -> Floats:
    stack.check_dates(Field("", column), is_used)
    texts, dates = stack.labels(Field("", column)), stack.dates(column, False)
    seconds = texts.spread([date.time if date else np.nan for date in dates], float)
    first = int(np.argmin(np.where(is_used & ~np.isnan(seconds), seconds, np.inf)))
    notes.append(f"Times are in days since {texts.at(first)}.")
    return np.asarray((seconds - seconds[first]) / 86400)


def _check_labels(loaded: Loaded, roles: Sequence[str], notes: list[str]) -> None:
    for role in roles:
        for name in loaded.roles[role]:
            column = loaded.frame[name]
            if role != "by":
                hint = "; --fill-down repeats the one above" * (not loaded.stack.fills_down)
                reason = f"--{role} needs a label in every row{hint}"
                loaded.refuse(name, (column == "").to_numpy(), reason)
            note_spellings(name, column.cat.categories.tolist(), notes)


def _check_values(loaded: Loaded, n_classes: int, roles: Sequence[str], notes: list[str]) -> None:
    measured = loaded.roles["values"][n_classes:]
    numeric = measured + [name for role in roles for name in loaded.roles[role]]
    gaps = {name: int(np.isnan(loaded.frame[name].to_numpy()).sum()) for name in numeric}
    if listed := [f"{count:,} in {quote(name)}" for name, count in gaps.items() if count]:
        notes.append(
            f"{loaded.source}: missing values: {', '.join(listed[:6])}"
            + (" ..." if len(listed) > 6 else ".")
        )
    others = [name for role in ("covariate", "weights") for name in loaded.roles.get(role, [])]
    note_codes({name: loaded.frame[name].to_numpy() for name in (*measured[:400], *others)}, notes)


def _listed(value: str | list[str] | None) -> list[str]:
    return [] if value is None else [value] if isinstance(value, str) else value
