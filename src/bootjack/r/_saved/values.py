"""R's vectors, lists and data frames as NumPy's and pandas'."""

import codecs
import functools
from collections.abc import Iterator
from typing import Any

import numpy as np

from bootjack._engine.types import Array
from bootjack.r._format import format_together
from bootjack.r._saved.stream import Allowance, damaged

_NUMBERS = ("LGL", "INT", "REAL", "CPLX", "RAW")
_LATIN1, _UTF8 = 1 << 2, 1 << 3
_BYTES_PER_STRING = 80


class NoEquivalentError(Exception):
    """A sound R object that has no form here. The message says what it is."""


class Value:
    """One of the objects that the parser found. Only those that are asked for get converted."""

    def __init__(self, node: Any, allowance: Allowance, encoding: str | None) -> None:
        self._allowance, self._encoding = allowance, encoding
        node = node.referenced_object or node
        self.kind, self._content, self._attributes = (
            node.info.type.name,
            node.value,
            node.attributes,
        )
        self._flags, self._tag = node.info.gp, node.tag
        if self.kind == "ALTREP":
            self._take_compact_form()

    @functools.cached_property
    def attributes(self) -> dict[str, "Value"]:
        return {} if self._attributes is None else dict(self._child(self._attributes).pairs())

    @property
    def classes(self) -> list[str]:
        return self.labels("class")

    def labels(self, attribute: str = "names") -> list[str]:
        found = self.attributes.get(attribute)
        return [] if found is None else found.texts()

    def texts(self) -> list[str]:
        if self.kind != "STR":
            return []
        return ["NA" if text is None else text for text in self.vector().tolist()]

    def symbol(self) -> str | None:
        return self._child(self._content)._text() if self.kind == "SYM" else None

    def pairs(self) -> Iterator[tuple[str, "Value"]]:
        """The names and values of a pairlist, or the function and arguments of a call."""
        cell = self
        while cell.kind in ("LIST", "LANG"):
            name = None if cell._tag is None else self._child(cell._tag).symbol()
            yield name or "", self._child(cell._content[0])
            cell = self._child(cell._content[1])

    def items(self) -> list["Value"]:
        return [self._child(node) for node in self._content] if self.kind == "VEC" else []

    def is_single(self) -> bool:
        """Whether it is one plain number or string."""
        is_plain = self.kind in (*_NUMBERS, "STR") and not callable(self._content)
        return is_plain and len(self._content) == 1 and not self.classes

    def vector(self) -> Array:
        """The elements without their attributes. NA is NaN, or None among strings."""
        if callable(self._content):
            return np.asarray(self._content())
        if self.kind == "STR":
            return _objects([self._child(node)._text() for node in self._content])
        if self.kind == "VEC":
            return _objects([item.loosely() for item in self.items()])
        if self.kind not in _NUMBERS:
            raise NoEquivalentError(self.description())
        if np.ma.is_masked(self._content):
            return np.asarray(self._content.astype(np.float64).filled(np.nan))
        values = np.array(self._content, np.int64 if self.kind == "INT" else None)
        if self.kind == "REAL" and "integer64" not in self.classes:
            values[np.isnan(values)] = np.nan  # R's NA is a signalling NaN, at which NumPy warns
        return values

    def python(self) -> Any:
        """A data frame, a categorical or an array."""
        import pandas as pd

        classes = self.classes
        if "data.frame" in classes:
            return self._frame()
        if "POSIXlt" in classes:
            raise NoEquivalentError(self.description())
        values = self.vector()
        if self.kind == "VEC" and any(isinstance(each, np.ndarray) for each in values):
            # Among clusters, one of a single observation is still a vector.
            values = _objects([np.array([each]) if np.isscalar(each) else each for each in values])
        if "factor" in classes:
            codes = np.nan_to_num(values).astype(np.int64) - 1
            levels = pd.Index(self.labels("levels"))
            return pd.Categorical.from_codes(codes, levels, "ordered" in classes)
        if "Date" in classes or "POSIXct" in classes:
            unit = 86_400e6 if "Date" in classes else 1e6
            is_known = np.abs(values) < 2**62 / unit
            ticks = np.round(np.where(is_known, values, 0) * unit).astype(np.int64)
            values = np.where(is_known, ticks, -(2**63)).view("datetime64[us]")
        if "integer64" in classes:
            values = values.view(np.int64)
            values = (
                np.where(gaps, np.nan, values) if (gaps := values == -(2**63)).any() else values
            )
        if "dim" in self.attributes:
            return values.reshape(self.attributes["dim"].vector().tolist(), order="F")
        return values

    def loosely(self) -> Any:
        """As a parameter: a named list is a dict, one number is a scalar, and code is None."""
        try:
            if self.kind == "VEC" and "data.frame" not in self.classes:
                items, names = self.vector().tolist(), self.labels()
                is_named = names and all(names) and len(set(names)) == len(items)
                return dict(zip(names, items, strict=True)) if is_named else items
            found = self.python()
        except NoEquivalentError:
            return None
        return found.item() if self.is_single() and found.ndim == 1 else found

    def description(self) -> str:
        if self.classes:
            return f"an object of class {self.classes[0][:50]!r}"
        kinds = {"VEC": "a list", "CLO": "a function", "NILVALUE": "NULL", "ENV": "an environment"}
        return kinds.get(self.kind, "a vector" if self.kind in (*_NUMBERS, "STR") else "R code")

    def _child(self, node: Any) -> "Value":
        return Value(node, self._allowance, self._encoding)

    def _text(self) -> str | None:
        if self.kind != "CHAR":
            raise damaged("something else stands where a string belongs")
        if self._content is None:
            return None
        native = "utf-8" if self._flags & _UTF8 else _codec(self._encoding)
        try:
            return str(self._content, "latin-1" if self._flags & _LATIN1 else native)
        except UnicodeError:  # version 2 does not record the writer's encoding
            return str(self._content, "latin-1")

    def _frame(self) -> Any:
        import pandas as pd

        columns = list(self._columns(""))
        if not columns or len({len(column) for _, column in columns}) > 1:
            raise NoEquivalentError("a data frame without columns of one length")
        frame = pd.DataFrame({i: column for i, (_, column) in enumerate(columns)})
        frame.columns = pd.Index([name for name, _ in columns])
        if rows := self.labels("row.names"):
            frame.index = pd.Index(rows)
        return frame

    def _columns(self, prefix: str) -> Iterator[tuple[str, Any]]:
        """A matrix or data frame within a data frame is spread out, and named as R prints it."""
        for name, item in zip(self.labels(), self.items(), strict=True):
            if "data.frame" in item.classes:
                yield from item._columns(f"{prefix}{name}.")
            elif (column := item.python()).ndim == 1 or column.shape[1:] == (1,):
                yield prefix + name, column if column.ndim == 1 else column[:, 0]
            elif column.ndim == 2 and column.size:
                self._allowance.spend(column.shape[1] * (1000 + len(prefix + name)))
                dimnames = (
                    item.attributes["dimnames"].items() if "dimnames" in item.attributes else []
                )
                parts = (dimnames and dimnames[1].texts()) or range(1, column.shape[1] + 1)
                for part, values in zip(parts, column.T, strict=True):
                    yield f"{prefix}{name}.{part}", values
            else:
                raise NoEquivalentError("a data frame with an array as a column")

    def _take_compact_form(self) -> None:
        """R stores sequences such as ``1:n``, and numbers turned into strings, as recipes."""
        about, state, self._attributes = self._content
        form, state = next(self._child(about).pairs())[1].symbol() or "", self._child(state)
        if form in ("compact_intseq", "compact_realseq"):
            self.kind = "INT" if form == "compact_intseq" else "REAL"
            self._content = functools.partial(self._sequence, *state.vector().tolist())
        elif form == "deferred_string":
            self.kind = "STR"
            self._content = functools.partial(self._numerals, next(state.pairs())[1])
        elif form.startswith("wrap_"):
            wrapped = state.items()[0] if state.kind == "VEC" else next(state.pairs())[1]
            self.kind, self._content = wrapped.kind, wrapped._content

    def _sequence(self, length: float, start: float, step: float) -> Array:
        if length < 0:
            raise damaged("a sequence has a negative length")
        self._allowance.spend(8 * int(length))
        number = int if self.kind == "INT" else float
        return np.asarray(number(start) + number(step) * np.arange(int(length)))

    def _numerals(self, numbers: "Value") -> Array:
        values = numbers.vector()
        self._allowance.spend(_BYTES_PER_STRING * len(values))
        write = "{:.0f}".format if numbers.kind == "INT" else _numeral
        return _objects([None if value != value else write(value) for value in values.tolist()])


def _numeral(value: float) -> str:
    return format_together([value], 15)[0]


def _objects(items: list[Any]) -> Array:
    return np.fromiter(items, object, len(items))


@functools.lru_cache(maxsize=8)
def _codec(encoding: str | None) -> str:
    try:
        name = codecs.lookup(encoding or "utf-8").name
    except LookupError:
        return "utf-8"
    return "utf-8" if name == "ascii" else name
