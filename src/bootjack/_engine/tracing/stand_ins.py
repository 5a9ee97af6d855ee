"""What a function gets in place of its samples, and of everything that it computes from them.

A stand-in does what NumPy would do on every resample, or raises `Obstacle`.
"""

import operator
from collections.abc import Callable, Iterator
from typing import Any, ClassVar, NamedTuple, NoReturn, Self

import numpy as np

from bootjack import _core
from bootjack._engine.tracing.tape import Constant, Fixed, Obstacle, Reduction, Rows, Step, Tape
from bootjack._engine.types import Array

FLOAT, INTEGER, BOOL = np.dtype(np.float64), np.dtype(np.int64), np.dtype(bool)
PLAIN = (bool, int, float, str, bytes, np.bool_, np.number, np.str_, np.datetime64)
ORDER = "it depends on the order of the observations"
_MISALIGNED = "its arrays would not broadcast on a stack of resamples"
_HIGHEST_POWER = 4
_AT_ONE = ("less", "greater_equal")  # comparisons with 1 that all sizes answer alike


class Confined:
    """An object in a function's surroundings. Whatever would reveal that is an obstacle."""

    __array_ufunc__ = None  # so that NumPy's scalars leave their operators to ours

    def refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise Obstacle("it needs the actual values")

    def __bool__(self) -> bool:
        self.refuse()

    def __hash__(self) -> int:
        self.refuse()

    def __repr__(self) -> str:
        self.refuse()

    def __eq__(self, other: object) -> Any:
        self.refuse()


