"""The leave-one-out jackknife."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.arrays import as_words
from bootjack._engine.data.clusters import in_order_of_appearance
from bootjack._engine.data.design import INDEPENDENT_ROWS, Design, TellsDesign
from bootjack._engine.data.gaps import Gaps
from bootjack._engine.data.inputs import name_samples, prepare
from bootjack._engine.evaluation.bind import asked_for_python, bind
from bootjack._engine.results import tables
from bootjack._engine.results.batched import Batched, attributes_of
from bootjack._engine.results.fields import public_fields
from bootjack._engine.results.layout import Layout
from bootjack._engine.results.path import TellsPath
from bootjack._engine.results.tidy import Tidy
from bootjack._engine.runtime import options
from bootjack._engine.runtime.processes import Pool, ProcessesOption
from bootjack._engine.statistics.functions import Vectorized
from bootjack._engine.statistics.resolve import StatisticLike
from bootjack._engine.status import MESSAGES, UNUSABLE, Status, describe, status_names, warn
from bootjack._engine.types import Array, FloatOrArray, Floats, fields_of, unwrap
from bootjack._lazy import lazy_for_data_arrays

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MESSAGES = {
    Status.MISSING: MESSAGES[Status.MISSING],
    Status.TOO_FEW_OBSERVATIONS: "There are too few observations, so the result is NaN.",
    Status.UNDEFINED_ESTIMATE: "The statistic is not a finite number on these data.",
    Status.FLAT_JACKKNIFE: (
        "All jackknife values are equal, so the standard error is 0 and may understate the "
        "uncertainty."
    ),
    Status.UNDEFINED_JACKKNIFE: (
        "The statistic is not finite on some leave-one-out samples, so the bias and standard "
        "error are NaN."
    ),
}


@public_fields()
@dataclass(frozen=True, repr=False, eq=False)
class JackknifeResult(Batched, TellsDesign, TellsPath):
    """What `bootjack.jackknife` returns. It prints as a table.

    Attributes
    ----------
    estimate
        The statistic on the data.
    values
        Along the last axis, the statistic without each observation in turn: those of the first
        sample, then of the next. An omitted observation keeps its place, as NaN. With `clusters`,
        the statistic without each cluster, in the order in which they first appear.
    bias, standard_error
        The jackknife's estimates of them. ``estimate - bias`` is the corrected estimate.
    statistic, sizes, n_clusters, n_omitted, status, notes
        As in `BootstrapResult`.
    """

    __module__ = "bootjack"

    estimate: FloatOrArray
    values: Floats
    bias: FloatOrArray
    standard_error: FloatOrArray
    statistic: str
    sizes: tuple[int, ...]
    n_omitted: Any
    status: Any
    notes: tuple[str, ...]
    _labels: tuple[str, ...]
    _obstacle: str | None = None
    _design: Design = INDEPENDENT_ROWS
    # Behind the notes, which are worded anew when blocks of series are joined.
    _status: Any = None
    _gaps: Gaps | None = None
    _titles: tuple[str, ...] = ()  # of the samples, to plot

    def __post_init__(self) -> None:
        if self._gaps is not None:
            object.__setattr__(self, "notes", self._problems() + self._gaps.notes())

    def plot(
        self, ax: "Axes | None" = None, *, index: Any = (), variable: str | None = None
    ) -> "Axes":
        """The values by observation. `index` picks one result of several.

        `variable` names the data on the axis; by default it is the name of a Series.
        """
        from bootjack._plots.engine import label_of, pick, plot_jackknife
        from bootjack._plots.labels import named, titled

        variable = titled(self._titles) if variable is None else variable
        estimate, label = pick(self.estimate, index), label_of(self.statistic, self._labels, index)
        unit = "observation" if self._design.n_clusters is None else "cluster"
        return plot_jackknife(self.values[index], estimate, named(label, variable), unit, ax)

    def _printout(self) -> tables.Printout:
        columns = [self.estimate, self.bias, self.standard_error]
        return tables.Printout(
            [
                "Jackknife, n = "
                + " and ".join(f"{size:,}" for size in self.sizes)
                + self._design.phrase()
            ],
            ("", "estimate", "bias", "std. error"),
            tables.number_rows(
                self.statistic, self._labels, columns, self.standard_error, names=self._names
            ),
            self.notes + self._path_notes(),
        )

    def _columns(self) -> dict[str, Any]:
        names = ("estimate", "bias", "standard_error", "status")
        return {name: getattr(self, name) for name in names} | self._design.columns(
            np.shape(self.estimate)
        )

    def _layout(self) -> Layout:
        return Layout.of(
            self.statistic, self._labels, self._columns(), attributes_of(self, "scheme")
        )

    def _problems(self) -> tuple[str, ...]:
        return describe(self._status, _MESSAGES)

    def _tidy(self) -> Tidy:
        return Tidy.of(self.statistic, self._labels, np.shape(self.estimate), self._columns())


@lazy_for_data_arrays
def jackknife(
    data: Sequence[ArrayLike] | Array,
    statistic: StatisticLike,
    *,
    batch: int | None = None,
    vectorized: Vectorized = None,
    paired: bool = False,
    axis: int | str = 0,
    clusters: ArrayLike | Sequence[ArrayLike | None] | None = None,
    nan_policy: str = "raise",
    compile: bool = True,
    workers: int | None = None,
    processes: ProcessesOption = None,
) -> JackknifeResult:
    """Leave-one-out values of a statistic, with its jackknife bias and standard error.

    The arguments are those of `bootstrap`. A compiled statistic costs O(n log n) at most; a
    function that has no compiled form is evaluated n times. With several independent samples, their
    biases and variances add. With `clusters`, whole clusters are left out, and n counts them.

    The jackknife's standard error is unreliable for quantiles and the MAD: use `bootstrap`.

    Notes
    -----
    For one sample with leave-one-out values v, the bias is ``(n - 1) * (v.mean() - estimate)`` and
    the variance is ``(n - 1) * v.var()``.

    References
    ----------
    B. Efron and R. J. Tibshirani (1993), *An Introduction to the Bootstrap*, Chapman and Hall.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.jackknife(([1.0, 2.0, 6.0],), "mean").values
    array([4. , 3.5, 1.5])
    """
    checked = prepare(
        name_samples(data),
        axis=axis,
        paired=paired,
        nan_policy=nan_policy,
        clusters=clusters,
        any_kind=True,
    )
    checked = in_order_of_appearance(checked) if checked.has_clusters else checked
    evaluator, name, labels, _, obstacle = bind(
        statistic,
        checked,
        vectorized=vectorized,
        batch=batch,
        workers=options.worker_count(workers),
        pool=Pool(processes),
        obstacle=asked_for_python(compile),
    )
    run = evaluator.jackknife()
    status = np.where(
        np.isfinite(run.estimate), run.summary["status"], Status.UNDEFINED_ESTIMATE.bit
    )
    status = np.where(run.status & UNUSABLE, run.status & UNUSABLE, status)
    bias, error = fields_of(run.summary, "bias", "standard_error")
    warn(describe(status, _MESSAGES))
    return JackknifeResult(
        estimate=unwrap(run.estimate),
        values=run.values,
        bias=bias,
        standard_error=error,
        statistic=name,
        sizes=checked.sizes_used,
        n_omitted=unwrap(checked.n_omitted()),
        status=status_names(status),
        notes=(),
        _labels=labels,
        _obstacle=obstacle,
        _design=Design.of(checked),
        _status=status,
        _gaps=Gaps.of(checked),
        _titles=as_words(*checked.titles),
    )
