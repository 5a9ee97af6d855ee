"""The scripts of the manual's page on porting, as they stand there."""

import doctest
import re
from pathlib import Path
from typing import NamedTuple

PAGE = Path(__file__).resolve().parents[2] / "docs" / "porting-from-r.md"


class Script(NamedTuple):
    r: str
    python: list[str]  # statements


def _scripts():
    for section in re.split(r"^#+ ", PAGE.read_text("utf-8"), flags=re.MULTILINE):
        r, python = (
            re.search(rf"```{tag}\n(.*?)```", section, re.DOTALL) for tag in ("r", "pycon")
        )
        if r:
            examples = doctest.DocTestParser().get_examples(python[1])
            yield section.partition("\n")[0], Script(r[1], [each.source for each in examples])


SCRIPTS = dict(_scripts())
DATA = SCRIPTS.pop("The data")


def run_in_python(script):
    """The variables that it leaves."""
    variables = {}
    exec("".join(DATA.python + script.python), variables)
    return variables
