"""R's `tsboot`."""

from collections.abc import Callable
from typing import Any

from bootjack._engine.evaluation.evaluator import require_replicate_memory
from bootjack._engine.runtime import options
from bootjack._engine.runtime.progress import Progress, ProgressOption
from bootjack._engine.schemes.r_generator import takes_turns
from bootjack._engine.schemes.streams import RandomSource
from bootjack._engine.statistics.resolve import StatisticLike
from bootjack._engine.status import warn
from bootjack.r._arguments import r_generator, require_callable, thread_count
from bootjack.r._format import format_call
from bootjack.r._resampling.blocks import BlockPlan, rows_of
from bootjack.r._resampling.parallel import Calls, collect_on, pool_for
from bootjack.r._resampling.result import Boot
from bootjack.r._resampling.scramble import scrambler
from bootjack.r._resampling.statistic import RStatistic, fresh, own_data, simulator


@takes_turns
def tsboot(
    tseries: Any,
    statistic: StatisticLike,
    R: int,
    l: float | None = None,  # noqa: E741
    *,
    sim: str = "model",
    endcorr: bool = True,
    n_sim: int | None = None,
    orig_t: bool = True,
    ran_gen: Callable[..., Any] | None = None,
    ran_args: Any = None,
    parallel: str = "no",
    ncpus: int | None = None,
    cl: Any = None,
    rng: RandomSource = None,
    workers: int | None = None,
    progress: ProgressOption = None,
    **keywords: Any,
) -> Boot:
    """`R` bootstrap replicates of a statistic of a time series. Options not listed are `boot`'s.

    Parameters
    ----------
    tseries
        A vector, or a matrix or data frame with a time in each row.
    statistic
        A function of one series, or a compiled statistic.
    l, sim
        ``"fixed"`` joins blocks of length `l`, and ``"geom"`` blocks of geometric length with mean
        `l`. ``"model"`` leaves the simulation to `ran_gen`. ``"scramble"`` gives each frequency of
        a single series a random phase.
    endcorr
        Whether fixed blocks may wrap from the end of the series to its start. Geometric ones do.
    n_sim
        The length of each simulated series; by default, that of the data.
    orig_t
        Whether to compute the statistic on `tseries`, as `t0`.
    ran_gen, ran_args
        ``ran_gen(series, n_sim, ran_args)`` makes each series: from the data for ``"model"``,
        otherwise from the joined blocks. If it has a parameter named `rng`, it gets the generator.
    norm
        Whether scrambled series have normal margins, the default, or else hold the values of the
        data. With another `sim`, it goes to the statistic.

    Notes
    -----
    Blocks keep the dependence between neighbours, and lose it where they join. Blocks that are
    short beside the series' memory therefore understate the variance of a positively correlated
    series' mean.

    References
    ----------
    A. C. Davison and D. V. Hinkley (1997), *Bootstrap Methods and Their Application*, Cambridge
    University Press.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.r.tsboot(range(20), "mean", R=3, l=5, sim="fixed", rng=bj.r.RNG(1)).t.ravel()
    array([ 7.5 , 10.75,  7.5 ])
    """
    sim = options.choice("sim", sim, ("fixed", "geom", "model", "scramble"))
    # With any other `sim`, an argument of this name belongs to the statistic.
    is_normal = options.flag("norm", keywords.pop("norm", True)) if sim == "scramble" else None
    workers, generator = thread_count(workers, parallel, ncpus), r_generator(rng)
    data, function, count = (
        own_data(tseries),
        RStatistic(statistic, keywords, tseries),
        options.integer("R", R, 1),
    )
    require_replicate_memory((), count, "R")
    require_callable("ran_gen", ran_gen)
    length = len(data) if n_sim is None else options.integer("n_sim", n_sim, 1)
    plan, scramble, problems = None, None, list[str]()
    if is_normal is not None:
        scramble = scrambler(data, is_normal, generator)
        unused = {"l": l is not None, "n_sim": length != len(data), "ran_gen": ran_gen is not None}
        problems += [
            f'`{name}` does not apply with sim="scramble" and was ignored.'
            for name, is_unused in unused.items()
            if is_unused
        ]
        length, ran_gen = len(data), None
    elif sim != "model":
        wraps = options.flag("endcorr", endcorr) or sim == "geom"
        plan = BlockPlan(len(data), length, count, _block(l, sim, len(data)), sim == "geom", wraps)
    elif ran_gen is None:
        raise ValueError('sim="model" needs `ran_gen`; for blocks, use sim="fixed" or sim="geom"')

    seed = generator.random_seed
    function.offer(generator, 1)
    t0 = function(data) if options.flag("orig_t", orig_t) else None
    indices = None if plan is None else plan.draw(generator)
    if indices is not None and ran_gen is None and function.compiled is not None:
        with Progress(progress, count) as report:
            t = function.on_table(data, indices, workers, report)
    else:
        simulate = None if ran_gen is None else simulator(ran_gen, generator, tseries)

        def arguments(r: int) -> tuple[Any]:
            if scramble is not None:
                return (scramble(),)
            series = fresh(data) if indices is None else rows_of(data, indices[r])
            return (series if simulate is None else simulate(series, length, ran_args),)

        calls, pool = (
            Calls(function, (), arguments, count, generator),
            pool_for(parallel, ncpus, cl),
        )
        t = collect_on(pool, calls, None if t0 is None else len(t0), progress, problems)
    warn(problems)
    shown = {
        "tseries": data,
        "statistic": statistic,
        "R": R,
        "l": l,
        "sim": sim,
        "ran_gen": ran_gen,
    }
    return Boot(
        t0=t0,
        t=t,
        names=function.steady_names,
        R=count,
        data=data,
        seed=seed,
        statistic=function.compiled or statistic,
        sim=sim,
        call=format_call("tsboot", shown),
        n_sim=length,
        l=None if plan is None else plan.block,
        endcorr=None if plan is None else plan.wraps,
        ran_gen=ran_gen,
        ran_args=ran_args,
        norm=is_normal,
    )


def _block(value: object, sim: str, size: int) -> float:
    if value is None:
        raise ValueError(f'sim="{sim}" needs the block length `l`')
    length = options.integer("l", value) if sim == "fixed" else options.real("l", value)
    if not 1 <= length <= size:
        raise ValueError(f"`l` must be from 1 to the length of the series, {size}; got {value}")
    return length
