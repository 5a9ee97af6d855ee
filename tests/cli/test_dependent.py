"""Clusters and blocks on the command line."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest

import bootjack as bj
from bootjack.cli import main
from dependent_data import autoregressive

A, B = np.exp(0.3 * autoregressive(0.6, 2, 90)).round(4)
SITE = np.arange(90) // 7
OPTIONS = {"n_resamples": 199, "rng": 5}


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wide = pd.DataFrame({"a": A, "b": B, "site": SITE, "day": np.arange(90, 0, -1), "all": 1})
    wide.to_csv("wide.csv", index=False)
    wide.melt(["site", "day"], ["a", "b"]).to_csv("long.csv", index=False)

    def run(line, status=0):
        usual = ["--seed", "5", "--n-resamples", "199", "--format", "json"]
        assert main([*shlex.split(line), *usual]) == status
        output = capsys.readouterr()
        return output.err if status else json.loads(output.out)["results"][0]

    return run


def of_mean(**options):
    return bj.bootstrap((A,), "mean", **options)


def of_both(**options):
    return bj.two_sample(A, B, **options)


LONG = "long.csv --values value --group variable"


@pytest.mark.parametrize(
    ("line", "method", "options"),
    [
        ("ci wide.csv --values a --clusters site", of_mean, {"clusters": SITE}),
        ("ci wide.csv --values a --clusters site --by all", of_mean, {"clusters": SITE}),
        ("ci wide.csv --values a --blocks stationary", of_mean, {"blocks": "stationary"}),
        ("two-sample wide.csv --values a b --clusters site", of_both, {"clusters": SITE}),
        ("two-sample wide.csv wide.csv --values a b --clusters site", of_both, {"clusters": SITE}),
        (f"two-sample {LONG} --clusters site", of_both, {"clusters": SITE}),
        (
            f"two-sample {LONG} --blocks moving --block-length 4",
            of_both,
            {"blocks": "moving", "block_length": 4},
        ),
        (
            f"two-sample {LONG} --paired --id day --blocks moving",
            of_both,
            {"blocks": "moving", "paired": True},
        ),
        (
            f"two-sample {LONG} --paired --id day --clusters site",
            of_both,
            {"clusters": SITE, "paired": True},
        ),
        (
            f"percentiles {LONG} --clusters site",
            lambda **k: bj.compare_percentiles(A, B, **k),
            {"clusters": SITE},
        ),
        (
            "weighted-mean wide.csv --values a --weights b --clusters site",
            lambda **k: bj.weighted_mean(A, B, **k),
            {"clusters": SITE},
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::bootjack.BootjackWarning")
def test_commands_agree_with_the_library(run, line, method, options):
    found, expected = run(line), method(**options, **OPTIONS).to_frame().iloc[0]
    for name in ("low", "high", "n_clusters" if "clusters" in options else "block_length"):
        assert found[name] == pytest.approx(expected[name], rel=1e-12)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("ci wide.csv --values a --clusters all", "only one cluster"),
        (f"two-sample {LONG} --clusters site --p-values", "permutes single rows"),
        ("ci wide.csv --values a --block-length 3", "--block-length needs --blocks"),
        ("ci wide.csv --values a --blocks moving --clusters site", "--blocks cannot go with"),
        ("weighted-mean wide.csv --values a --weights b --blocks moving", "--method bootstrap"),
        (f"two-sample {LONG} --paired --id day --clusters value", "but another cluster"),
    ],
)
def test_errors(run, line, message):
    assert message in run(line, 1)


@pytest.mark.parametrize("label", ["ELM", "Elm.", "\uff25lm"])
def test_a_cluster_that_may_be_misspelt_gets_a_note(tmp_path, capsys, label):
    path = tmp_path / "trees.csv"
    path.write_text(f"site,x\nElm,1\n{label},2\nFir,4\nFir,3\n", "utf-8")
    assert main(["ci", str(path), "--values", "x", "--clusters", "site"]) == 0
    assert "count as different labels" in capsys.readouterr().err
