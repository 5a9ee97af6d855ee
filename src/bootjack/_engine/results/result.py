"""The result of a bootstrap."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bootjack import _core
from bootjack._engine.cautions import Caution, Cautioned, Wording
from bootjack._engine.data.design import INDEPENDENT_ROWS, Design, TellsDesign
from bootjack._engine.data.gaps import Gaps
from bootjack._engine.intervals.auto.ends import ORDER, OUTERMOST, choice_names, common_choice
from bootjack._engine.intervals.bootstrapped import Bootstrapped
from bootjack._engine.intervals.conclusion import conclude
from bootjack._engine.intervals.request import TWO_LEVEL_METHODS, IntervalOptions
from bootjack._engine.intervals.subject import Subject
from bootjack._engine.intervals.summary import ConfidenceInterval, Summary, summarize, with_interval
from bootjack._engine.results import tables, wording
from bootjack._engine.results.batch_chart import is_whole_batch, plot_batch
from bootjack._engine.results.batched import Batched, attributes_of, series_names
from bootjack._engine.results.copying import KeepsFunctionsWhenCopied
from bootjack._engine.results.fields import public_fields
from bootjack._engine.results.layout import Layout
from bootjack._engine.results.path import TellsPath
from bootjack._engine.results.tidy import Tidy
from bootjack._engine.runtime import options
from bootjack._engine.runtime.machine import available_cores
from bootjack._engine.schemes.r_generator import RNG
from bootjack._engine.status import UNUSABLE, Status, describe, status_names, warn
from bootjack._engine.types import Array, FloatOrArray, Floats, Integers, Records, Statuses, unwrap

if TYPE_CHECKING:
    from matplotlib.axes import Axes

HEADER = ("", "estimate", "bias", "std. error", "low", "high", "MC error")
_SHORTCUT_NOTE = (
    "Each series has its own valid replicates, but they cannot be combined across series; "
    "pass joint=True for that."
)
_OPEN_NOTE = (
    "An end is infinite, because too few values lie on that side of the quantile to bound it at "
    "this level."
)
_OMISSION_NOTE = (
    "Series with different missing values were resampled with different indices, so their "
    "replicates cannot be combined, even with joint=True."
)
STORED_OF_JACKKNIFE = ("acceleration", "standard_error", "status")


def stored_jackknife(records: Records) -> Any:
    """As plain arrays, so that pickles do not depend on the layout of a C++ structure."""
    return tuple([records[name].copy() for name in STORED_OF_JACKKNIFE])


@public_fields("n_omitted", "status", "cautions", "notes")
@dataclass(frozen=True, repr=False, eq=False)
class BootstrapResult(Batched, Cautioned, TellsDesign, TellsPath, KeepsFunctionsWhenCopied):
    """What `bootjack.bootstrap` returns. It prints as a table.

    Attributes
    ----------
    confidence_interval
        A named tuple of `low` and `high`.
    bootstrap_distribution
        The statistic on each resample, along the last axis; None with
        ``keep_distribution=False``.
    standard_error, bias
        The SD of the replicates, and their mean less the estimate.
    estimate
        The statistic on the data.
    monte_carlo_error
        For `low` and `high`, about how much (one SD) that end would vary with the seed. The table
        shows the larger. Four times the resamples halve it.
    statistic, method, confidence_level, alternative, n_resamples
        What was computed. After ``method="auto"``, `method` names the interval that was chosen,
        unless the elements of the result got different ones; see `chosen_method`.
    seed
        Pass it as `rng` to repeat the run. With R's stream it is a copy of the generator as it was.
        None if `bootstrap_result` brought replicates from another seed.
    sizes
        The observations used from each sample (paired samples count as one). In a batch, the
        length along `axis`.
    scheme, n_clusters, block_length
        What was resampled, if not single rows.

    Notes
    -----
    `interval` gives other methods and levels from the same replicates. `status` reports a
    degenerate computation; `cautions` reports a sound one whose level is in doubt.

    Examples
    --------
    >>> import bootjack as bj
    >>> result = bj.bootstrap(([3, 5, 7, 18, 43, 85, 91, 130],), "mean", rng=1)
    >>> low, high = result.interval("percentile", 0.9)
    >>> round(float(low)), round(float(high))
    (22, 75)
    """

    __module__ = "bootjack"

    confidence_interval: ConfidenceInterval
    bootstrap_distribution: Any
    standard_error: FloatOrArray
    estimate: FloatOrArray
    bias: FloatOrArray
    monte_carlo_error: ConfidenceInterval
    statistic: str
    method: str
    confidence_level: float
    alternative: str
    n_resamples: int
    seed: int | RNG | None
    sizes: tuple[int, ...]
    _labels: tuple[str, ...]
    _status: Statuses
    _df: Integers
    _acceleration: tuple[Floats, Floats, Statuses] | Callable[[], Records] | None
    _second_level: Floats | None
    _gaps: Gaps
    _is_shortcut: bool
    _cautions: Any = Caution.NOT_ASSESSED.bit
    _choices: Array | None = None  # with method="auto", places in CHOICES
    # Gives what "auto" needs at another level. As a function, it stays out of pickles and of Dask.
    _subject: Callable[[], Subject] | None = None
    _obstacle: str | None = None
    _design: Design = INDEPENDENT_ROWS
    _kernels: tuple[str, ...] = ()  # of a built-in statistic, for the wording of notes
    _is_contrast: bool = False
    _lacks_class: Array | None = None
    _titles: tuple[str, ...] = ()  # of the samples, to plot

    def __post_init__(self) -> None:
        if self._choices is not None:
            object.__setattr__(self, "method", common_choice(self._choices, self.estimate))

    @property
    def chosen_method(self) -> Any:
        """The name of the interval, shaped like `status`. It is of use after ``method="auto"``."""
        return choice_names(self._choices, self.estimate, self.method)

    @property
    def n_omitted(self) -> Any:
        """The observations (or pairs) that ``nan_policy="omit"`` left out of each series."""
        return unwrap(self._gaps.n_omitted)

    @property
    def joint(self) -> bool:
        """Whether all series got the same indices, so that their replicates can be combined."""
        return not self._joint_notes()

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences about anything unusual."""
        return self._problems() + remarks_of(self)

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
        if self.bootstrap_distribution is None:
            return unwrap(self._known_jackknife()["acceleration"].copy())
        return summary_of(self, "BCa", None, None).acceleration

    def interval(
        self,
        method: str | None = None,
        confidence_level: float | None = None,
        *,
        alternative: str | None = None,
    ) -> ConfidenceInterval:
        """Another interval from the same replicates. Options default to those of this result."""
        summary = summary_of(self, method, confidence_level, alternative)
        warn(self._describe(summary.status))
        return summary.interval

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        kind: str = "histogram",
        index: Any = (),
        variable: str | None = None,
    ) -> "Axes":
        """A ``"histogram"`` of the replicates with the interval, or their normal ``"qq"`` plot.

        `index` picks one result of several. Without it, they get a chart of their ``"intervals"``.
        `variable` names the data on the axis; by default it is the name of a Series.
        """
        from bootjack._plots.engine import label_of, pick, plot_distribution, plot_qq
        from bootjack._plots.labels import named, no_effect, titled

        kind = options.choice("kind", kind, ("histogram", "qq", "intervals"))
        is_model = self.statistic == "linear regression"
        if variable is None:
            variable = titled(self._titles[: 1 if is_model else None])
        if kind == "intervals" or (kind == "histogram" and is_whole_batch(self.estimate, index)):
            columns = np.array([self.estimate, *self.confidence_interval])
            return plot_batch(
                self._labels or [self.statistic],
                list(columns if self._labels else columns[:, None]),
                self._names,
                self._interval_name(),
                ax,
                variable=variable,
                together="coefficient" if is_model else "estimate",
            )
        self._require_replicates("a plot")
        estimate, name = pick(self.estimate, index), label_of(self.statistic, self._labels, index)
        quantity = f"coefficient of {name}" if is_model and name != "intercept" else name
        label = named(quantity, variable)
        replicates = self.bootstrap_distribution[index]
        if kind == "qq":
            return plot_qq(replicates, label, ax)
        ends, bars = [pick(end, index) for end in self.confidence_interval], self._interval_name()
        return plot_distribution(replicates, estimate, ends, label, bars, no_effect(quantity), ax)

    def _printout(self) -> tables.Printout:
        sizes = " and ".join(f"{size:,}" for size in self.sizes)
        sizes += self._design.phrase()
        heading = [f"Bootstrap, {self._interval_name()}", f"n = {sizes}; {run_name(self)}"]
        is_mixed = self.method == "auto"
        header, rows = HEADER + ("method",) * is_mixed, printed_rows(self, is_mixed)
        return tables.Printout(heading, header, rows, self.notes + self.advice + self._path_notes())

    def _problems(self) -> tuple[str, ...]:
        return self._describe(self._status)

    def _describe(self, status: Statuses) -> tuple[str, ...]:
        if not np.count_nonzero(status):
            return ()
        replicates = self.bootstrap_distribution
        return describe(
            status, wording.messages(status, self._kernels, self._lacks_class, replicates)
        )

    def _caution_labels(self) -> tuple[str, ...]:
        return self._labels

    def _wording(self) -> Wording:
        low, high = self.confidence_interval
        return wording.cautions(
            self._caution_bits(),
            self._kernels,
            is_flat=(self.standard_error == 0) | (low == high),
            is_contrast=self._is_contrast,
            is_auto=self._choices is not None,
        )

    def __getstate__(self) -> dict[str, Any]:
        # A user's function may not survive pickling, so its jackknife is run now, if that costs
        # no more than the bootstrap did. A statistic that fails on it must not lose the result.
        if callable(self._acceleration) and sum(self.sizes) <= self.n_resamples:
            with contextlib.suppress(Exception):
                self._known_jackknife()
        known = None if callable(self._acceleration) else self._acceleration
        return self.__dict__ | {"_acceleration": known, "_subject": None}

    def _known_jackknife(self) -> Records:
        acceleration = self._acceleration
        if acceleration is None:
            self._require_replicates("the acceleration of another interval than BCa")
            raise ValueError(
                "BCa needs the statistic, which a pickled result does not hold; call "
                "`bootstrap(data, statistic, n_resamples=0, bootstrap_result=result)`"
            )
        if callable(acceleration):
            acceleration = stored_jackknife(acceleration())
            object.__setattr__(self, "_acceleration", acceleration)
        records = np.zeros(np.shape(acceleration[0]), _core.JACKKNIFE_SUMMARY)
        for name, values in zip(STORED_OF_JACKKNIFE, acceleration, strict=True):
            records[name] = values
        return records

    def _require_replicates(self, purpose: str) -> None:
        if self.bootstrap_distribution is None:
            raise ValueError(f"{purpose} needs what keep_distribution=False left out")

    def _open_notes(self) -> tuple[str, ...]:
        if self._choices is None:
            return ()
        n_infinite = np.isinf(self.confidence_interval).sum(axis=0)
        is_open = (n_infinite > (self.alternative != "two-sided")) & np.isin(
            self._choices, (ORDER, OUTERMOST)
        )
        return (_OPEN_NOTE,) * bool(is_open.any())

    def _joint_notes(self) -> tuple[str, ...]:
        if len(self._gaps.patterns) > 1:
            return (_OMISSION_NOTE,)
        if notes := self._design.joint_notes():
            return notes
        return (_SHORTCUT_NOTE,) if self._is_shortcut and self._gaps.n_omitted.size > 1 else ()

    def _layout(self) -> Layout:
        return Layout.of(self.statistic, self._labels, columns_of(self), options_of(self))

    def _tidy(self) -> Tidy:
        own_shape = np.shape(self.estimate)[: np.ndim(self.estimate) - self._gaps.n_omitted.ndim]
        return Tidy.of(self.statistic, self._labels, own_shape, columns_of(self))

    def _interval_name(self) -> str:
        return IntervalOptions(self.method, self.confidence_level, self.alternative).name


