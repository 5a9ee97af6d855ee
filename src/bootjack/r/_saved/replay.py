"""Runs a result of R again with a Python statistic, and compares the replicates."""

import os
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine.results import tables
from bootjack._engine.runtime import options
from bootjack._engine.schemes.r_generator import RNG
from bootjack._engine.statistics.resolve import StatisticLike
from bootjack._engine.types import Array, Floats
from bootjack.r._arguments import column_index, r_strata
from bootjack.r._censored.censboot import censboot
from bootjack.r._combine import c
from bootjack.r._resampling.boot import boot
from bootjack.r._resampling.plans import Probabilities
from bootjack.r._resampling.result import (
    Boot,
    arguments_of,
    is_censored,
    is_series,
    keywords_of,
    runs_of,
)
from bootjack.r._resampling.tsboot import tsboot
from bootjack.r._saved.reading import from_rpy2, read_rds

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_ROUNDING = 1e-12


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Replay(tables.Printed):
    """What `replay` found. It is true if everything agrees.

    Attributes
    ----------
    saved, result
        R's result, and the one computed here, which holds the Python statistic.
    differs
        Shaped like ``t``: whether each value differs by more than `tolerance` allows.
    t0_differs
        The same for the statistic on the data.
    """

    __module__ = "bootjack.r"

    saved: Boot
    result: Boot
    differs: Array
    t0_differs: Array
    tolerance: float

    @property
    def agrees(self) -> bool:
        """Whether ``t0`` and every replicate agree."""
        return not (self.differs.any() or self.t0_differs.any())

    @property
    def first_difference(self) -> int | None:
        """The row of ``t``, from 0, of the first replicate that differs."""
        rows = self.differs.any(axis=1)
        return int(rows.argmax()) if rows.any() else None

    def __bool__(self) -> bool:
        return self.agrees

    def to_frame(self) -> "pd.DataFrame":
        """The printed table: a row for each value of the statistic."""
        return tables.to_frame("", self._names(), self._columns())

    def plot(self, ax: "Axes | None" = None, *, index: int | str = 0) -> "Axes":
        """One column of the replicates here against R's, with those that differ marked."""
        from bootjack._plots.charts import plot_agreement

        index = column_index(index, self.differs.shape[1], tuple(self._names()))
        ours, theirs = self.result.t[:, index], self.saved.t[:, index]
        return plot_agreement(theirs, ours, self.differs[:, index], self._names()[index], ax)

    def _names(self) -> list[str]:
        names = self.saved.names or self.result.names or ("",) * self.differs.shape[1]
        return [name or f"t{i + 1}*" for i, name in enumerate(names)]

    def _columns(self) -> dict[str, Array]:
        gaps = _gaps(self.result.t, self.saved.t)
        return {
            "identical": (gaps == 0).sum(axis=0),
            "differ": self.differs.sum(axis=0),
            "largest_difference": gaps.max(axis=0),
        }

    def _printout(self) -> tables.Printout:
        count, row = len(self.differs), self.first_difference
        heading = [f"All {count:,} replicates agree with R's."]
        if row is not None:
            column = int(self.differs[row].argmax())
            heading = [
                f"{self.differs.any(axis=1).sum():,} of {count:,} replicates differ from R's.",
                f"The first is t[{row}, {column}]: "
                + _both(self.result.t[row, column], self.saved.t[row, column]),
            ]
        if self.t0_differs.any():
            column = int(self.t0_differs.argmax())
            found = _both(self.result.t0[column], self.saved.t0[column])
            heading.append(f"The statistic on the data differs. t0[{column}] is {found}")
        rows = [
            [name, f"{identical:,}", f"{differ:,}", f"{largest:.2g}"]
            for name, identical, differ, largest in zip(
                self._names(), *self._columns().values(), strict=True
            )
        ]
        header = ("", "identical", "differ", "largest difference")
        return tables.Printout(heading, header, rows, self._likely_causes())

    def _likely_causes(self) -> list[str]:
        row = self.first_difference
        if self.t0_differs.any():
            return ["So the statistic, or a further argument that R gave it, is not the same."]
        if row is None:
            return []
        if is_censored(self.saved):
            return ["Check that `index`, `F_surv`, `G_surv` and `cox` are those that R was given."]
        if self.saved.sim in ("parametric", "model") or self.result.ran_gen is not None:
            return [
                "`ran_gen` must draw from its `rng` what R's drew, in the same order. A run that "
                "R spread over processes has other streams, and cannot be repeated."
            ]
        if self.differs.any(axis=1).mean() < 0.5:
            return [
                f"Most agree, so try the statistic on `boot_array(saved, indices=True)[{row}]`. "
                "Ties, missing values and fits that do not converge are the usual causes."
            ]
        return [
            "Check that the statistic uses its indices, from 0, as R's does. Nor will a run agree "
            "if R's statistic drew other random numbers, or if R's `c` joined it from several."
        ]


