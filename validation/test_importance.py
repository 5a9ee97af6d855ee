"""Tilting and importance estimates against R."""

import numpy as np
import pytest

import bootjack as bj
from boot_checks import (
    PAIRS,
    R_RATIOS,
    RATIOS,
    STRATA,
    boot_both,
    check_boot,
    check_printing,
    run_page,
    warnings_are_fine,
)

pytestmark = [warnings_are_fine, pytest.mark.current_r]
total = bj.r.sum
# R finds a tilt by minimizing a square, which leaves it about half the digits.
TILT, TILT_ERROR = "`exp_tilt` to a given `theta`", 1e-4


def check_estimates(r, agree, ours, code, tolerance=1e-10):
    r.run(f"e <- {code}")
    quantity = "`imp_` estimates" + " after `exp_tilt`" * (tolerance > 1e-10)
    for name in r.run("names(e)"):
        agree(quantity, getattr(ours, name), r(f"e${name}"), tolerance)


def check_quantiles(r, agree, ours, t, w):
    """R's raw upper quantiles are right only for replicates that are in order."""
    code = f"imp.quantile(alpha = alpha, t = sort({t}), w = ({w})[order({t})])"
    r.run("", alpha=ours.alpha)
    check_estimates(r, agree, ours, code)


def gravity_z(d, w, orig):
    parts = [(d.g.to_numpy()[rows], w[rows] / total(w[rows])) for rows in series_of(d)]
    means = np.array([total(g * w) for g, w in parts])
    variance = total([(total(g * g * w) - total(g * w) ** 2) / len(g) for g, w in parts])
    return means[1] - means[0], variance, (means[1] - means[0] - orig) / np.sqrt(variance)


def series_of(d):
    return [d.series.to_numpy() == k for k in (7, 8)]


def gravity(r):
    d = r.frame("grav1")
    z0 = gravity_z(d, np.ones(26), 0)
    return d, z0[2], {"stype": "w", "strata": d.series, "orig": z0[0]}


def tilted_gravity(r, agree, rng, count):
    d, z, options = gravity(r)
    L = bj.r.empinf(data=d, statistic=gravity_z, index=2, **options)
    tilt = bj.r.exp_tilt(L, z, strata=d.series)
    agree(TILT, tilt.p, r("grav.tilt$p"), TILT_ERROR)
    agree(TILT, tilt.lambda_, r("grav.tilt$lambda"), TILT_ERROR)
    return bj.r.boot(d, gravity_z, count, weights=tilt.p, rng=rng, **options), z


def test_the_page_of_exp_tilt(r, agree):
    rng = run_page(r, "exp.tilt")
    check_boot(r, agree, tilted_gravity(r, agree, rng, 499)[0], "shown[[1]]")
    assert np.array_equal(rng.random_seed, r.random_seed())


def test_the_page_of_the_estimates(r, agree):
    out, z = tilted_gravity(r, agree, run_page(r, "imp.moments"), 199)
    check_boot(r, agree, out, "grav.tilt.boot")
    w = bj.r.imp_weights(out)
    agree("`imp_` estimates after `exp_tilt`", w, r("grav.w"), TILT_ERROR)
    check_estimates(r, agree, bj.r.imp_moments(out, w=w, index=2), "grav.mom", TILT_ERROR)
    check_estimates(r, agree, bj.r.imp_prob(out, w=w, index=2, t0=z), "grav.p", TILT_ERROR)
    ours = bj.r.imp_quantile(out, w=w, index=2, alpha=[0.9, 0.95, 0.975, 0.99])
    agree("`imp_` estimates", [ours.rat, ours.reg], r("rbind(grav.q$rat, grav.q$reg)"))
    check_quantiles(r, agree, ours, "grav.tilt.boot$t[, 3]", "grav.w")


