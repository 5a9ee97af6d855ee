"""fdANOVA's twelve tests of equal mean functions."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.schemes.r_generator import takes_turns
from bootjack._engine.schemes.streams import RandomSource
from bootjack._engine.types import Floats
from bootjack.functional._approximations import approximate
from bootjack.functional._grouped import GroupedCurves
from bootjack.functional._statistics import Statistic
from bootjack.r._fdanova import expansion, resampled
from bootjack.r._fdanova.one_way import one_way_pvalues
from bootjack.r._fdanova.projections import Projections
from bootjack.r._fdanova.result import FdanovaResult, NamedList, Row, with_defaults
from bootjack.r._fdanova.setting import Setting, replicate_count

# In the order in which R runs them, which decides the random numbers that each gets.
_TESTS = ("FP", "CH", "CS", "L2N", "L2B", "L2b", "FN", "FB", "Fb", "GPF", "Fmaxb", "TRP")
_COUNTED = ("CH", "CS", "L2b", "Fb", "Fmaxb")
_PARAMS = {"paramFP": None, **{f"param{name}": 10_000 for name in _COUNTED}, "paramTRP": None}
_TRP = {
    "k": 30,
    "projection": "GAUSS",
    "permutation": False,
    "B_TRP": 10_000,
    "independent_projection_tests": True,
}
_FAULT = (
    "As in fdANOVA 0.1.2, L2b and Fb never resample the last curve of a group. They do if `rng` is "
    "not an RNG."
)


@takes_turns
def fanova_tests(
    x: ArrayLike | None = None,
    group_label: Any = None,
    test: str | Sequence[str] = "ALL",
    params: Mapping[str, Any] | None = None,
    parallel: bool = False,
    nslaves: int | None = None,
    *,
    rng: RandomSource = None,
    workers: int | None = None,
) -> FdanovaResult:
    """fdANOVA's ``fanova.tests``. The result has an entry for each test, with R's fields.

    Parameters
    ----------
    x, group_label
        A matrix with a curve in each column, and a label for each.
    test
        ``"ALL"``, or any of FP, CH, CS, L2N, L2B, L2b, FN, FB, Fb, GPF, Fmaxb and TRP.
    params
        ``paramCH``, ``paramCS``, ``paramL2b``, ``paramFb`` and ``paramFmaxb`` are numbers of
        replicates. ``paramFP`` is a dict of ``int``, ``B_FP``, ``basis``, ``own_basis``,
        ``own_cross_prod_mat``, ``criterion``, ``commonK``, ``minK``, ``maxK``, ``norder`` and
        ``gamma_eBIC``. ``paramTRP`` is one of ``k``, ``projection``, ``permutation``, ``B_TRP`` and
        ``independent_projection_tests``. R's dotted names work too.
    parallel, nslaves
        They only bound the threads. Results are those of R's serial run.
    rng
        An `RNG` gives R's p-values, including its fault in L2b and Fb, which never resample a
        group's last curve. Any other source gives those two tests correctly.

    Notes
    -----
    fdANOVA sums over the grid, and its resampled p-values are plain shares, which can be 0. For new
    work, `bootjack.functional.anova` integrates, and counts the data among the resamples.

    References
    ----------
    T. Górecki and Ł. Smaga (2019), "fdANOVA: an R software package for analysis of variance for
    univariate and multivariate functional data", *Computational Statistics* 34, 571–597.

    Examples
    --------
    >>> import bootjack as bj
    >>> x = [[1, 2, 1, 4, 5, 4], [2, 2, 3, 5, 5, 6], [3, 4, 3, 5, 7, 6]]
    >>> round(bj.r.fanova_tests(x, [1, 1, 1, 2, 2, 2], test="FN")["FN"]["statF"], 2)
    28.25
    """
    names = _names(test)
    setting = Setting(group_label, rng, parallel, nslaves, workers)
    run = _Run(setting, x, with_defaults("params", params, _PARAMS))
    found = {name: run.test(name) for name in _TESTS if name in names}
    entries = {name: NamedList(found[name][0]) for name in names} | {"data": x} | setting.entries
    rows = [row for name in names for row in found[name][1]]
    notes = [_FAULT] if setting.has_r_stream and {"L2b", "Fb"} & set(names) else []
    return FdanovaResult(entries, "Functional ANOVA", rows, setting.seed, notes)


def _names(test: str | Sequence[str]) -> Sequence[str]:
    names = list(dict.fromkeys(np.ravel(test).tolist()))
    if names[:1] == ["ALL"]:
        return _TESTS
    if not names or not set(names) <= set(_TESTS):
        raise ValueError(f"`test` must be 'ALL' or from {', '.join(_TESTS)}; got {test!r}")
    return names


_Outcome = tuple[dict[str, Any], list[Row]]


class _Run:
    def __init__(self, setting: Setting, x: object, params: Mapping[str, Any]) -> None:
        self.setting, self.x = setting, x
        self.counts = {
            name: replicate_count(f"param{name}", params[f"param{name}"]) for name in _COUNTED
        }
        self.of_fp = with_defaults(
            "paramFP", params["paramFP"], expansion.DEFAULTS | {"B_FP": 1000}
        )
        self.of_trp = with_defaults("paramTRP", params["paramTRP"], _TRP)

    @functools.cached_property
    def rows(self) -> Floats:
        return self.setting.curves("`x`", self.x)

    @functools.cached_property
    def curves(self) -> GroupedCurves:
        return self.setting.grouped(self.rows)

    def test(self, name: str) -> _Outcome:
        if name == "TRP":
            return self._projections()
        if name == "FP":
            kind, (value, pvalue, more) = name, self._in_a_basis()
        elif name in ("CH", "CS"):
            kind, value = name, self.curves.in_own_units(resampled.pairwise_squares(self.curves))
            pvalue = resampled.gaussian_share(
                self.setting, self.curves, name == "CH", self.counts[name]
            )
            more = {f"param{name}": self.counts[name]}
        else:
            kind = name if name == "GPF" else name[:-1]
            value, pvalue, more = self._zhangs(name, kind)
        return {f"stat{kind}": value, f"pvalue{name}": pvalue, **more}, [Row(name, value, pvalue)]

    def _zhangs(self, name: str, kind: str) -> tuple[float, float, dict[str, Any]]:
        statistic = Statistic(kind, self.curves, equal_var=True)
        restore = self.curves.in_own_units if kind == "L2" else float
        if name in _COUNTED:
            bootstrap = resampled.bootstrap_pooled if kind == "Fmax" else resampled.bootstrap_within
            count = self.counts[name]
            return (
                restore(statistic.value),
                bootstrap(self.setting, statistic, count),
                {f"param{name}": count},
            )
        fit = approximate(statistic, name.endswith("B"), self.setting.workers)
        of_f = {f"d1{name}": fit.df, f"d2{name}": fit.error_df}
        more = of_f if kind == "F" else {f"beta{name}": restore(fit.beta), f"d{name}": fit.df}
        return restore(statistic.value), fit.pvalue(statistic), more

    def _in_a_basis(self) -> tuple[float, float, dict[str, Any]]:
        setting, given = self.setting, self.of_fp
        count, more = replicate_count("B_FP", given["B_FP"]), {}
        if expansion.is_own(given):
            found = expansion.from_own_basis(
                [setting.curves("`own_basis`", given["own_basis"])], given
            )
        else:
            self.curves.require_comparison()
            found = expansion.expand(setting, [self.rows], given)
            more = {"K": found.sizes[0]}
        statistic = Statistic("F", setting.grouped(found.coordinates[:, 0]), equal_var=True)
        pvalue = resampled.permute(setting, statistic, count)
        return statistic.value, pvalue, {"B_FP": count, **found.entries, **more}

    def _projections(self) -> _Outcome:
        setting, given = self.setting, self.of_trp
        count = replicate_count("B_TRP", given["B_TRP"])
        plan = Projections.check(
            given["k"],
            given["projection"],
            given["permutation"],
            given["independent_projection_tests"],
        )
        points = len(self.curves.grid)

        def test(projections: int) -> tuple[Floats, Floats]:
            projected, pvalues = [], []
            # White noise is drawn all at once, and each Brownian motion just before its test.
            for at_once in [1] * projections if plan.is_brownian else [projections]:
                for direction in plan.directions(setting, at_once, points):
                    projected.append(self.rows @ direction)
                    pvalues.append(one_way_pvalues(setting, projected[-1], plan.permutes, count))
            return np.column_stack(projected), np.array(pvalues)

        projected, pvalues = plan.run(test)
        entries = dict(zip(("pvalues_anova", "pvalues_ATS", "pvalues_WTPS"), pvalues, strict=True))
        entries |= {"data_projections": projected, "B_TRP": count, **plan.entries()}
        return entries, plan.rows(("TRP ANOVA", "TRP ATS", "TRP WTPS"), pvalues)
