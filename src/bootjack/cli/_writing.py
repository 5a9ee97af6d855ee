"""Files that are written whole or not at all, and never over an input."""

import contextlib
import os
import secrets
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path


def check_targets(targets: Sequence[str], inputs: Sequence[str]) -> None:
    """Before any work, so that none is lost."""
    if len({os.path.realpath(target) for target in targets}) < len(targets):
        raise ValueError("--output and --plot name the same file")
    for target in map(Path, targets):
        if target.suffix.lower() in (".xlsx", ".xls"):
            raise ValueError(f"cannot write a workbook; for {target.name}, give a .csv file")
        if target.is_dir() or not target.resolve().parent.is_dir():
            reason = "it is a folder" if target.is_dir() else "its folder does not exist"
            raise ValueError(f"cannot write {target}: {reason}")
        for source in inputs:
            with contextlib.suppress(OSError):  # a file that does not exist is not an input
                status = os.fstat(sys.stdin.fileno()) if source == "-" else Path(source).stat()
                if target.is_file() and os.path.samestat(status, target.stat()):
                    raise ValueError(f"{target} is an input, and will not be overwritten")


def write_file(name: str, content: bytes) -> None:
    try:
        if Path(name).exists() and not Path(name).is_file():  # a device or a pipe
            Path(name).write_bytes(content)
        else:
            _replace(Path(name).resolve(), content)
    except OSError as error:
        raise ValueError(f"cannot write {name}: {error.strerror}") from None


def write_standard_output(text: str, *, as_utf8: bool) -> None:
    encoding = "utf-8" if as_utf8 else sys.stdout.encoding or "utf-8"
    sys.stdout.buffer.write(text.encode(encoding, "backslashreplace"))
    sys.stdout.flush()


def _replace(path: Path, content: bytes) -> None:
    draft = path.with_name(f".bootjack-{secrets.token_hex(8)}")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
