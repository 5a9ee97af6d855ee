import datetime
import io
import random
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from bootjack.cli._reading import options as limits

CLEAN = "site,depth,lead\n007,1,1.5\nNA,2,-2\nBaie é,3,\n007,4,1234.5\n"
LABELS, VALUES = ["007", "NA", "Baie é", "007"], [1.5, -2, np.nan, 1234.5]


@pytest.fixture
def read(loaded):
    def read(content, values="lead", labels=None, **options):
        by = [labels] if labels else []
        frame, notes = loaded(content, values=[values], by=by, **options)
        return frame.iloc[:, len(by)].to_numpy(), [list(frame.iloc[:, 0])] * len(by), notes

    return read


SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SAVED = [
    CLEAN.rstrip(),
    CLEAN.replace("\n", "\r\n") + "\x1a",
    CLEAN.replace("\n", "\r"),
    *(
        CLEAN.encode(e)
        for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    ),
    CLEAN.replace(",", "\t"),
    CLEAN.replace(",", "|"),
    CLEAN.replace(",", " , "),
    CLEAN.replace("\n", ",\n"),
    CLEAN.replace("\n", "\n\n,,\n"),
    CLEAN.replace("-", "\u2212").replace("e é", "e\u00a0e\u0301"),
    CLEAN.replace("3,", "3,#N/A"),
    CLEAN.replace("3,", "3"),
    CLEAN.replace("1234.5", '"1,234.5"'),
    CLEAN.replace("site,depth,lead", " SITE ,Depth,  Lead"),
    CLEAN.replace("lead\n", "lead\n,(m),mg/kg\n"),
    CLEAN.replace("NA,", "# checked, twice\nNA,"),
    "# " + CLEAN,
    "Lead,,\n" + CLEAN,
    CLEAN.replace("lead\n", "lead\n,cm,mg L-1\n"),
    "1991 survey, Casco Bay\n\n# a comment; with, marks\n" + CLEAN,
    "Survey,,\n,,\n" + CLEAN,
    SEMICOLONS,
    SEMICOLONS.replace("1234", "1.234"),
    SEMICOLONS.replace("1234", "1 234"),
    "sep=;\nMessung 1991\n" + SEMICOLONS,
    'site  depth lead\n007  1  1.5\n NA 2 -2\n"Baie é" 3 NA\n007\t4 1234.5\n',
    'site depth lead\n007 1 1,5\nNA 2 -2\n"Baie é" 3 NA\n007 4 1234,5\n',
]


@pytest.mark.parametrize("names", [("lead", "site"), ("3", "1")])
@pytest.mark.parametrize("content", SAVED)
def test_tables_as_people_save_them(read, content, names):
    values, labels, _ = read(content, *names)
    assert_array_equal(values, VALUES)
    assert labels == [LABELS]


def test_a_workbook(read, workbook):
    rows = [["Survey"], [], ["site", "lead"], [7, 1.5], ["NA", "-2"], ["Baie é"], ["007", 1234.5]]
    for options in ({}, {"decimal": ","}):
        values, labels, notes = read(workbook(rows, [("A4", "000")]), labels="site", **options)
        assert_array_equal(values, VALUES)
        assert labels == [LABELS]
        assert "line 1 ('Survey')" in notes
    assert read(workbook([["day", "lead"], [datetime.date(2001, 2, 3), 1]]), labels="day")[1] == [
        ["2001-02-03"]
    ]
    with pytest.raises(ValueError, match=r"line 3, column 1 .*'=A2'"):
        read(workbook([["lead"], [1], ["=A2"]]))


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("1.5\n2\n", {}, [1.5, 2]),
        ("NA\n1.5\n2\n", {}, [np.nan, 1.5, 2]),
        ("Survey of 1991\nNickel (µg/g)\n1.5\n2\n", {}, [1.5, 2]),
        *((f"{name}\n1\n2\n", {}, [1, 2]) for name in ("Na", "PM2.5", "137Cs", "Nd")),
        ("lead\n1,5\n2,25\n", {}, [1.5, 2.25]),
        ("1,5\n2\n", {}, [1.5, 2]),
        ("x,y\n1,5\n2,25\n", {}, [1, 2]),
        ("1,5\n2,25\n", {"delimiter": ","}, [1, 2]),
        ("1,234\n2,250\n", {"decimal": "."}, [1234, 2250]),
        ("1,234\n2,250\n", {"decimal": ","}, [1.234, 2.25]),
        (
            "x\n-9.000\nlost\n0\n-9\n",
            {"missing": ["-9", "LOST"], "header": 1},
            [np.nan, np.nan, 0, np.nan],
        ),
        ("x\n<0.5\n2\n", {"nondetects": "half"}, [0.25, 2]),
        ("x,s\n1,a\n2,b\n3,c\n", {"footer": 1}, [1, 2]),
        ("1,9 2,5\n2,8 3,5\n", {}, [1.9, 2.8]),
        ("x;y\n1,234;0,5\n2,345;1\n", {}, [1.234, 2.345]),
        ("lost,a\n1,b\n2,c\n", {"missing": ["lost"]}, [np.nan, 1, 2]),
        ("x,s\n1,#12\n2,b\n", {}, [1, 2]),
        ("1991\n1\n2\n", {"header": 1}, [1, 2]),
    ],
)
def test_the_first_column(read, content, options, expected):
    assert_array_equal(read(content, "1", **options)[0], expected)


def test_names_and_labels_that_start_with_a_hash(read):
    assert_array_equal(read("#,lead,notes\n1,10.5,\n2,11.5,\n")[0], [10.5, 11.5])
    assert_array_equal(read("# x lead\n1 10.5\n2 11.5\n")[0], [10.5, 11.5])
    assert_array_equal(read("# of birds,s\n1,a\n2,b\n", "# of birds")[0], [1, 2])
    assert_array_equal(read("id,lead,notes\n#1,1,x\n#2,2\n#3,3,y\n")[0], [1, 2, 3])


