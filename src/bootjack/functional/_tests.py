"""Tests of whether groups of curves share a mean function."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.runtime import options
from bootjack._engine.runtime.machine import require_memory
from bootjack._engine.runtime.progress import Progress, ProgressOption
from bootjack._engine.schemes.streams import RandomSource, resolve_seed
from bootjack.functional._approximations import approximate
from bootjack.functional._inputs import Domain, Given, Interval
from bootjack.functional._levels.cautions import Procedure, assess, sentences
from bootjack.functional._result import CurveTest
from bootjack.functional._statistics import TESTS, Statistic

_RESAMPLED = ("bootstrap", "permutation")
# The first that applies is the default.
_METHODS = {
    "L2": ("naive", "bias-reduced", *_RESAMPLED),
    "F": ("bias-reduced", "naive", *_RESAMPLED),
    "GPF": ("naive", *_RESAMPLED),
    "Fmax": _RESAMPLED,
}


def anova(
    curves: ArrayLike,
    groups: Any,
    *,
    grid: ArrayLike | None = None,
    interval: Interval = None,
    test: str = "F",
    method: str | None = None,
    equal_var: bool = True,
    quadrature: str = "trapezoid",
    n_resamples: int = 9999,
    nan_policy: str = "raise",
    rng: RandomSource = None,
    workers: int | None = None,
    progress: ProgressOption = None,
) -> CurveTest:
    """Tests whether the groups of curves share a mean function.

    Parameters
    ----------
    curves, groups
        A matrix with a curve in each row, and a label of any type for each.
    grid
        Where the columns were observed, in any order and at any spacing; by default 0, 1, 2, ...
    interval
        The part of the grid to test. An end between two points is interpolated.
    test
        ``"L2"`` integrates the squares between the groups, and ``"F"`` divides that by the same
        within them. ``"GPF"`` averages the pointwise F statistic, and ``"Fmax"`` takes its maximum.
    method
        ``"naive"`` (the default for L2 and GPF), ``"bias-reduced"`` (for L2 and F, and the default
        for F), ``"bootstrap"`` (the default for Fmax) or ``"permutation"``.
    equal_var
        False lets the groups' covariances differ. That rules out permutation, and GPF then needs
        the bootstrap.
    quadrature
        ``"trapezoid"``, or ``"sum"`` to add up the points as fdANOVA does.
    nan_policy
        ``"raise"``, ``"omit"`` to leave out curves with a gap in the interval, or ``"propagate"``.

    Notes
    -----
    The L2 statistic integrates the pointwise sum of squares between groups, and the F-type one
    divides that by the integral within groups. GPF integrates the pointwise F statistic, and Fmax
    takes its maximum, which suits a difference in a short stretch.

    References
    ----------
    T. Górecki and Ł. Smaga (2019), "fdANOVA: an R software package for analysis of variance for
    univariate and multivariate functional data", *Computational Statistics* 34, 571–597.

    "Two-sample problem for functional data" (2015), seminar slides on Zhang's tests.

    Examples
    --------
    >>> import bootjack as bj
    >>> curves = [[1, 2, 3], [2, 2, 4], [1, 3, 3], [4, 5, 5], [5, 5, 7], [4, 6, 6]]
    >>> round(bj.functional.anova(curves, list("aaabbb")).statistic, 2)
    30.7
    """
    plan = _Plan.check(test, method, equal_var, n_resamples, workers)
    grouped = Domain(grid, interval, quadrature, nan_policy).of_labelled(curves, groups)
    return plan.run(grouped, rng, progress)


def two_sample(
    a: ArrayLike,
    b: ArrayLike,
    *,
    paired: bool = False,
    grid: ArrayLike | None = None,
    interval: Interval = None,
    test: str = "L2",
    method: str | None = None,
    equal_var: bool = True,
    quadrature: str = "trapezoid",
    n_resamples: int = 9999,
    nan_policy: str = "raise",
    rng: RandomSource = None,
    workers: int | None = None,
    progress: ProgressOption = None,
) -> CurveTest:
    """`anova` for two matrices of curves.

    Parameters
    ----------
    paired
        True matches the curves row by row, and tests whether their differences have a mean of
        zero. ``"permutation"`` then flips the differences' signs, `equal_var` has no effect, and
        ``nan_policy="omit"`` leaves out both curves of an incomplete pair.

    Notes
    -----
    For independent samples, the L2 statistic is ``n1 * n2 / (n1 + n2)`` times the integral of the
    squared difference of the mean curves. `pointwise` says where they differ.

    References
    ----------
    "Two-sample problem for functional data" (2015), seminar slides on Zhang's tests.

    Examples
    --------
    >>> import bootjack as bj
    >>> a, b = [[1, 2, 3], [2, 2, 4], [1, 3, 3]], [[4, 5, 5], [5, 5, 7], [4, 6, 6]]
    >>> round(bj.functional.two_sample(a, b).statistic, 2)
    25.58
    """
    is_paired = options.flag("paired", paired)
    is_equal = options.flag("equal_var", equal_var) or is_paired
    plan = _Plan.check(test, method, is_equal, n_resamples, workers)
    domain = Domain(grid, interval, quadrature, nan_policy)
    return plan.run(domain.of_samples({"`a`": a, "`b`": b}, is_paired), rng, progress)


def resample_count(n_resamples: object, floats_each: int) -> int:
    count = options.integer("n_resamples", n_resamples, 1)
    require_memory(floats_each * count, f"{count:,} resamples", "lower `n_resamples`")
    if count >= 2**32:
        raise ValueError(f"`n_resamples` must be below 2**32; got {count:,}")
    return count


@dataclass(frozen=True)
class _Plan:
    test: str
    method: str
    equal_var: bool
    count: int
    workers: int

    @classmethod
    def check(
        cls, test: str, method: str | None, equal_var: object, n_resamples: object, workers: object
    ) -> "_Plan":
        test, is_equal = options.choice("test", test, TESTS), options.flag("equal_var", equal_var)
        allowed: tuple[str, ...] = _METHODS[test]
        if not is_equal:
            allowed = allowed[:-1] if test in ("L2", "F") else ("bootstrap",)
        chosen = options.choice("method", method or allowed[0], _METHODS["L2"])
        if chosen not in allowed:
            raise ValueError(
                f"the {test} test{'' if is_equal else ' with equal_var=False'} has no {chosen} "
                f"method; use {' or '.join(map(repr, allowed))}"
            )
        return cls(
            test, chosen, is_equal, resample_count(n_resamples, 4), options.worker_count(workers)
        )

    def run(self, given: Given, rng: RandomSource, progress: ProgressOption) -> CurveTest:
        curves = given.curves
        curves.require_comparison()
        if not self.equal_var:
            curves.require_pairs("`equal_var=False`")
        statistic = Statistic(self.test, curves, self.equal_var)
        fit = seed = null = None
        if self.method not in _RESAMPLED or not statistic.is_pointwise:
            fit = approximate(statistic, self.method == "bias-reduced", self.workers)
            pvalue = fit.pvalue(statistic)
        if self.method in _RESAMPLED:
            seed = resolve_seed(rng)
            with Progress(progress, self.count) as report:
                null, least = statistic.replicate(
                    self.method, seed, self.count, self.workers, report
                )
            pvalue = (int(np.count_nonzero(null >= least)) + 1) / (self.count + 1)

        def restored(value: Any, has_unit: bool = self.test == "L2") -> Any:
            value = curves.in_own_units(value) if has_unit else value
            return value * math.nan if curves.propagates else value

        if math.isinf(restored(statistic.value)):
            raise ValueError("the statistic is beyond the range of floats; change the curves' unit")
        cautions = assess(given, Procedure(self.test, self.method, self.equal_var))
        return CurveTest(
            statistic=restored(statistic.value),
            pvalue=restored(pvalue, False),
            beta=fit and restored(fit.beta, not statistic.is_pointwise),
            kappa=fit and fit.df / curves.contrasts,
            df=fit and ((fit.df, fit.error_df) if self.test == "F" else fit.df),
            null_distribution=None if null is None else restored(null),
            groups=curves.labels,
            sizes=tuple(curves.sample_sizes.tolist()),
            grid=curves.grid,
            means=restored(curves.mean_curves(), False),
            test=self.test,
            method=self.method,
            equal_var=self.equal_var,
            seed=seed,
            n_omitted=curves.n_omitted,
            notes=curves.notes() + statistic.notes + sentences(cautions),
            paired=curves.is_paired,
            _layout=curves.describe(),
            _cautions=cautions,
            _spreads=curves.deviations(),
        )
