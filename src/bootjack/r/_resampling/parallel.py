"""R's `parallel`, `ncpus` and `cl`, for a Python statistic.

The caller draws every resample and simulates every data set, so the replicates are those of a
serial run.
"""

import functools
import math
from collections.abc import Callable, Generator
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

import numpy as np

from bootjack._engine.runtime import options
from bootjack._engine.runtime.processes import Pool
from bootjack._engine.runtime.progress import ProgressOption
from bootjack._engine.runtime.shipping import CannotSpreadError
from bootjack._engine.schemes.r_generator import RNG
from bootjack._engine.types import Floats
from bootjack.r._resampling.statistic import RStatistic, collect

_Values = Generator[Floats, None, None]

# Values that are drawn ahead of the workers.
_MOST_AHEAD = 2**23


@dataclass(frozen=True)
class Calls:
    """Replicate r is ``function(*shared, *arguments(r))``, and `arguments` is asked in order."""

    function: RStatistic
    shared: tuple[Any, ...]
    arguments: Callable[[int], tuple[Any, ...]]
    count: int
    generator: RNG


def pool_for(parallel: str, ncpus: int | None, cl: Any) -> Pool:
    if parallel.lower() == "no":
        return Pool()
    if isinstance(cl, Executor) or hasattr(cl, "get_executor"):
        return Pool(cl)
    return Pool(None if ncpus is None else options.worker_count(ncpus))


def collect_on(
    pool: Pool, calls: Calls, width: int | None, progress: ProgressOption, problems: list[str]
) -> Floats:
    """The replicates as rows. Like R, it runs serially where it cannot run in parallel."""
    spreads = pool.spreads and calls.function.compiled is None
    values = _spread(pool, calls, problems) if spreads else _serial(calls, 0)
    try:
        rows = collect(values, calls.count, width, progress)
    except BaseException as error:
        values.throw(error)  # so that the pool cancels the remaining tasks
        raise
    problems += calls.function.problems()
    return rows


def _serial(calls: Calls, first: int) -> _Values:
    function, shared, arguments = calls.function, calls.shared, calls.arguments
    return (function(*shared, *arguments(r)) for r in range(first, calls.count))


def _spread(pool: Pool, calls: Calls, problems: list[str]) -> _Values:
    # The first goes alone. If the statistic cannot be spread, nothing was then drawn out of turn.
    done, ahead = 0, 1
    while done < calls.count:
        before, first = calls.generator.random_seed, done
        # The pool may take tasks on a thread that lacks the generator's turn, so draw them here.
        batch = [calls.arguments(r) for r in range(done, min(done + ahead, calls.count))]
        tasks = [(batch[begin:end],) for begin, end in pool.ranges(len(batch))]
        try:
            with pool.map(
                functools.partial(_on_each, calls.function, calls.shared), tasks
            ) as parts:
                for values, names, names_vary in parts:
                    calls.function.take_names(names, names_vary)
                    done += len(values)
                    yield from values
        except (CannotSpreadError, ImportError) as error:
            reason = str(error).removesuffix(" Give it a fixed seed instead.").rstrip(".")
            problems.append(f"`parallel` was ignored, because {reason}.")
            if len(batch) > 1 and not np.array_equal(before, calls.generator.random_seed):
                calls.generator.random_seed = before
                batch = [calls.arguments(r) for r in range(first, done + 1)]
            yield from (calls.function(*calls.shared, *each) for each in batch[done - first :])
            yield from _serial(calls, first + len(batch))
            return
        ahead = _MOST_AHEAD // max(1, sum(math.prod(each.shape) for each in batch[0])) + pool.size


def _on_each(
    function: RStatistic, shared: tuple[Any, ...], part: list[tuple[Any, ...]]
) -> tuple[list[Floats], tuple[str, ...] | None, bool]:
    return [function(*shared, *each) for each in part], function.names, function.names_vary
