"""Clusters against brute force."""

import pickle
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import bootjack as bj
from bootjack import statistics as st
from dependent_data import clustered, resampled_rows
from optional import with_polars
from twins import ONE_SAMPLE, SIGNIFICANCE, degenerate_is_fine

pytestmark = degenerate_is_fine

SIZES = [1, 2, 3, 5, 8, 13, 21, 4, 4, 30, 7, 2]
X, SITE = clustered(SIZES)
Y = X + clustered(SIZES, seed=1)[0]
FEW = {"n_resamples": 40, "rng": 1}


def assert_same(a, b):
    assert_array_equal(a.bootstrap_distribution, b.bootstrap_distribution)
    assert_array_equal(a.confidence_interval, b.confidence_interval)


def copies(rows, labels):
    """Of each cluster, all of whose rows must occur equally often."""
    counts = pd.Series(np.bincount(rows, minlength=len(labels))).groupby(labels)
    assert (counts.min() == counts.max()).all()
    return counts.min().to_numpy()


def test_clusters_are_drawn_whole_and_uniformly():
    labels = np.array([0, 1, 1, 2, 2, 2])
    drawn = [np.bincount(r, minlength=6) for (r,) in resampled_rows([6], 2700, clusters=labels)]
    assert all(c[1] == c[2] and c[3] == c[4] == c[5] for c in drawn)
    seen = Counter(tuple(c[[0, 1, 3]]) for c in drawn)
    expected = [2700 * stats.multinomial(3, [1 / 3] * 3).pmf(counts) for counts in seen]
    assert stats.chisquare(list(seen.values()), expected).pvalue > SIGNIFICANCE


def test_clusters_stay_in_their_strata():
    for (rows,) in resampled_rows([len(X)], 20, clusters=SITE, strata=SITE % 3):
        assert np.bincount(np.arange(12) % 3, copies(rows, SITE)).tolist() == [4, 4, 4]


def test_a_cluster_that_spans_samples_moves_in_both():
    a, b = np.repeat(np.arange(7), 2), np.repeat(np.arange(3, 9), 3)
    for first, second in resampled_rows([14, 18], 20, clusters=[a, b]):
        of_a, of_b = copies(first, a), copies(second, b)
        assert_array_equal(of_a[3:], of_b[:4])
        assert (of_a[:3].sum(), of_a[3:].sum(), of_b[4:].sum()) == (3, 4, 2)


@pytest.mark.parametrize("name", ONE_SAMPLE)
def test_every_statistic_on_resamples_and_without_each_cluster(name):
    statistic, twin = ONE_SAMPLE[name]
    found = bj.bootstrap((X,), statistic, clusters=SITE, n_resamples=18, rng=1)
    expected = [twin(X[rows]) for (rows,) in resampled_rows([len(X)], 18, clusters=SITE)]
    assert_allclose(found.bootstrap_distribution.T, expected, rtol=1e-8)
    left_out = [twin(X[site != SITE]) for site in pd.unique(SITE)]
    assert_allclose(bj.jackknife((X,), statistic, clusters=SITE).values.T, left_out, rtol=1e-8)


@pytest.mark.parametrize(
    ("statistic", "twin"),
    [
        ("correlation", lambda x, y: np.corrcoef(x, y)[0, 1]),
        ("spearman", lambda x, y: stats.spearmanr(x, y)[0]),
        ("weighted_mean", lambda x, y: np.average(x, weights=y)),
        (st.linear_regression(), lambda x, y: np.polyfit(y, x, 1)[::-1]),
        (lambda x, y: np.median(x[y > 2]) * len(x) - y.std(), None),
    ],
)
def test_statistics_of_pairs(statistic, twin):
    options, twin = {"paired": True, "clusters": SITE}, twin or statistic
    for method in (bj.jackknife, lambda *a, **k: bj.bootstrap(*a, **k, **FEW)):
        found = method((X, Y), statistic, **options)
        plain = method((X, Y), twin, compile=False, **options)
        assert found.compiled
        for field in ("values", "bootstrap_distribution", "acceleration", "standard_error"):
            assert_allclose(getattr(found, field, 0), getattr(plain, field, 0), rtol=1e-8)


