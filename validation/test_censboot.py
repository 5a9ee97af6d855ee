"""`censboot` and phase scrambling against R: whole resamples, and the generator afterwards."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bootjack as bj
from boot_checks import check_boot, check_intervals, check_printing, run_page, warnings_are_fine

pytestmark = [warnings_are_fine, pytest.mark.current_r]
QUANTITY = "`censboot`: `t0` and `t`"
# Every value of a resample, padded to one length.
R_WHOLE = "function(d, s = NULL) {v <- c(as.matrix(d), s); c(v, rep(-1, 2000 - length(v)))}"


def whole(d, s=()):
    values = np.append(np.asarray(d, float).ravel(order="F"), s)
    return np.pad(values, (0, 2000 - len(values)), constant_values=-1)


def cases(r, seed, size=30, rounds=True):
    """Rounded times tie, both among failures and between failures and censorings."""
    source = np.random.default_rng(seed)
    x = source.normal(size=size)
    life, censoring = source.exponential(8 * np.exp(-x / 2)), source.exponential(14, size)
    time = np.minimum(life, censoring)
    d = pd.DataFrame({"time": np.ceil(time) if rounds else time, "cens": 1 * (life <= censoring)})
    d["x"], d["g"], d["h"] = x, source.integers(1, 3, size), source.integers(1, 4, size)
    # R stops where a failure ties with the last censoring of its stratum, so none does.
    last = d.groupby("h").time.idxmax().to_numpy()
    d.loc[last, "time"] += [0.25, 0.5, 0.75]
    r.run(f"d <- data.frame({', '.join(d)}); library(survival)", **dict(d.items()))
    r.run(f"whole <- {R_WHOLE}")
    return d


def survival_code(f="1", g="1"):
    return (
        f"F.surv = survfit(Surv(time, cens) ~ {f}, d), "
        f"G.surv = survfit(Surv(time - 1e-6 * cens, 1 - cens) ~ {g}, d)"
    )


def curves_from(r, name):
    sizes = r(f"if (is.null({name}$strata)) length({name}$time) else {name}$strata").astype(int)
    parts = (np.split(r(f"{name}${part}"), np.cumsum(sizes)[:-1]) for part in ("time", "surv"))
    return list(zip(*parts, strict=True))


def both(r, agree, d, code, **options):
    r.run(f"set.seed(1); b <- censboot(d, whole, 15, {code})")
    rng = bj.r.RNG(1)
    ours = bj.r.censboot(d, whole, 15, rng=rng, **options)
    check_boot(r, agree, ours, quantity=QUANTITY)
    assert np.array_equal(rng.random_seed, r.random_seed())
    assert ours.sim == r.run("b$sim")[0]
    agree(QUANTITY, ours.strata, r("b$strata"))


STRATA = {
    "none": ("1", "1", "", lambda d: None),
    "failures": ("g", "1", ", strata = d$g", lambda d: d.g),
    "both": ("g", "h", ", strata = cbind(d$g, d$h)", lambda d: d[["g", "h"]]),
}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("strata", STRATA)
@pytest.mark.parametrize("sim", ["ordinary", "model", "cond", "weird"])
def test_without_a_model(r, agree, sim, strata, seed):
    d, (f, g, code, labels) = cases(r, seed, rounds=seed > 0), STRATA[strata]
    both(r, agree, d, f"{survival_code(f, g)}, sim = '{sim}'{code}", sim=sim, strata=labels(d))


def test_a_curve_long_enough_for_walkers_method(r, agree):
    both(r, agree, cases(r, 1, 380, False), f"{survival_code()}, sim = 'cond'", sim="cond")


@pytest.mark.parametrize("sim", ["cond", "weird"])
def test_strata_with_few_failures(r, agree, sim):
    """Failure and censoring times can both be infinite, and weird resamples are often redrawn."""
    d = cases(r, 0, 12)
    d["time"] = [1, 2, 3, 9, 1, 2, 4, 8, 2, 3, 5, 7]
    d["cens"] = [1, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0]
    d["g"], d["h"] = np.repeat([1, 2, 3], 4), [1, 2, 2, 1, 2, 1, 2, 1, 1, 2, 1, 1]
    r.run(f"d <- data.frame({', '.join(d)})", **dict(d.items()))
    code = f"{survival_code('g', 'h')}, sim = '{sim}', strata = cbind(d$g, d$h)"
    both(r, agree, d, code, sim=sim, strata=d[["g", "h"]])


@pytest.mark.parametrize("form", ["pairs", "scipy", "statsmodels"])
def test_forms_of_curves(r, agree, form):
    d = cases(r, 2)

    def curve(time, event):
        if form == "scipy":
            return stats.ecdf(stats.CensoredData.right_censored(time, event == 0))
        if form == "statsmodels":
            return pytest.importorskip("statsmodels.api").SurvfuncRight(time, event)
        r.run("s <- survfit(Surv(a, e) ~ 1)", a=time, e=event)
        return curves_from(r, "s")[0]

    curves = {"F_surv": {g: curve(part.time, part.cens) for g, part in d.groupby("g")}}
    curves["G_surv"] = curve(d.time - 1e-6 * d.cens, 1 - d.cens)
    code = f"{survival_code('g')}, sim = 'cond', strata = d$g"
    both(r, agree, d, code, sim="cond", strata=d.g, **curves)


@pytest.mark.parametrize("form", ["given", "predictors", "efron", "breslow"])
@pytest.mark.parametrize("strata", STRATA)
@pytest.mark.parametrize("sim", ["model", "cond"])
def test_with_a_cox_model(r, agree, sim, strata, form):
    d, (f, g, code, labels) = cases(r, 3), STRATA[strata]
    r.run(f"""
        cox <- coxph(Surv(time, cens) ~ x {"+ strata(g)" * (f == "g")}, d,
                     ties = '{"breslow" if form == "breslow" else "efron"}')
        s <- survfit(cox); G <- survfit(Surv(time - 1e-6 * cens, 1 - cens) ~ {g}, d)""")
    options = {"cox": r("cox$linear.predictors")}
    if form == "given":
        options |= {"F_surv": curves_from(r, "s"), "G_surv": curves_from(r, "G")}
    elif form != "predictors":
        model = pytest.importorskip("statsmodels.api").PHReg
        groups = d.g if f == "g" else None
        options["cox"] = model(d.time, d[["x"]], d.cens, strata=groups, ties=form).fit()
    code = f"s, G, cox = cox, sim = '{sim}'{code}"
    both(r, agree, d, code, sim=sim, strata=labels(d), **options)


def test_a_matrix_with_other_columns_and_what_follows(r, agree):
    table = cases(r, 1)[["x", "cens", "time"]].to_numpy()
    r.run("life <- function(m) sum(m[, 3]) / sum(m[, 2])", m=table)
    for sim in ("cond", "ordinary"):
        code = f"{survival_code()}, sim = '{sim}', index = 3:2"
        r.run(f"set.seed(1); b <- censboot(m, life, 199, {code})")
        options = {"sim": sim, "index": (2, 1), "rng": 1}
        ours = bj.r.censboot(table, lambda m: m[:, 2].sum() / m[:, 1].sum(), 199, **options)
        check_printing(r, agree, ours, "b")
        kinds = ["norm", "basic", "perc"]
        check_intervals(
            r, agree, bj.r.boot_ci(ours, type=kinds), f"boot.ci(b, type = c{(*kinds,)})"
        )
    agree("`boot_array`", bj.r.boot_array(ours), r("boot.array(b)"), 0)
    agree("`boot_array`", bj.r.boot_array(ours, True) + 1, r("boot.array(b, TRUE)"), 0)
    # R fails to find the influence values, unless it is told how.
    code = "boot.ci(b, type = 'bca', L = empinf(b, type = 'reg', stype = 'i'))"
    check_intervals(r, agree, bj.r.boot_ci(ours, type="bca"), code)


def test_the_help_page(r, agree):
    """With fewer replicates, since its Cox model is slow."""
    rng, aml = run_page(r, "censboot", {"R = 499": "R = 59"}), r.frame("aml")

    def median(time, event):
        curve = stats.ecdf(stats.CensoredData.right_censored(time, event == 0)).sf
        return curve.quantiles[1 - curve.probabilities >= 0.5].min(initial=np.inf)

    def medians(d, groups=None):
        d = np.asarray(d)
        groups = d[:, 2] if groups is None else groups
        return [median(*d[groups == g, :2].T) for g in (1, 2)]

    for name, table, sim in [
        ("aml.case", aml, "ordinary"),
        ("aml.cond", aml, "cond"),
        ("aml.wei", aml.to_numpy()[:, :2], "weird"),
    ]:
        ours = bj.r.censboot(table, medians, 59, strata=aml.group, sim=sim, rng=rng)
        check_boot(r, agree, ours, name, QUANTITY)
        assert str(ours).splitlines()[1] == r.text(name).splitlines()[1]

    melanoma = r.frame("melanoma")

    def predictor(d):
        return r("mel.fun(setNames(as.data.frame(m), names(melanoma)))", m=d)

    curves = curves_from(r, "mel.surv"), curves_from(r, "mel.cens")
    options = {"strata": r("mel.str"), "cox": r("mel.cox$linear.predictors"), "sim": "model"}
    ours = bj.r.censboot(melanoma, predictor, 59, *curves, rng=rng, **options)
    check_boot(r, agree, ours, "mel.mod", QUANTITY)
    agree("`envelope`", bj.r.envelope(ours).point, r("mel.env"))
    assert np.array_equal(rng.random_seed, r.random_seed())


@pytest.mark.parametrize("norm", [True, False])
@pytest.mark.parametrize("series", ["log(lynx)", "round(3 * sin(1:31))", "c(2, 7, 1)"])
def test_phase_scrambling(r, agree, series, norm):
    r.run(f"set.seed(1); b <- tsboot({series}, c, 20, sim = 'scramble', norm = n)", n=norm)
    rng = bj.r.RNG(1)
    ours = bj.r.tsboot(r(series), lambda s: s, 20, sim="scramble", norm=norm, rng=rng)
    check_boot(r, agree, ours, quantity="`tsboot`: `t0` and `t`")
    check_printing(r, agree, ours, "b")
    assert np.array_equal(rng.random_seed, r.random_seed())
