"""scikit-learn's and SciPy's own functions are the oracles of their twins."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bootjack as bj
from traced import assert_same_meaning

metrics = pytest.importorskip("sklearn.metrics")
pytestmark = pytest.mark.filterwarnings(
    "ignore::UserWarning", "ignore:All jackknife values are equal"
)
RNG = np.random.default_rng(3)
TRUTH = RNG.random(24) < 0.5
SCORE, OTHER = (TRUTH + RNG.normal(size=(2, 24))).round(1)
GUESS, RARE = SCORE > 0.5, np.arange(24) < 2
CLASSES = RNG.choice([-3, 0, 5, 9], (2, 24), p=[0.05, 0.3, 0.3, 0.35])
WORDS = np.array(["no", "yes"])


@pytest.mark.parametrize(
    ("function", "samples"),
    [
        (metrics.roc_auc_score, [TRUTH, SCORE]),
        (metrics.roc_auc_score, [WORDS[1 - TRUTH].astype(object), SCORE]),
        (partial(metrics.average_precision_score, pos_label=1), [2 - TRUTH, SCORE]),
        (metrics.average_precision_score, [RARE, SCORE]),
        (metrics.accuracy_score, list(CLASSES)),
        (metrics.f1_score, [2.0 * TRUTH - 1, 2.0 * GUESS - 1]),
        (partial(metrics.f1_score, pos_label="no"), [WORDS[1 * TRUTH], WORDS[1 * GUESS]]),
        (partial(metrics.f1_score, average="macro"), list(CLASSES)),
        (partial(metrics.recall_score, average="micro"), list(CLASSES)),
        (partial(metrics.precision_score, zero_division=1), [TRUTH, RARE]),
        (metrics.recall_score, [RARE, GUESS]),
        (partial(metrics.precision_score, average="macro", zero_division=1), list(CLASSES)),
        (partial(metrics.recall_score, average="macro"), list(CLASSES)),
        (partial(metrics.f1_score, average="weighted"), list(CLASSES)),
        (metrics.balanced_accuracy_score, list(CLASSES)),
        (partial(metrics.f1_score, average="macro", labels=[-3, 5, 7]), list(CLASSES)),
        (partial(metrics.roc_auc_score, average="macro"), [TRUTH, SCORE]),
        (metrics.median_absolute_error, [SCORE, OTHER]),
        (lambda a, b: stats.spearmanr(a, b, nan_policy="omit")[0], [SCORE, OTHER]),
        (metrics.r2_score, [SCORE, OTHER]),
        (metrics.mean_absolute_error, list((CLASSES + 3).astype(np.uint8))),
        (lambda y, p: np.sqrt(metrics.mean_squared_error(y_true=y, y_pred=p)), [SCORE, OTHER]),
        (lambda y, s: metrics.f1_score(y, (s > 0.2).astype(int)), [TRUTH, SCORE]),
        (
            lambda y, a, b: metrics.roc_auc_score(y, a) - metrics.roc_auc_score(y, b),
            [TRUTH, SCORE, OTHER],
        ),
        (lambda y, a, b: metrics.accuracy_score(y[b > 0], a[b > 0]), [TRUTH, GUESS, OTHER]),
        (lambda a, b: stats.spearmanr(a, b).statistic, [SCORE, OTHER]),
        (lambda a, b: stats.spearmanr(b[a > 0], a[a > 0])[0], [SCORE, OTHER]),
    ],
)
def test_a_metric_means_what_it_did(function, samples):
    assert_same_meaning(function, samples)


@pytest.mark.parametrize(
    ("function", "samples"),
    [
        (metrics.f1_score, [TRUTH, SCORE]),
        (metrics.f1_score, list(CLASSES)),
        (metrics.f1_score, [TRUTH + 2, GUESS + 2]),
        (partial(metrics.f1_score, average="macro", zero_division="bad"), list(CLASSES)),
        (metrics.accuracy_score, [SCORE, OTHER]),
        (metrics.roc_auc_score, [CLASSES[0], SCORE]),
        (metrics.roc_auc_score, [np.where(RARE, np.nan, TRUTH), SCORE]),
    ],
)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_what_scikit_learn_refuses_is_still_refused(function, samples):
    with pytest.raises(ValueError):  # noqa: PT011, its words vary with its version
        bj.bootstrap(samples, function, paired=True)


@pytest.mark.parametrize(
    ("function", "name"), [(metrics.roc_auc_score, "roc_auc"), (metrics.recall_score, "recall")]
)
def test_a_resample_without_a_class_is_reported_as_by_name(function, name):
    samples = [pd.Series(RARE), GUESS]
    with pytest.warns(bj.BootjackWarning):
        found, named = (bj.bootstrap(samples, s, paired=True, rng=1) for s in (function, name))
    assert found.compiled
    assert "missing-class" in found.status
    assert (found.status, found.cautions) == (named.status, named.cautions)


def test_omitted_labels_are_no_class():
    truth = WORDS[1 * TRUTH].astype(object)
    run = partial(bj.bootstrap, statistic=metrics.roc_auc_score, paired=True, rng=1)
    found = run([np.where(RARE, None, truth), SCORE], nan_policy="omit")
    assert found.compiled
    assert found.confidence_interval == run([truth[2:], SCORE[2:]]).confidence_interval
