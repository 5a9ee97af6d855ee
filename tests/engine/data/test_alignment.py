"""pandas objects are paired by position, with a warning where their labels say otherwise."""

import numpy as np
import pandas as pd
import pytest

import bootjack as bj
from twins import lognormal

X = pd.Series(lognormal(40), [f"plot {i}" for i in range(40)])
Y = pd.Series(np.arange(40) % 3 + 1, X.index)
ORDER = np.random.default_rng(0).permutation(40)
CURVES = pd.DataFrame(lognormal(40, 4), X.index)
MISALIGNED = "same labels in different places"


def weighted(d, w):
    return np.sum(d * w)


def curves_of(y):
    values = np.outer(y, [1, 2, 4, 3])
    return pd.DataFrame(values, y.index) if isinstance(y, pd.Series) else values


CALLS = {
    "bootstrap": lambda x, y: bj.bootstrap((x, y), "correlation", paired=True, rng=1),
    "strata": lambda x, y: bj.bootstrap((x,), "mean", strata=y, rng=1),
    "second strata": lambda x, y: bj.bootstrap(
        (X[:9], x), bj.statistics.difference("mean"), strata=[None, y], rng=1
    ),
    "jackknife": lambda x, y: bj.jackknife((x, y), "correlation", paired=True),
    "statistic": lambda x, y: bj.statistics.correlation()(x, y),
    "two_sample": lambda x, y: bj.two_sample(x, y, paired=True, measures="mean", rng=1),
    "weighted_mean": bj.weighted_mean,
    "weights of rows": lambda x, y: bj.weighted_mean(CURVES, y),
    "weights of columns": lambda x, y: bj.weighted_mean(CURVES.T, y, axis=1),
    "percentiles": lambda x, y: bj.compare_percentiles(x, y, paired=True, probabilities=0.5, rng=1),
    "counts": lambda x, y: bj.compare_percentiles(x, X, counts=(y, None), probabilities=0.5, rng=1),
    "kolmogorov_smirnov": lambda x, y: bj.kolmogorov_smirnov(x, X, counts=(y, None)),
    "perturb": lambda x, y: bj.perturb(x, [0, 1], [1, 1], counts=y, rng=1),
    "exceeds": lambda x, y: bj.tolerance_bound(Y + X / 9, covariate=Y).exceeds(x + 1, y).tolist(),
    "boot": lambda x, y: bj.r.boot(x, "mean", 9, strata=y, rng=1).t,
    "boot's weights": lambda x, y: bj.r.boot(x, "mean", 9, weights=y, rng=1).t,
    "abc_ci": lambda x, y: bj.r.abc_ci(x, weighted, strata=y),
    "empinf": lambda x, y: bj.r.empinf(data=x, statistic=weighted, strata=y),
    "var_linear": bj.r.var_linear,
    "fanova_tests": lambda x, y: bj.r.fanova_tests(CURVES.T, y, "L2N", rng=1),
    "variance_components": bj.variance_components,
    "columns": lambda x, y: bj.variance_components(x, np.arange(40) % 4, y),
    "tolerance_bound": bj.tolerance_bound,
    "covariate": lambda x, y: bj.tolerance_bound(x, covariate=y),
    "anova": lambda x, y: bj.functional.anova(CURVES, y),
    "paired curves": lambda x, y: bj.functional.two_sample(CURVES, curves_of(y), paired=True),
    "points": lambda x, y: bj.functional.two_sample(CURVES.T, curves_of(y).T),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_labels_in_another_order_warn_and_change_nothing(call):
    shuffled = Y.iloc[ORDER]
    with pytest.warns(bj.BootjackWarning, match=MISALIGNED) as caught:
        found = call(X, shuffled)
    assert [warning.filename for warning in caught] == [__file__]
    # Both remedies are silent.
    assert repr(found) == repr(call(X, shuffled.to_numpy()))
    assert repr(found) != repr(call(X, shuffled.reindex(index=X.index)))


@pytest.mark.parametrize("method", [bj.two_sample, bj.weighted_mean, bj.compare_percentiles])
def test_the_series_of_two_frames_are_paired_too(method):
    frame = pd.DataFrame(lognormal(300, 2), columns=["a", "b"])
    with pytest.warns(bj.BootjackWarning, match=r"b.reindex\(columns=a.columns\)"):
        method(frame, frame[["b", "a"]] + 1)


DAYS = pd.date_range("2020-01-01", periods=4)
PAIRS = pd.MultiIndex.from_product([[1, 2], ["a", "b"]])


@pytest.mark.parametrize(
    ("first", "second", "warns"),
    [
        (range(4), range(1, 5), True),
        (range(4), [3.0, 2.0, 1.0, 0.0], True),
        ([1, 1, 2, 2], [1, 2, 1, 2], True),
        (DAYS, DAYS[::-1], True),
        (PAIRS, PAIRS[::-1], True),
        (pd.CategoricalIndex(list("abcd")), list("badc"), True),
        (range(4), [0.0, 1.0, 2.0, 3.0], False),
        (range(4), range(4, 8), False),
        (range(4), [0, 1, 2, 9], False),
        ([1, 1, 2, 2], [1, 1, 2, 3], False),
        ([np.nan, 1, 2, 3], [7, np.nan, 2, 3], False),
        (DAYS, range(4), False),
        (DAYS, DAYS.tz_localize("UTC"), False),
        (PAIRS, list("abcd"), False),
    ],
)
def test_only_shared_labels_in_different_places_warn(first, second, warns, recwarn):
    bj.weighted_mean(pd.Series([1, 2, 4, 8], first), pd.Series([1, 2, 3, 4], second))
    assert [MISALIGNED in str(warning.message) for warning in recwarn] == [True] * warns


def test_independent_samples_need_no_alignment():
    bj.two_sample(X, Y.iloc[ORDER], measures="mean", rng=1)
    bj.compare_percentiles(X, Y.iloc[ORDER], probabilities=0.5, rng=1)
