"""How often the tests for curves reject a true hypothesis at the 5% level, and whether they say so.

Give the name of a study: levels, cautions or schedules.
"""

import contextlib
import functools
import sys
import warnings

import numpy as np

from bootjack import BootjackWarning, functional
from curve_cases import DAYS, GRID, VISITS, Case, Visits

_CLOSED, _RESAMPLED = ("naive", "bias-reduced"), ("bootstrap", "permutation")
TESTS = [
    *((test, method, True) for test in ("L2", "F") for method in (*_CLOSED, *_RESAMPLED)),
    *(("GPF", method, True) for method in ("naive", *_RESAMPLED)),
    *(("Fmax", method, True) for method in _RESAMPLED),
    *((test, method, False) for test in ("L2", "F") for method in (*_CLOSED, "bootstrap")),
    *((test, "bootstrap", False) for test in ("GPF", "Fmax")),
]
LEVELS = [
    *(Case(name, sizes) for name in ("Gaussian", "skewed") for sizes in ((10, 10), (20, 30, 40))),
    Case("Gaussian", (20, 30, 40), "wider, rougher"),
    Case("Gaussian", (20, 20), paired=True),
]
CAUTIONS = [
    Case("Gaussian", (30, 30)),
    Case("Gaussian", (40, 40), paired=True),
    Case("skewed", (60, 100)),
    Case("Gaussian", (4, 4)),
    Case("Gaussian", (4, 30), "SD × 2"),
    Case("Gaussian", (25, 70), "SD × 1.2"),
    Case("white", (12, 30), "SD × 1.2"),
    Case("skewed", (18, 18), "SD × 4"),
    Case("lognormal", (15, 60)),
    Case("returning", (30, 30)),
    Case("0/1", (20, 20)),
    Case("surviving", (16, 64)),
    Case("counts", (6, 6)),
    Case("Gaussian", (8, 8), paired=True),
    Case("returning", (30, 30), paired=True),
    Case("lognormal", (30, 30), "SD × 2", paired=True),
]


def outcomes(case: Case, groups: list[np.ndarray], **options) -> dict[tuple, tuple[float, bool]]:
    """For each test, whether it rejects and whether it cautions. The pointwise tests compare the
    first two groups, and give the share of points rejected."""
    labels, found = np.repeat(np.arange(len(groups)), case.sizes), {}
    run = (
        functools.partial(functional.two_sample, *groups, paired=True)
        if case.paired
        else functools.partial(functional.anova, np.concatenate(groups), labels)
    )
    for test, method, equal in TESTS:
        if equal or not case.paired:
            found[test, method, equal] = False, False
            # GPF and Fmax refuse 0/1 curves that part completely at some point.
            with contextlib.suppress(*[ValueError] * (test in ("GPF", "Fmax"))):
                result = run(test=test, method=method, equal_var=equal, **options)
                found[test, method, equal] = result.pvalue <= 0.05, bool(result.cautions)
    for equal in (True, False)[: 2 - case.paired]:
        for method in ("t", "z", "bootstrap"):
            result = functional.pointwise(
                *groups[:2], paired=case.paired, method=method, equal_var=equal, **options
            )
            is_cautioned = bool(result.cautions)
            found["pointwise", method, equal] = np.mean(result.pvalue <= 0.05), is_cautioned
        found["simultaneous band", "bootstrap", equal] = result.significant.any(), is_cautioned
    return found


def rates(case: Case, data_sets: int, resamples: int = 399) -> dict[tuple, np.ndarray]:
    """For each test: the shares rejected, cautioned, and rejected without a caution."""
    rng, totals = np.random.default_rng(0), {}
    options = {"grid": GRID, "n_resamples": resamples, "rng": rng, "workers": 1}
    with warnings.catch_warnings(action="ignore", category=BootjackWarning):
        for _ in range(data_sets):
            for key, outcome in outcomes(case, case.draw(rng), **options).items():
                totals[key] = totals.get(key, 0) + _shares(*outcome)
    return {key: total / data_sets for key, total in totals.items()}


def schedule_rates(visits: Visits, data_sets: int, n: int = 60) -> np.ndarray:
    """The same shares for the F test: on what `smooth` returns, and on plain copies."""
    rng, totals = np.random.default_rng(0), np.zeros((2, 3))
    for _ in range(data_sets):
        groups = visits.draw(rng, n)
        for total, given in zip(totals, (groups, map(np.array, groups)), strict=True):
            result = functional.two_sample(*given, grid=DAYS, test="F", workers=1)
            total += _shares(result.pvalue <= 0.05, "unequal-schedules" in result.cautions)
    return totals / data_sets


def _shares(rejected: float, is_cautioned: bool) -> np.ndarray:
    return np.array([rejected, is_cautioned, rejected * (not is_cautioned)], float)


def _row(*cells: object) -> None:
    shown = (f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("|", " | ".join(shown), "|", flush=True)


def levels() -> None:
    columns = [rates(case, 1000) for case in LEVELS]
    _row("Test", "Method", "`equal_var`", *LEVELS)
    for key in sorted(columns[0], key=lambda key: not key[2]):
        found = (column[key][0] if key in column else "" for column in columns)
        _row(*key[:2], "yes" if key[2] else "no", *found)


def cautions() -> None:
    _row("Curves", "Rejected, worst test", "Without a caution, worst test", "Cautioned, all tests")
    for case in CAUTIONS:
        found = rates(case, 500, 99)
        rejected, cautioned, silent = np.transpose(list(found.values()))
        _row(case, rejected.max(), silent.max(), cautioned.mean())


def schedules() -> None:
    _row("Schedules", "Rejected", "Cautioned", "Cautioned, as plain arrays")
    for name, visits in VISITS.items():
        known, plain = schedule_rates(visits, 200)
        _row(name, known[0], known[1], plain[1])


if __name__ == "__main__":
    studies = {study.__name__: study for study in (levels, cautions, schedules)}
    for name in sys.argv[1:] or studies:
        studies[name]()
