"""The nine quantiles, bit for bit, above all where a position is within rounding of a knot."""

import numpy as np
import pytest

import bootjack as bj


def probabilities(n):
    """Decimals, and the knots of every type with their neighbours among the doubles."""
    k = np.unique(np.r_[0:4, n // 3, n // 2, n - 1, n])
    shifts = [(0, 0), (-0.5, 0), (0, 1), (-1, -1), (-1 / 3, 1 / 3), (-3 / 8, 1 / 4)]
    knots = np.concatenate([(k + a) / max(n + b, 1) for a, b in shifts])
    near = knots[:, None] + np.spacing(knots)[:, None] * np.arange(-10, 6)
    return np.unique(np.r_[np.arange(101) / 100, near.ravel()].clip(0, 1))


@pytest.mark.parametrize(
    "kind",
    [
        kind if kind in (1, 7) else pytest.param(kind, marks=pytest.mark.current_r)
        for kind in range(1, 10)
    ],
)
def test_quantiles(r, agree, kind):
    for n in [*range(1, 26), 49, 50, 64, 90, 100, 170, 1000]:
        x, p = np.random.default_rng(n).normal(size=n).round(1 + 9 * (n % 3)), probabilities(n)
        ours = bj.r.boot(x, bj.statistics.quantile(p, method=kind), 1, rng=1).t0
        theirs = r(f"quantile(x, p, type = {kind}, names = FALSE)", x=x, p=p)
        agree("Quantiles of all nine types", ours, theirs, 0)
