import numpy as np
import pytest
from numpy.testing import assert_allclose

import bootjack as bj
from twins import lognormal

NUMPYS = [
    *("inverted_cdf", "averaged_inverted_cdf", "closest_observation", "interpolated_inverted_cdf"),
    *("hazen", "weibull", "linear", "median_unbiased", "normal_unbiased"),
]


def quantile(x, p, kind):
    return bj.r.boot(x, bj.statistics.quantile(p, method=kind), 1, rng=1).t0


@pytest.mark.parametrize(("n", "p", "kind", "from_r_4_5"), [(90, 0.7, 2, 63.5), (50, 0.29, 3, 15)])
def test_a_position_that_rounding_leaves_short_of_a_knot(n, p, kind, from_r_4_5):
    assert quantile(np.arange(1.0, n + 1), p, kind) == from_r_4_5


@pytest.mark.parametrize("kind", range(1, 10))
def test_away_from_knots_they_are_numpys(kind):
    p = np.r_[0, np.random.default_rng(0).random(40), 1]
    for n in (1, 2, 7, 100):
        x = lognormal(n)
        assert_allclose(
            quantile(x, p, kind), np.quantile(x, p, method=NUMPYS[kind - 1]), rtol=1e-13
        )