def test_the_page_of_smooth_f(r, agree):
    rng, (d, z, options) = run_page(r, "smooth.f"), gravity(r)
    p = bj.r.smooth_f(z, bj.r.boot(d, gravity_z, 499, rng=rng, **options), index=2)
    agree("`smooth_f`", p, r("grav.sm"))
    out = bj.r.boot(d, gravity_z, 499, weights=p, rng=rng, **options)
    check_boot(r, agree, out, "grav.boot2")
    check_estimates(r, agree, bj.r.imp_prob(out, t0=-z, t=-out.t[:, 2]), "shown[[2]]")
    agree("`imp_` estimates", 1 - bj.r.imp_prob(out, index=2, t0=z).raw, r("shown[[3]]"))
    assert np.array_equal(rng.random_seed, r.random_seed())


def check_tilted(r, agree, ours, name):
    check_boot(r, agree, ours, name, "`tilt_boot`: `t0`, `t` and `theta`")
    agree("`tilt_boot`: `t0`, `t` and `theta`", ours.theta, r(f"{name}$theta"))
    agree(TILT, ours.weights.T, r(f"t({name}$weights)"), TILT_ERROR)
    assert np.array_equal(ours.R, r(f"{name}$R"))
    assert str(ours).split("Call:")[0] == r.text(name).split("Call:")[0]


def test_the_page_of_tilt_boot(r, agree):
    """With fewer replicates of its regression, which is slow in R."""
    rng = run_page(r, "tilt.boot", {"499, 250, 250": "119, 30, 30"})
    d, _, options = gravity(r)
    ours = bj.r.tilt_boot(d, gravity_z, [249, 375, 375], index=2, rng=rng, **options)
    check_tilted(r, agree, ours, "shown[[1]]")

    def slope(d, i, bhat):
        x, y = (d[i] - d[i].mean(axis=0)).T
        beta = x @ y / (x @ x)
        leverages = 1 / len(x) + x**2 / (x @ x)
        error = np.sqrt(np.sum((x * (y - beta * x)) ** 2 / (1 - leverages))) / (x @ x)
        return beta, error, (beta - bhat) / error

    acme = r("cbind(acme$market, acme$acme)")
    options = {"sim": "balanced", "alpha": [0.05, 0.95], "bhat": slope(acme, ..., 0)[0]}
    ours = bj.r.tilt_boot(acme, slope, [119, 30, 30], index=2, rng=rng, **options)
    check_tilted(r, agree, ours, "acme.boot1")
    assert np.array_equal(rng.random_seed, r.random_seed())


@pytest.mark.parametrize("strata", STRATA)
@pytest.mark.parametrize("sim", ["ordinary", "balanced"])
@pytest.mark.parametrize(
    ("stype", "options"),
    [
        ("i", {"R": [120, 20, 30]}),
        ("w", {"R": [60, 20], "alpha": 0.8}),
        ("f", {"R": [120, 20, 30], "tilt": False, "width": 0.7}),
        ("f", {"R": [0, 20], "theta": 1.0}),
        ("i", {"R": [60, 20], "theta": 0.05, "index": 1}),
        ("i", {"R": [0, 20], "theta": 0.03, "index": 1}),
        ("f", {"R": [60, 20], "alpha": 0.3, "index": 1, "tilt": False}),
        ("i", {"R": [0, 20, 9], "theta": [0.9, 1.3], "L": PAIRS[:, 0] - PAIRS[:, 1]}),
    ],
)
def test_tilt_boot(r, agree, stype, options, sim, strata):
    options = options | {"sim": sim, "stype": stype}
    options |= {} if strata == "none" else {"strata": STRATA[strata]}
    given = ", ".join(f"{name} = {name}{' + 1' * (name == 'index')}" for name in options)
    r.run(f"set.seed(1); b <- tilt.boot(d, {R_RATIOS[stype]}, {given})", d=PAIRS, **options)
    rng = bj.r.RNG(1)
    check_tilted(r, agree, bj.r.tilt_boot(PAIRS, RATIOS[stype], rng=rng, **options), "b")
    assert np.array_equal(rng.random_seed, r.random_seed())


