"""The record of what a function computes."""

from typing import Any, NamedTuple

from bootjack._engine.types import Array


class Obstacle(Exception):
    """What keeps a function from being compiled, in words that can follow "because"."""


class Fixed(NamedTuple):
    """A value for each observation that is the same in every resample."""

    node: int
    values: Array


class Rows(NamedTuple):
    """The observations of a sample, or those that a condition selects."""

    sample: int
    selector: int | None = None  # a node of `Tape.columns`


class Reduction(NamedTuple):
    rows: Rows
    columns: tuple[int, ...]  # none for the size of the sample
    kernel: str = ""
    parameters: tuple[float, ...] = ()


class Constant(NamedTuple):
    digits: str  # in hexadecimal, so that NaN equals itself and -0 does not equal 0


class Step(NamedTuple):
    operation: str
    operands: tuple[int, ...]


class Requirement(NamedTuple):
    """A series in which it fails is left to the function itself."""

    rows: Rows
    holds: Array
    otherwise: str


class Tape:
    """Nodes are numbered as they appear, and a repeated computation gets its earlier number."""

    def __init__(self, *, is_vectorized: bool, is_partial: bool = False) -> None:
        self.is_vectorized = is_vectorized
        # Of one chunk, whose values must then not bear on what is recorded.
        self.is_partial = is_partial
        self.negatives: list[set[Any]] = []  # its labels, beside each positive one
        self.nodes: list[Any] = []
        self.columns: dict[int, Array] = {}  # only those that are reduced, or select
        self.requirements: list[Requirement] = []
        # For a sum of terms that may cancel, a node that is true unless they do.
        self.accuracy_tests: dict[int, int] = {}
        # For a value that Python would not compute, a node that is true where it would raise.
        self.failures: dict[int, int] = {}
        self.omitted: dict[int, Array] = {}  # by sample, the rows that no resample holds
        self.ran_own_code = False  # as opposed to a library's function, passed bare
        self._numbers: dict[tuple[Any, ...], int] = {}

    def node(self, description: tuple[Any, ...]) -> int:
        number = self._numbers.setdefault(description, len(self.nodes))
        if number == len(self.nodes):
            if number > 20_000:
                raise Obstacle("it takes too many steps")
            self.nodes.append(description)
        return number

    def needed(self, results: list[int]) -> set[int]:
        """The nodes that bear on these."""
        found = set(results)
        for node in range(max(found), -1, -1):
            if node in found and type(self.nodes[node]) is Step:
                found.update(self.nodes[node].operands)
        return found

    def keep(self, column: Fixed) -> int:
        self.columns.setdefault(column.node, column.values)
        return column.node

    def selector(self, rows: Rows) -> Fixed | None:
        return None if rows.selector is None else Fixed(rows.selector, self.columns[rows.selector])