@pytest.mark.parametrize("shift", [0, 5, 100])
def test_two_samples_that_share_all_some_or_no_clusters(shift):
    labels = [SITE, SITE[:70] + shift]
    found = bj.two_sample(X, Y[:70], clusters=labels, **FEW)
    rows = resampled_rows([len(X), 70], 40, clusters=labels)
    for measure, twin in (("mean", np.mean), ("median", np.median)):
        expected = [twin(X[a]) - twin(Y[b]) for a, b in rows]
        assert_allclose(found[measure].bootstrap_distribution, expected, atol=1e-12)
    names = pd.unique(np.concatenate(labels))
    assert found.n_clusters == len(names)
    expected = [X[labels[0] != c].mean() - Y[:70][labels[1] != c].mean() for c in names]
    for statistic in (st.difference("mean"), lambda a, b: np.asarray(a).mean() - sum(b) / len(b)):
        assert_allclose(bj.jackknife((X, Y[:70]), statistic, clusters=labels).values, expected)
    compared = bj.compare_percentiles(X, Y[:70], clusters=labels, probabilities=0.5, **FEW)
    assert_allclose(compared.bootstrap_distribution[0], found["median"].bootstrap_distribution)
    assert compared.n_clusters == len(names)
    assert "few-clusters" in compared.cautions[0]


def test_the_jackknife_and_t_count_clusters():
    found = bj.jackknife((X,), "mean", clusters=SITE)
    assert_allclose(found.standard_error, np.sqrt(11 * found.values.var()))
    assert bj.bootstrap((X,), "mean", clusters=SITE, strata=SITE % 3, **FEW).df == 9


def test_many_clusters():
    x, labels = clustered([3, 1] * 100)
    found = bj.bootstrap((x,), ["mean", "median"], clusters=labels, **FEW).bootstrap_distribution
    rows = resampled_rows([400], 40, clusters=labels)
    assert_allclose(found.T, [(x[r].mean(), np.median(x[r])) for (r,) in rows])


