"""What a test shows, says and refuses."""

import dataclasses
import io
import json
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal

import bootjack as bj
from bootjack.cli import main
from bootjack.statistics import difference

X, Y = np.random.default_rng(3).normal(size=(2, 60))
MEANS = difference("mean")


def test_it_prints_pickles_and_repeats():
    result = bj.permutation_test((X, Y), difference(["mean", "median"]), adjustment="max-statistic")
    assert "adjusted p-value" in str(result)
    assert f"seed {result.seed}" in result._repr_html_()
    assert str(pickle.loads(pickle.dumps(result))) == str(result)
    assert result.to_frame().index.tolist() == ["mean difference", "median difference"]
    assert {"pvalue", "status", "cautions"} <= dataclasses.asdict(result).keys()
    again = bj.permutation_test((X, Y), MEANS, rng=result.seed)
    assert_array_equal(again.null_distribution, result.null_distribution[:, 0])


def test_plot():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    result = bj.permutation_test((X, Y), difference(["mean", "median"]), n_resamples=99, rng=1)
    ax = result.plot(figure.add_subplot(), index=1)
    assert ax.lines[0].get_xdata()[0] == result.statistic[1]
    with pytest.raises(ValueError, match="keep_distribution"):
        bj.permutation_test((X, Y), MEANS, keep_distribution=False).plot()


@pytest.mark.parametrize(
    ("data", "options", "expected"),
    [
        ((X, Y), {}, ""),
        ((X[:3], Y[:3]), {}, "few-permutations"),
        ((X[:3], Y[:3]), {"alternative": "less"}, ""),
        ((X, Y), {"n_resamples": 38}, "few-permutations"),
        ((X, Y), {"n_resamples": 39}, ""),
        ((4 * X[:15], Y), {}, "unequal-spread"),
        ((X[:15], 4 * Y), {}, ""),
        ((4 * X, Y), {}, ""),
        (([0.1] * 9, [0.1] * 7), {}, "no-variation"),
        (
            (np.c_[X, 50 * X], np.c_[Y, 50 * Y]),
            {"adjustment": "max-statistic"},
            ["unequal-scales", ""],
        ),
    ],
)
def test_cautions(data, options, expected):
    result = bj.permutation_test(data, MEANS, rng=1, **options)
    assert np.array(result.cautions).tolist() == expected
    assert ("Caution" in str(result)) == bool(expected)


def test_undefined_replicates_are_left_out():
    def partial(x, y):
        return np.nan if 4 in list(x) else x.sum()

    with pytest.warns(bj.BootjackWarning, match="NaN on some permutations"):
        result = bj.permutation_test(([2, 3], [1, 4]), partial, alternative="greater")
    assert (result.pvalue, result.status) == (1 / 3, "undefined-replicates")
    with pytest.warns(bj.BootjackWarning, match="NaN on these data"):
        result = bj.permutation_test((X, 0 * Y), "correlation", permutation_type="pairings")
    assert result.status == "undefined-estimate"


