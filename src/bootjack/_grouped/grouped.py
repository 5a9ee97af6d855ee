"""A tidy table of results, with rows for each group of a long table."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from bootjack._engine.results.wording import without_counts
from bootjack._engine.schemes.r_generator import takes_turns
from bootjack._engine.statistics.recognize import compiled_twin
from bootjack._engine.statistics.resolve import is_python_function
from bootjack._engine.status import held_warnings, warn
from bootjack._grouped.call import SAMPLES, Call, listed
from bootjack._grouped.columns import GroupedColumns
from bootjack._grouped.frames import PandasFrame, PolarsFrame, is_lazy, wrap
from bootjack._grouped.keys import Titles, with_keys
from bootjack._grouped.rows import Outcome, Rows, in_batches, of_results, one_by_one
from bootjack._two_sample.compare import two_sample

_MOST_PROBLEMS = 3


@takes_turns
def grouped(
    frame: Any,
    by: Any,
    func: Callable[..., Any],
    *,
    compare: Sequence[Any] | None = None,
    **keywords: Any,
) -> Any:
    """Runs a method on each group of rows. A group gets the answer that it would get alone.

    Parameters
    ----------
    frame
        A pandas, Polars or Dask data frame. The result is of the same kind.
    by
        What makes the groups: a column, a level of the index, labels such as ``frame.day.dt.year``,
        a Polars expression, or a list of those. Missing values make a group too.
    func
        A method, such as `bootstrap`, `two_sample` or `tolerance_bound`, or your own function that
        returns the result of one.
    compare
        For samples that share one column: the column that tells them apart, and its levels in
        order, such as ``("state", "AL", "NC")``.
    **keywords
        The method's data as names of columns, such as ``x="conc", weights="rain"``, and its
        options. The `data` of `bootstrap` may also be called `x`.

    Returns
    -------
    frame
        A row for each group and quantity, with the columns `by`, ``quantity``, ``estimate``,
        ``standard_error``, ``low``, ``high``, ``n``, ``status`` and ``cautions``; and, where they
        apply, ``monte_carlo_error``, ``pvalue``, ``chosen_method``, ``why_not_compiled`` (for your
        own statistic) and, if `rng` was not a number, the ``seed``.

    Warns
    -----
    BootjackWarning
        Once, if any group was too small or degenerate. Its rows say so in ``status``. A group
        that is too small for an interval still has the estimate of a built-in statistic.

    Notes
    -----
    Each interval holds on its own. Nothing is adjusted for the number of groups.

    Examples
    --------
    >>> import pandas as pd, bootjack as bj
    >>> rain = pd.DataFrame({"site": list("aabb"), "conc": [1, 4, 2, 3], "mm": [2, 1, 1, 1]})
    >>> bj.grouped(rain, "site", bj.weighted_mean, x="conc", weights="mm").estimate.tolist()
    [2.0, 2.5]
    """
    if is_lazy(frame):
        from bootjack._grouped.dask_frames import group_lazily

        table, keys, call = _checked(frame, by, func, compare, keywords)
        return group_lazily(table.frame, keys, call, _of_partition)
    result, rows = in_groups(frame, by, func, compare, keywords)
    warn(_summary(rows))
    if hasattr(result, "attrs"):  # for `plot_intervals`
        names = [name for key in SAMPLES for name in listed(keywords.get(key, []))]
        is_of_two = func is two_sample and len(names) == 2
        result.attrs = {
            "interval": rows.about.interval or "interval",
            "variable": "" if is_of_two else ", ".join(map(str, names)),
            "samples": list(map(str, names if is_of_two else (compare or ())[1:])),
        }
    return result


def _checked(
    frame: Any, by: Any, func: Callable[..., Any], compare: Any, keywords: dict[str, Any]
) -> tuple[PandasFrame | PolarsFrame, Titles, Call]:
    table = PandasFrame(frame) if is_lazy(frame) and frame.ndim == 2 else wrap(frame)
    known = list(table.frame.columns)
    table, keys = with_keys(table, by)
    return table, keys, Call.check(func, keywords, compare, known)


def in_groups(
    frame: Any, by: Any, func: Callable[..., Any], compare: Any, keywords: dict[str, Any]
) -> tuple[Any, Rows]:
    """The table of a frame in memory, and what there is to say of its rows."""
    table, keys, call = _checked(frame, by, func, compare, keywords)
    for level in call.compare[1:]:
        if not table.equals(call.compare[0], level).any():
            raise ValueError(f"column {call.compare[0]!r} has no rows with {level!r}")
    result, rows = _run(table, keys, call)
    # When nothing works, the cause is more likely in the call than in the groups.
    if rows.errors and len(rows.errors) == len(rows.groups):
        if len(rows.errors) == 1:
            raise rows.errors[0]
        raise ValueError(f"every group failed, the first because {rows.errors[0]}")
    return result, rows


def ungrouped(
    frame: Any, func: Callable[..., Any], *, compare: Sequence[Any] | None = None, **keywords: Any
) -> tuple[Any, Any]:
    """The method's own result for the whole frame, and the same as a tidy table."""
    table = wrap(frame)
    call, split = Call.check(func, keywords, compare, list(frame.columns)), table.split([])
    data = GroupedColumns(table, split, call)
    keep = {"keep_distribution": True} if call.takes("keep_distribution") else {}
    with held_warnings() as warnings:
        result = call(data.of_group(0), **keep)
    warn(warnings)
    rows = of_results([Outcome(result, warnings)], data.n_observations())
    return result, table.build(split.keys, rows.groups, rows.columns)


def _run(table: PandasFrame | PolarsFrame, keys: Titles, call: Call) -> tuple[Any, Rows]:
    split = table.split(list(keys), call.workers)
    data = GroupedColumns(table, split, call)
    # One group's infinity must not take the compiled form of `np.median` from the others.
    is_batched = call.is_batched and not data.has_infinities
    rows = (in_batches if is_batched else one_by_one)(call, data)
    # A group's own column keeps its name.
    columns = {name + "_" * (name in keys.values()): c for name, c in rows.columns.items()}
    statistic = call.options.get("statistic")
    if is_python_function(statistic) and compiled_twin(statistic) is None:
        columns["why_not_compiled"] = np.array(rows.obstacles, object)[rows.groups]
    if call.drawn_seed is not None:
        columns["seed"] = np.full(len(rows.groups), call.drawn_seed, np.uint64)
    return table.build(table.renamed(split.keys, keys), rows.groups, columns), rows


def _of_partition(partition: Any, keys: Titles, call: Call) -> Any:
    return _run(PandasFrame(partition), keys, call)[0]


def _summary(rows: Rows) -> list[str]:
    affected = len(np.unique(rows.groups[rows.columns["status"] != "ok"]))
    if not affected:
        return []
    share = f"{affected:,} of {rows.groups[-1] + 1:,} groups"
    problems = list(dict.fromkeys(map(without_counts, rows.problems)))[:_MOST_PROBLEMS]
    return [f"In {share} the status column is not 'ok'.", *problems]
