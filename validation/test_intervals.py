"""Intervals, influence values and diagnostics over the grid of their options."""

import numpy as np
import pytest

import bootjack as bj
from boot_checks import (
    PAIRS,
    R_RATIOS,
    RATIOS,
    STRATA,
    abc_tolerance,
    boot_both,
    check_intervals,
    check_jack_after_boot,
    warnings_are_fine,
)

pytestmark = warnings_are_fine


@pytest.mark.parametrize("count", [39, 100, 999])
@pytest.mark.parametrize("stype", "ifw")
@pytest.mark.parametrize(
    ("sim", "strata"),
    [("ordinary", "none"), ("ordinary", "unequal"), ("balanced", "equal"), ("antithetic", "none")],
)
def test_all_intervals(r, agree, sim, strata, stype, count):
    out, _ = boot_both(r, count, stype, sim=sim, strata=STRATA[strata])
    check_intervals(
        r, agree, bj.r.boot_ci(out, [0.8, 0.95, 0.99]), "boot.ci(b, c(0.8, 0.95, 0.99))"
    )


def reciprocal(x):
    return 1 / x


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"type": "bca"}, "type = 'bca'"),
        ({"type": ["perc", "norm"]}, "type = c('perc', 'norm')"),
        ({"type": ["stud", "basic", "bca"]}, "type = c('stud', 'basic', 'bca')"),
        ({"index": 1}, "index = 2"),
        ({"index": [1, 0]}, "index = 2:1"),
        ({"h": np.log, "hdot": reciprocal}, "h = log, hdot = function(x) 1 / x"),
        (
            {"h": np.log, "hdot": reciprocal, "hinv": np.exp},
            "h = log, hdot = function(x) 1 / x, hinv = exp",
        ),
        (
            {"h": reciprocal, "hinv": reciprocal, "index": 0},
            "h = function(x) 1 / x, hinv = function(x) 1 / x, index = 1",
        ),
        ({"hinv": np.exp}, "hinv = exp"),
        ({"L": PAIRS[:, 0] - 1}, "L = d[, 1] - 1"),
        ({"var_t0": 0.3}, "var.t0 = 0.3"),
        ({"var_t0": 0.3, "var_t": np.arange(1, 200) / 100}, "var.t0 = 0.3, var.t = 1:199 / 100"),
        ({"var_t": np.r_[np.nan, np.inf, 3:200] / 100}, "var.t = c(NA, Inf, 3:199) / 100"),
    ],
)
def test_options(r, agree, options, code):
    out, _ = boot_both(r)
    check_intervals(r, agree, bj.r.boot_ci(out, 0.9, **options), f"boot.ci(b, 0.9, {code})")


def test_other_replicates_with_some_undefined(r, agree):
    out, _ = boot_both(r)
    t = np.sqrt(out.t[:, 0])
    t[[3, 50]] = np.nan, np.inf
    ours = bj.r.boot_ci(out, t0=np.sqrt(out.t0[0]), t=t)
    r.run("types <- c('norm', 'basic', 'perc', 'bca')", t=t)
    check_intervals(r, agree, ours, "boot.ci(b, type = types, t0 = sqrt(b$t0[1]), t = t)")


@pytest.mark.current_r
@pytest.mark.parametrize("count", [15, 21, 22, 23, 24])
@pytest.mark.parametrize("stype", "ifw")
@pytest.mark.parametrize("strata", ["none", "equal"])
def test_about_as_many_replicates_as_observations(r, agree, strata, stype, count):
    out, _ = boot_both(r, count, stype, strata=STRATA[strata])
    if count < 24 or strata == "equal":  # otherwise the regression is barely determined
        agree("`empinf`: default type", bj.r.empinf(out), r("as.vector(empinf(b))"))
        agree("`linear_approx`", bj.r.linear_approx(out), r("linear.approx(b)"))
    check_intervals(r, agree, bj.r.boot_ci(out, 0.7), "boot.ci(b, 0.7)")


@pytest.mark.parametrize("stype", "iw")
def test_replicates_from_r(r, agree, stype):
    boot_both(r, stype=stype, strata=STRATA["equal"])
    statistic = RATIOS[stype] if stype == "w" else None
    imported = bj.r.from_replicates(
        r("b$t0"),
        r("b$t"),
        r("b$data"),
        statistic,
        seed=r("b$seed"),
        strata=r("b$strata"),
        stype=stype,
    )
    check_intervals(r, agree, bj.r.boot_ci(imported), "boot.ci(b)")


