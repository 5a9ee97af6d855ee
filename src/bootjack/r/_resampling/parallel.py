"""R's `parallel`, `ncpus` and `cl`, for a Python statistic.

As in R, the caller draws every resample, so the replicates are those of a serial run.
"""

import functools
import itertools
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from typing import Any

from bootjack._engine.runtime import options
from bootjack._engine.runtime.processes import Pool
from bootjack._engine.runtime.progress import ProgressOption
from bootjack._engine.runtime.shipping import CannotSpreadError
from bootjack._engine.types import Array, Floats
from bootjack.r._resampling.statistic import collect

_Selections = tuple[Array, ...]

# Selected rows that are sent in one task.
_MOST_SENT = 2**20


def pool_for(parallel: str, ncpus: int | None, cl: Any) -> Pool:
    if parallel.lower() == "no":
        return Pool()
    if isinstance(cl, Executor) or hasattr(cl, "get_executor"):
        return Pool(cl)
    return Pool(None if ncpus is None else options.worker_count(ncpus))


def collect_on(
    pool: Pool,
    function: Callable[..., Floats],
    data: Any,
    selections: Callable[[], Iterator[_Selections]],
    shape: tuple[int, int],
    progress: ProgressOption,
    problems: list[str],
) -> Floats:
    """The replicates as rows. Like R, it runs serially where it cannot run in parallel."""
    if pool.spreads:
        remaining, ranges = selections(), pool.ranges(shape[0], most=_MOST_SENT // len(data) + 1)
        tasks = ((list(itertools.islice(remaining, end - begin)),) for begin, end in ranges)
        try:
            with pool.map(functools.partial(_on_each, function, data), tasks) as parts:
                return collect(itertools.chain.from_iterable(parts), *shape, progress)
        except (CannotSpreadError, ImportError) as error:
            problems.append(f"`parallel` was ignored, because {str(error).rstrip('.')}.")
    return collect((function(data, *each) for each in selections()), *shape, progress)


def _on_each(function: Callable[..., Floats], data: Any, part: list[_Selections]) -> list[Floats]:
    return [function(data, *each) for each in part]
