"""From replicates to a result."""

import functools
from dataclasses import replace
from typing import Any

import numpy as np

from bootjack._engine.data.arrays import as_words
from bootjack._engine.data.design import Design
from bootjack._engine.data.gaps import Gaps
from bootjack._engine.intervals.bootstrapped import Bootstrapped
from bootjack._engine.intervals.conclusion import assess, conclude
from bootjack._engine.intervals.doubts import as_cautions
from bootjack._engine.intervals.model_doubts import lacks_class
from bootjack._engine.intervals.request import IntervalOptions, Resampling
from bootjack._engine.intervals.subject import Subject
from bootjack._engine.results.result import BootstrapResult, stored_jackknife
from bootjack._engine.schemes.r_generator import RNG
from bootjack._engine.types import Integers, unwrap


def assemble(
    run: Bootstrapped,
    request: IntervalOptions,
    resampling: Resampling,
    subject: Subject,
    *,
    name: str,
    labels: tuple[str, ...] = (),
    df: Integers,
    seed: int | RNG | None,
    gaps: Gaps | None = None,
    more_cautions: Any = None,
    obstacle: str = "",
) -> BootstrapResult:
    """The caller warns, so that a method with several results does so once."""
    count = resampling.first + resampling.n_resamples
    found = conclude(run, request, df, subject, count)
    cautions = assess(
        run, request, found, subject, count=count, is_nested=resampling.nested_acceleration
    )
    if more_cautions is not None:
        cautions = as_cautions(cautions | more_cautions, run.estimate)
    summary, data = found.summary, subject.data
    acceleration: Any = run.jackknife
    if isinstance(run.jackknife, np.ndarray):
        acceleration = stored_jackknife(run.jackknife)
        if run.values is None:
            acceleration = (np.array(summary.acceleration), *acceleration[1:])
    again = None
    if request.method == "auto" and run.values is not None:
        again = functools.partial(replace, subject, data=data.copy())
    return BootstrapResult(
        confidence_interval=summary.interval,
        bootstrap_distribution=run.values,
        standard_error=summary.standard_error,
        estimate=unwrap(run.estimate),
        bias=summary.bias,
        monte_carlo_error=summary.monte_carlo_error,
        statistic=name,
        method=request.method,
        confidence_level=request.confidence_level,
        alternative=request.alternative,
        n_resamples=count,
        seed=seed,
        sizes=data.sizes_used,
        _labels=labels,
        _status=summary.status,
        _df=df,
        _acceleration=acceleration,
        _second_level=run.second_level,
        _gaps=gaps or Gaps.of(data),
        _is_shortcut=not run.shares_draws,
        _cautions=cautions,
        _choices=found.choices,
        _subject=again,
        _obstacle=obstacle,
        _design=Design.of(data),
        _kernels=tuple([measure.kernel for measure in subject.measures]),
        _is_contrast=subject.contrast != "none",
        _lacks_class=lacks_class(subject, summary.status),
        _titles=as_words(*data.titles),
    )
