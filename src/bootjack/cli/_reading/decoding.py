"""From bytes to lines of text."""

import codecs
import io
from collections.abc import Iterator
from typing import BinaryIO, Self

from bootjack.cli._reading.options import LONGEST_LINE

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


class Text:
    """A file from its start, in whole lines that end with a line feed."""

    def __init__(self, file: BinaryIO, source: str, encoding: str) -> None:
        file.seek(0)
        # Bytes that do not decode become lone surrogates, so that their line can be named.
        errors = "strict" if "16" in encoding or "32" in encoding else "surrogateescape"
        self._text = io.TextIOWrapper(file, encoding, errors, newline=None)
        self._source, self._encoding = source, encoding
        self.n_lines = 0  # read so far

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if not self._text.closed:
            self._text.detach()

    def __iter__(self) -> Iterator[str]:
        return iter(self.read, "")

    def read(self, size: int = 0) -> str:
        """That many characters, and the rest of the line."""
        block, at = "", 0
        try:
            block = self._text.read(size) + self._text.readline(LONGEST_LINE + 1)
            if not block.isascii():
                block.encode()
                block = block.lstrip("\ufeff").replace("\n\ufeff", "\n")
        except UnicodeError as error:
            at = error.start if isinstance(error, UnicodeEncodeError) else 0
            problem = f"the text is not {self._encoding}; give --encoding"
        else:
            if (at := block.find("\0")) >= 0:
                problem = "this is not text; see --encoding"
            elif len(block) - (at := block.rfind("\n", 0, -1) + 1) > LONGEST_LINE:
                problem = f"over {LONGEST_LINE:,} characters long"
            else:
                if block and not block.endswith("\n"):
                    block = block.rstrip("\x1a") + "\n"
                self.n_lines += block.count("\n")
                return block
        line = self.n_lines + block.count("\n", 0, at) + 1
        raise ValueError(f"{self._source}, line {line}: {problem}")


def detect_encoding(file: BinaryIO, source: str, notes: list[str]) -> str:
    start = file.read(4096)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # UTF-16 without a mark shows itself by the zero byte beside every digit.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    file.seek(0)
    decoder, unbroken = codecs.getincrementaldecoder("utf-8")(), 0
    try:
        # A file that will be refused anyway need not be read to its end.
        while (block := file.read(2**18)) and b"\0" not in block:
            decoder.decode(block)
            unbroken = 0 if b"\n" in block or b"\r" in block else unbroken + len(block)
            if unbroken > 4 * LONGEST_LINE:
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
