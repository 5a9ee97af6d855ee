"""The habits of particular agencies, loggers and programs, beside files that only resemble them."""

import io
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

LONG = pd.DataFrame(
    {
        "site": np.repeat(list("ABC"), 8),
        "plot": np.tile(np.repeat(["p", "q"], 4), 3),
        "depth": np.tile(["top", "top", "low", "low"], 6),
        "year": np.tile([2019, 2020], 12),
        "v": np.random.default_rng(1).normal(10, 2, 24).round(2),
        "w": np.arange(24) / 4,
    }
)
ROWS = "site,v\na,10.5\nb,12.5\nc,11.5\nd,13.5\n"


@pytest.mark.parametrize("as_workbook", [False, True])
@pytest.mark.parametrize("index", [["site"], ["site", "plot"]])
@pytest.mark.parametrize("columns", [["year"], ["depth", "year"], ["year", "depth"]])
@pytest.mark.parametrize("values", [["v"], ["v", "w"]])
def test_pivot_tables(loaded, values, columns, index, as_workbook):
    table, file = LONG.pivot_table(values, index, columns), io.BytesIO()
    if as_workbook:
        pytest.importorskip("openpyxl")
    table.to_excel(file, engine="openpyxl") if as_workbook else table.to_csv(file)
    name = " ".join(map(str, table.columns[1]))
    frame, _ = loaded(file.getvalue(), f"--values '{name}' --by site")
    assert_allclose(frame.iloc[:, -1], table.iloc[:, 1])
    assert list(frame["site"]) == list(table.index.get_level_values("site"))


def test_a_header_of_three_merged_rows(loaded, workbook):
    rows = [["Site", "Ni"], [None, "Top", None, "Low"], [None, 2019, 2020, 2019, 2020]]
    rows += [["a", 1, 2, 3, 4], ["b", 2, 3, 4, 5]]
    content = workbook(rows, merges=["A1:A3", "B1:E1", "B2:C2", "D2:E2"])
    frame, _ = loaded(content, "--values 'Ni Low 2019' --by Site")
    assert frame.to_dict("list") == {"Site": ["a", "b"], "Ni Low 2019": [3, 4]}


@pytest.mark.parametrize(
    ("content", "command", "expected"),
    [
        (",v,w\nA,1,2\nB,,\nC,3,4\n", "--values v", [1, np.nan, 3]),
        (",v,\nA,1,2\nB,,\nC,3,4\n", "--values v", [1, np.nan, 3]),
        ("site,v,v\nA,1,1\nB,,\nC,3,4\n", "--values 2", [1, np.nan, 3]),
        (
            "day,v\n,mg/L\nNorth,\n2020-01-01,1\n2020-01-02,3\n",
            "--values v --by day",
            [np.nan, 1, 3],
        ),
        (
            "Price,Close,High\nTicker,X,X\nDate,,\n2020-01-02,1,5\n2020-02-03,3,6\n",
            "--values Close --by Date.month",
            [1, 3],
        ),
        (
            '"Plot Title: 12"\n"#","Time, GMT-05:00","Temp (S/N: 12)","End"\n'
            "1,06/13/20 01:00:00 PM,1\n2,06/13/20 02:00:00 PM,3\n",
            "--values 'Temp (S/N: 12)' --by 2.month",
            [1, 3],
        ),
        ("/* DATA:\nCitation:\tSmith\nSize:\t4\n*/\nDepth\tT\n5\t1\n6\t3\n", "--values 2", [1, 3]),
        ("sep=;\n1.0;2\n3.0;3\n", "--values 1", [1, 3]),
        ("yyyy v sun\n1853 1 60.1\n1854 3 70.2# Provisional\n", "--values v", [1, 3]),
        ("S,20200101,1\nS,20200102,2\nS,20210103,3\n", "--values 3 --by 2.year", [1, 2, 3]),
    ],
)
def test_headers(loaded, content, command, expected):
    assert_array_equal(loaded(content, command)[0].iloc[:, -1], expected)


@pytest.mark.parametrize(
    ("content", "command", "message"),
    [
        ("id,v\nPlace,Estimate\nA,1\nB,2\n", "--values v", "give --header-rows 2"),
        ("id,2019 [YR2019]\nA,1\nB,2\n", "--values 2", "give --header 1"),
        ('id,"Temp, °C (S/N 1234567)"\nA,1\n', "--values Temp", "did you mean 'Temp, °C"),
        (ROWS + "Average,3\ne,4\n", "", "give --totals omit to leave"),  # --footer would drop e
        ("t,v\n2020-01-31,1.5\n2020-02-01,2\nTotal,3.5\n", "--by t.month", "--totals omit"),
    ],
)
def test_advice(loaded, content, command, message):
    with pytest.raises(ValueError, match=message):
        loaded(content, command)


