"""What this process may use: cores, memory and vector instructions."""

import functools
import math
import os
from pathlib import Path

from bootjack import _core


class TooLargeError(MemoryError, ValueError):
    """A request that cannot fit: both an impossible option and a want of memory."""


def instruction_set() -> str:
    """The vector instructions in use: ``"baseline"``, ``"avx2"`` or ``"avx512"``.

    The widest available is chosen at import, unless the environment variable ``BOOTJACK_SIMD``
    names another. Results do not depend on the choice.
    """
    return _core.instruction_set()


def _choose_instruction_set() -> None:
    if name := os.environ.get("BOOTJACK_SIMD", "").strip().lower():
        try:
            _core.use_instruction_set(name)
        except ValueError as error:
            raise ValueError(f"BOOTJACK_SIMD: {error}") from None


@functools.cache
def _container_limit(name: str) -> tuple[int, ...]:
    try:
        return tuple(int(word) for word in Path("/sys/fs/cgroup", name).read_text().split())
    except (OSError, ValueError):  # no such controller, or "max"
        return ()


def available_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    match _container_limit("cpu.max"):
        case (quota, period):
            return min(cores or 1, math.ceil(quota / period))
    return cores or 1


@functools.cache
def total_memory() -> int:
    """In bytes. Where the system does not say, more than any machine has."""
    try:
        physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):
        physical = 2**45
    return min((physical, *_container_limit("memory.max")))


def require_memory(n_floats: int, what: str, remedy: str) -> None:
    if 8 * n_floats > total_memory():
        raise TooLargeError(
            f"{what} would need {8 * n_floats / 2**30:,.1f} GiB, and this machine has "
            f"{total_memory() / 2**30:,.1f} GiB; {remedy}"
        )


_choose_instruction_set()
