"""Metrics, regressions and effect sizes on the command line."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import bootjack as bj
from bootjack import statistics as st
from bootjack.cli import main
from model_twins import scored

TRUTH, A, B = scored(np.random.default_rng(0), 90, models=2)
SAID = A > 0.5
OPTIONS = {"paired": True, "n_resamples": 999, "rng": 5}


@pytest.fixture
def run(tmp_path, capsys):
    columns = {"truth": TRUTH, "a": A, "b": B, "flag": SAID, "coded": TRUTH + 1}
    words = {"state": np.where(TRUTH, "ill", "well"), "said": np.where(SAID, "ill", "well")}
    words["gappy"] = ["NA", "-9", *words["state"][2:]]
    pd.DataFrame(columns | words).to_csv(path := tmp_path / "models.csv", index=False)

    def run(flags, status=0, command="ci"):
        usual = ["--seed", "5", "--n-resamples", "999", "--format", "json"]
        assert main([command, str(path), *shlex.split(flags), *usual]) == status
        output = capsys.readouterr()
        return output.err if status else pd.DataFrame(json.loads(output.out)["results"])

    return run


@pytest.mark.parametrize(
    ("flags", "data", "statistic"),
    [
        ("truth a", (TRUTH, A), "roc_auc"),
        ("state a --positive ill", (TRUTH, A), "roc_auc"),
        ("coded a --positive 2", (TRUTH, A), "average_precision"),
        ("gappy a --positive ill --missing -9", (TRUTH[2:], A[2:]), "roc_auc"),
        ("truth flag", (TRUTH, SAID), "f1"),
        ("state said --positive well", (1 - TRUTH, ~SAID), "recall"),
        ("state said", (TRUTH, SAID), "macro_f1"),
        ("a b", (A, B), "spearman"),
        ("a b truth", (A, B, TRUTH), "linear_regression"),
    ],
)
def test_the_result_is_the_librarys(run, flags, data, statistic):
    expected = bj.bootstrap(data, statistic, **OPTIONS).confidence_interval
    assert_allclose(run(f"--statistic {statistic} --values {flags}").low, expected.low)


def test_two_models(run):
    found = run("--values state a b --statistic roc_auc --difference --positive ill --strata state")
    expected = bj.bootstrap((TRUTH, A, B), st.difference("roc_auc"), strata=TRUTH, **OPTIONS)
    assert_allclose(found.low, expected.confidence_interval.low)


def test_coefficients_are_named_for_their_columns(run):
    flags = "--values a b truth --statistic linear_regression"
    assert run(flags).quantity.tolist() == ["intercept", "b", "truth"]
    assert run(f"{flags} --no-intercept --by said").quantity.tolist() == ["b", "truth"] * 2


def test_correlations_and_metrics_share_a_list(run):
    found = run("--values a b --statistic spearman r2 rmse").estimate
    assert_allclose(found, [st.spearman()(A, B), st.r2()(A, B), st.rmse()(A, B)])


def test_effect_sizes(run):
    found = run("--values a b --measures hedges_g mean", command="two-sample")
    assert_allclose(found.estimate, [st.hedges_g()(A, B), A.mean() - B.mean()])


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("roc_auc --values state a", "name the positive class with --positive"),
        ("roc_auc --values coded a", "are 1, 2"),
        ("roc_auc --values state a --positive sick", "--positive is"),
        ("roc_auc --values gappy a --positive ill", "needs two classes"),
        ("f1 --values truth a", "this is a score"),
        ("accuracy --values state flag", "no label in common"),
        ("roc_auc --values truth a b", "add --difference"),
        ("accuracy --values state said gappy", "add --difference"),
        ("linear_regression --values a b state", "code its categories"),
        ("mean --values gappy", "--missing="),
        ("accuracy mae --values truth coded", "MAE needs numbers"),
        ("roc_auc --values truth a --difference", "three columns"),
        ("mean --values a --positive 1", "does not apply"),
        ("mean --values a b --difference", "two-sample"),
        ("cohens_d --values a b", "two-sample"),
        ("linear_regression --values a", "each predictor"),
    ],
)
def test_mistakes_are_named(run, flags, message):
    assert message in run(f"--statistic {flags}", 1)
