"""From a sheet of a workbook to rows of cells."""

import collections
import datetime
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from typing import Any, BinaryIO, NamedTuple
from xml.parsers import expat

from bootjack._engine.runtime.extras import import_extra
from bootjack.cli._reading.options import MERGED, ReadOptions, Row, check_unpacked, quote
from bootjack.cli._reading.packing import Kind

_MOST_ROWS = 2**20  # Excel's own limit
_BYTES_PER_CELL = 32  # calamine keeps every cell of a sheet's rectangle, even the empty ones
_REMEDY = "save the sheet as CSV"


class _Merge(NamedTuple):
    """Of the first column of a block of merged cells, counted from 0."""

    column: int
    top: int
    bottom: int


_Sheet = tuple[Iterable[list[str]], list[_Merge]]


def read_sheet(
    file: BinaryIO, kind: Kind, source: str, options: ReadOptions, notes: list[str]
) -> Iterator[Row]:
    def choose(names: list[str]) -> str:
        return _choose(names, options.sheet, source, notes)

    try:
        if kind is Kind.XLSX:
            rows, merges = _by_openpyxl(file, choose, options.decimal)
        else:
            rows, merges = _by_calamine(file, kind, source, choose, options.decimal)
        size = 0
        for number, cells in enumerate(_with_merges(rows, merges), 1):
            if number > _MOST_ROWS:
                raise ValueError(f"{source} has over {_MOST_ROWS:,} rows")
            size += sum(map(len, cells)) + len(cells)  # one stored text may fill many cells
            check_unpacked(size, source, _REMEDY)
            yield number, cells
    except (MemoryError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:  # a damaged file can raise almost anything, or panic in Rust
        if isinstance(error, ImportError) or str(error).startswith(f"{source} "):
            raise
        raise ValueError(
            f"{source} is encrypted, or not a sound {kind.value} workbook "
            f"({type(error).__name__}); save it as CSV"
        ) from None


def _choose(names: list[str], wanted: str | None, source: str, notes: list[str]) -> str:
    if wanted is None:
        if len(names) > 1:
            others = ", ".join(map(quote, names[1:9])) + " and more" * (len(names) > 9)
            notes.append(f"Read sheet {quote(names[0])} of {source}; --sheet chooses {others}.")
        return names[0]
    numbered = {str(i): name for i, name in enumerate(names, 1)}
    known = numbered | {name.strip().casefold(): name for name in names}
    if wanted.strip().casefold() not in known:
        listing = ", ".join(map(quote, names))
        raise ValueError(f"{source} has no sheet {quote(wanted)}; it has {listing}")
    return known[wanted.strip().casefold()]


def _with_merges(rows: Iterable[list[str]], merges: list[_Merge]) -> Iterator[list[str]]:
    starts = collections.defaultdict(list)
    for merge in merges:
        starts[merge.top].append(merge)
    bottoms: dict[int, int] = {}
    for number, cells in enumerate(rows):
        bottoms = {column: bottom for column, bottom in bottoms.items() if bottom >= number}
        for column in bottoms:
            cells += [""] * (column + 1 - len(cells))
            cells[column] = cells[column] or MERGED
        bottoms |= {merge.column: merge.bottom for merge in starts.get(number, ())}
        yield cells


def _scan(
    archive: zipfile.ZipFile, path: str, visit: Callable[[str, dict[str, str]], None]
) -> None:
    """Visits each XML element, with its name and those of its attributes less their prefixes."""
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda name, attributes: visit(
        name.rpartition(":")[2], {key.rpartition(":")[2]: v for key, v in attributes.items()}
    )
    with archive.open(path) as part:
        parser.ParseFile(part)


def _by_openpyxl(file: BinaryIO, choose: Callable[[list[str]], str], decimal: str | None) -> _Sheet:
    """Unlike calamine, it tells of errors, uncalculated formulas and zeros shown in front."""
    openpyxl = import_extra("openpyxl", "excel", "reading a workbook")
    readers = [openpyxl.reader.excel.ExcelReader(file, True, data_only=on) for on in (True, False)]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and other parts that hold no data
        for reader in readers:
            reader.read()
    name = choose([sheet.title for sheet in readers[0].wb.worksheets])
    merges = []

    def visit(element: str, attributes: dict[str, str]) -> None:
        if element == "mergeCell":
            left, top, _, bottom = openpyxl.utils.range_boundaries(attributes["ref"])
            merges.append(_Merge(left - 1, top - 1, bottom - 1))

    # When it streams a sheet, openpyxl passes over the merged cells.
    parts = {sheet.name: link.target for sheet, link in readers[0].parser.find_sheets()}
    _scan(readers[0].archive, parts[name], visit)

    def text(cell: Any, formula: Any) -> str:
        # A formula that was never calculated must not pass for an empty cell.
        if cell.value is None and formula.data_type == "f" and cell.data_type == "n":
            return str(formula.value)
        shown = _text(cell.value, decimal)
        is_padded = cell.data_type == "n" and shown and re.fullmatch("0+", cell.number_format or "")
        return shown.zfill(len(cell.number_format)) if is_padded and shown.isdigit() else shown

    sheets = [reader.wb[name] for reader in readers]
    for sheet in sheets:
        sheet.reset_dimensions()  # some programs record the wrong ones
    pairs = zip(*(sheet.iter_rows() for sheet in sheets), strict=True)
    return (list(map(text, values, formulas)) for values, formulas in pairs), merges


def _by_calamine(
    file: BinaryIO,
    kind: Kind,
    source: str,
    choose: Callable[[list[str]], str],
    decimal: str | None,
) -> _Sheet:
    calamine = import_extra("python_calamine", "excel", f"reading {kind.value} files")
    check_unpacked(file.seek(0, 2), source, _REMEDY)
    survey = _OdsSurvey(source)
    if kind is Kind.ODS:
        with zipfile.ZipFile(file) as archive:
            _scan(archive, "content.xml", survey.visit)
    file.seek(0)
    book = calamine.CalamineWorkbook.from_filelike(file)
    name = choose(book.sheet_names)
    sheet = book.get_sheet_by_name(name)
    merges = survey.merges[name] + [
        _Merge(left, top, bottom) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()
    ]
    if sheet.start is None:
        return [], []
    # Its rows start at the top of the sheet, but at the first column that is used.
    margin = [""] * sheet.start[1]
    return (margin + [_text(value, decimal) for value in row] for row in sheet.iter_rows()), merges


class _OdsSurvey:
    """Finds merged cells, and how far "repeat this cell" would swell the sheets."""

    def __init__(self, source: str) -> None:
        self.merges = collections.defaultdict[str, list[_Merge]](list)
        self._source, self._sheet = source, ""
        self._top = self._bottom = self._column = self._width = 0
        self._earlier = self._size = 0

    def visit(self, element: str, attributes: dict[str, str]) -> None:
        if element == "table":
            self._sheet, self._earlier = attributes.get("name", ""), self._size
            self._bottom = self._width = 0
        elif element == "table-row":
            self._top, self._column = self._bottom, 0
            self._bottom += max(int(attributes.get("number-rows-repeated", 1)), 1)
        elif element in ("table-cell", "covered-table-cell"):
            if (height := int(attributes.get("number-rows-spanned", 1))) > 1:
                merge = _Merge(self._column, self._top, self._top + height - 1)
                self.merges[self._sheet].append(merge)
            self._column += max(int(attributes.get("number-columns-repeated", 1)), 1)
            if any("value" in name or name == "formula" for name in attributes):
                self._width = max(self._width, self._column)
                self._size = self._earlier + _BYTES_PER_CELL * self._bottom * self._width
                check_unpacked(self._size, self._source, _REMEDY)


def _text(value: object, decimal: str | None) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if abs(value) < 1e15 and value == int(value):
        return str(int(value))
    return repr(value).replace(".", decimal or ".")
