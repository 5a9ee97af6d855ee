"""R's "boot" object."""

import pickle
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bootjack import _core
from bootjack._engine.results import tables
from bootjack._engine.results.copying import KeepsFunctionsWhenCopied
from bootjack._engine.results.fields import public_fields
from bootjack._engine.runtime import options
from bootjack._engine.schemes.r_generator import RNG
from bootjack._engine.types import Array, Floats, IndexTable, Integers
from bootjack.r._arguments import column_index, r_strata, replicate_vector, scalar
from bootjack.r._boot_plot import plot_boot
from bootjack.r._left_out import left_out
from bootjack.r._regression import digest_of
from bootjack.r._resampling.blocks import BlockPlan
from bootjack.r._resampling.plans import Plan, Probabilities
from bootjack.r._resampling.statistic import fresh
from bootjack.r._resampling.summary import bias_and_error, describe_boot, importance_ratios

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@public_fields(omit=("statistic", "ran_gen"))
@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Boot(KeepsFunctionsWhenCopied):
    """What `boot`, `tsboot`, `censboot` and `tilt_boot` return. It prints as in R.

    Attributes
    ----------
    t0
        The statistic on the data, as a vector. None after ``tsboot(orig_t=False)``.
    t
        The replicates, one in each row.
    names
        A name for each value, if the statistic gave them, or None. A name can serve as `index`.
    seed
        R's ``.Random.seed`` at the start; `RNG.from_random_seed` turns it into a generator.
    R, data, statistic, sim, call, stype, strata, weights, pred_i, L, ran_gen, mle, n_sim, l,
    endcorr, ran_args, norm, theta
        As in R, and None where they do not apply.

    Examples
    --------
    >>> import bootjack as bj
    >>> out = bj.r.boot([3, 5, 7, 18, 43, 85, 91, 130], "mean", R=999, rng=bj.r.RNG(1))
    >>> out.t0, out.t.shape
    (array([47.75]), (999, 1))
    """

    __module__ = "bootjack.r"

    t0: Any
    t: Floats
    R: Any
    data: Any
    seed: NDArray[np.int32] | None
    statistic: Any
    sim: str
    call: str
    names: tuple[str, ...] | None = None
    stype: str | None = None
    strata: Any = None
    weights: Floats | None = None
    pred_i: Integers | None = None
    L: Floats | None = None
    ran_gen: Any = None
    mle: Any = None
    n_sim: int | None = None
    l: float | None = None  # noqa: E741
    endcorr: bool | None = None
    ran_args: Any = None
    norm: bool | None = None
    theta: Floats | None = None
    _heading: tuple[str, ...] = ()  # that `tilt_boot` prints
    _is_censored: bool = False
    _is_stratified: bool = False
    _is_weighted: bool = False
    _is_simple: bool = False
    _final_seed: NDArray[np.int32] | None = None  # of a simple run
    _runs: tuple["Boot", ...] = ()  # that `c` joined
    _slopes: tuple[int, Floats] | None = None  # as `exact_slopes` gives them
    _keywords: dict[str, Any] = field(default_factory=dict)

    def to_frame(self, *, named: bool = False) -> "pd.DataFrame":
        """The printed table, with rows ``t1*``, ``t2*`` and so on; or if `named`, `names`."""
        labels = self._labels(options.flag("named", named))
        return tables.to_frame("", labels, self._summary())

    def plot(
        self,
        ax: "Axes | Sequence[Axes] | None" = None,
        *,
        index: int | str = 0,
        t0: ArrayLike | None = None,
        t: ArrayLike | None = None,
        jack: bool = False,
        qdist: str = "norm",
        nclass: int | None = None,
        df: float | None = None,
        **jack_options: Any,
    ) -> "Axes":
        """R's two panels: a histogram of the replicates, and their quantile plot.

        It returns the histogram's axes, whose ``.figure`` holds every panel.

        Parameters
        ----------
        ax
            Axes for each panel. A single one gets the histogram alone.
        index
            The number or name of a value of the statistic.
        t0, t
            Another estimate and other replicates. With only `t`, no estimate is marked.
        jack
            Add the plot of `jack_after_boot` beneath, with its `alpha`, `stinf`, `useJ` and `L`.
        qdist, df
            Normal quantiles (``"norm"``), or chi-squared (``"chisq"``) on `df` degrees of freedom.
        nclass
            About how many classes the histogram has. The estimate lies on a boundary.
        """
        estimate = None if t0 is None else scalar("t0", t0)
        if t is None:
            column = column_index(index, self.t.shape[1], self.names)
            replicates, label = self.t[:, column], self._labels()[column]
            if estimate is None and self.t0 is not None:
                estimate = self.t0[column]
        else:
            replicates, label = replicate_vector("t", t, len(self.t) if jack else None), "t*"
        third = None
        if options.flag("jack", jack):
            third = left_out(replicates, frequencies_of(self), **jack_options)
        elif jack_options:
            raise TypeError(f"`{next(iter(jack_options))}` is not an argument without jack=True")
        return plot_boot(
            ax, replicates, estimate, label, qdist=qdist, nclass=nclass, df=df, jack=third
        )

    def __repr__(self) -> str:
        return describe_boot(self._title(), self.call, self._labels(), self._summary(), self.t)

    def __getstate__(self) -> dict[str, Any]:
        # The replicates must not be lost for the sake of a function that cannot be stored.
        state = dict(self.__dict__)
        for name in ("statistic", "ran_gen", "mle", "ran_args"):
            if not _can_be_stored(state[name]):
                state[name] = None
        if not _can_be_stored(self._keywords):
            state.update(statistic=None, _keywords={})
        return state

    def _labels(self, named: bool = True) -> list[str]:
        # Values without a name keep R's, which count from 1.
        names = (self.names if named else None) or ("",) * self.t.shape[1]
        return [name or f"t{i + 1}*" for i, name in enumerate(names)]

    def _summary(self) -> dict[str, Floats]:
        ratios = None
        if self._is_weighted and self.weights is not None:
            ratios = importance_ratios(frequencies_of(self), self.weights, counts_of(self))
        return bias_and_error(self.t0, self.t, ratios)

    def _title(self) -> list[str]:
        if self._heading:
            return list(self._heading)
        if self._is_censored:
            kinds = {"ordinary": "CASE RESAMPLING", "cond": "CONDITIONAL", "model": "MODEL BASED"}
            kind = "STRATIFIED " * self._is_stratified + kinds.get(self.sim, "WEIRD")
            return [f"{kind} BOOTSTRAP FOR CENSORED DATA", ""]
        if self.sim == "scramble":
            margins = f"{'Normal' if self.norm else 'Observed'} margins used."
            return ["PHASE SCRAMBLED BOOTSTRAP FOR TIME SERIES", "", margins]
        if self.sim == "model":
            return ["MODEL BASED BOOTSTRAP FOR TIME SERIES", ""]
        if is_series(self):
            kind, length = ("STATIONARY", "Average") if self.sim == "geom" else ("BLOCK", "Fixed")
            title = (
                f"{'POST-BLACKENED ' * (self.ran_gen is not None)}{kind} BOOTSTRAP FOR TIME SERIES"
            )
            return [title, "", f"{length} Block Length of {self.l:.15g} "]
        stratified, weighted = "STRATIFIED " * self._is_stratified, "WEIGHTED " * self._is_weighted
        titles = {
            "parametric": "PARAMETRIC BOOTSTRAP",
            "permutation": f"{stratified}DATA PERMUTATION",
            "antithetic": f"{stratified}ANTITHETIC BOOTSTRAP",
            "ordinary": f"{stratified + weighted or 'ORDINARY NONPARAMETRIC '}BOOTSTRAP",
            "balanced": f"{stratified}{weighted}BALANCED BOOTSTRAP"
            if stratified
            else f"BALANCED {weighted}BOOTSTRAP",
        }
        return [titles[self.sim], ""]


