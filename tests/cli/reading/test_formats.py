"""Compressed files, workbooks, Parquet, and several files at once."""

import bz2
import datetime
import gzip
import io
import json
import lzma
import random
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from bootjack.cli import main
from bootjack.cli._reading import options as limits

TEXT = b"site,v\nA,1.5\nB,2\n"


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def ods(rows):
    pytest.importorskip("python_calamine")
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="S">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "content.xml": content, "META-INF/manifest.xml": "<a/>"})


def ods_row(*cells, repeats=1):
    start = f'<table:table-row table:number-rows-repeated="{repeats}">'
    return start + "".join(cells) + "</table:table-row>"


def ods_cell(value, more=""):
    kind = 'string"' if isinstance(value, str) else f'float" office:value="{value}"'
    start = f'<table:table-cell office:value-type="{kind} {more}>'
    return f"{start}<text:p>{value}</text:p></table:table-cell>"


def parquet(frame, **options):
    pytest.importorskip("pyarrow")
    return frame.to_parquet(**options)


PACKERS = [
    gzip.compress,
    bz2.compress,
    lzma.compress,
    lambda text: zipped({"folder/a.csv": text, "__MACOSX/folder/._a.csv": "x"}),
]


@pytest.mark.parametrize("pack", PACKERS)
def test_compressed_text(loaded, monkeypatch, pack):
    assert loaded(pack(TEXT))[0].v.tolist() == [1.5, 2]
    with pytest.raises(ValueError, match=r"data, line 4, column 2 \('v'\)"):
        loaded(pack(TEXT + b"C,lost\n"))
    with pytest.raises(ValueError, match="data is not a sound"):
        loaded(pack(TEXT * 50)[:-12])
    monkeypatch.setattr(limits, "LARGEST_UNPACKED", 2**20)
    with pytest.raises(ValueError, match="data unpacks to over 1 MB"):
        loaded(pack(TEXT + b"A,1\n" * 2**18))


def test_an_archive_of_several_files(loaded):
    archive = zipped({"README": "about", "a/b.csv": TEXT})
    with pytest.raises(ValueError, match=r"--sheet: 'README', 'a/b\.csv'"):
        loaded(archive)
    assert loaded(archive, "--sheet b.csv")[0].v.tolist() == [1.5, 2]


def test_merged_cells_repeat_a_label_but_not_a_value(loaded, workbook):
    rows = [["site", "Ni", None, "area"], [None, "top", "deep"], ["A", 1, 2, 9], [None, 3, 4]]
    rows += [[2019, 5, 6, 7], [None, 7, 8, 3], [None, 9, 9, 1]]
    content = workbook(rows, merges=["A1:A2", "B1:C1", "A3:A4", "D3:D4", "A5:A6"])
    frame, _ = loaded(content, "--values 'Ni deep' area --by site")
    assert frame.site.tolist() == ["A", "A", "2019", "2019", ""]
    assert_array_equal(frame.iloc[:, 1:].T, [[2, 4, 6, 8, 9], [9, np.nan, 7, 3, 1]])


def test_numbers_typed_as_text_beside_a_workbooks_own(loaded, workbook):
    assert loaded(workbook([["v"], [1.234], ["2,5"], ["3.5"]]))[0].v.tolist() == [1.234, 2.5, 3.5]
    with pytest.raises(ValueError, match="ambiguous"):
        loaded(workbook([["v"], [1.5], ["2,500"]]))


def test_one_stored_text_in_many_cells_counts_each_time(loaded, workbook, monkeypatch):
    content = workbook([["site", "v"], *[["a" * 30_000, 1]] * 40])
    monkeypatch.setattr(limits, "LARGEST_UNPACKED", 2**20)
    with pytest.raises(ValueError, match="unpacks to over"):
        loaded(content)


def test_ods(loaded):
    margin, covered = "<table:table-cell/>", "<table:covered-table-cell/>"
    rows = [
        ods_row(margin, repeats=2),
        ods_row(margin, ods_cell("site"), ods_cell("v")),
        ods_row(margin, ods_cell("A", 'table:number-rows-spanned="3"'), ods_cell(0.1)),
        ods_row(margin, covered, ods_cell(2), repeats=2),
    ]
    unused = ods_row('<table:table-cell table:number-columns-repeated="1024"/>', repeats=10**6)
    frame, _ = loaded(ods("".join(rows) + unused), "--by site")
    assert frame.to_numpy().tolist() == [["A", 0.1], ["A", 2], ["A", 2]]
    with pytest.raises(ValueError, match=r"line 7, column 3 \('v'\)"):
        loaded(ods("".join(rows) + ods_row(margin, margin, ods_cell("lost"))))
    for swollen in (
        ods_row(ods_cell(1, 'table:number-columns-repeated="1000"'), repeats=10**6),
        ods_row(ods_cell("a" * 10**4), repeats=10**6),
        ods_row(ods_cell('<text:s text:c="999999999"/>')),
    ):
        with pytest.raises(ValueError, match="unpacks to over"):
            loaded(ods(swollen))


