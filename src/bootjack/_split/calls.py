"""`bootstrap` with ``split=True``, and the checks that other methods share with it."""

import functools
from typing import Any

from bootjack._engine.data.inputs import NAN_POLICIES, name_samples
from bootjack._engine.evaluation.evaluator import require_replicate_memory
from bootjack._engine.intervals.request import TWO_LEVEL_METHODS, IntervalOptions, Resampling
from bootjack._engine.results.assemble import assemble
from bootjack._engine.results.result import BootstrapResult
from bootjack._engine.runtime import options
from bootjack._engine.schemes.r_generator import RNG
from bootjack._engine.schemes.scheme import Independent
from bootjack._engine.schemes.streams import RandomSource, either_source, resolve_seed
from bootjack._engine.statistics.functions import Vectorized, check_vectorized
from bootjack._split.columns import chunked
from bootjack._split.graph import lazy_result
from bootjack._split.job import Job, Source
from bootjack._split.outcome import Outcome


def bootstrap_in_chunks(
    data: Any,
    statistic: Any,
    n_resamples: int,
    vectorized: Vectorized,
    paired: bool,
    axis: int | str,
    confidence_level: float,
    alternative: str,
    method: str,
    rng: RandomSource,
    random_state: RandomSource,
    nan_policy: str,
    keep_distribution: bool,
) -> Any:
    request = IntervalOptions.check(method, confidence_level, alternative)
    source = either_source(rng, random_state)
    resampling = resampling_for(request, n_resamples, source, keep_distribution)
    if hasattr(data, "__dask_graph__"):
        raise ValueError("`data` must be a sequence of samples, such as `(x,)` or `(x, y)`")
    sources, samples = chunked(name_samples(data), options.flag("paired", paired), axis)
    job = job_for(
        statistic, sources, nan_policy, resampling, vectorized=check_vectorized(vectorized)
    )
    return lazy_result(functools.partial(_finish, resampling), [job], samples, resampling)


def resampling_for(
    request: IntervalOptions, n_resamples: object, source: RandomSource, keep: object
) -> Resampling:
    if request.method in (*TWO_LEVEL_METHODS, "auto"):
        raise ValueError(
            f'method="{request.method}" needs the data in one place, so cannot go with '
            'split=True; use "BCa"'
        )
    if isinstance(source, RNG):
        raise ValueError("split=True cannot use R's stream; give an integer as `rng`")
    count = options.integer("n_resamples", n_resamples, 1)
    require_replicate_memory((), count)
    scheme = Independent(resolve_seed(source))
    return Resampling(scheme, count, request, keep=options.flag("keep_distribution", keep))


def job_for(
    statistic: Any,
    sources: tuple[Source, ...],
    nan_policy: str,
    resampling: Resampling,
    **more: Any,
) -> Job:
    policy = options.choice("nan_policy", nan_policy, NAN_POLICIES)
    seed = resampling.seed_for("split=True")
    return Job(statistic, sources, policy, seed, resampling.n_resamples, **more)


def result_of(
    outcome: Outcome, resampling: Resampling, name: str, labels: tuple[str, ...] = ()
) -> BootstrapResult:
    assert resampling.interval is not None
    return assemble(
        outcome.run,
        resampling.interval,
        resampling,
        outcome.subject,
        name=name,
        labels=labels,
        df=outcome.df,
        seed=resampling.scheme.seed,
        gaps=outcome.gaps,
    )


def _finish(resampling: Resampling, outcome: Outcome) -> BootstrapResult:
    statistic = outcome.statistic
    return result_of(outcome, resampling, statistic.name, statistic.labels * statistic.is_built_in)
