"""The manual's ported scripts, and the ways of writing a statistic, beside live R."""

import numpy as np
import pytest

import bootjack as bj
from boot_checks import PAIRS, check_boot, check_intervals, warnings_are_fine
from ported_scripts import DATA, SCRIPTS, run_in_python


def test_the_page_has_its_five_scripts_and_the_correlation():
    assert len(SCRIPTS) == 6


@pytest.mark.parametrize("title", SCRIPTS)
def test_a_ported_script(r, agree, title):
    r.run(DATA.r + SCRIPTS[title].r)
    ours = run_in_python(SCRIPTS[title])
    # glm stops once its deviance changes by less than 1e-8 of itself.
    name, tolerance = ("GLM", 1e-6) if "GLM" in title else ("other scripts", 1e-10)
    quantity = f"The manual's ports: {name}"
    agree(quantity, ours["trial"], r("data.matrix(trial)"), tolerance)
    agree(quantity, ours["out"].t0, r("out$t0"), tolerance)
    agree(quantity, ours["out"].t, r("out$t"), tolerance)
    kind = r.run("names(ci)[4]")[0]
    agree(quantity, getattr(ours["ci"], kind), r(f"ci${kind}"), tolerance)


@pytest.mark.parametrize("simple", [False, True])
def test_a_statistic_that_draws(r, agree, simple):
    r.run(
        "set.seed(1); f <- function(k, d, i) k * mean(d[i]) + rnorm(1)\n"
        "b <- boot(x, f, 30, simple = simple, k = 2)",
        x=PAIRS[:, 0],
        simple=simple,
    )
    rng = bj.r.RNG(1)

    def statistic(k, d, i, rng):
        return k * d[i].mean() + rng.rnorm(1)

    check_boot(r, agree, bj.r.boot(PAIRS[:, 0], statistic, 30, simple=simple, k=2, rng=rng))
    np.testing.assert_array_equal(rng.random_seed, r.random_seed())


def test_statistics_of_simulated_data_that_draw(r, agree):
    x, rng = PAIRS[:, 0], bj.r.RNG(1)

    def statistic(d, rng):
        return d[0] + rng.runif(1)

    def noise(d, *_, rng):
        return d + rng.rnorm(len(d))

    r.run("set.seed(1); f <- function(d) d[1] + runif(1); g <- function(d, ...) d + rnorm(24)", x=x)
    r.run("b <- boot(x, f, 9, 'parametric', ran.gen = g)")
    check_boot(r, agree, bj.r.boot(x, statistic, 9, sim="parametric", ran_gen=noise, rng=rng))
    for sim in ("model", "fixed", "geom"):
        r.run("b <- tsboot(x, f, 9, 3, sim, ran.gen = g)", sim=sim)
        check_boot(r, agree, bj.r.tsboot(x, statistic, 9, 3, sim=sim, ran_gen=noise, rng=rng))


@warnings_are_fine
def test_joined_results(r, agree):
    x, rng = PAIRS[:, 0], bj.r.RNG(1)
    r.run(
        "set.seed(1); f <- function(d, i) mean(d[i])\n"
        "first <- boot(x, f, 300); second <- boot(x, f, 199); b <- c(first, second)",
        x=x,
    )
    ours = bj.r.c(*(bj.r.boot(x, "mean", count, rng=rng) for count in (300, 199)))
    check_boot(r, agree, ours)
    np.testing.assert_array_equal(ours.seed, r("b$seed"))
    check_intervals(r, agree, bj.r.boot_ci(ours), "boot.ci(b, L = x - mean(x))")
    drawn = r("rbind(boot.array(first), boot.array(second))")
    np.testing.assert_array_equal(bj.r.boot_array(ours), drawn)
    # The manual lists this difference.
    assert not np.array_equal(r("boot.array(b)"), drawn)
