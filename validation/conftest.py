"""Live R through rpy2, and the table of how closely each quantity agreed."""

import r_libraries  # noqa: F401

# isort: split
import platform
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

TABLE = Path(__file__).resolve().parents[1] / "docs" / "r-agreement.md"
_differences = defaultdict(list)


def pytest_addoption(parser):
    parser.addoption("--require-r", action="store_true", help="fail, not skip, without R")
    parser.addoption("--write-table", action="store_true", help=f"rewrite docs/{TABLE.name}")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "r_session" in getattr(item, "fixturenames", ()):
            item.add_marker("live_r")


@pytest.fixture(scope="session")
def r_session(request):
    try:
        from live_r import R

        return R()
    except Exception as error:  # rpy2 fails in many ways when R is absent
        if request.config.getoption("--require-r"):
            raise
        pytest.skip(f"needs R with boot, and rpy2: {error}")


@pytest.fixture
def r(r_session, request):
    if request.node.get_closest_marker("current_r") and not r_session.is_current():
        stop = pytest.fail if request.config.getoption("--require-r") else pytest.skip
        stop(f"needs current R, not {r_session.versions()}; deselect it with -m 'not current_r'")
    r_session.reset()
    return r_session


@pytest.fixture
def agree():
    """Asserts agreement relative to the largest magnitude in each column, and records it."""

    def check(quantity, ours, theirs, tolerance=1e-10):
        ours, theirs = (np.atleast_1d(np.asarray(values, float)) for values in (ours, theirs))
        assert ours.shape == theirs.shape
        finite = np.isfinite(theirs)
        np.testing.assert_array_equal(ours[~finite], theirs[~finite])
        ours, theirs = np.where(finite, ours, 0), np.where(finite, theirs, 0)
        scale = np.abs(theirs).max(axis=0, initial=0)
        difference = np.max(np.abs(ours - theirs) / np.where(scale > 0, scale, 1), initial=0)
        _differences[quantity, tolerance].append(difference)
        assert difference <= tolerance, f"{quantity}:\n{ours}\n{theirs}"

    return check


def pytest_sessionfinish(session, exitstatus):
    if not session.config.getoption("--write-table") or exitstatus or not _differences:
        return
    from live_r import R

    def show(difference):
        return f"{difference:.0e}" if difference else "identical"

    rows = [
        f"| {quantity} | {len(found):,} | {show(max(found))} | {show(tolerance)} |\n"
        for (quantity, tolerance), found in sorted(
            _differences.items(), key=lambda i: i[0][0].strip("`").lower()
        )
    ]
    TABLE.write_text(
        "# Agreement with R\n\n"
        f"`pytest validation --write-table` wrote this page from {R().versions()}\n"
        f"on {platform.system()} {platform.machine()}. "
        "Differences are relative to the largest magnitude in R's vector or column.\n\n"
        "| Quantity | Comparisons | Largest difference | Required |\n|---|---:|---:|---:|\n"
        + "".join(rows),
        encoding="utf-8",
    )
