"""What must hold for every metric, rank correlation, effect size and regression."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bootjack as bj
from bootjack import _core
from model_twins import BETWEEN_SAMPLES, OF_COLUMNS
from twins import degenerate_is_fine, kernel_resamples, replicates

pytestmark = degenerate_is_fine
each_statistic = pytest.mark.parametrize("name", OF_COLUMNS)


def case(name, n, seed=0):
    statistic, twin, columns = OF_COLUMNS[name]
    return statistic, twin, columns(np.random.default_rng(seed), n)


def on_table(statistic, columns, table):
    batch = _core.Batch([(list(columns[:, None]), [0, columns.shape[1]])], _core.Listed([table]))
    found = _core.bootstrap(statistic.kernel(), batch, _core.Resampling(count=len(table)), True)
    return found.values[:, 0].T


def close(found, expected):
    assert_allclose(found, np.reshape(expected, np.shape(found)), rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize(("n", "count"), [(6, 18), (2100, 1)])
@each_statistic
def test_replicates_equal_the_twin(name, n, count):
    statistic, twin, columns = case(name, n)
    close(statistic(*columns), twin(*columns))
    expected = [twin(*columns[:, rows]) for rows in kernel_resamples(n, seed=1, count=count)]
    close(replicates(columns, statistic, paired=True, n_resamples=count, rng=1).T, expected)


@each_statistic
def test_counts_need_not_add_up_to_the_size(name):
    statistic, twin, columns = case(name, 40)
    for length in (17, 900):
        table = np.random.default_rng(1).integers(40, size=(2, length))
        close(on_table(statistic, columns, table), [twin(*columns[:, rows]) for rows in table])


@pytest.mark.parametrize("n", [3, 4, 7, 60, 200])
@each_statistic
def test_the_jackknife_equals_leaving_rows_out(name, n):
    for seed in range(3):
        statistic, _, columns = case(name, n, seed)
        table = np.array([np.delete(np.arange(n), i) for i in range(n)])
        found = bj.jackknife(columns, statistic, paired=True).values
        close(found.T, on_table(statistic, columns, table))


@pytest.mark.parametrize("name", BETWEEN_SAMPLES)
def test_independent_samples(name):
    statistic, twin, (x, y) = case(name, 30)
    y = y[:7]
    rows = (kernel_resamples(len(v), seed=1, count=20, sample=s) for s, v in enumerate((x, y)))
    expected = [twin(x[i], y[j]) for i, j in zip(*rows, strict=True)]
    close(replicates((x, y), name, n_resamples=20, rng=1), expected)
    left_out = [twin(np.delete(x, i), y) for i in range(30)]
    left_out += [twin(x, np.delete(y, i)) for i in range(7)]
    close(np.hstack(bj.jackknife((x, y), name).values), left_out)
    low, high = bj.bootstrap((x, y), name, method="studentized", rng=1).confidence_interval
    assert low < statistic(x, y) < high


@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize("source", [int, bj.r.RNG])
def test_two_sample_gives_effect_sizes_on_the_same_resamples(paired, source):
    samples, options = case("hedges_g", 30)[2], {"paired": paired, "n_resamples": 99}
    result = bj.two_sample(*samples, measures=["hedges_g", "mean"], rng=source(1), **options)
    assert list(result) == ["hedges_g", "mean"]
    for key, statistic in (("hedges_g", "hedges_g"), ("mean", bj.statistics.difference("mean"))):
        expected = replicates(samples, statistic, rng=source(1), **options)
        close(result[key].bootstrap_distribution, expected)


@each_statistic
def test_the_bits_are_the_same_everywhere(name, under_each_instruction_set):
    statistic, _, columns = case(name, 300)
    options = {"paired": True, "n_resamples": 2000, "rng": 1}
    first, *others = under_each_instruction_set(
        lambda: replicates(columns, statistic, workers=1, **options)
    )
    batch = np.stack([case(name, 300, seed)[2] for seed in range(3)], axis=-1)
    others.append(replicates(batch, statistic, workers=1, **options)[..., 0, :])
    for other in [*others, replicates(columns, statistic, workers=3, **options)]:
        assert_array_equal(other, first)


@pytest.mark.parametrize("name", [*BETWEEN_SAMPLES, "spearman", "mae", "rmse", "r2"])
def test_a_large_offset_or_unit_costs_no_accuracy(name):
    statistic, _, columns = case(name, 50)
    options = {"paired": True, "n_resamples": 50, "rng": 1}
    expected = replicates(columns + 1e9 - 1e9, statistic, **options)
    close(replicates(columns + 1e9, statistic, **options), expected)
    for unit in (2.0**-900, 2.0**900):
        found = replicates((columns + 1e9 - 1e9) * unit, statistic, **options)
        close(found / unit if name in ("mae", "rmse") else found, expected)


@pytest.mark.parametrize("outlier", [1e12, 1e250])
@pytest.mark.parametrize("name", ["cohens_d", "mae", "rmse", "r2", "regression"])
def test_a_resample_without_the_outlier_is_accurate(name, outlier):
    statistic, twin, clean = case(name, 20)
    table = np.random.default_rng(1).integers(1, 20, size=(3, 20))
    for column in (0, 1):
        columns = clean.copy()
        columns[column, 0] = outlier
        close(on_table(statistic, columns, table), [twin(*columns[:, rows]) for rows in table])
        close(bj.jackknife(columns, statistic, paired=True).values[..., 0], twin(*columns[:, 1:]))


@pytest.mark.parametrize("method", ["BCa", "auto", "studentized", "calibrated"])
@each_statistic
def test_every_method_brackets_the_estimate(name, method):
    statistic, _, columns = case(name, 60)
    options = {"paired": True, "method": method, "n_resamples": 99, "n_inner": 32, "rng": 1}
    result = pickle.loads(pickle.dumps(bj.bootstrap(columns, statistic, **options)))
    low, high = result.confidence_interval
    assert np.all((low < result.estimate) & (result.estimate < high))
    assert str(result)


@pytest.mark.parametrize("name", ["f1", "auc_difference", "hedges_g", "regression"])
def test_groups_and_dask_give_each_series_its_own_answer(name):
    statistic, _, columns = case(name, 80)
    statistic = "linear_regression" if name == "regression" else statistic
    options = {"statistic": statistic, "paired": True, "n_resamples": 99, "rng": 1}
    halves = columns.reshape(-1, 2, 40)
    expected = [bj.bootstrap(halves[:, i], **options).confidence_interval.low for i in range(2)]
    frame = pd.DataFrame(columns.T).assign(half=np.repeat([0, 1], 40))
    table = bj.grouped(frame, "half", bj.bootstrap, data=list(range(len(columns))), **options)
    assert_array_equal(table.low, np.ravel(expected))
    da = pytest.importorskip("dask.array")
    lazy = bj.bootstrap([da.from_array(c, (1, 40)) for c in halves], axis=1, **options)
    assert_array_equal(lazy.compute().confidence_interval.low.T, expected)


@each_statistic
def test_rs_stream_gives_the_twins_values(name):
    statistic, twin, columns = case(name, 25)
    out = bj.r.boot(columns.T, statistic, 3, rng=bj.r.RNG(1))
    close(out.t, [twin(*columns[:, rows]) for rows in bj.r.boot_array(out, True)])
    found = replicates(columns, statistic, paired=True, n_resamples=3, rng=bj.r.RNG(1))
    assert_array_equal(np.atleast_2d(found).T, out.t)
