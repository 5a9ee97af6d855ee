"""Default seeds. As in SciPy they come from NumPy's global state, so setting it repeats a script.

Forked children inherit one state, and would all draw the same seeds. So each child's state gets a
mark that changes none of NumPy's numbers, and the mark goes into the seed. It is part of the state:
`seed` clears it, `set_state` replaces it, and equal states give equal seeds in any process.
"""

# ruff: noqa: NPY002

import os
import secrets
import sys
from typing import Any

import numpy as np

_lineage = [0]  # how often each ancestor, and then this process, had forked


def default_seed() -> int:
    state: Any = np.random.get_state(legacy=False)
    mark = state["has_gauss"] - 1 if state["has_gauss"] else int(state["gauss"])
    seed = int(np.random.default_rng(np.random.mtrand.get_bit_generator()).integers(2**63))
    return int(np.random.default_rng([seed, abs(mark)]).integers(2**63)) if mark else seed


def _mark(number: int) -> None:
    # A thread that was drawing at the fork holds the lock for ever.
    lock = np.random.mtrand.get_bit_generator().lock
    if lock.acquire(blocking=False):
        lock.release()
        # The state has a spare normal variate and a flag. Without the flag the variate is never
        # read, and any flag but 0 is true.
        state: Any = np.random.get_state(legacy=False)
        state["has_gauss" if state["has_gauss"] else "gauss"] = 2 + number % 2**30
        np.random.set_state(state)


def _before_fork() -> None:
    _lineage[-1] += 1


def _in_child() -> None:
    _mark(hash(tuple(_lineage)))  # not random, so that a seeded parent's children repeat
    _lineage.append(0)


def _missed_the_fork() -> bool:
    """Whether this is imported by a forked worker that has not seeded NumPy."""
    processes = sys.modules.get("multiprocessing")
    return (
        processes is not None
        and processes.parent_process() is not None
        and processes.get_start_method(allow_none=True) in (None, "fork", "forkserver")
        and np.random.mtrand.get_bit_generator().seed_seq is not None
    )


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_child=_in_child)
    if _missed_the_fork():
        _mark(secrets.randbits(30))
