"""Data and statistics as R's boot understands them."""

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
from bootjack._engine.statistics.functions import as_floats, takes_keyword
from bootjack._engine.statistics.resolve import as_compiled
from bootjack._engine.statistics.statistic import Statistic
from bootjack._engine.types import Array, Floats


def own_data(data: Any) -> Any:
    """A copy with an observation in each row: a data frame stays one, and all else is an array."""
    if hasattr(data, "columns"):
        data = fresh(data)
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
    return data.clone() if hasattr(data, "clone") else data.copy()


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


class RStatistic:
    """A compiled statistic, or a function of the data and of what selects from them."""

    def __init__(self, statistic: Any, keywords: Mapping[str, Any]) -> None:
        self.compiled: Statistic | None = as_compiled(statistic)
        self._function, self._keywords = statistic, keywords
        if self.compiled is not None and keywords:
            raise TypeError(
                f"unexpected argument `{next(iter(keywords))}`: further arguments go to a Python "
                f"statistic, and the {self.compiled.name} is compiled"
            )

    def __call__(self, data: Any, *selection: Array) -> Floats:
        if self.compiled is not None:
            indices = selection[0] if selection else np.arange(len(data))
            return self.on_table(data, indices[None], workers=1).ravel()
        value = self._function(fresh(data), *map(np.array, selection), **self._keywords)
        return _flatten(value)

    def check_stype(self, stype: str) -> None:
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
        kernel = _core.RoundedAsR(self.compiled.fitted(len(checked.names)).kernel_for(checked))
        samples, scheme = [checked.samples[0].for_kernels()], _core.Listed([indices])
        batch = _core.Batch(samples, scheme, fewest=1, workers=workers)
        found = _core.bootstrap(kernel, batch, _core.Resampling(count=len(indices)), True, progress)
        return np.asarray(found.values[:, 0].T)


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


def _flatten(value: Any) -> Floats:
    # A sequence of numbers and vectors is joined, as by R's c().
    parts = value if isinstance(value, list | tuple) else [value]
    flat = [as_floats(part).ravel(order="F") for part in parts]
    if not sum(map(len, flat)):
        raise ValueError("`statistic` returned no values")
    return np.concatenate(flat)
