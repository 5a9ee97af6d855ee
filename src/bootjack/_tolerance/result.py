"""A tolerance bound, and what can be asked of it."""

import functools
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.cautions import Cautioned, Wording
from bootjack._engine.data.alignment import warn_if_misaligned
from bootjack._engine.data.arrays import first_place, real_array
from bootjack._engine.intervals.request import format_level
from bootjack._engine.intervals.summary import ConfidenceInterval
from bootjack._engine.results import tables
from bootjack._engine.results.fields import public_fields
from bootjack._engine.results.tidy import Tidy
from bootjack._engine.runtime import options
from bootjack._engine.status import warn
from bootjack._engine.types import Array, FloatOrArray, Floats
from bootjack._tolerance import doubts
from bootjack._tolerance.components import VarianceComponents, describe_design
from bootjack._tolerance.fit import Fit
from bootjack._tolerance.methods import Method
from bootjack._tolerance.normality import Normality, shapiro_wilk

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@public_fields("bound", "method", "cautions")
@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ToleranceBound(Cautioned, tables.Printed):
    """What `bootjack.tolerance_bound` returns. It prints as a table.

    Attributes
    ----------
    bound
        In the unit of `y`: a number, or an array for several quantiles. With `content` or
        ``two_sided=True``, a pair of them, ``low`` and ``high``. With a covariate, at its mean.
    monte_carlo_error
        The SD of `bound` over seeds, in the same form. It is 0 where nothing is simulated.
    cautions, advice
        The reasons why the level is in doubt on these data, and their remedies.
    components
        The `VarianceComponents` of the transformed values or their residuals, if a design was used.
    normality
        The ``statistic`` and ``pvalue`` of a test of the same values that allows for the design.
        Without one, it is `shapiro`.
    shapiro
        Shapiro and Wilk's test, which ignores the design, of at most 5,000 evenly spaced values.
        NaN for fewer than 3.
    calibrated_alpha
        The risk that a calibrated method put in place of the nominal one, or that the
        nonparametric bound really has.
    power, intercept, slope
        Of the transform and the regression, or None. Box and Cox's transform is of
        ``y + offset`` over its geometric mean.
    quantile, content, confidence_level, two_sided, method, n_resamples, n_calibrations, seed
        What was computed. With `content`, `quantile` is the one that the upper end is near.
    n, n_omitted, notes
        The observations used and left out, and remarks on the data, with the advice.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.tolerance_bound([4.1, 5.0, 5.3, 4.6, 6.0]).exceeds([7, 8])
    array([False,  True])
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
    content: FloatOrArray | None = None
    normality: Normality | None = None
    _errors: Floats | None = None  # of the limits, by quantile
    _curves: Floats | None = None  # by quantile: levels, and the simulated noncoverage at each
    _cautions: int = Cautioned._cautions
    _titles: tuple[str, ...] = ("", "")  # of the values and the covariate

    @property
    def bound(self) -> Any:
        return self._present(self._fit.bounds(None))

    @property
    def monte_carlo_error(self) -> Any:
        return self._present(self._errors_of_bounds())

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

    @functools.cached_property
    def shapiro(self) -> Normality:
        return shapiro_wilk(self._fit.residuals)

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
        warn_if_misaligned({"`y`": y, "`covariate`": covariate})
        bounds = self._fit.bounds(x)
        if np.isnan(bounds).any():
            raise ValueError("the bound is NaN, because the data had missing values")
        below, above = values < bounds[0], values > bounds[-1]
        flags = below | above if self.two_sided else np.where(self.quantile < 0.5, below, above)
        return self._without_spare_axis(flags)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each bound."""
        import pandas as pd

        shares, sides = zip(*self._rows(), strict=True)
        columns = {"side": sides, "bound": self._fit.bounds(None).ravel()}
        name = "quantile" if self.content is None else "content"
        return pd.DataFrame(columns, index=pd.Index(shares, name=name))

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        kind: str = "bounds",
        variable: str | None = None,
        against: str | None = None,
    ) -> "Axes":
        """The data with the bounds, against the covariate if there is one.

        `variable` and `against` name the two; by default the names of Series serve.

        For Smith's two calibrated methods, ``kind="calibration"`` is his Figure 1: how often the
        bound missed in simulation at each level, and the level that was chosen.
        """
        from bootjack._plots.tolerance import plot_calibration
        from bootjack._tolerance.plot import plot_bounds

        if options.choice("kind", kind, ("bounds", "calibration")) == "bounds":
            what = (
                "bound on the {:g} quantile"
                if self.content is None
                else "end, to hold {:g} of all values"
            )
            labels = [f"{side} {what.format(share)}" for share, side in self._rows()]
            names = (variable or self._titles[0], against or self._titles[1])
            level = f"{format_level(self.confidence_level)} confidence, {self.method} method"
            return plot_bounds(self._fit, labels, names, level, ax)
        if self._curves is None:
            raise ValueError(
                "this result holds no calibration curve; run it with "
                'method="bagui-calibrated" or "bootstrap-calibrated"'
            )
        labels = [f"p = {quantile:g}" for quantile in np.ravel(self.quantile)]
        chosen = np.ravel(self.calibrated_alpha)
        return plot_calibration(self._curves, chosen, self._method.alpha, labels, ax)

    def _wording(self) -> Wording:
        return doubts.wording(self.method, self._fit)

    def _printout(self) -> tables.Printout:
        fit, errors = self._fit, self._errors_of_bounds()
        if fit.line is None or fit.covariate is None:
            header, columns = ["bound"], [fit.bounds(None)]
        else:
            places = [fit.covariate.min(), fit.line.centre, fit.covariate.max()]
            header = [f"at x = {x:.4g}" for x in places]
            columns = [fit.bounds(np.asarray(x)) for x in places]
        spread = float(np.ptp(fit.values)) / 10
        rows = [
            [f"{share:g}", side, *tables.format_numbers([c.flat[i] for c in columns], spread)]
            for i, (share, side) in enumerate(self._rows())
        ]
        if self._errors is not None and self.seed is not None:
            header.append("Monte Carlo error")
            rows = [[*row, f"{error:.2g}"] for row, error in zip(rows, errors.flat, strict=True)]
        header = ["quantile" if self.content is None else "content", "side", *header]
        return tables.Printout(self._heading(), header, rows, (*self.notes, *self.advice))

    def _heading(self) -> list[str]:
        fit, is_interval = self._fit, self.content is not None
        count = np.size(self.quantile) if is_interval else fit.limits.size
        title = f"Tolerance {'interval' if is_interval else 'bound'}{'s' if count > 1 else ''}"
        level = format_level(self.confidence_level) + " confidence"
        is_pair = self.two_sided and not is_interval
        level += " for each pair" if is_pair else " each" if count > 1 else ""
        run = [describe_design(self.components) if self.components else f"n = {self.n:,}"]
        run += [self._method.describe(), f"seed {self.seed}"] if self.seed is not None else []
        model = str(fit.transform)
        if fit.line:
            sign = "-" if fit.line.slope < 0 else "+"
            model += f" = {self.intercept:.4g} {sign} {abs(fit.line.slope):.4g} x + residual"
        check = "normality" if self.normality else "Shapiro-Wilk"
        check += f" p = {(self.normality or self.shapiro).pvalue:.2g}"
        return [
            f"{title}, {self.method} method, {level}",
            "; ".join(run),
            check if model == "y" else f"{model}; {check}",
        ]

    def _tidy(self) -> Tidy:
        """A bound is the finite end of a one-sided interval for its quantile.

        An interval for a content has both ends, beside the median.
        """
        fit = self._fit
        if self.content is None:
            quantiles, sides = zip(*self._rows(), strict=True)
            names, is_upper = [f"{q:g} quantile" for q in quantiles], np.array(sides) == "upper"
            bounds = fit.bounds(None).ravel()
            low, high = np.where(is_upper, -np.inf, bounds), np.where(is_upper, bounds, np.inf)
        else:
            names = [f"{share:g} content" for share in np.ravel(self.content)]
            quantiles, (low, high) = (0.5,) * len(names), fit.bounds(None)
        plain = np.quantile(fit.residuals, quantiles) + (fit.line.height if fit.line else 0)
        columns = {
            "estimate": fit.transform.undo(plain),
            "low": low,
            "high": high,
            "cautions": np.full(len(names), self.cautions, object),
        }
        if self.seed is not None:
            columns["monte_carlo_error"] = self._errors_of_bounds().ravel()
        return Tidy.named(names, columns)

    def _errors_of_bounds(self) -> Floats:
        if self._errors is not None:
            return self._fit.errors(self._errors)
        # Release 0.1 did not record the error of what it simulated.
        return np.full(self._fit.limits.shape, 0.0 if self.seed is None else math.nan)

    def _rows(self) -> list[tuple[float, str]]:
        """Each bound's quantile or content, and its side."""
        if self.content is not None:
            shares = np.ravel(self.content).tolist()
            return [(share, side) for side in ("lower", "upper") for share in shares]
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
