"""R's `c` of results."""

import dataclasses
from typing import Any

import numpy as np

from bootjack._engine.status import warn
from bootjack.r._resampling.result import Boot, draws, is_weighted, runs_of

_MUST_AGREE = ("sim", "stype", "data", "strata", "n_sim", "l", "endcorr", "norm", "names")
_SAME_SEED = (
    "Some of the results began from the same state of the generator, so their replicates repeat "
    "each other. Pass one `RNG` through all the runs, or give each its own seed."
)


def c(*results: Boot) -> Boot:
    """The replicates of several runs of one bootstrap, as one result.

    Notes
    -----
    The runs must share their data, estimate and way of resampling, which R does not check. `seed`
    and `call` are the first run's. The result remembers every seed, so `boot_array` and BCa use
    the resamples that were drawn; R draws others, from the first seed alone.

    References
    ----------
    A. C. Davison and D. V. Hinkley (1997), *Bootstrap Methods and Their Application*, Cambridge
    University Press.

    Examples
    --------
    >>> import bootjack as bj
    >>> x, rng = [3, 5, 7, 18, 43, 85, 91, 130], bj.r.RNG(1)
    >>> bj.r.c(bj.r.boot(x, "mean", 499, rng=rng), bj.r.boot(x, "mean", 500, rng=rng)).R
    999
    """
    if not results:
        raise ValueError("`c` needs at least one result")
    first = results[0]
    for number, other in enumerate(results, 1):
        if not isinstance(other, Boot):
            remedy = "; for a list, write `c(*results)`" * isinstance(other, list | tuple)
            raise TypeError(
                f"`c` joins results of `boot` or `tsboot`, but argument {number} is of type "
                f"{type(other).__name__}{remedy}"
            )
        if other.theta is not None:
            raise ValueError("results of `tilt_boot` cannot be joined; raise its `R` instead")
        if difference := _difference(first, other):
            raise ValueError(
                f"results 1 and {number} cannot be joined: they differ in {difference}"
            )
    runs = [run for result in results for run in runs_of(result)]
    seeds = [run.seed.tobytes() for run in runs if run.seed is not None]
    warn([_SAME_SEED] * (len(set(seeds)) < len(seeds)))

    fields: dict[str, Any] = {"R": sum(len(result.t) for result in results)}
    if is_weighted(first) and not all(
        np.ndim(result.R) == 0 and _is_same(result.weights, first.weights) for result in results
    ):
        fields["R"] = np.hstack([result.R for result in results])
        fields["weights"] = np.vstack([np.asarray(result.weights) for result in results])
    if first.pred_i is not None:
        fields["pred_i"] = np.vstack([np.asarray(result.pred_i) for result in results])
    if len(seeds) < len(runs):
        fields["seed"] = None
    # A run keeps only what draws its resamples again.
    bare: dict[str, Any] = {"t": first.t[:0].copy(), "data": first.data, "pred_i": None}
    return dataclasses.replace(
        first,
        t=np.vstack([result.t for result in results]),
        names=next((result.names for result in results if result.names), None),
        _runs=tuple(dataclasses.replace(run, **bare) for run in runs),
        **fields,
    )


def _difference(first: Boot, other: Boot) -> str | None:
    if type(first) is not type(other):
        return "their kind"
    for name in _MUST_AGREE:
        ours, theirs = getattr(first, name), getattr(other, name)
        is_unknown = name == "names" and None in (ours, theirs)  # as in a result from R
        if not is_unknown and not _is_same(ours, theirs):
            return f"`{name}`"
    if first.t.shape[1] != other.t.shape[1]:
        return "the number of the statistic's values"
    if is_weighted(first) != is_weighted(other):
        return "whether they have importance `weights`"
    if np.asarray(first.pred_i).shape[1:] != np.asarray(other.pred_i).shape[1:]:
        return "`m`"
    if first.t0 is None or other.t0 is None or draws(first):
        return None
    rounding = 1e-8 * np.nan_to_num(np.abs(first.t), posinf=0).mean(axis=0)
    is_same = np.isclose(first.t0, other.t0, 1e-8, rounding, equal_nan=True).all()
    return None if is_same else "the estimate `t0`, so their statistics differ"


def _is_same(first: Any, other: Any) -> bool:
    if first is other or (
        hasattr(first, "equals") and type(first) is type(other) and first.equals(other)
    ):
        return True
    first, other = np.asarray(first), np.asarray(other)
    if first.shape != other.shape:
        return False
    try:
        return bool(((first == other) | ((first != first) & (other != other))).all())
    except (TypeError, ValueError):  # elements that are vectors, or pandas' NA
        return all(
            a is b or _is_same_element(a, b) for a, b in zip(first.flat, other.flat, strict=True)
        )


def _is_same_element(first: Any, other: Any) -> bool:
    try:
        return np.array_equal(first, other)
    except TypeError:
        return False
