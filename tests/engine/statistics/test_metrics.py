"""Class labels, resamples that lack a class, and comparisons of models."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from sklearn import metrics

import bootjack as bj
from bootjack import statistics as st
from model_twins import labelled, quietly, scored
from twins import degenerate_is_fine, kernel_resamples, replicates

TRUTH, SCORE = scored(np.random.default_rng(0), 60)
PREDICTED = SCORE > 0.5
RARE = np.arange(60) < 2


def run(data, statistic, **options):
    return bj.bootstrap(data, statistic, paired=True, n_resamples=999, rng=1, **options)


@pytest.mark.parametrize("name", ["roc_auc", "average_precision", "recall", "f1", "macro_f1"])
def test_a_resample_without_a_class_is_reported(name):
    data = (RARE, SCORE if "score" in getattr(st, name)().columns else RARE)
    with pytest.warns(bj.BootjackWarning, match="lacked a class"):
        result = run(data, name)
    assert "missing-class" in result.status
    assert ("undefined-replicates" in result.status) == (name == "roc_auc")
    assert np.isfinite(result.confidence_interval).all()


@degenerate_is_fine
def test_only_the_series_that_lacked_a_class_says_so():
    truth = np.array([TRUTH, RARE, TRUTH])
    result = run((truth, SCORE, -SCORE), st.difference("roc_auc"), axis=-1, workers=1)
    assert ["missing-class" in status for status in result.status] == [False, True, False]
    assert "missing-class" not in run((RARE, SCORE), "roc_auc", strata=RARE).status


@pytest.mark.parametrize("value", [0, 1, np.nan])
@pytest.mark.parametrize("name", ["precision", "recall", "f1"])
def test_a_division_by_zero(name, value):
    truth, predicted = np.array([[1, 1, 0, 0, 0, 0, 0], [1, 0, 0, 0, 0, 0, 0]])
    twin = quietly(getattr(metrics, f"{name}_score"), zero_division=value)
    expected = [twin(truth[i], predicted[i]) for i in kernel_resamples(7, seed=1, count=16)]
    statistic = getattr(st, name)(zero_division=value)
    found = replicates((truth, predicted), statistic, paired=True, n_resamples=16, rng=1)
    assert_allclose(found, expected)


def test_other_labels_work_once_the_positive_one_is_known():
    expected = run((TRUTH, PREDICTED), ["accuracy", "f1"]).bootstrap_distribution
    for data, statistic in [
        ((2 * TRUTH - 1, 2 * PREDICTED - 1), "f1"),
        ((TRUTH + 1, PREDICTED + 1), st.f1(positive=2)),
        ((1 - TRUTH, ~PREDICTED), st.f1(positive=0)),
    ]:
        assert_array_equal(run(data, ["accuracy", statistic]).bootstrap_distribution, expected)
    assert st.roc_auc(positive=2)(TRUTH + 1, SCORE) == st.roc_auc()(TRUTH, SCORE)


def test_labels_may_be_text():
    truth, predicted = (np.where(labels, "ill", "well") for labels in (TRUTH, PREDICTED))
    expected = run((TRUTH, PREDICTED), ["macro_f1", "f1"]).confidence_interval.low
    both = ["macro_f1", st.f1(positive="ill")]
    assert_array_equal(run((truth, predicted), both).confidence_interval.low, expected)
    frame = pd.DataFrame({"t": pd.Categorical([None, *truth]), "p": ["ill", *predicted], "g": 1})
    options = {"statistic": both, "paired": True, "n_resamples": 999, "rng": 1}
    table = bj.grouped(frame, "g", bj.bootstrap, data=["t", "p"], nan_policy="omit", **options)
    assert_array_equal(table.low, expected)
    assert st.roc_auc(positive="ill")(truth, SCORE) == st.roc_auc()(TRUTH, SCORE)
    assert st.accuracy()(truth, predicted) == np.mean(truth == predicted)
    with pytest.raises(ValueError, match=r"positive class, as .* 'ill', 'well'"):
        run((truth, predicted), "f1")
    with pytest.raises(TypeError, match="labels of one kind"):
        run((truth, PREDICTED), "accuracy")
    with pytest.raises(TypeError, match=r"`data\[1\]` must hold real numbers"):
        run((truth, predicted), st.roc_auc(positive="ill"))
    da = pytest.importorskip("dask.array")
    lazy = bj.bootstrap((da.from_array(truth), da.from_array(predicted)), **options)
    assert_array_equal(lazy.compute().confidence_interval.low, expected)


def test_a_missing_label_is_no_class():
    truth = np.where(np.arange(60) == 0, np.nan, TRUTH + 1)
    result = run((truth, SCORE), st.roc_auc(positive=2), nan_policy="omit")
    assert result.estimate == st.roc_auc()(TRUTH[1:], SCORE[1:])


@pytest.mark.parametrize(
    ("data", "statistic", "message"),
    [
        ((TRUTH + 1, SCORE), "roc_auc", r"positive class, as .* `data\[0\]` are 1, 2"),
        ((SCORE, TRUTH), "roc_auc", "true labels come first"),
        ((TRUTH, SCORE), "f1", r"class labels in `data\[1\]`.*score > 0.5"),
        ((TRUTH, SCORE), "accuracy", "class labels"),
        ((TRUTH, SCORE), "macro_f1", "class labels"),
        ((TRUTH, 2 * PREDICTED - 1), "f1", "two classes, but .* -1, 0, 1"),
        ((TRUTH, PREDICTED), st.f1(positive=2), "`positive` is 2, but"),
        ((TRUTH, PREDICTED, SCORE), st.difference("f1"), r"`data\[2\]`"),
        ((TRUTH, SCORE), st.difference("roc_auc"), "3 samples.*truth and each score"),
        ((TRUTH, SCORE, SCORE), "roc_auc", "statistics.difference"),
        ((TRUTH, PREDICTED), [st.f1(positive=0), st.recall(positive=1)], "one positive class"),
    ],
)
def test_labels_are_never_misread(data, statistic, message):
    with pytest.raises(ValueError, match=message):
        run(data, statistic)


def test_wrong_options():
    with pytest.raises(ValueError, match="paired=True"):
        bj.bootstrap((TRUTH, SCORE), "roc_auc")
    with pytest.raises(ValueError, match="zero_division"):
        st.f1(zero_division=0.5)
    with pytest.raises(TypeError, match="one class label"):
        st.f1(positive=[1, 2])
    for name in ("cohens_d", "linear_regression", "weighted_mean"):
        with pytest.raises(ValueError, match="a difference needs"):
            st.difference(name)


def test_two_models_are_compared_on_the_same_cases():
    truth, a, b = labelled(np.random.default_rng(0), 90, models=2)
    names = ["accuracy", "precision", "macro_f1"]
    each = [run((truth, model), names).bootstrap_distribution for model in (a, b)]
    found = run((truth, a, b), st.difference(names)).bootstrap_distribution
    assert_array_equal(found, each[0] - each[1])


@degenerate_is_fine
def test_auto_gives_shares_their_exact_intervals():
    right = np.sum((TRUTH == 1) & PREDICTED)
    cases = [60, PREDICTED.sum(), TRUTH.sum(), np.sum((TRUTH == 1) | PREDICTED)]
    counts = zip([np.sum(TRUTH == PREDICTED), right, right, right], cases, strict=True)
    expected = np.array([stats.binomtest(k, int(n)).proportion_ci() for k, n in counts])
    expected[3] = 2 * expected[3] / (1 + expected[3])
    result = run((TRUTH, PREDICTED), ["accuracy", "precision", "recall", "f1"], method="auto")
    assert_allclose(np.transpose(result.confidence_interval), expected, 1e-9)
    perfect = run((TRUTH, TRUTH), "recall", method="auto")
    assert perfect.confidence_interval == pytest.approx((0.025 ** (1 / 20), 1))
    assert perfect.cautions == ""
    both = run((TRUTH, PREDICTED, SCORE > 0), st.difference("accuracy"), method="auto")
    assert both.chosen_method == "Bonett-Price"


@degenerate_is_fine
def test_cautions():
    truth, score = scored(np.random.default_rng(0), 300)
    rare = truth * (np.arange(300) < 30)
    truths, scores = np.array([truth, rare, truth]), np.array([score, score, truth])
    found = run((truths, scores), "roc_auc", axis=-1).cautions
    assert found.tolist() == ["", "rare-class", "near-limit"]
    labels = np.array([np.arange(300) % 3, np.minimum(np.arange(300) // 3, 4)])
    found = run((labels, np.arange(300) % 4), "macro_f1", axis=-1).cautions
    assert ["rare-class" in names for names in found] == [False, True]


def test_r2_of_a_constant_truth():
    assert st.r2()([2, 2, 2], [2, 2, 2]) == 1
    assert st.r2()([2, 2, 2], [2, 2, 3]) == 0


@pytest.mark.parametrize(
    "names", [["spearman", "r2"], ["mae", "correlation"], ["rmse", "roc_auc", "spearman"]]
)
def test_statistics_of_the_same_two_columns_share_a_list(names):
    alone = [run((TRUTH, SCORE), name).confidence_interval for name in names]
    assert_allclose(np.transpose(run((TRUTH, SCORE), names).confidence_interval), alone)


@pytest.mark.parametrize(
    ("statistics", "message"),
    [
        (["roc_auc", "f1"], "scores with metrics of predicted labels"),
        ([st.f1(positive=0), "mae"], "MAE needs numbers"),
        (["spearman", "cohens_d"], "same samples"),
        (["spearman", "weighted_mean"], "same samples"),
    ],
)
def test_lists_that_would_misread_a_column(statistics, message):
    with pytest.raises(ValueError, match=message):
        run((TRUTH, PREDICTED), statistics)
