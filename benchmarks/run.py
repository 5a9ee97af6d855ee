"""Prints bootjack beside its peers, as Markdown. Exits with 1 if a target is missed."""

import argparse
import platform
import sys

import numpy as np
import scipy

import bootjack as bj
import engine_workloads
import memory
from harness import compare

SUITES = {"headline": engine_workloads.headline, "statistics": engine_workloads.each_statistic}


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row("---", *["---:"] * (len(cells) - 1))


def print_speed(suite: str) -> bool:
    header("Work", "bootjack, ms", "Peer, ms", "Peer", "Times faster", "Target")
    all_met = True
    for workload in SUITES[suite]():
        timing = compare(workload)
        met = workload.target is None or timing.speedup >= workload.target
        all_met &= met
        row(
            workload.name,
            f"{1000 * timing.ours:,.2f}",
            f"{1000 * timing.peer:,.0f}",
            f"{workload.peer}, {timing.peer_setting}",
            f"{timing.speedup:,.{0 if timing.speedup >= 10 else 1}f}",
            f"{workload.target or ''}{'' if met else ' MISSED'}",
        )
    return all_met


def print_memory() -> bool:
    header("Work", "Seconds", "MB beyond the data", "Target, MB")
    all_met = True
    for name, seconds, megabytes in memory.large_samples():
        met = megabytes < memory.TARGET_MEGABYTES
        all_met &= met
        target = f"{memory.TARGET_MEGABYTES}{'' if met else ' MISSED'}"
        row(name, f"{seconds:.2f}", f"{megabytes:.0f}", target)
    return all_met


def main() -> int:
    known = [*SUITES, "memory"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(known)} (default: all)")
    suites = parser.parse_args().suites or known
    if unknown := set(suites) - set(known):
        parser.error(f"no such suite: {', '.join(sorted(unknown))}")
    print(
        f"bootjack {bj.__version__} ({bj.instruction_set()}), SciPy {scipy.__version__}, "
        f"NumPy {np.__version__}, Python {platform.python_version()}, {platform.machine()}"
    )
    met = [print_memory() if suite == "memory" else print_speed(suite) for suite in suites]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
