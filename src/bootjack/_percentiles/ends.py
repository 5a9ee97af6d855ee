"""Simultaneous interval ends for a family of differences, one in each row.

Ends are values that the difference can take; they are never interpolated.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bootjack._engine.types import Floats, Integers
from bootjack._percentiles.exact import ExactDifference


class Ends(NamedTuple):
    low: Floats
    high: Floats
    standard_error: Floats
    error_rates: Floats  # of each comparison on its own
    is_extreme: bool  # whether some tail is too thin for the number of replicates


def exact_ends(
    differences: Sequence[ExactDifference],
    estimates: Floats,
    rounding: Floats,
    rates: Floats,
    corrects: bool,
) -> Ends:
    shares = None
    if corrects:
        triples = zip(differences, estimates, rounding, strict=True)
        shares = np.array([(d.at_most(e - r) + d.at_most(e + r)) / 2 for d, e, r in triples])
    below, above = _tails(rates, shares)
    return Ends(
        np.array([d.lower_end(tail) for d, tail in zip(differences, below, strict=True)]),
        np.array(
            [-d.mirrored().lower_end(tail) for d, tail in zip(differences, above, strict=True)]
        ),
        np.array([d.standard_error() for d in differences]),
        rates,
        False,
    )


def replicate_ends(
    replicates: Floats,
    estimates: Floats,
    rounding: Floats,
    rates: Floats,
    corrects: bool,
    joint_rate: float | None,
) -> Ends:
    """With `joint_rate`, the rates rise together until that share of replicates is outside."""
    ordered, count = np.sort(replicates, axis=1), replicates.shape[1]
    rows, shares = np.arange(len(ordered)), None
    if corrects:
        gaps, margins = replicates - estimates[:, None], rounding[:, None]
        shares = ((gaps < -margins).mean(axis=1) + (gaps <= margins).mean(axis=1)) / 2

    def ranks(rates: Floats) -> Integers:
        """Counted inwards from each end."""
        return np.asarray((count + 1) * _tails(rates, shares) + 1e-9, np.int64)

    def ends(rates: Floats) -> tuple[Floats, Floats]:
        below, above = np.clip(ranks(rates), 1, count)
        low, high = ordered[rows, below - 1], ordered[rows, count - above]
        return np.where(rates > 0, low, -np.inf), np.where(rates > 0, high, np.inf)

    def share_outside(rates: Floats) -> float:
        low, high = ends(rates)
        outside = (replicates < (low - rounding)[:, None]) | (
            replicates > (high + rounding)[:, None]
        )
        return float(outside.any(axis=0).mean())

    if joint_rate is not None:
        # Beran (1988). The search runs from Bonferroni's rates to an unadjusted one.
        accepted, refused = 1.0, joint_rate / rates.max()
        while (refused - accepted) * rates.max() * count > 0.01:
            middle = (accepted + refused) / 2
            is_within = share_outside(middle * rates) <= joint_rate
            accepted, refused = (middle, refused) if is_within else (accepted, middle)
        rates = accepted * rates
    unit = np.maximum(ordered[:, -1] - ordered[:, 0], np.finfo(float).tiny)
    errors = unit * ((ordered - ordered[:, :1]) / unit[:, None]).std(axis=1, ddof=1)
    return Ends(*ends(rates), errors, rates, bool(((ranks(rates) < 1) & (rates > 0)).any()))


def _tails(rates: Floats, shares_below: Floats | None) -> Floats:
    """The mass to leave below and above. Given the shares below the estimates, it is BC's."""
    if shares_below is None:
        return np.array([rates / 2, rates / 2])
    from scipy.special import ndtr, ndtri

    # A share of 0 or 1 allows no correction; it takes a handful of replicates to get one.
    bias = ndtri(np.where((shares_below > 0) & (shares_below < 1), shares_below, 0.5))
    return np.asarray(ndtr([ndtri(rates / 2) + 2 * bias, ndtri(rates / 2) - 2 * bias]))
