"""Values and state after every kind of draw."""

import numpy as np
import pytest

import bootjack as bj
from boot_checks import PAIRS, STRATA
from bootjack.r import RNG

TWISTER, LECUYER = "Mersenne-Twister", "L'Ecuyer-CMRG"
KINDS = pytest.mark.parametrize(
    "kind",
    [
        (generator, sampler)
        for generator in (TWISTER, LECUYER)
        for sampler in ("Rejection", "Rounding")
    ],
    ids=" ".join,
)


def start(r, seed, kind):
    generator, sampler = kind
    r.run(f'set.seed({seed}, "{generator}", sample.kind = "{sampler}")')
    return RNG(seed, kind=generator, sample_kind=sampler)


@pytest.fixture
def in_step(r, agree):
    def check(quantity, rng, ours, code, **variables):
        agree(quantity, ours, r(code, **variables), 0)
        agree("`RNG`: state after each call", rng.random_seed, r.random_seed(), 0)

    return check


@KINDS
# The last seed's first word is too large for L'Ecuyer's generator.
@pytest.mark.parametrize("seed", [0, 1, -1, 42, 2**31 - 1, 1 - 2**31, 1332151268])
def test_seeding(r, agree, seed, kind):
    rng = start(r, seed, kind)
    agree("`RNG`: state after `set.seed`", rng.random_seed, r.random_seed(), 0)


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("runif", ()),
        ("runif", ([-1, 2, 5], [3, 2, 5.5])),
        ("rnorm", ()),
        ("rnorm", ([0.1, 7], [3, 0, 0.3])),
        ("rexp", ()),
        ("rexp", ([0.3, 7],)),
        ("rpois", ([0, 0.2, 3, 9.99],)),
        ("rpois", ([10, 10.5, 14, 40, 1234.5, 1e9],)),
        ("rgeom", ([1, 0.5, 0.05, 0.001],)),
        ("rbinom", ([0, 1, 2, 7, 59, 10**4, 2 * 10**9], [0, 1e-9, 1e-3, 0.9999, 1])),
        ("rbinom", ([1, 10, 59], [0.5, 0.3, 0.97, 0.1])),
        ("rbinom", ([60, 61, 100, 301], [0.5, 0.3, 0.9])),
        ("rbinom", ([200, 500, 2000], [0.5, 0.37, 0.8, 0.03])),
        ("rbinom", ([10**5, 10**7], [0.5, 0.001, 0.77])),
        ("rbinom", ([10**9, 2**31 - 2], [0.5, 1e-7, 0.77])),
        ("rgamma", ([0, 1e-3, 0.1, 0.5, 0.999], [1, 0.3])),
        ("rgamma", ([1, 1.2, 2, 3.686], [1, 0.3, 7])),
        ("rgamma", ([3.687, 8, 13.022], [1, 0.3])),
        ("rgamma", ([13.023, 50, 1e4, 1e12, 1e300], [1, 0.3])),
        ("rchisq", ([0, 0.5, 1, 2, 9, 100],)),
        ("rchisq", ([0, 0.5, 3, 40], [0, 1.5, 90])),
        ("rt", ([0.3, 1, 2, 7.5, 100, np.inf],)),
        ("rt", (4.5, [0, -2.5])),
    ],
)
@pytest.mark.parametrize("generator", [TWISTER, LECUYER])
@pytest.mark.filterwarnings("ignore:As in R, too many")
def test_distributions(r, in_step, generator, name, parameters):
    rng = start(r, 7, (generator, "Rejection"))
    variables = dict(zip("ab", parameters, strict=False))
    for count in (0, 1, 5, 300_000):
        ours = getattr(rng, name)(count, *parameters)
        in_step(
            f"`RNG.{name}`",
            rng,
            ours,
            f"{name}({', '.join([str(count), *variables])})",
            **variables,
        )


def test_binomials_of_more_trials_than_an_integer_holds(r, in_step):
    rng = start(r, 2, (TWISTER, "Rejection"))
    sizes, probabilities = [2**31 - 1, 5, 1e10, 1e12, 800], [0, 1e-10, 0.01, 0.5, 0.9, 1]
    ours = rng.rbinom(600, sizes, probabilities)
    in_step("`RNG.rbinom`", rng, ours, "rbinom(600, a, b)", a=sizes, b=probabilities)


def test_a_gammas_scale(r, in_step):
    rng = start(r, 2, (TWISTER, "Rejection"))
    ours = rng.rgamma(9000, [0.4, 3], scale=[0, 0.7, 3])
    in_step("`RNG.rgamma`", rng, ours, "rgamma(9000, c(0.4, 3), scale = c(0, 0.7, 3))")


