"""The examples on boot's help pages. R runs each page as installed; these tests port it.

Every page starts from set.seed(1), and one generator serves all its calls here, so each later
result also shows that the earlier calls left the stream in step.
"""

import numpy as np
import pytest

import bootjack as bj
from boot_checks import (
    abc_tolerance,
    check_boot,
    check_intervals,
    check_jack_after_boot,
    check_printing,
    run_page,
    warnings_are_fine,
)

pytestmark = warnings_are_fine
total = bj.r.sum


@pytest.fixture
def page(r):
    return lambda topic: run_page(r, topic)


def ratio(d, w):
    return total(d.x * w) / total(d.u * w)


def gravity_means(d, f):
    parts = [(d.g[d.series == k], f[d.series == k]) for k in (7, 8)]
    means = [np.average(g, weights=w) for g, w in parts]
    squares = sum((w * (g - m) ** 2).sum() for (g, w), m in zip(parts, means, strict=True))
    return means[0] - means[1], squares / (f.sum() - 2)


def test_boot(r, agree, page):
    rng, gravity = page("boot"), r.frame("grav1")
    out = bj.r.boot(r.frame("city"), ratio, R=999, stype="w", rng=rng)
    check_boot(r, agree, out, "shown[[1]]")
    check_printing(r, agree, out, "shown[[1]]")
    out = bj.r.boot(gravity, gravity_means, R=999, stype="f", strata=gravity.series, rng=rng)
    check_boot(r, agree, out, "shown[[2]]")

    design, new = r("model.matrix(nuke.lm)"), r("model.matrix(formula(nuke.lm), new.data)")[0]

    def prediction_error(d, i, i_pred, fit_pred):
        residuals = d.resid.to_numpy()
        coefficients = np.linalg.lstsq(design, d.fit + residuals[i], rcond=None)[0]
        return coefficients, new @ coefficients - (fit_pred + residuals[i_pred])

    out = bj.r.boot(
        r.frame("nuke.data"), prediction_error, R=999, m=1, fit_pred=r("new.fit"), rng=rng
    )
    check_boot(r, agree, out, "nuke.boot")

    def exponential_hours(d, mle, rng):
        d["hours"] = rng.rexp(len(d), 1 / mle)
        return d

    hours = r.frame("aircondit")
    out = bj.r.boot(
        hours,
        lambda d: r("air.fun(data.frame(hours = h))", h=d.hours),  # it needs R's own optimizer
        R=999,
        sim="parametric",
        ran_gen=exponential_hours,
        mle=bj.r.mean(hours.hours),
        rng=rng,
    )
    check_boot(r, agree, out, "air.boot")
    check_printing(r, agree, out, "air.boot")


def test_boot_ci(r, agree, page):
    rng, gravity = page("boot.ci"), r.frame("grav1")
    out = bj.r.boot(r.frame("city"), ratio, R=999, stype="w", rng=rng)
    ours = [bj.r.boot_ci(out, [0.90, 0.95], ["norm", "basic", "perc", "bca"])]
    out = bj.r.boot(gravity, gravity_means, R=999, stype="f", strata=gravity.series, rng=rng)
    ours.append(bj.r.boot_ci(out, type=["stud", "norm"]))
    out = bj.r.boot(
        r("aircondit$hours"), lambda d, i: (d[i].mean(), d[i].var() / len(i)), R=999, rng=rng
    )
    types, (mean, variance), (means, variances) = ["norm", "basic", "perc", "stud"], out.t0, out.t.T
    ours += [
        bj.r.boot_ci(out, type=types),
        bj.r.boot_ci(out, type=types, h=np.log, hdot=np.reciprocal),
        bj.r.boot_ci(
            out,
            type=types,
            t0=np.log(mean),
            t=np.log(means),
            var_t0=variance / mean**2,
            var_t=variances / means**2,
        ),
    ]
    for number, intervals in enumerate(ours, start=1):
        check_intervals(r, agree, intervals, f"shown[[{number}]]")


def test_boot_array(r, agree, page):
    rng, city = page("boot.array"), r.frame("city")
    quantity = "`boot_array`: indices and frequencies"
    out = bj.r.boot(city, bj.r.corr, R=40, stype="w", rng=rng)
    check_boot(r, agree, out, "city.boot")
    agree(quantity, bj.r.boot_array(out), r("shown[[1]]"), 0)
    out = bj.r.boot(
        city, lambda d, i: np.corrcoef(d.x, d.u[i])[0, 1], R=40, sim="permutation", rng=rng
    )
    check_boot(r, agree, out, "city.perm")
    agree(quantity, bj.r.boot_array(out, indices=True) + 1, r("shown[[2]]"), 0)


def test_empinf(r, agree, page):
    rng, city, gravity = page("empinf"), r.frame("city"), r.frame("grav1")
    agree("`empinf`: inf type", bj.r.empinf(data=city, statistic=ratio), r("shown[[1]]"))
    out = bj.r.boot(city, ratio, 499, stype="w", rng=rng)
    agree("`empinf`: reg type", bj.r.empinf(out, type="reg"), r("shown[[2]]"))

    def studentizable(d, w):
        parts = [(d.g[d.series == k], w[d.series == k]) for k in (7, 8)]
        variance = sum(np.cov(g, aweights=v, ddof=0) / len(g) for g, v in parts)
        return np.diff([np.average(g, weights=v) for g, v in parts]), variance

    out = bj.r.boot(gravity, studentizable, R=499, stype="w", strata=gravity.series, rng=rng)
    pivots = (out.t[:, 0] - out.t0[0]) / np.sqrt(out.t[:, 1])
    agree("`empinf`: reg type", bj.r.empinf(out, t=pivots), r("shown[[3]]"))


