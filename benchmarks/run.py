"""Prints bootjack beside its peers, as Markdown. Exits with 1 if a target is missed."""

import argparse
import platform
import sys
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "validation"))
import r_libraries  # noqa: F401

# isort: split
import numpy as np
import scipy

import batch_workloads
import bootjack as bj
import curve_workloads
import dependent_workloads
import engine_workloads
import function_workloads
import interruption
import kernel_costs
import memory
import method_workloads
import permutation_workloads
import r_workloads
import reading_workloads
import tolerance_workloads
from harness import Call, Workload, best_seconds, compare, peak_megabytes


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


def rounded(number: float) -> str:
    return f"{number:,.{0 if number >= 10 else 1 if number >= 1 else 2}f}"


def print_speed(workloads: Callable[[], Iterable[Workload]], targets: Targets) -> None:
    header(
        "Work",
        "1 thread, ms",
        "2 threads, ms",
        "MB",
        "Peer",
        "Peer, ms",
        "Times faster",
        "Target",
        "Other peers, ms",
    )
    for workload in workloads():
        timing = compare(workload)
        aim = f" (aim {workload.aim:g})" if workload.aim else ""
        row(
            workload.name,
            rounded(1000 * timing.one_thread),
            rounded(1000 * timing.two_threads),
            f"{timing.megabytes:.0f}",
            f"{workload.peer}, {timing.peer_setting}",
            rounded(1000 * timing.peer),
            rounded(timing.speedup),
            targets.mark(workload.target, timing.speedup >= (workload.target or 0)) + aim,
            "; ".join(f"{name} {rounded(1000 * s)}" for name, s in timing.others.items()),
        )


def print_scaling(targets: Targets) -> None:
    header("Work", "Seconds", "At ten times", "MB", "At ten times", "Target ratio")
    for name, *calls in batch_workloads.tenfold():
        small, large = (best_seconds(call, 2) for call in calls)
        sizes = (f"{peak_megabytes(call):.0f}" for call in calls)
        row(name, f"{small:.3f}", f"{large:.3f}", *sizes, targets.mark(15, large < 15 * small))


def print_kernels(targets: Targets) -> None:
    header("Kernel", "ns a draw", "Floor, ns", "Over the floor", "Target, ns")
    small = {}
    for name, cost, floor in kernel_costs.per_draw():
        limit = small.setdefault(name.partition(",")[0], 2 * cost)
        target = targets.mark(round(limit, 3), cost < limit) if "10,000,000" in name else ""
        row(name, f"{cost:.3f}", f"{floor:.2f}", f"{cost / floor:.2g}", target)
    header("Order of a million values", "Time over that of shuffled data", "Target")
    for name, ratio in kernel_costs.awkward_orders():
        row(name, f"{ratio:.1f}", targets.mark(5, ratio < 5))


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
    "functions": partial(print_speed, function_workloads.compiled_functions),
    "batches": partial(print_speed, batch_workloads.batches),
    "dependent": partial(print_speed, dependent_workloads.workloads),
    "methods": partial(print_speed, method_workloads.published_methods),
    "permutations": partial(print_speed, permutation_workloads.permutations),
    "tolerance": partial(print_speed, tolerance_workloads.against_the_twin),
    "curves": partial(print_speed, curve_workloads.against_numpy),
    "fdanova": partial(print_speed, curve_workloads.against_fdanova),
    "waits": partial(print_waits, tolerance_workloads.immediate),
    "r": partial(print_speed, r_workloads.against_r),
    "reading": partial(print_speed, reading_workloads.large_file),
    "kernels": print_kernels,
    "scaling": print_scaling,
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
    warnings.simplefilter("ignore", RuntimeWarning)  # some workloads are degenerate on purpose
    targets = Targets()
    for suite in suites:
        SUITES[suite](targets)
    return 0 if targets.all_met else 1


if __name__ == "__main__":
    sys.exit(main())
