"""Intervals by formula for the metrics that are shares of some cases."""

import numpy as np

from bootjack._engine.intervals.auto import moments
from bootjack._engine.intervals.auto.ends import Ends, Tails
from bootjack._engine.intervals.auto.series_tables import SeriesTable

KERNELS = ("accuracy", "precision", "recall", "f1")


def of_rate(kernel: str, table: SeriesTable, contrast: str, tails: Tails) -> Ends | None:
    """Given how many cases a share is of, the number right is binomial.

    F1 is 2J / (1 + J), where J is the share right among the true or predicted positives.
    """
    truth, first, *others = table.columns
    if contrast == "difference" and kernel == "accuracy":
        gains = np.subtract(first == truth, others[0] == truth, dtype=np.float64)
        return moments.of_paired_proportions(table, gains, tails)
    if contrast != "none":
        return None
    counts = np.full(truth.shape, kernel == "accuracy")
    counts |= (truth == 1) & (kernel != "precision") | (first == 1) & (kernel != "recall")
    n = table.total(counts)
    share = table.total(counts & (first == truth)) / np.maximum(n, 1)
    ends = moments.of_proportion(share, n, tails)
    return (
        Ends._make([*(2 * j / (1 + j) for j in ends[:3]), ends.choice]) if kernel == "f1" else ends
    )
