"""Data and statistics as R's boot understands them."""

import functools
import inspect
import itertools
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from bootjack import _core
from bootjack._engine.data.inputs import prepare
from bootjack._engine.data.samples import Data
from bootjack._engine.data.strata import Strata
from bootjack._engine.data.values import read_values
from bootjack._engine.runtime.machine import require_memory
from bootjack._engine.runtime.progress import Progress, ProgressOption
from bootjack._engine.schemes.r_generator import RNG
from bootjack._engine.statistics.functions import takes_keyword
from bootjack._engine.statistics.regression import Regression
from bootjack._engine.statistics.resolve import as_compiled
from bootjack._engine.statistics.statistic import Statistic
from bootjack._engine.types import Array, Floats
from bootjack.r._resampling.row_labels import labels_of, lost_labels, watched
from bootjack.r._resampling.values import flatten

# The call on the data, and those on the first resamples.
_WATCHED_CALLS = 4
_NAMES_VARY = (
    "The names of the statistic's values changed between replicates, so they were dropped. "
    "As in R, values are kept by position; if each belongs to a name, fix their order "
    "with `.sort_index()` or `.reindex(...)`."
)


def own_data(data: Any) -> Any:
    """A copy with an observation in each row: a data frame stays one, and all else is an array."""
    if hasattr(data, "columns"):
        data = data.copy() if hasattr(data, "iloc") else fresh(data)
        if hasattr(data, "iloc") and data.index.dtype.kind in "iuf":
            data = data.reset_index(drop=True)  # or `d.x[i]` would look up labels, not positions
    elif isinstance(data, Mapping):
        raise TypeError("`data` must be a vector, a matrix or a data frame, not a mapping")
    elif isinstance(data, np.ma.MaskedArray) and np.ma.is_masked(data):
        data = read_values("`data`", data, "propagate", any_kind=True).array
    else:
        try:
            data = np.array(data)
        except ValueError:
            raise ValueError("`data` has rows of different lengths") from None
    if len(data.shape) == 0 or data.shape[0] == 0:
        raise ValueError("`data` must be a vector, a matrix or a data frame with at least one row")
    return data


def fresh(data: Any) -> Any:
    """R functions may assign into their arguments without effect outside, so each gets a copy."""
    if type(data) is np.ndarray:
        return data.copy()
    if hasattr(data, "iloc") and _pandas_copies_on_write():
        return data.copy(deep=False)
    return data.clone() if hasattr(data, "clone") else data.copy()


@functools.cache
def _pandas_copies_on_write() -> bool:
    return int(sys.modules["pandas"].__version__.partition(".")[0]) >= 3


def whole_sample(stype: str, strata: Strata) -> Array:
    """The indices, frequencies or weights that select the data themselves."""
    if stype == "w":
        return np.asarray(1 / strata.size_of_each())
    return np.arange(strata.bounds[-1]) if stype == "i" else np.ones(strata.bounds[-1], np.int64)


def with_generator(function: Callable[..., Any], rng: RNG) -> Callable[..., Any]:
    """R's generators use the global stream; here one with an `rng` parameter is handed it."""
    if takes_keyword(function, "rng"):
        return lambda *arguments: function(*arguments, rng=rng)
    return function


def simulator(ran_gen: Callable[..., Any], rng: RNG, given: Any) -> Callable[..., Any]:
    """`ran_gen`, returning data for the statistic. `given` is the data as the caller gave them."""
    simulate, calls, labels = with_generator(ran_gen, rng), itertools.count(), labels_of(given)

    def simulated(data: Any, *arguments: Any) -> Any:
        call = functools.partial(simulate, data, *arguments)
        is_watched = next(calls) < _WATCHED_CALLS
        return own_data(watched(call, data, None, labels) if is_watched else call())

    return simulated


