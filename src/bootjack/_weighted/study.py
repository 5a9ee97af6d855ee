"""Gatz and Smith's study: each formula against the bootstrap, over many sites."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.samples import Data
from bootjack._engine.evaluation.compiled import CompiledEvaluator
from bootjack._engine.intervals.request import IntervalOptions, Resampling
from bootjack._engine.intervals.summary import summarize
from bootjack._engine.results import tables
from bootjack._engine.runtime import options
from bootjack._engine.runtime.progress import ProgressOption
from bootjack._engine.schemes.scheme import Independent
from bootjack._engine.schemes.streams import RandomSource, resolve_seed
from bootjack._engine.statistics import catalogue
from bootjack._engine.status import warn
from bootjack._engine.types import Floats, Integers
from bootjack._labelled import takes_labels
from bootjack._weighted.formulas import FORMULAS, apply_formulas, weighted_data
from bootjack._weighted.hommel import hommel

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_FEWEST_SITES = 3


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class WeightedErrorStudy(tables.Printed):
    """What `bootjack.compare_weighted_errors` returns. It prints as a table.

    Attributes
    ----------
    bias, rms_difference
        The mean and the root mean square, over sites, of a formula's standard error less the
        bootstrap's. Like the p-values, they have a row for each of `labels` and a column for each
        of `formulas`.
    pvalue, adjusted_pvalue
        For no difference; Hommel's adjustment is over the three formulas of one variable.
    tests, n_sites, best
        For each variable: the test used, the sites used, and the formula of least RMS difference.
    standard_errors
        By method, with a row for each site and a column for each variable.
    """

    __module__ = "bootjack"

    bias: Floats
    rms_difference: Floats
    pvalue: Floats
    adjusted_pvalue: Floats
    tests: tuple[str, ...]
    n_sites: Integers
    standard_errors: dict[str, Floats]
    labels: tuple[str, ...]
    formulas: tuple[str, ...] = FORMULAS
    n_resamples: int
    seed: int
    notes: tuple[str, ...]

    @property
    def best(self) -> tuple[str, ...]:
        return tuple(self.formulas[i] for i in self.rms_difference.argmin(axis=1))

    def to_frame(self) -> "pd.DataFrame":
        """A row for each variable and formula."""
        import pandas as pd

        names = ("bias", "rms_difference", "pvalue", "adjusted_pvalue")
        columns: dict[str, Any] = {name: getattr(self, name).ravel() for name in names}
        columns |= {"test": np.repeat(self.tests, 3), "n_sites": np.repeat(self.n_sites, 3)}
        levels = [list(self.labels), list(self.formulas)]
        return pd.DataFrame(
            columns, pd.MultiIndex.from_product(levels, names=["variable", "formula"])
        )

    def plot(self, ax: "Axes | None" = None, *, kind: str = "errors", index: int = 0) -> "Axes":
        """``"errors"``: each formula against the bootstrap for variable `index`, on a 1:1 line.
        ``"rms"``: each formula's RMS difference from the bootstrap, for every variable."""
        from bootjack._plots.charts import plot_against_bootstrap, plot_rms_differences

        if options.choice("kind", kind, ("errors", "rms")) == "rms":
            return plot_rms_differences(self.labels, self.formulas, self.rms_difference, ax)
        errors = {name: values[:, index] for name, values in self.standard_errors.items()}
        return plot_against_bootstrap(errors.pop("bootstrap"), errors, ax)

    def _printout(self) -> tables.Printout:
        rows = [
            [
                f"{label}, {formula.title()}",
                str(self.n_sites[i]),
                *tables.format_numbers(
                    [self.bias[i, j], self.rms_difference[i, j]], self.rms_difference[i].min()
                ),
                self.tests[i],
                f"{self.adjusted_pvalue[i, j]:.4f}",
            ]
            for i, label in enumerate(self.labels)
            for j, formula in enumerate(self.formulas)
        ]
        heading = [
            "Standard errors of weighted means: formula minus bootstrap",
            f"{self.n_resamples:,} resamples; seed {self.seed}",
        ]
        return tables.Printout(
            heading, ("", "sites", "bias", "RMS", "test", "adjusted p"), rows, self.notes
        )


