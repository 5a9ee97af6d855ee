"""The rows of a grouped table."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from bootjack._engine.progress import Progress
from bootjack._engine.status import held_warnings
from bootjack._engine.tidy import NUMBERS, Tidy
from bootjack._engine.types import Array, Integers
from bootjack._grouped.call import Call
from bootjack._grouped.columns import GroupedColumns


class Rows(NamedTuple):
    groups: Integers  # the number of each row's group
    columns: dict[str, Array]
    problems: list[str]
    errors: list[ValueError]  # one for each group that failed


def in_one_call(call: Call, data: GroupedColumns) -> Rows:
    with held_warnings() as problems:
        result = call(data.arguments)
    groups, columns = _flatten(result._tidy(), data.n_observations() - result.n_omitted, "ok")
    return Rows(groups, _ordered([columns]), problems, [])


def one_by_one(call: Call, data: GroupedColumns) -> Rows:
    sizes, parts, problems, errors = data.n_observations(), [], [], []
    quiet = {"progress": False} if call.takes("progress") else {}
    with Progress(call.options.get("progress"), len(sizes), "groups") as report:
        for group, size in enumerate(sizes):
            try:
                with held_warnings() as warnings:
                    result = call(data.of_group(group), **quiet)
            except ValueError as error:
                if isinstance(error, MemoryError):
                    raise
                errors.append(error)
                tidy, status = Tidy.named([""], {"estimate": np.nan}), f"failed: {error}"
            else:
                problems += warnings
                tidy, size = _tidy(result), size - getattr(result, "n_omitted", 0)
                status = f"warning: {' '.join(warnings)}" if warnings else "ok"
            parts.append(_flatten(tidy, np.array([size]), status)[1])
            report(group + 1)
    groups = np.repeat(np.arange(len(parts)), [len(part["n"]) for part in parts])
    return Rows(groups, _ordered(parts), problems + [f"{error}." for error in errors], errors)


def _tidy(result: Any) -> Tidy:
    if not hasattr(result, "_tidy"):
        raise TypeError(
            "`func` must return the result of one of bootjack's intervals or tests; "
            f"got {type(result).__name__}"
        )
    tidy: Tidy = result._tidy()
    return tidy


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
    return {
        name: np.concatenate(
            [np.empty(0, kind)]
            + [part[name] if name in part else np.full(len(part["n"]), np.nan) for part in parts]
        )
        for name, kind in kinds.items()
    }
