"""Simultaneous intervals for differences of percentiles."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.arrays import as_words, finite_vector, real_array, title_of
from bootjack._engine.data.counts import counts_by_sample, with_counts
from bootjack._engine.data.design import Design
from bootjack._engine.data.inputs import NAN_POLICIES, prepare
from bootjack._engine.data.samples import Data, Ragged
from bootjack._engine.intervals import dependence
from bootjack._engine.intervals.summary import ConfidenceInterval
from bootjack._engine.runtime import options
from bootjack._engine.runtime.progress import ProgressOption
from bootjack._engine.schemes.streams import RandomSource, resolve_seed
from bootjack._engine.statistics.catalogue import quantile_type
from bootjack._engine.status import Status, warn_of_problems
from bootjack._engine.types import Floats, Integers, Statuses, fields_of, unwrap
from bootjack._lazy import lazy_for_dask
from bootjack._percentiles.frequencies import Table, check_labels, read_groups, sample_names
from bootjack._percentiles.plan import Plan
from bootjack._percentiles.result import PercentileComparison


@lazy_for_dask
def compare_percentiles(
    x: ArrayLike,
    y: ArrayLike,
    *more: ArrayLike,
    probabilities: ArrayLike = (0.1, 0.25, 0.5, 0.75, 0.9),
    counts: ArrayLike | Sequence[ArrayLike | None] | None = None,
    paired: bool = False,
    clusters: ArrayLike | Sequence[ArrayLike | None] | None = None,
    labels: Sequence[object] | None = None,
    method: str = "percentile",
    adjustment: str | None = "bonferroni",
    weights: ArrayLike | None = None,
    confidence_level: float = 0.95,
    n_resamples: float = 5000,
    quantile_method: str | int = "averaged_inverted_cdf",
    axis: int | str = 0,
    nan_policy: str = "raise",
    keep_distribution: bool = True,
    rng: RandomSource = None,
    workers: int | None = None,
    progress: ProgressOption = None,
) -> PercentileComparison:
    """Where, and by how much, distributions differ. It suits data with many ties.

    Every pair of samples is compared at every probability, all from the same resamples. Options
    not listed are those of `bootstrap`.

    Parameters
    ----------
    counts
        Makes the samples frequency tables: a vector of counts (or None) for each sample's values.
        With `paired`, one vector that counts each row. The series of a batch share them.
    clusters
        As in `bootstrap`: a list with labels for each sample, or with `paired`, one for each row.
    labels
        A name for each sample.
    method
        ``"percentile"`` or ``"BC"``.
    adjustment
        How `confidence_level` comes to hold for all intervals at once: ``"bonferroni"``;
        ``"joint"``, which uses the dependence among the replicates and is never wider; or
        ``"none"``.
    weights
        How to share the error rate among the probabilities. By default, equally.
    n_resamples
        ``np.inf`` gives the exact bootstrap distribution, for independent samples.
    quantile_method
        As in `statistics.quantile`. The default is that of SAS, and R's type 2.

    Notes
    -----
    The distributions are declared to differ if any interval excludes zero. With heavy ties, an
    interval of no width is a valid answer. The paper asks for 25 values in each sample for the
    median, 50 for the quartiles, and 100 for the 10th and 90th percentiles.

    References
    ----------
    K. C. Randolph and B. Seaver (2007), "An alternative to traditional goodness-of-fit tests for
    discretely measured continuous data", *Forest Science* 53, 590–599.

    Examples
    --------
    >>> import bootjack as bj
    >>> result = bj.compare_percentiles([1, 2, 3], [1, 2, 3], counts=([60, 30, 10], [20, 30, 60]))
    >>> result.reject
    True
    """
    levels = _probabilities(probabilities)
    method = options.choice("method", method, ("percentile", "BC"))
    adjustment = options.choice("adjustment", adjustment or "none", ("bonferroni", "joint", "none"))
    confidence_level = options.level("confidence_level", confidence_level)
    kind, workers, paired = (
        quantile_type(quantile_method, "quantile_method"),
        options.worker_count(workers),
        options.flag("paired", paired),
    )
    is_exact = options.real("n_resamples", n_resamples) == math.inf
    if is_exact and (paired or adjustment == "joint"):
        raise ValueError(
            'the exact distribution is not available for paired samples or adjustment="joint"; '
            "give a finite `n_resamples`"
        )
    if clusters is not None and (is_exact or counts is not None):
        raise ValueError("`clusters` cannot go with `counts`, nor with the exact distribution")
    names = _labels(labels, 2 + len(more))
    n_pairs, rate = math.comb(len(names), 2), 1 - confidence_level
    policy = options.choice("nan_policy", nan_policy, NAN_POLICIES)
    plan = Plan(
        n_groups=len(names),
        probabilities=levels,
        quantile_type=kind,
        rates=_error_rates(rate, adjustment, weights, n_pairs, len(levels)),
        corrects_bias=method == "BC",
        joint_rate=rate if adjustment == "joint" else None,
        paired=paired,
        count=0 if is_exact else options.integer("n_resamples", n_resamples, 2),
        seed=None if is_exact else resolve_seed(rng),
        keep=options.flag("keep_distribution", keep_distribution),
        workers=workers,
        progress=progress,
    )
    data, sizes, used, n_missing, tables = _read(
        (x, y, *more), counts, clusters, axis, policy, paired
    )
    found = plan.run(data)
    status = np.array(np.broadcast_to(found.status, found.ends.shape))
    n_omitted = n_missing[0] if paired else n_missing.sum(axis=0)
    if policy == "propagate":
        is_spoilt = np.repeat((n_missing[plan.pairs] > 0).any(axis=0), len(levels), axis=0)
        found.percentiles.swapaxes(0, 1)[:, n_missing > 0] = np.nan
        found.ends[is_spoilt], status[is_spoilt] = np.nan, Status.MISSING.bit
        if found.replicates is not None:
            found.replicates[is_spoilt] = np.nan

    estimates, rounding = plan.differences(found.percentiles)
    shape = ((n_pairs,) if more else ()) + (len(levels), *found.status.shape)

    def cleaned(differences: Floats) -> Floats:
        return np.where(np.abs(differences) <= rounding, 0.0, differences).reshape(shape)

    wanted = ("standard_error", "rate", "error_of_low", "error_of_high", "ties")
    error, rates, *noise, ties = fields_of(found.ends.reshape(shape), *wanted)
    replicates, titles = found.replicates, as_words(*map(title_of, (x, y, *more)))
    result = PercentileComparison(
        estimate=cleaned(estimates),
        standard_error=error,
        confidence_interval=ConfidenceInterval(
            cleaned(found.ends["low"]), cleaned(found.ends["high"])
        ),
        monte_carlo_error=ConfidenceInterval(*noise),
        percentiles=found.percentiles,
        comparison_level=1 - rates,
        bootstrap_distribution=None
        if replicates is None
        else replicates.reshape(*shape, plan.count),
        probabilities=levels,
        labels=names,
        paired=paired,
        method=method,
        adjustment=adjustment,
        confidence_level=confidence_level,
        n_resamples=plan.count or math.inf,
        seed=plan.seed,
        sizes=sizes,
        n_omitted=unwrap(np.asarray(n_omitted * (policy == "omit"))),
        _sizes=used,
        _status=status.reshape(shape),
        _tables=tables if plan.keep else None,
        _ties=ties,
        _design=Design.of(data),
        _of_clusters=_cautions(data) if data.has_clusters else None,
        _variable=titles[0] if len({*titles}) == 1 else "",
        _titles=titles if labels is None and len({*titles} - {""}) == len(names) else (),
    )
    warn_of_problems(result)
    return result


class _Read(NamedTuple):
    data: Data  # which omits missing values, whatever the policy
    sizes: tuple[int, ...]  # as the result shows them
    used: Integers  # observations, by group and series
    n_missing: Integers  # likewise
    tables: list[Table] | None  # of a single series


def _read(
    samples: tuple[Any, ...], counts: Any, clusters: Any, axis: Any, policy: str, paired: bool
) -> _Read:
    check_labels(samples, counts, paired, options.integer("axis", axis))
    arrays = {
        name: sample if isinstance(sample, Ragged) else real_array(name, sample)
        for name, sample in zip(sample_names(len(samples)), samples, strict=True)
    }
    is_batch = any(isinstance(array, Ragged) or array.ndim > 1 for array in arrays.values())
    if is_batch or clusters is not None:
        fewest = 2 if counts is None else 1
        data = prepare(
            arrays, axis=axis, paired=paired, nan_policy=policy, clusters=clusters, min_size=fewest
        )
        data = replace(data, omit=True)
    if is_batch:
        width = len(data.samples[0].columns)
        sizes = data.sizes * width
        if counts is not None:
            data = with_counts(
                data, counts_by_sample(counts, len(data.samples)), checks_totals=False
            )
        lost = [sample.count_missing() for sample in data.samples]
        return _Read(data, sizes, np.array(data.counts() * width), np.array(lost * width), None)
    if options.integer("axis", axis) not in (0, -1):
        raise np.exceptions.AxisError(axis, 1)
    groups = read_groups(list(arrays.values()), counts, policy, paired)
    sizes = tuple(table.size for table in groups.tables)
    data = groups.as_data(paired) if clusters is None else data
    return _Read(data, sizes, np.array(sizes), np.array(groups.n_missing), groups.tables)


def _cautions(data: Data) -> Statuses:
    allowance = dependence.allowance_for(data)
    return np.asarray(dependence.cautions_of(data, allowance, "", is_linear=False), np.uint32)


def _probabilities(probabilities: ArrayLike) -> Floats:
    levels = finite_vector("`probabilities`", probabilities)
    if not levels.size or ((levels <= 0) | (levels >= 1)).any():
        raise ValueError(
            f"`probabilities` must lie strictly between 0 and 1; got {levels.tolist()}"
        )
    if len(set(levels.tolist())) < len(levels):
        raise ValueError(f"`probabilities` must all be different; got {levels.tolist()}")
    return levels


def _labels(labels: Sequence[object] | None, count: int) -> tuple[str, ...]:
    if labels is None:
        return ("x", "y") if count == 2 else tuple(f"sample {i + 1}" for i in range(count))
    names = tuple(map(str, labels))
    if len(names) != count or len(set(names)) != count:
        raise ValueError(f"`labels` must be {count} different names; got {labels!r}")
    return names


def _error_rates(
    rate: float, adjustment: str, weights: ArrayLike | None, pairs: int, count: int
) -> Floats:
    if adjustment == "none":
        if weights is not None:
            raise ValueError('`weights` share out an adjustment, so cannot go with "none"')
        return np.full(pairs * count, rate)
    shares = np.ones(count) if weights is None else finite_vector("`weights`", weights, count)
    if (shares < 0).any() or not shares.any():
        raise ValueError("`weights` must not be negative, nor all zero")
    return np.tile(rate * shares / (shares.sum() * pairs), pairs)
