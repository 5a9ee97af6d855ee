"""Files as they are published. Each case stands for a kind, beside its ordinary neighbours."""

import csv
import io
import random

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from bootjack.cli._reading import body

NAN = np.nan
TOA5 = (
    '"TOA5","CR1000","CR1000","1234"{}\n"TIMESTAMP","RECORD","v","RH"\n"TS","RN","{}",""\n'
    '"","","Avg","Smp"\n"2020-01-01 01:00:00",0,1,80\n"2020-01-01 02:00:00",1,2,81\n'
)


@pytest.mark.parametrize("choice", ["v", "3"])
@pytest.mark.parametrize(
    "content",
    [
        "# USGS\nagency\tsite\tv\n5s\t15s\t14n\nUSGS\t01\t1\nUSGS\t01\t2\n",
        TOA5.format(',"Std.32","CPU:x.CR1","555","Hourly"', "Deg C"),
        TOA5.format("", "furlongs"),
        "time,n,v\nUTC,count,volume\n,Tot,Avg\n2020-01-01,5,1\n2020-01-02,6,2\n",
        "site,n,v\n-,-,-\nA,5,1\nB,6,2\n",
        "site,n,v\n,--,--\nA,5,1\nB,6,2\n",
        "site,n,v\n-,count,tonnes\nA,5,1\nB,6,2\n",
        "site,n,v\n[-],[-],[-]\nA,5,1\nB,6,2\n",
        "site  n  v\n----  -  ---\nA     5  1\nB     6  2\n",
        " site | n | v\n------+---+---\n A    | 5 | 1\n B    | 6 | 2\n------+---+---\n",
        "| site | v |\n|---|---:|\n| A | 1 |\n| B | 2 |\n",
        '"n" "v"\n"1" 5 1\n"2" 6 2\n',
        '"site" "v"\n"Mazda RX4" "5\\" pipe" 1\n"Datsun 710" "B" 2\n',
        "n v\nMazda 5 1\nDatsun 6 2\n",
        "k\tv\tsite\n1\t5\t1\tA\n2\t6\t2\tB\n",
        "k\tv\tm\tnote\n1\t5\t1\t7\t\n2\t6\t2\t7\t\n",
        '"n","v"\n"1",5,1\n"2",6,2\n',
        "```csv\nsite,n,v\nA,5,1\nB,6,2\n```\n",
        "Site: Cove,Day: 1 May,By: us\nsite,n,v\nA,5,1\nB,6,2\n",
        "id,n,v\n1,5,1,\n2,6,2,\n",
        "site,n,v\nA,5,1,checked twice\nB,6,2\n",
        "site n v\nA 5 1 # checked\nB 6 2\n",
        "site,n,v\nA,5,1,good\nA,6,2,bad\n",
        'site,note,v\nA,"rain\n\n# wind, all day",1\nB,,2\n',
    ],
)
def test_headings_and_extra_cells(loaded, content, choice):
    assert_array_equal(loaded(content, f"--values {choice}")[0].iloc[:, 0], [1, 2])


@pytest.mark.parametrize(
    ("content", "command", "message"),
    [
        ("site,v\nBay, North,1\nB,2\nC,3\n", "", "line 2: 3 cells"),
        ("site,v,note\nA,1,234,ok\nB,2,ok\nC,3,ok\n", "", "line 2: 4 cells"),
        ("v,site\n1,Bay, North\n2,B\n3,C\n", "--by site", "line 2: 3 cells"),
        ("site,v\nA,1,5\nB,2,25\n", "--values v", "one cell more .* --row-names yes"),
        ("id,v\n1,10,5\n2,11,25\n", "--values v", "one cell more"),
        ("site,n,v\nA,lost,lost\nB,1,2\nC,3,4\n", "--values v", "line 2, .* not a number"),
    ],
)
def test_a_stray_delimiter_is_no_remark_or_row_name(loaded, content, command, message):
    with pytest.raises(ValueError, match=message):
        loaded(content, command)


