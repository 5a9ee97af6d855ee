"""Prints the table of metrics and regressions in docs/metrics.md. It takes about a minute."""

import argparse
import warnings

import numpy as np

import bootjack as bj

_POPULATION = 2_000_000


def scores(prevalence, separation, cut=None, models=1):
    """Each class scores normally. A second model separates them a fifth less."""

    def draw(rng, shape):
        truth = rng.random(shape) < prevalence
        each = [separation * (1 - i / 5) * truth + rng.normal(size=shape) for i in range(models)]
        return truth, *(score if cut is None else score > cut for score in each)

    return draw


def line(n_predictors, *, is_even=True):
    """The first predictor has slope 1. Uneven errors have its magnitude as their SD."""

    def draw(rng, shape):
        x = rng.normal(size=(n_predictors, *shape))
        return x[0] + rng.normal(size=shape) * (1 if is_even else abs(x[0])), *x

    return draw


CASES = [
    ("AUC 0.80, half positive", "roc_auc", scores(0.5, 1.2), (60, 400)),
    ("AUC 0.80, a tenth positive", "roc_auc", scores(0.1, 1.2), (60, 400)),
    ("AUC 0.98, half positive", "roc_auc", scores(0.5, 3), (30, 400)),
    (
        "Difference of AUCs, a tenth positive",
        bj.statistics.difference("roc_auc"),
        scores(0.1, 1.5, models=2),
        (60, 400),
    ),
    ("Average precision, half positive", "average_precision", scores(0.5, 1.2), (60, 400)),
    ("Recall 0.93, a tenth positive", "recall", scores(0.1, 3, 1.5), (150, 1500)),
    ("F1, half positive", "f1", scores(0.5, 1.2, 0.6), (60, 400)),
    ("Spearman's correlation", "spearman", line(1), (20, 100)),
    ("R²", "r2", line(1), (20, 100)),
    ("Slope, 8 predictors", "linear_regression", line(8), (50, 200)),
    ("Slope, 8 predictors, uneven errors", "linear_regression", line(8, is_even=False), (50, 200)),
]


def study(statistic, draw, n, method, n_datasets):
    """Whether each interval holds the truth, and whether it has a caution."""
    rng, options = np.random.default_rng(n), {"paired": True, "axis": -1, "rng": 1}
    result = bj.bootstrap(
        draw(rng, (n_datasets, n)), statistic, method=method, n_resamples=999, **options
    )
    low, high = result.confidence_interval
    if statistic == "linear_regression":
        return (low[1] <= 1) & (high[1] >= 1), result.cautions[1] != ""
    whole = getattr(bj.statistics, statistic)() if isinstance(statistic, str) else statistic
    truth = whole(*draw(rng, (_POPULATION,)))
    return (low <= truth) & (truth <= high), result.cautions != ""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--datasets", type=int, default=2000)
    parser.add_argument("--methods", nargs="+", default=["BCa", "auto"])
    options = parser.parse_args()
    warnings.simplefilter("ignore", bj.BootjackWarning)
    for name, statistic, draw, sizes in CASES:
        for n in sizes:
            found = [study(statistic, draw, n, m, options.datasets) for m in options.methods]
            cells = [f"{holds.mean():.3f} ({doubted.mean():.0%})" for holds, doubted in found]
            print("|", " | ".join([name, f"{n:,}", *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
