import functools

import pytest

from bootjack import cli
from bootjack.cli import _examples

_parser, _content = functools.cache(cli._parser), functools.cache(_examples._content)


@pytest.fixture(autouse=True)
def made_once(monkeypatch):
    """The parser and the example files take longer to make than most commands take to run."""
    monkeypatch.setattr(cli, "_parser", _parser)
    monkeypatch.setattr(_examples, "_content", _content)
