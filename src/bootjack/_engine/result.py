"""The result of a bootstrap."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine import tables
from bootjack._engine.copying import KeepsFunctionsWhenCopied
from bootjack._engine.evaluator import Acceleration
from bootjack._engine.intervals import ConfidenceInterval, IntervalOptions, summarize
from bootjack._engine.machine import available_cores
from bootjack._engine.r_generator import RNG
from bootjack._engine.status import UNUSABLE, describe, status_names, warn
from bootjack._engine.types import FloatOrArray, Floats, Integers, Statuses, unwrap

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class BootstrapResult(KeepsFunctionsWhenCopied):
    """What `bootjack.bootstrap` returns. It prints as a table.

    Attributes
    ----------
    confidence_interval
        A named tuple of `low` and `high`.
    bootstrap_distribution
        The statistic on each resample, along the last axis.
    standard_error, bias
        The SD of the replicates, and their mean less the estimate.
    estimate
        The statistic on the data.
    statistic, method, confidence_level, alternative
        What was computed.
    seed
        Pass it as `rng` to repeat the run. With R's stream it is a copy of the generator as it was.
        None if `bootstrap_result` brought replicates from another seed.
    sizes
        The observations used from each sample (paired samples count as one). In a batch, the
        length along `axis`.
    n_omitted
        The observations (or pairs) that ``nan_policy="omit"`` left out of each series.
    joint
        Whether all series were resampled with the same indices, so that their replicates can be
        combined with one another.
    notes
        Sentences about anything unusual.
    """

    __module__ = "bootjack"

    confidence_interval: ConfidenceInterval
    bootstrap_distribution: Floats
    standard_error: FloatOrArray
    estimate: FloatOrArray
    bias: FloatOrArray
    statistic: str
    method: str
    confidence_level: float
    alternative: str
    seed: int | RNG | None
    sizes: tuple[int, ...]
    n_omitted: Any
    joint: bool
    notes: tuple[str, ...]
    _labels: tuple[str, ...]
    _status: Statuses
    _df: Integers
    _acceleration: tuple[Floats, Floats, Statuses] | Callable[[], Acceleration] | None

    @property
    def n_resamples(self) -> int:
        return int(self.bootstrap_distribution.shape[-1])

    @property
    def status(self) -> Any:
        """``"ok"`` or the names of what was degenerate; for a batch, an array of them."""
        return status_names(self._status)

    @property
    def df(self) -> Any:
        """The degrees of freedom of the t interval."""
        return unwrap(self._df)

    @property
    def acceleration(self) -> FloatOrArray:
        """BCa's acceleration. For a Python callable, the first use runs the jackknife."""
        return unwrap(self._known_acceleration().beside(np.asarray(self.standard_error)).value)

    def interval(
        self,
        method: str | None = None,
        confidence_level: float | None = None,
        *,
        alternative: str | None = None,
    ) -> ConfidenceInterval:
        """Another interval from the same replicates. Options default to those of this result."""
        interval, status = self._interval(method, confidence_level, alternative)
        warn(describe(status))
        return interval

    def to_frame(self) -> "pd.DataFrame":
        """A row for each element of the estimate."""
        return tables.to_frame(self.statistic, self._labels, self._columns())

    def plot(self, ax: "Axes | None" = None, *, index: Any = ()) -> "Axes":
        """The bootstrap distribution with the interval. `index` picks one result of several."""
        from bootjack._plots.engine import plot_distribution

        return plot_distribution(self, ax, index)

    def __repr__(self) -> str:
        sizes = " and ".join(f"{size:,}" for size in self.sizes)
        heading = [f"Bootstrap, {self._interval_name()}", f"n = {sizes}; {self._run_name()}"]
        return tables.render(heading, HEADER, self._rows(self.statistic), self.notes)

    def __getstate__(self) -> dict[str, Any]:
        # A user's function may not survive pickling, so its jackknife is run now, if that costs
        # no more than the bootstrap did. A statistic that fails on it must not lose the result.
        if callable(self._acceleration) and sum(self.sizes) <= self.n_resamples:
            with contextlib.suppress(Exception):
                self._known_acceleration()
        known = None if callable(self._acceleration) else self._acceleration
        return self.__dict__ | {"_acceleration": known and tuple(known)}

    def _known_acceleration(self) -> Acceleration:
        acceleration = self._acceleration
        if acceleration is None:
            raise ValueError(
                "BCa needs the statistic, which a pickled result does not hold; call "
                "`bootstrap(data, statistic, n_resamples=0, bootstrap_result=result)`"
            )
        if callable(acceleration):
            acceleration = acceleration()
            object.__setattr__(self, "_acceleration", acceleration)
        return Acceleration(*acceleration)

    def _interval(
        self, method: str | None, confidence_level: float | None, alternative: str | None
    ) -> tuple[ConfidenceInterval, Statuses]:
        request = IntervalOptions.check(
            self.method if method is None else method,
            self.confidence_level if confidence_level is None else confidence_level,
            self.alternative if alternative is None else alternative,
        )
        estimate = np.asarray(self.estimate)
        summary = summarize(
            self.bootstrap_distribution,
            estimate,
            request,
            data_status=np.where(np.isnan(estimate), self._status & UNUSABLE, np.uint32(0)),
            acceleration=self._known_acceleration() if request.method == "BCa" else None,
            df=self._df,
            workers=available_cores(),
        )
        return summary.interval, summary.status

    def _columns(self) -> dict[str, Any]:
        return {
            "estimate": self.estimate,
            "bias": self.bias,
            "standard_error": self.standard_error,
            "low": self.confidence_interval.low,
            "high": self.confidence_interval.high,
            "status": self.status,
        }

    def _rows(self, name: str) -> list[list[str]]:
        columns = [self.estimate, self.bias, self.standard_error, *self.confidence_interval]
        return tables.number_rows(name, self._labels, columns, self.standard_error)

    def _interval_name(self) -> str:
        return IntervalOptions(self.method, self.confidence_level, self.alternative).name

    def _run_name(self) -> str:
        source = "R's stream" if isinstance(self.seed, RNG) else f"seed {self.seed}"
        return f"{self.n_resamples:,} resamples" + ("" if self.seed is None else f"; {source}")


HEADER = ("", "estimate", "bias", "std. error", "low", "high")
