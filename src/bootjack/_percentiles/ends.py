"""Interval ends from exact distributions. They are values that the difference can take."""

from collections.abc import Sequence

import numpy as np

from bootjack._engine.types import Floats
from bootjack._percentiles.exact import ExactDifference


def exact_ends(
    differences: Sequence[ExactDifference],
    estimates: Floats,
    rounding: Floats,
    rates: Floats,
    corrects: bool,
) -> Floats:
    """The rows that `_core.simultaneous_ends` gives for replicates."""
    shares = None
    if corrects:
        triples = zip(differences, estimates, rounding, strict=True)
        shares = np.array([(d.at_most(e - r) + d.at_most(e + r)) / 2 for d, e, r in triples])
    below, above = _tails(rates, shares)
    rows = zip(differences, below, above, rates, strict=True)
    return np.transpose(
        [
            (d.lower_end(low), -d.mirrored().lower_end(high), d.standard_error(), rate, 0.0, 0.0)
            for d, low, high, rate in rows
        ]
    )


def _tails(rates: Floats, shares_below: Floats | None) -> Floats:
    """The mass to leave below and above. Given the shares below the estimates, it is BC's."""
    if shares_below is None:
        return np.array([rates / 2, rates / 2])
    from scipy.special import ndtr, ndtri

    # A share of 0 or 1 allows no correction; it takes a handful of replicates to get one.
    bias = ndtri(np.where((shares_below > 0) & (shares_below < 1), shares_below, 0.5))
    return np.asarray(ndtr([ndtri(rates / 2) + 2 * bias, ndtri(rates / 2) - 2 * bias]))
