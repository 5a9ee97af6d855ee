"""Oracles for the statistics of several columns, each with data that suit it."""

import math
import warnings
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import sklearn
from scipy import stats
from sklearn import metrics

from bootjack import statistics as st


class Case(NamedTuple):
    statistic: st.Statistic
    twin: Callable
    columns: Callable  # from a generator and a size


def quietly(function, **keywords):
    def call(*columns):
        with warnings.catch_warnings(), sklearn.config_context(skip_parameter_validation=True):
            warnings.simplefilter("ignore")
            return function(*columns, **keywords)

    return call


def measured(rng, n, width=2):
    """With ties."""
    return np.round(rng.normal(size=n) + rng.normal(size=(width, n)), 1)


def scored(rng, n, models=1):
    truth = rng.permutation(np.arange(n) % 3 == 0)
    return np.array([truth, *np.round(truth + rng.normal(size=(models, n)), 1)])


def labelled(rng, n, models=1):
    return (scored(rng, n, models) > 0.5).astype(float)


def of_many_classes(rng, n):
    return np.round(measured(rng, n))


def auc(truth, score):
    return metrics.roc_auc_score(truth, score) if np.ptp(truth) else np.nan


def cohens_d(x, y):
    squares = ((x - x.mean()) ** 2).sum() + ((y - y.mean()) ** 2).sum()
    return (x.mean() - y.mean()) / np.sqrt(squares / (len(x) + len(y) - 2))


def hedges_g(x, y):
    half = (len(x) + len(y) - 2) / 2
    return cohens_d(x, y) * math.exp(math.lgamma(half) - math.lgamma(half - 0.5)) / math.sqrt(half)


def superiority(x, y):
    return (np.sign(x[:, None] - y).mean() + 1) / 2


def least_squares(y, *predictors, intercept=True):
    design = np.column_stack([np.ones(len(y))] * intercept + list(predictors))
    found, _, rank, _ = np.linalg.lstsq(design, y, rcond=None)
    return found if rank == len(found) else np.full(len(found), np.nan)


def _difference(twin):
    return lambda shared, a, b: twin(shared, a) - twin(shared, b)


spearman = quietly(lambda x, y: stats.spearmanr(x, y)[0])

BETWEEN_SAMPLES = {
    "cohens_d": Case(st.cohens_d(), quietly(cohens_d), measured),
    "hedges_g": Case(st.hedges_g(), quietly(hedges_g), measured),
    "probability_of_superiority": Case(st.probability_of_superiority(), superiority, measured),
}
OF_COLUMNS = BETWEEN_SAMPLES | {
    "spearman": Case(st.spearman(), spearman, measured),
    "roc_auc": Case(st.roc_auc(), auc, scored),
    "average_precision": Case(
        st.average_precision(), quietly(metrics.average_precision_score), scored
    ),
    "accuracy": Case(st.accuracy(), quietly(metrics.accuracy_score), of_many_classes),
    "precision": Case(st.precision(), quietly(metrics.precision_score), labelled),
    "recall": Case(st.recall(), quietly(metrics.recall_score), labelled),
    "f1": Case(st.f1(), quietly(metrics.f1_score), labelled),
    "macro_f1": Case(st.macro_f1(), quietly(metrics.f1_score, average="macro"), of_many_classes),
    "mae": Case(st.mae(), quietly(metrics.mean_absolute_error), measured),
    "rmse": Case(st.rmse(), lambda t, p: metrics.mean_squared_error(t, p) ** 0.5, measured),
    "r2": Case(st.r2(), quietly(metrics.r2_score), measured),
    "auc_difference": Case(st.difference("roc_auc"), _difference(auc), partial(scored, models=2)),
    "spearman_difference": Case(
        st.difference("spearman"), _difference(spearman), partial(measured, width=3)
    ),
    "rmse_ratio": Case(
        st.ratio("rmse"),
        lambda t, a, b: np.linalg.norm(t - a) / np.linalg.norm(t - b),
        partial(measured, width=3),
    ),
    "regression": Case(st.linear_regression().fitted(4), least_squares, partial(measured, width=4)),
    "regression_through_zero": Case(
        st.linear_regression(intercept=False).fitted(3),
        partial(least_squares, intercept=False),
        partial(measured, width=3),
    ),
}