def is_series(out: Boot) -> bool:
    return out.n_sim is not None


def indices_of(out: Boot) -> IndexTable:
    """Draws the resamples again, from the seed."""
    if out.sim in ("parametric", "model", "scramble", "cond", "weird"):
        raise ValueError(f'sim="{out.sim}" simulates new data, so it has no indices')
    if out.seed is None:
        raise ValueError("the resamples are not known; give `from_replicates` R's `$seed`")
    if out._runs:
        return np.vstack([indices_of(run) for run in out._runs])
    rng, size = RNG.from_random_seed(out.seed), len(out.data)
    if out.n_sim is not None and out.l is not None:
        is_geometric = out.sim == "geom"
        return BlockPlan(size, out.n_sim, out.R, out.l, is_geometric, bool(out.endcorr)).draw(rng)
    weights = out.weights if out._is_weighted else None
    counts, strata = tuple(counts_of(out).tolist()), r_strata(out.strata, size)
    if out.theta is not None and weights is not None and np.ravel(out.R)[0]:
        # R's `tilt.boot` draws its first replicates without weights.
        plans = Plan(out.sim, strata, counts[:1]), Plan(out.sim, strata, counts[1:], weights[1:])
        return np.vstack([plan.draw(rng) for plan in plans])
    indices = Plan(out.sim, strata, counts, weights, out.L, out._is_simple).draw(rng)
    if out._final_seed is not None and not np.array_equal(rng.random_seed, out._final_seed):
        raise ValueError(
            "the statistic drew from the generator between the resamples, so they cannot be drawn "
            "again; use simple=False"
        )
    return indices


