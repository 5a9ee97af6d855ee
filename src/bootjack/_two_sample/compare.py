"""Intervals for how two samples differ."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from bootjack import _core
from bootjack._engine.cautions import Caution
from bootjack._engine.data.arrays import as_words, title_of
from bootjack._engine.data.blocks import with_blocks
from bootjack._engine.data.counts import written_out
from bootjack._engine.data.gaps import Gaps
from bootjack._engine.data.inputs import prepare
from bootjack._engine.data.samples import Data
from bootjack._engine.evaluation.bind import bind, left_out_of
from bootjack._engine.intervals.request import ErrorOption, IntervalOptions, Resampling, SecondLevel
from bootjack._engine.results.assemble import assemble
from bootjack._engine.runtime import options
from bootjack._engine.runtime.progress import ProgressOption
from bootjack._engine.schemes.r_generator import takes_turns
from bootjack._engine.schemes.streams import RandomSource, for_stream, resolve_scheme, seed_of
from bootjack._engine.status import warn_of_problems
from bootjack._engine.types import Floats, Statuses
from bootjack._lazy import lazy_for_dask
from bootjack._split import if_split
from bootjack._two_sample.in_chunks import two_sample_in_chunks
from bootjack._two_sample.measures import EFFECT_SIZES, differences_of, measure_names, statistic_of
from bootjack._two_sample.result import TwoSampleResult

# Independent normal samples reach this twice in a thousand.
_SUSPICIOUS_SCORE = 3.09
_MOST_PLOTTED = 1_000_000  # observations of frequency tables


@if_split(two_sample_in_chunks)
@lazy_for_dask
@takes_turns
def two_sample(
    x: ArrayLike,
    y: ArrayLike,
    *,
    paired: bool = False,
    measures: str | Sequence[str] | None = None,
    method: str = "BCa",
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    n_resamples: int = 1999,
    acceleration: str = "jackknife",
    axis: int | str = 0,
    counts: ArrayLike | Sequence[ArrayLike | None] | None = None,
    clusters: ArrayLike | Sequence[ArrayLike | None] | None = None,
    blocks: str | None = None,
    block_length: float | Sequence[float] | None = None,
    nan_policy: str = "raise",
    split: bool = False,
    joint: bool = False,
    keep_distribution: bool = True,
    n_inner: int = 250,
    standard_error: ErrorOption = None,
    rng: RandomSource = None,
    workers: int | None = None,
    progress: ProgressOption = None,
) -> TwoSampleResult:
    """How a treatment `x` differs from a control `y`, in location and in scale.

    All measures are computed on the same resamples. Options not listed are those of `bootstrap`.

    Parameters
    ----------
    paired
        Whether ``x[i]`` and ``y[i]`` belong together. The measures are then the ``"mean"`` and
        ``"median"`` of ``x - y``. Otherwise they are the differences of the ``"mean"``,
        ``"median"``, ``"std"`` (divisor n - 1) and ``"mad"`` (times 1.4826).
    measures
        Those to compute; by default, all of the above. The effect sizes ``"cohens_d"``,
        ``"hedges_g"`` and ``"probability_of_superiority"`` can be added. Their formulas are the
        same for pairs, which are only resampled together.
    acceleration
        For BCa: ``"jackknife"``, the usual one, or ``"nested"``, the paper's equation 2, which is
        smaller by about the square root of n. For paired samples they are the same.
    counts
        Makes the samples frequency tables: a vector of counts (or None) for the values of `x`, and
        one for those of `y`. With `paired`, one vector that counts each pair.
    clusters
        Labels for `x` and labels for `y`; or for pairs, one label each. A label that both samples
        have is one cluster, whose rows in both are resampled together.
    blocks, block_length
        As in `bootstrap`. Pairs move together; independent series each have their own blocks.
    split
        As in `bootstrap`. The measures are then the mean, the SD, Cohen's d and Hedges' g.
    standard_error
        As in `bootstrap`. A function gets `x` and `y`, or their differences if paired, and returns
        a value for each measure.

    Notes
    -----
    Independent samples are resampled separately, and pairs as pairs. Treating correlated pairs as
    independent gives the wrong level. The paper found 10 pairs enough for the median of
    differences, 20 values in each sample for a difference of medians, and 50 for one of MADs.

    References
    ----------
    M. Mudelsee and M. Alkio (2007), "Quantifying effects in two-sample environmental experiments
    using bootstrap confidence intervals".

    Examples
    --------
    >>> import bootjack as bj
    >>> result = bj.two_sample([5.1, 6.3, 7.2, 5.9, 8.4], [4.0, 5.2, 4.4, 3.1, 4.9], rng=1)
    >>> round(float(result["median"].estimate), 6)
    1.9
    """
    request = IntervalOptions.check(method, confidence_level, alternative)
    second_level = SecondLevel.check(request.method, n_inner, standard_error)
    count, workers = options.integer("n_resamples", n_resamples, 1), options.worker_count(workers)
    keep, joint = options.flag("keep_distribution", keep_distribution), options.flag("joint", joint)
    nested = options.choice("acceleration", acceleration, ("jackknife", "nested")) == "nested"
    data = prepare(
        {"`x`": x, "`y`": y},
        axis=axis,
        paired=paired,
        nan_policy=nan_policy,
        clusters=clusters,
        counts=counts,
    )
    data = for_stream(data, rng)
    names = measure_names(measures, paired, effect_sizes=True)
    plain = tuple(key for key in names if key not in EFFECT_SIZES)
    effects = tuple(key for key in names if key in EFFECT_SIZES)
    # The differences of pairs choose the blocks, unless a measure reads the pairs themselves.
    if effects or not paired:
        left_out = left_out_of(statistic_of(effects, True), workers=workers) if paired else None
        data = with_blocks(data, blocks, block_length, workers, left_out)
        operands = differences_of(data) if paired else data
    else:
        operands = with_blocks(differences_of(data), blocks, block_length, workers)
    if plain and effects and callable(standard_error):
        raise ValueError("with a function as `standard_error`, ask for the effect sizes separately")
    parts = [(keys, its_data) for keys, its_data in ((plain, operands), (effects, data)) if keys]
    bound = [
        bind(
            statistic_of(keys, bool(paired)),
            its_data,
            workers=workers,
            n_discarded=0 if keep else count,
            second_level=second_level,
        )
        for keys, its_data in parts
    ]

    scheme, gaps = resolve_scheme(rng, operands, request.method, joint=joint), Gaps.of(data)
    seed, of_pairing = seed_of(scheme), None if paired else _of_pairing(data, workers)
    results = {}
    for (keys, its_data), (evaluator, _, _, subject, obstacle) in zip(parts, bound, strict=True):
        subject = replace(subject, holds_differences=its_data is not data)
        adapted = subject.adapt(request)
        resampling = Resampling(
            scheme,
            count,
            adapted,
            second_level,
            keep=keep,
            joint=joint,
            nested_acceleration=nested,
            progress=progress,
        )
        run = evaluator.replicate(resampling)
        df = np.broadcast_to(evaluator.degrees_of_freedom(), run.estimate.shape)
        for i, key in enumerate(keys):
            results[key] = assemble(
                run.output(i),
                adapted,
                resampling,
                subject.output(i),
                name=names[key],
                df=df[i, ...],
                seed=seed,
                gaps=gaps,
                obstacle=obstacle,
                more_cautions=of_pairing,
            )
    result = TwoSampleResult(
        {key: results[key] for key in names},
        paired=bool(paired),
        seed=seed,
        sizes=data.sizes_used,
        method=request.method,
        confidence_level=request.confidence_level,
        n_resamples=count,
        _samples=_to_plot(operands) if keep else None,
        _pairs=_to_plot(data) if keep and paired else None,
        _titles=as_words(title_of(x), title_of(y)),
    )
    warn_of_problems(result)
    return result


def _to_plot(data: Data) -> tuple[Floats, ...] | None:
    if data.batch_shape or (
        data.is_table and sum(data.sizes_used) + data.n_omitted() > _MOST_PLOTTED
    ):
        return None
    whole = written_out(data, "pass keep_distribution=False")
    return tuple(np.array(column, np.float64) for column in whole.columns)


def _of_pairing(data: Data, workers: int) -> Statuses | None:
    if (
        data.is_dependent
        or data.is_tallied
        or not (data.is_ragged or data.sizes[0] == data.sizes[1])
    ):
        return None
    scores = _core.row_correlation_scores(data.for_kernels(workers)).reshape(data.batch_shape)
    return Caution.LOOKS_PAIRED.where(np.abs(scores) > _SUSPICIOUS_SCORE)
