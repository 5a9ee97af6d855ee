"""Prints bootjack beside its peers, as Markdown. Exits with 1 if a target is missed."""

import argparse
import platform
import sys
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
import scipy

import bootjack as bj
import curve_workloads
import engine_workloads
import interruption
import memory
import method_workloads
import r_workloads
import tolerance_workloads
from harness import Call, Workload, best_seconds, compare


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row("---", *["---:"] * (len(cells) - 1))


class Targets:
    all_met = True

    def mark(self, target: float | None, met: bool) -> str:
        self.all_met &= met
        return "" if target is None else f"{target:,g}{'' if met else ' MISSED'}"


def print_speed(workloads: Callable[[], Iterable[Workload]], targets: Targets) -> None:
    header("Work", "bootjack, ms", "Peer, ms", "Peer", "Times faster", "Target")
    for workload in workloads():
        timing = compare(workload)
        row(
            workload.name,
            f"{1000 * timing.ours:,.2f}",
            f"{1000 * timing.peer:,.{0 if timing.peer >= 0.01 else 2}f}",
            f"{workload.peer}, {timing.peer_setting}",
            f"{timing.speedup:,.{0 if timing.speedup >= 10 else 1}f}",
            targets.mark(workload.target, timing.speedup >= (workload.target or 0)),
        )


def print_waits(calls: Callable[[], Iterable[tuple[str, Call]]], targets: Targets) -> None:
    header("Work", "Seconds", "Target")
    for name, call in calls():
        seconds = best_seconds(call, 2)
        row(name, f"{seconds:.2f}", targets.mark(1, seconds < 1))


def print_memory(targets: Targets) -> None:
    header("Work", "Seconds", "MB beyond the data", "Target, MB")
    for case in memory.cases():
        seconds, megabytes = memory.measure(case)
        row(
            case.name,
            f"{seconds:.2f}",
            f"{megabytes:.0f}",
            targets.mark(case.target, megabytes < case.target),
        )


def print_interruption(targets: Targets) -> None:
    header("Work", "Seconds to stop after Ctrl-C", "Target")
    limit = interruption.TARGET_SECONDS
    for name, seconds in interruption.worst_delays():
        row(name, f"{seconds:.2f}", targets.mark(limit, seconds < limit))


SUITES: dict[str, Callable[[Targets], None]] = {
    "headline": partial(print_speed, engine_workloads.headline),
    "statistics": partial(print_speed, engine_workloads.each_statistic),
    "methods": partial(print_speed, method_workloads.published_methods),
    "tolerance": partial(print_speed, tolerance_workloads.against_the_twin),
    "curves": partial(print_speed, curve_workloads.against_numpy),
    "fdanova": partial(print_speed, curve_workloads.against_fdanova),
    "waits": partial(print_waits, tolerance_workloads.immediate),
    "r": partial(print_speed, r_workloads.against_r),
    "memory": print_memory,
    "interruption": print_interruption,
}


def main() -> int:
    known = list(SUITES)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(known)} (default: all)")
    suites = parser.parse_args().suites or known
    if unknown := set(suites) - set(known):
        parser.error(f"no such suite: {', '.join(sorted(unknown))}")
    print(
        f"bootjack {bj.__version__} ({bj.instruction_set()}), SciPy {scipy.__version__}, "
        f"NumPy {np.__version__}, Python {platform.python_version()}, {platform.machine()}"
    )
    targets = Targets()
    for suite in suites:
        SUITES[suite](targets)
    return 0 if targets.all_met else 1


if __name__ == "__main__":
    sys.exit(main())
