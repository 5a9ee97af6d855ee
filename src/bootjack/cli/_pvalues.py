"""Permutation p-values beside the intervals of `two-sample`."""

from dataclasses import replace
from typing import Any

import numpy as np

import bootjack as bj
from bootjack._engine.cautions import in_general
from bootjack._engine.results.tables import Printout
from bootjack._engine.types import Array
from bootjack._two_sample.measures import EFFECT_SIZES, measure_names
from bootjack.cli._job import Job, Outcome, perform

_SHARED = ("x", "compare", "alternative", "n_resamples", "workers", "rng", "nan_policy")


def _mean_of_differences(x: Array, y: Array) -> Any:
    return np.mean(x - y)


def _median_of_differences(x: Array, y: Array) -> Any:
    return np.median(x - y)


_OF_PAIRS = {"mean": _mean_of_differences, "median": _median_of_differences}


def with_pvalues(outcome: Outcome) -> Outcome:
    """Every measure is tested on the same permutations."""
    job = outcome.job
    paired = bool(job.keywords.get("paired"))
    names = measure_names(job.keywords.get("measures"), paired, effect_sizes=True)
    tests = [perform(_test_of(job, measure, paired)) for measure in names]

    def by_row(column: str) -> Array:
        return np.column_stack([test.rows[column] for test in tests]).ravel()

    column = "cautions" + "_" * ("cautions" in job.by)
    both = zip(outcome.rows[column], by_row(column), strict=True)
    cautions = [
        ", ".join(dict.fromkeys(filter(None, ", ".join(pair).split(", ")))) for pair in both
    ]
    rows = outcome.rows.assign(**{column: cautions, "pvalue": by_row("pvalue")})
    advice = in_general(
        [note for test in tests for note in test.notes if note.startswith("Caution")]
    )
    problems = [f"For the p-values: {problem}" for test in tests for problem in test.problems]
    results = [test.result for test in tests]
    tables = [] if job.by else [_table(list(names.values()), results, paired)]
    title = f"{outcome.about.title}; p-values by permutation"
    return replace(
        outcome,
        rows=rows,
        about=outcome.about._replace(title=title),
        tables=[*outcome.tables, *tables],
        problems=[*outcome.problems, *problems],
        notes=[*outcome.notes, *advice],
    )


def _test_of(job: Job, measure: str, paired: bool) -> Job:
    statistic: Any = measure
    if measure not in EFFECT_SIZES:
        statistic = _OF_PAIRS[measure] if paired else bj.statistics.difference(measure)
    keywords = {name: job.keywords[name] for name in _SHARED if name in job.keywords}
    keywords |= {"statistic": statistic, "permutation_type": "samples" if paired else "independent"}
    return Job(job.frame, job.by, bj.permutation_test, keywords)


def _table(names: list[str], results: list[Any], paired: bool) -> Printout:
    first = results[0]
    extent = f"{'all ' * bool(first.exact)}{first.n_resamples:,} permutations"
    null = "each pair could as well be swapped" if paired else "the samples have one distribution"
    return Printout(
        [f"Tests that {null} ({first.alternative}, {extent})"],
        ("", "p-value", "Monte Carlo error"),
        [
            (name, f"{result.pvalue:.4g}", f"{result.monte_carlo_error:.2g}")
            for name, result in zip(names, results, strict=True)
        ],
        (),
    )
