"""Tests that compare a statistic with its values on rearranged data."""

import math
import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.arrays import as_words
from bootjack._engine.data.gaps import Gaps
from bootjack._engine.evaluation.bind import asked_for_python
from bootjack._engine.intervals.request import ALTERNATIVES
from bootjack._engine.runtime import options
from bootjack._engine.runtime.processes import Pool, ProcessesOption
from bootjack._engine.runtime.progress import ProgressOption
from bootjack._engine.schemes.r_generator import RNG
from bootjack._engine.schemes.streams import RandomSource, either_source, resolve_seed
from bootjack._engine.statistics.functions import Vectorized, check_vectorized, function_name
from bootjack._engine.statistics.resolve import StatisticLike
from bootjack._engine.status import warn_of_problems
from bootjack._engine.types import Array, unwrap
from bootjack._lazy import lazy_for_dask
from bootjack._permutation.binding import Request
from bootjack._permutation.inputs import KINDS, read
from bootjack._permutation.result import PermutationTestResult
from bootjack._permutation.run import Question, run
from bootjack._permutation.ties import precision_of


@lazy_for_dask
def permutation_test(
    data: Sequence[ArrayLike] | Array,
    statistic: StatisticLike,
    *,
    permutation_type: str = "independent",
    vectorized: Vectorized = None,
    n_resamples: float = 9999,
    batch: int | None = None,
    alternative: str = "two-sided",
    axis: int | str = 0,
    rng: RandomSource = None,
    random_state: RandomSource = None,
    strata: ArrayLike | Sequence[ArrayLike] | None = None,
    adjustment: str = "none",
    nan_policy: str = "propagate",
    keep_distribution: bool = True,
    compile: bool = True,
    workers: int | None = None,
    processes: ProcessesOption = None,
    progress: ProgressOption = None,
) -> PermutationTestResult:
    """A permutation test. It takes every argument of `scipy.stats.permutation_test`.

    Options not listed are those of `bootstrap`.

    Parameters
    ----------
    statistic
        A function of the samples, or a compiled statistic such as ``"correlation"`` or
        ``statistics.difference("median")``.
    permutation_type
        ``"independent"`` deals the pooled values out to the samples again. ``"samples"`` exchanges
        values within each pair, or flips the signs of a lone sample. ``"pairings"`` reorders each
        sample, to test their association.
    n_resamples
        How many random permutations to draw. If the data have no more than this, each is used once
        and the test is exact; ``np.inf`` insists on that.
    alternative
        ``"less"`` or ``"greater"`` counts the permutations at least that extreme. ``"two-sided"``
        doubles the smaller of those p-values.
    strata
        Labels within which values are permuted. For independent samples, a list with the labels of
        each; a label means the same stratum in all.
    adjustment
        ``"max-statistic"`` adds `adjusted_pvalue`, which compares each element of the statistic
        with the most extreme of all of them under each permutation. It holds the chance of any
        false rejection at the level, whatever the correlation between series. It takes their
        statistics as they are, so has power only where they share a scale, as t statistics do.
    nan_policy
        ``"omit"`` leaves out missing values or, unless the samples are independent, their rows.

    Warns
    -----
    BootjackWarning
        Once, if a p-value or some replicates are NaN.

    Notes
    -----
    The null hypothesis is that the permutations leave the distribution of the data unchanged. For
    independent samples that is one distribution for all, which says more than equal means. Of B
    random permutations, with b at least as extreme as the data, the p-value is (b + 1) / (B + 1),
    so the test never exceeds its level. Values that differ only by rounding count as ties.

    References
    ----------
    B. Phipson and G. K. Smyth (2010), "Permutation p-values should never be zero", *Statistical
    Applications in Genetics and Molecular Biology* 9, article 39.

    P. H. Westfall and S. S. Young (1993), *Resampling-Based Multiple Testing*, Wiley.

    Examples
    --------
    >>> import bootjack as bj
    >>> x, y = [5.1, 6.3, 7.2, 5.9, 8.4], [4.0, 5.2, 4.4, 3.1, 4.9]
    >>> result = bj.permutation_test((x, y), lambda x, y: x.mean() - y.mean())
    >>> round(float(result.pvalue), 4), bool(result.exact)
    (0.0159, True)
    """
    kind = options.choice("permutation_type", permutation_type, KINDS)
    series = read(data, kind, axis, nan_policy, strata)
    question = Question(
        options.choice("alternative", alternative, ALTERNATIVES),
        options.choice("adjustment", adjustment, ("none", "max-statistic")) != "none",
        options.flag("keep_distribution", keep_distribution),
        precision_of(data),
    )
    if isinstance(source := either_source(rng, random_state), RNG):
        raise ValueError("a permutation test cannot use R's stream; give an integer as `rng`")
    is_all = isinstance(n_resamples, numbers.Real) and n_resamples == math.inf
    request = Request(
        statistic=statistic,
        kind=kind,
        n_resamples=math.inf if is_all else options.integer("n_resamples", n_resamples, 1),
        vectorized=check_vectorized(vectorized),
        batch=None if batch is None else options.integer("batch", batch, 1),
        workers=options.worker_count(workers),
        pool=Pool(processes),
        obstacle=asked_for_python(compile),
        seed=resolve_seed(source),
    )
    compiled = request.compiled(series.data)
    tested = run(request, series, question, progress)
    fields: dict[str, Any] = {name: unwrap(array) for name, array in tested.fields.items()}
    result = PermutationTestResult(
        **fields,
        null_distribution=None if tested.null is None else np.moveaxis(tested.null, -1, 0),
        name=compiled.name if compiled else function_name(statistic),
        permutation_type=kind,
        alternative=question.alternative,
        sizes=series.data.sizes_used,
        seed=request.seed,
        _labels=compiled.labels if compiled else (),
        _gaps=Gaps.of(series.data),
        _obstacle=tested.obstacle,
        _titles=as_words(*series.data.titles),
    )
    warn_of_problems(result)
    return result
