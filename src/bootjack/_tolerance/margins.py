"""The margins of the two default bounds, which allow for the error of a fitted line."""

import functools
from dataclasses import dataclass

import numpy as np

from bootjack._engine.types import Floats
from bootjack._tolerance.goal import Goal
from bootjack._tolerance.model import log_variance
from bootjack._tolerance.strata import Strata
from bootjack._tolerance.uniform.calibration import Calibration, calibrate
from bootjack._tolerance.uniform.formula import Formula
from bootjack._tolerance.uniform.plan import Plan

# Where margins are wanted: in SDs of the covariate, from its mean.
Places = tuple[float, ...]
# Towards a level of one half there is no allowance left to calibrate.
_MOST_CALIBRATED_ALPHA = 0.35


@dataclass(frozen=True)
class Independent:
    """The noncentral t bound with leverage, or the like interval. It is exact."""

    n: int
    df: int

    def terms(self, goal: Goal, residuals: Floats, places: Places) -> tuple[Floats, Floats]:
        """z sd and the allowance, by data set and place. `residuals` has a column for each set."""
        sd = np.sqrt(np.sum(residuals * residuals, axis=0) / self.df)[:, None]
        return goal.score * sd, (_exact_factors(self, goal, places) - goal.score) * sd

    def deviance(self, residuals: Floats) -> float:
        """Minus twice the restricted log likelihood, but for a constant."""
        return self.df * log_variance(residuals)


@dataclass(frozen=True)
class Designed:
    """The uniform bound, with the methods of `Independent`."""

    plan: Plan
    df: int

    def terms(self, goal: Goal, residuals: Floats, places: Places) -> tuple[Floats, Floats]:
        squares, formula = self.plan.mean_squares(residuals), _formula(self.plan, goal, places)
        if goal.alpha > _MOST_CALIBRATED_ALPHA:
            return formula.satterthwaite(squares)
        constants, stretch = _calibration(self.plan, goal)
        plain, allowance = formula.terms(constants, squares)
        return plain, stretch * allowance

    def deviance(self, residuals: Floats) -> float:
        squares = self.plan.mean_squares(residuals[:, None])[:, 0]
        # No component is negative, so a mean square that chance makes tiny earns nothing.
        fitted = np.maximum(squares, 1e-9 * squares.max() + 1e-300)
        for stratum, lower, ratio in self.plan.noises:
            fitted[stratum] = max(fitted[stratum], ratio * squares[lower])
        return float(np.sum(self.plan.df * (np.log(fitted) + squares / fitted)))


Rule = Independent | Designed


def choose_rule(n: int, strata: Strata | None, scores: Floats | None) -> Rule:
    """`scores` are the covariate's, with mean 0 and mean square 1."""
    df = n - (1 if scores is None else 2)
    if strata is None or (len(strata.many), len(strata.few)) == (n, 1):
        return Independent(n, df)
    return Designed(Plan.of(strata, scores), df)


@functools.lru_cache(maxsize=64)
def _exact_factors(rule: Independent, goal: Goal, places: Places) -> Floats:
    return goal.factor(rule.df, (1 + np.square(places)) / rule.n)


@functools.lru_cache(maxsize=32)
def _formula(plan: Plan, goal: Goal, places: Places) -> Formula:
    return Formula.of(plan, goal, np.array(places))


@functools.lru_cache(maxsize=32)
def _calibration(plan: Plan, goal: Goal) -> Calibration:
    return calibrate(plan, goal)
