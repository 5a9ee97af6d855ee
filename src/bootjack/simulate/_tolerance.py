"""How often a tolerance bound misses (Smith 2002, section 4)."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from bootjack import _core
from bootjack._engine import options, tables
from bootjack._engine.arrays import real_array
from bootjack._engine.machine import require_memory
from bootjack._engine.progress import Progress, ProgressOption
from bootjack._engine.streams import RandomSource, resolve_seed
from bootjack._engine.types import FloatOrArray, Floats, unwrap
from bootjack._tolerance import methods
from bootjack._tolerance.components import Components, VarianceComponents
from bootjack._tolerance.observations import make_design

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_FIELDS = ("noncoverage", "standard_error", "mean_bound", "true_quantile")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ToleranceNoncoverage(tables.Printed):
    """What `tolerance_noncoverage` returns. It prints as a table.

    Attributes
    ----------
    noncoverage, standard_error
        The share of bounds that fell short of the true quantile, and its Monte Carlo error.
        Numbers, or arrays for several sets of components.
    mean_bound, true_quantile
        Both measured from the true mean.
    components, method, quantile, confidence_level, n_datasets, seed
        What was simulated.
    """

    __module__ = "bootjack.simulate"

    noncoverage: FloatOrArray
    standard_error: FloatOrArray
    mean_bound: FloatOrArray
    true_quantile: FloatOrArray
    components: Floats
    method: str
    quantile: float
    confidence_level: float
    n_datasets: int
    seed: int

    def to_frame(self) -> "pd.DataFrame":
        """A row for each set of components."""
        import pandas as pd

        truths = dict(zip(Components._fields, self.components.reshape(-1, 4).T, strict=True))
        return pd.DataFrame(truths | {name: np.ravel(getattr(self, name)) for name in _FIELDS})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Each rate, give or take two standard errors, beside the nominal one."""
        from bootjack._plots.tolerance import plot_noncoverage

        rates, errors = np.ravel(self.noncoverage), np.ravel(self.standard_error)
        return plot_noncoverage(self._labels(), rates, errors, 1 - self.confidence_level, ax)

    def _printout(self) -> tables.Printout:
        heading = [
            f"Noncoverage of the {self.quantile:g} quantile by the {self.method} method, "
            f"nominally {1 - self.confidence_level:.6g}",
            f"{self.n_datasets:,} data sets; seed {self.seed}",
        ]
        columns = [np.ravel(getattr(self, name)) for name in _FIELDS]
        rows = [
            [label, f"{rate:.4f}", f"{error:.4f}", f"{bound:.4g}", f"{truth:.4g}"]
            for label, rate, error, bound, truth in zip(self._labels(), *columns, strict=True)
        ]
        header = ("components", "noncoverage", "std. error", "mean bound", "true quantile")
        return tables.Printout(heading, header, rows, ())

    def _labels(self) -> list[str]:
        return [", ".join(f"{x:.3g}" for x in truth) for truth in self.components.reshape(-1, 4)]