class RStatistic:
    """A compiled statistic, or a function of the data and of what selects from them."""

    def __init__(self, statistic: Any, keywords: Mapping[str, Any], given: Any = None) -> None:
        """`given` is the data as the caller gave them, before `own_data`."""
        self.compiled: Statistic | None = as_compiled(statistic)
        if self.compiled is not None and keywords:
            raise TypeError(
                f"unexpected argument `{next(iter(keywords))}`: further arguments go to a Python "
                f"statistic, and the {self.compiled.name} is compiled"
            )
        self._function, self._labels = statistic, labels_of(given)
        self.keywords = {name: self._renumbered(value) for name, value in keywords.items()}
        self._frames = [name for name, value in keywords.items() if hasattr(value, "iloc")]
        self._parameters = {} if self.compiled else _parameters(statistic)
        self._calls, self._takes_indices = 0, False
        self.names: tuple[str, ...] | None = None
        self.names_vary = False

    def _renumbered(self, value: Any) -> Any:
        """A further argument with the data's numeric labels loses them, as the data do."""
        labels = labels_of(value)
        if labels is None or labels.dtype.kind not in "iuf" or not labels.equals(self._labels):
            return value
        return value.reset_index(drop=True)

    def offer(self, generator: RNG, n_arguments: int) -> None:
        """Hands it to a parameter named `rng`, unless that has a value or must take the data."""
        free = self._free_parameters()
        is_needed = "rng" in free[:n_arguments] and len(free) <= n_arguments
        if self._parameters.get("rng", (False, False))[1] and not is_needed:
            self.keywords["rng"] = generator

    def _free_parameters(self) -> list[str]:
        return [
            name
            for name, (is_positional, _) in self._parameters.items()
            if is_positional and name not in self.keywords
        ]

    def __call__(self, data: Any, *selection: Array) -> Floats:
        if self.compiled is not None:
            indices = selection[0] if selection else np.arange(len(data))
            return self.on_table(data, indices[None], workers=1).ravel()
        arguments, keywords = [fresh(data), *map(np.array, selection)], self.keywords
        rows = arguments[1] if selection and self._takes_indices else None
        if keywords:
            keywords = keywords | {name: fresh(keywords[name]) for name in self._frames}
            # As in R, the parameters that were not named are filled in order.
            is_displaced = not keywords.keys().isdisjoint(list(self._parameters)[: len(arguments)])
            if is_displaced and len(free := self._free_parameters()) >= len(arguments):
                arguments, keywords = [], keywords | dict(zip(free, arguments, strict=False))
        if self._calls < _WATCHED_CALLS:
            self._calls += 1
            call = functools.partial(self._function, *arguments, **keywords)
            value = watched(call, data, rows, self._labels)
        else:
            value = self._function(*arguments, **keywords)
        numbers, names = flatten(value)
        self.take_names(names)
        return numbers

    def take_names(self, names: tuple[str, ...] | None, vary: bool = False) -> None:
        """Those of one call. A statistic that gives up may return plain NaNs instead."""
        if names != self.names and names is not None:
            vary = vary or self.names is not None
            self.names = self.names or names
        self.names_vary |= vary

    @property
    def steady_names(self) -> tuple[str, ...] | None:
        return None if self.names_vary else self.names

    def problems(self) -> list[str]:
        return lost_labels(self._function, self._labels) + [_NAMES_VARY] * self.names_vary

    def check_stype(self, stype: str) -> None:
        self._takes_indices = stype == "i"
        if self.compiled is not None and stype != "i":
            raise ValueError(
                f'the {self.compiled.name} is compiled, so it takes indices; use stype="i"'
            )

    def engine_data(self, data: Any) -> Data:
        """The vector, or the columns of the matrix, as paired samples."""
        if hasattr(data, "columns"):
            arrays = {f"column {name!r} of `data`": data[name] for name in data.columns}
        elif np.ndim(data) == 2:
            arrays = {
                f"column {i} of `data`": column for i, column in enumerate(np.asarray(data).T)
            }
        elif np.ndim(data) == 1:
            arrays = {"`data`": data}
        else:
            raise ValueError(f"a compiled statistic needs a vector or matrix, not {np.shape(data)}")
        has_labels = bool(self.compiled and self.compiled.class_columns)
        checked = prepare(
            arrays, axis=0, paired=True, nan_policy="propagate", min_size=1, any_kind=has_labels
        )
        if checked.has_missing:
            raise ValueError(
                "`data` has missing values, which a compiled statistic cannot take; remove them, "
                "or use a Python statistic that does"
            )
        return checked

    def on_table(
        self, data: Any, indices: Array, workers: int, progress: Progress | None = None
    ) -> Floats:
        """A row of values for each row of indices. The statistic must be compiled."""
        assert self.compiled is not None
        checked = self.compiled.coded(self.engine_data(data))
        fitted = self._fitted(data, len(checked.names))
        self.names = fitted.labels or None
        kernel = _core.RoundedAsR(fitted.kernel_for(checked))
        samples, scheme = [checked.samples[0].for_kernels()], _core.Listed([indices])
        batch = _core.Batch(samples, scheme, fewest=1, workers=workers)
        found = _core.bootstrap(kernel, batch, _core.Resampling(count=len(indices)), True, progress)
        return np.asarray(found.values[:, 0].T)

    def _fitted(self, data: Any, n_columns: int) -> Statistic:
        compiled, titles = self.compiled, list(getattr(data, "columns", ()))
        assert compiled is not None
        if isinstance(compiled, Regression):
            return (compiled.titled(titles) if titles else compiled).fitted(n_columns)
        if len(titles) > (wanted := compiled.n_columns):
            raise ValueError(
                f"the {compiled.name} reads {wanted} column{'s' * (wanted > 1)}, but `data` has "
                f"{len(titles)}; choose them, as in `data[{titles[:wanted]!r}]`"
            )
        return compiled.fitted(n_columns)


def _parameters(function: Any) -> dict[str, tuple[bool, bool]]:
    """Whether each can be filled in order, and whether it lacks a value of its own."""
    try:
        found = inspect.signature(function).parameters
    except (TypeError, ValueError):  # some built-in functions have no signature
        return {}
    return {
        name: (each.kind < each.VAR_POSITIONAL, each.default is each.empty or each.default is None)
        for name, each in found.items()
    }


def collect(
    values: Iterable[Floats], count: int, width: int | None, progress: ProgressOption
) -> Floats:
    """The replicates as rows. Without `width`, the first one sets it."""
    rows = None
    with Progress(progress, count) as report:
        for i, value in enumerate(values):
            if rows is None:
                require_memory(count * len(value), f"keeping {count:,} replicates", "lower `R`")
                rows = np.empty((count, len(value) if width is None else width))
            if len(value) != rows.shape[1]:
                raise ValueError(
                    f"`statistic` must always return as many values, but returned {len(value)} "
                    f"for replicate {i} and {rows.shape[1]} before"
                )
            rows[i] = value
            report(i + 1)
    assert rows is not None
    return rows