def replay(
    saved: Any, statistic: StatisticLike, *, tolerance: float = 1e-6, **keywords: Any
) -> Replay:
    """Repeats a run of R's boot package with a Python statistic, and compares the replicates.

    Parameters
    ----------
    saved
        The path of an ``.rds`` file, an object of rpy2, or a `Boot`.
    statistic
        The port of R's statistic, or a compiled one.
    tolerance
        The difference allowed, as a share of the spread of R's replicates.
    **keywords
        They go to `boot`, `tsboot` or `censboot`, and take the place of what was saved. Give the
        `ran_gen` of a simulation, the `index`, `F_surv`, `G_surv` and `cox` of `censboot`, and any
        further arguments of the statistic.

    Notes
    -----
    The spread is the median distance of the distinct replicates from their median, or a
    replicate's own distance if that is greater. A difference below 1e-12 of the value is rounding,
    and always allowed. NA agrees with NaN.

    Examples
    --------
    >>> import bootjack as bj
    >>> saved = bj.r.boot([3, 5, 7, 18, 43, 85, 91, 130], "mean", R=99, rng=bj.r.RNG(1))
    >>> bj.r.replay(saved, lambda d, i: d[i].mean()).agrees
    True
    >>> bj.r.replay(saved, lambda d, i: min(d[i].mean(), 80)).first_difference
    19
    """
    if (tolerance := options.real("tolerance", tolerance)) < 0 or not np.isfinite(tolerance):
        raise ValueError(f"`tolerance` must be finite and not negative; got {tolerance}")
    if not isinstance(saved, Boot):
        is_file = isinstance(saved, str | bytes | os.PathLike) or hasattr(saved, "read")
        if not (is_file or hasattr(saved, "__sexp__")):
            raise TypeError(
                "`saved` must be the path of an .rds file, an object of rpy2, or a result of "
                f"`read_rds`; got {type(saved).__name__}"
            )
        saved = read_rds(saved) if is_file else from_rpy2(saved)
    if saved.seed is None:
        raise ValueError("the run cannot be replayed, because its resamples are not known")
    result = _run_again(saved, statistic, keywords)
    if result.t.shape != saved.t.shape:
        raise ValueError(
            "R's run has {:,} replicates of {:,} values, but this one {:,} of {:,}; `statistic` "
            "must return what R's did".format(*saved.t.shape, *result.t.shape)
        )
    centre, spread = np.transpose([_centre_and_spread(column) for column in saved.t.T])

    def differ(ours: Floats, theirs: Floats) -> Array:
        known = np.where(np.isfinite(theirs), theirs, centre)
        allowed = tolerance * np.maximum(spread, np.abs(known - centre)) + _ROUNDING * np.abs(known)
        return np.asarray(_gaps(ours, theirs) > allowed)

    has_t0 = saved.t0 is not None and result.t0 is not None
    return Replay(
        saved=saved,
        result=result,
        differs=differ(result.t, saved.t),
        t0_differs=differ(result.t0, saved.t0) if has_t0 else np.zeros(len(centre), bool),
        tolerance=tolerance,
    )


