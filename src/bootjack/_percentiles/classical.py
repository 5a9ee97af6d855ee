"""The classical tests that Randolph and Seaver set beside their own."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.cautions import Caution, Cautioned, Wording, explain
from bootjack._engine.data.arrays import finite_vector
from bootjack._engine.data.gaps import describe_omission
from bootjack._engine.results import tables
from bootjack._engine.results.fields import public_fields
from bootjack._engine.results.tidy import Tidy
from bootjack._engine.runtime import options
from bootjack._engine.types import Floats, Integers
from bootjack._percentiles.frequencies import check_labels, read_groups

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_LEAST_EXPECTED = 5
# Of nm / (n + m), for the large-sample distribution of D.
_ENOUGH_FOR_D = 25
_LEAST_DISTINCT = 0.9
_OF_CHI_SQUARED = {
    Caution.FEW_VALUES: (
        "Some cells expect fewer than 5 values, so p may be unreliable. Join sparse classes with "
        "`pool`."
    ),
}
_OF_D = {
    Caution.FEW_VALUES: (
        "The p-value is a large-sample one, and is only rough at this size. "
        "`scipy.stats.ks_2samp` has the exact one."
    ),
    Caution.HEAVY_TIES: (
        "The data have ties, which make p too large. `compare_percentiles` suits tied data."
    ),
}


@public_fields("cautions")
@dataclass(frozen=True, repr=False, eq=False)
class ChiSquaredResult(tables.Printed, Cautioned):
    """What `bootjack.chi_squared` returns.

    `observed` and `expected` have a row for each sample and a column for each of `classes`. A
    pooled tail is named by its innermost value.
    """

    __module__ = "bootjack"

    statistic: float
    df: int
    pvalue: float
    classes: Floats
    observed: Integers
    expected: Floats
    n_omitted: int
    notes: tuple[str, ...]
    _cautions: Any = Caution.NOT_ASSESSED.bit

    def to_frame(self) -> "pd.DataFrame":
        """One row."""
        names = ("statistic", "df", "pvalue", "cautions")
        return tables.to_frame("chi-squared", (), {name: getattr(self, name) for name in names})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The share of each sample in each class."""
        from bootjack._plots.charts import plot_steps

        shares = self.observed / self.observed.sum(axis=1, keepdims=True)
        return plot_steps(self.classes, shares, "share of sample", "mid", ax)

    def _printout(self) -> tables.Printout:
        row = ["chi-squared", f"{self.statistic:.2f}", str(self.df), f"{self.pvalue:.3g}"]
        heading = [f"Pearson's test over {len(self.classes):,} classes"]
        return tables.Printout(
            heading, ("", "statistic", "df", "p"), [row], self.notes + self.advice
        )

    def _tidy(self) -> Tidy:
        return Tidy.named(
            ["chi-squared"],
            {"estimate": self.statistic, "pvalue": self.pvalue, "cautions": self.cautions},
        )

    def _wording(self) -> Wording:
        return _OF_CHI_SQUARED


