"""R's `boot`."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.alignment import warn_if_misaligned
from bootjack._engine.data.arrays import finite_vector, real_array
from bootjack._engine.data.strata import Strata
from bootjack._engine.evaluation.evaluator import require_replicate_memory
from bootjack._engine.runtime import options
from bootjack._engine.runtime.progress import Progress, ProgressOption
from bootjack._engine.schemes.r_generator import takes_turns
from bootjack._engine.schemes.streams import RandomSource
from bootjack._engine.statistics.resolve import StatisticLike
from bootjack._engine.status import warn
from bootjack._engine.types import Array, Floats
from bootjack.r._arguments import STYPES, r_generator, r_strata, require_callable, thread_count
from bootjack.r._arithmetic import total
from bootjack.r._format import format_call
from bootjack.r._influence import empinf
from bootjack.r._regression import exact_slopes
from bootjack.r._resampling.parallel import Calls, collect_on, pool_for
from bootjack.r._resampling.plans import SIMS, Plan, Probabilities, prediction_indices
from bootjack.r._resampling.result import Boot, strata_fields
from bootjack.r._resampling.statistic import (
    RStatistic,
    fresh,
    own_data,
    simulator,
    whole_sample,
)

_SCRAMBLED_WEIGHTS = (
    'With stype="w" and strata of unequal sizes, R divides frequencies by the sizes of the wrong '
    'strata. These replicates reproduce that error; use stype="f" or "i" for right ones.'
)
_NEVER_MOVES = (
    "Every permutation gave the value on the data. Permute one column and not whole rows, and do "
    "not join on the row labels, which puts the rows back."
)


@takes_turns
def boot(
    data: Any,
    statistic: StatisticLike,
    R: int | Sequence[int],
    *,
    sim: str = "ordinary",
    stype: str = "i",
    strata: ArrayLike | None = None,
    L: ArrayLike | None = None,
    m: int | Sequence[int] = 0,
    weights: ArrayLike | None = None,
    ran_gen: Callable[..., Any] | None = None,
    mle: Any = None,
    simple: bool = False,
    parallel: str = "no",
    ncpus: int | None = None,
    cl: Any = None,
    rng: RandomSource = None,
    workers: int | None = None,
    progress: ProgressOption = None,
    **keywords: Any,
) -> Boot:
    """`R` bootstrap replicates of a statistic: those of R's ``boot`` from the same seed.

    Parameters
    ----------
    data
        A vector, matrix or data frame, with an observation in each row. A series becomes a NumPy
        array, whose ``.std()`` divides by n; `sd` divides by n - 1.
    statistic
        A function ``statistic(data, selection, **keywords)`` that returns numbers, or a compiled
        statistic of the vector or of the columns. For a parametric bootstrap it takes only the
        data. As in R, the parameters that `keywords` do not name are filled in order; one named
        `rng` receives the generator. A dict, named tuple or pandas Series names the values.
    R
        The number of replicates, or one number for each row of `weights`.
    sim
        ``"ordinary"``, ``"balanced"``, ``"permutation"``, ``"antithetic"`` or ``"parametric"``.
    stype
        What the selection is: indices from 0 (``"i"``), frequencies (``"f"``) or weights (``"w"``).
    strata
        A label for each observation. Strata are drawn in the order of their labels.
    L
        Influence values for antithetic resampling; by default, those of `empinf`.
    m
        A number of further indices for prediction, or one for each stratum. The statistic gets
        them as a third argument.
    weights
        Probabilities for importance resampling: a vector, or a row for each element of `R`.
    ran_gen, mle
        A parametric resample is ``ran_gen(data, mle)``. If `ran_gen` has a parameter named `rng`,
        it receives the generator.
    simple
        Draw each resample only when it is needed. That saves memory and changes the replicates.
    parallel, ncpus, cl, workers
        A compiled statistic uses `workers` threads, or `ncpus` if `parallel` is set, or else all
        cores. If `parallel` is set, a Python statistic runs on `ncpus` processes, or on `cl`, an
        executor or Dask client, with the same replicates. Drawing and `ran_gen` stay in the caller.
    rng
        An `RNG`, which advances as R's does, or a seed for one.

    Notes
    -----
    With ``rng=RNG(seed)``, the resamples are those of R after ``set.seed(seed)``. Indices start at
    0. An ordinary bootstrap draws all its indices at once, as R does, so another `R` gives other
    resamples from the first one on.

    pandas pairs rows by label, so ``d.x[i] - d.y`` would undo the resample. That is an error; work
    on ``d.x.to_numpy()``, which is also faster.

    References
    ----------
    A. C. Davison and D. V. Hinkley (1997), *Bootstrap Methods and Their Application*, Cambridge
    University Press.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.r.boot(range(1, 11), lambda d, i: d[i].mean(), R=5, rng=bj.r.RNG(1)).t.ravel()
    array([7.1, 5.3, 5.4, 6.2, 7.8])
    """
    sim, stype = options.choice("sim", sim, SIMS), options.choice("stype", stype, STYPES)
    workers, generator = thread_count(workers, parallel, ncpus), r_generator(rng)
    # A table of weights has a column for each observation.
    vector = weights if getattr(weights, "ndim", 0) == 1 else None
    warn_if_misaligned({"`data`": data, "`strata`": strata, "`L`": L, "`weights`": vector})
    given, data, function = data, own_data(data), RStatistic(statistic, keywords, data)
    counts, pool = _replicate_counts(R), pool_for(parallel, ncpus, cl)
    groups, problems = r_strata(strata, len(data)), list[str]()
    require_callable("ran_gen", ran_gen)
    shown = {
        "data": data,
        "statistic": statistic,
        "R": R,
        "sim": None if sim == "ordinary" else sim,
    }
    shown |= {"stype": None if stype == "i" else stype, "strata": strata, "weights": weights}
    fields: dict[str, Any] = {
        "R": counts[0] if len(counts) == 1 else np.array(counts),
        "data": data,
        "seed": generator.random_seed,
        "statistic": function.compiled or statistic,
        "sim": sim,
        "call": format_call("boot", shown | {"ran_gen": ran_gen}),
        "_keywords": function.keywords,
    }
    predictions = _prediction_counts(m, groups)
    unused = {
        "weights": weights is not None and sim not in ("ordinary", "balanced"),
        "m": any(predictions) and sim != "ordinary",
        "ran_gen": ran_gen is not None and sim != "parametric",
        "mle": mle is not None and sim != "parametric",
        "strata": strata is not None and sim == "parametric",
        "simple": options.flag("simple", simple)
        and (sim, stype, any(predictions)) != ("ordinary", "i", False),
    }
    problems += [
        f"`{name}` does not apply with these options and was ignored."
        for name, is_unused in unused.items()
        if is_unused
    ]
    probabilities = _probabilities(None if unused["weights"] else weights, counts, groups)

    if sim == "parametric":
        if ran_gen is None:
            raise ValueError('sim="parametric" needs `ran_gen(data, mle)` to simulate data')
        function.offer(generator, 1)
        t0, simulate = function(data), simulator(ran_gen, generator, given)
        calls = Calls(function, (), lambda _: (simulate(fresh(data), mle),), counts[0], generator)
        t = collect_on(pool, calls, len(t0), progress, problems)
        warn(problems)
        return Boot(t0=t0, t=t, names=function.steady_names, ran_gen=ran_gen, mle=mle, **fields)

    function.check_stype(stype)
    predicts = any(predictions) and not unused["m"]
    if predicts and (probabilities is not None or function.compiled is not None):
        raise ValueError("`m` needs a Python statistic, and cannot be combined with `weights`")
    function.offer(generator, 2 + predicts)
    influence = None
    if sim == "antithetic":
        if L is None:
            further = function.keywords
            L = empinf(data=data, statistic=statistic, stype=stype, strata=strata, **further)
        influence = finite_vector("`L`", L, len(data))
    plan = Plan(sim, groups, counts, probabilities, influence, simple and not unused["simple"])
    if plan.one_at_a_time and len(counts) > 1:
        raise ValueError("`simple` cannot be combined with several rows of `weights`")
    if stype == "w" and len(set(groups.sizes)) > 1:
        problems.append(_SCRAMBLED_WEIGHTS)

    count = sum(counts)
    rows = None if plan.one_at_a_time else plan.draw(generator)
    pred_i = prediction_indices(generator, groups, count, predictions) if predicts else None
    first_rows = [] if pred_i is None else [np.zeros(pred_i.shape[1], np.int64)]
    t0 = function(data, whole_sample(stype, groups), *first_rows)
    if function.compiled is not None and rows is not None:
        with Progress(progress, count) as report:
            t = function.on_table(data, rows, workers, report)
    else:
        sizes = groups.size_of_each()

        def arguments(r: int) -> tuple[Array, ...]:
            indices = plan.draw_one(generator) if rows is None else rows[r]
            selection = _selection(indices, stype, sizes, r, count)
            return (selection,) if pred_i is None else (selection, pred_i[r])

        calls = Calls(function, (data,), arguments, count, generator)
        t = collect_on(pool, calls, len(t0), progress, problems)
        if sim == "permutation" and hasattr(data, "iloc") and _never_moves(t, t0):
            problems.append(_NEVER_MOVES)
    warn(problems)
    if sim in ("ordinary", "balanced"):
        fields["weights"] = whole_sample("w", groups) if probabilities is None else probabilities
    is_uniform = sim in ("ordinary", "balanced") and probabilities is None
    return Boot(
        t0=t0,
        t=t,
        names=function.steady_names,
        stype=stype,
        pred_i=pred_i,
        L=influence,
        _is_weighted=probabilities is not None,
        _is_simple=plan.one_at_a_time,
        _slopes=exact_slopes(function.compiled, data, t) if is_uniform else None,
        _final_seed=generator.random_seed if plan.one_at_a_time else None,
        **fields | strata_fields(strata, len(data)),
    )


def _replicate_counts(R: Any) -> tuple[int, ...]:
    counts = (
        [options.integer("R", R, 1)]
        if np.ndim(R) == 0
        else [options.integer("R", count, 0) for count in R]
    )
    if not sum(counts):
        raise ValueError("`R` must ask for at least one replicate")
    require_replicate_memory((), sum(counts), "R")
    return tuple(counts)


def _prediction_counts(m: Any, strata: Strata) -> tuple[int, ...]:
    counts = tuple(options.integer("m", count, 0) for count in np.atleast_1d(m).tolist())
    if len(counts) not in (1, len(strata.sizes)):
        raise ValueError(f"`m` must be one number, or one for each of {len(strata.sizes)} strata")
    return counts


def _probabilities(weights: Any, counts: tuple[int, ...], strata: Strata) -> Floats | None:
    """A row for each count, adding up to 1 within each stratum."""
    if isinstance(weights, Probabilities):
        return weights.table
    rows: Any = [] if weights is None else np.atleast_2d(real_array("`weights`", weights))
    if len(counts) != max(1, len(rows)):
        raise ValueError(
            f"`R` has {len(counts)} numbers and `weights` {len(rows)} rows; give one for each row"
        )
    if weights is None:
        return None
    table = np.array([finite_vector("`weights`", row, strata.bounds[-1]) for row in rows])
    sums = np.array([[total(row[members]) for members in strata.members()] for row in table])
    if (table < 0).any() or (sums == 0).any():
        raise ValueError("`weights` must not be negative, nor all zero in any stratum")
    return np.asarray(table / sums[:, strata.codes()])


def _selection(indices: Array, stype: str, stratum_sizes: Array, r: int, count: int) -> Array:
    if stype == "i":
        return indices.astype(np.intp)
    size = len(stratum_sizes)
    frequencies = np.bincount(indices, minlength=size)
    if stype == "f":
        return frequencies
    # R recycles the sizes down the columns of its table of frequencies, not along rows.
    return np.asarray(frequencies / stratum_sizes[(r + count * np.arange(size)) % size])


def _never_moves(t: Floats, t0: Floats) -> bool:
    return len(t) >= 10 and np.allclose(t, t0, rtol=1e-12, atol=0)
