"""How often each test for curves rejects a true hypothesis at the 5% level."""

from typing import NamedTuple

import numpy as np

from bootjack import functional

GRID = np.linspace(0, 1, 40)
RESAMPLES = 399
_WAVES = np.sqrt(2) * np.cos(np.pi * np.outer(np.arange(8), GRID))
_CLOSED, _RESAMPLED = ("naive", "bias-reduced"), ("bootstrap", "permutation")
TESTS = [
    *((test, method, True) for test in ("L2", "F") for method in (*_CLOSED, *_RESAMPLED)),
    *(("GPF", method, True) for method in ("naive", *_RESAMPLED)),
    *(("Fmax", method, True) for method in _RESAMPLED),
    *((test, method, False) for test in ("L2", "F") for method in (*_CLOSED, "bootstrap")),
    *((test, "bootstrap", False) for test in ("GPF", "Fmax")),
]


class Scenario(NamedTuple):
    sizes: tuple[int, ...]
    is_skewed: bool = False
    is_unequal: bool = False

    def draw(self, rng: np.random.Generator) -> list[np.ndarray]:
        """Eight cosines with falling SDs. If unequal, the first group is wider and rougher."""
        groups = []
        for size in self.sizes:
            scores = (
                rng.exponential(size=(size, 8)) - 1
                if self.is_skewed
                else rng.normal(size=(size, 8))
            )
            is_odd = self.is_unequal and not groups
            groups.append(
                (scores * (1 + is_odd) * (0.8 if is_odd else 0.6) ** np.arange(8)) @ _WAVES
            )
        return groups


SCENARIOS = {
    "Gaussian, 10 + 10": Scenario((10, 10)),
    "Gaussian, 20 + 30 + 40": Scenario((20, 30, 40)),
    "Skewed, 10 + 10": Scenario((10, 10), is_skewed=True),
    "Skewed, 20 + 30 + 40": Scenario((20, 30, 40), is_skewed=True),
    "Unequal, 20 + 30 + 40": Scenario((20, 30, 40), is_unequal=True),
}


def rejection_rates(scenario: Scenario, data_sets: int) -> dict[tuple[str, str, bool], float]:
    """The pointwise tests compare the first two groups."""
    rng, totals = np.random.default_rng(0), {}
    labels = np.repeat(np.arange(len(scenario.sizes)), scenario.sizes)
    for _ in range(data_sets):
        groups = scenario.draw(rng)
        curves, found = np.concatenate(groups), {}
        options = {"grid": GRID, "n_resamples": RESAMPLES, "rng": rng, "workers": 1}
        for test, method, equal in TESTS:
            result = functional.anova(
                curves, labels, test=test, method=method, equal_var=equal, **options
            )
            found[test, method, equal] = result.pvalue <= 0.05
        for equal in (True, False):
            for method in ("t", "z", "bootstrap"):
                result = functional.pointwise(
                    *groups[:2], method=method, equal_var=equal, **options
                )
                found["pointwise", method, equal] = np.mean(result.pvalue <= 0.05)
            found["simultaneous band", "bootstrap", equal] = result.significant.any()
        totals = {key: totals.get(key, 0.0) + rejected for key, rejected in found.items()}
    return {key: total / data_sets for key, total in totals.items()}


if __name__ == "__main__":
    columns = [rejection_rates(scenario, 4000) for scenario in SCENARIOS.values()]
    print(
        "| Test | Method | `equal_var` |",
        " | ".join(SCENARIOS),
        "|\n|---|---|---" + "|---:" * len(columns) + "|",
    )
    for key in sorted(columns[0], key=lambda key: not key[2]):
        print("|", " | ".join([*map(str, key), *(f"{column[key]:.3f}" for column in columns)]), "|")