@pytest.mark.parametrize("strata", STRATA)
@pytest.mark.parametrize(
    ("kind", "stype"),
    [(kind, stype) for kind in ("reg", "jack", "pos", None) for stype in "ifw"] + [("inf", "w")],
)
def test_influence(r, agree, kind, stype, strata):
    labels = STRATA[strata]
    if kind == "jack" and stype == "w" and strata == "unequal":
        labels = np.minimum(labels, 5)  # R divides by zero in a stratum of one
    out, _ = boot_both(r, stype=stype, strata=labels)
    for index in (0, 1):
        values = bj.r.empinf(out, type=kind, index=index)
        expected = r(f"as.vector(empinf(b, type = kind, index = {index + 1}))", kind=kind)
        agree(f"`empinf`: {kind or 'default'} type", values, expected)
    agree(
        "`var_linear`, `k3_linear`",
        bj.r.var_linear(values, labels),
        r("var.linear(L, s)", L=values, s=labels),
    )
    agree("`var_linear`, `k3_linear`", bj.r.k3_linear(values, labels), r("k3.linear(L, s)"))
    if strata != "unequal":  # R fails on a stratum of one
        agree(
            "`linear_approx`",
            bj.r.linear_approx(out, type=kind),
            r("linear.approx(b, type = kind)"),
        )


@pytest.mark.parametrize("kind", ["jack", "pos", "reg"])
def test_influence_of_a_compiled_statistic(r, agree, kind):
    r.run(
        "set.seed(1); b <- boot(d, function(d, i) cor(d[i, 1], d[i, 2]), 25, strata = s)",
        d=PAIRS,
        s=STRATA["unequal"],
    )
    out = bj.r.boot(PAIRS, "correlation", 25, strata=STRATA["unequal"], rng=1)
    agree(
        f"`empinf`: {kind} type",
        bj.r.empinf(out, type=kind),
        r(f"as.vector(empinf(b, type = '{kind}'))"),
    )


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"index": 1}, "index = 2"),
        (
            {"var_t0": 0.2, "h": np.log, "hdot": reciprocal, "hinv": np.exp},
            "var.t0 = 0.2, h = log, hdot = function(x) 1 / x, hinv = exp",
        ),
    ],
)
def test_norm_ci(r, agree, options, code):
    out, _ = boot_both(r)
    agree(
        "`norm_ci`",
        bj.r.norm_ci(out, [0.9, 0.99], **options),
        r(f"norm.ci(b, c(0.9, 0.99), {code})"),
    )
    agree("`norm_ci`", bj.r.norm_ci(t0=2, L=PAIRS[:, 0]), r("norm.ci(t0 = 2, L = d[, 1])"))


@pytest.mark.parametrize("strata", ["none", "unequal"])
@pytest.mark.parametrize("conf", [0.9, [0.8, 0.99]])
@pytest.mark.parametrize("step", [0.001 / 24, 0.01])
def test_abc_ci(r, agree, step, conf, strata):
    """The long step leaves little rounding, and so checks the formula closely."""
    labels = np.ones(24) if STRATA[strata] is None else STRATA[strata]
    r.run(f"statistic <- {R_RATIOS['w']}", d=PAIRS, s=labels, conf=conf, step=step)
    agree(
        f"`abc_ci`: a step of {step:.0e}",
        bj.r.abc_ci(PAIRS, RATIOS["w"], strata=STRATA[strata], conf=conf, eps=step),
        r("abc.ci(d, statistic, strata = s, conf = conf, eps = step)"),
        abc_tolerance(24, step),
    )


@pytest.mark.parametrize("level", [0.95, 0.8, [0.9, 0.5], [0.7, 0.99]])
@pytest.mark.parametrize("decimals", [0, 9])
@pytest.mark.parametrize("shape", [(99, 3), (1000, 12), (39, 30)])
def test_envelope(r, agree, shape, decimals, level):
    curves = np.random.default_rng(0).normal(size=shape).cumsum(axis=1).round(decimals)
    ours = bj.r.envelope(mat=curves, level=level)
    r.run("e <- envelope(mat = m, level = level)", m=curves, level=level)
    for field in ("point", "overall", "k_pt", "err_pt", "k_ov", "err_ov", "err_nom"):
        agree("`envelope`", getattr(ours, field), r(f"e${field.replace('_', '.')}"), 0)


@pytest.mark.parametrize("stinf", [True, False])
@pytest.mark.parametrize("use_jackknife", [True, False])
def test_jack_after_boot(r, agree, use_jackknife, stinf):
    out, _ = boot_both(r)
    ours = bj.r.jack_after_boot(out, useJ=use_jackknife, stinf=stinf)
    check_jack_after_boot(
        r, agree, ours, f"b, useJ = {str(use_jackknife).upper()}, stinf = {str(stinf).upper()}"
    )
