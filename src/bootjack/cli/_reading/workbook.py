"""From a sheet of a workbook to rows of cells."""

import collections
import datetime
import io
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
_LAST_DAY = 2_957_000  # in the year 9999
_BYTES_PER_CELL = 32  # calamine keeps every cell of a sheet's rectangle, even the empty ones
_REMEDY = "save the sheet as CSV"


class _Merge(NamedTuple):
    """Of the first column of a block of merged cells, counted from 0."""

    column: int
    top: int
    bottom: int


_Choose = Callable[[list[str]], str]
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
            read = _by_xlrd if kind is Kind.XLS else _by_calamine
            rows, merges = read(file, source, choose, options.decimal)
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
    archive: zipfile.ZipFile,
    path: str,
    visit: Callable[[str, dict[str, str]], None],
    visit_text: Callable[[str], None] | None = None,
) -> None:
    """Visits each XML element, with its name and those of its attributes less their prefixes."""
    parser = expat.ParserCreate()
    parser.CharacterDataHandler = visit_text
    parser.StartElementHandler = lambda name, attributes: visit(
        name.rpartition(":")[2], {key.rpartition(":")[2]: v for key, v in attributes.items()}
    )
    with archive.open(path) as part:
        parser.ParseFile(part)


def _by_openpyxl(file: BinaryIO, choose: _Choose, decimal: str | None) -> _Sheet:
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


def _by_xlrd(file: BinaryIO, source: str, choose: _Choose, decimal: str | None) -> _Sheet:
    """Unlike calamine, it tells of errors, and holds a text once however many cells have it."""
    xlrd = import_extra("xlrd", "excel", "reading .xls files")
    check_unpacked(file.seek(0, 2), source, _REMEDY)
    file.seek(0)
    book = xlrd.open_workbook(
        file_contents=file.read(),
        logfile=io.StringIO(),
        formatting_info=True,  # for the merged cells
        on_demand=True,
        ragged_rows=True,
    )
    sheet = book.sheet_by_name(choose(book.sheet_names()))

    def text(kind: int, value: Any) -> str:
        if kind == xlrd.XL_CELL_ERROR:
            value = xlrd.error_text_from_code[value]
        elif kind == xlrd.XL_CELL_BOOLEAN:
            value = bool(value)
        elif kind == xlrd.XL_CELL_DATE and 0 <= value < _LAST_DAY:
            date = xlrd.xldate_as_datetime(value, book.datemode)
            value = date.time() if value < 1 else date
        return _text(value, decimal)

    rows = (list(map(text, sheet.row_types(i), sheet.row_values(i))) for i in range(sheet.nrows))
    return rows, [_Merge(left, top, end - 1) for top, end, left, _ in sheet.merged_cells]


def _by_calamine(file: BinaryIO, source: str, choose: _Choose, decimal: str | None) -> _Sheet:
    calamine = import_extra("python_calamine", "excel", "reading .ods files")
    survey = _OdsSurvey(source)
    with zipfile.ZipFile(file) as archive:
        _scan(archive, "content.xml", survey.visit, lambda text: survey.add(len(text)))
    file.seek(0)
    book = calamine.CalamineWorkbook.from_filelike(file)
    sheet = book.get_sheet_by_name(name := choose(book.sheet_names))
    if sheet.start is None:
        return [], []
    # Its rows start at the top of the sheet, but at the first column that is used.
    margin = [""] * sheet.start[1]
    rows = (margin + [_text(value, decimal) for value in row] for row in sheet.iter_rows())
    return rows, survey.merges[name]


class _OdsSurvey:
    """Finds merged cells, and how far "repeat this cell" would swell the sheets."""

    def __init__(self, source: str) -> None:
        self.merges = collections.defaultdict[str, list[_Merge]](list)
        self._source, self._sheet = source, ""
        self._top = self._bottom = self._column = self._width = 0
        self._size = self._area = 0  # in bytes so far, and in cells of this sheet
        self._copies = 1  # of the current cell

    def visit(self, element: str, attributes: dict[str, str]) -> None:
        def count(name: str) -> int:
            return max(int(attributes.get(name, 1)), 1)

        if element == "table":
            self._sheet = attributes.get("name", "")
            self._bottom = self._width = self._area = 0
        elif element == "table-row":
            self._top, self._column, self._copies = self._bottom, 0, 1
            self._bottom += count("number-rows-repeated")
        elif element == "s":  # a run of spaces
            self.add(count("c"))
        elif element in ("table-cell", "covered-table-cell"):
            if (height := count("number-rows-spanned")) > 1:
                merge = _Merge(self._column, self._top, self._top + height - 1)
                self.merges[self._sheet].append(merge)
            self._column += (repeats := count("number-columns-repeated"))
            self._copies = 0
            if stored := [
                v for name, v in attributes.items() if "value" in name or name == "formula"
            ]:
                self._width = max(self._width, self._column)
                self._size += _BYTES_PER_CELL * (self._bottom * self._width - self._area)
                self._area = self._bottom * self._width
                self._copies = repeats * (self._bottom - self._top)
                self.add(max(map(len, stored)))

    def add(self, n_characters: int) -> None:
        self._size += n_characters * max(self._copies, 1)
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
