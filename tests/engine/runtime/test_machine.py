"""Limits on cores and memory, read from made-up systems."""

import ctypes
import os
import struct
from types import SimpleNamespace

import pytest

from bootjack._engine.runtime import machine, options

GIB = 2**30


@pytest.fixture
def system(tmp_path, monkeypatch):
    """Has 64 cores and 256 GiB, and the control groups that it is given."""

    def make(membership, files):
        files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
        for name, text in (files | {"proc/self/cgroup": membership}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    monkeypatch.setattr(machine, "_ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(machine, "_physical_memory", lambda: 256 * GIB)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    for name in ("_core_quotas", "total_memory"):
        monkeypatch.setattr(machine, name, getattr(machine, name).__wrapped__)
    return make


NESTED = {
    "slurm/cpu.max": "800000 100000",
    "slurm/job/cpu.max": "250000 100000",
    "slurm/job/step/cpu.max": "max 100000",
    "slurm/memory.max": 2 * GIB,
    "slurm/job/memory.max": 8 * GIB,
    "slurm/job/step/memory.max": "max",
    "slurm/other/memory.max": GIB,
}
VERSION_1 = {
    "cpu/cpu.cfs_quota_us": -1,
    "cpu/cpu.cfs_period_us": 100000,
    "cpu/job/cpu.cfs_quota_us": 200000,
    "cpu/job/cpu.cfs_period_us": 50000,
    "memory/memory.limit_in_bytes": 9223372036854771712,
    "memory/user/memory.limit_in_bytes": 3 * GIB,
}


@pytest.mark.parametrize(
    ("membership", "files", "cores", "gib"),
    [
        ("0::/", {"cpu.max": "50000 100000", "memory.max": GIB}, 1, 1),
        ("0::/slurm/job/step", NESTED, 3, 2),
        ("4:memory:/user/job\n2:cpu,cpuacct:/job\n1:cpuset:/\n0::/", VERSION_1, 4, 3),
        ("4:memory:/\n2:cpu,cpuacct:/\n1:cpuset:/job", VERSION_1, 64, 256),
        ("4:memory:/docker/abc", {"memory/memory.limit_in_bytes": 5 * GIB}, 64, 5),
        ("0::/", {"cpu.max": "", "memory.max": "unknown"}, 64, 256),
        ("unknown", {}, 64, 256),
    ],
)
def test_control_groups(system, membership, files, cores, gib):
    system(membership, files)
    assert (machine.available_cores(), machine.total_memory()) == (cores, gib * GIB)


@pytest.mark.parametrize(
    ("text", "cores"), [("3", 3), (" 4,2", 4), ("999", 64), ("0", 64), ("-1", 64), ("all", 64)]
)
def test_omp_num_threads_bounds_only_the_default(system, monkeypatch, text, cores):
    monkeypatch.setenv("OMP_NUM_THREADS", text)
    assert (options.worker_count(None), options.worker_count(7)) == (cores, 7)


def test_memory_on_windows(monkeypatch):
    def fill(status):
        assert struct.unpack_from("<I", status) == (ctypes.sizeof(status),) == (64,)
        struct.pack_into("<IIQQ", status, 0, 64, 40, 16 * GIB, 9 * GIB)
        return 1

    windll = SimpleNamespace(kernel32=SimpleNamespace(GlobalMemoryStatusEx=fill))
    monkeypatch.setattr(ctypes, "windll", windll, raising=False)
    monkeypatch.setattr(machine, "sys", SimpleNamespace(platform="win32"))
    assert machine._physical_memory() == 16 * GIB
