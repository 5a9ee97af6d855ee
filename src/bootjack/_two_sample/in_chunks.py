"""`two_sample` with ``split=True``."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from bootjack._engine.intervals.request import IntervalOptions, Resampling
from bootjack._engine.runtime import options
from bootjack._engine.schemes.streams import RandomSource
from bootjack._split.calls import job_for, resampling_for, result_of
from bootjack._split.columns import chunked
from bootjack._split.graph import lazy_result
from bootjack._split.outcome import Outcome
from bootjack._two_sample.measures import EFFECT_SIZES, differences_of, measure_names, statistic_of
from bootjack._two_sample.result import TwoSampleResult


def two_sample_in_chunks(
    x: Any,
    y: Any,
    paired: bool,
    measures: str | Sequence[str] | None,
    method: str,
    confidence_level: float,
    alternative: str,
    n_resamples: int,
    acceleration: str,
    axis: int | str,
    nan_policy: str,
    keep_distribution: bool,
    rng: RandomSource,
) -> Any:
    request = IntervalOptions.check(method, confidence_level, alternative)
    nested = options.choice("acceleration", acceleration, ("jackknife", "nested")) == "nested"
    resampling = resampling_for(request, n_resamples, rng, keep_distribution)
    resampling = resampling._replace(nested_acceleration=nested)
    paired = options.flag("paired", paired)
    sources, samples = chunked({"`x`": x, "`y`": y}, paired, axis)
    of_sums = ("mean",) if paired else ("mean", "std")
    names = measure_names(of_sums if measures is None else measures, paired, effect_sizes=True)
    plain = tuple(key for key in names if key not in EFFECT_SIZES)
    groups = list(filter(None, (plain, tuple(key for key in names if key in EFFECT_SIZES))))
    jobs = [
        job_for(
            statistic_of(keys, paired),
            sources,
            nan_policy,
            resampling,
            derive=differences_of if paired and keys is plain else None,
        )
        for keys in groups
    ]
    finish = functools.partial(_finish, names, groups, paired, resampling)
    return lazy_result(finish, jobs, samples, resampling)


def _finish(
    names: dict[str, str],
    groups: list[tuple[str, ...]],
    paired: bool,
    resampling: Resampling,
    *outcomes: Outcome,
) -> TwoSampleResult:
    results = {}
    for keys, (run, statistic, subject, df, gaps) in zip(groups, outcomes, strict=True):
        for i, key in enumerate(keys):
            own_df = np.broadcast_to(df, len(keys))[i, ...]
            one = Outcome(run.output(i), statistic, subject.output(i), own_df, gaps)
            results[key] = result_of(one, resampling, names[key])
    first = results[groups[0][0]]
    return TwoSampleResult(
        {key: results[key] for key in names},
        paired=paired,
        seed=resampling.seed_for("split=True"),
        sizes=first.sizes,
        method=first.method,
        confidence_level=first.confidence_level,
        n_resamples=first.n_resamples,
        _samples=None,
    )
