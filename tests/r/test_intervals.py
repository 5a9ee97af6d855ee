import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bootjack as bj
from bootjack import r
from twins import lognormal

X = lognormal(30)
OUT = r.boot(X, "mean", 999, rng=1)


def test_strata_with_one_replicate_fewer_than_observations():
    rng, half = r.RNG(1), np.repeat([1, 2], 200)

    def ratio(d, i):
        return r.sd(d[i][half[i] == 1]) / r.sd(d[i][half[i] == 2])

    out = r.boot(rng.rexp(400), ratio, 399, strata=half, rng=rng)
    from_boot_1_3_32 = 0.684180856099729, 1.14639429959328
    assert_allclose(r.boot_ci(out, type="bca").ends(), from_boot_1_3_32, rtol=1e-10)


def test_regression_stands_in_for_the_jackknife_without_a_statistic():
    strata = np.arange(30) % 3
    out = r.boot(X, "mean", 29, strata=strata, rng=1)
    imported = r.from_replicates(out.t0, out.t, X, seed=out.seed, strata=strata)
    with pytest.warns(bj.BootjackWarning, match="differs from R's"):
        assert_array_equal(r.empinf(imported), r.empinf(out, type="reg"))
    out = r.boot(X, "mean", 29, rng=1)
    with pytest.raises(ValueError, match="give `L`"):
        r.empinf(r.from_replicates(out.t0, out.t, X, seed=out.seed))


def test_the_two_ends():
    ci = r.boot_ci(OUT, 0.9)
    assert ci.ends("bca") == tuple(ci.bca[0, 3:])
    assert ci.ends("norm") == ci.ends("normal") == tuple(ci.normal[0, 1:])
    several = r.boot_ci(OUT, [0.8, 0.9], "perc")
    assert_array_equal(several.ends().high, several.percent[:, 4])
    for missing in (None, "stud", "BCa"):
        with pytest.raises(ValueError, match="'normal', 'basic', 'percent', 'bca'"):
            ci.ends(missing)


@pytest.mark.parametrize(
    "call",
    [
        lambda conf: r.boot_ci(OUT, conf, "bca"),
        lambda conf: r.boot_ci(OUT, [0.9, conf]),
        lambda conf: r.norm_ci(OUT, conf),
        lambda conf: r.abc_ci(X, lambda d, w: d @ w, conf=conf),
        lambda conf: r.envelope(mat=lognormal(99, 3), level=conf),
    ],
)
def test_a_level_that_rounds_to_one(call):
    with pytest.raises(ValueError, match="so close to 1"):
        call(1 - 1e-16)


def test_the_highest_level_gives_the_extreme_replicates():
    with pytest.warns(bj.BootjackWarning, match="Extreme"):
        ci = r.boot_ci(OUT, 1 - 2**-52, ["perc", "bca"])
    assert ci.ends("perc") == ci.ends("bca") == (OUT.t.min(), OUT.t.max())
