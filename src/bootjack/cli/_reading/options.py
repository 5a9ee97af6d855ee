"""What the user may say about a file, and the limits on files."""

from dataclasses import dataclass

LONGEST_LINE = 2**24
MOST_COLUMNS = 200_000
LARGEST_WORKBOOK = 2**29  # bytes, unpacked
# The layout and the decimal mark are decided from the top of the file.
SAMPLED_ROWS, SAMPLED_CHARACTERS = 1000, 2**21

WHITESPACE, NO_DELIMITER = " ", ""


@dataclass(frozen=True)
class ReadOptions:
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: int | None = None  # its line; 0 for none
    footer: int | None = None  # rows to leave out at the end
    sheet: str | None = None
    missing: tuple[str, ...] = ()
    nondetects: str | None = None


def quote(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")
