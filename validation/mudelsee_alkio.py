"""Reruns the Monte Carlo study of Mudelsee and Alkio (2007), and checks its conclusions."""

import argparse
import itertools
import sys

import numpy as np
import pandas as pd

import bootjack as bj

SIZES = (5, 10, 20, 50, 100)
ROBUST = {"median": "mean", "mad": "std"}


def run_study(n_datasets, sizes):
    """Coverage by experiment, measure, method and sizes."""
    experiments = {f"design {d}": (d, {"sizes": sizes}) for d in (1, 2)}
    for rho, paired in itertools.product((0.6, 0.9), (False, True)):
        name = f"{'paired' if paired else 'pairs ignored'}, {rho}"
        options = {"correlation": rho, "paired": paired, "measures": ("mean", "median")}
        experiments[name] = (1, options | {"sizes": SIZES})
    simulate = bj.simulate.two_sample_coverage
    frames = {
        name: simulate(design, n_datasets=n_datasets, rng=2007, **options).to_frame()
        for name, (design, options) in experiments.items()
    }
    return pd.concat(frames, names=["experiment"]).sort_index()


def variation_of_bound(n_datasets, counts):
    """Figure 1: the coefficient of variation of the upper percentile bound, over data sets."""
    source = np.random.default_rng(2007)
    x = source.lognormal(0, 1, (n_datasets, 100))
    y = 0.5 * source.lognormal(0, 0.5, (n_datasets, 100))
    shares = {}
    for count in counts:
        result = bj.two_sample(
            x, y, axis=1, method="percentile", n_resamples=count, keep_distribution=False, rng=1
        )
        # Resampling adds its variance to that between data sets; this is the rise that it causes.
        shares[count] = max(
            1 / np.sqrt(1 - np.mean(r.monte_carlo_error.high**2) / r.confidence_interval.high.var())
            for r in result.values()
        )
    return pd.Series(shares) - 1


def conclusions(study, rises):
    """Each with what was measured, and whether it holds."""
    bca = study.xs("BCa", level="method")
    error = (bca.miss_low - 0.025).abs() + (bca.miss_high - 0.025).abs()
    for robust, classical in ROBUST.items():
        better, worse = (error["design 2", key].mean() for key in (robust, classical))
        text = f"BCa's tail errors in design 2: {robust} {better:.3f}, {classical} {worse:.3f}"
        yield f"Robust measures cover better. {text}", better < worse
    lengths = bca.mean_length["design 1"]
    for robust, classical in ROBUST.items():
        ratio = (lengths[robust] / lengths[classical]).mean()
        text = f"In design 1, {robust} over {classical}: {ratio:.2f}"
        yield f"They are about 1.5 times longer. {text}", 1.2 < ratio < 2
    for rho in (0.6, 0.9):
        wrong, right = (
            1 - bca.coverage[f"{name}, {rho}", "mean", 100, 100]
            for name in ("pairs ignored", "paired")
        )
        text = f"At a correlation of {rho} and n = 100, misses {wrong:.3f}; paired, {right:.3f}"
        yield f"Ignoring pairs fails. {text}", wrong < 0.01 and 0.025 < right < 0.085
    text = ", ".join(f"{rise:.1%} at {count:,}" for count, rise in rises.items())
    levels_off = rises[1999] < 0.01 < rises[99]
    yield f"Resampling noise levels off near 2,000. It adds to a bound's spread {text}", levels_off


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--datasets", type=int, default=10_000)
    parser.add_argument("--output", help="a CSV file for every rate and length")
    options = parser.parse_args()
    study = run_study(options.datasets, list(itertools.product(SIZES, SIZES)))
    if options.output:
        study.to_csv(options.output)
    equal = study.query("n_x == n_y").droplevel("n_y")
    print(equal.coverage.unstack("n_x").round(3).to_string(), end="\n\n")
    found = list(conclusions(study, variation_of_bound(options.datasets, (99, 499, 1999, 9999))))
    for text, holds in found:
        print("holds:" if holds else "FAILS:", text)
    return 0 if all(holds for _, holds in found) else 1


if __name__ == "__main__":
    sys.exit(main())
