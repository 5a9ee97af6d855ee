"""How often permutation tests reject a true null hypothesis. Run it to print the manual's table."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import bootjack as bj
from bootjack.statistics import difference

LEVEL, PERMUTATIONS = 0.05, 399
MEANS = difference("mean")


def welch(x, y):
    return (x.mean() - y.mean()) / np.sqrt(x.var(ddof=1) / len(x) + y.var(ddof=1) / len(y))


def _unequal(rng):
    return 3 * rng.normal(size=20), rng.normal(size=80)


def _sites(rng):
    """Most of the first sample comes from the site with the higher values."""
    sites = [np.repeat([1, 0], [15, 5]), np.repeat([1, 0], [5, 15])]
    return [2 * site + rng.normal(size=20) for site in sites], sites


def _stratified(rng, uses_strata):
    data, sites = _sites(rng)
    return _test(rng, data, MEANS, strata=sites if uses_strata else None)


def _correlated_series(rng, adjustment):
    data = rng.normal(size=(2, 12, 50)) + rng.normal(size=(2, 12, 1))
    return _test(rng, data, "cohens_d", adjustment=adjustment)


def _test(rng, data, statistic, **options):
    return bj.permutation_test(data, statistic, n_resamples=PERMUTATIONS, rng=rng, **options)


class Scenario(NamedTuple):
    run: Callable[[np.random.Generator], bj.PermutationTestResult]
    is_exchangeable: bool = True


SCENARIOS = {
    "Means, lognormal, 10 and 30 values": Scenario(
        lambda rng: _test(rng, (rng.lognormal(size=10), rng.lognormal(size=30)), MEANS)
    ),
    "Medians, Poisson counts, 25 and 25": Scenario(
        lambda rng: _test(rng, rng.poisson(4, (2, 25)), difference("median"))
    ),
    "Signs of 20 values from t with 3 degrees of freedom": Scenario(
        lambda rng: _test(rng, (rng.standard_t(3, 20),), "mean", permutation_type="samples")
    ),
    "Correlation, lognormal, 20 pairs": Scenario(
        lambda rng: _test(
            rng, rng.lognormal(size=(2, 20)), "correlation", permutation_type="pairings"
        )
    ),
    "Means at two unlike sites, with `strata`": Scenario(lambda rng: _stratified(rng, True)),
    "The same without": Scenario(lambda rng: _stratified(rng, False), False),
    "Any of 50 correlated series, with the max-statistic": Scenario(
        lambda rng: _correlated_series(rng, "max-statistic")
    ),
    "The same, unadjusted": Scenario(lambda rng: _correlated_series(rng, "none"), False),
    "Equal means; 20 values with SD 3, and 80 with SD 1": Scenario(
        lambda rng: _test(rng, _unequal(rng), MEANS), False
    ),
    "The same with Welch's t": Scenario(lambda rng: _test(rng, _unequal(rng), welch), False),
}


def simulate(scenario: Scenario, data_sets: int) -> tuple[float, float]:
    """The shares of data sets with any rejection, and with any caution."""
    rng, found = np.random.default_rng(0), []
    for _ in range(data_sets):
        result = scenario.run(rng)
        pvalue = result.pvalue if result.adjusted_pvalue is None else result.adjusted_pvalue
        found.append((np.min(pvalue) <= LEVEL, bool(result.advice)))
    rejected, cautioned = np.mean(found, axis=0)
    return rejected, cautioned


if __name__ == "__main__":
    print("| Data | Rejected | With a caution |\n|---|---:|---:|")
    for name, scenario in SCENARIOS.items():
        print("| {} | {:.3f} | {:.3f} |".format(name, *simulate(scenario, 2000)), flush=True)
