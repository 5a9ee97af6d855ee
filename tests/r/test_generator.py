import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bootjack as bj
from bootjack.r import RNG
from twins import lognormal, replicates


def test_the_twister_is_numpys():
    rng, theirs = RNG(5), np.random.MT19937()
    key = rng.random_seed[2:].view(np.uint32)
    theirs.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": 624}}
    assert_array_equal(rng.runif(2000) * 2**32, theirs.random_raw(2000))


@pytest.mark.parametrize("kind", ["Rejection", "Rounding"])
def test_copies_continue_the_same_stream(kind):
    rng = RNG(1, sample_kind=kind)
    rng.rnorm(5)
    copies = [
        rng.copy(),
        pickle.loads(pickle.dumps(rng)),
        RNG.from_random_seed(rng.random_seed.tolist()),
    ]
    expected = rng.sample(50)
    for other in copies:
        assert_array_equal(other.sample(50), expected)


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
        (lambda g: RNG.from_random_seed([10407, 1, 2, 3, 4, 5, 6]), "Mersenne-Twister"),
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
