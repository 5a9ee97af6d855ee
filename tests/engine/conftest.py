import pytest

from bootjack._engine.tracing.tape import Obstacle


@pytest.fixture(autouse=True)
def functions_stay_in_python(request, monkeypatch):
    """Outside tracing/, a function is there to test the Python path, or is a kernel's oracle."""

    def refuse(*_):
        raise Obstacle("a test asked for that")

    if request.path.parent.name != "tracing":
        monkeypatch.setattr("bootjack._engine.evaluation.traced.trace", refuse)
