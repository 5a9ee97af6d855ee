"""A matrix of smoothed curves that remembers how each value was come by."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from bootjack._engine.types import Array, Floats

# A schedule has one of these for each value: how far off the curve's nearest observation was, in
# bandwidths, and the bandwidth.
SCHEDULE = np.dtype([("distance", np.float32), ("bandwidth", np.float64)])


class ScheduledCurves(np.ndarray[Any, np.dtype[np.float64]]):
    """The schedule follows indexing, copying, stacking and arithmetic that keeps the shape."""

    schedule: Array | None = None

    def __getitem__(self, index: Any) -> Any:
        part = np.asarray(self)[index]
        if self.schedule is None or np.ndim(part) != 2:
            return part
        return with_schedule(part, self.schedule[index])

    def copy(self, order: Any = "C") -> Any:
        return with_schedule(np.asarray(self).copy(order), self.schedule)

    def __copy__(self) -> Any:
        return self.copy("K")

    def __deepcopy__(self, memo: Any) -> Any:
        return self.copy("K")  # a schedule is never changed

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        plain = np.asarray(array)
        if plain.shape == self.shape and plain.dtype == self.dtype:
            return with_schedule(plain, self.schedule)
        return plain if plain.ndim else plain[()]

    def __array_function__(
        self,
        func: Callable[..., Any],
        types: Iterable[type],
        args: Iterable[Any],
        kwargs: Mapping[str, Any],
    ) -> Any:
        result = super().__array_function__(func, types, args, kwargs)
        given = tuple(args)
        if func in (np.concatenate, np.vstack) and given and not kwargs.keys() - {"axis"}:
            schedules = schedules_of(given[0])
            if schedules and np.ndim(result) == 2:
                return with_schedule(result, func(schedules, *given[1:], **kwargs))
        return result

    def __reduce__(self) -> Any:
        return with_schedule, (np.asarray(self), self.schedule)

    def __reduce_ex__(self, protocol: Any) -> Any:
        return self.__reduce__()

    def __repr__(self) -> str:
        return repr(np.asarray(self))


def with_schedule(curves: Floats, schedule: Array | None) -> Floats:
    if schedule is None:
        return curves
    marked = curves.view(ScheduledCurves)
    marked.schedule = schedule
    return marked


def schedules_of(samples: Iterable[object]) -> Sequence[Array]:
    """One for each sample, or none unless all are known. A sample may be what `smooth` returned."""
    known = []
    for sample in samples:
        curves = sample if isinstance(sample, np.ndarray) else getattr(sample, "curves", None)
        if not isinstance(curves, ScheduledCurves) or curves.schedule is None:
            return []
        if curves.schedule.shape != curves.shape:  # it was reshaped in place
            return []
        known.append(curves.schedule)
    return known
