"""Test cases that need a package which some Pythons lack."""

import importlib.util

import pytest


def with_polars(make):
    """The parameter that `make` builds from the module. Polars has no free-threaded wheels."""
    if importlib.util.find_spec("polars") is None:
        return pytest.param(None, marks=pytest.mark.skip(reason="needs Polars"))
    return make(importlib.import_module("polars"))
