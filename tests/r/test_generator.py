import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import bootjack as bj
from bootjack._engine.schemes.r_generator import skip_normals
from bootjack.r import RNG
from twins import lognormal, replicates

LECUYER = "L'Ecuyer-CMRG"


def test_the_twister_is_numpys():
    rng, theirs = RNG(5), np.random.MT19937()
    key = rng.random_seed[2:].view(np.uint32)
    theirs.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": 624}}
    assert_array_equal(rng.runif(2000) * 2**32, theirs.random_raw(2000))


@pytest.mark.parametrize("kind", ["Rejection", "Rounding"])
@pytest.mark.parametrize("generator", ["Mersenne-Twister", LECUYER])
def test_copies_continue_the_same_stream(generator, kind):
    rng = RNG(1, kind=generator, sample_kind=kind)
    rng.rnorm(5)
    copies = [
        rng.copy(),
        pickle.loads(pickle.dumps(rng)),
        RNG.from_random_seed(rng.random_seed.tolist()),
    ]
    expected = rng.sample(50)
    for other in copies:
        assert_array_equal(other.sample(50), expected)


@pytest.mark.parametrize(
    ("draw", "law"),
    [
        (lambda g, n: g.rbinom(n, 20, 0.8), stats.binom(20, 0.8)),
        (lambda g, n: g.rbinom(n, 3000, 0.3), stats.binom(3000, 0.3)),
        (lambda g, n: g.rgamma(n, 0.3, 2), stats.gamma(0.3, scale=0.5)),
        (lambda g, n: g.rgamma(n, 1.5, scale=2), stats.gamma(1.5, scale=2)),
        (lambda g, n: g.rchisq(n, 30, 4), stats.ncx2(30, 4)),
        (lambda g, n: g.rt(n, 3), stats.t(3)),
    ],
)
def test_variates_follow_their_laws(draw, law):
    shares = np.linspace(0.01, 0.99, 30)
    values, points = draw(RNG(1, kind=LECUYER), 100_000), law.ppf(shares)
    # By the inequality of Dvoretzky, Kiefer and Wolfowitz, a true law fails once in 9,000.
    assert_allclose((values[:, None] <= points).mean(axis=0), law.cdf(points), atol=0.007)


def test_the_tails_that_r_gets_wrong_are_reported():
    with pytest.warns(bj.BootjackWarning, match="46,340"):
        RNG(1).rbinom(1000, 10**9, 0.5)


def test_leaps_land_where_steps_do():
    stepped, skipped = RNG(1, kind=LECUYER), RNG(1, kind=LECUYER)
    stepped.rnorm(12_345)
    skip_normals(skipped, 12_345)
    assert_array_equal(stepped.random_seed, skipped.random_seed)
    one, other = stepped.next_stream().next_substream(), stepped.next_substream().next_stream()
    assert_array_equal(one.random_seed, other.random_seed)
    assert_array_equal(stepped.random_seed, skipped.random_seed)


@pytest.mark.parametrize("generator", ["Mersenne-Twister", LECUYER])
def test_a_seed_from_rs_development_version(generator):
    released = RNG(1, kind=generator)
    seed = released.random_seed
    seed[0] += 100_000
    later = RNG.from_random_seed(seed)
    out, same = (bj.r.boot(lognormal(9), "mean", 20, rng=rng) for rng in (later, released))
    assert_array_equal(out.seed, seed)
    assert_array_equal(bj.r.boot_array(out), bj.r.boot_array(same))
    assert_array_equal(later.rbinom(999, 60, 0.5), released.rbinom(999, 60, 0.5))
    assert (later.rbinom(10**5, 400, 0.5) != released.rbinom(10**5, 400, 0.5)).any()


