import sys

import hypothesis
import matplotlib
import pytest

from bootjack import _core

matplotlib.use("Agg")
hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")


@pytest.fixture
def under_each_instruction_set():
    """Calls a function once for each instruction set that this processor has."""

    def run(function):
        results = []
        for name in _core.testing.instruction_sets():
            _core.use_instruction_set(name)
            results.append(function())
        return results

    original = _core.instruction_set()
    yield run
    _core.use_instruction_set(original)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
