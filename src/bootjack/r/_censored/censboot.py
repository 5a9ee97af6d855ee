"""The bootstrap of right-censored data."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from bootjack._engine.data.alignment import warn_if_misaligned
from bootjack._engine.evaluation.evaluator import require_replicate_memory
from bootjack._engine.runtime import options
from bootjack._engine.runtime.machine import require_memory
from bootjack._engine.runtime.progress import ProgressOption
from bootjack._engine.schemes.r_generator import RNG, takes_turns
from bootjack._engine.schemes.streams import RandomSource
from bootjack._engine.status import warn
from bootjack._engine.types import Floats
from bootjack.r._arguments import r_generator
from bootjack.r._censored import curves, schemes
from bootjack.r._censored.cases import Cases, LabelledStrata, split_strata
from bootjack.r._format import format_call
from bootjack.r._resampling.blocks import rows_of
from bootjack.r._resampling.parallel import Calls, collect_on, pool_for
from bootjack.r._resampling.plans import Plan
from bootjack.r._resampling.result import Boot, strata_fields
from bootjack.r._resampling.statistic import RStatistic, fresh, own_data

_Arguments = Callable[[int], tuple[Any, ...]]


@takes_turns
def censboot(
    data: Any,
    statistic: Callable[..., Any],
    R: int,
    F_surv: Any = None,
    G_surv: Any = None,
    *,
    strata: Any = None,
    sim: str = "ordinary",
    cox: Any = None,
    index: Sequence[int | str] = (0, 1),
    parallel: str = "no",
    ncpus: int | None = None,
    cl: Any = None,
    rng: RandomSource = None,
    progress: ProgressOption = None,
    **keywords: Any,
) -> Boot:
    """`R` bootstrap replicates of a statistic of censored data. Options not listed are `boot`'s.

    Parameters
    ----------
    data, index
        A matrix or data frame, and the numbers or names of two of its columns: the times, and the
        indicators, which are 1 for a failure and 0 for a censored time.
    statistic
        A function of such a table. With ``sim="weird"`` the table has only those two columns, and
        if there are `strata`, a second argument gives the stratum of each row.
    F_surv, G_surv
        The survival curves of the failure times and of the censoring times; by default, estimated
        from the data as on R's help page. A curve is a pair ``(times, survival)``, a result of
        ``scipy.stats.ecdf`` or a statsmodels ``SurvfuncRight``. For strata, give a mapping from
        their labels to curves, or a list in the order of the labels.
    strata
        A label for each case, or two columns: strata of the failure and of the censoring times.
    sim
        ``"ordinary"`` resamples cases. ``"cond"`` draws failure times from `F_surv`, keeps the
        censoring times that were seen, and draws the others from `G_surv`, later than the failure.
        ``"model"`` draws both afresh, and without `cox` is ``"ordinary"``. ``"weird"`` keeps the
        censored cases, and draws a binomial number of failures at each failure time.
    cox
        A Cox model for the failure times: the fit of a statsmodels ``PHReg``, or the linear
        predictor of each case. Only with the latter, `F_surv` can give the curve at a linear
        predictor of 0.

    Notes
    -----
    R's draws depend on every time that a curve lists, so a pair must list the censored times too,
    as ``survfit`` does, to give R's replicates. Without them they are just as valid.

    References
    ----------
    A. C. Davison and D. V. Hinkley (1997), *Bootstrap Methods and Their Application*, Cambridge
    University Press.

    Examples
    --------
    >>> import bootjack as bj
    >>> cases = [[2, 1], [3, 0], [5, 1], [7, 1], [8, 0], [12, 1]]
    >>> def mean_life(d):
    ...     return d[:, 0].sum() / d[:, 1].sum()
    >>> bj.r.censboot(cases, mean_life, R=3, sim="cond", rng=bj.r.RNG(1)).t.ravel().round(2)
    array([ 8.  , 15.  ,  7.25])
    """
    asked = sim = options.choice("sim", sim, ("ordinary", "cond", "model", "weird"))
    count, generator = options.integer("R", R, 1), r_generator(rng)
    require_replicate_memory((), count, "R")
    parallel = options.choice("parallel", parallel, ("no", "multicore", "snow"))
    warn_if_misaligned({"`data`": data, "`strata`": strata, "`cox`": cox})
    function, cases = RStatistic(statistic, keywords, data), Cases.of(own_data(data), index)
    if function.compiled is not None:
        raise TypeError(
            "`statistic` must be a function of the table; compiled ones ignore censoring"
        )
    f_strata, g_strata = split_strata(strata, len(cases.table))
    if sim == "model" and cox is None:
        sim = "ordinary"
    if sim == "weird" and cox is not None:
        raise ValueError('sim="weird" cannot be combined with `cox`')
    problems = [
        f'`{name}` does not apply with sim="{asked}"{" without `cox`" * (asked != sim)} and was '
        "ignored."
        for name, value in {"F_surv": F_surv, "G_surv": G_surv, "cox": cox}.items()
        if value is not None and (sim == "ordinary" or (sim, name) == ("weird", "G_surv"))
    ]
    if sim == "weird":
        if cases.table.shape[1] > 2:
            problems.append('With sim="weird", the statistic gets only the times and indicators.')
        cases = cases.narrowed()
        _check_is_product_limit(F_surv, cases, f_strata)
    labels = [np.asarray(f_strata.labels)] if sim == "weird" and strata is not None else []

    seed = generator.random_seed
    function.offer(generator, 1 + len(labels))
    t0 = function(cases.table, *labels)
    if sim == "ordinary":
        arguments = _resampled(generator, count, cases, f_strata)
    elif sim == "weird":
        arguments = _weird(generator, cases, f_strata)
    else:
        is_given = sim == "model" and F_surv is not None and G_surv is not None
        times, failed = cases.times(), cases.failed(only_0_or_1=not is_given)
        require_memory(2 * count * len(times), f"simulating {count:,} data sets", "lower `R`")
        censoring = _curves("G_surv", G_surv, g_strata, curves.censoring_curve, times, failed)
        failures = _failure_times(generator, count, F_surv, cox, f_strata, times, failed)
        censorings = (
            schemes.from_curves(generator, count, censoring, g_strata.groups)
            if sim == "model"
            else schemes.conditional_censoring(
                generator, count, censoring, g_strata.groups, times, failed
            )
        )
        observe = schemes.observer(f_strata.groups, times, failed)

        def arguments(r: int) -> tuple[Any, ...]:
            seen, has_failed = observe(failures[r], censorings[r])
            order = np.lexsort((~has_failed, seen))
            return (cases.with_outcomes(order, seen[order], has_failed[order]),)

    calls = Calls(function, (), arguments, count, generator)
    t = collect_on(pool_for(parallel, ncpus, cl), calls, len(t0), progress, problems)
    warn(problems)
    shown = {"data": data, "statistic": statistic, "R": R, "F_surv": F_surv, "G_surv": G_surv}
    shown |= {"strata": strata, "sim": None if asked == "ordinary" else asked, "cox": cox}
    fields = strata_fields(f_strata.labels, len(cases.table))
    if sim in ("cond", "model"):
        both = (strata_fields(s.labels, len(cases.table))["strata"] for s in (f_strata, g_strata))
        fields["strata"] = fresh(strata) if hasattr(strata, "columns") else np.column_stack([*both])
    return Boot(
        t0=t0,
        t=t,
        names=function.steady_names,
        R=count,
        data=cases.table,
        seed=seed,
        statistic=statistic,
        sim=sim,
        call=format_call("censboot", shown),
        _is_censored=True,
        _keywords=function.keywords,
        **fields,
    )


def _resampled(rng: RNG, count: int, cases: Cases, strata: LabelledStrata) -> _Arguments:
    indices = Plan("ordinary", strata.groups, (count,)).draw(rng)
    return lambda r: (rows_of(cases.table, np.sort(indices[r])),)


def _weird(rng: RNG, cases: Cases, strata: LabelledStrata) -> _Arguments:
    draw = schemes.weird(rng, strata.groups, cases.times(), cases.failed(only_0_or_1=True))
    firsts = [members[0] for members in strata.groups.members()]
    labels = None if strata.labels is None else np.asarray(strata.labels)[firsts]

    def arguments(_: int) -> tuple[Any, ...]:
        times, failed, codes = draw()
        table = cases.with_outcomes(np.zeros(len(times), np.intp), times, failed)
        return (table,) if labels is None else (table, labels[codes])

    return arguments


def _check_is_product_limit(given: Any, cases: Cases, strata: LabelledStrata) -> None:
    """The weird bootstrap needs the numbers at risk, which only the data have."""
    if given is None:
        return
    outcomes = cases.times(), cases.failed(only_0_or_1=True)
    theirs, own = (
        _curves("F_surv", c, strata, curves.product_limit, *outcomes) for c in (given, None)
    )
    if not all(np.allclose(a.at(b.time), b.surv) for a, b in zip(theirs, own, strict=True)):
        raise ValueError(
            'with sim="weird", `F_surv` must be the Kaplan-Meier estimate from `data`; leave it out'
        )


def _curves(
    name: str,
    given: Any,
    strata: LabelledStrata,
    estimate: Callable[..., curves.Curve],
    *columns: Any,
) -> list[curves.Curve]:
    if given is not None:
        return curves.read_curves(name, given, strata.names())
    return [estimate(*(each[rows] for each in columns)) for rows in strata.groups.members()]


def _failure_times(
    rng: RNG, count: int, given: Any, cox: Any, strata: LabelledStrata, times: Floats, failed: Any
) -> Floats:
    if cox is None:
        found = _curves("F_surv", given, strata, curves.product_limit, times, failed)
        return schemes.from_curves(rng, count, found, strata.groups)
    if given is not None and hasattr(cox, "model"):
        raise ValueError("a fitted `cox` gives its own survival curves; leave `F_surv` out")
    linear, is_efron = curves.read_cox(cox, times, failed, strata.groups.members())
    with np.errstate(over="ignore"):
        risks = np.exp(linear - linear.mean() if given is None else linear)
    if not (np.isfinite(risks) & (risks > 0)).all():
        raise ValueError("the linear predictors of `cox` are too extreme; did its fit converge?")
    baseline = functools.partial(curves.baseline_curve, is_efron=is_efron)
    found = _curves("F_surv", given, strata, baseline, times, failed, risks)
    return schemes.from_cox_model(rng, count, found, strata.groups, risks)