@public_fields("cautions")
@dataclass(frozen=True, repr=False, eq=False)
class KolmogorovSmirnovResult(tables.Printed, Cautioned):
    """What `bootjack.kolmogorov_smirnov` returns.

    `statistic` is the largest gap between the two distribution functions, first reached at
    `location`; `sign` is 1 if that of `x` is the higher there, and -1 if the lower. `ecdfs` holds
    the two functions at `values`.
    """

    __module__ = "bootjack"

    statistic: float
    pvalue: float
    location: float
    sign: int
    values: Floats
    ecdfs: Floats
    n_omitted: int
    notes: tuple[str, ...]
    _cautions: Any = Caution.NOT_ASSESSED.bit

    def to_frame(self) -> "pd.DataFrame":
        """One row."""
        names = ("statistic", "location", "sign", "pvalue", "cautions")
        return tables.to_frame("D", (), {name: getattr(self, name) for name in names})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The two distribution functions, with the place of their largest gap."""
        from bootjack._plots.charts import plot_steps

        ax = plot_steps(self.values, self.ecdfs, "cumulative share", "post", ax)
        ax.vlines(self.location, *self.ecdfs[:, self.values == self.location], color="black")
        return ax

    def _printout(self) -> tables.Printout:
        row = ["D", f"{self.statistic:.4f}", f"{self.location:.12g}", f"{self.pvalue:.3g}"]
        return tables.Printout(
            ["Kolmogorov-Smirnov test"],
            ("", "statistic", "at", "p"),
            [row],
            self.notes + self.advice,
        )

    def _tidy(self) -> Tidy:
        return Tidy.named(
            ["D"], {"estimate": self.statistic, "pvalue": self.pvalue, "cautions": self.cautions}
        )

    def _wording(self) -> Wording:
        return _OF_D


def chi_squared(
    x: ArrayLike,
    y: ArrayLike,
    *more: ArrayLike,
    counts: Sequence[ArrayLike | None] | None = None,
    pool: bool | tuple[float, float] = False,
    nan_policy: str = "raise",
) -> ChiSquaredResult:
    """Pearson's test that samples share a distribution, with each distinct value as a class.

    ``pool=(low, high)`` pools the values up to `low`, and those from `high`. ``pool=True`` pools
    each tail until it, and the class beside it, expect five or more in every sample. `counts` is
    as in `compare_percentiles`, and `nan_policy` is ``"raise"`` or ``"omit"``.

    Notes
    -----
    The p-value is the large-sample one, which needs expected counts of about five. The test ignores
    the order of the classes, and does not say where samples differ; `compare_percentiles` does.

    References
    ----------
    K. C. Randolph and B. Seaver (2007), "An alternative to traditional goodness-of-fit tests for
    discretely measured continuous data", *Forest Science* 53, 590–599.

    Examples
    --------
    >>> import bootjack as bj
    >>> x, y = bj.datasets.crown_density("AL"), bj.datasets.crown_density("NC")
    >>> result = bj.chi_squared(x, y, pool=True)
    >>> round(result.statistic, 2), result.df
    (142.64, 10)
    """
    from scipy.special import chdtrc

    classes, observed, n_omitted = _cross_table((x, y, *more), counts, nan_policy)
    shares = observed.sum(axis=1, keepdims=True) / observed.sum()
    if not isinstance(pool, bool | np.bool_):
        low, high = finite_vector("`pool`", pool, 2)
        if low >= high:
            raise ValueError(f"`pool` must be a lower and a higher value; got {pool!r}")
        classes, observed = _pooled(classes, observed, low, high)
    elif pool:
        least = observed.sum(axis=0) * shares.min()
        low, high = classes[_tail_end(least)], classes[-1 - _tail_end(least[::-1])]
        classes, observed = _pooled(classes, observed, low, max(low, high))
    if len(classes) < 2:
        raise ValueError(
            "the test needs two or more classes, but the data fall in one"
            + " once pooled" * (pool is not False)
        )
    expected = shares * observed.sum(axis=0)
    statistic = float(((observed - expected) ** 2 / expected).sum())
    df = (len(observed) - 1) * (len(classes) - 1)
    cautions = Caution.FEW_VALUES.where(expected.min() < _LEAST_EXPECTED)
    notes = describe_omission(n_omitted) + explain(cautions, _OF_CHI_SQUARED)
    return ChiSquaredResult(
        statistic,
        df,
        float(chdtrc(df, statistic)),
        classes,
        observed,
        expected,
        n_omitted,
        notes,
        cautions,
    )


def kolmogorov_smirnov(
    x: ArrayLike,
    y: ArrayLike,
    *,
    counts: Sequence[ArrayLike | None] | None = None,
    nan_policy: str = "raise",
) -> KolmogorovSmirnovResult:
    """The two-sample Kolmogorov-Smirnov test, with the place of its maximum.

    The p-value is the large-sample one. `counts` and `nan_policy` are as in `chi_squared`.

    Notes
    -----
    The statistic is the largest gap between the two empirical distribution functions. The p-value
    assumes continuous data, and is too large when there are many ties.

    References
    ----------
    K. C. Randolph and B. Seaver (2007), "An alternative to traditional goodness-of-fit tests for
    discretely measured continuous data", *Forest Science* 53, 590–599.

    Examples
    --------
    >>> import bootjack as bj
    >>> x, y = bj.datasets.crown_density("AL"), bj.datasets.crown_density("NC")
    >>> round(bj.kolmogorov_smirnov(x, y).statistic, 2)
    0.26
    """
    from scipy.special import kolmogorov

    values, observed, n_omitted = _cross_table((x, y), counts, nan_policy)
    sizes = observed.sum(axis=1, keepdims=True)
    ecdfs = observed.cumsum(axis=1) / sizes
    gaps = ecdfs[0] - ecdfs[1]
    statistic = float(np.abs(gaps).max())
    at = int(np.argmax(np.abs(gaps) >= statistic - 1e-15))  # the first of equal gaps
    harmonic = 1 / (1 / sizes).sum()
    pvalue = float(kolmogorov(statistic / np.sqrt((1 / sizes).sum())))
    cautions = Caution.FEW_VALUES.where(harmonic < _ENOUGH_FOR_D) | Caution.HEAVY_TIES.where(
        len(values) < _LEAST_DISTINCT * sizes.sum()
    )
    notes = describe_omission(n_omitted) + explain(cautions, _OF_D)
    return KolmogorovSmirnovResult(
        statistic,
        pvalue,
        float(values[at]),
        int(np.sign(gaps[at])),
        values,
        ecdfs,
        n_omitted,
        notes,
        cautions,
    )


def _cross_table(
    samples: Sequence[ArrayLike], counts: object, nan_policy: str
) -> tuple[Floats, Integers, int]:
    check_labels(samples, counts, paired=False)
    groups = read_groups(
        samples, counts, options.choice("nan_policy", nan_policy, ("raise", "omit"))
    )
    values = np.unique(np.concatenate([table.values for table in groups.tables]))
    return values, np.array([table.counts_at(values) for table in groups.tables]), groups.n_omitted


def _pooled(
    classes: Floats, observed: Integers, low: float, high: float
) -> tuple[Floats, Integers]:
    pooled, starts = np.unique(np.clip(classes, low, high), return_index=True)
    return pooled, np.add.reduceat(observed, starts, axis=1)


def _tail_end(least_expected: Floats) -> int:
    """The last class of the opening tail."""
    is_enough = (np.cumsum(least_expected) >= _LEAST_EXPECTED) & np.append(
        least_expected[1:] >= _LEAST_EXPECTED, True
    )
    if not is_enough[:-1].any():
        raise ValueError(
            "the data are too sparse to pool only their tails; group them into wider classes"
        )
    return int(np.argmax(is_enough))