def test_xls(loaded, monkeypatch):
    """The file has a title, the columns site, day and v, and site A merged over two rows."""
    pytest.importorskip("xlrd")
    content = Path(__file__).with_name("merged.xls").read_bytes()
    frame, _ = loaded(content, "--values v --by site day.year")
    assert frame.to_numpy().tolist() == [["A", "2019", 1.5], ["A", "2020", 2], ["B", "2021", 0.1]]
    with pytest.raises(ValueError, match=r"not a sound \.xls workbook"):
        loaded(content[:700])
    monkeypatch.setattr(limits, "LARGEST_UNPACKED", 1000)
    with pytest.raises(ValueError, match="unpacks to over"):
        loaded(content)


def test_parquet(loaded, monkeypatch):
    frame = pd.DataFrame(
        {
            "site": pd.Categorical(["B", None, "A"]),
            "day": pd.to_datetime(["2019-05-01", "2020-01-01", "2020-06-01"]),
            "on": [datetime.date(2019, 5, 1)] * 3,
            "v": [0.1, np.nan, 1e-300],
            "small": np.float32([0.1, -99.9, 3]),
            "count": pd.array([1, None, 3], "Int64"),
            "text": ["1.5", "NA", "lost"],
            "lists": [[1], [2], []],
        },
        [7, 3, 5],
    )
    content = parquet(frame, row_group_size=2)
    found, _ = loaded(content, "--values v small count --by site day on.year --missing -99.9")
    assert found.iloc[:2, :3].to_numpy().tolist() == [
        ["B", "2019-05-01", "2019"],
        ["", "2020-01-01", "2019"],
    ]
    assert_array_equal(found.iloc[:, 3:].T, [frame.v, [0.1, np.nan, 3], [1, np.nan, 3]])
    assert loaded(content, "--values text --where day<2020")[0].text.tolist() == [1.5]
    assert_array_equal(loaded(parquet(frame[["v"]]))[0].v, frame.v)
    for flags, message in (("text", r"data, row 3, column 7 \('text'\)"), ("lists", "holds lists")):
        with pytest.raises(ValueError, match=message):
            loaded(content, f"--values {flags}")
    for encoding in ("DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"):
        options = {"use_dictionary": False, "column_encoding": {"text": encoding}}
        found, _ = loaded(parquet(frame[["text", "v"]], **options), "--by text")
        assert found.text.tolist() == frame.text.tolist()
    monkeypatch.setattr(limits, "LARGEST_UNPACKED", 2**20)
    for swollen in (np.zeros(2**18), [f"{i}{'a' * 2**16}" for i in range(40)]):
        content = parquet(pd.DataFrame({"v": swollen}), compression="gzip")
        assert len(content) < 2**17
        with pytest.raises(ValueError, match="unpacks to over"):
            loaded(content, "--values v")


def test_damaged_files_give_a_result_or_an_error_that_names_the_file(loaded):
    source = random.Random(0)
    seeds = [pack(TEXT) for pack in PACKERS] + [parquet(pd.DataFrame({"v": [1.5, 2]}))]
    seeds.append(ods(ods_row(ods_cell("v")) + ods_row(ods_cell(1))))
    for content in map(bytearray, seeds * 25):
        content[source.randrange(len(content))] = source.randrange(256)
        try:
            assert len(loaded(bytes(content))[0]) > 0
        except ValueError as error:
            assert str(error).startswith("data"), error  # noqa: PT017


def test_a_missing_extra_is_named(loaded, monkeypatch):
    monkeypatch.setitem(sys.modules, "xlrd", None)
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    for content, extra in ((b"\xd0\xcf\x11\xe0", "excel"), (b"PAR1\0", "parquet")):
        with pytest.raises(ImportError, match=f'"{extra}" extra'):
            loaded(content)


def test_several_files_are_matched_by_name(loaded):
    Path("b").write_bytes(gzip.compress(b"Title\nV;extra;Site\n3,5;0;A\n4;0;C\n"))
    for values in ("v", "2"):
        frame, _ = loaded(TEXT, f"b --values {values} --by file site --where site!=B")
        assert frame.to_numpy().tolist() == [["data", "A", 1.5], ["b", "A", 3.5], ["b", "C", 4]]
    assert loaded(TEXT, "b --where site=C")[0].v.tolist() == [4]
    for content, message in (
        ("site,w\nA,1\n", "c: there is no column 'v'"),
        ("v,site\n1,A\nlost,B\n2,C\n", r"c, line 3, column 1 \('v'\)"),
        ("A,1\nB,2\n", "c cannot be matched with data"),
    ):
        Path("c").write_text(content)
        with pytest.raises(ValueError, match=message):
            loaded(TEXT, "c")
    with pytest.raises(ValueError, match="given twice"):
        loaded(TEXT, "./data")


def test_commands_take_several_files_and_several_values(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("a").write_text("id,v,w\n1,1,10\n2,2,30\n3,6,20\n")
    Path("b").write_text("w,v,id\n5,9,3\n6,4,2\n10,8,1\n")
    for flags in ([], ["--paired", "--id", "id"]):
        command = ["two-sample", "a", "b", "--group", "file", "--values", "v", "w", *flags]
        assert main([*command, "--measures", "mean", "--format", "json"]) == 0
        rows = json.loads(capsys.readouterr().out)["results"]
        assert {row["column"]: row["estimate"] for row in rows} == pytest.approx({"v": -4, "w": 13})
    assert main(["ci", "a", "b", "--values", "v", "--output", "b"]) == 1
    assert "is an input" in capsys.readouterr().err
