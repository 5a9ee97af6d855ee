"""The default bounds of a data set, with the uncertainty of its line and its power."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from bootjack._engine.types import Floats
from bootjack._tolerance.components import scaling
from bootjack._tolerance.fit import KNOTS, Band
from bootjack._tolerance.goal import Goal
from bootjack._tolerance.margins import Rule
from bootjack._tolerance.model import Line, Model, PowerProfile, standardize

# Powers are tried at these shares of the way to each end of the plausible ones.
_SHARES = (0.22, 0.43, 0.62, 0.78, 0.9, 0.97)
# An error in the power moves both ends of an interval one way, by as much as their score squared.
# Near the centre that hardly changes the content, so part of the critical deviance serves. Ends at
# this score need all of it, as validation/tolerance_fits.py measures.
_FAR_SCORE = 3.0


def find_bands(
    model: Model, rule: Rule, goals: Sequence[Goal], profile: PowerProfile | None
) -> tuple[Band, ...]:
    """The first is at the fitted power.

    As in a profile likelihood bound, another power uses up part of the critical deviance, and its
    allowance shrinks to what the rest would give.
    """
    if profile is None:
        return (_band(model, rule, goals, 1.0, 1.0),)
    models = [(model, 1.0)]
    if goals[0].alpha < 0.5:
        models += _rivals(model, profile, _critical_deviance(rule, goals[0]))
    # The power was chosen to make the residuals small, which costs them a degree of freedom.
    widening = math.sqrt(rule.df / max(rule.df - 1, 1))
    return tuple(_band(one, rule, goals, left, widening) for one, left in models)


def _critical_deviance(rule: Rule, goal: Goal) -> float:
    """As for one more coefficient in a regression, whose F test is exact."""
    from scipy.special import stdtrit

    df = max(rule.df - 1, 1)
    critical = rule.df * math.log1p(float(stdtrit(df, goal.alpha)) ** 2 / df)
    return critical * min(goal.score / _FAR_SCORE, 1) ** 2 if goal.is_interval else critical


def _rivals(model: Model, profile: PowerProfile, critical: float) -> Iterator[tuple[Model, float]]:
    from scipy.optimize import brentq

    best = model.transform.power
    least = profile.deviance(best)

    def left(power: float) -> float:
        return 1 - max(profile.deviance(power) - least, 0) / critical

    for edge in (-profile.widest, profile.widest):
        is_plausible = left(edge) >= 0
        end = edge if is_plausible else brentq(left, best, edge, xtol=1e-9)
        for share in (*_SHARES, *[1] * is_plausible):
            power = best + share * (end - best)
            yield profile.model(power), math.sqrt(max(left(power), 0))


def _band(model: Model, rule: Rule, goals: Sequence[Goal], kept: float, widening: float) -> Band:
    middle, unit = scaling(model.residuals)
    scaled = (model.residuals - middle) / unit
    mean, x = scaled.mean(), model.covariate
    margins: list[Floats] = []
    for goal in goals:
        plain, allowance = rule.terms(goal, scaled[:, None] - mean, (0.0,) if x is None else KNOTS)
        margins.append((plain + kept * allowance)[0] * widening * unit)
    line = model.line or Line(0.0, float(middle + mean * unit), 0.0)
    return Band(model.transform, line, 1.0 if x is None else standardize(x)[1], np.array(margins).T)