def test_norm_ci_and_cumulants(r, agree, page):
    page("norm.ci")
    city, mean = r.frame("city"), r("aircondit$hours").mean()
    values = bj.r.empinf(data=city, statistic=ratio)
    agree("`norm_ci`", bj.r.norm_ci(t0=mean, var_t0=mean**2 / 12), r("shown[[1]]"))
    agree("`norm_ci`", np.exp(bj.r.norm_ci(t0=np.log(mean), var_t0=1 / 12)[0, 1:]), r("shown[[2]]"))
    agree(
        "`norm_ci`",
        bj.r.norm_ci(t0=ratio(city, 0.1), var_t0=bj.r.var_linear(values)),
        r("shown[[3]]"),
    )
    for name in ("var_linear", "k3_linear"):
        page(name.replace("_", "."))
        agree("`var_linear`, `k3_linear`", getattr(bj.r, name)(values), r("shown[[1]]"))


def test_abc_ci(r, agree, page):
    page("abc.ci")
    cities = r.frame("bigcity")
    ours = bj.r.abc_ci(cities, bj.r.corr, conf=[0.9, 0.95])
    agree("`abc_ci`: 49 cities", ours, r("shown[[1]]"), abc_tolerance(len(cities)))
    gravity = r.frame("grav1")

    def difference(d, w):
        return total((d.g * w)[d.series == 7]) - total((d.g * w)[d.series == 8])

    ours = bj.r.abc_ci(gravity, difference, strata=gravity.series)
    agree("`abc_ci`: two series of gravity", ours, r("shown[[2]]"), abc_tolerance(len(gravity)))


def test_linear_approx(r, agree, page):
    rng = page("linear.approx")
    for name in ("city", "bigcity"):
        out = bj.r.boot(r.frame(name), ratio, R=499, stype="w", rng=rng)
        agree("`linear_approx`", bj.r.linear_approx(out), r(f"{name}.lin1"))
        agree(
            "`linear_approx`",
            bj.r.linear_approx(out, t0=np.log(out.t0), t=np.log(out.t)),
            r(f"{name}.lin2"),
        )


def test_envelope(r, agree, page):
    rng = page("envelope")
    out = bj.r.boot(
        r("grav.z"),
        np.sort,
        R=999,
        sim="parametric",
        ran_gen=lambda d, _: rng.rnorm(len(d)),
        rng=rng,
    )
    ours = bj.r.envelope(out, level=0.9)
    for field in ("point", "overall", "k_ov", "err_ov"):
        agree("`envelope`", getattr(ours, field), r(f"grav.env${field.replace('_', '.')}"), 0)


def test_jack_after_boot(r, agree, page):
    rng = page("jack.after.boot")

    def correlations(d, i):
        """Plain ones below the diagonal, and partial ones above it."""
        plain = np.corrcoef(d[i].T)
        inverse = np.linalg.inv(plain)
        partial = -inverse / np.sqrt(np.outer(np.diag(inverse), np.diag(inverse)))
        return (np.tril(plain) + np.triu(partial, 1)).ravel()

    out = bj.r.boot(r("log(as.matrix(frets))"), correlations, R=999, rng=rng)
    check_boot(r, agree, out, "frets.boot")
    ours = bj.r.jack_after_boot(out, useJ=False, stinf=False, index=6)
    check_jack_after_boot(r, agree, ours, "frets.boot, useJ = FALSE, stinf = FALSE, index = 7")


def test_tsboot(r, agree, page):
    rng = page("tsboot")

    def fit(series):
        return r("lynx.fun(s)", s=series)

    def simulator(name):
        def simulate(series, n_sim, _, rng):
            r.set_random_seed(rng.random_seed)  # R's arima.sim draws from the same stream
            made = r(f"{name}(s, {n_sim}, list(ts = log(lynx), model = lynx.model))", s=series)
            rng.random_seed = r.random_seed()
            return made

        return {"ran_gen": simulate, "n_sim": 114, "orig_t": False}

    lynx, residuals = r("log(lynx)"), r("lynx.res")
    for name, series, options in [
        ("lynx.1", lynx, {"l": 20, "sim": "geom"}),
        ("lynx.2", lynx, {"l": 20, "sim": "fixed"}),
        ("lynx.3", residuals, {"sim": "model", **simulator("lynx.sim")}),
        ("lynx.1b", residuals, {"l": 20, "sim": "fixed", **simulator("lynx.black")}),
        ("lynx.2b", residuals, {"l": 20, "sim": "geom", **simulator("lynx.black")}),
    ]:
        out = bj.r.tsboot(series, fit, R=99, rng=rng, **options)
        check_boot(r, agree, out, name, "`tsboot`: `t0` and `t`")
        check_printing(r, agree, out, name)
