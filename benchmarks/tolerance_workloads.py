"""Tolerance bounds against the vectorized twin that the tests check them with."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy import stats

import bootjack as bj
from bootjack._tolerance import margins
from harness import Workload

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from smith_designs import COUNTS, draw, labels
from tolerance_twin import Twin

RNG = np.random.Generator(np.random.SFC64(0))
Z, ONES = stats.norm.ppf(0.9), np.ones(4)
# The shape of the paper's survey of San Francisco Bay.
BAY = np.random.default_rng(0).integers(0, 4, (36, 13))


def bay_bound(**options: object) -> Callable[[], object]:
    rows, columns = labels(BAY)
    y = draw(rows, columns, ONES, np.random.default_rng(0))
    return partial(bj.tolerance_bound, y, rows, columns, rng=1, **options)


def in_batches(work: Callable[[int], object], total: int, sizes: tuple[int, ...]) -> dict:
    def run(size: int) -> None:
        for _ in range(total // size):
            work(size)

    return {f"batch={size}": partial(run, size) for size in sizes}


def against_the_twin() -> Iterator[Workload]:
    bay, small = Twin(BAY), Twin(COUNTS["A"])
    _, sums = bay.observe(*bay_bound().args)
    yield Workload(
        "bootstrap bound, 36 × 13, 10,000 simulations",
        bay_bound(method="bootstrap", n_resamples=10_000),
        "NumPy",
        in_batches(
            lambda size: bay.bootstrap(sums, Z, 0.05, size, RNG), 10_000, (250, 1000, 10_000)
        ),
        10,
    )
    yield Workload(
        "calibrated Bagui bound, the same",
        bay_bound(method="bagui-calibrated", n_calibrations=10_000),
        "NumPy",
        in_batches(
            lambda size: bay.calibrated_bagui(sums, Z, 0.05, size, RNG), 10_000, (250, 1000, 10_000)
        ),
        10,
    )
    yield Workload(
        "calibrated bootstrap bound, 36 × 13, 300 × 300",
        bay_bound(method="bootstrap-calibrated", n_calibrations=300, n_resamples=300),
        "NumPy",
        {
            f"batch={size}": partial(bay.calibrated_bootstrap, sums, Z, 0.05, 300, 300, RNG, size)
            for size in (1, 5, 50)
        },
        10,
    )

    def study(size: int) -> None:
        small.calibrated_bagui(small.simulate(ONES, size, RNG)[1], Z, 0.05, 1000, RNG)

    evaluate = partial(bj.simulate.tolerance_noncoverage, COUNTS["A"], ONES, rng=1)
    yield Workload(
        "noncoverage of calibrated Bagui, 3 × 3, 300 data sets × 1,000",
        partial(evaluate, method="bagui-calibrated", n_datasets=300),
        "NumPy",
        in_batches(study, 300, (10, 50, 300)),
        10,
    )


def immediate() -> Iterator[tuple[str, Callable[[], object]]]:
    def first_bound() -> object:
        margins._calibration.cache_clear()
        return again()

    again = bay_bound()
    yield "default tolerance bound, 36 × 13", first_bound
    yield "another on the same design", again
    rows, columns = RNG.integers(1000, size=10**6), RNG.integers(10_000, size=10**6)
    yield (
        "variance_components, a million observations in 1,000 × 10,000",
        partial(bj.variance_components, RNG.normal(size=10**6), rows, columns),
    )
