"""The numbers and strings of a serialized R object, within a limit on memory.

"R Internals", section 1.8, describes the formats.
"""

import bz2
import gzip
import io
import lzma
import re
import zlib
from typing import Any, BinaryIO

import numpy as np

from bootjack._engine.types import Array

_CHUNK = 2**20
_NA_INTEGER = -(2**31)
_ESCAPE = re.compile(rb"\\([0-3][0-7]{2}|.)")
_CONTROLS = dict(zip(b"ntvbrfa", b"\n\t\v\b\r\f\a", strict=True))


class RdsError(ValueError):
    """Its message follows the name of the source."""


def damaged(reason: str) -> RdsError:
    return RdsError(f"is damaged: {reason}")


def _cut_short() -> RdsError:
    return damaged("it ends before the data that it declares, so it may have been cut short")


class Allowance:
    """The bytes that unpacking may still take."""

    def __init__(self, limit: int) -> None:
        self.limit = self.left = limit

    def spend(self, size: int) -> None:
        self.left -= size
        if self.left < 0:
            raise RdsError(
                f"unpacks to more than {self.limit:,} bytes; if you trust it, raise `max_bytes`"
            )


class Binary:
    def __init__(self, file: io.BytesIO, size: int, byte_order: str) -> None:
        self.file, self.size, self.byte_order = file, size, byte_order

    def integer(self) -> int:
        order: Any = "big" if self.byte_order == ">" else "little"
        return int.from_bytes(self.string(4), order, signed=True)

    def numbers(self, dtype: np.dtype[Any], count: int) -> Array:
        stored = dtype.newbyteorder(self.byte_order)  # type: ignore[arg-type]
        return np.frombuffer(self.string(count * dtype.itemsize), stored).astype(dtype)

    def string(self, length: int) -> bytes:
        if not 0 <= length <= self.size - self.file.tell():
            raise _cut_short()
        return self.file.read(length)


class Text:
    """What ``ascii = TRUE`` writes: a line for each number or string."""

    def __init__(self, file: io.BytesIO, size: int) -> None:
        self.file, self.size = file, size

    def integer(self) -> int:
        line = self._line()
        return _NA_INTEGER if line == b"NA" else int(line)

    def numbers(self, dtype: np.dtype[Any], count: int) -> Array:
        if not 0 <= 2 * count <= self.size - self.file.tell():
            raise _cut_short()
        if dtype.kind == "c":
            return self.numbers(np.dtype(np.float64), 2 * count).view(dtype)
        read = {"i": self.integer, "f": self._real, "u": self._byte}[dtype.kind]
        return np.fromiter((read() for _ in range(count)), dtype, count)

    def string(self, length: int) -> bytes:
        text = _ESCAPE.sub(_unescaped, self._line())
        if len(text) != length:
            raise damaged("a string does not have its declared length")
        return text

    def _byte(self) -> int:
        return int(self._line(), 16)

    def _real(self) -> float:
        line = self._line().decode("ascii")
        return np.nan if line == "NA" else float.fromhex(line) if "x" in line else float(line)

    def _line(self) -> bytes:
        if not (line := self.file.readline()).endswith(b"\n"):
            raise _cut_short()
        return line.rstrip(b"\r\n")


def _unescaped(match: re.Match[bytes]) -> bytes:
    code = match[1]
    return bytes([int(code, 8) if len(code) == 3 else _CONTROLS.get(code[0], code[0])])


def open_stream(file: BinaryIO, allowance: Allowance) -> Binary | Text:
    """The decompressed contents, after the line that names their format."""
    contents = _read_all(file, allowance)
    start = contents.read(6)
    contents.seek(0)
    openers: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\0": lzma.open}
    for magic, opener in openers.items():
        if start.startswith(magic):
            try:
                with opener(contents) as unpacked:
                    contents = _read_all(unpacked, allowance)
            except EOFError:
                raise _cut_short() from None
            except (OSError, lzma.LZMAError, zlib.error) as error:
                raise damaged(f"it cannot be decompressed ({error})") from None
    size = contents.seek(0, io.SEEK_END)
    contents.seek(0)
    first_line = contents.readline(6)
    if first_line in (b"A\n", b"A\r\n"):
        return Text(contents, size)
    if first_line == b"X\n":
        return Binary(contents, size, ">")
    if first_line == b"B\n":  # in the writer's byte order, which the version number shows
        return Binary(contents, size, "<" if any(contents.getbuffer()[2:3]) else ">")
    if re.match(rb"RD[ABX]\d\r?\n", first_line):
        raise RdsError(
            "is a workspace (.RData) that `save` wrote; in R, `load` it and write the result "
            "alone with `saveRDS`"
        )
    if start.startswith(b"\x28\xb5\x2f\xfd"):
        raise RdsError("is compressed with zstd; save it with `saveRDS`'s default compression")
    raise RdsError("is not a file that R's `saveRDS` wrote" if size else "is empty")


def _read_all(file: BinaryIO, allowance: Allowance) -> io.BytesIO:
    contents = io.BytesIO()
    while chunk := file.read(_CHUNK):
        allowance.spend(len(chunk))
        contents.write(chunk)
    contents.seek(0)
    return contents
