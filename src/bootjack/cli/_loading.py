"""The columns that a command's flags choose, as a data frame."""

import argparse
import csv
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from bootjack._engine.results.tidy import NUMBERS, OF_DESIGN
from bootjack._engine.types import Array
from bootjack.cli._reading.layout import Layout, tidy
from bootjack.cli._reading.options import ReadOptions, quote
from bootjack.cli._reading.table import Columns, Table, open_table

_RESULT_COLUMNS = (*NUMBERS, *OF_DESIGN, "column", "quantity", "n", "status", "seed")

_USUAL_CODES = (-9, -9.9, -9.99, -99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -99999)

# From a layout and the columns that have other roles, to those that hold the values.
Default = Callable[[Layout, set[int]], list[int]]


@dataclass
class Loaded:
    frame: Any
    roles: dict[str, list[str]]  # the frame's columns for each flag
    table: Table
    columns: Columns
    origins: dict[str, int]  # the place in the file of each of the frame's columns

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
            line = int(self.columns.lines[np.argmax(is_bad)])
            raise ValueError(f"{self.table.place(line, self.origins[name])}: {reason}")


def unused_numbers(count: int) -> Default:
    def choose(layout: Layout, used: set[int]) -> list[int]:
        free = [i for i in range(len(layout.names)) if i not in used]
        numeric = [i for i in free if i in layout.numeric]
        for candidates in (numeric, free):
            if len(candidates) == count:
                return candidates
        raise ValueError(f"choose {count} of the columns with --values; {layout.listing()}")

    return choose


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
    import pandas as pd

    given = {
        role: _listed(getattr(arguments, role)) for role in ("by", *labels, *numbers, "values")
    }
    filters = [_filter(text) for text in arguments.where]
    wanted = [name for names in given.values() for name in names] + [name for name, _ in filters]
    settings = {field.name: getattr(arguments, field.name) for field in fields(ReadOptions)}
    with open_table(arguments.file, ReadOptions(**settings), wanted, notes) as table:
        chosen = {role: table.find(names) for role, names in given.items()}
        where = [(table.find([name])[0], allowed) for name, allowed in filters]
        if not chosen["values"]:
            used = {i for columns in chosen.values() for i in columns} | {i for i, _ in where}
            try:
                chosen["values"] = default(table.layout, used)
            except ValueError as error:
                raise ValueError(f"{table.source}: {error}") from None
        if check_count:
            check_count(len(chosen["values"]))
        classes, values = chosen["values"][:n_classes], chosen["values"][n_classes:]
        as_numbers = [i for role in numbers for i in chosen[role]] + values
        as_labels = [i for role in ("by", *labels) for i in chosen[role]] + classes
        columns = table.read(as_numbers, as_labels, where)

    data: dict[str, Any] = {}
    roles: dict[str, list[str]] = {role: [] for role in chosen}
    origins = {}
    for role in ("by", "values", *numbers, *labels):
        for place, i in enumerate(chosen[role]):
            name = table.layout.name(i)
            while name in data or (role == "by" and name in _RESULT_COLUMNS):
                name += "_"
            is_numeric = role in numbers or (role == "values" and place >= n_classes)
            data[name] = (columns.numbers if is_numeric else columns.labels)[i]
            roles[role].append(name)
            origins[name] = i
    loaded = Loaded(pd.DataFrame(data, copy=False), roles, table, columns, origins)
    _check_labels(loaded, {role: roles[role] for role in ("by", *labels)}, notes)
    measured = roles["values"][n_classes:]
    numeric = measured + [name for role in numbers for name in roles[role]]
    gaps = {name: int(np.isnan(data[name]).sum()) for name in numeric}
    if listed := [f"{count:,} in {quote(name)}" for name, count in gaps.items() if count]:
        notes.append(
            f"{table.source}: missing values: {', '.join(listed[:6])}"
            + (" ..." if len(listed) > 6 else ".")
        )
    for name in [*measured[:100], *roles.get("covariate", [])]:
        _note_codes(name, data[name], notes)
    return loaded


def _note_codes(name: str, values: Array, notes: list[str]) -> None:
    least = np.min(values, initial=0, where=~np.isnan(values))
    if least in _USUAL_CODES and not ((values > least) & (values < least / 2)).any():
        code = f"{least:g}"
        notes.append(
            f"The lowest value of {quote(name)} is {code}, and it was used. If it stands "
            f"for a missing value, give --missing {code}."
        )


def _check_labels(loaded: Loaded, roles: Mapping[str, list[str]], notes: list[str]) -> None:
    for role, names in roles.items():
        for name in names:
            column = loaded.frame[name]
            if role != "by":
                loaded.refuse(
                    name, (column == "").to_numpy(), f"--{role} needs a label in every row"
                )
            spellings: dict[str, str] = {}
            for label in column.cat.categories:
                plain = unicodedata.normalize("NFKC", label).casefold().rstrip(".") or label
                if (other := spellings.setdefault(plain, label)) != label:
                    notes.append(f"{quote(other)} and {quote(label)} count as different labels.")
                    break


def _listed(value: str | list[str] | None) -> list[str]:
    return [] if value is None else [value] if isinstance(value, str) else value


def _filter(text: str) -> tuple[str, set[str]]:
    name, sign, allowed = text.partition("=")
    if not sign:
        raise ValueError(f"--where takes COLUMN=LABEL or COLUMN=A,B; got {quote(text)}")
    return name, set(map(tidy, next(csv.reader([allowed])) or [""]))
