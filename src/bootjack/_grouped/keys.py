"""What `by` names, as columns of the frame."""

from collections.abc import Hashable
from typing import Any, TypeAlias

from bootjack._engine.results.tidy import NUMBERS
from bootjack._grouped.call import listed, require_column
from bootjack._grouped.frames import PandasFrame, PolarsFrame

# For each column that holds a key, what the result calls it.
Titles: TypeAlias = dict[Hashable, Hashable]


def with_keys(
    table: PandasFrame | PolarsFrame, by: Any
) -> tuple[PandasFrame | PolarsFrame, Titles]:
    """Labels get a column of their own, as they may share a name with one that holds data."""
    known, titles = list(table.frame.columns), Titles()
    for number, key in enumerate([] if by is None else listed(by)):
        labels = table.labels_of(key)
        if labels is None:
            require_column(key, known, table.other_names())
            column = title = key
        else:
            column = f"__bootjack_key_{number}"
            table, title = table.with_column(column, labels)
            title = f"key_{number}" if title is None or title == "" else title
        if title in (*NUMBERS, "quantity", "n", "status", "seed", *titles.values()):
            raise ValueError(f"the result would have two columns named {title!r}; rename yours")
        titles[column] = title
    return table, titles