def test_any_values():
    def agreement(x, y):
        return sum(a == b for a, b in zip(x, y, strict=True))

    options = {"permutation_type": "pairings", "alternative": "greater"}
    words = np.array(["tea", "milk", "milk", "tea"])
    result = bj.permutation_test((words, words), agreement, **options)
    assert (result.pvalue, result.compiled) == (1 / 6, False)
    assert result.why_not_compiled in " ".join(str(result).split())
    assert bj.permutation_test((words, words), "accuracy", **options).pvalue == 1 / 6
    unsigned = np.array([1, 2, 3], np.uint8)
    assert bj.permutation_test((unsigned,), np.sum, permutation_type="samples").pvalue == 0.25
    infinite = bj.permutation_test(
        ([np.inf, 1], [2, 3]), lambda x, y: x.max(), alternative="greater"
    )
    assert infinite.pvalue == 0.5


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ((X,), {}, "two or more samples"),
        ((X, Y), {"permutation_type": "blocks"}, "`permutation_type` must be"),
        ((X, Y[1:]), {"permutation_type": "samples"}, "same length"),
        ((X, Y), {"permutation_type": "samples", "strata": X > 0}, "stay in their pairs"),
        ((X, Y[1:]), {"strata": X > 0}, "list of 2 arrays"),
        ((X, Y), {"strata": [["a"] * 60, ["b"] * 60]}, "occurs in two samples"),
        ((X, Y), {"n_resamples": np.inf}, r"about 10\*\*35 permutations"),
        ((X, Y), {"n_resamples": 0}, "positive integer"),
        ((np.tile(X[:, None], 10**4), Y[:, None]), {"n_resamples": 4e9}, "GiB"),
        ((X, Y), {"rng": bj.r.RNG(1)}, "R's stream"),
        ((X, Y), {"statistic": "correlation"}, "pairings"),
        ((X, Y), {"statistic": lambda x, y, axis: x.max()}, "remove `axis`"),
        (
            (np.c_[X, np.where(X > 1, np.nan, X)], Y[:, None]),
            {"nan_policy": "omit", "adjustment": "max-statistic"},
            "lack the same observations",
        ),
    ],
)
def test_errors_name_the_cause(data, options, message):
    with pytest.raises(ValueError, match=message):
        bj.permutation_test(data, **{"statistic": MEANS} | options)


@pytest.mark.parametrize("paired", [False, True])
def test_the_command(tmp_path, capsys, paired):
    def run(*flags):
        words = ["two-sample", str(tmp_path / "data.csv"), "--values", "x", "y", "--seed", "5"]
        words += ["--measures", "median", "cohens_d", *["--paired"] * paired]
        assert main([*words, *flags]) == 0
        return capsys.readouterr().out

    def expected(rows):
        options = {"permutation_type": "samples" if paired else "independent", "rng": 5}
        medians = (lambda x, y: np.median(x - y)) if paired else difference("median")
        return [
            bj.permutation_test((X[rows], Y[rows]), statistic, n_resamples=1999, **options).pvalue
            for statistic in (medians, "cohens_d")
        ]

    frame = pd.DataFrame({"x": X, "y": Y, "site": np.repeat(["a", "b"], [25, 35])})
    frame.to_csv(tmp_path / "data.csv", index=False)
    text = run("--p-values")
    assert text.startswith(run())
    assert f"{expected(slice(None))[0]:.4g}" in text
    before, after = (json.loads(run("--format", "json", *flag)) for flag in ([], ["--p-values"]))
    assert [row.pop("pvalue") for row in after["results"]] == expected(slice(None))
    assert after["results"] == before["results"]
    table = pd.read_csv(io.StringIO(run("--p-values", "--by", "site", "--format", "csv")))
    assert_allclose(table.pvalue, expected(slice(25)) + expected(slice(25, None)))
    assert "pvalue" in run("--p-values", "--by", "site")


def test_the_command_says_once_that_a_group_is_too_small(tmp_path, capsys):
    path = tmp_path / "data.csv"
    pd.DataFrame({"x": X, "y": Y, "site": ["a"] + ["b"] * 59}).to_csv(path, index=False)
    assert main(["two-sample", str(path), "--values", "x", "y", "--by", "site", "--p-values"]) == 0
    printed = " ".join("".join(capsys.readouterr()).split())
    assert printed.count("so the p-value is undefined") == 1


def test_serial_rows_are_cautioned_only_where_they_spoil_the_test():
    noise = np.random.default_rng(0).normal(size=(4, 600))
    a, b = signal.lfilter([1], [1, -0.7], noise[:2])

    def cautions(x, y, kind, **options):
        statistic = "correlation" if kind == "pairings" else MEANS
        options |= {"permutation_type": kind, "n_resamples": 99, "axis": -1}
        return bj.permutation_test((x, y), statistic, **options).cautions

    assert list(cautions(np.array([a, noise[2]]), noise[3], "independent")) == ["looks-serial", ""]
    assert cautions(a, b, "independent", strata=np.arange(600) // 10) == ""
    assert cautions(a, b, "samples") == cautions(a, b, "pairings") == "looks-serial"
    assert cautions(a, a + noise[2], "samples") == cautions(a, noise[2], "pairings") == ""
