"""The `processes` option: tasks on joblib's workers or on the user's executor, in order."""

import contextlib
import itertools
import numbers
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import Any, Protocol, TypeAlias

from bootjack._engine.runtime import options, shipping
from bootjack._engine.runtime.extras import import_extra
from bootjack._engine.runtime.machine import available_cores

_Tasks: TypeAlias = Iterable[tuple[Any, ...]]
_Results: TypeAlias = Generator[Any, None, None]

# Enough to even out the load and to move a progress bar.
_TASKS_PER_WORKER = 32
# Sending this many bytes costs less than asking whether a worker has them.
_ALWAYS_SENT = 2**16


class Client(Protocol):
    """Dask's."""

    def get_executor(self, **options: Any) -> Any: ...

    def nthreads(self) -> Any: ...


ProcessesOption: TypeAlias = int | Executor | Client | None


class Pool:
    """It starts nothing, and imports nothing, until it is given work."""

    def __init__(self, option: Any = None) -> None:
        self._executor: Executor | None = None
        self.size = 1
        if isinstance(option, Executor):
            self._executor = option
            self.size = getattr(option, "_max_workers", None) or available_cores()
        elif hasattr(option, "get_executor"):
            self._executor = option.get_executor(pure=False)
            self.size = sum(option.nthreads().values()) or available_cores()
        elif isinstance(option, numbers.Real):
            count = options.integer("processes", option)
            if count < 1 and count != -1:
                raise ValueError(f"`processes` must be positive, or -1 for all cores; got {count}")
            self.size = available_cores() if count == -1 else count
        elif option is not None:
            raise TypeError(
                "`processes` must be a number, a concurrent.futures.Executor or a Dask client; "
                f"got {option!r}"
            )

    @property
    def spreads(self) -> bool:
        return self.size > 1 or self._executor is not None

    def release(self) -> None:
        """A result may finish its jackknife long after the user has shut their executor down."""
        if self._executor is not None:
            self._executor, self.size = None, 1

    def ranges(self, count: int, unit: int = 1, most: int | None = None) -> list[tuple[int, int]]:
        """Divides the work into tasks, each a multiple of `unit` and no longer than `most`."""
        step = unit * max(1, count // (unit * self.size * _TASKS_PER_WORKER))
        step = min(step, most or step)
        return [(begin, min(begin + step, count)) for begin in range(0, count, step)]

    @contextlib.contextmanager
    def map(self, work: Callable[..., Any], tasks: _Tasks) -> Iterator[Iterator[Any]]:
        """`work(*task)` for each. Tasks are taken a few at a time, perhaps by another thread."""
        parcel = shipping.pack(work)
        if self._executor is None:
            results = _on_joblib(self.size, parcel, tasks)
        else:
            results = _on_executor(self._executor, self.size, parcel, tasks)
        try:
            yield results
        except BaseException as error:
            results.throw(error)  # so that it cancels the remaining tasks
            raise


def _on_joblib(size: int, parcel: shipping.Parcel, tasks: _Tasks) -> _Results:
    """joblib limits its workers' BLAS threads, and stops the workers on an error."""
    joblib = import_extra("joblib", "processes", "running on several processes")
    parallel = joblib.Parallel(size, return_as="generator")
    yield from parallel(joblib.delayed(shipping.run)(parcel, task) for task in tasks)


def _on_executor(executor: Executor, size: int, parcel: shipping.Parcel, tasks: _Tasks) -> _Results:
    """A task cannot be aimed at a worker, so one that finds no copy there is sent again with it."""
    assert parcel.content is not None
    label = parcel if parcel.content.size <= _ALWAYS_SENT else parcel._replace(content=None)
    running: dict[Future[Any], tuple[int, tuple[Any, ...]]] = {}
    finished: dict[int, Any] = {}

    def submit(sent: shipping.Parcel, number: int, task: tuple[Any, ...]) -> None:
        running[executor.submit(shipping.run, sent, task, True)] = number, task

    numbered, due = enumerate(tasks), 0
    try:
        while True:
            room = min(size + 1 - len(running), 8 * size - len(finished))
            for number, task in itertools.islice(numbered, max(room, 0)):
                submit(parcel if number < size else label, number, task)
            if not running:
                return
            # Without a timeout, Windows would not see Ctrl-C.
            for future in wait(running, 0.2, FIRST_COMPLETED).done:
                number, task = running.pop(future)
                if isinstance(result := future.result(), shipping.NotHeld):
                    submit(parcel, number, task)
                else:
                    finished[number] = result
            while due in finished:
                yield finished.pop(due)
                due += 1
    finally:
        for future in running:
            future.cancel()