def tolerance_noncoverage(
    design: ArrayLike,
    components: ArrayLike | VarianceComponents,
    *,
    method: str = "uniform",
    quantile: float = 0.90,
    confidence_level: float = 0.95,
    n_datasets: int = 10_000,
    n_resamples: int | None = None,
    n_calibrations: int | None = None,
    rng: RandomSource = None,
    workers: int | None = None,
    progress: ProgressOption = None,
) -> ToleranceNoncoverage:
    """Tries `bootjack.tolerance_bound` on normal data simulated for a sampling plan.

    Options not listed are those of `bootjack.tolerance_bound`.

    Parameters
    ----------
    design
        A table of the number of observations in each cell, such as ``pandas.crosstab(rows,
        columns)``, or a vector of the rows' sizes for a one-way design.
    components
        The true variances of rows, columns, interaction and error; a list of such sets; or the
        result of `bootjack.variance_components`.
    n_resamples, n_calibrations
        For Smith's methods they default to his own, smaller, sizes.

    Examples
    --------
    >>> import bootjack as bj
    >>> plan = [[3, 1, 2], [2, 3, 1], [3, 2, 3]]
    >>> study = bj.simulate.tolerance_noncoverage(plan, [1, 1, 1, 1], method="standard", rng=1)
    >>> bool(study.noncoverage > 0.2)
    True
    """
    name = options.choice("method", method, methods.METHODS)
    quantile = options.level("quantile", quantile)
    confidence = options.level("confidence_level", confidence_level)
    count, workers = options.integer("n_datasets", n_datasets, 1), options.worker_count(workers)
    layout, truths, alpha = _design(design), _truths(components), 1 - confidence
    chosen = methods.Method.check(name, alpha, n_resamples, n_calibrations, layout, in_a_study=True)
    variances = truths.sum(axis=-1)
    require_memory(2 * count * variances.size, "the simulated bounds", "use fewer data sets")
    seed, n = resolve_seed(rng), layout.counts[3]

    shares = (truths / variances[..., None]).reshape(-1, 4).tolist()
    with Progress(progress, count * len(shares), "data sets") as report:
        study = _core.BoundStudy(
            layout, shares, datasets=count, seed=seed, workers=workers, progress=report
        )
        if name == "standard":
            bounds = study.of_standard(methods.standard_factor(n, quantile, alpha))
        elif name == "nonparametric":
            bounds = study.of_rank(methods.order_statistic(n, quantile, alpha)[0])
        else:
            bounds = study.of_rule(chosen.options([quantile], workers))

    # A lower bound is the mirror image of an upper one.
    unit = np.sqrt(variances) * (-1 if quantile < 0.5 else 1)
    bounds, score = bounds.reshape(*variances.shape, count), methods.score(quantile)
    rate = np.asarray((bounds <= score).mean(axis=-1))
    # The data sets share one calibration of the uniform bound, whose noise does not average out.
    per_trial = 1 / count + (1 / chosen.n_resamples if name == "uniform" else 0)
    return ToleranceNoncoverage(
        noncoverage=unwrap(rate),
        standard_error=np.sqrt(rate * (1 - rate) * per_trial),
        mean_bound=bounds.mean(axis=-1) * unit,
        true_quantile=score * unit,
        components=truths,
        method=name,
        quantile=quantile,
        confidence_level=confidence,
        n_datasets=count,
        seed=seed,
    )


def _design(design: ArrayLike) -> _core.Design:
    counts = real_array("`design`", design).astype(np.float64)
    if counts.ndim not in (1, 2):
        raise ValueError(
            f"`design` must be a table or a vector of counts; got shape {counts.shape}"
        )
    if not (np.isfinite(counts) & (counts >= 0) & (counts == np.floor(counts))).all():
        raise ValueError("`design` must hold numbers of observations: whole, and not negative")
    if not counts.any():
        raise ValueError("`design` has no observations")
    require_memory(5 * int(counts.sum()), "the design", "use fewer observations")
    filled = np.nonzero(counts)
    sizes = counts[filled].astype(np.int64)
    codes = [np.repeat(np.unique(levels, return_inverse=True)[1], sizes) for levels in filled]
    return make_design(codes[0], codes[-1])


def _truths(components: ArrayLike | VarianceComponents) -> Floats:
    if isinstance(components, VarianceComponents):
        components = [getattr(components, name) for name in Components._fields]
    truths = real_array("`components`", components).astype(np.float64)
    if truths.ndim not in (1, 2) or truths.shape[-1] != 4 or not truths.size:
        raise ValueError(
            "`components` must be the variances of rows, columns, interaction and error, or a "
            f"list of such sets; got shape {truths.shape}"
        )
    if not (np.isfinite(truths).all() and (truths >= 0).all() and truths.any(axis=-1).all()):
        raise ValueError("`components` must be finite, not negative, and not all zero")
    return truths
