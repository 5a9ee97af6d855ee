"""The result of comparing two samples."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine import options, tables
from bootjack._engine.intervals import ConfidenceInterval
from bootjack._engine.r_generator import RNG
from bootjack._engine.result import HEADER, BootstrapResult
from bootjack._engine.status import describe, warn
from bootjack._engine.tidy import Tidy
from bootjack._engine.types import Floats, Statuses
from bootjack._two_sample.advice import advise

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class TwoSampleResult(tables.Printed, Mapping[str, BootstrapResult]):
    """What `bootjack.two_sample` returns: a `BootstrapResult` for each measure, by its key.

    Attributes
    ----------
    paired
        Whether the samples were treated as pairs.
    seed, sizes, method, confidence_level, n_resamples
        As in `BootstrapResult`.
    """

    __module__ = "bootjack"

    _results: dict[str, BootstrapResult]
    paired: bool
    seed: int | RNG
    sizes: tuple[int, ...]
    method: str
    confidence_level: float
    n_resamples: int
    _fewest: Any  # the size of each series' smaller sample
    _samples: tuple[Floats, ...] | None  # to plot and advise on; of pairs, their differences

    @property
    def n_omitted(self) -> Any:
        """As in `BootstrapResult`."""
        return self._first.n_omitted

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences about anything unusual."""
        return self._problems() + self._first._remarks()

    @property
    def advice(self) -> tuple[str, ...]:
        """Sentences on where the sample sizes or the design make an interval unreliable."""
        fewest = int(np.min(self._fewest, initial=self.sizes[0]))
        return advise(fewest, self.paired, list(self), self.method, self._samples)

    @property
    def _first(self) -> BootstrapResult:
        return next(iter(self._results.values()))

    def __getitem__(self, measure: str) -> BootstrapResult:
        if measure not in self._results:
            raise KeyError(f"{measure!r}; this result has {', '.join(map(repr, self))}")
        return self._results[measure]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def interval(
        self,
        method: str | None = None,
        confidence_level: float | None = None,
        *,
        alternative: str | None = None,
    ) -> dict[str, ConfidenceInterval]:
        """Another interval for every measure, from the same replicates."""
        found = {
            key: result._summary(method, confidence_level, alternative)
            for key, result in self.items()
        }
        warn(_problems((self[key].statistic, summary.status) for key, summary in found.items()))
        return {key: summary.interval for key, summary in found.items()}

    def to_frame(self) -> "pd.DataFrame":
        """A row for each measure and series."""
        return tables.to_frame("", list(self), self._columns())

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        kind: str = "intervals",
        labels: Sequence[str] = ("first", "second"),
        index: Any = (),
    ) -> "Axes":
        """Each measure with its interval, or with ``kind="histograms"``, the data.

        `labels` name the samples. `index` picks one series of a batch, which keeps no data.
        """
        from bootjack._plots.engine import plot_intervals, plot_samples

        if options.choice("kind", kind, ("intervals", "histograms")) == "intervals":
            return plot_intervals(list(self.values()), labels, ax, index)
        if self._samples is None:
            raise ValueError("a batch, or a result with keep_distribution=False, keeps no data")
        return plot_samples(self._samples, labels, ax)

    def _printout(self) -> tables.Printout:
        first = self._first
        sizes = " and ".join(f"{size:,}" for size in self.sizes)
        design = "Paired" if self.paired else "Independent"
        heading = [
            f"{design} samples, first minus second, {first._interval_name()}s",
            f"n = {sizes}{' pairs' if self.paired else ''}; {first._run_name()}",
        ]
        rows = [row for result in self.values() for row in result._rows(result.statistic)]
        return tables.Printout(heading, HEADER, rows, self.notes + self.advice)

    def _columns(self) -> dict[str, Any]:
        parts = [result._columns() for result in self.values()]
        return {name: np.array([part[name] for part in parts]) for name in parts[0]}

    def _tidy(self) -> Tidy:
        return Tidy.named(list(self), self._columns())

    def _problems(self) -> tuple[str, ...]:
        return _problems((result.statistic, result._status) for result in self._results.values())


def _problems(statuses: Iterable[tuple[str, Statuses]]) -> tuple[str, ...]:
    """Each sentence once, after the measures to which it applies."""
    affected: dict[str, list[str]] = {}
    for name, status in statuses:
        for sentence in describe(status):
            affected.setdefault(sentence, []).append(name)
    joined = ((", ".join(names), sentence) for sentence, names in affected.items())
    return tuple(f"{names[0].upper()}{names[1:]}: {sentence}" for names, sentence in joined)
