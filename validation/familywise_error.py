"""How often `compare_percentiles` finds a difference between samples of one population."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import bootjack as bj

LEVEL = 0.90
TREES = bj.datasets.crown_density("AL")
DECILES = {"probabilities": np.arange(1, 10) / 10}


class Scenario(NamedTuple):
    draw: Callable[[np.random.Generator], Any]
    options: dict[str, Any]


SCENARIOS = {
    "Lognormal, n = 100": Scenario(lambda g: g.lognormal(size=(2, 100)), {}),
    "Normal, n = 1,000, nine deciles": Scenario(lambda g: g.normal(size=(2, 1000)), DECILES),
    "The same, BC": Scenario(lambda g: g.normal(size=(2, 1000)), DECILES | {"method": "BC"}),
    "Normal, n = 300, three groups": Scenario(lambda g: g.normal(size=(3, 300)), {}),
    "Normal pairs, r = 0.5, n = 200": Scenario(
        lambda g: g.normal(size=(2, 200)) + g.normal(size=200), {"paired": True}
    ),
    "Normal in steps of 0.1 SD, n = 300": Scenario(lambda g: g.normal(size=(2, 300)).round(1), {}),
    "Alabama's crown densities, n = 300": Scenario(lambda g: g.choice(TREES, (2, 300)), {}),
}


class Outcome(NamedTuple):
    bonferroni: float  # family-wise error rates
    joint: float
    length_ratio: float  # of the joint intervals' mean length to Bonferroni's
    ever_wider: bool


def simulate(scenario: Scenario, data_sets: int) -> Outcome:
    generator = np.random.default_rng(0)
    rejections, lengths, ever_wider = np.zeros(2), np.zeros(2), False
    for _ in range(data_sets):
        samples, seed = scenario.draw(generator), int(generator.integers(2**63))
        options = scenario.options | {"confidence_level": LEVEL, "rng": seed, "workers": 1}
        results = [
            bj.compare_percentiles(*samples, adjustment=name, **options)
            for name in ("bonferroni", "joint")
        ]
        widths = [np.subtract(*result.confidence_interval[::-1]) for result in results]
        rejections += [result.reject for result in results]
        lengths += [width.sum() for width in widths]
        ever_wider |= bool((widths[1] > widths[0]).any())
    return Outcome(*rejections / data_sets, lengths[1] / lengths[0], ever_wider)


if __name__ == "__main__":
    print("| Data | Bonferroni | Joint | Length ratio | Ever wider |\n|---|---:|---:|---:|---|")
    for name, scenario in SCENARIOS.items():
        bonferroni, joint, ratio, ever_wider = simulate(scenario, 2000)
        wider = "yes" if ever_wider else "no"
        print(
            f"| {name} | {bonferroni:.3f} | {joint:.3f} | {ratio:.2f} | {wider} |",
            flush=True,
        )
