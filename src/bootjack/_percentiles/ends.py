"""Interval ends from exact distributions. They are values that the difference can take."""

from collections.abc import Sequence

import numpy as np

from bootjack import _core
from bootjack._engine.status import Status
from bootjack._engine.types import Floats, Records
from bootjack._percentiles.exact import ExactDifference

# A share of the distribution that a run of the usual length would not show.
_UNSEEN = 1e-4


def exact_ends(
    differences: Sequence[ExactDifference],
    estimates: Floats,
    rounding: Floats,
    rates: Floats,
    corrects: bool,
) -> tuple[Records, int]:
    """The ends and the status that `_core.simultaneous_ends` gives for replicates."""
    shares, status = None, 0
    triples = zip(differences, estimates, rounding, strict=True)
    beyond = np.transpose([_shares_beyond(*triple) for triple in triples])
    if corrects:
        sides = np.count_nonzero(beyond >= _UNSEEN, axis=0)
        # Ties count as half. An estimate at the edge of the distribution allows no correction.
        shares = np.where(sides == 2, (1 + beyond[0] - beyond[1]) / 2, 0.5)
        status = Status.ONE_SIDED_REPLICATES * bool((sides == 1).any())
    below, above = _tails(rates, shares)
    ends = np.zeros(len(rates), _core.DIFFERENCE_ENDS)
    ends["rate"], ends["ties"] = rates, 1 - beyond.sum(axis=0)
    for end, difference, low, high in zip(ends, differences, below, above, strict=True):
        end["low"], end["high"] = difference.lower_end(low), -difference.mirrored().lower_end(high)
        end["standard_error"] = difference.standard_error()
    return ends, status


def _shares_beyond(
    difference: ExactDifference, estimate: float, rounding: float
) -> tuple[float, float]:
    below = difference.at_most(np.nextafter(estimate - rounding, -np.inf))
    above = difference.mirrored().at_most(np.nextafter(-estimate - rounding, -np.inf))
    return below, above


def _tails(rates: Floats, shares_below: Floats | None) -> Floats:
    """The mass to leave below and above. Given the shares below the estimates, it is BC's."""
    if shares_below is None:
        return np.array([rates / 2, rates / 2])
    from scipy.special import ndtr, ndtri

    bias = ndtri(shares_below)
    return np.asarray(ndtr([ndtri(rates / 2) + 2 * bias, ndtri(rates / 2) - 2 * bias]))
