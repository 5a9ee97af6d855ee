"""Tables, CSV and JSON say what was computed, in order, and for every group."""

import io
import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import bootjack as bj
from bootjack._engine.results.order import natural_order
from bootjack.cli import main
from twins import degenerate_is_fine


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rows = np.arange(96)
    columns = {"site": np.array([10, 9, 100])[rows // 32], "t": np.array(["trt", "ctl"])[rows % 2]}
    columns |= {"id": rows // 8, "day": rows // 2 % 4, "w": rows % 5 + 1}
    values = np.random.default_rng(0).normal(10 + 3 * (rows % 2))
    pd.DataFrame(columns | {"v": values}).to_csv("a.csv", index=False)
    Path("one.csv").write_text("site,v,w\nA,1,2\nB,2,1\nC,3,1\n")

    def run(command):
        assert main([*shlex.split(command), "--seed", "1", "--n-resamples", "199"]) == 0
        return capsys.readouterr()

    return run


def rows_of(printed):
    return pd.read_csv(io.StringIO(printed.out))


PAIR = {"first": "trt", "second": "ctl"}
DESCRIBED = {
    "ci --method basic": ("90% basic interval", {"method": "basic"}),
    "ci --method auto --alternative less": (
        "upper bound",
        {"method": "auto", "alternative": "less"},
    ),
    "two-sample --group t": ("first minus second, 90% BCa", {"method": "BCa"} | PAIR),
    "percentiles --group t": ("90% simultaneous", {"adjustment": "bonferroni"} | PAIR),
    "weighted-mean --weights w": ("90% normal", {"method": "cochran", "interval": "normal"}),
    "tolerance --rows id": ("uniform method, 90%", {"method": "uniform"}),
    "curves --group t --id id --time day --test pointwise": ("90% bands", {"method": "t"} | PAIR),
}


@pytest.mark.parametrize("by", ["", "--by site"])
@pytest.mark.parametrize("command", DESCRIBED)
def test_every_format_says_what_was_computed(run, command, by):
    (words, fields), (name, _, flags) = DESCRIBED[command], command.partition(" ")
    command = f"{name} a.csv --values v --confidence-level 0.9 {flags} {by}"
    table, fields = run(command).out, fields | {"confidence_level": 0.9}
    assert words in table
    assert ("First:  trt\nSecond: ctl" in table) == ("first" in fields)
    rows = rows_of(run(f"{command} --format csv"))
    assert list(rows).index("seed") == list(rows).index("status") + 1
    records = json.loads(run(f"{command} --format json").out)["results"]
    for row in [*rows.to_dict("records"), *records]:
        assert {name: row[name] for name in fields} == fields


def test_the_first_sample_is_the_one_that_is_subtracted_from(run):
    mean = rows_of(run("two-sample a.csv --values v --group t --format csv")).iloc[0]
    means = pd.read_csv("a.csv").groupby("t").v.mean()
    assert mean.estimate == pytest.approx(means[mean["first"]] - means[mean["second"]])


def test_a_group_column_keeps_its_name_beside_an_added_field(run):
    Path("b.csv").write_text("method,v\nold,1\nold,2\nnew,4\nnew,6\n")
    rows = rows_of(run("ci b.csv --by method --format csv"))
    assert (rows["method"].tolist(), rows["method_"].tolist()) == (["old", "new"], ["BCa", "BCa"])


def test_groups_come_in_order_of_their_numbers(run):
    rows = rows_of(run("ci a.csv --values v --by site t --format csv"))
    expected = pd.read_csv("a.csv").groupby(["site", "t"]).v.mean()
    assert rows.site.tolist() == [9, 9, 10, 10, 100, 100]
    assert_allclose(rows.estimate, expected[list(zip(rows.site, rows.t, strict=True))])


@pytest.mark.parametrize(
    "labels",
    [
        ["-3", "0.5", "2", "1e1", "NA"],
        ["0,25", "0,5", "10"],
        ["900.5", "1,000"],
        ["2019-12-31", "2020-01-02", "2020-01-02 08:00"],
        ["31/12/2019", "2/1/2020", "1/2/2020"],
        ["12/31/2019", "1/2/2020", "2/1/2020", ""],
        ["Jan", "Feb", "Dec"],
        ["Dec 2019", "Apr 2020"],
    ],
)
def test_labels_have_a_natural_order(labels):
    assert [labels[::-1][i] for i in natural_order(labels[::-1])] == labels


@pytest.mark.parametrize("labels", [["b", "a"], ["2", "x"], ["1/2/2020", "2/1/2020"], ["NA"]])
def test_words_and_ambiguous_dates_have_none(labels):
    assert natural_order(labels) is None


@pytest.mark.parametrize(
    "flags",
    ["ci", "ci --strata w", "ci --quantile 0.9", "weighted-mean --weights w", "tolerance"],
)
def test_a_group_of_one_gets_its_estimate(run, flags):
    name, _, flags = flags.partition(" ")
    rows = rows_of(run(f"{name} one.csv --values v --by site {flags} --format csv"))
    assert rows.estimate.tolist() == [1, 2, 3]
    assert rows[["low", "high"]].isna().all(axis=None)


def test_a_table_without_any_estimate_says_why(run):
    assert "too few observations" in run("ci one.csv --values v --by site --statistic std").out


@degenerate_is_fine
def test_small_groups_have_the_estimates_of_pandas():
    source = np.random.default_rng(1)
    frame = pd.DataFrame({"g": source.integers(0, 40, 90), "t": source.integers(0, 2, 90)})
    frame["v"] = np.where(source.random(90) < 0.2, np.nan, source.normal(size=90))
    common = {"x": "v", "nan_policy": "omit", "n_resamples": 20, "rng": 1}
    table = bj.grouped(frame, "g", bj.bootstrap, statistic=["sum", "median", "std"], **common)
    groups = frame.groupby("g").v
    assert (groups.count() == 1).sum() > 3
    expected = np.column_stack([groups.sum(min_count=1), groups.median(), groups.std()])
    assert_allclose(table.estimate, expected.ravel())

    medians = frame.groupby(["g", "t"]).v.median().unstack()
    common |= {"compare": ("t", 0, 1)}
    for method, options in [
        (bj.two_sample, {"measures": "median"}),
        (bj.compare_percentiles, {"probabilities": [0.5], "quantile_method": "linear"}),
    ]:
        table = bj.grouped(frame, "g", method, **common, **options)
        assert_allclose(table.estimate, medians[0] - medians[1])


def test_a_note_on_several_columns_appears_once(run):
    out, err = run("ci a.csv --values v w --where site=9")
    assert (out.count("Caution (few-values)"), err.count("Caution")) == (1, 0)
    out, err = run("demo")
    assert (" ".join(out.split()).count("Every resample gave the same value"), err) == (1, "")
    notes = json.loads(run("demo --format json").out)["notes"]
    assert sum("Every resample gave the same value" in note for note in notes) == 1


@pytest.mark.parametrize("flags", ["", "--by site", "--format csv"])
def test_incomplete_pairs_are_reported_once(run, flags):
    pd.read_csv("a.csv").iloc[1:].to_csv("b.csv", index=False)
    printed = run(f"two-sample b.csv --values v --group t --paired --id id day {flags}")
    assert "".join(printed).lower().count("incomplete pair") == 1


def test_the_sizes_of_many_samples_take_one_short_line():
    samples = [np.arange(5.0 + i) for i in range(9)]
    text = str(bj.compare_percentiles(*samples, probabilities=[0.5], n_resamples=np.inf))
    assert text.splitlines()[1] == "n = 5 to 13 in each of 9 samples; exact"


def test_wide_characters_keep_the_columns_straight(run):
    Path("b.csv").write_text("g,v\n東京,1\n東京,2\nLyon,1\nLyon,2\n", "utf-8")
    lines = run("ci b.csv --by g").out.splitlines()
    tokyo, lyon = (next(line for line in lines if name in line) for name in ("東京", "Lyon"))
    assert tokyo.replace("東京", "Lyon") == lyon
