"""What an interval is about, as far as its level depends on it."""

import functools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Data, Sample
from bootjack._engine.intervals.dependence import Allowance, allowance_for
from bootjack._engine.intervals.request import IntervalOptions
from bootjack._engine.statistics.catalogue import coefficient_of_variation, quantile
from bootjack._engine.statistics.statistic import Measure, Statistic
from bootjack._engine.types import Floats


@dataclass(frozen=True)
class Subject:
    data: Data
    measures: tuple[Measure, ...] = ()  # none for a statistic that is not built in
    contrast: str = "none"
    holds_differences: bool = False  # whether its one sample is the differences within pairs

    @classmethod
    def of(cls, statistic: Statistic | None, data: Data) -> "Subject":
        if statistic is None or not statistic.is_built_in:
            return cls(data)
        return cls(statistic.coded(data), statistic.measures, statistic.contrast)

    def output(self, i: int) -> "Subject":
        return replace(self, measures=self.measures[i : i + 1])

    @functools.cached_property
    def sizes(self) -> list[tuple[Any, Any]]:
        """For each sample, the observations that each series uses, and those less its strata.

        They are plain numbers where all series are alike.
        """
        data = self.data
        if not data.has_uneven_series:
            return [
                (s.n_observations, s.n_observations - len(s.strata.bounds) + 1)
                for s in data.samples
            ]
        free = [sample.degrees_of_freedom(data.omit) for sample in data.samples]
        return list(zip(data.counts(), free, strict=True))

    @functools.cached_property
    def allowance(self) -> Allowance | None:
        """For clusters or blocks, if there are any."""
        is_weighted = bool(self.measures) and self.measures[0].kernel == "weighted_mean"
        return allowance_for(
            self.data,
            is_weighted=is_weighted and self.contrast == "none",
            is_difference=self.contrast == "difference",
        )

    @functools.cached_property
    def fewest(self) -> Any:
        """The size of each series' smallest sample."""
        return functools.reduce(np.minimum, [n for n, _ in self.sizes])

    @property
    def has_lone_values(self) -> Any:
        """Whether a series has a stratum of one value, beside others."""
        found: Any = False
        for sample in self.data.samples:
            if sample.strata.order is not None:
                n_lone = sample.over_strata(sample.stratum_sizes(self.data.omit) == 1)
                found |= (n_lone > 0) & (sample.n_strata > 1)
        return found

    @functools.cached_property
    def shortfall_of_strata(self) -> Any:
        """The share of a mean's variance that resampling misses: 1 / n of each stratum's part."""
        worst: Any = 0.0
        for sample in self.data.samples:
            if sample.strata.order is None:
                continue
            starts, sizes = sample.strata.bounds[:-1], sample.stratum_sizes(omit=True)
            is_missing = False if sample.missing is None else sample.missing
            copies = 1 if sample.copies is None else sample.strata.arrange(sample.copies)
            for column in sample.columns:
                if self.data.unfit and (column.dtype.kind not in "biuf" or np.isinf(column).any()):
                    continue  # it has no variance
                values = sample.strata.arrange(np.where(is_missing, np.nan, column))
                means = np.add.reduceat(np.nan_to_num(values) * copies, starts, -1)
                means /= np.maximum(sizes, 1)
                with np.errstate(all="ignore"):
                    squares = (values - np.repeat(means, sample.strata.sizes, -1)) ** 2
                    lost = np.add.reduceat(np.nan_to_num(squares) * copies, starts, -1)
                    lost /= np.maximum(sizes - 1, 1)
                    share = sample.over_strata(lost) / sample.over_strata(lost * sizes)
                    worst = np.fmax(worst, share * (sample.n_strata > 1))
        return worst

    def score_of_denominator(self, measure: Measure, column: int) -> Any:
        """How many standard errors it lies from zero; infinite if no value is negative."""
        last = self.data.samples[-1]
        if len(last.columns) == 3:  # the operands share the first
            return self._score(measure, replace(last, columns=last.columns[::2]))
        alone = [replace(s, columns=(c,)) for s in self.data.samples for c in s.columns][column]
        if not (alone.columns[0] < 0).any():
            return np.inf
        batch = replace(self.data, samples=(alone,)).for_kernels()
        lowest = _core.bootstrap(quantile(0).kernel(), batch).estimate
        return np.where(lowest.reshape(alone.batch_shape) < 0, self._score(measure, alone), np.inf)

    def _score(self, measure: Measure, sample: Sample) -> Any:
        batch = replace(self.data, samples=(sample,)).for_kernels()
        request = _core.Resampling(acceleration=_core.AccelerationKind.jackknife)
        found = _core.bootstrap(Statistic("", (measure,)).kernel(), batch, request)
        with np.errstate(all="ignore"):
            score = np.abs(found.estimate) / found.jackknife["standard_error"]
        return score.reshape(self.data.batch_shape)

    @functools.cached_property
    def effective_size(self) -> Floats | None:
        """Kish's, for a weighted mean."""
        if not self.measures or self.measures[0].kernel != "weighted_mean":
            return None
        if self.data.is_table:  # n / (1 + the square of the weights' coefficient of variation)
            (sample,) = self.data.samples
            weights = np.where(np.isnan(sample.columns[0]), np.nan, sample.columns[1])
            batch = replace(self.data, samples=(replace(sample, columns=(weights,)),)).for_kernels()
            spread = _core.bootstrap(coefficient_of_variation(ddof=0).kernel(), batch).estimate
            return np.asarray(self.fewest / (1 + spread.reshape(self.data.batch_shape) ** 2))
        found = _core.weighted_errors(self.data.for_kernels())
        return np.reshape(found["effective_size"], self.data.batch_shape)

    def learn_effective_size(self, size: Any) -> None:
        """Spares a second pass over the data, for a caller that has made the first."""
        vars(self)["effective_size"] = size

    def known_positives(self) -> list[int] | None:
        """The positive labels of each column, where the data are not at hand to count them."""
        return None

    def adapt(self, request: IntervalOptions) -> IntervalOptions:
        """The request as the kernels are to get it."""
        if request.method != "auto":
            return request
        widened = self._expanded_tail(request.tail, is_smooth=True)
        if all(measure.is_smooth for measure in self.measures):
            return request._replace(expanded_tail=widened)
        tails = np.empty((len(self.measures), *self.data.batch_shape))
        for i, measure in enumerate(self.measures):
            tails[i] = self._expanded_tail(request.tail, is_smooth=measure.is_smooth)
        return request._replace(expanded_tail=tails)

    def _expanded_tail(self, tail: float, *, is_smooth: bool) -> Any:
        """The tail of the replicates that reaches as far as Student's t does (Hesterberg 2015).

        A stratum of n values gives replicates whose variance is short by (n - 1) / n. Those of an
        order statistic are wide enough in any one stratum, and need no t.
        """
        from scipy.special import ndtr, ndtri, stdtrit

        score: Any = self.allowance.score(tail) if self.allowance else 0.0
        for n, df in () if self.allowance else self.sizes:
            free = np.maximum(df, 1)
            reach = stdtrit(free, tail) if is_smooth else ndtri(tail)
            score = np.maximum(score, np.sqrt(n / (free + (not is_smooth))) * np.abs(reach))
        return np.clip(ndtr(np.copysign(score, tail - 0.5)), 1e-15, 1 - 1e-15)