def test_threads_share_one_stream_without_repeats():
    rng = RNG(1)
    with ThreadPoolExecutor(4) as pool:
        drawn = np.concatenate(list(pool.map(rng.runif, [20_000] * 16)))
    assert_array_equal(np.sort(drawn), np.sort(RNG(1).runif(320_000)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g: RNG(2**31), "within"),
        (lambda g: RNG(1.5), "integer"),
        (lambda g: RNG(1, sample_kind="old"), "'Rounding'"),
        (lambda g: RNG.from_random_seed([10402, 1, 2]), "Mersenne-Twister"),
        (lambda g: RNG.from_random_seed([210403, *g.random_seed[1:]]), "not offered"),
        (lambda g: RNG.from_random_seed([10407, 1, 2, 3]), "7 integers"),
        (lambda g: RNG.from_random_seed([10407, 1, 2, 3, 0, 0, 0]), "all zeros"),
        (lambda g: RNG.from_random_seed([10407, 1, 2, -1, 4, 5, 6]), "modulus"),
        (lambda g: RNG(1, kind="Super-Duper"), "Ecuyer"),
        (lambda g: g.next_stream(), "Ecuyer"),
        (lambda g: g.rbinom(2, 2.5, 0.5), "whole number"),
        (lambda g: g.rbinom(2, 2, 1.5), "from 0 to 1"),
        (lambda g: g.rgamma(2, -1), "`shape` must not be negative"),
        (lambda g: g.rgamma(2, 1, 0), "`rate` must be positive"),
        (lambda g: g.rgamma(2, 1, 2, 0.5), "not both"),
        (lambda g: g.rchisq(2, 1, -1), "`ncp`"),
        (lambda g: g.rt(2, [1, 0]), "`df` must be positive"),
        (lambda g: g.rt(2, np.inf, 1), "`df` has a missing or infinite"),
        (lambda g: RNG.from_random_seed([10403, 624] + [0] * 624), "all zeros"),
        (lambda g: RNG.from_random_seed([10403, 999] + [1] * 624), "position"),
        (lambda g: g.runif(-1), "non-negative"),
        (lambda g: g.runif(10**13), "GiB"),
        (lambda g: g.runif(2, 3, 1), "exceed"),
        (lambda g: g.rnorm(2, sd=-1), "negative"),
        (lambda g: g.rnorm(2, np.nan), "missing"),
        (lambda g: g.rexp(2, 0), "positive"),
        (lambda g: g.sample(3, 4), "replace=True"),
        (lambda g: g.sample(0, 1, True), "from 0"),
        (lambda g: g.sample(3, prob=[1, 2]), "length 3"),
        (lambda g: g.sample(3, prob=[1, -2, 1]), "negative"),
        (lambda g: g.sample(3, prob=[1, 0, 1]), "too few"),
    ],
)
def test_bad_input_is_explained_and_draws_nothing(call, message):
    rng = RNG(1)
    with pytest.raises(ValueError, match=message):
        call(rng)
    assert_array_equal(rng.random_seed, RNG(1).random_seed)


@pytest.mark.parametrize("statistic", ["mean", lambda x, axis: x.mean(axis)])
def test_bootstrap_draws_as_boot_does(statistic):
    table, labels = lognormal(20, 3), np.tile(["b", "a"], 10)
    table[4, 1] = np.nan
    options = {"strata": labels, "nan_policy": "omit", "n_resamples": 99, "method": "t"}
    result = bj.bootstrap((table,), statistic, rng=(rng := RNG(1)), **options)
    for column, found in zip(table.T, result.bootstrap_distribution, strict=True):
        kept = ~np.isnan(column)
        out = bj.r.boot(column[kept], "mean", 99, strata=labels[kept], rng=(theirs := RNG(1)))
        assert_allclose(found, out.t[:, 0], rtol=1e-14)
    assert_array_equal(rng.random_seed, theirs.random_seed)
    again = bj.bootstrap((table,), statistic, rng=result.seed.copy(), **options)
    assert str(again) == str(result)


def test_independent_samples_are_drawn_as_strata():
    x, y = lognormal(30), lognormal(41, seed=1)
    labels = np.repeat([1, 2], [30, 41])
    out = bj.r.boot(
        np.r_[x, y], lambda d, i: d[i[:30]].mean() - d[i[30:]].mean(), 999, strata=labels, rng=1
    )
    assert_allclose(
        bj.two_sample(x, y, n_resamples=999, rng=RNG(1))["mean"].bootstrap_distribution,
        out.t[:, 0],
        atol=1e-14,
    )
    found = replicates((x, y), lambda x, y: x.mean() - y.mean(), n_resamples=999, rng=RNG(1))
    assert_allclose(found, out.t[:, 0], atol=1e-14)
