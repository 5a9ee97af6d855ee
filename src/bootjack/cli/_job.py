"""What a command asks of the library, and what comes back."""

import argparse
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from bootjack._engine.cautions import in_general
from bootjack._engine.intervals.request import format_level
from bootjack._engine.results.order import natural_order
from bootjack._engine.results.tables import Printout, printout_of
from bootjack._engine.status import held_warnings
from bootjack._grouped.about import About, about
from bootjack._grouped.call import listed
from bootjack._grouped.grouped import in_groups, ungrouped
from bootjack.cli._reading.options import quote


@dataclass
class Job:
    frame: Any
    by: list[str]
    func: Callable[..., Any]
    keywords: dict[str, Any]  # of `bootjack.grouped`
    heading: str = ""
    column: str | None = None  # for a command that takes several in turn
    variable: str = ""  # what the values are called, if they have one name
    samples: Sequence[str] = ()  # what is compared, in order
    panels: Sequence[dict[str, Any]] = field(default_factory=lambda: [{}])  # options of `plot`
    show: Callable[[Any], Any] = lambda result: result  # what the table prints
    extend: Callable[["Outcome"], "Outcome"] = lambda outcome: outcome

    @property
    def names(self) -> dict[str, str]:
        """What to say in place of the library's names for the data."""
        given = [listed(self.keywords.get(key, [])) for key in ("data", "x", "y")]
        samples = [f"column {quote(name.strip())}" for names in given for name in names]
        if self.samples and "data" not in self.keywords:
            samples = [f"sample {quote(name)}" for name in self.samples]
        elif len(samples) == 1 and self.variable:
            samples = [f"column {quote(self.variable)}"]
        names = {"x": samples[0], "y": samples[:2][-1]} if samples else {}
        names |= dict(zip("ab", samples, strict=False))
        names |= {f"data[{i}]": sample for i, sample in enumerate(samples)}
        names |= {f"sample {i + 1}": sample for i, sample in enumerate(samples)}
        return names


@dataclass
class Outcome:
    job: Job
    result: Any  # None with --by
    rows: Any
    about: About
    tables: list[Printout]  # without notes; none with --by
    problems: list[str]  # what the library warned of
    notes: list[str]  # its other sentences, with the cautions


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
    outcome = _by_group(job) if job.by else _whole(job)
    if job.column is not None:
        outcome.rows.insert(len(job.by), "column", job.column)
    return job.extend(outcome)


def _whole(job: Job) -> Outcome:
    with held_warnings() as problems:
        result, rows = ungrouped(job.frame, job.func, **job.keywords)
        table = printout_of(job.show(result))
    notes = [note for note in table.notes if note not in problems]
    described = about(result, "chosen_method" in rows)
    return Outcome(job, result, rows, described, [table._replace(notes=())], problems, notes)


def _by_group(job: Job) -> Outcome:
    keywords = dict(job.keywords)
    compare = keywords.pop("compare", None)
    frame = job.frame.assign(**{name: _in_order(job.frame[name]) for name in job.by})
    table, rows = in_groups(frame, job.by, job.func, compare, keywords)
    described = rows.about if rows.example is not None else _as_asked(keywords)
    # The rows say where each caution arose, so its sentence need not.
    return Outcome(job, None, table, described, [], rows.problems, in_general(rows.advice))


def _as_asked(keywords: dict[str, Any]) -> About:
    """For groups that all had one value."""
    level = keywords["confidence_level"]
    fields = {"method": keywords.get("method", ""), "confidence_level": level}
    return About(f"No group has a {format_level(level)} interval", "", fields, False)


def _in_order(labels: Any) -> Any:
    labels = labels.astype("category")
    known = labels.cat.categories
    order = natural_order(list(known))
    return labels if order is None else labels.cat.reorder_categories(known[order])