def test_row_names_in_doubt_are_noted_and_settled_by_a_flag(loaded):
    content = "v\tkind\n1\t5\t\n2\t6\t\n"
    frame, notes = loaded(content, "--values v")
    assert (list(frame.v), "--row-names yes" in notes) == ([1, 2], True)
    assert list(loaded(content, "--values v --row-names yes")[0].v) == [5, 6]


@pytest.mark.parametrize(
    "content",
    [
        '"","v"\n"1",5.5\n"2",6\n',
        '"x"\n"1" 5.5\n"2" 6\n',
        pd.Series([5.5, 6]).to_csv(),
        pd.Series([5.5, 6], [7, 3], name="v").to_csv(),
        "Unnamed: 0,v\n0,5.5\n1,6\n",
        "cover,v\n10%,5.5\n20%,6\n",
    ],
)
def test_an_index_is_never_the_default_column(loaded, content):
    assert list(loaded(content)[0].iloc[:, 0]) == [5.5, 6]


def test_a_first_zero_may_be_pandas_header(loaded):
    assert "--header 1" in loaded(pd.Series([10.5, 11.5, 12.5]).to_csv(index=False))[1]
    assert loaded("0\n3\n1\n0\n7\n")[1] == ""


ROWS = "A,1,2,3,4\nB,5,6,7,8\n"
STATISTICS = pd.DataFrame({"site": list("AABB"), "Ni": [0, 2, 4, 6], "Zn": [2, 4, 6, 8]})


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("site,Ni,,Zn,\n,2019,2020,2019,2020\n" + ROWS, "Zn 2019"),
        (",Ni,,Zn,\nsite,2019,2020,2019,2020\n" + ROWS, "zn 2019"),
        ("Survey\nsite,Ni,Ni,Zn,Zn\nsite,10,20,10,20\n" + ROWS, "Zn 10"),
        ("site,Ni,,Zn,\n,top,deep,top,deep\n" + ROWS, "Zn top"),
        ("site,Ni,Cu,Zn,Pb\n,2019,2019,2019,2019\n" + ROWS, "Zn"),
        (",Nutrients,,Metals,\nsite,N,P,Zn,Pb\n" + ROWS, "Zn"),
        (",Nutrients,,Metals,\nsite,N,P,Zn,Pb\n" + ROWS, "Metals Zn"),
        ("site,Ni,,Zn,\n,mg/kg,sd,mg/kg,sd\n" + ROWS, "Zn"),
        (STATISTICS.groupby("site").agg(["mean", "max"]).to_csv(), "Zn mean"),
    ],
)
def test_a_header_of_two_rows(loaded, content, name):
    for choice in (name, "4"):
        frame, _ = loaded(content, values=[choice], by=["site"])
        assert frame.to_numpy().tolist() == [["A", 3], ["B", 7]]


def test_a_nameless_column_does_not_make_data_a_header(loaded):
    assert loaded("flag,v,\n,5,2\n<,3,57\n,4,39\n", "--values v")[0].v.tolist() == [5, 3, 4]
    assert loaded("v,year,\n0,1993\n12,2020\n", "--values 1")[0].v.tolist() == [0, 12]


def test_a_name_over_several_columns_is_a_question(loaded):
    content = "site,Ni,,Zn,\n,2019,2020,2019,2020\n" + ROWS
    with pytest.raises(ValueError, match=r"header has 2 rows.* 'Ni 2019', 'Ni 2020'"):
        loaded(content, "--values Ni")
    assert list(loaded(content, "--values Ni --header-rows 1")[0].Ni) == [2019, 1, 5]
    assert list(loaded("s,v\n,10\nA,1\nB,2\n", "--values v")[0].v) == [10, 1, 2]
    assert list(loaded("s,v\n,10\nA,1\nB,2\n", "--values v --header-rows 2")[0]["v 10"]) == [1, 2]


