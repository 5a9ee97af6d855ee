"""Prints the table of bootstrap methods in docs/which-interval.md. It takes several minutes."""

import argparse

import pandas as pd

import bootjack as bj

SMOOTH, ROBUST = ("mean", "std"), ("median", "mad")
NAMES = {"mean": "Means", "median": "Medians", "std": "SDs", "mad": "MADs"}
METHODS = ("t", "percentile", "BCa", "studentized", "calibrated")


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


def print_rows(frame):
    for measure, name in NAMES.items():
        for size in frame.index.unique("n_x"):
            rows = [frame.loc[measure, method, size] for method in METHODS]
            cells = [f"{row.coverage:.3f} ({row.mean_length:.1f})" for row in rows]
            print("|", " | ".join([name, str(size), *cells]), "|", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--datasets", type=int, default=10_000)
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    print_rows(study(2, (10, 20, 50, 100), options.datasets, workers=options.workers))


if __name__ == "__main__":
    main()
