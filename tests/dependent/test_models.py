"""Metrics, effect sizes and regressions on resamples of clusters and of blocks."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import bootjack as bj
from dependent_data import resampled_rows
from model_twins import OF_COLUMNS
from twins import degenerate_is_fine

SITE = np.repeat(np.arange(8), [2, 30, 9, 5, 11, 3, 14, 16])


@degenerate_is_fine
@pytest.mark.parametrize("name", OF_COLUMNS)
def test_against_the_twin(name):
    statistic, twin, draw = OF_COLUMNS[name]
    columns = draw(np.random.default_rng(0), 90)
    for design in ({"clusters": SITE}, {"blocks": "stationary", "block_length": 12}):
        found = bj.bootstrap(columns, statistic, paired=True, n_resamples=3, rng=1, **design)
        rows = resampled_rows([90], 3, **design)
        expected = [twin(*(column[r] for column in columns)) for (r,) in rows]
        assert_allclose(found.bootstrap_distribution.T, expected, rtol=1e-9, atol=1e-12)
    found = bj.jackknife(columns, statistic, paired=True, clusters=SITE).values.T[:2]
    expected = [twin(*(column[site != SITE] for column in columns)) for site in range(2)]
    assert_allclose(found, expected, rtol=1e-9, atol=1e-12)
