"""The chosen columns of one file, before their cells are interpreted."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from bootjack._engine.types import Array, Floats, Integers
from bootjack.cli._reading.options import Row


class Texts(NamedTuple):
    """A column as its distinct texts, and each row's place among them."""

    distinct: list[str]
    codes: Array

    @classmethod
    def stack(cls, parts: Iterable[Self]) -> Self:
        """Equal texts become one, within a part too."""
        known: dict[str, int] = {}
        codes = [
            np.array([known.setdefault(text, len(known)) for text in distinct], np.int32)[own]
            for distinct, own in parts
        ]
        return cls(list(known), np.concatenate(codes) if codes else np.zeros(0, np.int32))

    @classmethod
    def repeated(cls, text: str, count: int) -> Self:
        return cls([text], np.zeros(count, np.int32))

    def take(self, rows: Array | slice) -> Self:
        return self._replace(codes=self.codes[rows])

    def spread(self, answers: Sequence[object], kind: type = bool) -> Array:
        """From an answer for each distinct text to one for each row."""
        return np.array(answers, kind)[self.codes]

    def at(self, row: int) -> str:
        return str(self.distinct[self.codes[row]])


@dataclass
class Cells:
    """By the number of the column, from 0."""

    lines: Integers
    # In parts, each of which is either plain numbers or left as text.
    numbers: dict[int, list[Floats | Texts]]
    texts: dict[int, Texts]
    last_rows: list[Row] = field(default_factory=list)
    blanks: list[int] = field(default_factory=list)  # for each blank row, how many came before it