class Diagnosis(NamedTuple):
    """The codes behind a result's notes and advice, for the results that are built on it."""

    status: Statuses
    cautions: Statuses
    choices: Array | None
    gaps: Gaps
    wording: Wording


def diagnosis_of(result: BootstrapResult) -> Diagnosis:
    return Diagnosis(
        result._status, result._cautions, result._choices, result._gaps, result._wording()
    )


def summary_of(
    result: BootstrapResult, method: str | None, level: float | None, alternative: str | None
) -> Summary:
    if method is None or method == result.method:
        method = result.method if result._choices is None else "auto"
    request = IntervalOptions.check(
        method,
        result.confidence_level if level is None else level,
        result.alternative if alternative is None else alternative,
    )
    result._require_replicates("another interval")
    if request.method == "auto" and result._subject is None:
        if result._choices is not None and request[1:3] == (
            result.confidence_level,
            result.alternative,
        ):
            found = (result.confidence_interval, result.monte_carlo_error, result.standard_error)
            return Summary(*found, result.bias, np.nan, result._status)
        raise ValueError(
            '"auto" needs the data, which this result does not hold; run the bootstrap again '
            'with method="auto"'
        )
    has_two_levels = request.method in TWO_LEVEL_METHODS
    if has_two_levels and request.method != result.method:
        raise ValueError(
            f"the {request.method} interval needs resamples of its own; run the bootstrap "
            f'with method="{request.method}", whose result gives the other intervals too'
        )
    estimate = np.asarray(result.estimate)
    status = np.where(np.isnan(estimate), result._status & UNUSABLE, np.uint32(0))
    run = Bootstrapped(
        estimate,
        status | result._status & Status.ZERO_STANDARD_ERROR.bit if has_two_levels else status,
        result.bootstrap_distribution,
        result._second_level,
        result._known_jackknife,
        None,
        True,
    )
    if request.method != "auto" or result._subject is None:
        return summarize(with_interval(run, request, available_cores()), request, result._df)
    subject = result._subject()
    run = with_interval(run, subject.adapt(request), available_cores())
    return conclude(run, request, result._df, subject, result.n_resamples).summary


