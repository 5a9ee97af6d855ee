"""A seeded call of every statistic, scheme and method, for builds and threads to be compared on.

Those in `EXACT` promise the same bits everywhere. Those in `CLOSE` pass through the C library,
SciPy's special functions or BLAS. Only the package's own dependencies are needed.
"""

from functools import partial

import numpy as np
import pandas as pd

import bootjack as bj
from bootjack import statistics as st

SEEDED = {"rng": 7, "n_resamples": 99, "workers": 2}
# Skewed, and made without the system's logarithm. No vector width divides the length.
X, Y, Z = 1 / (np.random.default_rng(0).random((3, 203)) + 0.1)
LONG = 1 / (np.random.default_rng(1).random(70_001) + 0.1) - 2
TIED, TRUTH, GUESS = np.round(3 * X), X + Y > 4, X + Z > 4
LABELS = np.arange(203) * 7 % 29
ROWS, COLUMNS = np.arange(203) % 6, np.arange(203) // 6 % 5
CURVES, OTHER_CURVES = LONG[:1517].reshape(41, 37), LONG[-1517:].reshape(41, 37) + 0.3

OF_ONE = ["mean", "sum", "var", "std", "skewness", "kurtosis", "coefficient_of_variation"]
OF_ORDER = ["median", "iqr", "mad", "trimmed_mean"]
OF_ROWS = {
    "moments": ([*OF_ONE, "geometric_mean"], X),
    "order": (OF_ORDER, TIED),
    "quantiles": (st.quantile([0.03, 0.5, 0.9]), X),
    "weighted": ("weighted_mean", X, Y),
    "pairs": (["correlation", "covariance"], X, Y),
    "ratio": ("ratio_of_means", X, Y),
    "spearman": ("spearman", TIED, Y),
    "errors": (["mae", "rmse", "r2"], X, Y),
    "scores": (["roc_auc", "average_precision"], TRUTH, TIED),
    "classes": (["accuracy", "precision", "recall", "f1"], TRUTH, GUESS),
    "macro_f1": ("macro_f1", ROWS, COLUMNS),
    "regression": (st.linear_regression(), X, Y, Z),
    "traced": (lambda a, b: np.log(np.mean((a - b) ** 2)) - np.median(a) / np.std(b), X, Y),
}
SCHEMES = {
    "independent": {},
    "strata": {"strata": ROWS},
    "clusters": {"clusters": LABELS},
    **{kind: {"blocks": kind, "block_length": 5} for kind in ("stationary", "circular", "moving")},
}


def replicates(statistic, *data, paired=True, **options):
    options |= {"method": "percentile", "paired": paired, **SEEDED}
    return bj.bootstrap(data, statistic, **options).bootstrap_distribution


def permuted(kind, statistic, *data):
    return bj.permutation_test(data, statistic, permutation_type=kind, **SEEDED).null_distribution


def curve_test(test, method):
    found = bj.functional.two_sample(CURVES, OTHER_CURVES, test=test, method=method, **SEEDED)
    return [found.statistic, found.pvalue]


def r_stream():
    rng = bj.r.RNG(7)
    return [rng.runif(700), rng.sample(1000, 700), rng.sample(203, 700, replace=True)]


def table(method, /, *data, **options):
    found = method(*data, **options)
    frame = found if isinstance(found, pd.DataFrame) else found.to_frame()
    return frame.select_dtypes("number").to_numpy(float)


EXACT = {
    **{
        f"{name}, {scheme}": partial(replicates, *case, **options)
        for name, case in OF_ROWS.items()
        for scheme, options in SCHEMES.items()
    },
    **{
        name: partial(replicates, name, TIED, np.round(3 * Y[:150]), paired=False)
        for name in ("cohens_d", "probability_of_superiority")
    },
    "long sums": partial(replicates, ["mean", "std"], LONG),
    "long order": partial(replicates, ["median", "mad"], LONG),
    "short batch": partial(replicates, "mean", LONG[:1400].reshape(20, 70)),
    "table": partial(replicates, ["mean", "std", "median"], X, counts=10**6 * (1 + LABELS)),
    "table of pairs": partial(replicates, "correlation", X, Y, counts=10**6 * (1 + LABELS)),
    "regrouped": partial(permuted, "independent", st.difference("mean"), X, Y),
    "regrouped medians": partial(permuted, "independent", st.difference("median"), TIED, Y),
    "swapped": partial(permuted, "samples", st.difference("mean"), X, Y),
    "paired anew": partial(permuted, "pairings", "correlation", X, Y),
    "percentiles": lambda: bj.compare_percentiles(TIED, Y, **SEEDED).bootstrap_distribution,
    "R's stream": r_stream,
}
CLOSE = {
    **{
        method: partial(
            table, bj.bootstrap, [X], ["mean", "median", "huber"], method=method, **SEEDED, **more
        )
        for method, more in {
            "BCa": {},
            "auto": {},
            "studentized": {"n_inner": 20},
            "calibrated": {"n_inner": 20},
        }.items()
    },
    **{
        f"curves, {test}, {method}": partial(curve_test, test, method)
        for test in ("L2", "Fmax")
        for method in ("bootstrap", "permutation")
    },
    "many replicates": partial(table, bj.bootstrap, [X - 2], "mean", rng=7, n_resamples=20_001),
    "chosen blocks": partial(table, bj.bootstrap, [X], "mean", blocks="stationary", **SEEDED),
    "paired percentiles": partial(table, bj.compare_percentiles, TIED, Y, paired=True, **SEEDED),
    "hedges_g": partial(replicates, "hedges_g", X, Y, paired=False),
    "jackknife": partial(table, bj.jackknife, [X], "var"),
    "two_sample": partial(table, bj.two_sample, X, Y, **SEEDED),
    "weighted_mean": partial(table, bj.weighted_mean, X, Y),
    "pointwise": partial(
        table, bj.functional.pointwise, CURVES, OTHER_CURVES, method="bootstrap", **SEEDED
    ),
    "tolerance": partial(table, bj.tolerance_bound, X, ROWS, COLUMNS, method="bootstrap", **SEEDED),
    "grouped": lambda: table(
        bj.grouped, pd.DataFrame({"g": LABELS, "x": X}), "g", bj.bootstrap, x="x", **IN_GROUPS
    ),
    "R's variates": lambda: [bj.r.RNG(7).rnorm(700), bj.r.RNG(7).rexp(700)],
    "R's boot": lambda: bj.r.boot(X, "var", 99, rng=bj.r.RNG(7)).t,
}
IN_GROUPS = {"statistic": "mean", **SEEDED}
