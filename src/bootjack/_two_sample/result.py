"""The result of comparing two samples."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine.cautions import Caution, Cautioned, Wording, caution_bits
from bootjack._engine.data.design import Design, TellsDesign, design_of
from bootjack._engine.intervals.request import IntervalOptions
from bootjack._engine.intervals.summary import ConfidenceInterval
from bootjack._engine.results import tables
from bootjack._engine.results.batch_chart import is_whole_batch, plot_batch
from bootjack._engine.results.batched import Batched, attributes_of
from bootjack._engine.results.fields import public_fields
from bootjack._engine.results.layout import Layout
from bootjack._engine.results.result import (
    HEADER,
    BootstrapResult,
    columns_of,
    diagnosis_of,
    options_of,
    printed_rows,
    remarks_of,
    run_name,
    summary_of,
)
from bootjack._engine.results.tidy import Tidy
from bootjack._engine.runtime import options
from bootjack._engine.schemes.r_generator import RNG
from bootjack._engine.status import describe, flag_names, warn
from bootjack._engine.types import Floats, Statuses
from bootjack._two_sample.measures import EFFECT_SIZES
from bootjack._two_sample.report import TwoSampleReport, describe_shapes

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@public_fields("measures", "n_omitted", "cautions", "notes")
@dataclass(frozen=True, repr=False, eq=False)
class TwoSampleResult(Batched, Cautioned, TellsDesign, Mapping[str, BootstrapResult]):
    """What `bootjack.two_sample` returns: a `BootstrapResult` for each measure, by its key.

    Attributes
    ----------
    paired
        Whether the samples were treated as pairs.
    seed, sizes, method, confidence_level, n_resamples, scheme, n_clusters, block_length
        As in `BootstrapResult`.

    Examples
    --------
    >>> import bootjack as bj
    >>> list(bj.two_sample(range(20), range(5, 25), rng=1))
    ['mean', 'median', 'std', 'mad']
    """

    __module__ = "bootjack"

    _results: dict[str, BootstrapResult]
    paired: bool
    seed: int | RNG
    sizes: tuple[int, ...]
    method: str
    confidence_level: float
    n_resamples: int
    _samples: tuple[Floats, ...] | None  # to plot; of pairs, their differences
    _pairs: tuple[Floats, ...] | None = None
    _titles: tuple[str, ...] = ("", "")

    @property
    def measures(self) -> dict[str, BootstrapResult]:
        """The result of each measure, as a plain dict."""
        return dict(self._results)

    @property
    def n_omitted(self) -> Any:
        """As in `BootstrapResult`."""
        return self._first.n_omitted

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences about anything unusual."""
        remarks = (remark for result in self.values() for remark in remarks_of(result))
        return self._problems() + tuple(dict.fromkeys(remarks))

    @property
    def cautions(self) -> Any:
        """For each series, the names of the cautions on any measure. Each measure has its own."""
        return flag_names(np.asarray(np.bitwise_or.reduce(self._caution_bits())), Caution, "")

    @property
    def _design(self) -> Design:  # type: ignore[override]
        return design_of(self._first)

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
            key: summary_of(result, method, confidence_level, alternative)
            for key, result in self.items()
        }
        warn(_problems((self[key].statistic, summary.status) for key, summary in found.items()))
        return {key: summary.interval for key, summary in found.items()}

    def report(self, labels: Sequence[str] = ("first", "second")) -> TwoSampleReport:
        """The t and BCa intervals side by side, with the shape of each sample.

        Where the two differ much, the data are skewed. `labels` name the samples.
        """
        if self.method not in ("BCa", "t"):
            raise ValueError(
                f"a report shows the t and BCa intervals, so it cannot follow {self.method!r}; "
                "ask for one or the other"
            )
        names = [*labels[:2], " - ".join(labels[:2])]
        if len(labels) != 2 or labels[0] == labels[1]:
            raise ValueError(f"`labels` must be two different names; got {labels!r}")
        pairs = (
            np.where(np.isnan(self._kept_samples()[0]), np.nan, self._pairs) if self._pairs else ()
        )
        samples = (*pairs, *self._kept_samples())
        shown = names[-len(samples) :] if self.paired else names[:2]
        found = [
            (r, summary_of(r, "t", None, None), summary_of(r, "BCa", None, None))
            for r in self.values()
        ]
        problems = _problems((r.statistic, t.status | bca.status) for r, t, bca in found)
        return TwoSampleReport(
            notes=(*problems, *diagnosis_of(self._first).gaps.notes(), *self.advice),
            _heading=self._heading("t and BCa"),
            _intervals={
                r.statistic: list(
                    map(float, (r.estimate, r.standard_error, *t.interval, *bca.interval))
                )
                for r, t, bca in found
            },
            _shapes=describe_shapes(dict(zip(shown, samples, strict=True))),
        )

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        kind: str = "intervals",
        labels: Sequence[str] = ("first", "second"),
        index: Any = (),
        variable: str | None = None,
        measures: Sequence[str] | None = None,
    ) -> "Axes":
        """Each measure with its interval, or with ``kind="histograms"``, the data.

        `labels` name the samples, and `variable` what was measured; by default the names of two
        Series serve. `index` picks one series of a batch, which keeps no data. `measures` picks
        some, such as those that share a unit.
        """
        from bootjack._plots.engine import pick, plot_samples
        from bootjack._plots.labels import minus

        is_shared = len(set(self._titles)) == 1
        if tuple(labels) == ("first", "second") and not is_shared and all(self._titles):
            labels = self._titles
        variable = self._titles[0] * is_shared if variable is None else variable
        if options.choice("kind", kind, ("intervals", "histograms")) == "histograms":
            return plot_samples(self._kept_samples(), labels, variable, ax)
        keys = list(measures or self)
        rows = [(self[key].estimate, *self[key].confidence_interval) for key in keys]
        contrast = " against ".join(labels) if {*keys} <= {*EFFECT_SIZES} else minus(labels)
        names, bars = [self[key].statistic for key in keys], self._interval_name(self.method)
        if is_whole_batch(self._first.estimate, index):
            names = [f"{name}, {contrast}" for name in names]
        else:
            rows = [tuple(pick(value, index) for value in row) for row in rows]
        columns = list(np.swapaxes(rows, 0, 1))
        return plot_batch(
            names, columns, self._names, bars, ax, variable=variable, together=contrast
        )

    def _kept_samples(self) -> tuple[Floats, ...]:
        if self._samples is None:
            raise ValueError(
                "a batch, or a result with split=True or keep_distribution=False, keeps no data; "
                "nor does one whose `counts` total over a million"
            )
        return self._samples

    def _printout(self) -> tables.Printout:
        is_auto = self.method == "auto"
        rows = [row for r in self.values() for row in printed_rows(r, is_auto)]
        header = HEADER + ("method",) * is_auto
        return tables.Printout(self._heading(self.method), header, rows, self.notes + self.advice)

    def _heading(self, method: str) -> tuple[str, str]:
        sizes = " and ".join(f"{size:,}" for size in self.sizes)
        design = "Paired" if self.paired else "Independent"
        return (
            f"{design} samples, first minus second, {self._interval_name(method)}s",
            f"n = {sizes}{' pairs' * self.paired}{self._design.phrase()}; {run_name(self._first)}",
        )

    def _interval_name(self, method: str) -> str:
        return IntervalOptions(method, self.confidence_level, self._first.alternative).name

    def _caution_bits(self) -> Statuses:
        return np.array([caution_bits(result) for result in self.values()])

    def _caution_labels(self) -> list[str]:
        return [f"the {result.statistic}" for result in self.values()]

    def _wording(self) -> Wording:
        # One sentence serves all measures, so it offers "auto" if that would help any of them.
        each, few = [diagnosis_of(result) for result in self.values()], Caution.FEW_VALUES
        found = [one.wording for one in each if np.any(one.cautions & few.bit)]
        return max(found, key=lambda words: "auto" in words[few], default=each[0].wording)

    def _columns(self) -> dict[str, Any]:
        parts = [columns_of(result) for result in self.values()]
        return {name: np.array([part[name] for part in parts]) for name in parts[0]}

    def _layout(self) -> Layout:
        attributes = options_of(self._first) | attributes_of(self, "paired")
        return Layout.of("", list(self), self._columns(), attributes)

    def _inner_results(self) -> Iterable[BootstrapResult]:
        return self.values()

    def _tidy(self) -> Tidy:
        return Tidy.named(list(self), self._columns())

    def _problems(self) -> tuple[str, ...]:
        return _problems((r.statistic, diagnosis_of(r).status) for r in self.values())


def _problems(statuses: Iterable[tuple[str, Statuses]]) -> tuple[str, ...]:
    """Each sentence once, after the measures to which it applies."""
    affected: dict[str, list[str]] = {}
    for name, status in statuses:
        for sentence in describe(status):
            affected.setdefault(sentence, []).append(name)
    joined = ((", ".join(names), sentence) for sentence, names in affected.items())
    return tuple(f"{names[0].upper()}{names[1:]}: {sentence}" for names, sentence in joined)
