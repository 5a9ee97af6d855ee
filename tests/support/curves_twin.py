"""The tests for curves, written out plainly. Groups are a list of matrices."""

import numpy as np


def trapezoid(values, t):
    return ((values[..., 1:] + values[..., :-1]) / 2 * np.diff(t)).sum(-1)


def statistics(groups, t, equal_var=True, centres=None):
    """Resamples run along leading axes, and are measured from `centres`."""
    sizes = np.array([group.shape[-2] for group in groups])
    n, k = sizes.sum(), len(sizes)
    means = [group.mean(-2) for group in groups]
    means = means if centres is None else [m - c for m, c in zip(means, centres, strict=True)]
    overall = sum(size * mean for size, mean in zip(sizes, means, strict=True)) / n
    between = sum(size * (mean - overall) ** 2 for size, mean in zip(sizes, means, strict=True))
    shares = (k - 1) * (sizes - 1) / (n - k) if equal_var else 1 - sizes / n
    within = sum(share * group.var(-2, ddof=1) for share, group in zip(shares, groups, strict=True))
    return _of_squares(between, within, t)


def _of_squares(between, within, t):
    return {
        "L2": trapezoid(between, t),
        "F": trapezoid(between, t) / trapezoid(within, t),
        "GPF": trapezoid(between / within, t) / np.ptp(t),
        "Fmax": (between / within).max(-1),
        "pointwise": between / within,
    }


def null_distribution(groups, t, scheme, equal_var, count, rng):
    if scheme == "within":
        drawn = [group[rng.integers(len(group), size=(count, len(group)))] for group in groups]
        return statistics(drawn, t, equal_var, [group.mean(0) for group in groups])
    rows = np.concatenate([group - (scheme == "pooled") * group.mean(0) for group in groups])
    indices = rng.integers(len(rows), size=(count, len(rows)))
    indices = indices if scheme == "pooled" else rng.random(indices.shape).argsort()
    ends = np.cumsum([len(group) for group in groups])[:-1]
    return statistics(np.split(rows[indices], ends, axis=1), t, equal_var)


def draw_groups(sizes, points, seed=0):
    rng = np.random.default_rng(seed)
    t = np.sort(rng.uniform(0, 5, points))
    return [
        (1 + g / 3) * rng.exponential(size=(n, points)).cumsum(1) - g / 3 * np.arange(points)
        for g, n in enumerate(sizes)
    ], t


def paired_statistics(differences, t):
    between = differences.shape[-2] * differences.mean(-2) ** 2
    return _of_squares(between, differences.var(-2, ddof=1), t)