@takes_labels
def compare_weighted_errors(
    x: ArrayLike,
    weights: ArrayLike,
    *,
    axis: int | str = 0,
    labels: Sequence[object] | None = None,
    test: str = "auto",
    n_resamples: int = 200,
    nan_policy: str = "raise",
    rng: RandomSource = None,
    workers: int | None = None,
    progress: ProgressOption = None,
) -> WeightedErrorStudy:
    """Which formula's standard errors agree best with the bootstrap's, on these data?

    Parameters
    ----------
    x, weights
        As in `weighted_mean`. Apart from `axis`, the first axis is the site and the second, if
        there is one, the variable. Pad shorter records with NaN, and use ``nan_policy="omit"``.
    labels
        A name for each variable.
    test
        ``"t"``, ``"wilcoxon"`` or ``"sign"``. For each variable, ``"auto"`` takes t if all three
        sets of differences pass Shapiro-Wilk at 5%, else Wilcoxon if none has a skewness beyond
        ±1, else the sign test.

    Notes
    -----
    This repeats the paper's comparison of Miller's, Galloway's and Cochran's formulas with the
    bootstrap of (value, weight) pairs. On its rain data, Cochran's did not differ significantly
    from the bootstrap.

    References
    ----------
    D. F. Gatz and L. Smith (1995), "The standard error of a weighted mean concentration. I.
    Bootstrapping vs other methods", *Atmospheric Environment* 29, 1185–1193.

    Examples
    --------
    >>> import numpy as np
    >>> import bootjack as bj
    >>> x, weights = np.random.default_rng(1).lognormal(size=(2, 50, 12))
    >>> study = bj.compare_weighted_errors(x, weights, rng=1)
    >>> len(study.to_frame())
    3
    """
    test = options.choice("test", test, ("auto", "t", "wilcoxon", "sign"))
    count, workers = options.integer("n_resamples", n_resamples, 2), options.worker_count(workers)
    data = weighted_data(x, weights, axis, nan_policy)
    if len(data.batch_shape) not in (1, 2) or not data.n_series:
        raise ValueError(
            f"apart from `axis`, `x` must have an axis of sites and at most one of variables; "
            f"got {data.batch_shape}"
        )
    shape = (data.batch_shape[0], data.n_series // data.batch_shape[0])
    names = tuple(map(str, range(shape[1]) if labels is None else labels))
    if len(names) != shape[1]:
        raise ValueError(f"`labels` has {len(names)} names for {shape[1]} variables")

    seed = resolve_seed(rng)
    errors = {name: e.reshape(shape) for name, e in apply_formulas(data, workers).errors.items()}
    errors["bootstrap"] = _bootstrap_errors(data, seed, count, workers, progress).reshape(shape)
    differences = np.array([errors[name] - errors["bootstrap"] for name in FORMULAS])
    is_usable = np.isfinite(differences).all(axis=0)
    n_sites = is_usable.sum(axis=0)
    if n_sites.min() < _FEWEST_SITES:
        raise ValueError(
            f"variable {names[n_sites.argmin()]} has standard errors at {n_sites.min()} sites; "
            f"the tests need {_FEWEST_SITES} or more"
        )
    notes = [
        f"Left out {np.sum(~is_usable):,} of {is_usable.size:,} series without a standard error."
    ] * (not is_usable.all())
    warn(notes)

    by_variable = [differences[:, is_usable[:, i], i] for i in range(shape[1])]
    units = [np.abs(rows).max() or 1.0 for rows in by_variable]
    scaled = [rows / unit for rows, unit in zip(by_variable, units, strict=True)]
    tests = tuple(_choose_test(rows) if test == "auto" else test for rows in scaled)
    pvalues = np.array(
        [[_pvalue(row, name) for row in rows] for rows, name in zip(scaled, tests, strict=True)]
    )
    return WeightedErrorStudy(
        bias=np.array([rows.mean(axis=1) for rows in by_variable]),
        rms_difference=np.c_[units] * np.sqrt([(rows**2).mean(axis=1) for rows in scaled]),
        pvalue=pvalues,
        adjusted_pvalue=np.array([hommel(row) for row in pvalues]),
        tests=tests,
        n_sites=n_sites,
        standard_errors=errors,
        labels=names,
        n_resamples=count,
        seed=seed,
        notes=tuple(notes),
    )


def _bootstrap_errors(
    data: Data, seed: int, count: int, workers: int, progress: ProgressOption
) -> Floats:
    """Each series has its own stream: the tests assume that sites' errors are independent."""
    request = IntervalOptions("normal", 0.95, "two-sided")
    resampling = Resampling(
        Independent(seed), count, request, keep=False, independent=True, progress=progress
    )
    run = CompiledEvaluator(catalogue.weighted_mean(), data, workers).replicate(resampling)
    return np.asarray(summarize(run, request, data.degrees_of_freedom()).standard_error)


def _choose_test(differences: Floats) -> str:
    """The paper chose by eye, from stem-and-leaf plots."""
    from scipy import stats

    varying = [row for row in differences if np.ptp(row) > 0]
    # Shapiro-Wilk's p-value holds for up to 5,000 values.
    if all(stats.shapiro(row[:5000]).pvalue > 0.05 for row in varying):
        return "t"
    return "wilcoxon" if all(abs(stats.skew(row)) <= 1 for row in varying) else "sign"


def _pvalue(differences: Floats, test: str) -> float:
    from scipy import stats

    nonzero = differences[differences != 0]
    if not nonzero.size:
        return 1.0
    if test == "t":
        return float(stats.ttest_1samp(differences, 0).pvalue) if np.ptp(differences) else 0.0
    if test == "wilcoxon":
        return float(stats.wilcoxon(nonzero).pvalue)
    return float(stats.binomtest(int((nonzero > 0).sum()), nonzero.size).pvalue)
