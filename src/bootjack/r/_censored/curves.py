"""Survival curves: estimated as R's survival package does, or read from what a user has."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from bootjack._engine.data.arrays import finite_vector
from bootjack._engine.types import Array, Floats, Integers


class Curve(NamedTuple):
    """As from R's ``survfit``, it lists the censored times too: R's draws depend on them."""

    time: Floats
    surv: Floats

    def distribution(self) -> tuple[Floats, Floats]:
        """Times and their probabilities. What survives the last time lies at infinity."""
        time, surv = self
        if surv[-1] > 0:
            time, surv = np.append(time, np.inf), np.append(surv, 0)
        return time, np.append(1, surv[:-1]) - surv

    def at(self, times: Floats) -> Floats:
        return np.asarray(np.append(1, self.surv)[np.searchsorted(self.time, times, "right")])


class RiskTable(NamedTuple):
    """A row for each distinct time."""

    time: Floats
    at_risk: Array
    failed: Array


def risk_table(times: Floats, failed: Array, weights: Floats | None = None) -> RiskTable:
    distinct, rows = np.unique(times, return_inverse=True)
    weights = np.ones(len(times)) if weights is None else weights
    at_risk = np.cumsum(np.bincount(rows, weights)[::-1])[::-1]
    return RiskTable(distinct, at_risk, np.bincount(rows, weights * failed))


def product_limit(times: Floats, failed: Array) -> Curve:
    """Kaplan and Meier's estimate."""
    table = risk_table(times, failed)
    return Curve(table.time, np.cumprod((table.at_risk - table.failed) / table.at_risk))


def censoring_curve(times: Floats, failed: Array) -> Curve:
    """A failure leaves the risk set just before a censoring at the same time."""
    return product_limit(np.where(failed, np.nextafter(times, -np.inf), times), ~failed)


def baseline_curve(times: Floats, failed: Array, risks: Floats, is_efron: bool) -> Curve:
    """Cox's model at a relative risk of 1, with Efron's or Breslow's rule for tied failures."""
    counts = risk_table(times, failed).failed.astype(np.int64)
    table = risk_table(times, failed, risks)
    rows = np.repeat(np.arange(len(counts)), counts)
    # By Efron's rule, each of d tied failures takes 1/d of their risk from those that follow.
    gone = (np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]) / counts[rows] * is_efron
    steps = 1 / (table.at_risk[rows] - gone * table.failed[rows])
    return Curve(table.time, np.exp(-np.cumsum(np.bincount(rows, steps, len(counts)))))


def read_curves(name: str, given: Any, labels: Sequence[Any]) -> list[Curve]:
    """A curve for each stratum, from one curve, a list in the order of `labels`, or a mapping."""
    if isinstance(given, Mapping):
        if missing := [label for label in labels if label not in given]:
            raise ValueError(f"`{name}` has no curve for the stratum {missing[0]!r}")
        listed = [given[label] for label in labels]
    else:
        listed = list(given) if isinstance(given, list | tuple) and not _is_pair(given) else [given]
    if len(listed) != len(labels):
        raise ValueError(
            f"`{name}` must have a curve for each of its strata, {len(labels)}, but has "
            f"{len(listed)}. A vector of `strata` divides `F_surv`; a second column, `G_surv`"
        )
    return [_checked(name, *_time_and_survival(name, curve)) for curve in listed]


def _is_pair(given: Any) -> bool:
    if not (isinstance(given, list | tuple) and len(given) == 2):
        return False
    first = given[0]
    return hasattr(first, "__len__") and all(np.isscalar(value) for value in first)


def _time_and_survival(name: str, curve: Any) -> tuple[Any, Any]:
    if _is_pair(curve):
        return curve[0], curve[1]
    curve = getattr(curve, "sf", curve)
    if hasattr(curve, "quantiles") and hasattr(curve, "probabilities"):
        return curve.quantiles, curve.probabilities
    if hasattr(curve, "surv_times") and hasattr(curve, "surv_prob"):
        # statsmodels leaves out the censored times and rounds otherwise; both change R's draws.
        own = product_limit(np.asarray(curve.time, np.float64), np.asarray(curve.status) == 1)
        theirs = Curve(curve.surv_times, curve.surv_prob).at(own.time)
        return own.time, own.surv if np.allclose(own.surv, theirs, 0, 1e-12) else theirs
    raise TypeError(
        f"a curve in `{name}` must be a pair (times, survival), a result of `scipy.stats.ecdf` or "
        f"a statsmodels `SurvfuncRight`; got {type(curve).__name__}"
    )


def _checked(name: str, times: Any, survival: Any) -> Curve:
    time = finite_vector(f"the times of `{name}`", times)
    surv = finite_vector(f"the survival of `{name}`", survival, len(time))
    if not time.size or (np.diff(time) <= 0).any():
        raise ValueError(f"each curve in `{name}` must have one or more times, in rising order")
    if (np.diff(surv, prepend=1, append=0) > 0).any():
        raise ValueError(f"the survival of `{name}` must lie from 1 to 0, and never rise")
    return Curve(time, surv)


def read_cox(
    cox: Any, times: Floats, failed: Array, members: list[Integers]
) -> tuple[Floats, bool]:
    """The linear predictors, and whether ties follow Efron's rule, which is R's default."""
    if not hasattr(cox, "model"):
        if hasattr(cox, "fit"):
            raise TypeError("`cox` must be fitted: pass the result of its `fit()`")
        return finite_vector("`cox`, the linear predictors,", cox, len(times)), True
    model = cox.model
    if not (hasattr(model, "ties") and hasattr(model, "surv")):
        raise TypeError(f"`cox` must be the fit of a statsmodels PHReg; got {type(model).__name__}")
    if not (np.array_equal(model.endog, times) and np.array_equal(model.status == 1, failed)):
        raise ValueError("`cox` was fitted to other times or censoring indicators than `data` has")
    if model.entry is not None and np.any(model.entry):
        raise ValueError("`cox` has entry times, which `censboot` cannot simulate")
    own = np.zeros(len(times)) if model.strata is None else np.asarray(model.strata)
    if len(set(own)) != len(members) or any(len(set(own[rows])) > 1 for rows in members):
        raise ValueError("`strata` must be those with which `cox` was fitted")
    linear = model.exog @ np.asarray(cox.params) + (0 if model.offset is None else model.offset)
    return finite_vector("the linear predictor of `cox`", linear), model.ties == "efron"