def frequencies_of(out: Boot) -> Array:
    return _core.count_rows(indices_of(out), len(out.data))


def counts_of(out: Boot) -> Integers:
    """The replicates of each row of weights. `tilt_boot` has no row for a first count of 0."""
    counts = np.atleast_1d(out.R)
    return np.asarray(counts[1:] if out.theta is not None and not counts[0] else counts)


def is_censored(out: Boot) -> bool:
    return out._is_censored


def known_slopes(out: Boot) -> Floats | None:
    """None if the replicates have been changed since, as R's users do."""
    digest, slopes = out._slopes or (None, None)
    return slopes if digest == digest_of(out.t) else None


def is_weighted(out: Boot) -> bool:
    return out._is_weighted


def runs_of(out: Boot) -> tuple[Boot, ...]:
    return out._runs or (out,)


def draws(out: Boot) -> bool:
    """Whether the statistic was given the generator."""
    return "rng" in out._keywords


def keywords_of(out: Boot) -> dict[str, Any]:
    """What the statistic was given besides the data."""
    return out._keywords


def arguments_of(out: Boot) -> dict[str, Any]:
    """The arguments of `boot` that its public fields do not settle."""
    given: dict[str, Any] = {"strata": out.strata} if out._is_stratified else {}
    given |= {"simple": True} if out._is_simple else {}
    if out._is_weighted and out.weights is not None:
        given["weights"] = Probabilities(out.weights)
    return given | {name: value for name, value in out._keywords.items() if name != "rng"}


def strata_fields(strata: Any, size: int) -> dict[str, Any]:
    if strata is None:
        return {"strata": np.ones(size, np.int64)}
    is_column = hasattr(strata, "dtype") and (hasattr(strata, "copy") or hasattr(strata, "clone"))
    if not is_column:
        strata = np.array(strata) if np.ndim(strata) == 1 else np.fromiter(strata, object)
    return {"strata": fresh(strata), "_is_stratified": True}


def require_boot(boot_out: object) -> Boot:
    if not isinstance(boot_out, Boot):
        raise TypeError(
            "`boot_out` must be a result of `boot`, `tsboot` or `from_replicates`; "
            f"got {type(boot_out).__name__}"
        )
    return boot_out


def _can_be_stored(value: object) -> bool:
    """What a script defines pickles by name, and then cannot be loaded by any other script."""
    try:
        return b"__main__" not in pickle.dumps(value)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
