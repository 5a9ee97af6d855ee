"""Clusters against R's survey package."""

import numpy as np
import pytest

import bootjack as bj
from dependent_data import clustered

X, SITE = clustered([1, 2, 3, 5, 8, 13, 21, 4, 4, 30, 7, 2, 9, 9, 16])
W = clustered([len(X)], seed=1)[0]


@pytest.fixture
def survey(r):
    r.run("suppressMessages(library(survey))")
    r.run("d <- data.frame(x, w, site, one = 1, part = site %% 3)", x=X, w=W, site=SITE)
    r.run("plain <- svydesign(~site, weights = ~one, data = d)")
    r.run('left_out <- as.svrepdesign(plain, type = "JK1")')
    return r


def test_cochrans_formula_is_the_linearized_error(survey, agree):
    found = bj.weighted_mean(X, W, clusters=SITE, interval="t")
    survey.run("design <- svydesign(~site, weights = ~w, data = d); m <- svymean(~x, design)")
    agree(
        "survey: a clustered weighted mean, its error and t interval",
        [found.estimate, found.standard_error, *found.confidence_interval],
        survey("c(coef(m), SE(m), confint(m, df = degf(design)))"),
    )


@pytest.mark.parametrize(
    ("data", "statistic", "code"),
    [
        ((X,), "mean", "svymean(~x, left_out)"),
        ((X, W), "ratio_of_means", "svyratio(~x, ~w, left_out)"),
        ((X, W), "linear_regression", "svyglm(x ~ w, left_out)"),
    ],
)
def test_the_jackknife_is_jk1(survey, agree, data, statistic, code):
    found = bj.jackknife(data, statistic, paired=True, clusters=SITE)
    agree("survey: JK1 standard errors", found.standard_error, survey(f"SE({code})"))


def test_clusters_that_span_two_samples_are_domains(survey, agree):
    is_first = (np.median(W) < W) | (SITE == 4)
    samples, labels = (X[is_first], X[~is_first]), [SITE[is_first], SITE[~is_first]]
    found = bj.jackknife(samples, bj.statistics.difference("mean"), clusters=labels)
    theirs = survey("SE(svyglm(x ~ f, update(left_out, f = first)))[2]", first=is_first)
    agree("survey: JK1 standard errors", found.standard_error, theirs)


def test_the_bootstrap_of_a_stratified_total(survey):
    """Resampling all of a stratum's 5 clusters gives 4/5 of the unbiased variance."""
    options = {"clusters": SITE, "strata": SITE % 3, "n_resamples": 10**6, "rng": 1}
    found = bj.bootstrap((X,), "sum", **options)
    survey.run("design <- svydesign(~site, strata = ~part, weights = ~one, data = d)")
    error, df = survey("c(SE(svytotal(~x, design)), degf(design))")
    assert found.standard_error == pytest.approx(error * np.sqrt(4 / 5), rel=4 / np.sqrt(2e6))
    assert found.df == df
