"""A tolerance bound, and what can be asked of it."""

import functools
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine import tables
from bootjack._engine.arrays import first_place, real_array
from bootjack._engine.intervals import ConfidenceInterval
from bootjack._engine.status import warn
from bootjack._engine.tidy import Tidy
from bootjack._engine.types import Array, FloatOrArray, Floats
from bootjack._tolerance.components import VarianceComponents
from bootjack._tolerance.methods import Method
from bootjack._tolerance.model import Line, Transform

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

# The p-value of Shapiro and Wilk's test is approximated only up to this size.
_MOST_TESTED = 5000


class Normality(NamedTuple):
    statistic: float
    pvalue: float


@dataclass(frozen=True)
class Fit:
    transform: Transform
    line: Line | None
    # On the scale of the residuals, by side and quantile.
    limits: Floats
    values: Floats
    covariate: Floats | None
    residuals: Floats

    def __post_init__(self) -> None:
        # They may be the caller's arrays, which may change later.
        for name in ("values", "covariate", "residuals"):
            if (array := getattr(self, name)) is not None:
                object.__setattr__(self, name, array.copy())

    def bounds(self, x: Floats | None) -> Floats:
        """By side, place in `x` and quantile. None stands for the covariate's mean."""
        if self.line is None:
            return self.transform.undo(self.limits)
        heights = np.asarray(self.line.height if x is None else self.line.at(x))
        return self.transform.undo(np.moveaxis(heights[..., None, None] + self.limits, -2, 0))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ToleranceBound(tables.Printed):
    """What `bootjack.tolerance_bound` returns. It prints as a table.

    Attributes
    ----------
    bound
        In the unit of `y`: a number, or an array for several quantiles. With ``two_sided=True``,
        a pair of them, ``low`` and ``high``. With a covariate, the bound at its mean.
    components
        The `VarianceComponents` of the transformed values or their residuals, if a design was used.
    shapiro
        The ``statistic`` and ``pvalue`` of Shapiro and Wilk's test of the same values, or of 5,000
        evenly spaced among them. NaN for fewer than 3.
    calibrated_alpha
        The risk that a calibrated method put in place of the nominal one, or that the
        nonparametric bound really has.
    power, intercept, slope
        Of the transform and the regression, or None. Box and Cox's transform is of
        ``y + offset`` over its geometric mean.
    quantile, confidence_level, two_sided, method, n_resamples, n_calibrations, seed
        What was computed.
    n, n_omitted, notes
        The observations used and left out, and remarks on the data.
    """

    __module__ = "bootjack"

    quantile: FloatOrArray
    calibrated_alpha: FloatOrArray
    confidence_level: float
    two_sided: bool
    components: VarianceComponents | None
    n: int
    n_omitted: int
    seed: int | None
    notes: tuple[str, ...]
    _method: Method
    _fit: Fit

    @property
    def bound(self) -> Any:
        return self._present(self._fit.bounds(None))

    @property
    def method(self) -> str:
        return self._method.name

    @property
    def n_resamples(self) -> int:
        return self._method.n_resamples

    @property
    def n_calibrations(self) -> int:
        return self._method.n_calibrations

    @property
    def power(self) -> float | None:
        return self._fit.transform.power if self._fit.transform.name else None

    @property
    def slope(self) -> float | None:
        return self._fit.line.slope if self._fit.line else None

    @property
    def intercept(self) -> float | None:
        return float(self._fit.line.at(np.zeros(()))) if self._fit.line else None

    # On first use, because importing scipy.stats can take longer than finding the bound.
    @functools.cached_property
    def shapiro(self) -> Normality:
        from scipy.stats import shapiro

        places = np.linspace(0, self.n - 1, min(self.n, _MOST_TESTED)).astype(int)
        tested = self._fit.residuals[places]
        if self.n < 3 or np.ptp(tested) == 0:
            return Normality(math.nan, math.nan)
        statistic, pvalue = shapiro((tested - tested[0]) / np.ptp(tested))
        return Normality(float(statistic), float(pvalue))

    def bound_at(self, covariate: ArrayLike) -> Any:
        """`bound` at these values of the covariate. Several quantiles make the last axis."""
        return self._present(self._fit.bounds(self._covariate(covariate)))

    def exceeds(self, y: ArrayLike, covariate: ArrayLike | None = None) -> Any:
        """Whether new values lie above an upper bound, below a lower one, or outside a pair.

        Several quantiles make the last axis.
        """
        values = _known("`y`", y)[..., None]
        if covariate is None and self._fit.line:
            raise ValueError("this bound depends on a covariate; give it for the new values too")
        x = None if covariate is None else self._covariate(covariate)
        if x is not None and x.ndim and x.shape != values.shape[:-1]:
            raise ValueError(
                f"`covariate` must have the shape of `y`, {values.shape[:-1]}; got {x.shape}"
            )
        bounds = self._fit.bounds(x)
        if np.isnan(bounds).any():
            raise ValueError("the bound is NaN, because the data had missing values")
        below, above = values < bounds[0], values > bounds[-1]
        flags = below | above if self.two_sided else np.where(self.quantile < 0.5, below, above)
        return self._without_spare_axis(flags)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each bound."""
        import pandas as pd

        quantiles, sides = zip(*self._targets(), strict=True)
        columns = {"side": sides, "bound": self._fit.bounds(None).ravel()}
        return pd.DataFrame(columns, index=pd.Index(quantiles, name="quantile"))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The data with the bounds, against the covariate if there is one."""
        from bootjack._plots.tolerance import plot_bounds

        labels = [f"{side} bound, p = {quantile:g}" for quantile, side in self._targets()]
        return plot_bounds(self._fit, labels, ax)

    def _printout(self) -> tables.Printout:
        fit, count = self._fit, self._fit.limits.size
        level = tables.format_level(self.confidence_level) + " confidence"
        level += " for each pair" if self.two_sided else " each" if count > 1 else ""
        run = [self.components._layout() if self.components else f"n = {self.n:,}"]
        run += [self._method.describe(), f"seed {self.seed}"] if self.seed is not None else []
        heading = [
            f"Tolerance bound{'s' if count > 1 else ''}, {self.method} method, {level}",
            "; ".join(run),
        ]
        model = str(fit.transform)
        if fit.line is None or fit.covariate is None:
            header, columns = ["bound"], [fit.bounds(None)]
        else:
            places = [fit.covariate.min(), fit.line.centre, fit.covariate.max()]
            header = [f"at x = {x:.4g}" for x in places]
            columns = [fit.bounds(np.asarray(x)) for x in places]
            sign = "-" if fit.line.slope < 0 else "+"
            model += f" = {self.intercept:.4g} {sign} {abs(fit.line.slope):.4g} x + residual"
        normality = f"Shapiro-Wilk p = {self.shapiro.pvalue:.2g}"
        heading.append(normality if model == "y" else f"{model}; {normality}")
        spread = float(np.ptp(fit.values)) / 10
        rows = [
            [f"{quantile:g}", side, *tables.format_numbers([c.flat[i] for c in columns], spread)]
            for i, (quantile, side) in enumerate(self._targets())
        ]
        notes = list(self.notes)
        if self.shapiro.pvalue < 0.05 and self.method != "nonparametric":
            notes.append(
                "The method assumes normal values, and these may not be. Look at the plot, and "
                f"consider {'another' if fit.transform.name else 'a'} transform."
            )
        return tables.Printout(heading, ["quantile", "side", *header], rows, notes)

    def _tidy(self) -> Tidy:
        """The bound is the finite end of a one-sided interval for the quantile."""
        bounds, targets = self._fit.bounds(None).ravel(), self._targets()
        is_upper = np.array([side == "upper" for _, side in targets])
        fit = self._fit
        plain = np.quantile(fit.residuals, [quantile for quantile, _ in targets])
        columns = {
            "estimate": fit.transform.undo(plain + (fit.line.height if fit.line else 0)),
            "low": np.where(is_upper, -np.inf, bounds),
            "high": np.where(is_upper, bounds, np.inf),
        }
        return Tidy.named([f"{quantile:g} quantile" for quantile, _ in targets], columns)

    def _targets(self) -> list[tuple[float, str]]:
        quantiles = np.ravel(self.quantile).tolist()
        own = [(q, "lower" if q < 0.5 else "upper") for q in quantiles]
        return [(round(1 - q, 15), "lower") for q in quantiles] + own if self.two_sided else own

    def _covariate(self, covariate: ArrayLike) -> Floats:
        if (seen := self._fit.covariate) is None:
            raise ValueError("this bound was found without a covariate")
        x = _known("`covariate`", covariate)
        if ((x < seen.min()) | (x > seen.max())).any():
            warn(
                [
                    f"The covariate was observed from {seen.min():g} to {seen.max():g}; "
                    "beyond that, the bound is extrapolated."
                ]
            )
        return x

    def _present(self, bounds: Floats) -> Any:
        sides = [self._without_spare_axis(side) for side in bounds]
        return ConfidenceInterval(*sides) if self.two_sided else sides[0]

    def _without_spare_axis(self, array: Array) -> Any:
        if np.ndim(self.quantile):
            return array
        return array.item() if array.ndim == 1 else array[..., 0]


def _known(name: str, values: ArrayLike) -> Floats:
    array = real_array(name, values).astype(np.float64)
    if not (is_finite := np.isfinite(array)).all():
        place = f" at {first_place(~is_finite)}" if array.ndim else ""
        raise ValueError(f"{name} has a missing or infinite value{place}")
    return array
