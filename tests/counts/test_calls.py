"""What `counts=` takes, refuses and reports, and tables too large to write out."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import bootjack as bj
from twins import SIGNIFICANCE, degenerate_is_fine

pytestmark = degenerate_is_fine

VALUES, FEW = np.array([3.0, 1.0, 8.0, 2.5]), np.array([40, 0, 7, 30])
MANY = FEW * 10**10
OPTIONS = {"n_resamples": 199, "rng": 1}


def run(data=(VALUES,), statistic="mean", counts=MANY, **options):
    return bj.bootstrap(data, statistic, counts=counts, **OPTIONS | options)


@pytest.mark.parametrize(("n", "ones"), [(10**9, 31_000_000), (10**9, 12), (10**13, 10**12)])
def test_a_rate_is_binomial(n, ones):
    found, p = run([[0, 1]], counts=[n - ones, ones], n_resamples=9999), ones / n
    assert (found.estimate, found.sizes, found.df) == (p, (n,), n - 1)
    drawn, law = np.round(found.bootstrap_distribution * n), stats.binom(n, p)
    if ones > 10**9:
        uniform = stats.norm.cdf(drawn, ones, law.std())
    else:
        uniform = law.cdf(drawn) - np.random.default_rng(0).random(9999) * law.pmf(drawn)
    assert stats.kstest(uniform, "uniform").pvalue > SIGNIFICANCE
    assert found.acceleration == pytest.approx((1 - 2 * p) / (n * p * (1 - p)) ** 0.5 / 6, rel=1e-3)


@pytest.mark.parametrize("n", [2 * 10**6, 10**8, 10**10])
@pytest.mark.parametrize("ones", [1, 1000, 4000, 6000, 500_000])
def test_the_exact_ends_for_a_rate_leave_their_tails(n, ones):
    def chance(is_counted, p):
        # Each term from the last, as libraries lose digits at these sizes.
        k = np.arange(max(0, int(n * p) - 6000), int(n * p) + 6000)
        logs = np.r_[0, np.cumsum(np.log((n - k) / (k + 1) * p / (1 - p)))[:-1]]
        terms = np.exp(logs - logs.max())
        return terms[is_counted(k)].sum() / terms.sum()

    low, high = run([[0, 1]], counts=[n - ones, ones], method="auto").confidence_interval
    assert chance(lambda k: k >= ones, low) == pytest.approx(0.025, rel=2e-3)
    assert chance(lambda k: k <= ones, high) == pytest.approx(0.025, rel=2e-3)
    mirrored = run([[1, 0]], counts=[n - ones, ones], method="auto").confidence_interval
    assert_allclose(mirrored, [1 - high, 1 - low], rtol=1e-14)


@pytest.mark.parametrize("method", ["BCa", "studentized", "auto"])
@pytest.mark.parametrize("statistic", ["mean", "var", "median", lambda x: np.mean(x * x)])
def test_intervals_from_a_billion_are_the_normal_ones(statistic, method):
    values, n = np.linspace(0, 1, 11), 10**9
    if statistic == "median":  # finely spaced where it matters
        values = 0.5 + np.arange(-200, 201) / 10**6
        counts, error = np.r_[n // 2 - 199_500, [1000] * 399, n // 2 - 199_500], 0.5 / n**0.5
    else:
        terms = {"mean": values, "var": (values - 0.5) ** 2}.get(statistic, values**2)
        counts, error = np.full(11, n // 11), terms.std() / n**0.5
    how = {"standard_error": "jackknife"} if callable(statistic) and method == "studentized" else {}
    found = run([values], statistic, counts, method=method, n_resamples=2000, n_inner=100, **how)
    assert found.standard_error == pytest.approx(error, rel=0.06)
    scores = (np.array(found.confidence_interval) - found.estimate) / error
    assert_allclose(scores, [-1.96, 1.96], atol=0.25)


@pytest.mark.parametrize("p", [0.5, 0.02])
def test_the_ranks_of_a_large_samples_quantile_are_the_binomials(p):
    n = 600_000
    found = bj.bootstrap([np.arange(1, n + 1)], bj.statistics.quantile(p), method="auto", **OPTIONS)
    for end, chance in zip(found.confidence_interval, (0.025, 0.975), strict=True):
        rank = int(end)
        chances = stats.binom.cdf([rank - 1, rank], n, p)
        assert end == pytest.approx(np.interp(chance, chances, [rank, rank + 1]), abs=0.02)


def test_sums_are_centred_where_the_observations_are():
    values = np.r_[np.arange(9) - 1e6, 1, 1 + 2**-20]
    counts = np.r_[np.ones(9), 10**12, 10**12]
    found = run([values], ["mean", "trimmed_mean"], counts, method="t")
    assert found.estimate[0] == pytest.approx(np.average(values, weights=counts), rel=1e-14)
    assert found.estimate[1] == 1 + 2**-21


@pytest.mark.parametrize(
    ("statistic", "options"),
    [("mean", {}), ("huber", {}), (lambda x: sorted(x)[9], {}), ("mean", {"rng": "R"})],
)
def test_a_small_table_gives_the_replicates_of_its_repeated_values(statistic, options):
    def given():
        return OPTIONS | ({"rng": bj.r.RNG(1)} if options else {})

    expected = bj.bootstrap([np.repeat(VALUES, FEW)], statistic, **given())
    found = run(statistic=statistic, counts=FEW, **given())
    assert_array_equal(found.bootstrap_distribution, expected.bootstrap_distribution)
    assert found.confidence_interval == expected.confidence_interval
    assert "looks-serial" not in found.cautions


def test_a_python_statistic_gets_every_observation():
    found = run([["a", "b"]], lambda x: list(x).count("b"), [1500, 500], method="basic")
    assert (found.estimate, found.compiled) == (500, False)
    assert found.standard_error == pytest.approx((2000 * 0.25 * 0.75) ** 0.5, rel=0.2)


def test_the_seed_fixes_the_result_with_any_threads_and_in_a_batch():
    for statistic in ("mean", "median"):
        counts = [10**6, 0, 10**6, 900]
        alone = run(statistic=statistic, counts=counts, n_resamples=3000, workers=1)
        batch = run([[VALUES + 1, VALUES]], statistic, counts, n_resamples=3000, axis=1, workers=2)
        assert_array_equal(batch.bootstrap_distribution[1], alone.bootstrap_distribution)
        first = run(statistic=statistic, counts=counts, n_resamples=1001)
        more = run(statistic=statistic, counts=counts, n_resamples=1999, bootstrap_result=first)
        assert_array_equal(more.bootstrap_distribution, alone.bootstrap_distribution)


def test_a_result_pickles_and_prints_its_observations():
    found = run(method="auto")
    assert found.interval("auto", 0.99).low < found.confidence_interval.low
    again = pickle.loads(pickle.dumps(found))
    assert again.interval("BCa") == found.interval("BCa")
    assert "n = 770,000,000,000;" in str(again)


def test_missing_values_count_by_their_observations():
    values = np.r_[VALUES[:3], np.nan]
    found = run([values], nan_policy="omit")
    assert (found.n_omitted, found.sizes) == (MANY[3], (MANY[:3].sum(),))
    assert run([values]).status == "missing"
    assert run([values], counts=MANY * [1, 1, 1, 0]).estimate == found.estimate


def test_one_row_is_enough():
    assert run([[2.5]], counts=[10**9]).confidence_interval == (2.5, 2.5)


@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize("scale", [1, 200])
def test_two_sample(paired, scale):
    y, of_x = VALUES[::-1] * 2, FEW * scale
    of_y = of_x if paired else of_x + 5
    options = OPTIONS | {"paired": paired, "acceleration": "nested"}
    options["measures"] = ["mean", "median", "cohens_d"] + ["std", "mad"] * (not paired)
    found = bj.two_sample(VALUES, y, counts=of_x if paired else (of_x, of_y), **options)
    expected = bj.two_sample(np.repeat(VALUES, of_x), np.repeat(y, of_y), **options)
    assert found.sizes == expected.sizes
    for key, result in found.items():
        assert result.estimate == pytest.approx(expected[key].estimate, rel=1e-12)
        assert result.acceleration == pytest.approx(expected[key].acceleration, rel=1e-6)
        assert result.df == expected[key].df
        assert "looks" not in result.cautions
    assert found["mean"].standard_error == pytest.approx(expected["mean"].standard_error, rel=0.25)
    assert f"{of_x.sum():,}" in str(found.report())


def test_two_rates_and_a_sample_without_counts():
    found = bj.two_sample([0, 1], [0, 1], counts=([97e7, 3e7], [98e7, 2e7]), measures="mean", rng=1)
    error = ((0.03 * 0.97 + 0.02 * 0.98) / 1e9) ** 0.5
    assert found["mean"].standard_error == pytest.approx(error, rel=0.06)
    with pytest.raises(ValueError, match="`counts` total over a million"):
        found.report()
    found = bj.two_sample(VALUES, VALUES, counts=(MANY, None), measures="mean", rng=1)
    assert found.sizes == (MANY.sum(), 4)
    assert found["mean"].standard_error == pytest.approx(VALUES.std() / 2, rel=0.06)


def test_grouped():
    frame = pd.DataFrame(
        {"site": list("aaaabbbbcccc"), "x": np.tile(VALUES, 3), "arm": list("uv") * 6}
    )
    frame["n"] = np.r_[FEW + 1, MANY + 1, 0, 0, 0, 0]
    table = bj.grouped(frame, "site", bj.bootstrap, x="x", counts="n", statistic="mean", **OPTIONS)
    assert table.n.tolist() == [FEW.sum() + 4, MANY.sum() + 4, 0]
    assert table.low[:2].tolist() == [
        run(counts=c + 1).confidence_interval.low for c in (FEW, MANY)
    ]
    assert table.status[2] != "ok"
    arms = {"x": "x", "counts": "n", "compare": ("arm", "u", "v"), "measures": "mean"}
    table = bj.grouped(frame, "site", bj.two_sample, **arms, **OPTIONS)
    means = [np.average(VALUES[i::2], weights=MANY[i::2] + 1) for i in (0, 1)]
    assert table.estimate[1] == pytest.approx(means[0] - means[1])


def test_a_dask_batch():
    da = pytest.importorskip("dask.array")
    batch = np.outer([1, 2, 3], VALUES)
    found = run([da.from_array(batch, (2, 4))], axis=1).compute(scheduler="sync")
    assert_array_equal(found.confidence_interval, run([batch], axis=1).confidence_interval)


def test_counts_in_another_order_than_their_values_get_a_warning():
    with pytest.warns(bj.BootjackWarning, match="`counts`.*paired by position"):
        run([pd.Series(VALUES)], counts=pd.Series(FEW).sort_values())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"counts": [1, -1, 2, 2]}, "whole numbers from 0, but has -1 at position 1"),
        ({"counts": [1, 1, 0.5, 2]}, "whole numbers from 0, but has 0.5"),
        ({"counts": [1, np.nan, 2, 2]}, "missing or infinite value at position 1"),
        ({"counts": [0, 0, 0, 0]}, "two or more observations; its counts total 0"),
        ({"counts": [1, 2, 3]}, "vector of length 4"),
        ({"counts": np.ones((4, 4))}, "vector of length 4"),
        ({"counts": MANY * 100}, r"at most 10\*\*13"),
        ({"data": [VALUES, VALUES], "statistic": "cohens_d"}, "for each of the 2 samples"),
        ({"data": [[np.nan, 1]], "counts": [9, 1], "nan_policy": "omit"}, "not missing; found 1"),
        ({"data": [[1, -1]], "counts": [9, 9], "statistic": "geometric_mean"}, "position 1"),
        ({"clusters": [1, 1, 2, 2]}, "`clusters` cannot go with `counts`"),
        ({"blocks": "moving"}, "`blocks` cannot go with `counts`"),
        ({"split": True}, "`counts` cannot go with split=True"),
        (
            {"statistic": lambda x: sorted(x)[0]},
            "writing out the 770,000,000,000 .* runs in Python",
        ),
        ({"rng": bj.r.RNG(1)}, "writing out .* R's stream"),
    ],
)
def test_what_cannot_work_is_refused(options, message):
    with pytest.raises((ValueError, MemoryError), match=message):
        run(**options)