@pytest.mark.parametrize("seed", [1, 123, -7])
def test_streams_and_substreams(r, in_step, seed):
    rng = start(r, seed, (LECUYER, "Rejection"))
    for name in ["Stream", "Stream", "SubStream"] * 5:
        rng = getattr(rng, f"next_{name.lower()}")()
        r.run(f".Random.seed <- parallel::nextRNG{name}(.Random.seed)")
        in_step("`RNG.next_stream`, `next_substream`", rng, rng.runif(2), "runif(2)")


def test_the_streams_of_forked_workers(r, agree):
    rng = start(r, 1, (LECUYER, "Rejection"))
    theirs = r("do.call(rbind, parallel::mclapply(1:2, function(k) rnorm(3), mc.cores = 2))")
    first = rng.next_stream()
    second = first.next_stream()
    agree("`RNG.next_stream`, `next_substream`", [first.rnorm(3), second.rnorm(3)], theirs, 0)


@pytest.mark.parametrize("sim", ["ordinary", "balanced", "permutation"])
def test_boot_with_lecuyers_generator(r, in_step, agree, sim):
    rng, x = start(r, 4, (LECUYER, "Rejection")), PAIRS[:, 0]
    out = bj.r.boot(x, lambda d, i: d[i[:3]], 99, sim=sim, strata=STRATA["equal"], rng=rng)
    code = "(b <<- boot(x, function(d, i) d[i[1:3]], 99, sim, strata = s))$t"
    quantity = "`boot` and `tsboot` with L'Ecuyer-CMRG"
    in_step(quantity, rng, out.t, code, x=x, sim=sim, s=STRATA["equal"])
    agree(quantity, out.seed, r("b$seed"), 0)
    agree(quantity, bj.r.boot_array(out), r("boot.array(b)"), 0)
    for blocks in ("fixed", "geom"):
        out = bj.r.tsboot(x, "mean", 99, 4, sim=blocks, rng=rng)
        in_step(quantity, rng, out.t, f"tsboot(x, mean, 99, 4, '{blocks}')$t")
    found = bj.bootstrap((x,), "median", n_resamples=99, method="t", rng=rng).bootstrap_distribution
    in_step(quantity, rng, found, "boot(x, function(d, i) median(d[i]), 99)$t[, 1]")


@KINDS
@pytest.mark.parametrize("replace", [False, True])
@pytest.mark.parametrize(
    "n", [1, 2, 10, 1024, 1025, 32768, 32769, 65536, 10**7, 10**7 + 1, 2**31 - 1, 2**31, 10**15]
)
def test_sample(r, in_step, n, replace, kind):
    rng = start(r, 3, kind)
    for size in (0, 1, min(n, 2), min(n, 20_000)):
        ours = rng.sample(n, size, replace) + 1
        in_step("`RNG.sample`", rng, ours, f"sample.int({n}, {size}, replace)", replace=replace)


@KINDS
@pytest.mark.parametrize("replace", [False, True])
@pytest.mark.parametrize("shape", ["equal", "tied", "smooth", "steep", "zeros"])
@pytest.mark.parametrize("n", [1, 2, 7, 200, 201, 1000])
def test_sample_with_probabilities(r, in_step, n, shape, replace, kind):
    u = np.random.default_rng(n).random(n)
    weights = {
        "equal": np.ones(n),
        "tied": np.ceil(3 * u),
        "smooth": u,
        "steep": u**30,
        "zeros": u * (np.arange(n) % 3 != 1),
    }[shape]
    rng = start(r, 5, kind)
    for size in (1, 5000 if replace else np.count_nonzero(weights)):
        ours = rng.sample(n, size, replace, weights) + 1
        in_step(
            "`RNG.sample` with `prob`",
            rng,
            ours,
            f"sample.int({n}, {size}, replace, w)",
            replace=replace,
            w=weights,
        )


@KINDS
def test_a_state_passes_both_ways(r, in_step, kind):
    start(r, 11, kind)
    r.run("rt(77, 3)")
    rng = RNG.from_random_seed(r.random_seed())
    in_step("`RNG.sample`", rng, rng.sample([5, 7, 9, 11]), "sample(c(5, 7, 9, 11))")
    rng.rexp(1000)
    r.set_random_seed(rng.random_seed)
    in_step("`RNG.rnorm`", rng, rng.rnorm(3), "rnorm(3)")
