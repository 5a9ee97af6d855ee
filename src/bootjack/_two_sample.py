"""Treatment against control, after Mudelsee and Alkio (2007)."""

import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine import options, tables
from bootjack._engine.assemble import assemble
from bootjack._engine.compiled import CompiledEvaluator
from bootjack._engine.evaluator import Resampling
from bootjack._engine.inputs import Data, prepare
from bootjack._engine.intervals import ConfidenceInterval, IntervalOptions
from bootjack._engine.progress import ProgressOption
from bootjack._engine.r_generator import RNG
from bootjack._engine.resolve import difference, require_compiled
from bootjack._engine.result import HEADER, BootstrapResult
from bootjack._engine.statistic import Statistic
from bootjack._engine.status import describe, warn
from bootjack._engine.streams import RandomSource, resolve_stream, seed_of
from bootjack._engine.types import Statuses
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
class TwoSampleResult(Mapping[str, BootstrapResult]):
    """What `bootjack.two_sample` returns: a `BootstrapResult` for each measure, by its key.

    Attributes
    ----------
    paired
        Whether the samples were treated as pairs.
    advice
        Sentences on where the sample sizes or the design make an interval unreliable.
    seed, sizes, n_omitted, method, confidence_level, n_resamples, notes
        As in `BootstrapResult`.
    """

    __module__ = "bootjack"

    _results: dict[str, BootstrapResult]
    paired: bool
    advice: tuple[str, ...]
    notes: tuple[str, ...]
    seed: int | RNG
    sizes: tuple[int, ...]
    n_omitted: Any
    method: str
    confidence_level: float
    n_resamples: int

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
            key: result._interval(method, confidence_level, alternative)
            for key, result in self.items()
        }
        warn(_problems((self[key].statistic, status) for key, (_, status) in found.items()))
        return {key: interval for key, (interval, _) in found.items()}

    def to_frame(self) -> "pd.DataFrame":
        """A row for each measure and series."""
        parts = [result._columns() for result in self.values()]
        columns = {name: np.array([part[name] for part in parts]) for name in parts[0]}
        return tables.to_frame("", list(self), columns)

    def plot(self, ax: "Axes | None" = None, *, index: Any = ()) -> "Axes":
        """Each measure with its interval. `index` picks one series of a batch."""
        from bootjack._plots.engine import plot_intervals

        return plot_intervals(list(self.values()), ax, index)

    def __repr__(self) -> str:
        first = next(iter(self.values()))
        sizes = " and ".join(f"{size:,}" for size in self.sizes)
        design = "Paired" if self.paired else "Independent"
        heading = [
            f"{design} samples, first minus second, {first._interval_name()}s",
            f"n = {sizes}{' pairs' if self.paired else ''}; {first._run_name()}",
        ]
        rows = [row for result in self.values() for row in result._rows(result.statistic)]
        return tables.render(heading, HEADER, rows, self.notes + self.advice)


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

    Examples
    --------
    >>> import bootjack as bj
    >>> result = bj.two_sample([5.1, 6.3, 7.2, 5.9, 8.4], [4.0, 5.2, 4.4, 3.1, 4.9], rng=1)
    >>> round(float(result["median"].estimate), 6)
    1.9
    """
    request = IntervalOptions.check(method, confidence_level, alternative)
    count = options.integer("n_resamples", n_resamples, 1)
    workers = options.worker_count(workers)
    nested = options.choice("acceleration", acceleration, ("jackknife", "nested")) == "nested"
    data = prepare({"`x`": x, "`y`": y}, axis=axis, paired=paired, nan_policy=nan_policy)
    names = _measure_names(measures, paired)
    operands = _differences(data) if paired else data
    evaluator = CompiledEvaluator(_statistic(tuple(names), bool(paired)), operands, workers)

    stream = resolve_stream(rng)
    replicates = evaluator.replicate(
        Resampling(stream, count, 0, options.flag("joint", joint), nested, progress)
    )
    df = np.broadcast_to(evaluator.degrees_of_freedom(), replicates.estimate.shape)
    results = {
        key: assemble(
            replicates.output(i),
            request,
            data,
            name=name,
            labels=(),
            df=np.array(df[i]),
            seed=seed_of(stream),
            workers=workers,
        )
        for i, (key, name) in enumerate(names.items())
    }
    problems = _problems((result.statistic, result._status) for result in results.values())
    warn(problems)
    first = next(iter(results.values()))
    return TwoSampleResult(
        results,
        paired=bool(paired),
        advice=advise(data, list(names)),
        notes=problems + first.notes[len(describe(first._status)) :],
        seed=seed_of(stream),
        sizes=first.sizes,
        n_omitted=first.n_omitted,
        method=request.method,
        confidence_level=request.confidence_level,
        n_resamples=count,
    )


def _measure_names(measures: str | Sequence[str] | None, paired: bool) -> dict[str, str]:
    known = _PAIRED_MEASURES if paired else _UNPAIRED_MEASURES
    if measures is None:
        return known
    listed = [measures] if isinstance(measures, str) else list(measures)
    if not listed:
        raise ValueError(f"`measures` must name at least one of {', '.join(map(repr, known))}")
    keys = [options.choice("measures", measure, known) for measure in listed]
    return {key: known[key] for key in keys}


@functools.cache
def _statistic(measures: tuple[str, ...], paired: bool) -> Statistic:
    return require_compiled(measures) if paired else difference(measures)


def _differences(pairs: Data) -> Data:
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
