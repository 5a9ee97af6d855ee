"""From replicates to a result."""

import numpy as np

from bootjack._engine.evaluator import Replicates
from bootjack._engine.inputs import Data
from bootjack._engine.intervals import IntervalOptions, summarize
from bootjack._engine.r_generator import RNG
from bootjack._engine.result import BootstrapResult
from bootjack._engine.status import describe
from bootjack._engine.types import Integers, unwrap

_SHORTCUT_NOTE = (
    "Each series has its own valid replicates, but they cannot be combined across series; "
    "pass joint=True for that."
)
_OMISSION_NOTE = (
    "Series with different missing values were resampled with different indices, so their "
    "replicates cannot be combined, even with joint=True."
)


def assemble(
    replicates: Replicates,
    request: IntervalOptions,
    data: Data,
    *,
    name: str,
    labels: tuple[str, ...],
    df: Integers,
    seed: int | RNG | None,
    workers: int,
) -> BootstrapResult:
    """The caller warns, so that a method with several results does so once."""
    acceleration, used = replicates.acceleration, None
    if request.method == "BCa":
        acceleration = used = acceleration() if callable(acceleration) else acceleration
    summary = summarize(
        replicates.values,
        replicates.estimate,
        request,
        data_status=replicates.status,
        acceleration=used,
        df=df,
        workers=workers,
    )
    joint_notes = _joint_notes(replicates, data)
    return BootstrapResult(
        confidence_interval=summary.interval,
        bootstrap_distribution=replicates.values,
        standard_error=summary.standard_error,
        estimate=unwrap(replicates.estimate),
        bias=summary.bias,
        statistic=name,
        method=request.method,
        confidence_level=request.confidence_level,
        alternative=request.alternative,
        seed=seed,
        sizes=data.sizes_used,
        n_omitted=unwrap(np.asarray(sum(data.omitted()))),
        joint=not joint_notes,
        notes=describe(summary.status) + omission_notes(data) + joint_notes,
        _labels=labels,
        _status=summary.status,
        _df=df,
        _acceleration=acceleration,
    )


def omission_notes(data: Data) -> tuple[str, ...]:
    if not data.has_missing:
        return ()
    if not data.omit:
        return ("The data have missing values, which reached the statistic as NaN.",)
    count = sum(int(lost.sum()) for lost in data.omitted())
    return describe_omission(count, paired=len(data.names) > len(data.samples))


def describe_omission(count: int, paired: bool = False) -> tuple[str, ...]:
    what = ("incomplete pair" if paired else "missing value") + ("s" if count > 1 else "")
    return (f"Left out {count:,} {what}.",) if count else ()


def _joint_notes(replicates: Replicates, data: Data) -> tuple[str, ...]:
    if data.n_series < 2:
        return ()
    for sample in data.samples:
        if data.omit and sample.missing is not None:
            patterns = sample.missing.reshape(-1, sample.size)
            if (patterns != patterns[0]).any():
                return (_OMISSION_NOTE,)
    return () if replicates.joint else (_SHORTCUT_NOTE,)
