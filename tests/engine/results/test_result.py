import copy
import dataclasses
import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import bootjack as bj
from bootjack import statistics as st
from bootjack._engine.results.tables import format_numbers
from twins import lognormal


def test_the_table_says_what_was_computed():
    result = bj.bootstrap((lognormal(1200),), "mean", confidence_level=0.9, rng=3)
    lines = str(result).splitlines()
    assert lines[:2] == ["Bootstrap, 90% BCa interval", "n = 1,200; 9,999 resamples; seed 3"]
    name, *numbers = lines[4].split()
    expected = [result.estimate, result.bias, result.standard_error, *result.confidence_interval]
    expected.append(max(result.monte_carlo_error))
    assert name == "mean"
    assert_allclose(np.array(numbers, float), expected, atol=result.standard_error / 100)


@pytest.mark.parametrize(
    ("values", "uncertainty", "expected"),
    [
        ([1e9 + 0.123456, -1e-7], 0.0312, ["1000000000.1235", "0.0000"]),
        ([1.23456e-150, np.inf], 2e-152, ["1.2346e-150", "inf"]),
        ([12345.6, np.nan], 432.1, ["12346", "nan"]),
        ([1234567.0, 0.1 + 0.2, -0.0], 0.0, ["1234567", "0.3", "0"]),
    ],
)
def test_numbers_show_their_uncertainty(values, uncertainty, expected):
    assert format_numbers(values, uncertainty) == expected


def test_a_batch_as_a_table_and_a_frame():
    result = bj.bootstrap(
        (lognormal(60, 100),), ["mean", "std"], method="basic", n_resamples=99, rng=1
    )
    assert "... 190 more" in str(result)
    assert "SD [99]" in str(result)
    frame = result.to_frame()
    assert list(frame) == [
        "estimate",
        "bias",
        "standard_error",
        "low",
        "high",
        "monte_carlo_error",
        "status",
        "cautions",
    ]
    assert frame.loc[("SD", 7), "low"] == result.confidence_interval.low[1, 7]


def test_results_are_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        bj.bootstrap((lognormal(20),), "mean", rng=1).estimate = 0


@pytest.mark.parametrize("statistic", ["std", lambda x: x.std()])
def test_pickles_are_whole_and_name_only_public_classes(statistic):
    result = bj.bootstrap((lognormal(30),), statistic, method="basic", n_resamples=999, rng=1)
    stored = pickle.dumps(result)
    assert b"bootjack._" not in stored
    loaded = pickle.loads(stored)
    assert str(loaded) == str(result)
    assert_array_equal(loaded.bootstrap_distribution, result.bootstrap_distribution)
    assert loaded.interval("BCa", 0.8) == result.interval("BCa", 0.8)


def test_pickling_does_not_start_a_long_jackknife():
    result = bj.bootstrap((lognormal(500),), lambda x: x.mean(), method="basic", n_resamples=99)
    loaded = pickle.loads(pickle.dumps(result))
    assert loaded.interval("t") == result.interval("t")
    with pytest.raises(ValueError, match="bootstrap_result=result"):
        loaded.interval("BCa")
    assert copy.copy(result).interval("BCa", 0.5) == copy.deepcopy(result).interval("BCa", 0.5)


def test_statistics_pickle():
    statistic = st.difference(st.quantile([0.1, 0.9]))
    assert pickle.loads(pickle.dumps(statistic)) == statistic


def test_the_plot_marks_the_estimate_and_the_interval():
    result = bj.bootstrap((lognormal(50),), ["mean", "median"], rng=1)
    ax = result.plot(Figure().add_subplot(), index=1)
    marks = [line.get_xdata()[0] for line in ax.lines]
    assert marks == [result.estimate[1], *(end[1] for end in result.confidence_interval)]
    assert ax.get_xlabel() == "median"
    with pytest.raises(ValueError, match="index="):
        result.plot(kind="qq")
