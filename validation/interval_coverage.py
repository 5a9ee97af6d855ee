"""Prints the tables of docs/which-interval.md. It takes about a quarter of an hour on two cores."""

import argparse

import numpy as np
import pandas as pd
from scipy import stats

import bootjack as bj

SMOOTH, ROBUST = ("mean", "std"), ("median", "mad")
NAMES = {"mean": "Means", "median": "Medians", "std": "SDs", "mad": "MADs"}
METHODS = ("t", "percentile", "BCa", "studentized", "calibrated")


def rounded(distribution):
    values = np.arange(np.ceil(distribution.ppf(1 - 1e-12)))
    masses = np.diff(distribution.cdf(np.r_[values - 0.5, np.inf]))
    return stats.rv_discrete(values=(values, masses / masses.sum()))


OTHER_DESIGNS = {
    "gamma": (stats.gamma(1.5, scale=3), stats.gamma(9, scale=0.5)),
    "Student's t": (stats.t(5, scale=2), stats.t(5)),
    "rounded": tuple(rounded(stats.lognorm(shape, scale=4)) for shape in (0.8, 0.2)),
}


def study(design, sizes, n_datasets, **options):
    """Where there is an inner bootstrap, a fifth of the data sets and 499 resamples."""
    nested = {"n_datasets": n_datasets // 5, "n_resamples": 499}
    runs = [
        {"methods": METHODS[:3], "n_datasets": n_datasets},
        {"methods": "studentized", "measures": SMOOTH, "n_datasets": n_datasets},
        {"methods": "studentized", "measures": ROBUST, **nested},
        {"methods": "calibrated", **nested},
    ]
    simulate = bj.simulate.two_sample_coverage
    frames = [simulate(design, sizes=sizes, rng=8, **run, **options).to_frame() for run in runs]
    return pd.concat(frames).droplevel("n_y").sort_index()


def print_rows(frame, label):
    for measure, name in NAMES.items():
        for size in frame.index.unique("n_x"):
            rows = [frame.loc[measure, method, size] for method in METHODS]
            cells = [f"{row.coverage:.3f} ({row.mean_length:.1f})" for row in rows]
            print("|", " | ".join([name, str(label or size), *cells]), "|", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--datasets", type=int, default=10_000)
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    print_rows(study(2, (10, 20, 50, 100), options.datasets, workers=options.workers), None)
    for name, design in OTHER_DESIGNS.items():
        print()
        print_rows(study(design, 20, options.datasets // 2, workers=options.workers), name)


if __name__ == "__main__":
    main()
