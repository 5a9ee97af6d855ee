import numpy as np
import pytest
from numpy.testing import assert_array_equal

from bootjack.cli._reading import read_column

CLEAN = "1.5\n-2\n3e2\n"


@pytest.fixture
def read(tmp_path):
    def read(content, decimal=None, blank_is_missing=False):
        path = tmp_path / "values.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_column(str(path), decimal=decimal, blank_is_missing=blank_is_missing)

    return read


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.rstrip(),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        f"Nickel (µg/g)\n{CLEAN}".encode("cp1252"),
        f"Survey of 1991\n\n# a comment\nnickel\n{CLEAN}\n\n\x1a",
        ' "1.5" \n\n\u22122,\n\t+300.;;\n',
    ],
)
def test_files_as_people_save_them(read, content):
    assert read(content).values.tolist() == [1.5, -2, 300]


def test_missing_values_and_headings_are_reported(read):
    column = read("Na\nNA\n1\n\n#N/A\n2\n")
    assert_array_equal(column.values, [np.nan, 1, np.nan, 2])
    assert column.describe().endswith("(2 values, 2 missing, 1 blank, under 'Na')")


def test_blank_lines_hold_their_place_in_pairs(read):
    assert_array_equal(read("x\n\n1\n\n2\n\n", blank_is_missing=True).values, [1, np.nan, 2])


@pytest.mark.parametrize("heading", ["PM2.5", "137Cs", "Nd", "Survey of 1991"])
def test_headings_that_resemble_values(read, heading):
    assert read(f"{heading}\n1\n2\n").headings == (heading,)


def test_a_stated_decimal_mark(read):
    assert read("1,5\n1.234,5\n1 000\n", decimal=",").values.tolist() == [1.5, 1234.5, 1000]
    assert read("1.5\n1,234.5\n1,000\n", decimal=".").values.tolist() == [1.5, 1234.5, 1000]
    with pytest.raises(ValueError, match=r"line 1: '1\.5'"):
        read("1.5\n2\n", decimal=",")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "1\n1,234\n",
            r"line 2: .*--decimal \. reads it as 1234 and --decimal , reads it as 1\.234",
        ),
        ("1,5\n2\n", r"line 1: .*--decimal , reads it as 1\.5"),
        ("<0.02\n1\n2\n", "line 1: '<0.02' is not a number"),
        ("nickel\napprox 16.1\n1\n2\n", "line 2: 'approx 16.1' is not a number"),
        ("n.d.\n1\n2\n", "line 1: 'n.d.' is not a number"),
        ("#DIV/0!\n1\n2\n", "line 1: '#DIV/0!' is not a number"),
        ("inf\n1\n2\n", "line 1: 'inf' is not a number"),
        ("1\n2\ntotal\n", "line 3: 'total' is not a number"),
        ("1\n2\n#DIV/0!\n", "line 3: '#DIV/0!' is not a number"),
        ("1 2\n3 4\n", "each line must hold one number"),
        ("1\n1_000\n", "line 2"),
        ("1\n1e999\n", "too large"),
        ("", "but has 0"),
        ("a,1\nb,2\n", "'b,2' is not a number"),
        (b"PK\x03\x04", "workbook"),
        (bytes(range(256)), "not a text file"),
    ],
)
def test_anything_doubtful_is_an_error(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)
