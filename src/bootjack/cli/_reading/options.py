"""What the user may say about a file, and the limits on files."""

from dataclasses import dataclass
from typing import TypeAlias

Row: TypeAlias = tuple[int, list[str]]  # the line on which it starts, and its cells

LONGEST_LINE = 2**24
MOST_COLUMNS = 200_000
LARGEST_UNPACKED = 2**29  # bytes
# The layout and the decimal mark are decided from the top of the file.
SAMPLED_ROWS, SAMPLED_CHARACTERS = 1000, 2**21

WHITESPACE, NO_DELIMITER = " ", ""
# A cell that is merged with the one above. Python takes this character for a blank.
MERGED = "\x1f"


@dataclass(frozen=True)
class ReadOptions:
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: int | None = None  # its line; 0 for none
    header_rows: int | None = None
    row_names: str | None = None  # yes or no
    footer: int | None = None  # rows to leave out at the end
    sheet: str | None = None
    missing: tuple[str, ...] = ()
    nondetects: str | None = None
    workers: int | None = None


def check_unpacked(size: float, source: str, remedy: str) -> None:
    if size > LARGEST_UNPACKED:
        raise ValueError(f"{source} unpacks to over {LARGEST_UNPACKED >> 20} MB; {remedy}")


def quote(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")
