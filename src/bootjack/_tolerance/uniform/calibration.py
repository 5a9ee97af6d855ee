"""Chooses the constants of the uniform bound for a plan, before the data are looked at.

The chance of a miss is an integral over the error of the centre and the mean squares, which are
taken as multiples of chi-squared. Fixed points evaluate it, so no seed enters.
"""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bootjack import _core
from bootjack._engine.types import Floats
from bootjack._tolerance.goal import Goal
from bootjack._tolerance.strata import FEW, MANY
from bootjack._tolerance.uniform.formula import Formula
from bootjack._tolerance.uniform.inverse import generalized_inverse, product
from bootjack._tolerance.uniform.plan import Plan
from bootjack._tolerance.uniform.scenarios import demanding_scenarios, typical_scenarios

# No bound misses at one rate whatever the components. The worst may exceed the nominal rate by this
# share of it, so that the rest need not fall far below.
_LEEWAY = 0.12
_POINTS_TO_SEARCH, _POINTS_TO_CHECK = 2048, 16_384
# One for each step of the search.
_PENALTIES = (0.02,) * 4 + (0.2,) * 4 + (2.0,) * 4
_NUDGE = 0.004


class Calibration(NamedTuple):
    constants: Floats
    stretch: float  # of the allowance


def calibrate(plan: Plan, goal: Goal) -> Calibration:
    """Brings typical components near the nominal rate, and none beyond the leeway."""
    formula = Formula.of(plan, goal, np.array(plan.places))
    typical = typical_scenarios(plan)
    truths = np.concatenate([typical, demanding_scenarios(plan, goal.alpha)])
    rough = _trials(plan, formula, truths, _POINTS_TO_SEARCH)
    blur = min(0.3, 0.5 / goal.critical**2)

    def rates(constants: Floats) -> tuple[Floats, Floats]:
        """Over alpha, by place and scenario; and their slopes, first by constant."""
        found = np.moveaxis(rough.rates(constants, _NUDGE, blur), 2, 0) / goal.alpha
        return found[0], found[1:] / _NUDGE

    guess = np.array([1.0] * (2 + len(plan.kept)) + [0.3] * len(plan.noises))
    constants = _search(rates, guess, len(typical))

    # However well the search did, this holds the level. Only close cases need the finer look.
    highest = rates(constants)[0].max(axis=0)
    is_close = (highest > 0.85 * highest.max()) | (np.arange(len(truths)) < len(typical))
    fine = _trials(plan, formula, truths[is_close], _POINTS_TO_CHECK)
    needed = fine.stretches(constants, (goal.alpha, goal.alpha * (1 + _LEEWAY)))
    stretch = max(needed[..., 1].max(), needed[:, : len(typical), 0].mean(axis=1).max())
    return Calibration(constants, float(stretch))


def _trials(plan: Plan, formula: Formula, truths: Floats, count: int) -> _core.FormulaTrials:
    goal = formula.goal
    scores, weights = _points(len(plan.kept) + 1, count, goal.critical)
    squares = np.zeros((*plan.expected.shape, count), np.float32)
    for (j, k), mean in np.ndenumerate(plan.expected):
        own, source = scores[j + 1], plan.sources[k]
        is_unadjusted = (plan.kept[j], source) == (FEW, MANY) and not plan.strata.is_adjusted
        if j == 0 and (shared := plan.correlation[k]):
            own = shared * scores[2] + np.sqrt(1 - shared * shared) * own
        elif source in (FEW, MANY) and not is_unadjusted:
            # A factor reaches other strata through the slope. Where its own mean square is low by
            # chance, that cannot be counted on to make up for it.
            own = scores[plan.kept.index(source) + 1]
        if mean:
            squares[j, k] = mean * _chi_squared_over_df(plan.effective_df.item(j, k), own)
    errors = np.sqrt(product(truths, plan.line_weights(np.array(plan.places)))).T
    needed = np.array([goal.needed(-error * scores[0]) for error in errors.flat], np.float32)
    if goal.is_interval:
        # An error of either sign makes an interval miss, and the points favour one.
        weights = 2 * weights * (scores[0] < 0)
    return _core.FormulaTrials(
        formula.places, truths=truths, weights=weights, squares=squares, needed=needed
    )


def _search(
    evaluate: Callable[[Floats], tuple[Floats, Floats]], constants: Floats, n_typical: int
) -> Floats:
    """Levenberg and Marquardt's least squares, with a penalty beyond the leeway.

    The penalty starts mild, as a steep one would stop the search at the first scenario it met.
    """
    rates, slopes = evaluate(constants)
    count = rates.shape[1]
    weights = np.where(np.arange(count) < n_typical, 1 / n_typical, 0.25 / count)

    def misfit(rates: Floats, penalty: float) -> float:
        beyond = np.maximum(rates - (1 + _LEEWAY), 0)
        return float(np.sum(weights * (rates - 1) ** 2 + penalty * beyond**2))

    damping = 0.3
    for penalty in _PENALTIES:
        # The rates are nearly linear, but a step changes which of them are penalized.
        step, is_beyond = np.zeros(len(constants)), rates > 1 + _LEEWAY
        flat = slopes.reshape(len(constants), -1)
        for _ in range(4):
            pull = weights * (rates - 1) + penalty * is_beyond * (rates - (1 + _LEEWAY))
            curvature = product(flat * (weights + penalty * is_beyond).ravel(), flat.T)
            inverse = generalized_inverse(curvature + damping * np.eye(len(constants)))
            step = -product(inverse, product(flat, pull.ravel()))
            is_beyond |= rates + product(flat.T, step).reshape(rates.shape) > 1 + _LEEWAY
        found = evaluate(constants + step)
        if misfit(found[0], penalty) < misfit(rates, penalty):
            constants, (rates, slopes), damping = constants + step, found, damping / 2
        else:
            damping *= 5
    return constants


@functools.lru_cache(maxsize=16)
def _points(dimensions: int, count: int, critical: float) -> tuple[Floats, Floats]:
    """Normal scores from Halton's sequence, moved towards where misses are, and their weights."""
    from scipy.special import exp2, ndtri

    uniform = np.zeros((dimensions, count))
    for row, base in zip(uniform, (2, 3, 5, 7, 11), strict=False):
        digits, unit = np.arange(count), 1.0
        while digits.any():
            unit /= base
            row += unit * (digits % base)
            digits //= base
        row += unit / 2
    plain = ndtri(uniform)
    spread = max(1.0, critical / 2)
    scores = spread * plain - critical / 4
    logs = np.sum(plain * plain - scores * scores, axis=0) / 2
    return scores, exp2(logs * 1.4426950408889634) * spread**dimensions / count


def _chi_squared_over_df(df: float, scores: Floats) -> Floats:
    """At these normal scores. Its fourth root is nearly straight, so a short table serves."""
    from scipy.special import gammaincinv, ndtr

    knots = np.linspace(-12, 6, 361)
    roots = np.interp(scores, knots, np.sqrt(np.sqrt(gammaincinv(df / 2, ndtr(knots)) * 2 / df)))
    return np.asarray(np.square(np.square(roots)))
