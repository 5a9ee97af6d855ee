"""From a function and its data to a program for the kernels, and the columns that it reads."""

import traceback
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Data
from bootjack._engine.statistics.catalogue import described
from bootjack._engine.statistics.functions import Function
from bootjack._engine.statistics.statistic import Measure, Statistic
from bootjack._engine.tracing.confinement import MARK, Confinement
from bootjack._engine.tracing.layout import Layout
from bootjack._engine.tracing.stand_ins import Column, Number, Several, node_of
from bootjack._engine.tracing.tape import Fixed, Obstacle, Reduction, Rows, Step, Tape
from bootjack._engine.types import Array

CANCELS = "its sums cancel or overflow on these data, so that its compiled form would lose digits"


@dataclass(frozen=True, repr=False, kw_only=True)
class Program(Statistic):
    program: _core.Program
    is_built_in: ClassVar[bool] = False

    def kernel_for(self, data: Data) -> _core.Statistic:
        return self.program


class Trace(NamedTuple):
    statistic: Program
    data: Data  # with the columns that the program reads
    is_exception: Array  # for each series, whether the program cannot stand for the function
    why_exceptions: str
    ran_own_code: bool
    built_in: Statistic | None  # of those columns, if the function is no more than that
    tape: Tape


def trace(function: Function, data: Data) -> Trace:
    """Raises `Obstacle` unless the function has a compiled form.

    One chunk cannot tell whether sums cancel, so its program gives those tests as further outputs.
    """
    tape = Tape(is_vectorized=function.is_vectorized, is_partial=data.is_partial)
    try:
        with np.errstate(all="ignore"):
            results = _run(function, data, tape)
            places = [node_of(tape, item) for item in results.flat]
    except Obstacle as obstacle:
        raise Obstacle(f"{obstacle}{_place(obstacle)}") from None
    except Exception as error:
        raise Obstacle(f"it does something that has no compiled form{_place(error)}") from None
    layout = Layout(tape, data)
    tests = [tape.accuracy_tests[node] for node in tape.needed(places) & tape.accuracy_tests.keys()]
    program = layout.program(_undefined_where_it_raises(tape, places) + tests * data.is_partial)
    tester = layout.program(tests) if tests and not data.is_partial else None
    # Nothing is known of its smoothness or scale, so it gets the intervals of any function.
    measures = (Measure(function.name, "", is_smooth=False),) * len(places)
    statistic = Program(function.name, measures, results.shape, program=program)
    samples = tuple(map(layout.sample, range(len(data.samples))))
    names = ("a column",) * sum(len(sample.columns) for sample in samples)
    derived = Data(samples, names, data.omit, is_tallied=data.is_tallied)
    is_exception, reason = layout.is_exception, layout.reason
    if tester is not None:
        cancels = (_core.bootstrap(tester, derived.for_kernels()).estimate == 0).any(axis=0)
        is_exception = is_exception | cancels.reshape(data.batch_shape)
        reason = reason or CANCELS
    built_in = _built_in(tape, places, derived)
    return Trace(statistic, derived, is_exception, reason, tape.ran_own_code, built_in, tape)


def _undefined_where_it_raises(tape: Tape, results: list[int]) -> list[int]:
    """Otherwise a later step, such as `max(0, ...)`, could hide that."""
    zero, nan = node_of(tape, 0.0), node_of(tape, np.nan)
    for value, fails in tape.failures.items():
        spoiler = tape.node(Step("where", (fails, nan, zero)))
        results = [r if r == value else tape.node(Step("add", (r, spoiler))) for r in results]
    return results


def _built_in(tape: Tape, results: list[int], derived: Data) -> Statistic | None:
    """Knowing that a function is a quantile, say, gives it a quantile's cautions and "auto"."""
    nodes, contrast = [tape.nodes[node] for node in results], "none"
    operands = [nodes]
    if all(type(node) is Step and node.operation == "subtract" for node in nodes):
        operands = [[tape.nodes[node.operands[side]] for node in nodes] for side in (0, 1)]
        contrast = "difference"
    if len(operands) != len(derived.samples):
        return None
    for number, (operand, sample) in enumerate(zip(operands, derived.samples, strict=True)):
        for node, first in zip(operand, operands[0], strict=True):
            if type(node) is not Reduction or node.kernel not in _core.DESCRIPTIONS:
                return None
            is_whole = node.rows == Rows(number) and node.columns == operand[0].columns
            is_whole &= len(node.columns) == len(sample.columns) <= 3 - len(operands)
            if not is_whole or node[2:] != first[2:]:
                return None
    found = [described(node.kernel, *node.parameters) for node in operands[0]]
    return replace(found[0], measures=tuple(s.measures[0] for s in found), contrast=contrast)


def _run(function: Function, data: Data, tape: Tape) -> Array:
    confinement = Confinement(tape)
    columns: list[Column] = []
    for number, sample in enumerate(data.samples):
        if data.omit and sample.missing is not None:
            tape.omitted[number] = sample.missing
        for values in sample.columns:
            if values.dtype.kind == "O":
                omitted = tape.omitted.get(number, False)
                values = _as_text(np.where(omitted, np.array("", object), values))
            node = tape.node(("given", len(columns)))
            columns.append(Column(tape, Rows(number), Fixed(node, values)))
    copy = confinement.of(function.original, function.name)
    found = copy(*columns, axis=-1) if function.is_vectorized else copy(*columns)
    confinement.check_collections()
    if isinstance(found, Column):
        raise Obstacle("it returns a value for each observation")
    results = Several.of(found).items
    layouts = {item.check().layout if isinstance(item, Number) else "" for item in results.flat}
    if "kept" in layouts or (tape.is_vectorized and layouts != {"reduced"}):
        raise Obstacle("it does not return one value for each resample")
    if not layouts - {""}:
        raise Obstacle("its value does not depend on the data")
    return results


def _as_text(values: Array) -> Array:
    # NumPy would drop trailing null characters.
    if not all(type(value) is str and not value.endswith("\0") for value in values.flat):
        raise Obstacle("the data are Python objects")
    return values.astype(str)


def _place(error: Exception) -> str:
    lines = [
        f" (line {line}, in `{frame.f_code.co_name}`)"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if MARK in frame.f_globals and frame.f_code.co_name.isidentifier()
    ]
    return lines[-1] if lines else ""
