"""SciPy's own installed tests of `permutation_test`, with ours in its place."""

import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

# Each is in the manual's table of differences.
DIFFERENCES = {"test_permutation_test_iv"}  # the words of error messages
# Not before collection, when SciPy's marks look its own function up.
_PLUGIN = """
import bootjack, pytest, scipy.stats

@pytest.fixture(autouse=True)
def swap(request, monkeypatch):
    for module in scipy.stats, request.module:
        monkeypatch.setattr(module, "permutation_test", bootjack.permutation_test)
"""


def test_scipys_tests_pass(tmp_path):
    pytest.importorskip("hypothesis")
    source = Path(pytest.importorskip("scipy.stats").__file__).parent / "tests/test_resampling.py"
    if not source.exists():
        pytest.skip("this SciPy was installed without its tests")
    (tmp_path / "swap_in_ours.py").write_text(_PLUGIN)
    (tmp_path / "pytest.ini").write_text("[pytest]\n")
    command = [sys.executable, "-m", "pytest", "-p", "swap_in_ours", "-p", "no:cacheprovider"]
    command += ["-c", "pytest.ini", "--junitxml=out.xml", f"{source}::TestPermutationTest"]
    command += [f"--confcutdir={source.parents[2]}"]
    printed = subprocess.run(
        command, cwd=tmp_path, capture_output=True, text=True, check=False
    ).stdout
    cases = list(ElementTree.parse(tmp_path / "out.xml").iter("testcase"))
    ends = [(case.get("name").partition("[")[0], {part.tag for part in case}) for case in cases]
    print(printed)
    assert {name for name, tags in ends if tags & {"failure", "error"}} == DIFFERENCES
    assert sum(not tags for _, tags in ends) > 40
