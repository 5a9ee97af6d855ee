"""Blocks against brute force, the arch package and R's tsboot."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import bootjack as bj
from dependent_data import autoregressive, clustered, resampled_rows
from twins import ONE_SAMPLE, SIGNIFICANCE, degenerate_is_fine

pytestmark = degenerate_is_fine

KINDS = ("stationary", "circular", "moving")
X = np.exp(0.4 * autoregressive(0.6, 103))
FEW = {"n_resamples": 40, "rng": 1}


def rows_of(n, count, kind, length):
    return np.array(resampled_rows([n], count, blocks=kind, block_length=length))[:, 0]


@pytest.mark.parametrize("kind", KINDS[1:])
def test_fixed_blocks_run_forwards_from_uniform_starts(kind):
    rows = rows_of(23, 1000, kind, 5)
    starts = rows[:, ::5]
    assert_array_equal(rows, ((starts[..., None] + np.arange(5)) % 23).reshape(1000, -1)[:, :23])
    counts = np.bincount(starts.ravel())
    assert len(counts) == (23 if kind == "circular" else 19)
    assert stats.chisquare(counts).pvalue > SIGNIFICANCE


@pytest.mark.parametrize("length", [1, 1.5, 7.3, 400])
def test_stationary_blocks_break_at_each_step_with_one_chance(length):
    rows = rows_of(1000, 600, "stationary", length)
    breaks, chance = np.diff(rows) % 1000 != 1, 0.999 / length
    assert stats.binomtest(breaks.sum(), breaks.size, chance).pvalue > SIGNIFICANCE
    after = breaks[:, 1:][breaks[:, :-1]]
    assert stats.binomtest(after.sum(), after.size, chance).pvalue > SIGNIFICANCE
    assert stats.chisquare(np.bincount(rows[:, 1:][breaks] // 50)).pvalue > SIGNIFICANCE


@pytest.mark.parametrize("name", ONE_SAMPLE)
def test_every_statistic_on_the_same_rows(name):
    statistic, twin = ONE_SAMPLE[name]
    for kind, length in (("stationary", 9.5), ("circular", 1), ("moving", 40)):
        found = bj.bootstrap((X,), statistic, blocks=kind, block_length=length, **FEW)
        expected = [twin(X[rows]) for rows in rows_of(103, 3, kind, length)]
        assert_allclose(found.bootstrap_distribution.T[:3], expected, rtol=1e-8)


@pytest.mark.parametrize(("n", "length"), [(700, 2), (700, 30), (700, 699), (2, 1)])
def test_counts_and_sums_of_many_resamples(n, length):
    x = autoregressive(0.9, n)
    values = x[rows_of(n, 999, "stationary", length)]
    options = {"blocks": "stationary", "block_length": length, "n_resamples": 999, "rng": 1}
    found = bj.bootstrap((x,), ["mean", "median", "iqr"], **options).bootstrap_distribution
    expected = [values.mean(1), np.median(values, 1), stats.iqr(values, 1)]
    assert_allclose(found, expected, atol=1e-12)


def test_an_outlier_does_not_spoil_resamples_that_miss_it():
    x = np.r_[1e18, X[1:]]
    found = bj.bootstrap((x,), "mean", blocks="circular", block_length=6, **FEW)
    assert_allclose(found.bootstrap_distribution, x[rows_of(103, 40, "circular", 6)].mean(1))


def test_pairs_move_together_and_other_samples_apart():
    options = {"blocks": "stationary", "block_length": 5}
    assert all((a == b).all() for a, b in resampled_rows([50, 50], 9, paired=True, **options))
    rows = resampled_rows([103, 103], 40, **options)
    assert not any((a == b).all() for a, b in rows)
    found = bj.two_sample(X, X**2, **options, **FEW)["median"].bootstrap_distribution
    assert_allclose(found, [np.median(X[a]) - np.median(X[b] ** 2) for a, b in rows])
    found = bj.weighted_mean(X, X**2, method="bootstrap", **options, **FEW).bootstrap
    expected = [np.average(X[a], weights=X[a] ** 2) for a, _ in rows]
    assert_allclose(found.bootstrap_distribution, expected)


@pytest.mark.parametrize("statistic", ["mean", "median", lambda x: sum(x) / len(x)])
def test_bca_leaves_out_blocks(statistic):
    twin = np.median if statistic == "median" else np.mean
    values = np.array([twin(X[np.arange(103) * 10 // 103 != block]) for block in range(10)])
    expected = -stats.skew(values) / 6 / np.sqrt(10)
    for method in ("BCa", "percentile"):
        found = bj.bootstrap(
            (X,), statistic, blocks="moving", block_length=10, method=method, **FEW
        )
        assert_allclose(found.acceleration, expected)
        assert found.df == 9


def test_lengths_and_replicates_agree_with_arch():
    arch = pytest.importorskip("arch.bootstrap")
    table = np.concatenate([autoregressive(phi, 30, 500) for phi in (-0.4, 0, 0.5, 0.9)])
    expected = arch.optimal_block_length(table.T).clip(lower=1)
    for kind, lengths in (
        ("stationary", expected.stationary),
        ("moving", np.ceil(expected.circular)),
    ):
        found = bj.bootstrap((table,), "mean", blocks=kind, axis=1, **FEW).block_length
        # arch scales correlations otherwise, which matters where one is at the threshold.
        assert np.isclose(found, lengths, rtol=1e-9).mean() > 0.9
    peers = arch.StationaryBootstrap, arch.CircularBlockBootstrap, arch.MovingBlockBootstrap
    for kind, peer in zip(KINDS, peers, strict=True):
        found = bj.bootstrap((X,), "mean", blocks=kind, block_length=8, rng=1)
        theirs = peer(8, X, seed=1).apply(np.mean, 2000)[:, 0]
        assert stats.ks_2samp(found.bootstrap_distribution, theirs).pvalue > SIGNIFICANCE


@pytest.mark.parametrize(
    ("kind", "in_r"),
    [
        ("stationary", {"sim": "geom"}),
        ("circular", {"sim": "fixed"}),
        ("moving", {"sim": "fixed", "endcorr": False}),
    ],
)
def test_a_statistic_of_time_order_agrees_with_tsboot(kind, in_r):
    def lagged(x):
        return np.dot(x[1:] - x.mean(), x[:-1])

    found = bj.bootstrap((X,), lagged, blocks=kind, block_length=4, n_resamples=2000, rng=1)
    theirs = bj.r.tsboot(X, lagged, 2000, l=4, rng=bj.r.RNG(1), **in_r).t[:, 0]
    assert stats.ks_2samp(found.bootstrap_distribution, theirs).pvalue > SIGNIFICANCE


def test_threads_and_instruction_sets_change_no_bit(under_each_instruction_set):
    x = autoregressive(0.5, 2000)

    def run(workers=1):
        options = {"blocks": "stationary", "n_resamples": 999, "rng": 1, "workers": workers}
        return bj.bootstrap((x,), ["std", "median", "trimmed_mean"], **options)

    for other in (run(3), *under_each_instruction_set(run)):
        assert_array_equal(other.bootstrap_distribution, run().bootstrap_distribution)


@pytest.mark.parametrize("design", [{"blocks": "stationary"}, {"clusters": np.arange(103) // 9}])
def test_processes_and_batches_change_no_resample(design):
    def run(**options):
        found = bj.bootstrap((X,), lambda x: sorted(x)[30], **design, **FEW, **options)
        return [*found.bootstrap_distribution, *found.confidence_interval]

    with ThreadPoolExecutor(2) as executor:
        assert run() == run(batch=7) == run(processes=executor)


@pytest.mark.parametrize(
    "statistic", ["mean", lambda x: x.mean() / x.std(), lambda x: sorted(x)[9]]
)
def test_each_series_chooses_its_own_length(statistic):
    table = np.array([autoregressive(phi, 120) for phi in (0, 0.5, 0.8)])
    options = {"statistic": statistic, "blocks": "stationary", "method": "auto", **FEW}
    found = bj.bootstrap((table,), axis=1, **options)
    da = pytest.importorskip("dask.array")
    lazy = bj.bootstrap((da.from_array(table, (2, 60)),), axis=1, **options).compute()
    frame = pd.DataFrame({"x": table.ravel(), "part": np.repeat(range(3), 120)})
    rows = bj.grouped(frame, "part", bj.bootstrap, x="x", **options)
    expected = pd.concat([bj.bootstrap((x,), **options).to_frame() for x in table])
    for other in (found.to_frame(), lazy.to_frame(), rows):
        names = ["low", "high", "block_length"]
        assert_allclose(other[names], expected[names], rtol=1e-12)
    assert not found.joint
    assert bj.bootstrap((table,), axis=1, block_length=4, **options).joint


def test_a_statistic_that_combines_series_needs_one_length():
    def spread(x, axis):
        return np.ptp(np.sort(x, axis)[..., 9], axis=0)

    table, options = autoregressive(0.5, 3, 60), {"axis": 1, "blocks": "moving", **FEW}
    with pytest.raises(ValueError, match="give `block_length`"):
        bj.bootstrap((table,), spread, **options)
    found = bj.bootstrap((table,), spread, block_length=4, method="auto", **options)
    assert found.to_frame().block_length.tolist() == [4]


def test_gaps_are_closed_up_and_the_result_says_so():
    x = np.where(np.arange(103) % 10 == 4, np.nan, X)
    found = bj.bootstrap((x,), "median", blocks="circular", nan_policy="omit", **FEW)
    closed = bj.bootstrap((x[~np.isnan(x)],), "median", blocks="circular", **FEW)
    assert_array_equal(found.bootstrap_distribution, closed.bootstrap_distribution)
    assert "either side of a gap" in " ".join(pickle.loads(pickle.dumps(found)).notes)
    assert f"in circular blocks of chosen length {found.block_length:g};" in str(found)
    options = {"blocks": "circular", "block_length": 100, "nan_policy": "omit", "axis": 1}
    for statistic in ("mean", lambda x: sorted(x)[9]):
        found = bj.bootstrap(([X, x],), statistic, **options, **FEW)
        assert (found.status == "too-few-observations").tolist() == [False, True]


def test_auto_covers_the_mean_of_an_autoregression():
    options = {"blocks": "stationary", "axis": 1, "n_resamples": 299, "rng": 1}
    found = bj.bootstrap((autoregressive(0.5, 2000, 200),), "mean", method="auto", **options)
    low, high = found.confidence_interval
    assert 0.92 <= np.mean((low < 0) & (high > 0)) <= 0.98
    assert found.method == "long-run t"


def test_a_series_that_is_short_for_its_dependence():
    def cautions(phi, n, **options):
        return bj.bootstrap(
            (autoregressive(phi, n),), "mean", blocks="moving", **options, **FEW
        ).cautions

    assert "short-series" in cautions(0.5, 100)
    assert "short-series" in cautions(0.95, 100, method="auto")
    assert "short-series" not in cautions(0.5, 300, method="auto") + cautions(0.3, 5000)


def serial_share(table):
    found = bj.bootstrap((table,), "mean", axis=1, n_resamples=2, method="normal", rng=1)
    return np.mean(["looks-serial" in names for names in found.cautions])


def test_serial_correlation_without_blocks_gets_a_caution():
    assert serial_share(autoregressive(0.5, 300, 400)) > 0.95
    assert serial_share(autoregressive(0.5, 5, 6000) * 1e200) == 1
    x = autoregressive(0.7, 300)
    assert "looks-serial" in bj.weighted_mean(x, np.ones(300)).cautions
    assert "looks-serial" in bj.two_sample(x[:99], x, **FEW).cautions
    assert "looks-serial" not in bj.bootstrap((x,), "mean", blocks="moving", **FEW).cautions


@pytest.mark.parametrize("n", [60, 300, 3000])
def test_data_that_are_independent_or_merely_sorted_get_none(n):
    rng = np.random.default_rng(0)
    noise, key = rng.normal(size=(2, 200, n))
    key.sort()
    steps = np.repeat(rng.normal(size=(200, 4)), n // 4, axis=1)
    within = np.sort(noise.reshape(200, 4, -1)).reshape(200, n)
    stacked = [noise + scale * steps for scale in (1, 5, 100)]
    by_another = [noise + scale * key for scale in (0.5, 2, 20)]
    for table in (
        noise,
        np.exp(2 * noise),
        noise > 1,
        key,
        key.round(),
        within,
        *stacked,
        *by_another,
    ):
        assert serial_share(table) <= 0.02
    assert not bj.bootstrap((clustered([5] * 99)[0],), "median", **FEW).cautions.count("serial")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"block_length": 104}, "series has only 103"),
        ({"block_length": 103}, "less than the 103"),
        ({"block_length": 0.5}, "at least 1"),
        ({"block_length": 2.5}, "whole number"),
        ({"block_length": [2, 3]}, "one for each of the 1"),
        ({"blocks": None, "block_length": 3}, "needs `blocks`"),
        ({"blocks": "fixed"}, "stationary"),
        ({"strata": np.arange(103) % 2}, "cannot be combined"),
        ({"rng": bj.r.RNG(1)}, "tsboot"),
        ({"method": "calibrated"}, "cannot go with `blocks`"),
    ],
)
def test_errors(options, message):
    with pytest.raises(ValueError, match=message):
        bj.bootstrap((X,), "mean", **{"blocks": "circular"} | options)


def test_errors_of_other_calls():
    with pytest.raises(ValueError, match="joint=True needs a `block_length`"):
        bj.bootstrap(([X, X],), "mean", axis=1, blocks="moving", joint=True)
    with pytest.raises(ValueError, match='method="bootstrap"'):
        bj.weighted_mean(X, X, blocks="moving")
    with pytest.raises(ValueError, match="only finite real numbers"):
        bj.bootstrap((list("abcabc"),), lambda x: len(set(x)), blocks="moving")
