"""What the command line makes of a file, without running a method on it."""

import argparse
import io
import shlex
from pathlib import Path

import pytest

from bootjack.cli import _arguments as flags
from bootjack.cli._loading import load, unused_numbers

PARSER = argparse.ArgumentParser()
flags.add_file_options(PARSER)
flags.add_columns(PARSER, "--values", "", many=True)
PARSER.set_defaults(workers=2)


@pytest.fixture
def loaded(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def loaded(content, command="", **options):
        """The frame and the notes, for flags that are given as text or by name."""
        Path("data").write_bytes(content if isinstance(content, bytes) else content.encode())
        arguments, notes = PARSER.parse_args(["data", *shlex.split(command)]), []
        vars(arguments).update(options)
        return load(arguments, notes, default=unused_numbers(1)).frame, " ".join(notes)

    return loaded


@pytest.fixture
def workbook():
    def workbook(rows, formats=(), merges=()):
        book, file = pytest.importorskip("openpyxl").Workbook(), io.BytesIO()
        for row in rows:
            book.active.append(row)
        for cell, form in formats:
            book.active[cell].number_format = form
        for cells in merges:
            book.active.merge_cells(cells)
        book.save(file)
        return file.getvalue()

    return workbook