@pytest.mark.parametrize("strata", STRATA)
@pytest.mark.parametrize(
    ("count", "rows"), [(99, None), (110, None), (110, 0), ([50, 31, 29], ...)]
)
def test_weights_estimates_and_smoothing(r, agree, count, rows, strata):
    weights = None if rows is None else np.random.default_rng(2).uniform(1, 2, (3, 24))[rows]
    out, _ = boot_both(r, count, weights=weights, strata=STRATA[strata])
    check_printing(r, agree, out, "b")
    q = np.linspace(1, 2, 24)
    cases = [({}, ""), ({"def_": False}, ", def = FALSE"), ({"q": q}, ", q = q")]
    # Unequal weights of 99 replicates add up to 100 * 0.99 but for rounding, which would then
    # decide the 0.99 quantile, in R as here.
    for options, code in cases[:2] if count == 99 else cases:
        agree("`imp_weights`", bj.r.imp_weights(out, **options), r(f"imp.weights(b{code})", q=q))
        ours = bj.r.imp_moments(out, 1, **options)
        check_estimates(r, agree, ours, f"imp.moments(b, 2{code})")
        assert str(ours) == r.text("e")
        check_estimates(r, agree, bj.r.imp_prob(out, **options), f"imp.prob(b{code})")
        ours = bj.r.imp_quantile(out, **options)
        check_quantiles(r, agree, ours, "b$t[, 1]", f"imp.weights(b{code})")
        assert str(ours) == r.text("e")
    ours = bj.r.smooth_f([0.9, 1.2], out, width=0.3)
    agree("`smooth_f`", ours, r("smooth.f(c(0.9, 1.2), b, width = 0.3)"))


@pytest.mark.parametrize("strata", STRATA)
def test_exp_tilt(r, agree, strata):
    L, labels = PAIRS[:, 0] - PAIRS[:, 0].mean(), STRATA[strata]
    r.run("s <- if (is.null(s)) rep(1, 24) else s", L=L, s=labels)
    ours = bj.r.exp_tilt(L, [1.7, 2.4], t0=2, strata=labels)
    agree(TILT, ours.p.T, r("t(exp.tilt(L, c(1.7, 2.4), 2, strata = s)$p)"), TILT_ERROR)
    ours = bj.r.exp_tilt(L, lambda_=-3, t0=2, strata=labels)
    r.run("e <- exp.tilt(L, lambda = -3, t0 = 2, strata = s)")
    agree("`exp_tilt` by a given `lambda_`", ours.p, r("e$p"))
    agree("`exp_tilt` by a given `lambda_`", ours.theta, r("e$theta"))
    assert str(ours) == r.text("e")
    ours = bj.r.exp_tilt(L, lambda_=[1, 2], strata=labels)
    theirs = r.text("exp.tilt(L, lambda = 1:2, strata = s)")
    assert str(ours).split("$theta")[0] == theirs.split("$theta")[0]


@pytest.mark.parametrize("first", [0, 40])
def test_a_tilted_result_from_r_has_its_resamples(r, agree, first, tmp_path):
    pytest.importorskip("rdata")
    x, path = PAIRS[:, 0], str(tmp_path / "tilted.rds")
    code = f"tilt.boot(x, function(d, i) mean(d[i]), c({first}, 20, 9), theta = 1:2)"
    r.run(f"set.seed(1); saveRDS({code}, path)", x=x, path=path)
    saved, ours = (
        bj.r.read_rds(path),
        bj.r.tilt_boot(x, "mean", [first, 20, 9], theta=[1, 2], rng=1),
    )
    assert np.allclose(bj.r.boot_array(saved) @ x / 24, saved.t[:, 0])
    assert np.allclose(saved.to_frame(), ours.to_frame(), atol=TILT_ERROR)
