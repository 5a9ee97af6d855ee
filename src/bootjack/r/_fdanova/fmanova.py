"""Tests for curves of several variables (Górecki and Smaga 2017)."""

import builtins
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.schemes.r_generator import takes_turns
from bootjack._engine.schemes.streams import RandomSource
from bootjack._engine.types import Floats
from bootjack.r._fdanova import expansion
from bootjack.r._fdanova.manova import NAMES, Manova
from bootjack.r._fdanova.projections import Projections
from bootjack.r._fdanova.result import FdanovaResult, Row
from bootjack.r._fdanova.setting import Setting, replicate_count


@takes_turns
def fmanova_ptbfr(
    x: Any = None,
    group_label: Any = None,
    int: ArrayLike | None = None,
    B: builtins.int = 1000,
    parallel: bool = False,
    nslaves: builtins.int | None = None,
    basis: str = "Fourier",
    own_basis: Any = None,
    own_cross_prod_mat: ArrayLike | None = None,
    criterion: str = "BIC",
    commonK: str = "mode",
    minK: builtins.int | None = None,
    maxK: builtins.int | None = None,
    norder: builtins.int = 4,
    gamma_eBIC: float = 0.5,
    *,
    rng: RandomSource = None,
) -> FdanovaResult:
    """fdANOVA's ``fmanova.ptbfr``: permutation tests on a basis expansion.

    `x` is a list with a matrix for each variable, and a curve in each column. The result has
    ``W``, ``LH``, ``P`` and ``R``, their p-values such as ``pvalueW``, and the sizes of the bases,
    ``Km``, with the largest, ``KM``. The other arguments are those of the FP test in
    `fanova_tests`; `own_basis` is a list like `x`.

    Notes
    -----
    The four statistics are those of Wilks, Lawley and Hotelling, Pillai, and Roy. Their p-values
    come from permuting the groups' labels.

    References
    ----------
    T. Górecki and Ł. Smaga (2019), "fdANOVA: an R software package for analysis of variance for
    univariate and multivariate functional data", *Computational Statistics* 34, 571–597.

    Examples
    --------
    >>> import numpy as np
    >>> import bootjack as bj
    >>> x = list(np.sin(np.arange(400.0) ** 2).reshape(2, 20, 10))
    >>> result = bj.r.fmanova_ptbfr(x, [1, 2] * 5, B=99, maxK=5, rng=1)
    >>> round(float(result["W"]), 3)
    0.684
    """
    setting, count = Setting(group_label, rng, parallel, nslaves, None), replicate_count("B", B)
    given = {
        "int": int,
        "basis": basis,
        "own_basis": own_basis,
        "own_cross_prod_mat": own_cross_prod_mat,
        "criterion": criterion,
        "commonK": commonK,
        "minK": minK,
        "maxK": maxK,
        "norder": norder,
        "gamma_eBIC": gamma_eBIC,
    }
    entries: dict[str, Any] = {}
    if expansion.is_own(given):
        found = expansion.from_own_basis(setting.variables("`own_basis`", own_basis), given)
    else:
        found = expansion.expand(setting, setting.variables("`x`", x), given)
        entries = {"data": x, "Km": np.array(found.sizes), "KM": max(found.sizes)}
    manova = Manova(setting, found.coordinates)
    pvalues = manova.permuted_pvalues(setting.permutations, count)
    rows = list(map(Row, NAMES, manova.statistics.tolist(), pvalues.tolist()))
    for name, row in zip(("W", "LH", "P", "R"), rows, strict=True):
        entries |= {name: row.statistic, f"pvalue{name}": row.pvalue}
    entries |= {"B": count, **found.entries, **setting.entries}
    return FdanovaResult(
        entries, "Functional MANOVA, by permutation in a basis", rows, setting.seed
    )


@takes_turns
def fmanova_trp(
    x: Any,
    group_label: Any,
    k: ArrayLike = 30,
    projection: str = "GAUSS",
    permutation: bool = False,
    B: int = 1000,
    independent_projection_tests: bool = True,
    parallel: bool = False,
    nslaves: int | None = None,
    *,
    rng: RandomSource = None,
) -> FdanovaResult:
    """fdANOVA's ``fmanova.trp``: MANOVA on random projections.

    `x` is a list with a matrix for each variable, and a curve in each column. ``pvalues`` in the
    result has rows for Wilks, Lawley-Hotelling, Pillai and Roy, and a column for each `k`. The
    other arguments are those of the TRP test in `fanova_tests`.

    Notes
    -----
    The curves are projected on `k` random directions. Each projection is tested, and the p-values
    are combined into one.

    References
    ----------
    T. Górecki and Ł. Smaga (2019), "fdANOVA: an R software package for analysis of variance for
    univariate and multivariate functional data", *Computational Statistics* 34, 571–597.

    Examples
    --------
    >>> import numpy as np
    >>> import bootjack as bj
    >>> x = list(np.sin(np.arange(400.0) ** 2).reshape(2, 20, 10))
    >>> bj.r.fmanova_trp(x, [1, 2] * 5, k=[5, 10], rng=1)["pvalues"].shape
    (4, 2)
    """
    setting, count = Setting(group_label, rng, parallel, nslaves, None), replicate_count("B", B)
    plan = Projections.check(k, projection, permutation, independent_projection_tests)
    variables = setting.variables("`x`", x)
    points = variables[0].shape[1]
    if any(curves.shape[1] != points for curves in variables):
        raise ValueError("every variable must have the same number of points")

    def test(projections: int) -> tuple[list[Floats], Floats]:
        projected, pvalues = [], []
        for _ in range(projections):
            directions = plan.directions(setting, len(variables), points)
            projected.append(np.column_stack(list(map(np.matmul, variables, directions))))
            manova = Manova(setting, projected[-1][:, :, None])
            if plan.permutes:
                pvalues.append(manova.permuted_pvalues(setting.relabellings, count))
            else:
                pvalues.append(manova.approximate_pvalues())
        return projected, np.array(pvalues)

    projected, pvalues = plan.run(test)
    entries = {"pvalues": pvalues, "data_projections": projected, "data": x, "B": count}
    entries |= plan.entries() | setting.entries
    title = "Functional MANOVA, on random projections"
    return FdanovaResult(entries, title, plan.rows(NAMES, pvalues), setting.seed)
