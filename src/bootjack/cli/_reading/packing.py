"""Opens a file, unpacks it, and tells what kind it is."""

import bz2
import contextlib
import enum
import gzip
import lzma
import shutil
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import Any, BinaryIO

from bootjack.cli._reading.options import check_unpacked, quote


class Kind(enum.Enum):
    TEXT = "text"
    XLSX = ".xlsx"
    XLS = ".xls"
    ODS = ".ods"
    PARQUET = "Parquet"


_COMPRESSIONS: dict[bytes, Callable[[BinaryIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    **dict.fromkeys((b"BZh%d1AY&SY" % level for level in range(1, 10)), bz2.open),
    b"\xfd7zXZ\0": lzma.open,
}
_UNREAD = {
    b"\x28\xb5\x2f\xfd": "is compressed with Zstandard; unpack it, or pipe it to standard input",
    b"7z\xbc\xaf": "is a 7-Zip archive; unpack it",
    b"%PDF": "is a PDF document; copy its table into a CSV file",
    b"ARROW1": "is an Arrow file; save it as Parquet or CSV",
}
_DAMAGE = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_MOST_LAYERS = 3
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")


@contextlib.contextmanager
def open_file(path: str, source: str, wanted: str | None) -> Iterator[tuple[BinaryIO, Kind]]:
    """The kind is judged by the content. `wanted` chooses among the files of an archive."""
    with contextlib.ExitStack() as stack:

        def scratch() -> BinaryIO:
            return stack.enter_context(tempfile.TemporaryFile())

        file = sys.stdin.buffer if path == "-" else stack.enter_context(Path(path).open("rb"))
        if path == "-" or not file.seekable():
            stream, file = file, scratch()
            shutil.copyfileobj(stream, file)
        yield _unpacked(file, source, wanted, scratch)


def _unpacked(
    file: BinaryIO, source: str, wanted: str | None, scratch: Callable[[], BinaryIO]
) -> tuple[BinaryIO, Kind]:
    for _ in range(_MOST_LAYERS):
        file.seek(0)
        start = file.read(512)
        file.seek(0)
        unpack = next((way for mark, way in _COMPRESSIONS.items() if start.startswith(mark)), None)
        if unpack is None and not start.startswith(b"PK\x03\x04"):
            return file, _plain_kind(start, source)
        try:
            if unpack:
                packed = unpack(file)
            else:
                archive = zipfile.ZipFile(file)
                if kind := _workbook_kind(archive, source):
                    return file, kind
                packed = archive.open(_member(archive, wanted, source))
            file = scratch()
            with packed:
                while block := packed.read(2**20):
                    file.write(block)
                    check_unpacked(file.tell(), source, "unpack it yourself, and give the result")
        except (*_DAMAGE, UnicodeError) as error:
            raise ValueError(
                f"{source} is not a sound workbook or compressed file ({error})"
            ) from None
    raise ValueError(f"{source} is packed several times over; unpack it yourself")


def _plain_kind(start: bytes, source: str) -> Kind:
    for signature, reason in _UNREAD.items():
        if start.startswith(signature):
            raise ValueError(f"{source} {reason}")
    if start[257:263] in (b"ustar\0", b"ustar "):
        raise ValueError(f"{source} is a tar archive; unpack it, and give its files")
    if start.lstrip().lower().startswith((b"<!doctype html", b"<html", b"<?xml", b"<table")):
        raise ValueError(f"{source} is a web page or XML; open it in a spreadsheet and save as CSV")
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return Kind.XLS
    return Kind.PARQUET if start.startswith(b"PAR1") and b"\0" in start else Kind.TEXT


def _workbook_kind(archive: zipfile.ZipFile, source: str) -> Kind | None:
    names = archive.namelist()
    if "[Content_Types].xml" not in names and "content.xml" not in names:
        return None
    # Python unpacks no more of a part than is declared here.
    size = sum(part.file_size for part in archive.infolist())
    check_unpacked(size, source, "save the sheet as CSV")
    return Kind.XLSX if "[Content_Types].xml" in names else Kind.ODS


def _member(archive: zipfile.ZipFile, wanted: str | None, source: str) -> str:
    paths = {
        name: PurePosixPath(name)
        for name in archive.namelist()
        if not name.endswith("/") and not PurePosixPath(name).name.startswith(".")
    }
    chosen = [name for name, path in paths.items() if wanted in (name, path.name)]
    # In a lone workbook, `wanted` is a sheet.
    if wanted and not chosen and not any(p.suffix.lower() in _WORKBOOKS for p in paths.values()):
        listing = ", ".join(map(quote, list(paths)[:20]))
        raise ValueError(f"{source} has no file {quote(wanted)}; it has {listing}")
    chosen = chosen or list(paths)
    if len(chosen) != 1:
        raise ValueError(
            f"{source} holds {len(chosen):,} files; choose one with --sheet: "
            + ", ".join(map(quote, chosen[:20]))
        )
    return chosen[0]
