"""How often two-sample intervals cover (Mudelsee and Alkio 2007, section 4)."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from bootjack._engine.data.inputs import prepare
from bootjack._engine.evaluation.compiled import CompiledEvaluator
from bootjack._engine.intervals.conclusion import conclude
from bootjack._engine.intervals.request import IntervalOptions, Resampling, SecondLevel
from bootjack._engine.intervals.subject import Subject
from bootjack._engine.intervals.summary import ConfidenceInterval, with_interval
from bootjack._engine.runtime import options
from bootjack._engine.runtime.machine import require_memory
from bootjack._engine.runtime.progress import Progress, ProgressOption
from bootjack._engine.schemes.scheme import Independent
from bootjack._engine.schemes.streams import RandomSource, resolve_seed
from bootjack._two_sample.measures import differences_of, measure_names, statistic_of
from bootjack.simulate._coverage_result import TwoSampleCoverage
from bootjack.simulate._populations import Design

# Data sets are taken in blocks that hold about this many values and replicates.
_VALUES_PER_BLOCK = 2**19


def two_sample_coverage(
    design: Any = 2,
    *,
    sizes: int | Sequence[int | tuple[int, int]] = (5, 10, 20, 50, 100),
    measures: str | Sequence[str] | None = None,
    methods: str | Sequence[str] = ("normal", "t", "percentile", "BCa"),
    paired: bool = False,
    correlation: float = 0.0,
    confidence_level: float = 0.95,
    n_datasets: int = 10_000,
    n_resamples: int = 1999,
    n_inner: int = 250,
    rng: RandomSource = None,
    workers: int | None = None,
    progress: ProgressOption = None,
) -> TwoSampleCoverage:
    """Tries `bootjack.two_sample` on simulated data. Options not listed are its own.

    Each data set has a stream of its own, and all methods are tried on the same data sets.

    Parameters
    ----------
    design
        Two SciPy distributions, or one of the paper's lognormal designs with scale 4: 1 for the
        shapes 0.2 and 0.2, or 2 for 0.8 and 0.2.
    sizes
        Each is that of both samples, or a pair.
    correlation
        Pearson's, between the two values of a row, whose dependence is a normal copula. With
        ``paired=False`` it shows what comes of ignoring the pairs.

    Notes
    -----
    Coverage is the share of data sets whose interval holds the true value. Its standard error near
    95% is about 0.7 percentage points with 1,000 data sets.

    References
    ----------
    M. Mudelsee and M. Alkio (2007), "Quantifying effects in two-sample environmental experiments
    using bootstrap confidence intervals".

    Examples
    --------
    >>> import bootjack as bj
    >>> study = bj.simulate.two_sample_coverage(2, sizes=10, n_datasets=200, rng=1)
    >>> round(study.true_values["std"], 2)
    4.39
    """
    names = [methods] if isinstance(methods, str) else list(methods)
    requests = [IntervalOptions.check(name, confidence_level, "two-sided") for name in names]
    levels = [SecondLevel.check(request.method, n_inner, None) for request in requests]
    if not requests:
        raise ValueError("`methods` must name at least one interval")
    paired, workers = options.flag("paired", paired), options.worker_count(workers)
    count = options.integer("n_resamples", n_resamples, 2)
    total = options.integer("n_datasets", n_datasets, 1)
    populations, keys = Design.check(design, correlation), tuple(measure_names(measures, paired))
    pairs = _sizes(sizes, paired or bool(correlation))
    if total >= 2**32:
        raise ValueError(f"`n_datasets` must be below 2**32; got {total:,}")
    require_memory(20 * max(map(sum, pairs)), "one data set", "lower `sizes`")
    truths = np.array([[populations.true_value(key, paired)] for key in keys])
    statistic, seed = statistic_of(keys, paired), resolve_seed(rng)

    sums = np.zeros((4, len(keys), len(requests), len(pairs)))
    with Progress(progress, total * len(pairs), "data sets") as report:
        for place, (nx, ny) in enumerate(pairs):
            for begin, end in _blocks(total, count + nx + ny):
                source = np.random.default_rng([seed, nx, ny, begin])
                x, y = populations.sample(source, end - begin, nx, ny)
                data = prepare({"x": x, "y": y}, axis=1, paired=paired, nan_policy="raise")
                data = differences_of(data) if paired else data
                evaluator = CompiledEvaluator(statistic, data, workers)
                subject = Subject(data, statistic.measures, statistic.contrast, paired)
                plain = Resampling(Independent(resolve_seed(source)), count, independent=True)
                shared, df = evaluator.replicate(plain), evaluator.degrees_of_freedom()
                for i, (request, level) in enumerate(zip(requests, levels, strict=True)):
                    run = (
                        evaluator.replicate(plain._replace(second_level=level)) if level else shared
                    )
                    run = with_interval(run, subject.adapt(request), workers)
                    summary = conclude(run, request, df, subject, count).summary
                    sums[:, :, i, place] += _tally(summary.interval, truths)
                report(place * total + end)
    with np.errstate(invalid="ignore"):
        mean_length = sums[3] / (total - sums[2])
    return TwoSampleCoverage(
        miss_low=sums[0] / total,
        miss_high=sums[1] / total,
        undefined=sums[2] / total,
        mean_length=mean_length,
        true_values=dict(zip(keys, truths.ravel().tolist(), strict=True)),
        measures=keys,
        methods=tuple(request.method for request in requests),
        sizes=pairs,
        paired=paired,
        correlation=float(correlation),
        confidence_level=requests[0].confidence_level,
        n_datasets=total,
        n_resamples=count,
        seed=seed,
    )


def _sizes(sizes: Any, must_match: bool) -> tuple[tuple[int, int], ...]:
    pairs = []
    for size in sizes if np.iterable(sizes) else [sizes]:
        both = list(size) if np.iterable(size) else [size, size]
        if len(both) != 2 or (must_match and both[0] != both[1]):
            wanted = "equal for paired or correlated samples" if must_match else "numbers or pairs"
            raise ValueError(f"`sizes` must be {wanted}; got {size!r}")
        pairs.append((options.integer("sizes", both[0], 2), options.integer("sizes", both[1], 2)))
    if not pairs:
        raise ValueError("`sizes` must hold at least one size")
    return tuple(pairs)


def _blocks(total: int, values_each: int) -> Iterator[tuple[int, int]]:
    return itertools.pairwise([*range(0, total, max(1, _VALUES_PER_BLOCK // values_each)), total])


def _tally(interval: ConfidenceInterval, truths: Any) -> list[Any]:
    low, high = interval
    is_undefined = np.isnan(low) | np.isnan(high)
    lengths = np.where(is_undefined, 0, high - low)
    # With discrete data an end can equal the true value, but for rounding.
    margin = 1e-14 * np.abs(truths) + 1e-9 * np.nan_to_num(lengths, posinf=0)
    parts = (truths + margin < low, truths - margin > high, is_undefined, lengths)
    return [part.sum(axis=-1) for part in parts]
