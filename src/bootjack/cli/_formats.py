"""Results as a table, CSV or JSON."""

import argparse
import csv
import io
import json
import math
from collections.abc import Sequence
from typing import Any

import bootjack
from bootjack._engine.results import tables
from bootjack.cli._arguments import FIGURE_FLAGS
from bootjack.cli._job import Job, Outcome
from bootjack.cli._reading.numbers import is_number

FORMAT_VERSION = 1
_NOT_OPTIONS = ("command", "make_jobs", "seed", "format", "output", "plot", *FIGURE_FLAGS)
_IN_UNIT_OF_DATA = ("estimate", "standard_error", "low", "high", "monte_carlo_error")


def all_rows(outcomes: Sequence[Outcome]) -> Any:
    import pandas as pd

    return pd.concat([outcome.rows for outcome in outcomes], ignore_index=True)


def as_table(outcomes: Sequence[Outcome], seed: int, notes: Sequence[str]) -> str:
    parts = [_of_groups(outcomes, seed)] if outcomes[0].job.by else []
    for outcome in outcomes if not parts else ():
        parts += [tables.Printout(_heading(outcome.job), (), (), ()), *outcome.tables]
    parts.append(tables.Printout((), (), (), notes))
    return "\n\n".join(filter(None, (part.text() for part in parts))) + "\n"


def _heading(job: Job, *, names_column: bool = True) -> list[str]:
    lines = [job.heading or job.variable] * names_column
    if len(job.samples) == 2:
        lines += [f"First:  {job.samples[0]}", f"Second: {job.samples[1]}"]
    return [_one_line(line) for line in lines if line]


def _of_groups(outcomes: Sequence[Outcome], seed: int) -> tables.Printout:
    rows, job = all_rows(outcomes), outcomes[0].job
    numbers = [name for name in _IN_UNIT_OF_DATA if name in rows and rows[name].notna().any()]
    names = [name for name in rows if name in numbers or name not in _IN_UNIT_OF_DATA]
    cells = []
    for row in rows.to_dict("records"):
        scale = row["standard_error"] if row["standard_error"] > 0 else abs(row["estimate"]) / 10
        format_all = tables.format_numbers if row["standard_error"] > 0 else tables.format_plain
        texts = dict(zip(numbers, format_all([row[name] for name in numbers], scale), strict=True))
        texts |= {
            name: f"{row[name]:.3g}"
            for name in row
            if (name == "pvalue" or name.endswith("block_length")) and name not in job.by
        }
        texts = {name: "-" if text == "nan" else text for name, text in texts.items()}
        texts["status"] = row["status"].partition(":")[0]  # the notes have the rest
        cells.append([texts.get(name) or _one_line(row[name]) for name in names])
    heading = _heading(job, names_column=len(outcomes) == 1)
    heading += dict.fromkeys(filter(None, (outcome.about.title for outcome in outcomes)))
    # A seed above a result that draws nothing would suggest that another gives another answer.
    if any(outcome.about.is_random for outcome in outcomes):
        heading.append(f"seed {seed}")
    return tables.Printout(heading, names, cells, ())


def _described_rows(outcomes: Sequence[Outcome]) -> Any:
    """The fields that say what was computed come last, and give way to a --by column's name."""
    import pandas as pd

    parts = []
    for outcome in outcomes:
        fields = dict(outcome.about.fields)
        if len(outcome.job.samples) == 2:
            fields |= zip(("first", "second"), outcome.job.samples, strict=True)
        taken = outcome.job.by
        parts.append(
            pd.DataFrame({k + "_" * (k in taken): v for k, v in fields.items()}, outcome.rows.index)
        )
    added = pd.concat(parts, ignore_index=True)
    return pd.concat([all_rows(outcomes), added], axis=1)


def as_csv(outcomes: Sequence[Outcome], seed: int) -> str:
    rows, text = _described_rows(outcomes), io.StringIO()
    rows.insert(rows.columns.get_loc("status") + 1, "seed", seed)  # its place in release 0.1
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_csv_cell, rows.columns))
    writer.writerows(map(_csv_cell, row) for row in rows.itertuples(index=False, name=None))
    return text.getvalue()


def as_json(
    outcomes: Sequence[Outcome], arguments: argparse.Namespace, notes: Sequence[str]
) -> str:
    document = {
        "format_version": FORMAT_VERSION,
        "bootjack_version": bootjack.__version__,
        "command": arguments.command,
        "options": {
            name: value for name, value in vars(arguments).items() if name not in _NOT_OPTIONS
        },
        "seed": arguments.seed,
        "notes": list(notes),
        "results": _described_rows(outcomes).to_dict("records"),
    }
    return json.dumps(_strict(document), indent=2, allow_nan=False) + "\n"


def _strict(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_strict, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _csv_cell(value: object) -> object:
    """A spreadsheet would run a label that starts like a formula."""
    if isinstance(value, str):
        return (
            f"'{value}" if value.startswith(tuple("=+-@\t\r")) and not is_number(value) else value
        )
    return "" if isinstance(value, float) and math.isnan(value) else value


def _one_line(value: object) -> str:
    return "".join(char if char.isprintable() else " " for char in str(value))
