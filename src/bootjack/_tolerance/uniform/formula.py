"""The terms that a plan and a goal put into the margin of csrc/tolerance/formula.hpp."""

from typing import NamedTuple

import numpy as np

from bootjack import _core
from bootjack._engine.types import Floats
from bootjack._tolerance.goal import Goal
from bootjack._tolerance.strata import INTERACTION
from bootjack._tolerance.uniform.plan import Plan


class Formula(NamedTuple):
    """Arrays are by stratum, and then by place along the covariate."""

    goal: Goal
    df: Floats
    of_variance: Floats
    of_centre: Floats
    places: list[_core.FormulaTerms]

    @classmethod
    def of(cls, plan: Plan, goal: Goal, places: Floats) -> "Formula":
        df = plan.effective_df[range(len(plan.kept)), plan.own]
        is_noise = np.array(plan.kept) >= INTERACTION
        of_variance = np.maximum(plan.coefficients(np.ones(len(plan.sources))), 0)
        of_centre = plan.coefficients(plan.line_weights(places))
        of_centre = np.where(is_noise[:, None], of_centre, np.maximum(of_centre, 0))
        alone = []
        for count, variance, centre in zip(df, of_variance, of_centre, strict=True):
            # The floors keep the ratio finite where a stratum has no part in one of the two.
            variance = max(variance, 1e-12)
            factor = goal.factor(count, np.clip(centre / variance, 0.01 / count, 1e12))
            alone.append((factor - goal.score) * np.sqrt(variance))
        terms = [
            _core.FormulaTerms(
                score=goal.score,
                critical=goal.critical,
                df=df,
                of_variance=of_variance,
                of_centre=centres,
                alone=extras,
                noises=plan.noises,
            )
            for centres, extras in zip(of_centre.T, np.transpose(alone), strict=True)
        ]
        return cls(goal, df, of_variance, of_centre, terms)

    def terms(self, constants: Floats, squares: Floats) -> tuple[Floats, Floats]:
        """z sd and the allowance, by data set and place."""
        found = _core.formula_margins(self.places, constants, squares)
        return found[..., 0], found[..., 1]

    def satterthwaite(self, squares: Floats) -> tuple[Floats, Floats]:
        """As `terms`, by pooling the strata. That is accurate only at low confidence levels."""
        parts = self.of_variance[:, None] * squares
        centres = self.of_centre[:, None] * squares[..., None]
        sd = np.sqrt(parts.sum(axis=0))[:, None]
        dfs = parts.sum(axis=0) ** 2 / np.sum(parts**2 / self.df[:, None], axis=0)
        weights = np.maximum(centres.sum(axis=0), centres.max(axis=0)) / sd**2 + 1e-9
        factors = np.array(list(map(self.goal.factor, dfs, weights)))
        return self.goal.score * sd, (factors - self.goal.score) * sd
