"""Treatment against control, after Mudelsee and Alkio (2007)."""

import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine import options, tables
from bootjack._engine.assemble import assemble
from bootjack._engine.bind import bind
from bootjack._engine.gaps import Gaps
from bootjack._engine.inputs import prepare
from bootjack._engine.intervals import ConfidenceInterval
from bootjack._engine.progress import ProgressOption
from bootjack._engine.r_generator import RNG
from bootjack._engine.request import ErrorOption, IntervalOptions, Resampling, SecondLevel
from bootjack._engine.resolve import difference, require_compiled
from bootjack._engine.result import HEADER, BootstrapResult
from bootjack._engine.samples import Data
from bootjack._engine.statistic import Statistic
from bootjack._engine.status import describe, warn
from bootjack._engine.streams import RandomSource, resolve_stream, seed_of
from bootjack._engine.tidy import Tidy
from bootjack._engine.types import Floats, Statuses
from bootjack._lazy import lazy_for_dask
from bootjack._two_sample_advice import advise

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_UNPAIRED_MEASURES = {
    "mean": "difference of means",
    "median": "difference of medians",
    "std": "difference of SDs",
    "mad": "difference of MADs",
}
_PAIRED_MEASURES = {"mean": "mean of differences", "median": "median of differences"}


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


@lazy_for_dask
def two_sample(
    x: ArrayLike,
    y: ArrayLike,
    *,
    paired: bool = False,
    measures: str | Sequence[str] | None = None,
    method: str = "BCa",
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    n_resamples: int = 1999,
    acceleration: str = "jackknife",
    axis: int = 0,
    nan_policy: str = "raise",
    joint: bool = False,
    keep_distribution: bool = True,
    n_inner: int = 250,
    standard_error: ErrorOption = None,
    rng: RandomSource = None,
    workers: int | None = None,
    progress: ProgressOption = None,
) -> TwoSampleResult:
    """How a treatment `x` differs from a control `y`, in location and in scale.

    All measures are computed on the same resamples. Options not listed are those of `bootstrap`.

    Parameters
    ----------
    paired
        Whether ``x[i]`` and ``y[i]`` belong together. The measures are then the ``"mean"`` and
        ``"median"`` of ``x - y``. Otherwise they are the differences of the ``"mean"``,
        ``"median"``, ``"std"`` (divisor n - 1) and ``"mad"`` (times 1.4826).
    measures
        Those to compute; by default, all.
    acceleration
        For BCa: ``"jackknife"``, the usual one, or ``"nested"``, the paper's equation 2, which is
        smaller by about the square root of n. For paired samples they are the same.
    standard_error
        As in `bootstrap`. A function gets `x` and `y`, or their differences if paired, and returns
        a value for each measure.

    Examples
    --------
    >>> import bootjack as bj
    >>> result = bj.two_sample([5.1, 6.3, 7.2, 5.9, 8.4], [4.0, 5.2, 4.4, 3.1, 4.9], rng=1)
    >>> round(float(result["median"].estimate), 6)
    1.9
    """
    request = IntervalOptions.check(method, confidence_level, alternative)
    second_level = SecondLevel.check(request.method, n_inner, standard_error)
    count, workers = options.integer("n_resamples", n_resamples, 1), options.worker_count(workers)
    keep, joint = options.flag("keep_distribution", keep_distribution), options.flag("joint", joint)
    nested = options.choice("acceleration", acceleration, ("jackknife", "nested")) == "nested"
    data = prepare({"`x`": x, "`y`": y}, axis=axis, paired=paired, nan_policy=nan_policy)
    names = measure_names(measures, paired)
    operands = differences_of(data) if paired else data
    statistic = statistic_of(tuple(names), bool(paired))
    evaluator, _, _ = bind(
        statistic, operands, workers=workers, keep=keep, second_level=second_level
    )

    stream = resolve_stream(rng)
    resampling = Resampling(
        stream,
        count,
        request,
        second_level,
        keep=keep,
        joint=joint,
        nested_acceleration=nested,
        progress=progress,
    )
    run, seed, gaps = evaluator.replicate(resampling), seed_of(stream), Gaps.of(data)
    df = np.broadcast_to(evaluator.degrees_of_freedom(), run.estimate.shape)
    results = {
        key: assemble(
            run.output(i), request, resampling, data, name=name, df=df[i, ...], seed=seed, gaps=gaps
        )
        for i, (key, name) in enumerate(names.items())
    }
    is_plotted = keep and not data.batch_shape
    result = TwoSampleResult(
        results,
        paired=bool(paired),
        seed=seed,
        sizes=data.sizes_used,
        method=request.method,
        confidence_level=request.confidence_level,
        n_resamples=count,
        _fewest=functools.reduce(np.minimum, data.counts()),
        _samples=tuple(np.array(c, np.float64) for c in operands.columns) if is_plotted else None,
    )
    warn(result._problems())
    return result


def measure_names(measures: str | Sequence[str] | None, paired: bool) -> dict[str, str]:
    known = _PAIRED_MEASURES if paired else _UNPAIRED_MEASURES
    if measures is None:
        return known
    listed = [measures] if isinstance(measures, str) else list(measures)
    if not listed:
        raise ValueError(f"`measures` must name at least one of {', '.join(map(repr, known))}")
    keys = [options.choice("measures", measure, known) for measure in listed]
    return {key: known[key] for key in keys}


@functools.cache
def statistic_of(measures: tuple[str, ...], paired: bool) -> Statistic:
    return require_compiled(measures) if paired else difference(measures)


def differences_of(pairs: Data) -> Data:
    (sample,) = pairs.samples
    with np.errstate(over="ignore"):
        differences = np.subtract(sample.columns[0], sample.columns[1], dtype=np.float64)
    if np.isinf(differences).any():
        raise ValueError("`x` - `y` overflows; rescale the data")
    return Data((replace(sample, columns=(differences,)),), ("`x` - `y`",), pairs.omit)


def _problems(statuses: Iterable[tuple[str, Statuses]]) -> tuple[str, ...]:
    """Each sentence once, after the measures to which it applies."""
    affected: dict[str, list[str]] = {}
    for name, status in statuses:
        for sentence in describe(status):
            affected.setdefault(sentence, []).append(name)
    joined = ((", ".join(names), sentence) for sentence, names in affected.items())
    return tuple(f"{names[0].upper()}{names[1:]}: {sentence}" for names, sentence in joined)
