"""The rows of a grouped table."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from bootjack._engine.data.counts import has_small_counts
from bootjack._engine.results.tidy import ADDED, NUMBERS, OF_DESIGN, Tabulated, Tidy, tidy_rows
from bootjack._engine.runtime.progress import Progress
from bootjack._engine.status import MESSAGES, Status, held_warnings
from bootjack._engine.types import Array, Integers
from bootjack._grouped.about import About, about
from bootjack._grouped.call import Call, listed
from bootjack._grouped.columns import GroupedColumns
from bootjack._grouped.lone import TOO_FEW, estimates_alone, row_of_one
from bootjack._percentiles.compare import compare_percentiles

# Observations; a group is never cut.
_MOST_WRITTEN_OUT_AT_ONCE = 2**23


class Rows(NamedTuple):
    groups: Integers  # the number of each row's group
    columns: dict[str, Array]
    problems: list[str]
    errors: list[ValueError]  # one for each group that failed
    advice: list[str]
    obstacles: list[str]  # for each group, why its statistic ran in Python
    example: Any  # one of the results, if there is any

    @property
    def about(self) -> About:
        return about(self.example, "chosen_method" in self.columns)


def in_batches(call: Call, data: GroupedColumns) -> Rows:
    sizes, parts = data.n_observations(), []
    lots = _lots(call, data, sizes)
    for lot in lots:
        try:
            parts.append(_in_one_call(call, data.of_groups(lot), sizes[lot]))
        except ValueError:
            if not call.has_strata_or_counts:
                raise
            # Some group may have a wrong label or count, which must not stop the rest.
            parts.append(one_by_one(call, data, lot))
    return parts[0] if len(parts) == 1 else _merged(parts, lots)


def _lots(call: Call, data: GroupedColumns, sizes: Integers) -> list[Integers]:
    """The groups of each call. Tables that would be written out alone go apart from the others."""
    every = np.arange(len(sizes))
    if "counts" not in call.columns or call.func is compare_percentiles or not len(sizes):
        return [every]
    counts = listed(data.arguments["counts"])
    rows = sum(each._replace(values=each.values > 0).totals() for each in counts)
    is_small = has_small_counts(rows, sizes)
    lot = np.where(is_small, np.cumsum(sizes * is_small) // _MOST_WRITTEN_OUT_AT_ONCE, -1)
    return [every[lot == number] for number in np.unique(lot)]


def _in_one_call(call: Call, arguments: dict[str, Any], sizes: Integers) -> Rows:
    with held_warnings() as problems:
        result = call(arguments)
    tidy = _with_lone_estimates(tidy_rows(result), call, arguments)
    groups, columns = _flatten(tidy, sizes - result.n_omitted, "ok")
    obstacles = [_obstacle(result)] * len(sizes)
    return Rows(groups, _ordered([columns]), problems, [], list(result.advice), obstacles, result)


def _with_lone_estimates(tidy: Tidy, call: Call, arguments: dict[str, Any]) -> Tidy:
    estimates = tidy.columns["estimate"]
    groups = np.flatnonzero(np.isnan(estimates).all(axis=0))
    groups = groups[(tidy.columns["status"][:, groups] == TOO_FEW).all(axis=0)]
    found = estimates_alone(call, arguments, groups) if len(groups) else None
    if found is None or len(found) != len(estimates):
        return tidy
    estimates = estimates.copy()
    estimates[:, groups] = found
    return tidy._replace(columns=tidy.columns | {"estimate": estimates})


def _merged(parts: list[Rows], lots: list[Integers]) -> Rows:
    groups = np.concatenate([lot[part.groups] for part, lot in zip(parts, lots, strict=True)])
    order, columns = np.argsort(groups, kind="stable"), _ordered([part.columns for part in parts])
    obstacles = np.concatenate([np.array(part.obstacles, object) for part in parts])
    return Rows(
        groups[order],
        {name: column[order] for name, column in columns.items()},
        [problem for part in parts for problem in part.problems],
        [error for part in parts for error in part.errors],
        [sentence for part in parts for sentence in part.advice],
        obstacles[np.argsort(np.concatenate(lots))].tolist(),
        next((part.example for part in parts if part.example is not None), None),
    )


def _obstacle(result: Any) -> str:
    return getattr(result, "why_not_compiled", "")


class Outcome(NamedTuple):
    result: Any  # or the ValueError that there was instead, or the rows of a group of one
    warnings: list[str]


def one_by_one(call: Call, data: GroupedColumns, only: Integers | None = None) -> Rows:
    sizes, quiet = data.n_observations(), {"progress": False} if call.takes("progress") else {}
    groups = np.arange(len(sizes)) if only is None else only

    def attempt(done: int, group: int) -> Outcome:
        with held_warnings() as warnings:
            try:
                result = call(data.of_group(group), **quiet)
            except MemoryError:
                raise
            except ValueError as error:
                result = row_of_one(call, data.arguments, group) or error.with_traceback(None)
        report(done + 1)
        return Outcome(result, warnings)

    with Progress(call.options.get("progress"), len(groups), "groups") as report:
        return of_results(map(attempt, range(len(groups)), groups.tolist()), sizes[groups])


def of_results(outcomes: Iterable[Outcome], sizes: Integers) -> Rows:
    parts, problems, errors, obstacles = [], [], [], []
    advice: list[str] = []
    example = None
    for (result, warnings), size in zip(outcomes, sizes, strict=True):
        obstacles.append(_obstacle(result))
        if isinstance(result, ValueError):
            errors.append(result)
            tidy, status = Tidy.named([""], {"estimate": np.nan}), f"failed: {result}"
        elif isinstance(result, Tidy):
            problems.append(MESSAGES[Status.TOO_FEW_OBSERVATIONS])
            tidy, status, size = result, TOO_FEW, 1
        else:
            example = result if example is None else example
            problems += warnings
            advice += getattr(result, "advice", ())
            tidy, status = _tidy(result), f"warning: {' '.join(warnings)}" if warnings else "ok"
        parts.append(_flatten(tidy, np.array([size - getattr(result, "n_omitted", 0)]), status)[1])
    groups = np.repeat(np.arange(len(parts)), [len(part["n"]) for part in parts])
    problems += [f"{error}." for error in errors]
    return Rows(groups, _ordered(parts), problems, errors, advice, obstacles, example)


def _tidy(result: Any) -> Tidy:
    if not isinstance(result, Tabulated):
        raise TypeError(
            "`func` must return the result of one of bootjack's intervals or tests; "
            f"got {type(result).__name__}"
        )
    return tidy_rows(result)


def _flatten(tidy: Tidy, sizes: Integers, status: str) -> tuple[Integers, dict[str, Array]]:
    groups = np.repeat(np.arange(len(sizes)), len(tidy.quantities))
    columns = {name: column.T.ravel() for name, column in tidy.columns.items()}
    return groups, columns | {
        "quantity": np.tile(np.array(tidy.quantities, object), len(sizes)),
        "n": sizes[groups],
        "status": np.asarray(columns.get("status", np.full(len(groups), status, object)), object),
    }


def _ordered(parts: Sequence[dict[str, Array]]) -> dict[str, Array]:
    numbers = [n for i, n in enumerate(NUMBERS) if i < 4 or any(n in part for part in parts)]
    kinds = {"quantity": object, **dict.fromkeys(numbers, float), "n": np.int64, "status": object}
    texts = [n for i, n in enumerate(ADDED) if i < 1 or any(n in part for part in parts)]

    of_design = {
        name: np.int64 if name == "n_clusters" else float
        for name in OF_DESIGN
        if any(name in part for part in parts)
    }

    def of_part(part: dict[str, Array], name: str) -> Array:
        blank = np.array("", object) if name in ADDED else np.nan
        return part[name] if name in part else np.full(len(part["n"]), blank)

    return {
        name: np.concatenate([np.empty(0, kind), *(of_part(part, name) for part in parts)])
        for name, kind in (kinds | dict.fromkeys(texts, object) | of_design).items()
    }
