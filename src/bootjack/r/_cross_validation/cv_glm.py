"""K-fold cross-validation (Davison and Hinkley 1997, algorithm 6.5)."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bootjack._engine.runtime import options
from bootjack._engine.runtime.progress import Progress, ProgressOption
from bootjack._engine.schemes.r_generator import takes_turns
from bootjack._engine.schemes.streams import RandomSource
from bootjack._engine.status import warn
from bootjack._engine.types import Floats
from bootjack.r._arguments import r_generator, require_callable, scalar
from bootjack.r._cross_validation.model import Refittable
from bootjack.r._format import format_call
from bootjack.r._lists import RList


@dataclass(frozen=True, repr=False, eq=False)
class CrossValidation(RList):
    """What `cv_glm` returns.

    Attributes
    ----------
    K
        The number of folds that was used.
    delta
        The estimated prediction error: raw, and adjusted for fitting to fewer rows than there are.
    call, seed
        The call, and R's ``.Random.seed`` at its start.
    """

    __module__ = "bootjack.r"

    call: str
    K: int
    delta: Floats
    seed: NDArray[np.int32] = field(repr=False)


@takes_turns
def cv_glm(
    data: Any,
    glmfit: Any,
    cost: Callable[[Floats, Floats], Any] | None = None,
    K: int | None = None,
    *,
    rng: RandomSource = None,
    progress: ProgressOption = None,
) -> CrossValidation:
    """The cross-validated prediction error of a generalized linear model, with R's folds.

    Parameters
    ----------
    data
        The data of the model, or None. The model holds its data, so only the rows are counted.
    glmfit
        A statsmodels ``GLM``, ``OLS``, ``WLS``, ``Logit``, ``Probit`` or ``Poisson`` model, or its
        fit, from arrays or a formula. Its weights, offset and exposure follow their rows.
    cost
        ``cost(observed, predicted)`` gives one number; by default, the mean squared difference.
    K
        The number of folds; by default, one for each row. As in R, it moves to the nearest number
        that gives folds of about equal size.
    rng
        An `RNG`, which advances as R's does, or a seed for one.

    Notes
    -----
    Each fold is predicted from a fit to the others. As in R, weights enter the fits but not the
    cost, and a binomial response is a proportion. This needs the ``statsmodels`` extra.

    References
    ----------
    A. C. Davison and D. V. Hinkley (1997), *Bootstrap Methods and Their Application*, Cambridge
    University Press.

    Examples
    --------
    >>> import bootjack as bj
    >>> import statsmodels.api as sm  # doctest: +SKIP
    >>> fit = sm.OLS([1, 3, 2, 5, 4, 7], sm.add_constant(range(6))).fit()  # doctest: +SKIP
    >>> bj.r.cv_glm(None, fit).delta.round(3)  # doctest: +SKIP
    array([1.678, 1.589])
    """
    require_callable("cost", cost)
    model, generator = Refittable(glmfit), r_generator(rng)
    observed, size = model.response, len(model.response)
    if data is not None and len(data) != size:
        raise ValueError(
            f"`data` has {len(data):,} rows, but the model has {size:,}; if it dropped rows with "
            "missing values, drop them from `data` too"
        )
    asked = size if K is None else options.integer("K", K)
    if not 2 <= asked <= size:
        raise ValueError(f"`K` must be from 2 to the number of rows, {size:,}; got {asked}")
    count = _nearest_even_split(asked, size)

    def error(y: Floats, predicted: Floats) -> float:
        if cost is None:
            return float(np.mean((y - predicted) ** 2))
        return scalar("cost(observed, predicted)", cost(y.copy(), predicted.copy()))

    seed = generator.random_seed
    folds = generator.sample(count * math.ceil(size / count), size) % count
    raw, adjustment = 0.0, error(observed, model.fitted)
    with Progress(progress, count) as report:
        for fold in range(count):
            if (left_out := folds == fold).any():
                predicted, share = model.predict_without(left_out), left_out.mean()
                raw += share * error(observed[left_out], predicted[left_out])
                adjustment -= share * error(observed, predicted)
            report(fold + 1)
    problems = list(dict.fromkeys(model.problems))
    if count != asked:
        problems.append(f"`K` was set to {count}, so that the folds are of about equal size.")
    if not np.isfinite(raw + adjustment):
        problems.append("Some predictions are not finite, so neither is the error.")
    warn(problems)
    call = format_call("cv_glm", {"data": data, "glmfit": glmfit, "cost": cost, "K": K})
    return CrossValidation(call, count, np.array([raw, raw + adjustment]), seed)


def _nearest_even_split(count: int, size: int) -> int:
    """Of the numbers of folds that a whole fold size gives; the larger of two as near."""
    candidates = np.round(size / np.arange(1, size // 2 + 1))
    return int(candidates[np.argmin(np.abs(candidates - count))])
