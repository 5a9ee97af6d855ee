"""--where, and dates."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bootjack as bj
from bootjack.cli import main

TABLE = """site,depth,day,code,sand>2mm,v
"Bay, North",1.0,2019-12-31,007,y,1
Bay,1,2020-01-01 08:30,7,n,2
Cove,2.5,2020-06-30T23:00,1.1,y,3
Cove,10,2020-07-01,1.10,n,4
,,,x,n,5
"""


@pytest.mark.parametrize(
    ("conditions", "expected"),
    [
        (["depth=1"], "12"),
        (["depth == 1.00, 10"], "124"),
        (["depth!=1"], "345"),
        (["depth>2.5"], "4"),
        (["depth>=2.5"], "34"),
        (["depth < 10", "site!=Bay"], "13"),
        (["depth<=1e1"], "1234"),
        (["depth=2..10"], "34"),
        (["depth=..1,10"], "124"),
        (["v>3"], "45"),
        (["site=Bay, North"], "1"),
        (['site="Bay, North",Cove'], "134"),
        (["site=Bay,Cove"], "234"),
        (["site="], "5"),
        (["code=007"], "1"),
        (["code=1.10"], "4"),
        (["sand>2mm=y"], "13"),
        (["day>=2020-01-01"], "234"),
        (["day<=2020-06-30"], "123"),
        (["day>2020-06"], "4"),
        (["day<2020"], "1"),
        (["day=2020"], "234"),
        (["day=2020-01-01"], "2"),
        (["day=2020-01..2020-06"], "23"),
        (["day>2020-01-01 09:00"], "34"),
        (["day<31/12/2020"], "1234"),
        (["day.year=2020", "day.month>1"], "34"),
        (["day.yearmonth>=2020-06"], "34"),
        (["code>1", "site=Cove"], "34"),
    ],
)
def test_conditions(loaded, conditions, expected):
    frame, _ = loaded(TABLE, "--values v", where=conditions)
    assert "".join(f"{value:.0f}" for value in frame.v) == expected


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        ("depth", "in quotes"),
        ("depth=3", "'3', which 'depth' never has"),
        ("depth>99", "no rows of data that match"),
        ("depth>deep", "cannot compare 'depth' with 'deep'"),
        ("depth>1,000", "ambiguous"),
        ("site>1", r"line 2, column 1 \('site'\)"),
        ("code>1", r"line 6, column 4 \('code'\)"),
        ("day>01/02/2020", "day or the month"),
        ("site.year=2020", "never has"),
    ],
)
def test_conditions_that_cannot_be_met(loaded, condition, message):
    with pytest.raises(ValueError, match=message):
        loaded(TABLE, "--values v", where=[condition])


def test_comparisons_use_the_files_own_numbers(loaded):
    content = "depth;v\n0,5;1\n1,5;2\n-9;3\n1,50;lost\n"
    assert loaded(content, "--values v --where depth<1 --missing -9")[0].v.tolist() == [1]
    assert loaded(content, "--values v --where depth=0,5")[0].v.tolist() == [1]
    assert loaded("v\n1\n5\n7\n", "--where v>1")[0].v.tolist() == [5, 7]


DAYS = pd.Timestamp("1995-01-01") + pd.to_timedelta(np.arange(40) * 7919 * 37, "min")


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%Y/%m/%d %H:%M", "%Y-%m-%dT%H:%M:%S.%f+02:00", "%Y%m%d", "%d.%m.%Y"),
        *("%d/%m/%y", "%m/%d/%Y %I:%M:%S %p", "%d-%b-%y", "%B %d, %Y", "%a, %d %b %Y", "%Y-%m"),
    ],
)
def test_parts_of_dates(loaded, form):
    content = pd.DataFrame({"day": DAYS.strftime(form), "v": 1}).to_csv(index=False)
    frame, _ = loaded(content, "--values v --by day.year day.month day.yearmonth")
    expected = [DAYS.year.astype(str), DAYS.month.astype(str), DAYS.strftime("%Y-%m")]
    assert frame.iloc[:, :3].T.to_numpy().tolist() == list(map(list, expected))


@pytest.mark.parametrize("name", ["year", "start.date", "file"])
def test_a_files_own_column_comes_first(loaded, name):
    frame, _ = loaded(f"Made by,us\n{name},v\n1,\n2,5\n", f"--by {name} --values v")
    assert frame[name].tolist() == ["1", "2"]


def test_day_or_month_is_a_question(loaded):
    content = "day,v\n03/01/2020,1\n01/02/2020,2\n"
    with pytest.raises(ValueError, match="dmy for 2020-02-01, or --dates mdy for 2020-01-02"):
        loaded(content, "--by day.month")
    assert loaded(content, "--by day.month --dates mdy")[0]["day.month"].tolist() == ["3", "1"]
    assert loaded(content, "--by day.year")[0]["day.year"].tolist() == ["2020"] * 2
    assert loaded(content, "--by day --dates mdy")[0].day.cat.categories[0] == "01/02/2020"
    with pytest.raises(ValueError, match="has the day first, but '01/13/2020' the month"):
        loaded(content + "13/01/2020,1\n01/13/2020,1\n", "--by day.month")
    with pytest.raises(ValueError, match=r"line 4, column 1 .* not a date"):
        loaded(content + "30/02/2020,1\n", "--by day.month --dates dmy")


def test_levels_find_a_number_however_it_is_spelt(tmp_path, capsys):
    (path := tmp_path / "a").write_text("year,v\n1991.0,1\n1991.0,2\n2010.0,5\n2010.0,9\n")
    flags = "--group year --levels 2010 1991 --format json"
    assert main(["two-sample", str(path), *flags.split()]) == 0
    assert json.loads(capsys.readouterr().out)["results"][0]["estimate"] == 5.5


def test_dates_as_the_times_of_curves(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    curves, groups = np.random.default_rng(0).normal(size=(8, 3)), list("ab") * 4
    wide = pd.DataFrame(curves, columns=["2020-01-01", "2020-01-02 12:00", "2020-03-01"])
    wide = wide.assign(g=groups, id=range(8))
    wide.to_csv("wide", index=False)
    wide.melt(["g", "id"], var_name="t").to_csv("long", index=False)
    expected = bj.functional.anova(curves, groups, grid=[0, 1.5, 60]).pvalue
    for flags in (["wide"], ["long", "--id", "id", "--time", "t"]):
        assert main(["curves", *flags, "--group", "g", "--format", "json"]) == 0
        document = json.loads(capsys.readouterr().out)
        assert document["results"][0]["pvalue"] == pytest.approx(expected)
        assert "Times are in days since 2020-01-01." in document["notes"]
    Path("long").write_text(Path("long").read_text() + "A,9,2020-01-01,1\n")
    assert main(["curves", "long", "--group", "g", "--id", "id", "--time", "t"]) == 1
    assert (
        "line 26, column 1 ('g'): every curve of 'A' has gaps; if it is 'a'"
        in capsys.readouterr().err
    )