def remarks_of(result: BootstrapResult) -> tuple[str, ...]:
    is_kept = result.bootstrap_distribution is not None
    of_gaps = result._gaps.notes() + result._design.notes(result._gaps)
    return result._open_notes() + of_gaps + (result._joint_notes() if is_kept else ())


def columns_of(result: BootstrapResult) -> dict[str, Any]:
    chosen = {} if result._choices is None else {"chosen_method": result.chosen_method}
    return (
        {
            "estimate": result.estimate,
            "bias": result.bias,
            "standard_error": result.standard_error,
            "low": result.confidence_interval.low,
            "high": result.confidence_interval.high,
            "monte_carlo_error": np.maximum(*result.monte_carlo_error),
            "status": result.status,
            "cautions": result.cautions,
        }
        | chosen
        | result._design.columns(np.shape(result.estimate))
    )


def options_of(result: BootstrapResult) -> dict[str, Any]:
    method = {"method": result.method if result._choices is None else "auto"}
    return method | attributes_of(
        result, "confidence_level", "alternative", "n_resamples", "scheme", "seed"
    )


def printed_rows(result: BootstrapResult, names_method: bool) -> list[list[str]]:
    columns = [result.estimate, result.bias, result.standard_error, *result.confidence_interval]
    columns.append(np.maximum(*result.monte_carlo_error))
    texts = [result.chosen_method] if names_method else []
    return tables.number_rows(
        result.statistic,
        result._labels,
        columns,
        result.standard_error,
        texts,
        names=series_names(result),
    )


def run_name(result: BootstrapResult) -> str:
    source = "R's stream" if isinstance(result.seed, RNG) else f"seed {result.seed}"
    return f"{result.n_resamples:,} resamples" + ("" if result.seed is None else f"; {source}")
