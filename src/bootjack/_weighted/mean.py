"""The weighted mean with its standard error and interval."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.cautions import Caution, Cautioned, Wording
from bootjack._engine.data.arrays import as_words, title_of
from bootjack._engine.data.blocks import with_blocks
from bootjack._engine.data.design import INDEPENDENT_ROWS, Design, TellsDesign, span
from bootjack._engine.data.gaps import Gaps
from bootjack._engine.data.samples import Data
from bootjack._engine.evaluation.bind import left_out_of
from bootjack._engine.evaluation.compiled import CompiledEvaluator
from bootjack._engine.intervals import dependence, doubts
from bootjack._engine.intervals.auto.choose import choose_ends
from bootjack._engine.intervals.auto.ends import choice_names, common_choice
from bootjack._engine.intervals.request import METHODS, IntervalOptions, Resampling, SecondLevel
from bootjack._engine.intervals.subject import Subject
from bootjack._engine.intervals.summary import ConfidenceInterval, symmetric_ends
from bootjack._engine.results import tables
from bootjack._engine.results.assemble import assemble
from bootjack._engine.results.batch_chart import plot_batch
from bootjack._engine.results.batched import Batched, attributes_of
from bootjack._engine.results.fields import public_fields
from bootjack._engine.results.layout import Layout
from bootjack._engine.results.result import BootstrapResult, diagnosis_of, run_name
from bootjack._engine.results.tidy import Tidy
from bootjack._engine.runtime import options
from bootjack._engine.runtime.progress import ProgressOption
from bootjack._engine.schemes.r_generator import takes_turns
from bootjack._engine.schemes.streams import RandomSource, resolve_scheme, seed_of
from bootjack._engine.statistics import catalogue
from bootjack._engine.status import MESSAGES, Status, describe, status_names, warn
from bootjack._engine.types import Array, FloatOrArray, Floats, Statuses, unwrap
from bootjack._lazy import lazy_for_dask
from bootjack._weighted.clusters import of_clusters
from bootjack._weighted.formulas import FORMULAS, apply_formulas, weighted_data

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_POINTS = 5000
_MESSAGES = MESSAGES | {
    Status.UNDEFINED_ESTIMATE: "The weights are all zero, so the result is NaN.",
    Status.UNDEFINED_REPLICATES: "Some resamples had only zero weights, and were left out.",
}


@public_fields("n_omitted", "status", "cautions", "notes")
@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class WeightedMeanResult(Batched, Cautioned, TellsDesign):
    """What `bootjack.weighted_mean` returns. It prints as a table.

    Attributes
    ----------
    estimate, standard_error, confidence_interval
        Numbers, or arrays for a batch.
    effective_sample_size
        Kish's: the square of the sum of the weights over the sum of their squares.
    n, n_omitted
        The pairs used, zero weights included, and those left out as missing.
    bootstrap
        With ``method="bootstrap"``, the `BootstrapResult`, which has the replicates and gives
        other intervals. Otherwise None.
    method, interval_method, confidence_level, alternative, seed, monte_carlo_error, status, notes
        As in `BootstrapResult`.
    chosen_method, cautions, advice, scheme, n_clusters, block_length
        As in `BootstrapResult`.
    """

    __module__ = "bootjack"

    estimate: FloatOrArray
    standard_error: FloatOrArray
    confidence_interval: ConfidenceInterval
    effective_sample_size: FloatOrArray
    n: Any
    bootstrap: BootstrapResult | None
    method: str
    interval_method: str
    confidence_level: float
    alternative: str
    _status: Statuses
    _gaps: Gaps
    _cautions: Any = Caution.NOT_ASSESSED.bit
    _choices: Array | None = None  # with interval="auto", places in CHOICES
    _design: Design = INDEPENDENT_ROWS
    _points: tuple[Floats, Floats] | None = None  # some values and their weights, to plot
    _titles: tuple[str, ...] = ("", "")

    def __post_init__(self) -> None:
        if self._choices is not None:
            object.__setattr__(self, "interval_method", common_choice(self._choices, self._defined))

    @property
    def chosen_method(self) -> Any:
        return choice_names(self._choices, self._defined, self.interval_method)

    @property
    def _defined(self) -> Any:
        """The estimate, or NaN where there is no interval, as for a single value."""
        return np.where(np.isnan(self.confidence_interval.low), np.nan, self.estimate)

    @property
    def n_omitted(self) -> Any:
        return unwrap(self._gaps.n_omitted)

    @property
    def notes(self) -> tuple[str, ...]:
        return self._problems() + self._gaps.notes() + self._design.notes(self._gaps)

    @property
    def monte_carlo_error(self) -> ConfidenceInterval | None:
        return None if self.bootstrap is None else self.bootstrap.monte_carlo_error

    @property
    def seed(self) -> Any:
        return None if self.bootstrap is None else self.bootstrap.seed

    @property
    def status(self) -> Any:
        return status_names(self._status)

    def plot(
        self, ax: "Axes | None" = None, *, variable: str | None = None, against: str | None = None
    ) -> "Axes":
        """The values against their weights, with the mean and its interval.

        `variable` and `against` name them; by default the names of two Series serve. A batch, or a
        result with ``keep_distribution=False``, keeps no data, and shows each interval.
        """
        from bootjack._plots.charts import plot_weighted

        variable = self._titles[0] if variable is None else variable
        numbers, bars = [self.estimate, *self.confidence_interval], self._interval_name()
        if self._points is None:
            columns = list(np.array(numbers)[:, None])
            return plot_batch(["weighted mean"], columns, self._names, bars, ax, variable=variable)
        names = (variable, self._titles[1] if against is None else against, bars)
        numbers = list(map(float, numbers))
        texts = tables.format_numbers(numbers, 10 * float(self.standard_error))
        return plot_weighted(*self._points, self.n, numbers, texts, names, ax)

    def _printout(self) -> tables.Printout:
        source = "bootstrap" if self.bootstrap else f"{self.method.title()}'s"
        sizes = f"n = {span(self.n, ',.0f')}{self._design.phrase()}"
        sizes += f"; effective n = {span(self.effective_sample_size, ',.1f')}"
        heading = [
            f"Weighted mean, {source} standard error, {self._interval_name()}",
            sizes + (f"; {run_name(self.bootstrap)}" if self.bootstrap else ""),
        ]
        columns = [self.estimate, self.standard_error, *self.confidence_interval]
        header = ["", "estimate", "std. error", "low", "high"]
        if self.monte_carlo_error:
            columns.append(np.maximum(*self.monte_carlo_error))
            header.append("MC error")
        texts = [self.chosen_method] if self.interval_method == "auto" else []
        rows = tables.number_rows(
            "weighted mean", (), columns, self.standard_error, texts, names=self._names
        )
        return tables.Printout(
            heading, header + ["method"] * len(texts), rows, self.notes + self.advice
        )

    def _wording(self) -> Wording:
        return doubts.wording("interval" if self._choices is None else None)

    def _columns(self) -> dict[str, Any]:
        columns = {"estimate": self.estimate, "standard_error": self.standard_error}
        columns |= self.confidence_interval._asdict()
        if self.monte_carlo_error:
            columns["monte_carlo_error"] = np.maximum(*self.monte_carlo_error)
        names = ["n", "effective_sample_size", "status", "cautions"]
        names += ["chosen_method"] * (self._choices is not None)
        columns |= {name: getattr(self, name) for name in names}
        return columns | self._design.columns(np.shape(self.estimate))

    def _layout(self) -> Layout:
        attributes = attributes_of(self, "method", "confidence_level", "alternative", "scheme")
        attributes["interval"] = self.interval_method if self._choices is None else "auto"
        if self.bootstrap:
            attributes |= attributes_of(self.bootstrap, "n_resamples", "seed")
        return Layout.of("weighted mean", (), self._columns(), attributes)

    def _inner_results(self) -> list[BootstrapResult]:
        return [self.bootstrap] if self.bootstrap else []

    def _tidy(self) -> Tidy:
        return Tidy.named(["weighted mean"], self._columns())

    def _problems(self) -> tuple[str, ...]:
        return describe(self._status, _MESSAGES)

    def _interval_name(self) -> str:
        return IntervalOptions(self.interval_method, self.confidence_level, self.alternative).name


@lazy_for_dask
@takes_turns
def weighted_mean(
    x: ArrayLike,
    weights: ArrayLike,
    *,
    method: str = "cochran",
    interval: str | None = None,
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    n_resamples: int = 9999,
    axis: int | str = 0,
    clusters: ArrayLike | None = None,
    blocks: str | None = None,
    block_length: float | None = None,
    nan_policy: str = "raise",
    keep_distribution: bool = True,
    n_inner: int = 250,
    rng: RandomSource = None,
    workers: int | None = None,
    progress: ProgressOption = None,
) -> WeightedMeanResult:
    """The weighted mean of `x`, with a standard error that treats the weights as random too.

    Options not listed are those of `bootstrap`.

    Parameters
    ----------
    weights
        Not negative, and not all zero. They broadcast against `x`, or are one vector along `axis`.
        A pair with zero weight adds nothing to the mean but counts towards n.
    method
        The standard error: ``"cochran"``, ``"miller"``, ``"galloway"`` or ``"bootstrap"``, which
        resamples the pairs.
    interval
        For a formula, ``"normal"`` (the default) or ``"t"``. For the bootstrap, any of its
        methods; by default ``"BCa"``. With either, ``"auto"`` gives the interval that best holds
        its level when the weights are uneven or the values few or skewed. It rests on the
        jackknife's standard error, whichever one is reported.
    clusters
        As in `bootstrap`. Cochran's formula then takes each cluster as one value, with its total
        weight; the other two formulas do not apply.
    blocks, block_length
        As in `bootstrap`. They need ``method="bootstrap"``.

    Notes
    -----
    With weights w and weighted mean m, Cochran's squared standard error is
    ``n / (n - 1) * sum(w**2 * (x - m)**2) / sum(w)**2``, that of a ratio of two means. It suits
    weights that are observed with the values, such as amounts of rain, and not counts of repeated
    values.

    References
    ----------
    D. F. Gatz and L. Smith (1995), "The standard error of a weighted mean concentration. I.
    Bootstrapping vs other methods", *Atmospheric Environment* 29, 1185–1193.

    Examples
    --------
    >>> import bootjack as bj
    >>> float(bj.weighted_mean([1.0, 2.0, 4.0], [3, 2, 3]).estimate)
    2.375
    """
    method = options.choice("method", method, (*FORMULAS, "bootstrap"))
    is_resampled = method == "bootstrap"
    allowed = METHODS if is_resampled else ("normal", "t", "auto")
    interval = options.choice(
        "interval", interval or ("BCa" if is_resampled else "normal"), allowed
    )
    request = IntervalOptions.check(interval, confidence_level, alternative)
    count, workers = options.integer("n_resamples", n_resamples, 1), options.worker_count(workers)
    if blocks is not None and not is_resampled:
        raise ValueError('no formula allows for `blocks`; pass method="bootstrap"')
    if clusters is not None and method not in ("cochran", "bootstrap"):
        raise ValueError(f'{method.title()}\'s formula cannot allow for `clusters`; use "cochran"')
    data = weighted_data(x, weights, axis, nan_policy, clusters)
    statistic = catalogue.weighted_mean()
    data = with_blocks(data, blocks, block_length, workers, left_out_of(statistic, workers=workers))
    formulas, df = apply_formulas(data, workers), data.degrees_of_freedom()
    effective_size = formulas.effective_size

    second_level = SecondLevel.check(interval, n_inner, None)
    keep, gaps = options.flag("keep_distribution", keep_distribution), Gaps.of(data)

    resampled, choices = None, None
    subject, n = Subject.of(statistic, data), np.asarray(data.counts()[0])
    subject.learn_effective_size(effective_size)
    if is_resampled:
        scheme, request = resolve_scheme(rng, data, interval), subject.adapt(request)
        resampling = Resampling(scheme, count, request, second_level, keep=keep, progress=progress)
        run = CompiledEvaluator(statistic, data, workers).replicate(resampling)
        resampled = assemble(
            run,
            request,
            resampling,
            subject,
            name=statistic.name,
            df=df,
            seed=seed_of(scheme),
            gaps=gaps,
        )
        error, ends = resampled.standard_error, resampled.confidence_interval
        status, cautions, choices, *_ = diagnosis_of(resampled)
    else:
        units = subject  # what the formulas take as independent
        if data.has_clusters:
            units = Subject.of(statistic, of_clusters(data))
            formulas = apply_formulas(units.data, workers, data.batch_shape)
        errors = formulas.errors[method]
        if interval == "auto":
            low, high, choices = (
                part.reshape(data.batch_shape) for part in choose_ends(units, request)
            )
            low, high = np.where(formulas.status, np.nan, [low, high])
            bits = doubts.of_formula(
                subject,
                statistic.measures[0],
                choices,
                formulas.skewness,
                formulas.errors["cochran"] == 0,
            )
        else:
            low, high = symmetric_ends(
                formulas.estimate, errors, request, df if interval == "t" else None
            )
            bits = doubts.of_symmetric_interval(
                n, formulas.effective_size, formulas.skewness, errors
            )
            bits |= Caution.UNSUITED_METHOD * (method != "cochran")
        bits |= dependence.cautions_of(data, subject.allowance, interval, is_linear=True)
        error, ends = unwrap(errors), ConfidenceInterval(unwrap(low), unwrap(high))
        has_no_width = (errors == 0) & (interval != "auto" or low == high)
        status = np.where(has_no_width, Status.NO_VARIATION.bit, formulas.status)
        cautions = doubts.as_cautions(bits, errors)
    warn(describe(status, _MESSAGES))
    return WeightedMeanResult(
        estimate=unwrap(formulas.estimate),
        standard_error=error,
        confidence_interval=ends,
        effective_sample_size=unwrap(effective_size),
        n=unwrap(n),
        bootstrap=resampled,
        method=method,
        interval_method=interval,
        confidence_level=request.confidence_level,
        alternative=request.alternative,
        _status=status,
        _gaps=gaps,
        _cautions=cautions,
        _choices=choices,
        _design=Design.of(data),
        _points=_some_points(data) if keep and not data.batch_shape else None,
        _titles=as_words(title_of(x), title_of(weights)),
    )


def _some_points(data: Data) -> tuple[Floats, Floats]:
    """Evenly spaced rows, if there are more than a figure can show."""
    step = -(-len(data.columns[0]) // _MOST_POINTS)
    values, weights = (np.array(column[::step], np.float64) for column in data.columns)
    is_known = ~np.isnan(values + weights)
    return values[is_known], weights[is_known]