@pytest.mark.parametrize(
    "labels",
    [
        [f"site {i}" for i in SITE],
        SITE * -(10**15),
        (SITE * 20 - 120).astype(np.int8),
        SITE / 7,
        SITE.astype("datetime64[D]"),
        pd.Series(SITE.astype(str), dtype="category"),
        with_polars(lambda pl: pl.Series(SITE.astype(str)).cast(pl.Categorical)),
        [(i // 2, "ab"[i % 2]) for i in SITE],
    ],
)
def test_the_spelling_of_labels_changes_nothing(labels):
    assert_same(*(bj.bootstrap((X,), "mean", clusters=c, **FEW) for c in (labels, SITE)))


def test_threads_and_instruction_sets_change_no_bit(under_each_instruction_set):
    x, labels = clustered([40, 7] * 50)

    def run(workers=1):
        options = {"clusters": labels, "n_resamples": 999, "rng": 1, "workers": workers}
        return bj.bootstrap((x,), ["std", "median", "trimmed_mean"], **options)

    for other in (run(3), *under_each_instruction_set(run)):
        assert_same(other, run())


@pytest.mark.parametrize("statistic", ["mean", lambda x: sorted(x)[len(x) // 2]])
def test_series_that_lose_different_clusters(statistic):
    table = np.tile(X, (4, 1))
    table[1, SITE[0] == SITE] = table[2, ::3] = table[3, SITE != 9] = np.nan
    options = {"axis": -1, "nan_policy": "omit", "clusters": SITE}
    found = bj.bootstrap((table,), statistic, method="auto", **options, **FEW)
    left_out = bj.jackknife((table,), statistic, **options).values
    for i, row in enumerate(table[:3]):
        kept = ~np.isnan(row)
        alone = bj.bootstrap((row[kept],), statistic, clusters=SITE[kept], method="auto", **FEW)
        assert_array_equal(found.bootstrap_distribution[i], alone.bootstrap_distribution)
        assert_array_equal(np.array(found.confidence_interval)[:, i], alone.confidence_interval)
        assert found.n_clusters[i] == len(set(SITE[kept]))
        values = bj.jackknife((row[kept],), statistic, clusters=SITE[kept]).values
        expected = pd.Series(values, pd.unique(SITE[kept])).reindex(pd.unique(SITE))
        assert_array_equal(left_out[i], expected)
    assert found.status[3] == "too-few-observations"


def test_cochrans_formula_takes_clusters_as_values():
    mean, totals = np.average(X, weights=Y), np.bincount(SITE, Y)
    scores = np.bincount(SITE, Y * (X - mean)) / Y.sum()
    found = bj.weighted_mean(X, Y, clusters=SITE, interval="t")
    error = np.sqrt(12 / 11 * scores @ scores)
    assert_allclose(found.confidence_interval, stats.t.interval(0.95, 11, mean, error))
    assert (found.n, found.n_clusters) == (100, 12)
    of_means = bj.weighted_mean(np.bincount(SITE, X * Y) / totals, totals, interval="auto")
    found = bj.weighted_mean(X, Y, clusters=SITE, interval="auto")
    assert_allclose(found.confidence_interval, of_means.confidence_interval)


@pytest.mark.parametrize(
    ("method", "columns", "options"),
    [
        (bj.bootstrap, {"data": "x"}, {"statistic": "median", "method": "auto"}),
        (bj.bootstrap, {"data": "x"}, {"statistic": lambda x: sorted(x)[1]}),
        (bj.two_sample, {"x": "x", "y": "y"}, {"measures": "mean", "method": "auto"}),
        (bj.compare_percentiles, {"x": "x", "y": "y"}, {"probabilities": 0.5}),
        (bj.weighted_mean, {"x": "x", "weights": "y"}, {"interval": "auto"}),
        (bj.weighted_mean, {"x": "x", "weights": "y"}, {"method": "bootstrap"}),
    ],
)
def test_groups_and_dask_get_what_they_would_alone(method, columns, options):
    def call(x, y, **more):
        samples = [[x]] if "data" in columns else [x, y]
        return method(*samples, **options, **FEW, **more)

    frame = pd.DataFrame({"x": X, "y": Y, "site": SITE.astype(str), "part": np.arange(100) // 60})
    frame.loc[frame.site == "6", "part"] = 2
    rows = bj.grouped(frame, "part", method, clusters="site", **columns, **options, **FEW)
    for part, group in list(frame.groupby("part"))[:2]:
        alone = call(group.x, group.y, clusters=group.site).to_frame()
        names = ["low", "high", "cautions", "n_clusters"]
        assert rows.loc[part, names].tolist() == alone[names].iloc[0].tolist()
    assert rows.status[2] == "too-few-observations"

    x, y = np.array([X, Y, X * Y]), np.array([Y, X, X])
    da = pytest.importorskip("dask.array")
    lazy = call(da.from_array(x, (2, 50)), y, clusters=da.from_array(SITE), axis=1).compute()
    whole = call(x, y, clusters=SITE, axis=1)
    pd.testing.assert_frame_equal(lazy.to_frame(), whole.to_frame())
    assert lazy.scheme == "clusters"


def test_a_result_says_its_design_and_can_be_continued():
    first = pickle.loads(pickle.dumps(bj.bootstrap((X,), "mean", clusters=SITE, **FEW)))
    assert "n = 100 in 12 clusters;" in str(first)
    more = bj.bootstrap((X,), "mean", clusters=SITE, n_resamples=9, bootstrap_result=first)
    assert_same(more, bj.bootstrap((X,), "mean", clusters=SITE, n_resamples=49, rng=1))
    with pytest.raises(ValueError, match="resampled in 12 clusters, but this call resamples row"):
        bj.bootstrap((X,), "mean", bootstrap_result=first)
    renamed = [f"site {label}" for label in SITE]
    assert_same(
        more, bj.bootstrap((X,), "mean", clusters=renamed, n_resamples=9, bootstrap_result=first)
    )
    with pytest.raises(
        ValueError, match="resampled in 12 clusters, but this call resamples others"
    ):
        bj.bootstrap((X,), "mean", clusters=np.roll(SITE, 1), bootstrap_result=first)


@pytest.mark.parametrize("compile", [True, False])
@pytest.mark.parametrize("method", ["studentized", "calibrated"])
def test_the_second_level_takes_each_copy_as_a_cluster(method, compile):
    """With clusters of one size, a mean is that of their means, resampled as rows."""
    x, labels = clustered([6] * 12)
    options = {"method": method, "n_resamples": 9999 if compile else 600, "n_inner": 60, "rng": 1}
    options |= {"standard_error": "jackknife"} if method == "studentized" else {}
    statistic = "mean" if compile else lambda x, axis: x.mean(axis)
    found = bj.bootstrap((x,), statistic, clusters=labels, compile=compile, **options)
    means = np.bincount(labels, x) / 6
    expected = bj.bootstrap((means,), "mean", **options | {"n_resamples": 9999})
    assert stats.ks_2samp(found._second_level, expected._second_level).pvalue > SIGNIFICANCE


def test_studentized_with_unequal_clusters_in_strata_of_two_samples():
    labels, strata = [SITE, SITE[:70] + 4], [SITE < 4, None]
    options = {"clusters": labels, "strata": strata, "method": "studentized", "rng": 1}
    options |= {"standard_error": "jackknife", "n_resamples": 400}
    compiled, plain = (
        bj.bootstrap((X, Y[:70]), lambda a, b: a.mean() - b.std(), compile=choice, **options)
        for choice in (True, False)
    )
    assert stats.ks_2samp(compiled._second_level, plain._second_level).pvalue > SIGNIFICANCE


def test_cautions_count_effective_clusters():
    def cautions(sizes, **options):
        x, labels = clustered(sizes)
        return bj.bootstrap((x,), "mean", clusters=labels, **options, **FEW).cautions

    assert "few-clusters" in cautions([10] * 15)
    assert "few-clusters" not in cautions([10] * 15, method="auto") + cautions([4] * 60)
    assert "few-clusters" in cautions([200] + [4] * 60, method="auto")
    lone = bj.bootstrap((X,), "mean", clusters=SITE, strata=SITE == 3, **FEW)
    assert "lone-cluster" in lone.cautions


def test_auto_uses_no_formula_for_independent_rows():
    for values in (X, X > 1):
        found = bj.bootstrap((values,), ["mean", "median", "std"], clusters=SITE, method="auto")
        assert found.chosen_method.tolist() == ["cluster t", "expanded BCa", "expanded BCa"]


def test_auto_covers_with_fifteen_unequal_clusters():
    rng, labels = np.random.default_rng(0), np.repeat(np.arange(15), np.arange(1, 16) ** 2 // 5 + 2)
    x = rng.normal(0, 0.3**0.5, (3000, 15))[:, labels] + rng.normal(
        0, 0.7**0.5, (3000, len(labels))
    )
    options = {"clusters": labels, "axis": 1, "n_resamples": 499, "rng": 1}
    low, high = bj.bootstrap((x,), "mean", method="auto", **options).confidence_interval
    assert 0.93 <= np.mean((low < 0) & (high > 0)) <= 0.98


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"clusters": np.zeros(100)}, "only one cluster"),
        ({"clusters": SITE[1:]}, "99 labels for 100"),
        ({"clusters": np.where(SITE[3] == SITE, np.nan, SITE)}, "missing label at"),
        ({"clusters": [None, *SITE[1:]]}, "missing label at"),
        ({"clusters": pd.Categorical([None, *SITE[1:]])}, "missing label at"),
        ({"strata": np.arange(100) % 2}, "must lie within one stratum"),
        ({"strata": SITE}, "no two clusters"),
        ({"blocks": "moving"}, "cannot be combined"),
        ({"rng": bj.r.RNG(1)}, "cannot use R's stream"),
    ],
)
def test_errors(options, message):
    with pytest.raises(ValueError, match=message):
        bj.bootstrap((X,), "mean", **{"clusters": SITE} | options)


def test_errors_of_other_methods():
    with pytest.raises(ValueError, match="give a list of 2 arrays"):
        bj.two_sample(X, Y[:50], clusters=SITE)
    with pytest.raises(ValueError, match="Miller's formula cannot"):
        bj.weighted_mean(X, Y, clusters=SITE, method="miller")
    with pytest.raises(ValueError, match="exact distribution"):
        bj.compare_percentiles(X, Y, clusters=SITE, n_resamples=np.inf)


@pytest.mark.parametrize("shift", [0, 1e6])
def test_many_rows_with_a_large_offset(shift):
    """With a shift, evenly spaced rows say nothing of the median on which sums are centred."""
    labels = np.arange(81_920) % 20
    local = np.random.default_rng(0).integers(1000, size=len(labels)) + shift * (labels == 0)
    found = bj.jackknife((local + 1e12,), "std", clusters=labels).values
    assert_allclose(found, [local[labels != c].std(ddof=1) for c in range(20)], rtol=1e-11)


def test_chance_skew_among_few_clusters_neither_alarms_nor_throws_an_end_far_out():
    rng, labels = np.random.default_rng(0), np.repeat(np.arange(8), [3, 5, 8, 10, 14, 18, 25, 41])
    x = rng.normal(size=(400, 8))[:, labels] + rng.normal(size=(400, len(labels)))
    found = bj.bootstrap((x,), "mean", clusters=labels, method="auto", axis=1, **FEW)
    below, above = np.abs(np.array(found.confidence_interval) - found.estimate)
    assert 1.9 < np.max(np.maximum(below / above, above / below)) <= 2 + 1e-9
    assert np.mean(["strong-skew" in each for each in found.cautions]) < 0.1


def test_a_long_sample_far_from_zero_keeps_its_digits_whatever_its_order():
    rng = np.random.default_rng(0)
    site, x = rng.integers(30, size=60_000), rng.normal(size=60_000).round(3)
    options = {"clusters": site, "n_resamples": 99, "rng": 1}
    for values in (x, np.sort(x), np.where(np.arange(60_000) % 58, x, 1e4)):
        near, far = (bj.bootstrap((values + shift,), "var", **options) for shift in (0, 1e9))
        np.testing.assert_allclose(far.estimate, values.var(ddof=1), rtol=1e-7)
        np.testing.assert_allclose(far.bootstrap_distribution, near.bootstrap_distribution, 1e-7)