@pytest.mark.parametrize(
    ("cells", "flags", "expected"),
    [
        (["10%", "2.5 %", "0", ""], "", [10, 2.5, 0, NAN]),
        (["10,5 %", "2 %"], "", [10.5, 2]),
        (["$10.50", "$1,025.00", "-$3", "$-4", "$ -", "7"], "", [10.5, 1025, -3, -4, 0, 7]),
        (["$1,025", "$40"], "", [1025, 40]),
        (["($1,025.00)", "$(2)", "(3.5)", "$1"], "", [-1025, -2, -3.5, 1]),
        (["1.234,50 €", "\u22122,25\u00a0€", "€ 3"], "", [1234.5, -2.25, 3]),
        (["CHF 1'234.50", "2 CHF"], "", [1234.5, 2]),
        (["R$ 1.234,56", "R$ 2,00"], "", [1234.56, 2]),
        (["₹1,23,456.5", "₹2"], "", [123456.5, 2]),
        (["5.5-", "\uff11\uff0e\uff15"], "", [-5.5, 1.5]),
        (["72,- €", "2,50 €"], "", [72, 2.5]),
        (["1.5D+03", "2"], "", [1500, 2]),
        (["ND", "n.d.", "BDL", "<LOD", "< 0.5", "2"], "--nondetects zero", [0, 0, 0, 0, 0, 2]),
        (["ND", "<1", "2"], "--nondetects half --missing ND", [NAN, 0.5, 2]),
        (["<1%", "2%"], "--nondetects half", [0.5, 2]),
    ],
)
@pytest.mark.parametrize("delimiter", ",;\t")
def test_amounts(loaded, cells, flags, expected, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([("s", "v"), *(("a", c) for c in cells)])
    assert_array_equal(loaded(text.getvalue(), flags)[0].v, expected)


@pytest.mark.parametrize(
    "cell",
    ["2020-01-31", "1/2/20", "5 Jan 2020", "12:30", "12 mg", ">100", "5*", "€5", "1/2", "ND"],
)
def test_a_number_or_date_is_never_called_missing(loaded, cell):
    with pytest.raises(ValueError, match=r"line 4, column 2 \('v'\)") as error:
        loaded(f"s,v\na,$1\nb,$2\nc,{cell}\n", "--values v")
    assert "--missing" not in str(error.value)


def column(values):
    return "s,v\n" + "".join(f"s{i},{value}\n" for i, value in enumerate(values))


SPREAD = np.random.default_rng(0).uniform(1, 40, 60).round(1).tolist()


@pytest.mark.parametrize(
    "codes",
    [
        [-9],
        [-99.9],
        [-9999],
        [9999],
        [999.9],
        [99, 99],
        [-200] * 2,
        [-1] * 6,
        [-32768],
        [1e30],
        [-9999, -8888],
    ],
)
def test_a_code_is_named_and_used_until_it_is_called_missing(loaded, codes):
    content = column([*SPREAD[:30], *codes, *SPREAD[30:]])
    frame, notes = loaded(content)
    assert frame.v.count() == 60 + len(codes)
    assert notes.count("looks like a code") == len(set(codes))
    flags = [advice.split(". ")[0].rstrip(".") for advice in notes.split("give ")[1:]]
    frame, notes = loaded(content, " ".join(flags))
    assert (frame.v.dropna().tolist(), "code" in notes) == (SPREAD, False)


@pytest.mark.parametrize(
    "values",
    [
        [0] * 40 + SPREAD,
        [0.02] * 40 + SPREAD,
        [*SPREAD, *[2419.6] * 5],
        [*SPREAD, *[100] * 9],
        [99.9, 99.9, 98.2, 97.5, 99.1],
        [-1, 0, 1, 1, -1, 0, -1, -1, 1, -1],
        [-9, -9, -8, -6, -3, 0, 4],
        [-1, -1, *range(15)],
        [1, 10, 100, 1000] * 3,
        [1, 2, 3],
        [1, 1, 1, 3],
        [1, 2, 3, 1, 2, 3],
    ],
)
def test_ordinary_values_get_no_note(loaded, values):
    assert loaded(column(values))[1] == ""


def test_random_samples_seldom_get_a_note(loaded):
    rng, n_notes = np.random.default_rng(1), 0
    for _ in range(40):
        n = rng.integers(4, 60)
        samples = [
            rng.normal(0, 8, n),
            rng.lognormal(2, 1.5, n),
            rng.poisson(4, n),
            rng.normal(5, 4, n),
        ]
        frame = pd.DataFrame(np.transpose(samples).round(rng.integers(0, 3)), columns=list("abcd"))
        n_notes += bool(loaded(frame.to_csv(index=False), "--values a:d")[1])
    assert n_notes <= 1


PARTS = "site,v\nA,10.5\nA,20\n{}B,5\nB,15\nB,4\n{}{}"


@pytest.mark.parametrize(
    "content",
    [
        *(
            PARTS.format("", "", f"{word},54.5\n")
            for word in ("Total", "Summe", "Totaal", "Итого", "合計", "All sites", "")
        ),
        PARTS.format("", "", "Mittelwert,10.9\nSD,6.7\nn,5\n"),
        PARTS.format("", "", "Total,54.5\nSource: a survey\n"),
        PARTS.format("A Total,30.5\n", "B Total,24\n", "Grand Total,54.5\n"),
        PARTS.format("Sous-total A,30.5\n", "Sous-total B,24\n", ""),
        PARTS.format(",30.5\n", ",24\n", ""),
        PARTS.format("", "Total A,30.5\nTotal B,24\n", ""),
        PARTS.format("", "", "").replace("v\n", "v\nTotal,54.5\n"),
    ],
)
def test_totals_are_refused_or_left_out(loaded, content):
    with pytest.raises(ValueError, match=r"data, line \d: .* --totals omit"):
        loaded(content)
    assert loaded(content, "--totals omit")[0].v.dropna().tolist() == [10.5, 20, 5, 15, 4]
    assert loaded(content, "--totals keep")[0].v.count() > 5
    assert loaded(content, "--where site=A,B")[0].v.count() == 5


@pytest.mark.parametrize(
    "content",
    [
        PARTS.format("", "", "Kaikki,54.5\n"),
        PARTS.format("North,30.5\n", "South,24\n", ""),
        PARTS.format("North,30.5\n", "South,24\n", "World,54.5\n"),
        PARTS.format("", "", "").replace("v\n", "v\nWorld,54.5\n"),
    ],
)
def test_totals_of_any_name_are_noted(loaded, content):
    assert "--totals omit" in loaded(content)[1]
    assert loaded(content, "--totals omit")[0].v.tolist() == [10.5, 20, 5, 15, 4]


def test_subtotals_far_down_a_file(loaded):
    frame = pd.DataFrame({"g": np.repeat(list("abc"), 1500), "v": np.arange(4500) % 7 + 0.5})
    text = "".join(
        own.to_csv(index=False, header=False) + f"{g} Total,{own.v.sum()}\n"
        for g, own in frame.groupby("g")
    )
    assert "summary" in loaded("g,v\n" + text)[1]
    assert_array_equal(loaded("g,v\n" + text, "--totals omit")[0].v, frame.v)


def test_labels_that_only_resemble_totals(loaded):
    assert loaded("s,v\nTotal N,3.1\nNitrate,1.2\nTotal N,2.2\nAll Saints,1.9\nB,7\n")[1] == ""
    assert loaded("s,v\n" + "Alta,1013.2\nBaja,1012.8\nMedia,1013.1\n" * 3)[1] == ""
    assert len(loaded("s,v\nA,1\nB,2\nAll Saints,3\n")[0]) == 3
    content = "s,v\nDissolved,3\nSolid,4.5\nTotal,7.5\nDissolved,1\nSolid,2.5\nTotal,3.5\n"
    assert loaded(content, "--where s=Total")[0].v.tolist() == [7.5, 3.5]
    assert len(loaded(content, "--by s")[0]) == 6


def test_labels_typed_once(loaded):
    content = "site,v\nA,10\n,20\n,30\nB,40\n,50\n,60\n"
    for flags in ("--by site", "--where site=B"):
        assert "--fill-down" in loaded(content, flags)[1]
    assert "".join(loaded(content, "--by site --fill-down")[0].site) == "AAABBB"
    assert loaded(content, "--where site=B --fill-down")[0].v.tolist() == [40, 50, 60]
    assert loaded("flag,v\n<,1\n,7\n<,2\n,9\n", "--by flag")[1] == ""


def test_numbers_are_rounded_correctly(loaded):
    rng = np.random.default_rng(2)
    values = rng.normal(size=3000) * 10.0 ** rng.integers(-300, 300, 3000)
    texts = [*map(repr, values.tolist()), *(f"{value:.25e}" for value in values[:500])]
    texts += ["9007199254740993", "0.500000000000000166533453693773481063544750213623046875"]
    texts += ["4.9e-324", "0." + "0" * 30 + "123456789012345678"]
    expected = list(map(float, texts))
    assert_array_equal(loaded(column(texts))[0].v, expected)
    assert_array_equal(loaded(column(texts).replace(",", ";").replace(".", ","))[0].v, expected)


@pytest.mark.parametrize(
    "cell", ["True", "1e", "1e 5", "0x10", "1_0", "--1", "1.2.3", "Infinity", "1 2"]
)
def test_pandas_accepts_no_more_than_we_do(loaded, cell):
    with pytest.raises(ValueError, match="line 2, column 2"):
        loaded(f"s,v\na,{cell}\n", "--values v --header 1")


@pytest.mark.parametrize("delimiter", ",;\t§")
def test_odd_rows_anywhere_among_the_blocks(loaded, monkeypatch, delimiter):
    monkeypatch.setattr(body, "BLOCK", 2**9)
    monkeypatch.setattr(body, "SMALL_BLOCK", 2**7)
    monkeypatch.setattr(body, "_CHARACTERS_PER_COLUMN", 1)
    source, text = random.Random(delimiter), io.StringIO()
    writer, expected = csv.writer(text, delimiter=delimiter), []
    writer.writerow(["s", "v", "note"])
    labels = ["007", "7", "1.0", "NA", "True", f"a{delimiter}b", 'say "a"']
    for i in range(500):
        row = [source.choice(labels), source.choice([i, -i, ""]), "x"]
        odd = source.randrange(70)
        row[0] += "\nb" * (odd == 0) * source.randint(1, 200)
        writer.writerow({1: row[:2], 2: [*row, ""]}.get(odd, row))
        text.write({3: "\n", 4: f"{delimiter * 2}\n", 5: f"# a{delimiter * 2}\n"}.get(odd, ""))
        expected.append((row[0], NAN if row[1] == "" else row[1]))
    frame, _ = loaded(text.getvalue(), "--values v --by s", delimiter=delimiter)
    assert frame.s.tolist() == [label for label, _ in expected]
    assert_array_equal(frame.v, [value for _, value in expected])
    line = text.getvalue().count("\n") + 1
    with pytest.raises(ValueError, match=f"line {line}, column 2"):
        loaded(
            text.getvalue() + f"a{delimiter}lost{delimiter}x\n", "--values v", delimiter=delimiter
        )


def test_a_footer_may_hold_anything(loaded):
    frame, notes = loaded(
        "s,v\na,1\nb,2\nc,4\nd,9\nFrom 1, 2, 3\nx,lost\n", "--values v --footer 2"
    )
    assert (frame.v.tolist(), notes) == ([1, 2, 4, 9], "data: rows of --footer were left out (2).")
