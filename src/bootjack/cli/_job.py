"""What a command asks of the library, and what comes back."""

import argparse
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from bootjack._grouped.grouped import grouped_with_advice, ungrouped


@dataclass
class Job:
    frame: Any
    by: list[str]
    func: Callable[..., Any]
    keywords: dict[str, Any]  # of `bootjack.grouped`
    heading: str
    column: str | None = None  # for a command that takes several in turn
    panels: Sequence[dict[str, Any]] = field(default_factory=lambda: [{}])  # options of `plot`
    axes: dict[str, str] = field(default_factory=dict)  # better labels than the library's
    show: Callable[[Any], object] = str  # the result, as the table gives it
    extend: Callable[["Outcome"], "Outcome"] = lambda outcome: outcome


@dataclass
class Outcome:
    job: Job
    result: Any  # None with --by
    rows: Any
    advice: Sequence[str]


def run_keywords(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Flags that were left out leave the library's defaults."""
    given = {name: getattr(arguments, name) for name in ("n_resamples", "workers", *names)}
    given |= {name: getattr(arguments, name, None) for name in ("blocks", "block_length")}
    if given["block_length"] and not given["blocks"]:
        raise ValueError("--block-length needs --blocks, such as --blocks stationary")
    if given["blocks"] and (arguments.clusters or getattr(arguments, "strata", None)):
        raise ValueError("--blocks cannot go with --clusters or --strata")
    chosen = {name: value for name, value in given.items() if value is not None}
    return chosen | {"rng": arguments.seed, "nan_policy": "omit"}


def perform(job: Job) -> Outcome:
    if job.by:
        keywords, result = dict(job.keywords), None
        compare = keywords.pop("compare", None)
        rows, advice = grouped_with_advice(job.frame, job.by, job.func, compare, keywords)
    else:
        result, rows = ungrouped(job.frame, job.func, **job.keywords)
        advice = getattr(result, "advice", [])
    if job.column is not None:
        rows.insert(len(job.by), "column", job.column)
    return job.extend(Outcome(job, result, rows, advice))
