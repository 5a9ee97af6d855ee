"""A statsmodels model as a generalized linear model that can be fitted to some of its rows."""

import copy
import warnings
from typing import Any

import numpy as np

from bootjack._engine.runtime.extras import import_extra
from bootjack._engine.types import Array, Floats


class Refittable:
    """`response` is what R calls ``glmfit$y``: proportions, where the model has counts of both."""

    def __init__(self, glmfit: Any) -> None:
        self._sm = import_extra("statsmodels.api", "statsmodels", "`cv_glm`")
        model = getattr(glmfit, "model", glmfit)
        self._family = _family_of(model, self._sm)
        self.response = np.asarray(model.endog, np.float64)
        self._design = np.asarray(model.exog, np.float64)
        if self.response.ndim != 1:
            raise ValueError("`glmfit` must have one response")
        if not (np.isfinite(self.response).all() and np.isfinite(self._design).all()):
            raise ValueError("`glmfit` has missing or infinite values; drop those rows first")
        self._offset, self._weights = np.zeros(len(self.response)), np.ones(len(self.response))
        for name in ("offset", "exposure"):  # statsmodels keeps the log of the exposure
            if (values := getattr(model, name, None)) is not None:
                self._offset += np.asarray(values)
        is_glm = type(model) is self._sm.GLM
        for name in ("freq_weights", "var_weights", "n_trials") if is_glm else ("weights",):
            self._weights *= np.asarray(getattr(model, name, 1))
        self.problems = list[str]()
        self._learned = _LearnedTerms.of(model, self.problems)
        self._rank = _rank(self._design[self._weights > 0])
        self._start: Floats | None = None
        self.fitted = self._predict(self._design, np.ones(len(self.response), bool))
        if model is not glmfit:
            self._check_is_the_same_fit(glmfit)

    def predict_without(self, left_out: Array) -> Floats:
        """The mean response of every row, from a fit to the rows that are not left out."""
        design = self._design if self._learned is None else self._learned.design(~left_out)
        if _rank(design[~left_out & (self._weights > 0)]) < self._rank:
            rows = np.flatnonzero(left_out)
            raise ValueError(
                f"without row {rows[0]}{' and the rest of its fold' * (len(rows) > 1)}, the model "
                "cannot be determined: a level of a factor or a predictor occurs only there, or "
                "too few rows are left. Merge rare levels, or drop that term"
            )
        return self._predict(design, ~left_out)

    def _predict(self, design: Floats, rows: Array) -> Floats:
        rows = rows & (self._weights > 0)
        # Columns of one size keep the solver from taking a large power for the only one.
        design = _scaled(design)
        y, offset, weights = self.response[rows], self._offset[rows], self._weights[rows]
        families = self._sm.families
        if type(self._family) is families.Gaussian and isinstance(
            self._family.link, families.links.Identity
        ):
            roots = np.sqrt(weights)
            scaled = design[rows] * roots[:, None]
            coefficients = np.linalg.lstsq(scaled, (y - offset) * roots, rcond=None)[0]
        else:
            # Each fit would repeat the same warnings, so they are gathered into one.
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                model = self._sm.GLM(y, design[rows], self._family, offset, var_weights=weights)
                fit = model.fit(self._start, atol=1e-14, rtol=1e-11)
            if not fit.converged or any("Separation" in w.category.__name__ for w in caught):
                self.problems.append(
                    "Some fits did not converge or separated the responses perfectly, so their "
                    "predictions are doubtful."
                )
            elif rows.all() and self._learned is None:
                self._start = fit.params
            coefficients = fit.params
        return np.asarray(self._family.link.inverse(design @ coefficients + self._offset))

    def _check_is_the_same_fit(self, fit: Any) -> None:
        theirs = self._family.link.inverse(self._design @ np.asarray(fit.params) + self._offset)
        allowed = 1e-3 * np.ptp(self.response) + 1e-8 * np.abs(self.response).max()
        if not np.abs(theirs - self.fitted).max() <= allowed:
            raise ValueError(
                "`glmfit` is not the maximum likelihood fit, which is what `cv_glm` repeats: it "
                "is penalized or constrained, or did not converge. To cross-validate the maximum "
                "likelihood fit, pass `glmfit.model`"
            )


def _family_of(model: Any, sm: Any) -> Any:
    """Subclasses, such as GEE and GLMGam, fit something else, and so are refused."""
    families = sm.families
    if type(model) is sm.GLM:
        family = copy.deepcopy(model.family)
        if isinstance(family, families.Binomial):
            family.n = 1  # the numbers of trials become weights
        return family
    known = {
        sm.OLS: families.Gaussian(),
        sm.WLS: families.Gaussian(),
        sm.Logit: families.Binomial(),
        sm.Probit: families.Binomial(families.links.Probit()),
        sm.Poisson: families.Poisson(),
    }
    if type(model) not in known:
        raise TypeError(
            "`glmfit` must be a statsmodels GLM, OLS, WLS, Logit, Probit or Poisson model, or "
            f"its fit; got {type(model).__name__}"
        )
    return known[type(model)]


def _scaled(design: Floats) -> Floats:
    sizes = np.abs(design).max(axis=0, initial=0)
    return np.asarray(design / np.where(sizes > 0, sizes, 1))


def _rank(design: Floats) -> int:
    return int(np.linalg.matrix_rank(_scaled(design))) if design.size else 0


class _LearnedTerms:
    """A formula with terms that learn from the data, as a spline does its knots.

    As in R, they learn again from each training set.
    """

    def __init__(self, terms: Any, environment: Any, frame: Any) -> None:
        self._terms, self._environment, self._frame = terms, environment, frame

    @classmethod
    def of(cls, model: Any, problems: list[str]) -> "_LearnedTerms | None":
        data = model.data
        spec: Any = getattr(data, "model_spec", None) or getattr(data, "design_info", None)
        if not hasattr(spec, "factor_infos"):
            if getattr(spec, "transform_state", None):
                problems.append(
                    "The formula's transforms keep what they learned from all the data, such as "
                    "knots. With patsy as the formula engine, they learn from each training set."
                )
            return None
        states = [info.state for info in spec.factor_infos.values()]
        if not any(state.get("transforms") for state in states):
            return None
        import pandas as pd

        patsy = import_extra("patsy", "statsmodels", "`cv_glm`")
        frame = pd.DataFrame(model.data.frame)
        if len(frame) != len(model.endog):
            frame = frame.loc[model.data.row_labels]
        environment = patsy.EvalEnvironment([state["eval_env"].namespace for state in states])
        return cls(patsy.ModelDesc([], spec.terms), environment, frame)

    def design(self, training: Array) -> Floats:
        patsy = import_extra("patsy", "statsmodels", "`cv_glm`")
        try:
            learned = patsy.dmatrix(self._terms, self._frame[training], self._environment)
            return np.asarray(patsy.dmatrix(learned.design_info, self._frame, NA_action="raise"))
        except patsy.PatsyError as error:
            raise ValueError(
                "the formula, fitted without a fold, cannot predict that fold. Its variables "
                "must be columns of the data, each level must occur in several folds, and `bs` "
                f"needs `lower_bound` and `upper_bound`. patsy says: {error.message}"
            ) from None
