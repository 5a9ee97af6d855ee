"""Replicates of every group's percentiles."""

from typing import Any

import numpy as np

from bootjack import _core
from bootjack._engine.data.inputs import prepare
from bootjack._engine.evaluation.compiled import CompiledEvaluator
from bootjack._engine.intervals.request import Resampling
from bootjack._engine.runtime.progress import Progress, ProgressOption
from bootjack._engine.schemes.scheme import Independent
from bootjack._engine.statistics import catalogue
from bootjack._engine.types import Floats
from bootjack._percentiles.frequencies import Groups

# A binomial count for a cell costs about as much as this many draws of single observations.
_DRAWS_PER_CELL = 64


def replicate_groups(
    groups: Groups,
    probabilities: Floats,
    kind: int,
    *,
    paired: bool,
    seed: int,
    count: int,
    workers: int,
    progress: ProgressOption,
) -> Floats:
    """By group, probability and replicate. Raw values and their table give the same result."""
    tables: list[tuple[Any, Any]] = [
        ([(table.values, np.arange(len(table.values)))], table.counts) for table in groups.tables
    ]
    if paired:
        codes, counts = _cells(groups)
        columns = [(table.values, code) for table, code in zip(groups.tables, codes, strict=True)]
        if counts.sum() <= _DRAWS_PER_CELL * len(counts):
            series = np.repeat([values[code] for values, code in columns], counts, axis=1)
            data = prepare({"pairs": series}, axis=1, paired=False, nan_policy="raise")
            evaluator = CompiledEvaluator(
                catalogue.quantile(probabilities, method=kind), data, workers
            )
            run = evaluator.replicate(
                Resampling(Independent(seed), count, joint=True, progress=progress)
            )
            assert run.values is not None
            return run.values.swapaxes(0, 1)
        tables = [(columns, counts)]
    with Progress(progress, count * len(tables)) as report:
        parts = [
            _core.replicate_table_quantiles(
                columns,
                counts,
                probabilities.tolist(),
                kind,
                seed=seed,
                sample=i,
                count=count,
                workers=workers,
                progress=report.after(i * count),
            )
            for i, (columns, counts) in enumerate(tables)
        ]
    return np.concatenate(parts)


def _cells(groups: Groups) -> tuple[list[Any], Any]:
    """The distinct rows, as each group's index into its own values, and their counts."""
    pairs = zip(groups.tables, groups.values, strict=True)
    codes = [np.searchsorted(table.values, values) for table, values in pairs]
    cells = codes[0]
    for table, code in zip(groups.tables[1:], codes[1:], strict=True):
        _, first, cells = np.unique(cells * len(table.values) + code, True, True)
    return [code[first] for code in codes], np.bincount(cells, groups.counts[0]).astype(np.int64)
