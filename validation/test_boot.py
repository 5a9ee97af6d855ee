"""`boot` and `tsboot` over the grid of their options."""

import numpy as np
import pandas as pd
import pytest

import bootjack as bj
from boot_checks import (
    PAIRS,
    STRATA,
    boot_both,
    check_boot,
    check_intervals,
    check_printing,
    warnings_are_fine,
)
from bootjack import statistics as st

pytestmark = warnings_are_fine
INDICES = "`boot_array`: indices and frequencies"
STATE = "`boot`, `tsboot`: state of the generator afterwards"


def check_all(r, agree, ours, rng):
    check_boot(r, agree, ours)
    agree(STATE, rng.random_seed, r.random_seed(), 0)
    agree(INDICES, bj.r.boot_array(ours, True) + 1, r("boot.array(b, TRUE)"), 0)
    agree(INDICES, bj.r.boot_array(ours), r("boot.array(b)"), 0)
    check_printing(r, agree, ours, "b")


@pytest.mark.parametrize("kind", ["Rejection", "Rounding"])
@pytest.mark.parametrize("stype", "ifw")
@pytest.mark.parametrize(
    ("sim", "strata"),
    # With strata, R's antithetic indices are NA or out of their stratum.
    [(sim, strata) for sim in ("ordinary", "balanced", "permutation") for strata in STRATA]
    + [("antithetic", "none")],
)
def test_each_simulation(r, agree, sim, strata, stype, kind):
    ours, rng = boot_both(r, stype=stype, kind=kind, sim=sim, strata=STRATA[strata])
    check_all(r, agree, ours, rng)
    agree("`boot`: `seed`", ours.seed, r("b$seed"), 0)
    if sim in ("ordinary", "balanced"):
        agree("`boot`: `weights`, `L`", ours.weights, r("b$weights"))


@pytest.mark.parametrize("count", [1, 2, 50, 51])
def test_antithetic_with_tied_influence(r, agree, count):
    ours, rng = boot_both(r, count, sim="antithetic", L=np.round(PAIRS[:, 0]))
    check_all(r, agree, ours, rng)
    agree("`boot`: `weights`, `L`", ours.L, r("b$L"))


@pytest.mark.parametrize("count", [99, [40, 59]])
@pytest.mark.parametrize("strata", STRATA)
@pytest.mark.parametrize("sim", ["ordinary", "balanced"])
def test_importance_weights(r, agree, sim, strata, count):
    weights = 1 + np.round(PAIRS.T if np.ndim(count) else PAIRS[:, 0]) / 4
    ours, rng = boot_both(r, count, sim=sim, strata=STRATA[strata], weights=weights)
    check_all(r, agree, ours, rng)
    agree("`boot`: `weights`, `L`", ours.weights, r("b$weights"))


@pytest.mark.parametrize("weights", [None, PAIRS[:, 0]])
@pytest.mark.parametrize("strata", STRATA)
def test_simple(r, agree, strata, weights):
    ours, rng = boot_both(r, 30, simple=True, strata=STRATA[strata], weights=weights)
    check_boot(r, agree, ours)
    agree(STATE, rng.random_seed, r.random_seed(), 0)


@pytest.mark.parametrize("m", [1, 3, [2, 0, 1]])
@pytest.mark.parametrize("stype", "if")
def test_prediction_indices(r, agree, m, stype):
    r.run(
        """statistic <- function(d, s, p) c(sum(d * (s - (stype == "i"))), d[p])
        set.seed(1); b <- boot(d, statistic, 40, stype = stype, m = m, strata = s)""",
        d=PAIRS[:, 0],
        m=m,
        s=STRATA["unequal"],
        stype=stype,
    )
    ours = bj.r.boot(
        PAIRS[:, 0],
        lambda d, s, p: (d @ s, d[p]),
        40,
        stype=stype,
        m=m,
        strata=STRATA["unequal"],
        rng=1,
    )
    check_boot(r, agree, ours)
    agree("`boot`: `pred_i`", ours.pred_i + 1, r("b$pred.i"), 0)


def test_strata_follow_the_levels_of_a_factor(r, agree):
    labels = pd.Categorical.from_codes(np.arange(24) % 3, ["low", "mid", "high"])
    r.run(
        """s <- gl(3, 1, 24, c("low", "mid", "high"))
        set.seed(1); b <- boot(d, function(d, i) mean(d[i]), 50, strata = s)""",
        d=PAIRS[:, 0],
    )
    check_boot(r, agree, bj.r.boot(PAIRS[:, 0], "mean", 50, strata=pd.Series(labels), rng=1))


COMPILED = {
    "mean(x)": "mean",
    "sum(x)": "sum",
    "var(x)": "var",
    "sd(x)": "std",
    "median(x)": "median",
    "mad(x)": "mad",
    "IQR(x)": "iqr",
    "mean(x, trim = 0.2)": st.trimmed_mean(0.2),
    **{
        f"quantile(x, c(0.3, 0.1, 0.7, 0, 1), type = {k})": st.quantile(
            [0.3, 0.1, 0.7, 0, 1], method=k
        )
        for k in range(1, 10)
    },
    "weighted.mean(x, y)": "weighted_mean",
    "cor(x, y)": "correlation",
    'cor(method = "spearman", x, y)': "spearman",
    "mean(x) / mean(y)": "ratio_of_means",
    "median(x) - median(y)": st.difference("median"),
}


