"""A cluster as one value, for the formulas."""

from dataclasses import replace

import numpy as np

from bootjack._engine.data.samples import Data, RaggedSample
from bootjack._engine.data.strata import Strata


def of_clusters(data: Data) -> Data:
    """Each cluster's weighted mean with its total weight, as ragged series.

    These have the weighted mean of the rows, and are independent of each other.
    """
    (sample,) = data.samples
    assert sample.clusters is not None
    series = np.repeat(np.arange(data.n_series), np.ravel(sample.lengths()))
    values, weights = (np.ravel(column).astype(np.float64) for column in sample.columns)
    labels = np.broadcast_to(sample.clusters, sample.columns[0].shape).ravel()
    if data.omit and sample.missing is not None:
        kept = ~np.ravel(sample.missing)
        series, values, weights, labels = (a[kept] for a in (series, values, weights, labels))
    keys, first, cluster = np.unique(series << 32 | labels, return_index=True, return_inverse=True)
    # In order of appearance, so that the spelling of labels changes no sum.
    order = np.argsort(first)
    totals = np.bincount(cluster, weights, len(keys))
    shares = weights / np.where(totals == 0, 1, totals)[cluster]
    base = values[first]
    means = base + np.bincount(cluster, shares * (values - base[cluster]), len(keys))
    offsets = np.searchsorted(keys >> 32, np.arange(data.n_series + 1))
    missing = np.isnan(means + totals)[order]
    whole = RaggedSample(
        (means[order], totals[order]),
        Strata([0, len(keys)]),
        missing if missing.any() else None,
        offsets=offsets,
    )
    return replace(data, samples=(whole,))
