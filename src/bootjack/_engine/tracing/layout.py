"""From the record of a function to the kernels' program, and the columns that it reads."""

import functools
from dataclasses import replace

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Data, Sample
from bootjack._engine.statistics.statistic import kernel_of
from bootjack._engine.tracing.tape import Constant, Reduction, Rows, Step, Tape
from bootjack._engine.types import Array

_NOT_FINITE = "some of the values that it reduces are NaN or infinite"
_TOO_LARGE = "it reduces integers that are too large for a float"


class Layout:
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
        nodes, needed = self._tape.nodes, self._tape.needed(results)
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
        omitted = self._tape.omitted.get(number)
        for node, selector in self._columns[number]:
            values = self._tape.columns[node]
            if not self._is_finite(node):
                if selector is not None:
                    values = np.where(self._tape.columns[selector], values, 0)
                is_finite = np.isfinite(values)
                self._except(number, ~is_finite, _NOT_FINITE)
                values = np.where(is_finite, values, 0)
            elif values.dtype.kind in "iu" and values.itemsize == 8:
                self._except(number, np.abs(values, dtype=np.float64) >= 2.0**53, _TOO_LARGE)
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
        if (omitted := self._tape.omitted.get(number)) is not None:
            is_wrong = is_wrong & ~omitted
        if is_wrong.any():
            self.is_exception |= replace(sample, missing=is_wrong).count_missing() > 0
            self.reason = self.reason or reason