@pytest.mark.parametrize("clock", ["", "14", "1430", "143000", ":1430"])
@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("t>2020", [3]),
        ("t<=2020", [1, 2]),
        ("t=2020", [1, 2]),
        ("t=2020..2020", [1, 2]),
        ("t<=20200630", [1, 2]),
        ("t=20200630", [2]),
        ("t=2020-06", [2]),
        ("t>2020-01-31", [2, 3]),
        ("t.month=1", [1, 3]),
    ],
)
def test_dates_of_digits_alone(loaded, clock, condition, expected):
    content = f"t,v\n20200131{clock},1\n20200630{clock},2\n20210101{clock},3\n"
    assert list(loaded(content, f"--values v --where '{condition}'")[0]["v"]) == expected


@pytest.mark.parametrize(
    ("cells", "condition"),
    [
        (("2020-12-31 23:30-05:00", "2021-01-01 00:30-05:00"), "t>=2021-01-01 00:00"),
        (("2020-12-31 18:30-05:00", "2020-12-31 19:30-05:00"), "t>=2021-01-01 00:00Z"),
        (("01/02/2020", "01/03/2021"), "t>2020"),  # the year is not in doubt
        (("2020M12", "2021M01"), "t.year=2021"),
        (("1999", "20200101"), "t>2020"),  # numbers
    ],
)
def test_which_row_is_later(loaded, cells, condition):
    content = "t,v\n{},1\n{},2\n".format(*cells)
    assert list(loaded(content, f"--values v --where '{condition}'")[0]["v"]) == [2]


@pytest.mark.parametrize(
    "end",
    ["Min,10.5\nMax,13.5\nMean,12\nSD,1.29\n", "Mean of sites,12\n", "All sites,12\n", ",12\n"],
)
def test_means_at_the_end(loaded, end):
    assert list(loaded(ROWS + end, "--totals omit")[0]["v"]) == [10.5, 12.5, 11.5, 13.5]
    assert "summary" not in loaded(ROWS + "All Saints,13\n")[1]


@pytest.mark.parametrize(
    ("content", "command", "count"),
    [
        ("sex,v\nF,70.5\nM,12.5\n,83\nM,3\nF,8\n", "", 5),
        ("type,v\nAML,20\nAML,30\nALL,50\nALL,30\nAML,40\n", "", 5),
        ("season,v\nspr,10\nwin,40\nsum,50\naut,10\nsum,20\nspr,30\n", "", 6),
        (
            "f,v\nSoluble,1.5\nBound,1.2\nTotal,2.7\nSoluble,2.5\nBound,0.6\nTotal,3.1\n",
            "--where f=Total,Soluble",
            4,
        ),
    ],
)
def test_rows_that_are_data_after_all_are_not_refused(loaded, content, command, count):
    assert len(loaded(content, command)[0]) == count


def test_a_partitioned_parquet_folder(loaded):
    pytest.importorskip("pyarrow")
    LONG.replace("B", "B/2").to_parquet("set", partition_cols=["site", "year"])
    Path("set/_SUCCESS").touch()
    frame, _ = loaded("", "--values v --by site --where year>2019", file="set")
    expected = LONG[LONG["year"] > 2019].replace("B", "B/2")[["site", "v"]]
    assert frame.to_dict("list") == expected.to_dict("list")
    Path("set/more.csv").touch()
    with pytest.raises(ValueError, match="is a folder"):
        loaded("", "--values v", file="set")


def test_durations_and_periods_in_parquet(loaded):
    pytest.importorskip("pyarrow")
    months = pd.period_range("2020-01", periods=2, freq="M")
    content = pd.DataFrame({"v": pd.to_timedelta([1.5, None], "min"), "p": months}).to_parquet()
    frame, notes = loaded(content, "--values v")
    assert_array_equal(frame["v"], [90, np.nan])
    assert "seconds" in notes
    with pytest.raises(ValueError, match="holds periods"):
        loaded(content, "--values v --by p")


def test_an_archive_without_the_chosen_file(loaded):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("2019.csv", ROWS)
    with pytest.raises(ValueError, match=r"has no file '2020\.csv'"):
        loaded(file.getvalue(), "--sheet 2020.csv")


def test_subtotals_that_start_far_down(loaded):
    block = "A,1.5\nA,2.5\n" * 600 + "Mean,2\n"
    assert len(loaded("site,v\n" + 3 * block, "--totals omit")[0]) == 3600
