"""The default tolerance bound on random designs, levels, quantiles and components."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

import bootjack as bj

KINDS = ("crossed", "sparse", "unreplicated", "nested", "one-way")
# None of them is a default.
LEVELS, QUANTILES = (0.85, 0.9, 0.975, 0.98), (0.05, 0.2, 0.65, 0.85, 0.975, 0.995)
SEED = 2002


def random_design(kind: str, rng: np.random.Generator) -> np.ndarray:
    rows, columns = np.exp(rng.uniform(np.log(2), np.log(21), 2)).astype(int)
    if kind == "one-way":
        return rng.integers(1, 9, rows)
    if kind == "nested":
        parents = np.r_[np.arange(rows), rng.integers(rows, size=columns)]
        return (parents == np.arange(rows)[:, None]) * rng.integers(1, 5, len(parents))
    while True:
        counts = rng.integers(1, 2 if kind == "unreplicated" else 6, (rows, columns))
        counts *= rng.random(counts.shape) < (0.35 if kind == "sparse" else 0.9)
        if min(counts.any(0).sum(), counts.any(1).sum()) > 1:
            return counts


def trials(designs: int, methods: tuple[str, ...]) -> Iterator[dict[str, Any]]:
    """Half of the components are even shares of the variance; half span a factor of 1,000."""
    rng = np.random.default_rng(SEED)
    for number in range(designs):
        kind = KINDS[number % len(KINDS)]
        counts, level = random_design(kind, rng), rng.choice(LEVELS)
        truths = np.r_[rng.dirichlet([1] * 4, 5), 10 ** rng.uniform(-3, 0, (5, 4))]
        options = {"confidence_level": level, "quantile": rng.choice(QUANTILES), "rng": number}
        for method in methods:
            size = round(2000 / (1 - level)) if method == "uniform" else 1000
            study = bj.simulate.tolerance_noncoverage(
                counts, truths, method=method, n_datasets=size, progress=False, **options
            )
            for rate, length in zip(study.noncoverage, study.mean_bound, strict=True):
                ratio = rate / (1 - level)
                yield {
                    "kind": kind,
                    "level": level,
                    "method": method,
                    "ratio": ratio,
                    "length": length,
                }


def main() -> None:
    found = pd.DataFrame(trials(100, ("uniform", "bagui-calibrated")))
    print("Noncoverage over its nominal value.\n")
    print("| Designs | Cases | Mean | Lowest | Highest | Bagui, mean | highest | Length ratio |")
    print("|---" + "|---:" * 7 + "|")
    groups = [*found.groupby("kind", sort=False)]
    groups += [(f"all at {level:.1%}", part) for level, part in found.groupby("level")]
    for name, part in groups:
        ours, other = (rows for _, rows in part.groupby("method", sort=False))
        length = np.median(ours.length.to_numpy() / other.length.to_numpy())
        figures = [
            *ours.ratio.agg(["mean", "min", "max"]),
            *other.ratio.agg(["mean", "max"]),
            length,
        ]
        print(f"| {name} | {len(ours)} |", " | ".join(f"{x:.2f}" for x in figures), "|")


if __name__ == "__main__":
    main()
