"""A result as rows of one form for every method, from which grouped tables are made."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Protocol, Self, runtime_checkable

import numpy as np

from bootjack._engine.types import Array

# In the order of a table's columns. Every table has the first four; tests add a p-value.
NUMBERS = ("estimate", "standard_error", "low", "high", "monte_carlo_error", "pvalue")
# Text columns that come after those of release 0.1. The second is there only with method="auto".
ADDED = ("cautions", "chosen_method")
# Last come numbers that are there only with clusters or blocks.
OF_DESIGN = ("n_clusters", "block_length", "second_block_length")


class Tidy(NamedTuple):
    """Each column has a row for each quantity, and a column for each series."""

    quantities: list[str]
    columns: dict[str, Array]

    @classmethod
    def named(cls, quantities: Sequence[str], columns: Mapping[str, Any]) -> Self:
        wanted = [name for name in (*NUMBERS, "status", *ADDED, *OF_DESIGN) if name in columns]
        size = np.size(columns["estimate"]) // max(len(quantities), 1)
        shaped = {name: np.reshape(columns[name], (len(quantities), size)) for name in wanted}
        return cls(list(quantities), shaped)

    @classmethod
    def of(
        cls, name: str, labels: Sequence[str], shape: tuple[int, ...], columns: Mapping[str, Any]
    ) -> Self:
        """For a statistic whose value has this shape."""
        numbered = [f"{name} {list(index)}" if index else name for index in np.ndindex(shape)]
        return cls.named(labels or numbered, columns)


@runtime_checkable
class Tabulated(Protocol):
    """What `grouped` and the command line need of a result. Users do not see the method."""

    def _tidy(self) -> Tidy: ...


def tidy_rows(result: Tabulated) -> Tidy:
    return result._tidy()
