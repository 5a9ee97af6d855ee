import pytest

from bootjack._engine.data import counts


@pytest.fixture
def as_table(monkeypatch):
    """Small tables are not written out, so that brute force can check what large ones get."""
    monkeypatch.setattr(counts, "_MOST_WRITTEN_OUT", 0)
