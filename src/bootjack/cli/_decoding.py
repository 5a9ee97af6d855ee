"""From a path to text."""

import codecs
import sys
from pathlib import Path

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARCHIVES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")


def read_text(path: str, source: str) -> str:
    """The path "-" is standard input. `source` names the file in messages."""
    try:
        raw = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    except OSError as error:
        raise ValueError(f"cannot read {source}: {error.strerror}") from None
    if raw.startswith(_ARCHIVES):
        raise ValueError(f"{source} is a workbook or an archive; save the column as plain text")
    try:
        text = raw.decode(_encoding(raw))
    except UnicodeDecodeError:
        # Digits are the same in every code page, so a wrong guess can only garble a heading.
        text = raw.decode("cp1252", errors="replace")
    if "\0" in text:
        raise ValueError(f"{source} is not a text file")
    return text


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    # UTF-16 without a mark shows itself by the zero byte beside every digit.
    even, odd = raw[0:4096:2].count(0), raw[1:4096:2].count(0)
    if max(even, odd) > min(len(raw), 4096) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8-sig"