@pytest.mark.parametrize("size", [10, 25])
@pytest.mark.parametrize("code", COMPILED)
def test_compiled_statistics_have_rs_bits_on_tied_data(r, agree, code, size):
    pairs = np.round(np.random.default_rng(size).lognormal(size=(size, 2)), 1) + 0.1
    r.run(
        f"set.seed(1); b <- boot(d, function(d, i) {{x <- d[i, 1]; y <- d[i, 2]; {code}}}, 999)",
        d=pairs,
    )
    data = pairs if "y)" in code else pairs[:, 0]
    ours = bj.r.boot(data, COMPILED[code], 999, rng=1)
    agree("`boot`: compiled statistics", [ours.t0, *ours.t], r("rbind(b$t0, b$t)"), 0)
    if 0 < np.mean(ours.t[:, 0] < ours.t0[0]) < 1:
        check_intervals(r, agree, bj.r.boot_ci(ours, index=0), "boot.ci(b, index = 1)")
    engine = bj.bootstrap(
        np.atleast_2d(data.T), COMPILED[code], paired=True, n_resamples=999, rng=bj.r.RNG(1)
    )
    agree(
        "`bootjack.bootstrap` with `RNG`",
        np.atleast_2d(engine.bootstrap_distribution).T,
        r("b$t"),
        0,
    )


@pytest.mark.parametrize("intercept", [True, False])
def test_regression_is_that_of_lm(r, agree, intercept):
    table = np.random.default_rng(0).lognormal(size=(40, 4)) * [1, 1e-6, 1, 1e6]
    formula = f"d[i, 1] ~ {intercept:d} + d[i, -1]"
    r.run(f"set.seed(1); b <- boot(d, function(d, i) coef(lm({formula})), 499)", d=table)
    statistic = st.linear_regression(intercept=intercept)
    ours = bj.r.boot(table, statistic, 499, rng=1)
    engine = bj.bootstrap(table.T, statistic, paired=True, n_resamples=499, rng=bj.r.RNG(1))
    quantity = "Regression coefficients, against `lm`"
    agree(quantity, [ours.t0, *ours.t], r("rbind(b$t0, b$t)"))
    agree(quantity, engine.bootstrap_distribution.T, r("b$t"))
    ends = bj.r.boot_ci(ours, type="bca", index=1).bca[0, -2:]
    agree(quantity, ends, r('boot.ci(b, type = "bca", index = 2)$bca[4:5]'))
    influence = bj.r.empinf(ours, type="jack", index=1)
    agree(quantity, influence, r('empinf(b, type = "jack", index = 2)'))


def test_huber_is_that_of_mass(r, agree):
    r.run(
        "set.seed(1); b <- boot(d, function(d, i) hubers(d[i], tol = 1e-14)$mu, 99)",
        d=np.random.default_rng(0).normal(size=200),
    )
    ours = bj.r.boot(np.random.default_rng(0).normal(size=200), "huber", 99, rng=1)
    agree("Huber's mean, against `MASS::hubers`", ours.t, r("b$t"))


@pytest.mark.parametrize("name", ["mean", "sum", "var", "sd"])
def test_summaries_have_rs_bits(r, agree, name):
    rows = np.round(np.random.default_rng(0).normal(3, size=(2000, 13)), 1)
    agree(
        "`mean`, `sum`, `var`, `sd`, `corr`",
        [*map(getattr(bj.r, name), rows)],
        r(f"apply(d, 1, {name})", d=rows),
        0,
    )


def test_corr_and_freq_array(r, agree):
    for weights in (None, PAIRS[:, 0]):
        expected = r("corr(d)" if weights is None else "corr(d, w)", d=PAIRS, w=weights)
        agree("`mean`, `sum`, `var`, `sd`, `corr`", bj.r.corr(PAIRS, weights), expected, 0)
    indices = np.random.default_rng(0).integers(9, size=(30, 9))
    agree("`freq_array`", bj.r.freq_array(indices), r("freq.array(i + 1)", i=indices), 0)


@pytest.mark.parametrize("n_sim", [24, 10, 61])
@pytest.mark.parametrize("endcorr", [True, False])
@pytest.mark.parametrize(
    ("sim", "block"),
    [("fixed", 1), ("fixed", 5), ("fixed", 24), ("geom", 1), ("geom", 2.5), ("geom", 20)],
)
def test_block_resampling(r, agree, sim, block, endcorr, n_sim):
    options = {"sim": sim, "l": block, "endcorr": endcorr, "n_sim": n_sim}
    r.run(
        """statistic <- function(s) c(mean(s[, 1]), s[2, 2])
        set.seed(1); b <- tsboot(d, statistic, 60, l, sim, endcorr, n_sim)""",
        d=PAIRS,
        **options,
    )
    rng = bj.r.RNG(1)
    ours = bj.r.tsboot(PAIRS, lambda s: (bj.r.mean(s[:, 0]), s[1, 1]), 60, rng=rng, **options)
    check_boot(r, agree, ours, quantity="`tsboot`: `t0` and `t`")
    agree(STATE, rng.random_seed, r.random_seed(), 0)
    agree(INDICES, bj.r.boot_array(ours) + 1, r("boot.array(b)"), 0)
    check_printing(r, agree, ours, "b")


@pytest.mark.parametrize("factor", [1e-12, 1e-4, -0.3, 1, 250, 1e5, 1e16])
def test_printing_at_any_scale(r, agree, factor):
    data = PAIRS[:, 0] * factor
    r.run(
        """statistic <- function(d, i) c(mean(d[i]), NA, 2, if (i[1] < 3) NA else d[i[2]])
        set.seed(1); b <- boot(d, statistic, 99)""",
        d=data,
    )
    ours = bj.r.boot(
        data, lambda d, i: (bj.r.mean(d[i]), np.nan, 2, np.nan if i[0] < 2 else d[i[1]]), 99, rng=1
    )
    check_printing(r, agree, ours, "b")
    check_intervals(
        r, agree, bj.r.boot_ci(ours, [0.8, 0.995], index=0), "boot.ci(b, c(0.8, 0.995), index = 1)"
    )
