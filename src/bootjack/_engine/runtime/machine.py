"""What this process may use: cores, memory and vector instructions."""

import contextlib
import ctypes
import functools
import math
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from bootjack import _core

_ROOT = Path("/")


class TooLargeError(MemoryError, ValueError):
    """A request that cannot fit: both an impossible option and a want of memory."""


def instruction_set() -> str:
    """The vector instructions in use: ``"baseline"``, ``"avx2"``, ``"avx512"`` or ``"neon"``.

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


def _control_groups(controller: str) -> Iterator[Path]:
    """This process's groups, in cgroup v1 and v2, and those above them, whose limits bind it too.

    In a container the mount may start at its own group, so some of these need not exist.
    """
    with contextlib.suppress(OSError, ValueError):
        for line in (_ROOT / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                mount = _ROOT / "sys/fs/cgroup" / (controllers and controller)
                group = Path(path.lstrip("/"))
                yield from (mount / level for level in (group, *group.parents))


def _limits(controller: str, *files: str) -> Iterator[list[int]]:
    for group in _control_groups(controller):
        with contextlib.suppress(OSError, ValueError):  # no such file, or "max"
            numbers = [int(word) for name in files for word in (group / name).read_text().split()]
            if min(numbers) > 0:  # v1 writes -1 for no limit
                yield numbers


@functools.cache
def _core_quotas() -> list[int]:
    shares = (*_limits("cpu", "cpu.max"), *_limits("cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us"))
    return [math.ceil(share[0] / share[-1]) for share in shares]


def available_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # Schedulers and pools set this to a process's share. A list is for nested levels.
    threads = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    asked = int(threads) if threads.isdecimal() else 0
    return min(limit for limit in (cores or 1, asked, *_core_quotas()) if limit)


def _physical_memory() -> int:
    if sys.platform == "win32":
        # MEMORYSTATUSEX is eight words. It starts with its size; the second is the total.
        status = (ctypes.c_uint64 * 8)(64)
        return status[1] if ctypes.windll.kernel32.GlobalMemoryStatusEx(status) else 0
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):
        return 0


@functools.cache
def total_memory() -> int:
    """In bytes. Where the system does not say, more than any machine has."""
    limits = (*_limits("memory", "memory.max"), *_limits("memory", "memory.limit_in_bytes"))
    return min([max(_physical_memory(), 0) or 2**45, *(limit[0] for limit in limits)])


def require_memory(n_floats: int, what: str, remedy: str) -> None:
    if 8 * n_floats > total_memory():
        raise TooLargeError(
            f"{what} would need {8 * n_floats / 2**30:,.1f} GiB, and this machine has "
            f"{total_memory() / 2**30:,.1f} GiB; {remedy}"
        )


_choose_instruction_set()