def _operator(name: str, action: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *operands: apply(name, action, *operands)


def _operators(name: str, action: Callable[..., Any]) -> tuple[Callable[..., Any], ...]:
    """Plain, reflected and in place."""
    return (
        _operator(name, action),
        lambda self, other: apply(name, action, other, self),
        lambda self, other: self.overwrite(name, action, other),
    )


class StandIn(Confined):
    # The twins of NumPy fill these.
    methods: ClassVar[dict[str, Callable[..., Any]]] = {}
    attributes: ClassVar[dict[str, Callable[[Any], Any]]] = {}
    dtype: np.dtype[Any]
    # After `a += b` the old array has changed under any other name that it has.
    is_overwritten = False

    __add__, __radd__, __iadd__ = _operators("add", operator.add)
    __sub__, __rsub__, __isub__ = _operators("subtract", operator.sub)
    __mul__, __rmul__, __imul__ = _operators("multiply", operator.mul)
    __truediv__, __rtruediv__, __itruediv__ = _operators("divide", operator.truediv)
    __floordiv__, __rfloordiv__, __ifloordiv__ = _operators("floor_divide", operator.floordiv)
    __mod__, __rmod__, __imod__ = _operators("remainder", operator.mod)
    __pow__, __rpow__, __ipow__ = _operators("power", operator.pow)
    __and__, __rand__, __iand__ = _operators("bitwise_and", operator.and_)
    __or__, __ror__, __ior__ = _operators("bitwise_or", operator.or_)
    __xor__, __rxor__, __ixor__ = _operators("bitwise_xor", operator.xor)
    __lt__ = _operator("less", operator.lt)
    __le__ = _operator("less_equal", operator.le)
    __gt__ = _operator("greater", operator.gt)
    __ge__ = _operator("greater_equal", operator.ge)
    __eq__ = _operator("equal", operator.eq)
    __ne__ = _operator("not_equal", operator.ne)
    __neg__ = _operator("negative", operator.neg)
    __pos__ = _operator("positive", operator.pos)
    __abs__ = _operator("absolute", operator.abs)
    __invert__ = _operator("invert", operator.invert)

    def __bool__(self) -> bool:
        raise Obstacle("it branches on the data")

    def __iter__(self) -> Iterator[Any]:
        raise Obstacle("it loops over the observations")

    def __setitem__(self, key: object, value: object) -> None:
        raise Obstacle("it assigns to elements of an array")

    def __matmul__(self, other: object) -> Any:
        return self.dot(other)

    def __getattr__(self, name: str) -> Any:
        if name in self.attributes:
            return self.attributes[name](self)
        if name in self.methods:
            return lambda *arguments, **keywords: self.methods[name](self, *arguments, **keywords)
        if name.startswith("__"):
            raise AttributeError(name)
        raise Obstacle(f"it uses `.{name}`, which has no compiled form")

    def check(self) -> Self:
        if self.is_overwritten:
            raise Obstacle("it changes in place an array that has two names")
        return self

    def overwrite(self, name: str, action: Callable[..., Any], other: Any) -> Any:
        raise Obstacle("it changes an array of results in place")


class Number(StandIn):
    """One number for each resample.

    Its `layout` is its shape in a vectorized function: "scalar" for a size, "reduced" for an array
    over the resamples, and "kept" for one with a last axis of length 1.
    """

    def __init__(self, tape: Tape, node: int, dtype: Any = FLOAT, layout: str = "scalar") -> None:
        self.tape, self.node, self.dtype, self.layout = tape, node, dtype, layout
        self.viewed: Number | None = None
        self.is_python = False  # and not NumPy's, which rounds and divides by zero differently

    def as_python(self) -> "Number":
        found = self.like()
        found.is_python = True
        return found

    def must_be_finite(self, *operands: Any) -> "Number":
        """Notes that the original raises where finite operands do not give a finite result."""
        fails = apply("logical_not", np.logical_not, apply("isfinite", np.isfinite, self))
        for operand in operands:
            fails = fails & apply("isfinite", np.isfinite, operand)
        self.tape.failures[self.node] = fails.node
        return self

    @property
    def is_size(self) -> bool:
        """Of a whole sample, and so at least 1."""
        described = self.tape.nodes[self.node]
        return type(described) is Reduction and not described.columns

    def __bool__(self) -> bool:
        return self.is_size or super().__bool__()

    def like(self, dtype: Any = None, layout: str = "") -> "Number":
        return Number(self.tape, self.node, dtype or self.dtype, layout or self.layout)

    def view(self, layout: str) -> "Number":
        found = self.check().like(layout=layout)
        found.viewed = self.viewed if self.viewed is not None else self
        return found

    def check(self) -> Self:
        if self.viewed is not None:
            self.viewed.check()
        return super().check()

    def __getitem__(self, key: Any) -> "Number":
        if self.layout == "reduced" and type(key) is tuple and key == (..., None):
            return self.view("kept")
        raise Obstacle("it indexes a result")

    def overwrite(self, name: str, action: Callable[..., Any], other: Any) -> Any:
        found = apply(name, action, self, other)
        if self.layout == "kept" or (self.tape.is_vectorized and self.layout == "reduced"):
            self.is_overwritten = True
            if self.viewed is not None:
                self.viewed.is_overwritten = True
        return found


class Varying(NamedTuple):
    """A value for each observation that involves a statistic of the resample: x - mean, say."""

    operation: str  # add, subtract, multiply, absolute or where
    operands: tuple[Any, ...]  # each is Varying, Fixed, a Number or a constant


class Column(StandIn):
    """A value for each of some rows."""

    def __init__(self, tape: Tape, rows: Rows, formula: Fixed | Varying) -> None:
        self.tape, self.rows, self.formula = tape, rows, formula
        self.dtype = formula.values.dtype if isinstance(formula, Fixed) else FLOAT

    @property
    def fixed(self) -> Fixed:
        if isinstance(self.check().formula, Varying):
            raise Obstacle(
                "it combines the observations with a statistic of the resample, other than in a "
                "polynomial that it sums"
            )
        assert isinstance(self.formula, Fixed)
        return self.formula

    def where(self, condition: "Column") -> "Column":
        shared_rows([self, condition])
        chosen, earlier = condition.fixed, self.tape.selector(self.rows)
        if earlier is not None:
            chosen = elementwise(self.tape, "logical_and", np.logical_and, earlier, chosen)
        return Column(self.tape, Rows(self.rows.sample, self.tape.keep(chosen)), self.formula)

    def __getitem__(self, key: Any) -> "Column":
        if type(key) is tuple and any(part is None for part in key):
            raise Obstacle("it reshapes an array")
        key = key[0] if type(key) is tuple and len(key) == 1 else key
        key = key.condition if isinstance(key, Positions) else key
        if not isinstance(key, Column) or key.dtype != BOOL:
            raise Obstacle(ORDER)
        if self.tape.is_vectorized:
            raise Obstacle("it selects from a stack of resamples, which flattens it")
        return self.where(key)

    def overwrite(self, name: str, action: Callable[..., Any], other: Any) -> Any:
        found = apply(name, action, self, other)
        if found.dtype != self.dtype:
            raise Obstacle("it converts an array in place")
        self.is_overwritten = True
        return found


class Positions(StandIn):
    """Those at which a condition holds. They can select, and be counted."""

    dtype = INTEGER

    def __init__(self, condition: Column) -> None:
        self.condition = Column(condition.tape, condition.rows, condition.fixed)

    def refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise Obstacle(ORDER)


class Several(StandIn):
    """An array of constants, or of Numbers."""

    def __init__(self, items: Array) -> None:
        self.items, self.dtype, self.shape = items, items.dtype, items.shape

    @classmethod
    def of(cls, given: Any) -> "Several":
        if isinstance(given, Several):
            return given
        if isinstance(given, Column):
            raise Obstacle("it puts samples together in one array")
        if isinstance(given, Number):
            items = np.empty((), object)
            items[()] = given.check()
            return cls(items)
        if not isinstance(given, list | tuple):
            return cls(np.asarray(plain(given)))
        parts = [cls.of(part).items for part in given]
        return cls(np.stack(parts) if parts else np.empty(0))

    def __len__(self) -> int:
        return len(self.items)

    def __iter__(self) -> Iterator[Any]:
        return map(confine_array, self.items)

    def __getitem__(self, key: Any) -> Any:
        if type(key) is tuple and len(key) == 2 and (type(key[0]), type(key[1])) == (Column, int):
            return Several(plain(self)[:, key[1]])[key[0]]
        if isinstance(key, Column):  # the data are row numbers
            if self.items.ndim != 1 or self.dtype.kind == "O" or key.dtype.kind not in "iu":
                raise Obstacle("it takes the rows of a table, or selects by position")
            found = elementwise(key.tape, f"take {len(key.tape.nodes)}", self.items.take, key.fixed)
            return Column(key.tape, key.rows, found)
        parts = key if type(key) is tuple else (key,)
        if self.dtype.kind == "O" and not all(isinstance(p, int | slice) for p in parts):
            raise Obstacle("it indexes a result")
        return confine_array(self.items[plain(key)])


def confine_array(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return Several(value) if value.ndim else value[()]
    return value


def plain(value: Any) -> Any:
    """The real object, for one that does not depend on the data."""
    if isinstance(value, Several) and value.dtype.kind != "O":
        return value.items
    if type(value) in (list, tuple):
        return type(value)(map(plain, value))
    if isinstance(value, StandIn):
        raise Obstacle("it uses the data where only a constant has a compiled form")
    if isinstance(value, Confined):
        return vars(value).get("original") or value.refuse()
    return value


def depends_on_data(value: Any) -> bool:
    if type(value) in (list, tuple):
        return any(map(depends_on_data, value))
    return value.dtype.kind == "O" if isinstance(value, Several) else isinstance(value, StandIn)


def apply(name: str, action: Callable[..., Any], *operands: Any) -> Any:
    """`action` is the real elementwise operation, and `name` is NumPy's for it."""
    kinds = set(map(type, operands))
    for operand in operands:
        if isinstance(operand, Column | Number | Several):
            operand.check()
        elif isinstance(operand, StandIn):
            operand.refuse()
        elif not isinstance(operand, (*PLAIN, list, tuple)):
            plain(operand)
            raise Obstacle(f"it does arithmetic on a {type(operand).__name__}")
    if kinds & {Several, list, tuple}:
        if Column in kinds:
            raise Obstacle("it matches the observations with another array by position")
        return _of_several(name, action, operands)
    if Column in kinds:
        return _of_columns(name, action, operands)
    return _of_numbers(name, action, operands) if Number in kinds else action(*operands)


def choose(condition: Any, first: Any, second: Any) -> Any:
    return apply("where", lambda *three: np.where(*three)[()], condition, first, second)


def elementwise(tape: Tape, name: str, action: Callable[..., Any], *operands: Any) -> Fixed:
    """NumPy does it, once, on the data; so integers and booleans behave as they would have."""
    parts = tuple(o.node if isinstance(o, Fixed) else (type(o), repr(o)) for o in operands)
    values = action(*(o.values if isinstance(o, Fixed) else o for o in operands))
    return Fixed(tape.node(("column", name, values.dtype, parts)), values)


def shared_rows(columns: list[Column]) -> Rows:
    rows = {column.check().rows for column in columns}
    if len({each.sample for each in rows}) > 1:
        raise Obstacle("it matches the observations of samples that are not paired")
    if len(rows) > 1:
        raise Obstacle("it matches observations that were selected by different conditions")
    return rows.pop()


def _of_several(name: str, action: Callable[..., Any], operands: tuple[Any, ...]) -> Any:
    if not depends_on_data(operands):
        return confine_array(action(*plain(operands)))
    tables = [Several.of(operand).items for operand in operands]
    tape = next(item.tape for table in tables for item in table.flat if isinstance(item, Number))
    # The axes of the resamples follow those of a table of Numbers, and constants lack them.
    if tape.is_vectorized and len({(t.shape, t.dtype.kind == "O") for t in tables if t.ndim}) > 1:
        raise Obstacle(_MISALIGNED)
    tables = list(np.broadcast_arrays(*tables))
    found = np.empty(tables[0].shape, object)
    for index in np.ndindex(found.shape):
        found[index] = apply(name, action, *(table[index] for table in tables))
    return confine_array(found)


def _of_numbers(name: str, action: Callable[..., Any], operands: tuple[Any, ...]) -> Any:
    numbers = [operand for operand in operands if isinstance(operand, Number)]
    tape, first, last = numbers[0].tape, operands[0], operands[-1]
    dtype = _type_of_result(name, action, operands)
    if dtype == BOOL and len(operands) == 2 and numbers[0] is first and first.is_size:
        # As in `assert len(a) == len(b)` and `if len(a) == 0`.
        if isinstance(last, Number) and last.node == first.node:
            return bool(action(1, 1))
        if isinstance(last, int | float) and (last < 1 or (last == 1 and name in _AT_ONE)):
            return bool(action(1, last))
    layouts = {number.layout for number in numbers} - {"scalar"}
    if tape.is_vectorized and len(layouts) > 1:
        raise Obstacle(_MISALIGNED)
    is_python = getattr(action, "__module__", "") == "_operator" and all(
        o.is_python if isinstance(o, Number) else type(o) in (bool, int, float) for o in operands
    )
    may_raise = name == "power" or (
        name == "divide" and isinstance(last, Number) and not last.is_size
    )
    exponent = last if name == "power" and not isinstance(last, Number) else None
    if name == "square" or exponent == 2:
        name, operands = "multiply", (first, first)
    elif exponent == 0.5:
        name, operands = "sqrt", (first,)
    elif name in ("rad2deg", "degrees", "deg2rad", "radians", "positive"):
        name, operands = "multiply", (first, action(1.0))
    elif dtype == BOOL:
        name = name.replace("bitwise", "logical")
    if (name := name.replace("fabs", "absolute")) not in _core.OPERATIONS:
        raise Obstacle(f"it applies `{name}` to a statistic, which has no compiled form")
    nodes = tuple(node_of(tape, operand) for operand in operands)
    found = Number(tape, tape.node(Step(name, nodes)), dtype, min(layouts, default="scalar"))
    found.is_python = is_python
    return found.must_be_finite(*operands) if is_python and may_raise else found


def node_of(tape: Tape, value: Any) -> int:
    if isinstance(value, Number):
        return value.check().node
    if not isinstance(value, int | float | np.bool_ | np.integer | np.floating):
        raise Obstacle("it returns or computes something other than real numbers")
    return tape.node(Constant(float(value).hex()))


def _type_of_result(name: str, action: Callable[..., Any], operands: tuple[Any, ...]) -> Any:
    """Doubles can stand for integers only where those would not wrap around."""
    examples = (o.dtype.type(1) if isinstance(o, StandIn) else o for o in operands)
    dtype = np.asarray(action(*examples)).dtype
    if dtype in (FLOAT, INTEGER) or (dtype == BOOL and name not in ("add", "subtract")):
        return dtype
    if (dtype.name, name) in (("int32", "subtract"), ("uint64", "add"), ("uint64", "multiply")):
        return dtype
    raise Obstacle(f"it does arithmetic on statistics in the type {dtype}")


def _of_columns(name: str, action: Callable[..., Any], operands: tuple[Any, ...]) -> Column:
    columns = [operand for operand in operands if isinstance(operand, Column)]
    tape, rows = columns[0].tape, shared_rows(columns)
    parts = tuple(o.formula if isinstance(o, Column) else o for o in operands)
    if not any(isinstance(part, Number | Varying) for part in parts):
        return Column(tape, rows, elementwise(tape, name, action, *parts))
    if tape.is_vectorized and any(isinstance(o, Number) and o.layout == "reduced" for o in parts):
        raise Obstacle(_MISALIGNED)
    if (formula := _polynomial(tape, name, parts)) is None:
        raise Obstacle(
            f"it applies `{name}` to each observation together with a statistic of the resample"
        )
    if _type_of_result(name, action, operands) != FLOAT:
        raise Obstacle("it centres the observations in a type of integers")
    return Column(tape, rows, formula)


def _polynomial(tape: Tape, name: str, parts: tuple[Any, ...]) -> Varying | None:
    first, last = parts[0], parts[-1]
    if name in ("add", "subtract", "multiply", "absolute"):
        return Varying(name, parts)
    if name == "negative":
        return Varying("multiply", (first, -1.0))
    if name == "divide" and not isinstance(last, Varying):
        if isinstance(last, Fixed):
            return Varying("multiply", (first, elementwise(tape, name, np.divide, 1.0, last)))
        return Varying("multiply", (first, 1.0 / last))
    if name == "where" and isinstance(first, Fixed) and first.values.dtype == BOOL:
        return Varying(name, parts)
    power: Any = (
        2 if name == "square" else last if name == "power" and isinstance(last, PLAIN) else 0
    )
    if power not in range(1, _HIGHEST_POWER + 1):
        return None
    if isinstance(first, Varying) and first.operation == "absolute" and power % 2 == 0:
        (first,) = first.operands
    return Varying("multiply", (first,) * int(power))
