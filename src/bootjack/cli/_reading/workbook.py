"""From an Excel workbook to rows of cells."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, BinaryIO

from bootjack._engine.runtime.extras import import_extra
from bootjack.cli._reading.delimited import Row
from bootjack.cli._reading.options import LARGEST_WORKBOOK, ReadOptions, quote

_MOST_ROWS = 2**20  # Excel's own limit


class _Refused(ValueError):
    pass


def read_sheet(
    file: BinaryIO, source: str, options: ReadOptions, notes: list[str]
) -> Iterator[Row]:
    openpyxl = import_extra("openpyxl", "excel", "reading a workbook")
    try:
        if sum(part.file_size for part in zipfile.ZipFile(file).infolist()) > LARGEST_WORKBOOK:
            raise _Refused(f"unpacks to over {LARGEST_WORKBOOK >> 20} MB; save the sheet as CSV")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and other parts that hold no data
            books = [openpyxl.load_workbook(file, True, data_only=only) for only in (True, False)]
        name = _choose([sheet.title for sheet in books[0].worksheets], options.sheet, source, notes)
        for book in books:
            book[name].reset_dimensions()  # some programs record the wrong ones
        pairs = zip(books[0][name].iter_rows(), books[1][name].iter_rows(), strict=True)
        for number, (values, formulas) in enumerate(pairs, 1):
            if number > _MOST_ROWS:
                raise _Refused(f"has over {_MOST_ROWS:,} rows")
            yield (
                number,
                [_text(*cells, options.decimal) for cells in zip(values, formulas, strict=True)],
            )
    except _Refused as reason:
        raise ValueError(f"{source} {reason}") from None
    except MemoryError:
        raise
    except Exception as error:  # a damaged file can make openpyxl raise almost anything
        raise ValueError(
            f"{source} is not a sound .xlsx workbook ({type(error).__name__}); save it as CSV"
        ) from None


def _choose(names: list[str], wanted: str | None, source: str, notes: list[str]) -> str:
    if wanted is None:
        if len(names) > 1:
            notes.append(f"Read sheet {quote(names[0])} of {source}; --sheet chooses another.")
        return names[0]
    numbered = {str(i): name for i, name in enumerate(names, 1)}
    known = numbered | {name.strip().casefold(): name for name in names}
    if wanted.strip().casefold() not in known:
        raise _Refused(f"has no sheet {quote(wanted)}; it has {', '.join(map(quote, names))}")
    return known[wanted.strip().casefold()]


def _text(cell: Any, formula: Any, decimal: str | None) -> str:
    value = cell.value
    if value is None:
        # A formula that was never calculated must not pass for an empty cell.
        return str(formula.value) if formula.data_type == "f" and cell.data_type == "n" else ""
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if value == int(value) and abs(value) < 1e15:
        padding = cell.number_format if re.fullmatch("0+", cell.number_format or "") else ""
        return f"{int(value):0{len(padding) or 1}d}"
    return repr(value).replace(".", decimal or ".")
