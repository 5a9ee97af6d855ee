"""Clustered data and time series, and the rows that their resamples hold."""

import numpy as np
from scipy import signal

import bootjack as bj


def clustered(sizes, seed=0, shape=()):
    """Values and labels, with the rows of the clusters shuffled together."""
    rng = np.random.default_rng(seed)
    labels = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    effects = rng.normal(size=(*shape, len(sizes)))[..., labels]
    return np.exp(0.5 * (effects + rng.normal(size=effects.shape))), labels


def autoregressive(phi, *shape, seed=0):
    noise = np.random.default_rng(seed).normal(size=(*shape[:-1], shape[-1] + 100))
    return signal.lfilter([1], [1, -phi], noise)[..., 100:]


def resampled_rows(sizes, n_resamples, **options):
    """For each resample, the rows that a Python statistic gets from each sample."""
    seen = []

    def record(*rows):
        seen.append([row.copy() for row in rows])
        return float(len(seen))

    options = {"method": "normal", "compile": False, "rng": 1} | options
    bj.bootstrap([np.arange(size) for size in sizes], record, n_resamples=n_resamples, **options)
    return seen[-n_resamples:]
