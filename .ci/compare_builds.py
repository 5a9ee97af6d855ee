"""Checks one build against another, on each of its instruction sets.

    python .ci/compare_builds.py record FILE
    other-python .ci/compare_builds.py check FILE [instruction sets that it must have]

It also checks the replicates that tests/released pins.
"""

import sys
import warnings
from pathlib import Path

import numpy as np

import bootjack as bj
from bootjack import _core

TESTS = Path(__file__).resolve().parents[1] / "tests"
sys.path += [str(TESTS / "support"), str(TESTS / "released")]

from test_replicates import changed_digests  # noqa: E402

from seeded_calls import CLOSE, EXACT  # noqa: E402


def results():
    return {name: np.asarray(call(), float) for name, call in (EXACT | CLOSE).items()}


def bits(array):
    # Processors disagree on the sign of a NaN.
    return np.where(np.isnan(array), np.nan, array).tobytes()


def agrees(name, found, expected):
    if found.shape != expected.shape or not np.isfinite(expected).any():
        return False
    if name in EXACT:
        return bits(found) == bits(expected)
    return np.allclose(found, expected, rtol=1e-10, atol=0, equal_nan=True)


def check(path, *required):
    available = _core.testing.instruction_sets()
    faults = [f"{name} is missing" for name in required if name not in available]
    expected, first = np.load(path), None
    for target in available:
        _core.use_instruction_set(target)
        found = results()
        first = first or found
        wrong = changed_digests()
        wrong += [name for name in found if not agrees(name, found[name], expected[name])]
        # Within one build, even those that are only close elsewhere have the same bits.
        wrong += [name for name in found if bits(found[name]) != bits(first[name])]
        print(f"{target}: {len(set(wrong))} differ, of the pinned results and {len(found)} others")
        faults += [f"{target}: {name}" for name in dict.fromkeys(wrong)]
    sys.exit("\n".join(faults) or None)


def record(path):
    np.savez(path, **results())


if __name__ == "__main__":
    warnings.simplefilter("ignore", bj.BootjackWarning)
    {"record": record, "check": check}[sys.argv[1]](*sys.argv[2:])
