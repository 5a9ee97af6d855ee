"""Values and state after every kind of draw."""

import numpy as np
import pytest

from bootjack.r import RNG

KINDS = pytest.mark.parametrize("kind", ["Rejection", "Rounding"])


def start(r, seed, kind="Rejection"):
    r.run(f"set.seed({seed}, sample.kind = '{kind}')")
    return RNG(seed, sample_kind=kind)


@pytest.fixture
def in_step(r, agree):
    def check(quantity, rng, ours, code, **variables):
        agree(quantity, ours, r(code, **variables), 0)
        agree("`RNG`: state after each call", rng.random_seed, r.random_seed(), 0)

    return check


@KINDS
@pytest.mark.parametrize("seed", [0, 1, -1, 42, 2**31 - 1, 1 - 2**31])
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
    ],
)
def test_distributions(r, in_step, name, parameters):
    rng, variables = start(r, 7), dict(zip("ab", parameters, strict=False))
    for count in (0, 1, 5, 300_000):
        ours = getattr(rng, name)(count, *parameters)
        in_step(
            f"`RNG.{name}`",
            rng,
            ours,
            f"{name}({', '.join([str(count), *variables])})",
            **variables,
        )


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
