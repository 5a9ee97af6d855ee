"""The examples in the docstrings and the manual run, and print what they show."""

import doctest
import importlib
import inspect
import pkgutil
import re
from pathlib import Path

import pytest

import bootjack
from twins import degenerate_is_fine

ROOT = Path(__file__).resolve().parents[1]
SECTIONS = ("Notes", "References", "Examples")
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


# What a helper's docstring may lack. The functions of `statistics` only name a statistic.
EXCUSED = {
    **dict.fromkeys(["get_include", "instruction_set"], SECTIONS),
    **dict.fromkeys(["r.mean", "r.sd", "r.sum", "r.var"], SECTIONS),
    **dict.fromkeys(["r.corr", "r.freq_array", "r.from_replicates"], ("Notes", "References")),
    **dict.fromkeys(["plot_intervals", "r.logit", "r.inv_logit"], ("Notes", "References")),
    **dict.fromkeys(["r.cum3"], ("References",)),
    **dict.fromkeys(["grouped", "r.boot_array"], ("References",)),
    **dict.fromkeys(["r.from_rpy2", "r.read_rds", "r.replay"], ("References",)),
}


@pytest.mark.parametrize("module", [bootjack, bootjack.functional, bootjack.r, bootjack.simulate])
def test_help_teaches_each_method(module):
    functions = {
        f"{module.__name__}.{name}".removeprefix("bootjack."): found
        for name in module.__all__
        if inspect.isfunction(found := getattr(module, name))
    }
    assert functions
    missing = [
        (name, section)
        for name, function in functions.items()
        for section in SECTIONS
        if section not in EXCUSED.get(name, ())
        and f"\n{section}\n---" not in inspect.getdoc(function)
    ]
    assert missing == []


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


def test_the_manual_shows_the_cython_example_that_is_compiled():
    example = (ROOT / "docs" / "examples" / "quartile_skew.pyx").read_text("utf-8")
    assert example in (ROOT / "docs" / "functions.md").read_text("utf-8")


def test_the_reference_lists_every_public_name():
    text = (ROOT / "docs" / "reference.md").read_text("utf-8")
    modules = [getattr(bootjack, name) for name in bootjack.__all__]
    public = [m.__name__ for m in modules if inspect.ismodule(m) and hasattr(m, "__all__")]
    assert sorted(re.findall(r"automodule:: (\S+)", text)) == sorted(["bootjack", *public])
