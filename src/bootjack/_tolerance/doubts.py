"""The cautions of a tolerance bound, and their wording."""

from bootjack._engine.cautions import Caution, Wording
from bootjack._engine.types import Floats
from bootjack._tolerance.fit import Fit
from bootjack._tolerance.methods import DEFAULTS, INDEPENDENT
from bootjack._tolerance.normality import Normality, shapiro_wilk, within_design
from bootjack._tolerance.observations import Observations

_LEVEL_OF_CHECK = 0.05


def check_normality(data: Observations, residuals: Floats) -> Normality:
    if data.rows is None:
        return shapiro_wilk(residuals)
    return within_design(residuals, *data.labels(), data.covariate)


def assess(method: str, data: Observations, normality: Normality, *, has_fitted_power: bool) -> int:
    is_parametric = method != "nonparametric"
    # A power changes no ranks, so alone it cannot affect an order statistic.
    has_fit = data.covariate is not None or (has_fitted_power and is_parametric)
    return int(
        Caution.NOT_NORMAL.where(is_parametric and normality.pvalue <= _LEVEL_OF_CHECK)
        | Caution.FIT_TAKEN_AS_KNOWN.where(has_fit and method not in DEFAULTS)
        | Caution.DESIGN_IGNORED.where(data.rows is not None and method in INDEPENDENT)
    )


def wording(method: str, fit: Fit) -> Wording:
    tested = "residuals" if fit.line else "transformed values" if fit.transform.name else "values"
    fitted = "line" if fit.line else "power"
    where = ", above all at the ends of the covariate" if fit.line else ""
    return {
        Caution.NOT_NORMAL: (
            f"The method assumes a normal population, and the {tested} do not look like one, so "
            "the bound may miss far more often than its level says. Look at the plot, and consider "
            f"{'another' if fit.transform.name else 'a'} transform."
        ),
        Caution.FIT_TAKEN_AS_KNOWN: (
            f"The {method} method takes the fitted {fitted} as known, so its bound misses more "
            f'often than its level says{where}. Use method="uniform" to allow for the fit.'
        ),
        Caution.DESIGN_IGNORED: (
            f"The {method} method ignores the rows and columns. If they matter, its bound misses "
            'far more often than its level says; use method="uniform" to allow for them.'
        ),
    }
