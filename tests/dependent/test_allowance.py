"""What "auto" allows for follows the statistic, and not whichever column is worst."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import bootjack as bj
from twins import degenerate_is_fine

pytestmark = degenerate_is_fine

AUTO = {"blocks": "stationary", "method": "auto", "n_resamples": 999, "rng": 1}
TIME, NOISE = np.arange(300.0), np.random.default_rng(0).normal(size=300)


def serial(phi, *shape, seed=1):
    return lfilter([1], [1, -phi], np.random.default_rng(seed).normal(size=shape))


def width(result):
    low, high = result.confidence_interval
    return high - low


def test_a_smooth_column_that_adds_no_error_does_not_widen_the_interval():
    plain = width(bj.bootstrap((NOISE,), "mean", **AUTO))
    by_number = bj.bootstrap((np.arange(300),), lambda i: NOISE[i].mean(), **AUTO)
    tide = 20 * np.sin(TIME / 20)
    paired = bj.bootstrap(
        (tide + NOISE, tide), bj.statistics.difference("mean"), paired=True, **AUTO
    )
    weighted = bj.weighted_mean(
        NOISE, 1 + 0.01 * (TIME < 150), **AUTO | {"method": "bootstrap", "interval": "auto"}
    )
    assert_allclose([width(each) for each in (by_number, paired, weighted)], plain, rtol=0.15)


def test_a_trend_with_serial_errors_is_covered_at_about_the_right_width():
    errors = serial(0.5, 400, 200)
    found = bj.bootstrap(
        (errors + 0.01 * TIME[:200], TIME[:200]), "linear_regression", paired=True, axis=-1, **AUTO
    )
    low, high = np.array(found.confidence_interval)[:, 1]
    assert np.mean((low < 0.01) & (high > 0.01)) > 0.95 - 3 * np.sqrt(0.95 * 0.05 / 400)
    assert np.median(high - low) < 1.5 * 2 * 1.96 * found.estimate[1].std()


@pytest.mark.parametrize("compile", [True, False])
def test_pairs_choose_the_same_blocks_alone_in_a_batch_and_in_a_group(compile):
    x, y = serial(0.7, 2, 3, 80)
    x[1, 5] = np.nan

    def product(x, y):
        return (x * y).mean()

    options = AUTO | {"paired": True, "nan_policy": "omit", "compile": compile, "n_resamples": 40}
    alone = [
        bj.bootstrap(pair, product, **options | {"compile": True})
        for pair in zip(x, y, strict=True)
    ]
    lengths = [each.block_length for each in alone]
    assert len(set(lengths)) == 3
    assert_allclose(bj.bootstrap((x, y), product, axis=1, **options).block_length, lengths)
    frame = pd.DataFrame({"g": np.repeat(range(3), 80), "x": x.ravel(), "y": y.ravel()})
    table = bj.grouped(frame, "g", bj.bootstrap, x=["x", "y"], statistic=product, **options)
    assert_allclose(table.block_length, lengths)


def test_row_numbers_too_many_to_leave_out_need_a_block_length():
    with pytest.raises(ValueError, match="other than row numbers"):
        bj.bootstrap((np.arange(3000),), lambda i: NOISE[i % 300].mean(), compile=False, **AUTO)


def test_a_series_that_adds_no_variance_does_not_set_the_allowance():
    x = 5 * serial(0.3, 1000)
    both = bj.two_sample(x, 0.01 * serial(0.9, 60), measures=["mean"], **AUTO)["mean"]
    assert_allclose(width(both), width(bj.bootstrap((x,), "mean", **AUTO)), rtol=0.02)
    assert "short-series" not in both.cautions


def test_a_statistic_of_neighbours_is_told_about_the_joins():
    x = serial(0.6, 300)
    found = bj.bootstrap((x,), lambda a: np.mean(np.diff(a) ** 2), **AUTO)
    assert "broken-neighbours" in found.cautions
    assert "far-from-estimate" not in found.cautions
    mended = bj.bootstrap((x[1:], x[:-1]), lambda a, b: np.mean((a - b) ** 2), paired=True, **AUTO)
    assert "broken-neighbours" not in mended.cautions
    assert abs(mended.bias) < 0.2 * mended.standard_error


def test_a_group_no_longer_than_its_block_has_no_interval():
    frame = pd.DataFrame({"g": [0] * 4 + [1] * 12, "x": NOISE[:16]})
    table = bj.grouped(
        frame, "g", bj.bootstrap, x="x", statistic="mean", blocks="circular", block_length=4, rng=1
    )
    assert table.status.tolist() == ["too-few-observations", "ok"]


@pytest.mark.parametrize(
    "statistic", ["linear_regression", lambda v, g: v[g].mean() - v[~g].mean()]
)
def test_a_subgroup_within_a_few_clusters_is_cautioned(statistic):
    site = np.arange(300) // 5
    treated = np.array([site < 3, site >= 3, site < 25])
    options = {"paired": True, "clusters": site, "method": "auto", "n_resamples": 99, "rng": 1}
    found = bj.bootstrap((NOISE, treated), statistic, axis=-1, **options).cautions
    assert ["few-clusters" in each for each in found.ravel()[-3:]] == [True, True, False]


def test_a_weak_correlation_that_lingers_is_cautioned_and_a_plain_one_is_not():
    noise = np.random.default_rng(2).normal(size=(100, 500))
    lingering = 0.24 * serial(0.9, 100, 500) + 0.84 * noise
    options = AUTO | {"axis": 1, "n_resamples": 199}
    for series, least, most in ((lingering, 0.85, 1), (serial(0.3, 100, 500), 0, 0.05)):
        cautions = bj.bootstrap((series,), "mean", **options).cautions
        assert least <= np.mean(["short-series" in names for names in cautions]) <= most
