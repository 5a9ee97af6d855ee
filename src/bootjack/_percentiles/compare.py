"""Simultaneous intervals for differences of percentiles."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine import options
from bootjack._engine.arrays import finite_vector
from bootjack._engine.assemble import describe_omission
from bootjack._engine.catalogue import quantile_type
from bootjack._engine.evaluator import require_replicate_memory
from bootjack._engine.intervals import ConfidenceInterval
from bootjack._engine.progress import ProgressOption
from bootjack._engine.status import MESSAGES, Status, warn
from bootjack._engine.streams import RandomSource, resolve_seed
from bootjack._engine.tables import format_level
from bootjack._engine.types import Array, Floats
from bootjack._percentiles.ends import exact_ends, replicate_ends
from bootjack._percentiles.exact import ExactDifference, quantile_distribution
from bootjack._percentiles.frequencies import read_groups
from bootjack._percentiles.resampling import replicate_groups
from bootjack._percentiles.result import PercentileComparison


def compare_percentiles(
    x: ArrayLike,
    y: ArrayLike,
    *more: ArrayLike,
    probabilities: ArrayLike = (0.1, 0.25, 0.5, 0.75, 0.9),
    counts: ArrayLike | Sequence[ArrayLike | None] | None = None,
    paired: bool = False,
    labels: Sequence[object] | None = None,
    method: str = "percentile",
    adjustment: str | None = "bonferroni",
    weights: ArrayLike | None = None,
    confidence_level: float = 0.95,
    n_resamples: float = 5000,
    quantile_method: str | int = "averaged_inverted_cdf",
    nan_policy: str = "raise",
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
        With `paired`, one vector that counts each row.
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
    groups = read_groups((x, y, *more), counts, nan_policy, paired)
    names = _labels(labels, len(groups.tables))
    first, second = np.array(list(combinations(range(len(names)), 2))).T
    shape = (len(first), len(levels)) if more else (len(levels),)
    rates = _error_rates(1 - confidence_level, adjustment, weights, len(first), len(levels))

    percentiles = np.array([table.quantiles(levels, kind) for table in groups.tables])
    estimates = (percentiles[first] - percentiles[second]).ravel()
    # Decimals that are equal on paper can differ by this much, and must not count as different.
    sizes = np.abs(percentiles)
    rounding = 8 * np.spacing(np.maximum(sizes[first], sizes[second])).ravel()
    seed, replicates, count = None, None, math.inf
    if is_exact:
        atoms = [
            [quantile_distribution(t, p, kind) for p in levels.tolist()] for t in groups.tables
        ]
        differences = [
            d
            for a, b in zip(first, second, strict=True)
            for d in map(ExactDifference, atoms[a], atoms[b])
        ]
        ends = exact_ends(differences, estimates, rounding, rates, method == "BC")
    else:
        count, seed = options.integer("n_resamples", n_resamples, 2), resolve_seed(rng)
        require_replicate_memory((3 * len(estimates) + percentiles.size,), count)
        drawn = replicate_groups(
            groups,
            levels,
            kind,
            paired=paired,
            seed=seed,
            count=count,
            workers=workers,
            progress=progress,
        )
        replicates = (drawn[first] - drawn[second]).reshape(-1, count)
        joint_rate = 1 - confidence_level if adjustment == "joint" else None
        ends = replicate_ends(replicates, estimates, rounding, rates, method == "BC", joint_rate)

    is_spoilt = np.repeat(groups.is_spoilt[first] | groups.is_spoilt[second], len(levels))
    percentiles[groups.is_spoilt] = ends.standard_error[is_spoilt] = np.nan
    if replicates is not None:
        replicates[is_spoilt] = np.nan

    def tidy(differences: Floats) -> Floats:
        cleaned = np.where(np.abs(differences) <= rounding, 0.0, differences)
        return np.where(is_spoilt, np.nan, cleaned).reshape(shape)

    redundant = _repeats(percentiles, levels)
    redundant = (redundant[first] & redundant[second]).reshape(shape)
    pairs = tuple((names[a], names[b]) for a, b in zip(first, second, strict=True))
    group_sizes = tuple(table.size for table in groups.tables)
    problems = [MESSAGES[Status.TOO_FEW_REPLICATES]] * ends.is_extreme
    problems += [MESSAGES[Status.MISSING]] * bool(is_spoilt.any())
    warn(problems)
    omission = describe_omission(groups.n_omitted, paired)
    return PercentileComparison(
        estimate=tidy(estimates),
        standard_error=ends.standard_error.reshape(shape),
        confidence_interval=ConfidenceInterval(tidy(ends.low), tidy(ends.high)),
        percentiles=percentiles,
        redundant=redundant,
        comparison_level=1 - ends.error_rates.reshape(shape),
        bootstrap_distribution=None if replicates is None else replicates.reshape((*shape, -1)),
        probabilities=levels,
        labels=names,
        pairs=pairs,
        paired=paired,
        method=method,
        adjustment=adjustment,
        confidence_level=confidence_level,
        n_resamples=count,
        seed=seed,
        sizes=group_sizes,
        n_omitted=groups.n_omitted,
        notes=(
            *problems,
            *_size_notes(names, group_sizes, levels),
            *_tie_notes(pairs, redundant, levels),
            *omission,
        ),
    )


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


def _repeats(percentiles: Floats, levels: Floats) -> Array:
    """Where a group's percentile equals that at the next lower probability."""
    order = np.argsort(levels)
    repeats = np.zeros(percentiles.shape, bool)
    repeats[:, order[1:]] = np.diff(percentiles[:, order], axis=1) == 0
    return repeats


def _size_needed(probability: float) -> int:
    """Polansky's (1999) sizes; beyond the deciles, ten observations in the tail as at them."""
    tail = float(f"{min(probability, 1 - probability):.10g}")
    return 25 if tail == 0.5 else 50 if tail >= 0.25 else max(100, math.ceil(round(10 / tail, 6)))


def _size_notes(names: Sequence[str], sizes: Sequence[int], levels: Floats) -> list[str]:
    needs = {format_level(p): _size_needed(p) for p in levels.tolist()}
    return [
        f"With n = {size:,}, {name} is too small for the interval to hold its level at "
        + ", ".join(f"{at} (needs {need:,})" for at, need in needs.items() if size < need)
        + "."
        for name, size in zip(names, sizes, strict=True)
        if size < max(needs.values())
    ]


def _tie_notes(pairs: Sequence[tuple[str, str]], redundant: Array, levels: Floats) -> list[str]:
    return [
        f"Because of ties, {a} - {b} at {', '.join(map(format_level, levels[row]))} repeats the "
        "comparison below it; redundant percentiles cost power."
        for (a, b), row in zip(pairs, np.atleast_2d(redundant), strict=True)
        if row.any()
    ]