def _run_again(saved: Boot, statistic: Any, keywords: dict[str, Any]) -> Boot:
    assert saved.seed is not None
    if saved.theta is not None:
        return _tilt_again(saved, statistic, keywords)
    if len(runs := runs_of(saved)) > 1:
        if saved.pred_i is not None:
            keywords = {"m": _prediction_counts(saved)} | keywords
        return c(*(_run_again(run, statistic, keywords) for run in runs))
    given = {"R": saved.R, "sim": saved.sim, "rng": RNG.from_random_seed(saved.seed)}
    given |= arguments_of(saved)
    if is_censored(saved):
        return censboot(statistic=statistic, **given | {"data": saved.data} | keywords)
    given["ran_gen"] = saved.ran_gen
    if is_series(saved):
        given |= {"tseries": saved.data, "n_sim": saved.n_sim, "orig_t": saved.t0 is not None}
        given |= {"l": saved.l, "endcorr": saved.endcorr is not False, "ran_args": saved.ran_args}
        given |= {} if saved.norm is None else {"norm": saved.norm}
        return tsboot(statistic=statistic, **given | keywords)
    given |= {"data": saved.data, "stype": saved.stype or "i", "mle": saved.mle}
    given |= {"L": saved.L, "m": _prediction_counts(saved)}
    return boot(statistic=statistic, **given | keywords)


def _tilt_again(saved: Boot, statistic: Any, keywords: dict[str, Any]) -> Boot:
    """With the saved weights, since a search for them need not end on the same bits."""
    assert saved.seed is not None
    assert saved.weights is not None
    given = {"data": saved.data, "statistic": statistic, "sim": saved.sim, "stype": saved.stype}
    given |= {"rng": RNG.from_random_seed(saved.seed)} | arguments_of(saved) | keywords
    untilted, *tilted = saved.R.tolist()
    given["weights"] = None
    runs = [boot(R=untilted, **given)] if untilted else []
    given["weights"] = Probabilities(saved.weights[-len(tilted) :])
    last = boot(R=tilted, **given)
    t = np.vstack([run.t for run in (*runs, last)])
    return replace(saved, t0=last.t0, t=t, statistic=last.statistic, _keywords=keywords_of(last))


def _prediction_counts(saved: Boot) -> int | list[int]:
    """R does not save `m`. If it had a number for each stratum, each column keeps to one."""
    if saved.pred_i is None:
        return 0
    strata = r_strata(saved.strata, len(saved.data))
    codes = strata.codes()[saved.pred_i]
    if (codes == codes[0]).all() and (np.diff(codes[0]) >= 0).all():
        return list(map(int, np.bincount(codes[0], minlength=len(strata.sizes))))
    return int(codes.shape[1])


def _centre_and_spread(column: Floats) -> tuple[float, float]:
    distinct = np.unique(column[np.isfinite(column)])
    if not distinct.size:
        return 0.0, 0.0
    # The lower median, which one wild value among two or three does not move.
    centre = distinct[(len(distinct) - 1) // 2]
    return centre, np.sort(np.abs(distinct - centre))[(len(distinct) - 1) // 2]


def _gaps(ours: Floats, theirs: Floats) -> Floats:
    """Infinite where only one is missing."""
    same = (ours == theirs) | (np.isnan(ours) & np.isnan(theirs))
    with np.errstate(invalid="ignore", over="ignore"):
        gaps = np.abs(ours - theirs)
    return np.where(same, 0, np.where(np.isnan(gaps), np.inf, gaps))


def _both(ours: float, theirs: float) -> str:
    return f"{ours:.12g} here and {theirs:.12g} in R."
