"""From bytes to lines of text."""

import codecs
import io
from collections.abc import Iterator
from typing import BinaryIO

from bootjack.cli._reading.options import LONGEST_LINE

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_lines(
    file: BinaryIO, source: str, encoding: str | None, notes: list[str]
) -> Iterator[str]:
    encoding = encoding or _detect(file, source, notes)
    file.seek(0)
    # Bytes that do not decode become lone surrogates, so that their line can be named.
    errors = "strict" if "16" in encoding or "32" in encoding else "surrogateescape"
    text = io.TextIOWrapper(file, encoding, errors, newline=None)
    number = 0
    try:
        while line := text.readline(LONGEST_LINE + 1):
            number += 1
            if len(line) > LONGEST_LINE:
                raise ValueError(f"{source}, line {number}: over {LONGEST_LINE:,} characters long")
            if "\0" in line:
                raise ValueError(f"{source}, line {number}: this is not text; see --encoding")
            if not line.isascii():
                line.encode()
                line = line.lstrip("\ufeff")
            yield line.rstrip("\x1a")
    except UnicodeError:
        raise ValueError(
            f"{source}, near line {max(number, 1)}: the text is not {encoding}; give --encoding"
        ) from None
    finally:
        if not file.closed:
            text.detach()


def _detect(file: BinaryIO, source: str, notes: list[str]) -> str:
    start = file.read(4096)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # UTF-16 without a mark shows itself by the zero byte beside every digit.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    file.seek(0)
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        # A file that will be refused anyway need not be read to its end.
        while (block := file.read(4 * LONGEST_LINE)) and b"\0" not in block:
            decoder.decode(block)
            if len(block) > LONGEST_LINE and b"\n" not in block and b"\r" not in block:
                break
        decoder.decode(b"", final=not block)
    except UnicodeDecodeError as error:
        text = error.object[: error.start + 4096].decode(errors="replace")
        damaged = text.count("\ufffd")
        if len(text) - len(text.encode("ascii", "ignore")) > 2 * damaged:
            return "utf-8"  # with a stray byte, whose line will be named
        notes.append(
            f"{source} is not UTF-8 and was read as Windows-1252; if its labels look wrong, give "
            "--encoding."
        )
        return "cp1252"
    return "utf-8"
