"""From a function and its data to a program for the kernels, and the columns that it reads."""

import functools
import traceback
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Data, Sample
from bootjack._engine.statistics.catalogue import described
from bootjack._engine.statistics.functions import Function
from bootjack._engine.statistics.statistic import Measure, Statistic, kernel_of
from bootjack._engine.tracing.confinement import MARK, Confinement
from bootjack._engine.tracing.stand_ins import Column, Number, Several, node_of
from bootjack._engine.tracing.tape import Constant, Fixed, Obstacle, Reduction, Rows, Step, Tape
from bootjack._engine.types import Array

_NOT_FINITE = "some of the values that it reduces are NaN or infinite"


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


def trace(function: Function, data: Data) -> Trace:
    """Raises `Obstacle` unless the function has a compiled form."""
    tape = Tape(is_vectorized=function.is_vectorized)
    try:
        with np.errstate(all="ignore"):
            results = _run(function, data, tape)
            places = [node_of(tape, item) for item in results.flat]
    except Obstacle as obstacle:
        raise Obstacle(f"{obstacle}{_place(obstacle)}") from None
    except Exception as error:
        raise Obstacle(f"it does something that has no compiled form{_place(error)}") from None
    layout = _Layout(tape, data)
    program = layout.program(places)
    # Nothing is known of its smoothness or scale, so it gets the intervals of any function.
    measures = (Measure(function.name, "", is_smooth=False),) * len(places)
    statistic = Program(function.name, measures, results.shape, program=program)
    samples = tuple(map(layout.sample, range(len(data.samples))))
    names = ("a column",) * sum(len(sample.columns) for sample in samples)
    derived = Data(samples, names, data.omit)
    built_in = _built_in(tape, places, derived)
    return Trace(
        statistic, derived, layout.is_exception, layout.reason, tape.ran_own_code, built_in
    )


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
        for values in sample.columns:
            if values.dtype.kind == "O":
                if not all(type(value) is str for value in values.flat):
                    raise Obstacle("the data are Python objects")
                values = _as_text(values)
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
    text = values.astype(str)
    if not (text == values).all():  # NumPy drops trailing null characters
        raise Obstacle("the data are Python objects")
    return text


def _place(error: Exception) -> str:
    lines = [
        f" (line {line}, in `{frame.f_code.co_name}`)"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if MARK in frame.f_globals and frame.f_code.co_name.isidentifier()
    ]
    return lines[-1] if lines else ""


class _Layout:
    """Gives a place to each column and value that bears on the results."""

    def __init__(self, tape: Tape, data: Data) -> None:
        self._tape, self._data = tape, data
        # For each sample, by node and by the selector outside which its values are not finite.
        self._columns: list[dict[tuple[int, int | None], int]] = [{} for _ in data.samples]
        self._is_finite = functools.cache(lambda node: bool(np.isfinite(tape.columns[node]).all()))
        self.is_exception, self.reason = np.zeros(data.batch_shape, bool), ""
        for rows, holds, otherwise in tape.requirements:
            selector = tape.selector(rows)
            self._except(
                rows.sample, ~holds if selector is None else ~holds & selector.values, otherwise
            )

    def program(self, results: list[int]) -> _core.Program:
        nodes, needed = self._tape.nodes, set(results)
        for node in range(max(needed), -1, -1):
            if node in needed and type(nodes[node]) is Step:
                needed.update(nodes[node].operands)
        by_kind: dict[type, list[int]] = {Reduction: [], Constant: [], Step: []}
        for node in sorted(needed):
            by_kind[type(nodes[node])].append(node)
        groups: dict[tuple[Rows, tuple[int, ...]], list[int]] = {}
        for node in by_kind[Reduction]:
            groups.setdefault(nodes[node][:2], []).append(node)
        order = [
            *(n for group in groups.values() for n in group),
            *by_kind[Constant],
            *by_kind[Step],
        ]
        places = {node: place for place, node in enumerate(order)}
        return _core.Program(
            [self._part(*key, [nodes[node] for node in group]) for key, group in groups.items()],
            [float.fromhex(nodes[node].digits) for node in by_kind[Constant]],
            [
                _core.Step(nodes[node].operation, [places[each] for each in nodes[node].operands])
                for node in by_kind[Step]
            ],
            [places[node] for node in results],
        )

    def sample(self, number: int) -> Sample:
        given, columns = self._data.samples[number], []
        omitted = given.missing if self._data.omit else None
        for node, selector in self._columns[number]:
            values = self._tape.columns[node]
            if not self._is_finite(node):
                if selector is not None:
                    values = np.where(self._tape.columns[selector], values, 0)
                is_finite = np.isfinite(values)
                self._except(number, ~is_finite, _NOT_FINITE)
                values = np.where(is_finite, values, 0)
            columns.append(values)
        columns = columns or [np.zeros(given.columns[0].shape)]
        if omitted is not None:
            columns[0] = np.where(omitted, np.nan, columns[0])
        return replace(given, columns=tuple(columns), missing=omitted)

    def _part(self, rows: Rows, columns: tuple[int, ...], group: list[Reduction]) -> _core.Part:
        def place(node: int) -> int:
            known = self._columns[rows.sample]
            key = node, None if self._is_finite(node) else rows.selector
            return known.setdefault(key, len(known))

        measures = kernel_of(tuple((r.kernel, r.parameters) for r in group)) if columns else None
        places = list(map(place, columns))
        selector = None if rows.selector is None else place(rows.selector)
        return _core.Part(rows.sample, measures, places, selector)

    def _except(self, number: int, is_wrong: Array, reason: str) -> None:
        sample = self._data.samples[number]
        if self._data.omit and sample.missing is not None:
            is_wrong = is_wrong & ~sample.missing
        if is_wrong.any():
            self.is_exception |= replace(sample, missing=is_wrong).count_missing() > 0
            self.reason = self.reason or reason
