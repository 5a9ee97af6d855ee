"""How often a tolerance bound misses (Smith 2002, section 4)."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.arrays import real_array
from bootjack._engine.results import tables
from bootjack._engine.runtime import options
from bootjack._engine.runtime.machine import require_memory
from bootjack._engine.runtime.progress import Progress, ProgressOption
from bootjack._engine.schemes.streams import RandomSource, resolve_seed
from bootjack._engine.types import FloatOrArray, Floats, Integers, unwrap
from bootjack._tolerance import methods
from bootjack._tolerance.components import Components, VarianceComponents
from bootjack._tolerance.goal import Goal
from bootjack._tolerance.model import check_covariate
from bootjack.simulate._tolerance_study import Study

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
        Numbers, or arrays for several sets of components. With `content`, the share of intervals
        that held too little.
    at
        With a covariate, its least, mean and greatest value. They make a last axis of
        `noncoverage`, `standard_error` and `mean_bound`.
    mean_bound, true_quantile
        Both measured from the true mean.
    components, method, quantile, content, confidence_level, n_datasets, seed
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
    content: float | None = None
    at: Floats | None = None

    def to_frame(self) -> "pd.DataFrame":
        """A row for each set of components, and each of `at`."""
        import pandas as pd

        return pd.DataFrame(self._columns())

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Each rate, give or take two standard errors, beside the nominal one."""
        from bootjack._plots.tolerance import plot_noncoverage

        rates, errors = np.ravel(self.noncoverage), np.ravel(self.standard_error)
        return plot_noncoverage(self._labels(), rates, errors, 1 - self.confidence_level, ax)

    def _printout(self) -> tables.Printout:
        target = f"the {self.quantile:g} quantile"
        target = target if self.content is None else f"a content of {self.content:g}"
        heading = [
            f"Noncoverage of {target} by the {self.method} method, "
            f"nominally {1 - self.confidence_level:.6g}",
            f"{self.n_datasets:,} data sets; seed {self.seed}",
        ]
        columns = [self._columns()[name] for name in _FIELDS]
        rows = [
            [label, f"{rate:.4f}", f"{error:.4f}", f"{bound:.4g}", f"{truth:.4g}"]
            for label, rate, error, bound, truth in zip(self._labels(), *columns, strict=True)
        ]
        header = ("components", "noncoverage", "std. error", "mean bound", "true quantile")
        return tables.Printout(heading, header, rows, ())

    def _labels(self) -> list[str]:
        sets = [", ".join(f"{x:.3g}" for x in truth) for truth in self.components.reshape(-1, 4)]
        places = [""] if self.at is None else [f" at x = {x:.4g}" for x in self.at]
        return [truth + place for truth in sets for place in places]

    def _columns(self) -> dict[str, Floats]:
        each, truths = 1 if self.at is None else len(self.at), self.components.reshape(-1, 4)
        columns = dict(zip(Components._fields, np.repeat(truths, each, axis=0).T, strict=True))
        if self.at is not None:
            columns["at"] = np.tile(self.at, len(truths))
        columns |= {name: np.ravel(getattr(self, name)) for name in _FIELDS}
        return columns | {"true_quantile": np.repeat(self.true_quantile, each)}


def tolerance_noncoverage(
    design: ArrayLike,
    components: ArrayLike | VarianceComponents,
    *,
    method: str = "uniform",
    quantile: float | None = None,
    content: float | None = None,
    covariate: ArrayLike | None = None,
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
    covariate
        A value for each observation, cell by cell along each row of `design`; or for each cell,
        row or column. A line in it is fitted to every data set, and the bound is judged at its
        least, mean and greatest value.
    n_resamples, n_calibrations
        For Smith's methods they default to his own, smaller, sizes.

    Notes
    -----
    Noncoverage is the share of data sets whose bound falls short of the true quantile. It should be
    near ``1 - confidence_level``, and depends on the sizes of the components relative to each
    other, so try several.

    References
    ----------
    R. W. Smith (2002), "The use of random-model tolerance intervals in environmental monitoring and
    regulation".

    Examples
    --------
    >>> import bootjack as bj
    >>> plan = [[3, 1, 2], [2, 3, 1], [3, 2, 3]]
    >>> study = bj.simulate.tolerance_noncoverage(plan, [1, 1, 1, 1], method="standard", rng=1)
    >>> bool(study.noncoverage > 0.2)
    True
    """
    name = options.choice("method", method, methods.METHODS)
    confidence = options.level("confidence_level", confidence_level)
    if content is None:
        share = options.level("quantile", 0.9 if quantile is None else quantile)
    else:
        methods.check_content(name, quantile, two_sided=False)
        share = options.level("content", content)
    goal = Goal(share, 1 - confidence, content is not None)
    count, workers = options.integer("n_datasets", n_datasets, 1), options.worker_count(workers)
    counts, truths = _counts(design), _truths(components)
    chosen = methods.Method.check(name, goal.alpha, n_resamples, n_calibrations, in_a_study=True)
    x = None if covariate is None else _covariate(covariate, counts)
    variances, seed = truths.sum(axis=-1), resolve_seed(rng)
    require_memory(12 * count * variances.size, "the simulated bounds", "use fewer data sets")

    shares = (truths / variances[..., None]).reshape(-1, 4)
    with Progress(progress, count * len(shares), "data sets") as report:
        study = Study(*_labels(counts), x, chosen, goal, seed, workers, report)
        bounds, misses = study.run(shares, count)

    # A lower bound is the mirror image of an upper one.
    unit = np.sqrt(variances) * (-1 if share < 0.5 and content is None else 1)
    shape = variances.shape if x is None else (*variances.shape, -1)
    rate = misses.mean(axis=1).reshape(shape)
    return ToleranceNoncoverage(
        noncoverage=unwrap(rate),
        standard_error=np.sqrt(rate * (1 - rate) / count),
        mean_bound=bounds.mean(axis=1).reshape(shape) * (unit if x is None else unit[..., None]),
        true_quantile=goal.score * unit,
        components=truths,
        method=name,
        quantile=share if content is None else (1 + share) / 2,
        content=None if content is None else share,
        at=None if x is None else np.array([x.min(), x.mean(), x.max()]),
        confidence_level=confidence,
        n_datasets=count,
        seed=seed,
    )


def _counts(design: ArrayLike) -> Integers:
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
    return counts.astype(np.int64)


def _labels(counts: Integers) -> tuple[Integers, Integers]:
    filled = np.nonzero(counts)
    sizes = counts[filled]
    codes = [np.repeat(np.unique(levels, return_inverse=True)[1], sizes) for levels in filled]
    return codes[0], codes[-1]


def _covariate(covariate: ArrayLike, counts: Integers) -> Floats:
    """For each observation."""
    x, n = real_array("`covariate`", covariate).astype(np.float64), int(counts.sum())
    if x.shape != (n,):
        if x.ndim == 1 and counts.ndim == 2 and counts.shape.count(len(x)) == 1:
            x = x[:, None] if len(x) == len(counts) else x[None]
        sides = zip(x.shape, counts.shape, strict=False)
        if x.ndim != counts.ndim or any(given not in (1, size) for given, size in sides):
            raise ValueError(
                f"`covariate` must have a value for each of the {n:,} observations, or for each "
                "cell, row or column of `design`; in a square design, give rows the shape (r, 1) "
                f"and columns (1, c); got shape {x.shape}"
            )
        x = np.repeat(np.broadcast_to(x, counts.shape), counts.ravel())
    if not np.isfinite(x).all():
        raise ValueError("`covariate` has a missing or infinite value")
    check_covariate(x)
    return x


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
