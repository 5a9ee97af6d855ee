"""Confidence intervals for any statistic."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.blocks import with_blocks
from bootjack._engine.data.design import INDEPENDENT_ROWS, Design, TellsDesign, design_of
from bootjack._engine.data.inputs import name_samples, prepare
from bootjack._engine.evaluation.bind import asked_for_python, bind, left_out_of
from bootjack._engine.intervals.bootstrapped import Bootstrapped
from bootjack._engine.intervals.request import ErrorOption, IntervalOptions, Resampling, SecondLevel
from bootjack._engine.intervals.summary import with_interval
from bootjack._engine.results.assemble import assemble
from bootjack._engine.results.result import BootstrapResult
from bootjack._engine.runtime import options
from bootjack._engine.runtime.processes import Pool, ProcessesOption
from bootjack._engine.runtime.progress import ProgressOption
from bootjack._engine.schemes.r_generator import RNG, takes_turns
from bootjack._engine.schemes.streams import (
    RandomSource,
    either_source,
    for_stream,
    resolve_scheme,
    seed_of,
)
from bootjack._engine.statistics.functions import Vectorized
from bootjack._engine.statistics.resolve import StatisticLike
from bootjack._engine.status import warn, warn_of_problems
from bootjack._engine.types import Array, Floats
from bootjack._lazy import lazy_for_dask
from bootjack._split import if_split
from bootjack._split.calls import bootstrap_in_chunks

_AS_IN_R = "with R's stream its own rounding is kept"
_OTHER_DATA = (
    "`bootstrap_result` has another estimate than this call, yet their replicates were pooled. "
    "Give the same statistic, data and `counts`, with the series in the same order."
)


@if_split(bootstrap_in_chunks)
@lazy_for_dask
@takes_turns
def bootstrap(
    data: Sequence[ArrayLike] | Array,
    statistic: StatisticLike,
    *,
    n_resamples: int = 9999,
    batch: int | None = None,
    vectorized: Vectorized = None,
    paired: bool = False,
    axis: int | str = 0,
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    method: str = "BCa",
    bootstrap_result: Any = None,
    rng: RandomSource = None,
    random_state: RandomSource = None,
    counts: ArrayLike | Sequence[ArrayLike | None] | None = None,
    strata: ArrayLike | Sequence[ArrayLike | None] | None = None,
    clusters: ArrayLike | Sequence[ArrayLike | None] | None = None,
    blocks: str | None = None,
    block_length: float | Sequence[float] | None = None,
    nan_policy: str = "propagate",
    split: bool = False,
    joint: bool = False,
    keep_distribution: bool = True,
    n_inner: int = 250,
    standard_error: ErrorOption = None,
    compile: bool = True,
    workers: int | None = None,
    processes: ProcessesOption = None,
    progress: ProgressOption = None,
) -> BootstrapResult:
    """A bootstrap confidence interval. It takes every argument of `scipy.stats.bootstrap`.

    Parameters
    ----------
    data
        The samples, such as ``(x,)`` or ``(x, y)``. They must broadcast, apart from `axis`.
        Dask arrays give a `LazyResult`. A compiled statistic needs finite real numbers; a Python
        function also takes text, times, objects, and complex and infinite values.
    statistic
        A name such as ``"median"``, a statistic from `bootjack.statistics`, a list of those, or
        any function of the samples. One that consists of reductions and arithmetic is compiled.
    n_resamples
        How many resamples to draw. It may be 0 with `bootstrap_result`.
    batch
        Resamples in each call of a Python statistic; by default, about a megabyte of them.
        It never changes the resamples.
    vectorized
        Whether a Python statistic takes ``axis``. By default its signature decides.
        ``"series"`` also says that it treats each series on its own, so that they can be split up
        for ``keep_distribution=False`` and for Dask.
    paired
        Resample all samples with the same indices.
    axis
        The axis of the observations, or for an xarray DataArray the name of their dimension. Each
        position along the other axes is a series.
    confidence_level
        Between 0 and 1.
    alternative
        ``"two-sided"``, ``"less"`` for an upper bound, or ``"greater"`` for a lower bound.
    method
        ``"auto"`` picks the interval that best holds its level for this statistic on these data,
        and the result says which. The others are ``"BCa"``, ``"BC"``, ``"percentile"``,
        ``"basic"``, ``"normal"``, ``"t"``, ``"studentized"`` (the bootstrap-t) and
        ``"calibrated"`` (the double bootstrap).
    bootstrap_result
        An earlier result, ours or SciPy's, whose replicates are kept and added to.
    rng, random_state
        A seed or NumPy generator, under either name, or `bootjack.r.RNG` for the resamples
        of R's ``boot``. The result records the seed.
    counts
        Makes a sample a frequency table: how many times each of its values was observed. The
        result is that of the repeated values, at a cost that follows the rows of the table. Pairs
        have one vector, and several independent samples a vector (or None) for each. The series
        of a batch share them.
    strata
        A label for each observation; each stratum is resampled on its own. For several
        independent samples, a list with labels or None for each.
    clusters
        A label for each observation, such as its site or subject. Clusters are resampled whole,
        each within its stratum. For several independent samples, a list with labels for each; a
        label that they share is one cluster.
    blocks
        For a time series, resamples runs of neighbouring rows: ``"stationary"`` ones of random
        length, or ``"circular"`` or ``"moving"`` ones of fixed length. Gaps are closed up.
    block_length
        The length, or its mean; or one for each independent sample. By default each series gets
        its own, by Politis and White's rule.
    nan_policy
        ``"propagate"``, ``"omit"`` or ``"raise"``, for NaN, NaT, None, pandas' NA and masked
        values.
    split
        For one series that is too long for a machine: Dask arrays or data frame columns stay in
        their chunks. It serves statistics of sums, such as means, variances, correlations and
        regressions. The seed and the chunking together fix the result.
    joint
        Resample all series with the same indices even for quantiles and the MAD, so that
        replicates of different series can be combined. This gives up their fastest path.
    keep_distribution
        False drops each series' replicates once its interval is found, so that memory does not
        grow with series × resamples. For a function that takes ``axis``, see `vectorized`.
    n_inner
        Resamples of each resample, for the calibrated interval and a bootstrap `standard_error`.
    standard_error
        What studentizes a resample: ``"jackknife"``, ``"bootstrap"``, or a function that is called
        like a Python statistic. By default the jackknife, in closed form, for smooth built-in
        statistics, and the bootstrap for all others.
    compile
        False calls a Python function on every resample, even if it has a compiled form.
    workers
        Threads for a compiled statistic; by default, the cores this process may use. It never
        changes the result. For a Python statistic, see `processes`.
    processes
        Spreads the calls of a slow Python statistic over this many processes (-1 for all cores;
        it needs joblib), or over a `concurrent.futures.Executor` or Dask client. The result is the
        same. By default all calls are on the calling thread. Compiled statistics ignore it.
    progress
        True or False for a bar, or a function of ``(done, total)``. By default a bar appears on
        a terminal after a second.

    Warns
    -----
    BootjackWarning
        Once, if anything was degenerate. It says what was done.

    Notes
    -----
    The statistic is computed on `n_resamples` samples drawn from the data with replacement, and the
    interval is read from those replicates. BCa shifts the percentiles for bias, found from the
    share of replicates below the estimate, and for skewness, found by the jackknife. Its level is
    approximate, and too low for small or very skewed samples: read `cautions` in the result, and
    consider ``method="auto"``.

    References
    ----------
    B. Efron and R. J. Tibshirani (1993), *An Introduction to the Bootstrap*, Chapman and Hall.

    T. J. DiCiccio and B. Efron (1996), "Bootstrap confidence intervals", *Statistical Science* 11,
    189–228.

    A. Patton, D. N. Politis and H. White (2009), "Correction to 'Automatic block-length selection
    for the dependent bootstrap'", *Econometric Reviews* 28, 372–375.

    Examples
    --------
    >>> import bootjack as bj
    >>> result = bj.bootstrap(([3.1, 4.7, 2.2, 9.4, 5.0, 3.8, 6.1, 2.9],), "mean", rng=1)
    >>> low, high = result.confidence_interval
    >>> bool(low < result.estimate < high)
    True
    """
    request = IntervalOptions.check(method, confidence_level, alternative)
    second_level = SecondLevel.check(request.method, n_inner, standard_error)
    count = options.integer("n_resamples", n_resamples, 0)
    keep, joint = options.flag("keep_distribution", keep_distribution), options.flag("joint", joint)
    workers, pool = options.worker_count(workers), Pool(processes)
    source = either_source(rng, random_state)
    earlier = _earlier_replicates(bootstrap_result)
    if count == 0 and earlier is None:
        raise ValueError("`n_resamples` must be positive, unless `bootstrap_result` has replicates")
    checked = prepare(
        name_samples(data),
        axis=axis,
        paired=paired,
        nan_policy=nan_policy,
        strata=strata,
        clusters=clusters,
        counts=counts,
        in_label_order=isinstance(source, RNG),
        any_kind=True,
    )
    checked = for_stream(checked, source)
    how: dict[str, Any] = {
        "workers": workers,
        "pool": pool,
        "vectorized": vectorized,
        "batch": batch,
    }
    how["obstacle"] = asked_for_python(compile) or (_AS_IN_R if isinstance(source, RNG) else "")
    left_out = left_out_of(statistic, block_length is None or request.method == "auto", **how)
    checked = with_blocks(checked, blocks, block_length, workers, left_out)
    if earlier is not None:
        _require_same_design(bootstrap_result, Design.of(checked))
    evaluator, name, labels, subject, obstacle = bind(
        statistic,
        checked,
        n_discarded=0 if keep or earlier is not None else count,
        second_level=second_level,
        **how,
    )
    request = subject.adapt(request)

    earlier_seed = getattr(bootstrap_result, "seed", None)
    scheme = resolve_scheme(
        earlier_seed if source is None and isinstance(earlier_seed, int) else source,
        checked,
        request.method,
        joint=joint,
    )
    seed = seed_of(scheme) if count or second_level else earlier_seed
    resampling = Resampling(
        scheme, count, request, second_level, keep=keep, joint=joint, progress=progress
    )
    if earlier is None:
        run = evaluator.replicate(resampling)
    else:
        # Numbering on from the earlier replicates keeps a reused seed from repeating them.
        resampling = resampling._replace(first=earlier.shape[-1], interval=None, keep=True)
        run = _append(evaluator.replicate(resampling), earlier, bootstrap_result)
        run = with_interval(run, request, workers)
        run = run if keep else run._replace(values=None, second_level=None)
        seed = seed if seed == earlier_seed else None
    pool.release()
    df = evaluator.degrees_of_freedom()
    result = assemble(
        run,
        request,
        resampling,
        subject,
        name=name,
        labels=labels,
        df=df,
        seed=seed,
        obstacle=obstacle,
    )
    warn_of_problems(result)
    return result


def _earlier_replicates(result: Any) -> Floats | None:
    if result is None:
        return None
    if not hasattr(result, "bootstrap_distribution"):
        raise ValueError("`bootstrap_result` must have the attribute `bootstrap_distribution`")
    if result.bootstrap_distribution is None:
        raise ValueError("`bootstrap_result` was made with keep_distribution=False")
    values = np.atleast_1d(np.asarray(result.bootstrap_distribution, np.float64))
    return values if values.shape[-1] else None


def _require_same_design(result: object, design: Design) -> None:
    earlier = design_of(result) if isinstance(result, TellsDesign) else INDEPENDENT_ROWS
    pairs: Any = zip(earlier._replace(is_chosen=design.is_chosen), design, strict=True)
    if not all(np.array_equal(a, b) for a, b in pairs):
        was, now = (each.phrase() or " row by row" for each in (earlier, design))
        now = " others" if now == was else now
        raise ValueError(
            f"`bootstrap_result` was resampled{was}, but this call resamples{now}; give the same "
            "`clusters`, `strata`, `blocks` and `block_length`"
        )


def _is_of_other_data(earlier: BootstrapResult, estimate: Floats) -> bool:
    """A Python statistic may be random, as many fits are, so it is allowed more."""
    slack = np.nan_to_num(earlier.standard_error) * (1e-3 if earlier.compiled else 3)
    with np.errstate(invalid="ignore", over="ignore"):
        return bool(np.any(abs(estimate - earlier.estimate) > slack + 1e-9 * abs(estimate)))


def _append(new: Bootstrapped, earlier: Floats, its_result: object) -> Bootstrapped:
    assert new.values is not None
    if earlier.shape[:-1] != new.estimate.shape:
        raise ValueError(
            f"`bootstrap_result` holds replicates of shape {earlier.shape[:-1]}, but the "
            f"statistic has shape {new.estimate.shape} on these data"
        )
    if isinstance(its_result, BootstrapResult) and _is_of_other_data(its_result, new.estimate):
        warn([_OTHER_DATA])
    is_joint = getattr(its_result, "joint", True) and (new.shares_draws or not new.values.size)
    values = np.concatenate([earlier, new.values], axis=-1)
    return new._replace(values=values, shares_draws=is_joint)
