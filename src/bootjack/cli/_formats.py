"""Results as a table, CSV or JSON."""

import argparse
import csv
import io
import json
import math
from collections.abc import Sequence
from typing import Any

import bootjack
from bootjack._engine.cautions import in_general
from bootjack._engine.results import tables
from bootjack.cli._job import Outcome
from bootjack.cli._reading.numbers import is_number

FORMAT_VERSION = 1
_NOT_OPTIONS = ("command", "make_jobs", "seed", "format", "output", "plot")
_IN_UNIT_OF_DATA = ("estimate", "standard_error", "low", "high", "monte_carlo_error")


def all_rows(outcomes: Sequence[Outcome]) -> Any:
    import pandas as pd

    return pd.concat([outcome.rows for outcome in outcomes], ignore_index=True)


def as_table(outcomes: Sequence[Outcome], seed: int) -> str:
    if outcomes[0].result is not None:
        parts = [
            part
            for outcome in outcomes
            for part in (outcome.job.heading, str(outcome.job.show(outcome.result)))
        ]
        return "\n\n".join(filter(None, parts)) + "\n"
    rows = all_rows(outcomes)
    numbers = [name for name in _IN_UNIT_OF_DATA if name in rows and rows[name].notna().any()]
    names = [name for name in rows if name in numbers or name not in _IN_UNIT_OF_DATA]
    cells, by = [], outcomes[0].job.by
    for row in rows.to_dict("records"):
        scale = row["standard_error"] if row["standard_error"] > 0 else abs(row["estimate"]) / 10
        texts = dict(
            zip(numbers, tables.format_numbers([row[name] for name in numbers], scale), strict=True)
        )
        texts |= {"pvalue": f"{row.get('pvalue', 0):.3g}"}
        texts |= {
            name: f"{row[name]:.3g}"
            for name in row
            if name.endswith("block_length") and name not in by
        }
        cells.append([texts.get(name) or _one_line(row[name]) for name in names])
    heading = [outcomes[0].job.heading] if outcomes[0].job.column is None else []
    # A seed above a default bound would suggest that another seed gives another limit.
    if outcomes[0].job.func is not bootjack.tolerance_bound or "monte_carlo_error" in rows:
        heading.append(f"seed {seed}")
    return tables.Printout([*filter(None, heading)], names, cells, advice(outcomes)).text() + "\n"


def as_csv(outcomes: Sequence[Outcome], seed: int) -> str:
    rows, text = all_rows(outcomes).assign(seed=seed), io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_csv_cell, rows.columns))
    writer.writerows(map(_csv_cell, row) for row in rows.itertuples(index=False, name=None))
    return text.getvalue()


def as_json(
    outcomes: Sequence[Outcome], arguments: argparse.Namespace, notes: Sequence[str]
) -> str:
    remarks = [note for outcome in outcomes for note in getattr(outcome.result, "notes", ())]
    document = {
        "format_version": FORMAT_VERSION,
        "bootjack_version": bootjack.__version__,
        "command": arguments.command,
        "options": {
            name: value for name, value in vars(arguments).items() if name not in _NOT_OPTIONS
        },
        "seed": arguments.seed,
        "notes": list(dict.fromkeys([*notes, *remarks, *advice(outcomes)])),
        "results": all_rows(outcomes).to_dict("records"),
    }
    return json.dumps(_strict(document), indent=2, allow_nan=False) + "\n"


def advice(outcomes: Sequence[Outcome]) -> list[str]:
    """A table's rows say where each caution arose, so its sentence need not."""
    sentences = [sentence for outcome in outcomes for sentence in outcome.advice]
    return sentences if outcomes[0].result is not None else in_general(sentences)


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
