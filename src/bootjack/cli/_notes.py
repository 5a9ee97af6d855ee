"""The sentences that go with the results: each once, and in the terms of the command line."""

import argparse
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from bootjack._engine.results.wording import without_counts
from bootjack._engine.status import MESSAGES
from bootjack.cli._job import Outcome
from bootjack.cli._wording import reword

# A status may be one of these words, and then a sentence.
_SPELT_OUT = ("failed: ", "warning: ")
_MOST_NAMED = 5
_COUNT = re.compile(r"In [\d,]+ of [\d,]+ results: ")


class Notes(NamedTuple):
    problems: list[str]
    remarks: list[str]


def in_plain_words(outcome: Outcome, arguments: argparse.Namespace) -> Outcome:
    names = outcome.job.names

    def plain(sentences: Sequence[str]) -> list[str]:
        return [reword(sentence, arguments, names) for sentence in sentences]

    rows, problems = outcome.rows, (_of_groups if outcome.job.by else _of_quantities)(outcome)
    statuses = rows.status.unique()
    rows = rows.assign(status=rows.status.map(dict(zip(statuses, plain(statuses), strict=True))))
    return replace(outcome, rows=rows, problems=plain(problems), notes=plain(outcome.notes))


def gather(outcomes: Sequence[Outcome]) -> Notes:
    """A sentence names the columns to which it applies, unless it applies to all."""

    def once(each: list[list[str]]) -> list[str]:
        columns: dict[str, list[str]] = {}
        for outcome, sentences in zip(outcomes, each, strict=True):
            for sentence in dict.fromkeys(sentences):
                columns.setdefault(sentence, []).append(outcome.job.column or "")
        return [
            sentence if len(names) == len(outcomes) else f"{', '.join(names)}: {sentence}"
            for sentence, names in columns.items()
        ]

    return Notes(once([o.problems for o in outcomes]), once([o.notes for o in outcomes]))


def _of_quantities(outcome: Outcome) -> list[str]:
    """With the names of the quantities in place of their count."""

    def naming(sentence: str) -> str:
        rows, (label, text) = outcome.rows, _status_in(sentence)
        names = rows.quantity[rows.status.str.contains(label)]
        is_counted = label and len(names) and _COUNT.match(sentence)
        return f"For {', '.join(names)}: {text}" if is_counted else sentence

    return list(map(naming, outcome.problems))


def _of_groups(outcome: Outcome) -> list[str]:
    """Each sentence starts with the status that it explains, or with the groups concerned."""
    rows, by = outcome.rows, outcome.job.by
    statuses = " ".join(rows.status.unique())
    sentences = []
    for problem in outcome.problems:
        if problem.rstrip(".") not in statuses:
            label, text = _status_in(_COUNT.sub("", without_counts(problem)))
            sentences.append(f"Status ({label}): " * bool(label and label in statuses) + text)
    spelt = rows[rows.status.str.startswith(_SPELT_OUT)].drop_duplicates(by)
    for status, part in spelt.groupby("status", sort=False):
        names = [" ".join(map(repr, key)) for key in part[by].astype(str).to_numpy().tolist()]
        more = f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
        kind, _, text = status.partition(": ")
        start = "No result for" if kind == "failed" else "For"
        sentences.append(f"{start} {', '.join(names[:_MOST_NAMED])}{more}: {text.rstrip('.')}.")
    return sentences


def _status_in(sentence: str) -> tuple[str, str]:
    """The status that it explains, if any, and the sentence without what stands before that."""
    for status, text in MESSAGES.items():
        if (start := sentence.find(text[:30])) >= 0:
            return status.label, sentence[start:]
    return "", sentence
