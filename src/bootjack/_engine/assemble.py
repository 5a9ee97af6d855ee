"""From replicates to a result."""

import numpy as np

from bootjack._engine.evaluator import Acceleration, Replicates
from bootjack._engine.gaps import Gaps
from bootjack._engine.intervals import summarize
from bootjack._engine.r_generator import RNG
from bootjack._engine.request import IntervalOptions, Resampling
from bootjack._engine.result import BootstrapResult
from bootjack._engine.samples import Data
from bootjack._engine.types import Integers, unwrap


def assemble(
    run: Replicates,
    request: IntervalOptions,
    resampling: Resampling,
    data: Data,
    *,
    name: str,
    labels: tuple[str, ...] = (),
    df: Integers,
    seed: int | RNG | None,
    gaps: Gaps | None = None,
) -> BootstrapResult:
    """The caller warns, so that a method with several results does so once."""
    summary, acceleration = summarize(run, request, df), run.acceleration
    if run.values is None and isinstance(acceleration, Acceleration):
        acceleration = acceleration._replace(value=np.asarray(summary.acceleration))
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
        n_resamples=resampling.first + resampling.n_resamples,
        seed=seed,
        sizes=data.sizes_used,
        _labels=labels,
        _status=summary.status,
        _df=df,
        _acceleration=acceleration,
        _second_level=run.second_level,
        _gaps=gaps or Gaps.of(data),
        _is_shortcut=not run.shares_draws,
    )
