"""What R and pandas add to a table that they write: row names, an index, numbers for names."""

import re

from bootjack.cli._reading.numbers import is_missing, is_number, is_value, reading
from bootjack.cli._reading.options import WHITESPACE, ReadOptions, Row

_NO_NAME = re.compile(r"|Unnamed: 0(\.\d+)?|\.\.\.1")
_OF_COUNTER = re.compile(
    r"(?i)[#ijnt]|.*(\b|_)(id|no|nr|num|number|index|idx|row|rec|record|obs|case|run|trial|rep|"
    r"replicate|sample|plot|site|station|subject|patient|day|week|month|time|step|epoch)\b.*"
)
_OF_REMARKS = re.compile(r"(?i)(note|comment|remark)s?")


def are_present(
    names: list[str],
    body: list[Row],
    delimiter: str | None,
    quoted: set[int],
    options: ReadOptions,
    remarks: list[str],
) -> bool:
    """Whether each row starts with a name that the header leaves out, as R's write.table does.

    The cell too many could also be at the end: an empty one, a remark, or half of a number.
    """
    if options.row_names is not None:
        return options.row_names == "yes"
    if delimiter is None or not body or not names[0] or not names[-1]:
        return False
    firsts, lasts = ([cells[i] for _, cells in body] for i in (0, -1))
    if any(len(cells) != len(names) + 1 for _, cells in body) or len(set(firsts)) < len(body):
        return False
    are_whole = all(map(str.isdecimal, firsts))
    are_quoted = all(line in quoted for line, _ in body)
    are_counted = firsts == [str(i + 1) for i in range(len(body))]
    are_counted &= not _OF_COUNTER.fullmatch(names[0])
    if not any(lasts):
        # Numbers under "notes" show that the names belong one column further on.
        found = are_counted and all(is_number(cells[-2]) for _, cells in body)
        found = found and bool(_OF_REMARKS.fullmatch(names[-1]))
        if are_counted and not found:
            remarks.append(
                "each row ends with an empty cell that has no heading; if instead it starts with "
                "one of R's row names, give --row-names yes."
            )
    else:
        are_values = all(map(is_value, lasts))
        is_like_r = delimiter in ("\t", WHITESPACE)
        found = (are_quoted and (are_whole or are_values or is_like_r)) or (
            is_like_r and (are_counted or (are_values and not any(map(is_number, firsts))))
        )
        if not found and (are_whole or are_values or not is_number(body[0][1][-2])):
            raise ValueError(
                f"line {body[0][0]} and the rows below have one cell more than the header; give "
                "--row-names yes if they start with R's row names, or no if they end with a "
                "remark; or name that column, or quote numbers that hold the delimiter"
            )
    remarks += ["took the first cell of each row for R's row name."] * found
    return found


def is_index(name: str, body: list[Row]) -> bool:
    firsts = [cells[0] for _, cells in body]
    is_nameless = _NO_NAME.fullmatch(name) is not None
    return is_nameless and all(map(str.isdecimal, firsts)) and len(set(firsts)) == len(firsts)


def is_short_header(rows: list[Row]) -> bool:
    """Whether the first row is R's header, which has no cell above the row names."""
    names, later = rows[0][1], [cells for _, cells in rows[1:]]
    if any(len(cells) != len(names) + 1 for cells in later) or not all(names):
        return False
    is_counted = all(cells[0] == str(i) for i, cells in enumerate(later, 1))
    return len(names) > 1 or (is_counted and " " not in names[0])  # or else it is a title


def is_numbered_header(rows: list[Row]) -> bool:
    """Whether the first row is pandas' ",0,1", above an index."""
    first = rows[0][1]
    return (
        first[1:] == _numbered(len(first) - 1) and len(first) > 1 and is_index(first[0], rows[1:])
    )


def doubts_of_header(body: list[Row]) -> list[str]:
    """Without an index, pandas' names for nameless columns look like a row of data."""
    if len(body) < 3 or body[0][1] != _numbered(len(body[0][1])):
        return []
    later = [cells[0] for _, cells in body[1:] if not is_missing(cells[0])]
    values = [value for cell in later if (value := reading(cell, ".")) is not None]
    if not values or (all(map(str.isdecimal, later)) and min(values) <= max(values) / 4):
        return []
    line = body[0][0]
    return [
        f"line {line} was read as data; if it is a header, as pandas writes it, "
        f"give --header {line}."
    ]


def _numbered(count: int) -> list[str]:
    return [str(i) for i in range(count)]
