"""Groups with strata, clusters or counts run together, and each gets its own answer."""

import numpy as np
import pandas as pd
import pytest

import bootjack as bj
from bootjack._grouped import rows
from bootjack._grouped.call import Call
from twins import degenerate_is_fine, python_calls

pytestmark = degenerate_is_fine


def table(n_groups, seed=0):
    """Some groups have one stratum, and some have small counts."""
    g = np.random.default_rng(seed)
    site = g.permutation(np.repeat(np.arange(n_groups), np.resize([16, 90, 23], n_groups)))
    x, y = g.lognormal(size=(2, len(site))).round(1)
    layer = g.integers(0, 1 + site % 4)
    columns = {"site": site, "x": np.where(g.random(len(x)) < 0.05, np.nan, x), "y": y}
    columns |= {
        "layer": np.array(list("dcba"))[layer],
        "plot": layer + 4 * g.integers(0, 5, len(x)),
    }
    columns |= {
        "n": g.integers(0, np.where(site % 5 < 2, 5, 10**5)),
        "arm": g.integers(0, 2, len(x)),
    }
    return pd.DataFrame(columns).assign(sick=lambda f: 1 * (f.y > 1))


def relative_spread(x):
    return x.std() / x.mean()


def rough(x):
    return float(sorted(x)[1])


ARMS, PAIRS = {"compare": ("arm", 0, 1)}, {"y": "y", "paired": True}
STRATA, COUNTS, CLUSTERS = {"strata": "layer"}, {"counts": "n"}, {"clusters": "plot"}
TOGETHER = {
    "strata": (bj.bootstrap, STRATA | {"statistic": "mean"}),
    "strata, median": (bj.bootstrap, STRATA | {"statistic": "median", "method": "t"}),
    "strata, auto": (
        bj.bootstrap,
        STRATA | {"statistic": ["mean", "median", "std"], "method": "auto"},
    ),
    "strata, arms": (bj.bootstrap, STRATA | ARMS | {"statistic": bj.statistics.ratio("median")}),
    "strata, traced": (bj.bootstrap, STRATA | {"statistic": relative_spread}),
    "strata, metric": (
        bj.bootstrap,
        STRATA | {"x": ["sick", "x"], "paired": True, "statistic": "roc_auc"},
    ),
    "strata, clusters": (bj.bootstrap, STRATA | CLUSTERS | {"statistic": "mean"}),
    "strata, counts": (bj.bootstrap, STRATA | COUNTS | {"statistic": ["mean", "median"]}),
    "clusters": (bj.two_sample, CLUSTERS | ARMS),
    "clusters, weights": (bj.weighted_mean, CLUSTERS | {"weights": "y"}),
    "clusters, percentiles": (bj.compare_percentiles, CLUSTERS | ARMS),
    "counts": (bj.bootstrap, COUNTS | {"statistic": "median"}),
    "counts, traced": (bj.bootstrap, COUNTS | {"statistic": relative_spread}),
    "counts, arms": (bj.two_sample, COUNTS | ARMS),
    "counts, pairs": (bj.two_sample, COUNTS | PAIRS),
    "counts, percentiles": (bj.compare_percentiles, COUNTS | ARMS),
    "counts, exact": (bj.compare_percentiles, COUNTS | ARMS | {"n_resamples": np.inf}),
    "counts, paired percentiles": (bj.compare_percentiles, COUNTS | PAIRS),
}
OTHERS = {
    "strata, propagate": (
        bj.bootstrap,
        STRATA | {"statistic": "mean", "method": "auto", "nan_policy": "propagate"},
    ),
    "strata, studentized": (
        bj.bootstrap,
        STRATA | {"statistic": "median", "method": "studentized", "n_inner": 10},
    ),
    "strata, Python": (bj.bootstrap, STRATA | {"statistic": rough, "method": "basic"}),
    "counts, auto": (
        bj.bootstrap,
        COUNTS | STRATA | {"statistic": ["mean", "median"], "method": "auto"},
    ),
}


def run(frame, func, keywords):
    options = {"x": "x", "n_resamples": 49, "rng": 2, "nan_policy": "omit"}
    return bj.grouped(frame, "site", func, **options | keywords)


def assert_as_alone(monkeypatch, *case):
    found = run(*case)
    with monkeypatch.context() as patch:
        patch.setattr(Call, "is_batched", False)
        pd.testing.assert_frame_equal(found, run(*case), check_exact=True)
    return found


@pytest.mark.parametrize("name", TOGETHER | OTHERS)
def test_a_group_gets_the_answer_that_it_would_alone(name, monkeypatch):
    monkeypatch.setattr(rows, "one_by_one", None)  # which only a batch falls back on
    found = assert_as_alone(monkeypatch, table(12), *(TOGETHER | OTHERS)[name])
    assert found.low.notna().any()


@pytest.mark.parametrize("name", TOGETHER)
def test_the_work_in_python_does_not_grow_with_the_groups(name):
    """It may grow with their sizes, so the same groups recur; and until a printout is full."""
    six = table(6)
    few, many = (
        pd.concat([six.assign(site=six.site + 6 * i) for i in range(count)]) for count in (5, 15)
    )
    calls = [python_calls(lambda f=frame: run(f, *TOGETHER[name])) for frame in (few, many)]
    assert calls[1] < calls[0] + 60


def test_small_tables_are_written_out_a_few_at_a_time(monkeypatch):
    monkeypatch.setattr(rows, "_MOST_WRITTEN_OUT_AT_ONCE", 100)
    assert_as_alone(monkeypatch, table(12), *TOGETHER["counts"])


def test_a_python_statistic_gets_large_tables_one_by_one(monkeypatch):
    frame = pd.DataFrame(
        {"site": [0, 0, 1, 1, 2, 2], "x": [1.0, 2] * 3, "n": [2, 3, 1, 1500, 3, 1]}
    )
    options = COUNTS | {"statistic": rough, "method": "basic"}
    assert assert_as_alone(monkeypatch, frame, bj.bootstrap, options).n.tolist() == [5, 1501, 4]


@pytest.mark.parametrize(
    ("name", "column", "value", "message"),
    [
        ("strata", "layer", None, "missing label"),
        ("strata, clusters", "plot", 0, "within one stratum"),
        ("counts", "n", -1, "whole numbers"),
        ("counts, percentiles", "n", -1, "whole numbers"),
    ],
)
def test_a_wrong_label_or_count_fails_only_its_group(name, column, value, message, monkeypatch):
    frame = table(4)
    frame[column] = frame[column].mask(frame.site == 2, value)
    found = assert_as_alone(monkeypatch, frame, *TOGETHER[name])
    assert found.site[found.status.str.contains(message)].tolist() == [2]


@pytest.mark.parametrize("name", ["strata", "strata, counts", "counts, arms", "counts, exact"])
def test_groups_with_too_little(name):
    frame = table(4)
    frame = frame[(frame.site != 1) | ~frame.site.duplicated()]
    found = run(frame.assign(n=frame.n * (frame.site != 1)), *TOGETHER[name])
    assert found.site[found.status == "too-few-observations"].unique().tolist() == [1]


@pytest.mark.parametrize("name", ["strata", "strata, counts"])
def test_no_groups(name):
    assert run(table(4)[:0], *TOGETHER[name]).empty


def test_no_counts():
    found = run(table(4).assign(n=0), *TOGETHER["counts, percentiles"])
    assert (found.status == "too-few-observations").all()
