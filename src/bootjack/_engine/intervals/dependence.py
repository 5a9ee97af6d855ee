"""What clusters or blocks leave out of a statistic's variance, and how sure the rest is."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from bootjack._engine.cautions import Caution, Wording
from bootjack._engine.data.samples import Blocking, Data
from bootjack._engine.statistics.statistic import Measure

# An ordinary interval that should be this much longer covers about 0.94 for 0.95.
_MOST_STRETCH = 1.045
# Effective numbers of clusters, or of observations in a series, below which "auto" may fall short.
_ENOUGH_FOR_MEANS, _ENOUGH_FOR_OTHERS = 6, 20
_ENOUGH_IN_SERIES = 20
_HIGHEST_CORRELATION = 0.98
_NEGLIGIBLE_SHARE = 0.1
# In an AR(1) series, the φ that the reach implies is seldom further above the lag-one correlation.
_MOST_EXCESS_REACH = 0.2
# Effective clusters among the rows that a column of 0 and 1 marks, or does not mark.
_ENOUGH_IN_SUBGROUP = 10
_LINEAR = ("mean", "sum", "weighted_mean", "coefficient")


class Allowance(NamedTuple):
    """Each is a number, or has one for each series. They are worked out for a mean."""

    inflation: Any  # the variance over its bootstrap estimate
    df: Any  # of that estimate
    effective: Any  # equal clusters, or independent observations, in the poorest sample
    has_lone_cluster: Any = False
    lingers: Any = False  # the correlation of a series reaches further than its strength implies

    def score(self, tail: float) -> Any:
        """How many bootstrap standard errors an end should lie from the estimate."""
        from scipy.special import stdtrit

        return np.sqrt(self.inflation) * np.abs(stdtrit(self.df, tail))


def allowance_for(
    data: Data, *, is_weighted: bool = False, is_difference: bool = False
) -> Allowance | None:
    if data.has_clusters:
        sizes = data.weighted_cluster_sizes() if is_weighted else data.cluster_sizes
        return Allowance(sizes["inflation"], sizes["df"], sizes["effective"], sizes["lone"] > 0)
    if not data.blockings:
        return None
    each = zip(*map(_of_blocks, data.blockings, data.counts()), strict=True)
    inflation, df, effective, _, lingers = map(np.array, each)
    if not is_difference or len(data.columns) != len(data.samples):
        return Allowance(
            inflation.max(axis=0),
            df.min(axis=0),
            effective.min(axis=0),
            lingers=lingers.any(axis=0),
        )
    # By each sample's share of the variance (Satterthwaite).
    error = np.array([blocking.sd for blocking in data.blockings]) / np.sqrt(effective)
    largest = error.max(axis=0)
    share = np.divide(error, largest, out=np.ones_like(error), where=largest > 0) ** 2
    share /= share.sum(axis=0)
    return Allowance(
        1 / (share / inflation).sum(axis=0),
        1 / (share * share / df).sum(axis=0),
        np.where(share > _NEGLIGIBLE_SHARE, effective, np.inf).min(axis=0),
        lingers=(lingers & (share > _NEGLIGIBLE_SHARE)).any(axis=0),
    )


def _of_blocks(blocking: Blocking, sizes: Any) -> Allowance:
    """Blocks keep a share w(k) of the covariance at lag k: (1 - 1/b)^|k| if stationary, and
    1 - |k|/b if fixed. With correlations φ^|k|, that is Σ w φ^|k| of the whole Σ φ^|k|, and
    centring on the sample's mean loses a further Σ w / n. Such an estimate has n / Σ w² degrees of
    freedom; the estimate of φ, on which the correction rests, has an error of its own.
    """
    b, n = blocking.lengths, np.maximum(sizes, 2)
    # Kendall's correction: a sample's correlation is short by about (1 + 3φ) / n.
    phi = blocking.correlation + (1 + 3 * blocking.correlation) / n
    # Noise lowers that correlation but not its reach. Politis and White's length is the cube root
    # of n g², where g is the mean lag of the correlations, which is 2φ / (1 - φ²) for AR(1).
    is_plain = blocking.correlation > 2 / np.sqrt(n)
    lag = is_plain * np.sqrt(blocking.suited**3 / n)
    # Their rule stops where the correlations sink into noise, and so sees only part of a weak tail.
    lingers = is_plain & (_correlation_of(lag) > phi + _MOST_EXCESS_REACH)
    phi = np.maximum(phi, _correlation_of(np.where(lingers, 2 * lag, lag)))
    phi = np.clip(phi, 0, _HIGHEST_CORRELATION)
    whole = (1 + phi) / (1 - phi)
    if blocking.kind == "stationary":
        q = 1 - 1 / b
        kept, width, squares = (1 + phi * q) / (1 - phi * q), 2 * b - 1, (1 + q * q) / (1 - q * q)
    else:
        kept = whole - 2 * phi * (1 - phi**b) / (b * (1 - phi) ** 2)
        width, squares = b, (2 * b * b + 1) / (3 * b)
    inflation = whole / kept * np.maximum(n / np.maximum(n - width, 1), 1).clip(max=4)
    df = np.maximum(n / (squares + whole - 1) - 1, 1)
    return Allowance(inflation, df, n / whole, lingers=lingers)


def _correlation_of(mean_lag: Any) -> Any:
    return mean_lag / (1 + np.sqrt(1 + mean_lag * mean_lag))


def is_linear(measure: Measure | None, contrast: str) -> bool:
    """Whether "auto" gives it an interval of the form estimate ± t × error."""
    return measure is not None and measure.kernel in _LINEAR and contrast != "ratio"


def cautions_of(data: Data, allowance: Allowance | None, method: str, is_linear: bool) -> Any:
    if allowance is None:
        return Caution.LOOKS_SERIAL * data.looks_serial
    if method != "auto":
        is_short = allowance.score(0.025) > _MOST_STRETCH * 1.96
    elif data.has_clusters:
        is_short = allowance.effective < (_ENOUGH_FOR_MEANS if is_linear else _ENOUGH_FOR_OTHERS)
    else:
        is_short = (allowance.effective < _ENOUGH_IN_SERIES) | (allowance.df < _ENOUGH_FOR_MEANS)
    if data.has_clusters:
        is_short = is_short | _has_narrow_subgroup(data, allowance.effective)
    caution = Caution.FEW_CLUSTERS if data.has_clusters else Caution.SHORT_SERIES
    return (
        caution * (is_short | allowance.lingers) | Caution.LONE_CLUSTER * allowance.has_lone_cluster
    )


def _has_narrow_subgroup(data: Data, effective: Any) -> Any:
    """Whether a paired column of 0 and 1, such as a treatment, has either in few clusters."""
    found: Any = False
    for sample in data.samples:
        is_gap = sample.missing if data.omit and sample.missing is not None else False
        for column in sample.columns if len(sample.columns) > 1 else ():
            if column.dtype.kind not in "biuf":
                continue
            is_other = (column != 0) & (column != 1) & np.logical_not(is_gap)
            is_binary = replace(sample, missing=is_other).count_missing() == 0
            for value in (0, 1) if is_binary.any() else ():
                marked = replace(sample, columns=(np.where(is_gap, np.nan, column == value),))
                sizes = replace(data, samples=(marked,), unfit=None).weighted_cluster_sizes()
                limit = np.minimum(_ENOUGH_IN_SUBGROUP, effective / 3)
                found = found | (is_binary & (sizes["effective"] < limit))
    return found


def wording(option: str | None) -> Wording:
    """`option` is the argument that takes "auto"; None where that was used."""
    use_auto = f'Use {option}="auto".'
    return {
        Caution.FEW_CLUSTERS: (
            "The clusters are few, or a few outweigh the rest or hold all of a subgroup, so the "
            "interval tends to be too short. "
            f"{use_auto if option else 'More clusters would mend that; larger ones not.'}"
        ),
        Caution.LONE_CLUSTER: (
            "A cluster is alone in its stratum, or in the samples that it spans, so every resample "
            "holds it and the error is understated. Merge that stratum with a similar one; or, if "
            "two samples share the label by chance, make their labels distinct."
        ),
        Caution.SHORT_SERIES: (
            "The series is short for its serial correlation or its blocks, so the interval tends "
            f"to be too short. {use_auto if option else 'Remove any trend or cycle first.'}"
        ),
        Caution.BROKEN_NEIGHBOURS: (
            "The resamples give values well away from the estimate. If the statistic compares "
            "neighbouring rows, the joins between blocks are the cause. Pass each row beside its "
            "neighbour instead, as (x[1:], x[:-1]) with `paired=True`."
        ),
        Caution.LOOKS_SERIAL: (
            "Neighbouring rows are alike, but were taken as independent, so the interval may be "
            'far too short. For a time series, bootstrap with blocks="stationary"; for rows that '
            "come in groups, pass `clusters`."
        ),
    }
