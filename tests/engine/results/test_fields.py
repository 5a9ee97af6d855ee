"""Results as dataclasses."""

import copy
import dataclasses
import pickle

import numpy as np
import pytest

import bootjack as bj
from twins import degenerate_is_fine, lognormal

pytestmark = degenerate_is_fine

X, Y = lognormal(2, 40)
A, B = X.reshape(10, 4), Y.reshape(10, 4)
RESULTS = {
    "bootstrap": lambda: bj.bootstrap([X], lambda x: x.mean(), method="basic", n_resamples=99),
    "auto": lambda: bj.bootstrap([X], "mean", method="auto", rng=bj.r.RNG(1)),
    "jackknife": lambda: bj.jackknife([X], lambda x: x.mean()),
    "two_sample": lambda: bj.two_sample(X, Y),
    "report": lambda: bj.two_sample(X, Y).report(),
    "weighted_mean": lambda: bj.weighted_mean(X, Y, method="bootstrap"),
    "percentiles": lambda: bj.compare_percentiles(X, Y),
    "chi_squared": lambda: bj.chi_squared(X.round(), Y.round()),
    "kolmogorov_smirnov": lambda: bj.kolmogorov_smirnov(X, Y),
    "boot": lambda: bj.r.boot(X, lambda d, i: d[i].mean(), 99, strata=np.arange(40) % 2),
    "tsboot": lambda: bj.r.tsboot(X, "mean", 9, ran_gen=lambda series, n, arguments: series),
    "boot_ci": lambda: bj.r.boot_ci(bj.r.boot(X, "mean", 99), type="perc", h=np.log, hinv=np.exp),
    "variance_components": lambda: bj.variance_components(X, np.arange(40) % 4),
    "tolerance_bound": lambda: bj.tolerance_bound(X, np.arange(40) % 4, transform="log"),
    "curves": lambda: bj.functional.two_sample(A, B),
    "pointwise": lambda: bj.functional.pointwise(A, B, n_resamples=99),
    "traces": lambda: bj.functional.traces(A, B),
}


def keys(data):
    return [k for key, v in data.items() for k in (key, *(keys(v) if type(v) is dict else ()))]


@pytest.mark.parametrize("make", RESULTS.values(), ids=RESULTS)
def test_asdict_is_plain_and_copies_are_whole(make):
    result = make()
    data = pickle.loads(pickle.dumps(dataclasses.asdict(result)))
    assert not [key for key in keys(data) if key.startswith("_")]
    for duplicate in (dataclasses.replace(result), copy.copy(result)):
        assert all(
            getattr(duplicate, name) is value
            for name, value in vars(result).items()
            if name != "method"
        )
        assert str(duplicate) == str(result)


def test_asdict_holds_the_findings():
    result = bj.two_sample(X, Y, rng=1)
    median = dataclasses.asdict(result)["measures"]["median"]
    assert median["confidence_interval"] == result["median"].confidence_interval
    assert (median["status"], median["cautions"]) == (
        result["median"].status,
        result["median"].cautions,
    )
    assert dataclasses.asdict(result.report())["intervals"].equals(result.report().to_frame())


def test_asdict_holds_a_tolerance_bound():
    result = RESULTS["tolerance_bound"]()
    data = dataclasses.asdict(result)
    assert (data["bound"], data["method"]) == (result.bound, "uniform")
    assert data["components"]["rows"] == result.components.rows


def test_replace_changes_one_field_and_keeps_the_statistic():
    result = RESULTS["bootstrap"]()
    renamed = dataclasses.replace(result, statistic="average")
    assert "average" in str(renamed)
    assert renamed.interval("BCa") == result.interval("BCa")
