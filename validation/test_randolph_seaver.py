"""Tables 2 to 5 of Randolph and Seaver (2007)."""

import numpy as np
import pytest

import bootjack as bj

PERCENTILES = {"AL": [30, 35, 40, 45, 50], "NC": [30, 40, 40, 50, 55], "SC": [40, 45, 50, 55, 60]}
LIMITS = {
    ("AL", "SC", 0.9): ([-15] * 5, [-10] * 5),
    ("AL", "SC", 0.8): ([-15] * 5, [-10] * 5),
    ("NC", "SC", 0.9): ([-10, -10, -15, -10, -10], [-5] * 5),
    ("NC", "SC", 0.8): ([-10, -10, -12.5, -10, -10], [-5] * 5),
    ("AL", "NC", 0.9): ([-5, -10, -10, -5, -5], [0, 0, 0, 0, -5]),
    ("AL", "NC", 0.8): ([-5, -10, -10, -5, -5], [0, 0, 0, 0, -5]),
}


@pytest.mark.parametrize("n_resamples", [np.inf, 2_000_000])
@pytest.mark.parametrize(("first", "second", "level"), LIMITS)
def test_tables_3_to_5(first, second, level, n_resamples):
    trees = map(bj.datasets.crown_density, (first, second))
    result = bj.compare_percentiles(*trees, confidence_level=level, n_resamples=n_resamples, rng=1)
    assert result.percentiles.tolist() == [PERCENTILES[first], PERCENTILES[second]]
    assert (
        tuple(ends.tolist() for ends in result.confidence_interval) == LIMITS[first, second, level]
    )
    assert result.significant.tolist() == [second == "SC"] * 4 + [True]


@pytest.mark.parametrize(
    ("states", "raw", "pooled", "gap", "place"),
    [
        (("AL", "NC"), (152.06, 14), (138.40, 8), 0.26, 35),
        (("AL", "SC"), (720.61, 14), (719.28, 8), 0.55, 40),
        (("NC", "SC"), (290.16, 16), (286.63, 8), 0.36, 40),
    ],
)
def test_table_2(states, raw, pooled, gap, place):
    trees = [bj.datasets.crown_density(state) for state in states]
    for pool, expected in ((False, raw), ((25, 65), pooled)):
        result = bj.chi_squared(*trees, pool=pool)
        assert (round(result.statistic, 2), result.df) == expected
        assert result.pvalue < 0.0001
    result = bj.kolmogorov_smirnov(*trees)
    assert (round(result.statistic, 2), result.location) == (gap, place)
    assert result.pvalue < 0.0001
