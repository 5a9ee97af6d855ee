"""The examples in the docstrings and the manual run, and print what they show."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import pytest

import bootjack
from twins import degenerate_is_fine

ROOT = Path(__file__).resolve().parents[1]
PAGES = [
    page
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
    if ">>>" in page.read_text("utf-8")
]


@degenerate_is_fine
def test_docstrings():
    names = [module.name for module in pkgutil.walk_packages(bootjack.__path__, "bootjack.")]
    runs = [
        doctest.testmod(importlib.import_module(name)) for name in names if "__main__" not in name
    ]
    assert sum(run.attempted for run in runs) > 0
    assert sum(run.failed for run in runs) == 0


@degenerate_is_fine
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_manual(page):
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
    # In the manual an empty line is part of the output, so that tables read as they print.
    examples = re.sub(r"\n\n(?!>>>|\Z)", "\n<BLANKLINE>\n", examples)
    test = doctest.DocTestParser().get_doctest(examples, {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted > 0
    assert failed == 0