def test_a_range_has_two_names_or_two_places(read):
    content = "g,1,2,3\na,10,20,30\n"
    assert read(content, "2:2", header=1)[0] == [20]
    assert read(content, "2:4", header=1)[0] == [10]


def test_a_cell_over_several_lines_is_noted(read):
    assert "from line 2 to 3" in read('s,lead,notes\na,1,"\nb,2,"\nc,3,x\n')[2]


def test_a_header_of_years(read):
    content = "site,1991,2001\na,5,3\nb,4,6\n"
    assert_array_equal(read(content, "2001")[0], [3, 6])
    with pytest.raises(ValueError, match="--header 1 or --header 0"):
        read(content, "3")


def test_what_was_left_out_is_noted(read):
    notes = read("Title\n" + CLEAN.replace("NA,", "# lost\nNA,").replace("3,", "3"))[2]
    for words in ("line 1 ('Title')", "comment lines", "end early"):
        assert words in notes
    assert read("s,lead\n#12,1\nb,2\n", labels="s")[1] == [["#12", "b"]]
    assert "Windows-1252" in read(CLEAN.encode("cp1252"))[2]


def test_a_long_file_keeps_its_lines(read):
    lines = ["site;lead", *(f"s{i % 7};{i},5" for i in range(30_000))]
    assert_array_equal(read("\n".join(lines))[0], np.arange(30_000) + 0.5)
    with pytest.raises(ValueError, match=r"line 30002, column 2 .*'1\.5'"):
        read("\n".join([*lines, "s;1.5"]))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            's,lead\na,1\nb,"1,234"\n',
            r"data, line 3, column 2 \('lead'\): '1,234' is ambiguous; --decimal \.",
        ),
        ("s;lead\na;1\nb;1.234\n", "line 3, .* ambiguous"),
        ("plot;lead\n1.1;1,234\n1.2;2,345\n", "line 2, .* ambiguous"),
        ("2019\n1.5\n2.5\n", "may be the header"),
        ("lead, mg/kg\n1,9\n2,8\n", "one number or several"),
        ("y,s,lead\n1,a,1\n1,b,2\n1,Avg,1.5\n1,SE,0.5\nSource,,\n", "line 4: 'Avg' .* --footer"),
        ("s;lead\na;1,5\nb;1.5\n", "--decimal"),
        ("s,lead\na,<0.02\nb,1\n", "line 2, .* non-detect; give --nondetects"),
        *(
            (f"s,lead\na,{cell}\nb,1\nc,2\n", "line 2, .* is not a number")
            for cell in ("lost", "inf", "1_000", "#DIV/0!", "1e")
        ),
        ("s,lead\na,n.d.\nb,1\nc,2\n", "line 2, .* non-detect without a limit"),
        ("s,lead\na,5%\nb,1\nc,2\n", "line 2, .* line 3 has none, so may be a fraction"),
        ("s,lead\na,1e999\nb,1\n", "too large"),
        ("s,lead\na,1\nb,1,234\nc,2\n", "line 3: 3 cells in a table of 2"),
        ("s depth lead\na 1 2\nb 3\nc 4 5\n", "line 3: 2 cells"),
        ('s,lead\na,1\n"b,2\nc,3\n', "line 3: a quotation mark"),
        ("s,lead\na,1\nb,2\nTotal,3\n", "line 4: .* --footer"),
        ("s,lead\na,1\ns,lead\nb,2\n", "line 3, .* repeats the header"),
        ("lead,LEAD ,lead\n1,2,3\n", "columns 1 and 3"),
        ("s,leed\na,1\n", "did you mean 'leed'"),
        ("1,5\n2,25\n", "one number or several"),
        (CLEAN.encode() + "é é é".encode() + b"\xff,1,1\n", "line 6: the text is not utf-8"),
        ("", "is empty"),
        ("s,lead\n", "no rows"),
        (b"PK\x03\x04", "workbook"),
        (bytes(range(256)), "not text"),
    ],
)
def test_anything_doubtful_is_an_error(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_limits(read):
    with pytest.raises(ValueError, match="characters long"):
        read("1" * (limits.LONGEST_LINE + 1))
    with pytest.raises(ValueError, match="columns"):
        read("a," * limits.MOST_COLUMNS + "lead")
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("[Content_Types].xml", "")
        archive.filelist[0].file_size = limits.LARGEST_UNPACKED + 1
    with pytest.raises(ValueError, match="unpacks to over"):
        read(file.getvalue())


PIECES = [*b',;\t "\r\n#.-<e019:|', 0, 0xFF, 0xC3, 0xFE]


def test_fuzzed_files_give_a_result_or_an_error_that_names_the_file(read, workbook):
    source, results = random.Random(0), 0
    seeds = [content if isinstance(content, bytes) else content.encode() for content in SAVED]
    seeds += [b"lead\n1\n2\n", b"1\n2\n", workbook([["site", "lead"], ["a", 1]])]
    for _ in range(800):
        content = bytearray(source.choice(seeds))
        for _ in range(source.randint(1, 6)):
            at = source.randint(0, len(content))
            content[at : at + source.choice([0, 1, 1, 5, 40])] = source.choices(
                PIECES, k=source.randint(0, 3)
            )
        try:
            values, _, _ = read(
                bytes(content), *source.choice([("lead", "site"), ("1",), ("2", "1")])
            )
        except ValueError as error:
            assert "data" in str(error).partition(":")[0], content  # noqa: PT017
        else:
            results += 1
            assert not np.isinf(values).any()
    assert 80 < results < 720
