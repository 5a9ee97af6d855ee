"""A batched result as a data frame or an xarray Dataset."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from bootjack._engine.results.names import Names
from bootjack._engine.runtime.extras import import_extra

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


class Layout(NamedTuple):
    """The columns have one shape: first `axes`, and then those of the series."""

    constants: Mapping[str, Any]  # labels that all rows share
    axes: Mapping[str, Mapping[str, Sequence[Any]]]  # for each, one or more lists of labels
    columns: Mapping[str, Any]
    attributes: Mapping[str, Any]  # what was computed

    @classmethod
    def of(
        cls,
        name: str,
        labels: Sequence[str],
        columns: Mapping[str, Any],
        attributes: Mapping[str, Any],
    ) -> Self:
        """For one statistic, or several with `labels`."""
        if labels:
            return cls({}, {"statistic": {"statistic": labels}}, columns, attributes)
        return cls({"statistic": name}, {}, columns, attributes)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(np.shape(next(iter(self.columns.values()))))

    def series(self, names: Names) -> Names:
        return names.of_axes(self.shape[len(self.axes) :])

    def frame(self, names: Names, *, named: bool = False) -> "pd.DataFrame":
        import pandas as pd

        shape, series = self.shape, self.series(names)
        places = np.indices(shape).reshape(len(shape), int(np.prod(shape)))
        first = np.zeros(places.shape[1], int)
        levels = [pd.Index([label], name=name)[first] for name, label in self.constants.items()]
        for axis, rows in zip(self.axes.values(), places, strict=False):
            levels += [pd.Index(list(labels), name=name)[rows] for name, labels in axis.items()]
        others: dict[Any, Any] = {}
        for i, rows in enumerate(places[len(self.axes) :]):
            position = pd.Index(rows, name=f"axis_{i}")
            own = _levels(series, i, rows)
            levels += (own or [position.rename(series.titles()[i])]) if named else [position]
            for level in () if named else own:
                others[_column_name(level.name, {*self.columns, *others})] = level.array
        others |= {
            name: np.broadcast_to(series.spread(dimensions, values), shape).ravel()
            for name, dimensions, values in series.coordinates
            if dimensions and name not in self.columns
        }
        return pd.DataFrame(
            {name: np.ravel(column) for name, column in self.columns.items()} | others,
            index=pd.MultiIndex.from_arrays(levels) if len(levels) > 1 else levels[0],
        )

    def dataset(self, names: Names) -> "xr.Dataset":
        xarray = import_extra("xarray", "xarray", "to_xarray")
        series = self.series(names)
        theirs = _coordinates(xarray, series)
        titles = [str(title) for title in series.titles()]

        def own(name: str) -> str:  # the data's names come first
            return name + "_" * (name in theirs.variables or name in titles)

        ours = {own(name): ((), label) for name, label in self.constants.items()}
        for axis, levels in self.axes.items():
            ours |= {own(name): (own(axis), np.array(labels)) for name, labels in levels.items()}  # type: ignore[misc]
            if axis not in levels:
                joined = map(" - ".join, zip(*levels.values(), strict=True))
                ours[own(axis)] = (own(axis), list(joined))  # type: ignore[assignment]
        dimensions = [*map(own, self.axes), *titles]
        variables = {own(name): (dimensions, as_variable(c)) for name, c in self.columns.items()}
        attributes = {k: _attribute(v) for k, v in self.attributes.items() if v is not None}
        found: xr.Dataset = xarray.Dataset(variables, theirs.coords, attributes).assign_coords(ours)
        return found


def _levels(series: Names, axis: int, rows: Any) -> list[Any]:
    """The labels of those series, as a pandas index for each level that they have."""
    if (index := series.indexes[axis]) is None:
        return []
    if index.nlevels > 1:
        return [index.get_level_values(i)[rows] for i in range(index.nlevels)]
    return [index[rows].rename("series" if (name := series.dimensions[axis]) is None else name)]


def _column_name(name: Any, taken: set[Any]) -> Any:
    name = "series" if name is None else name
    return _column_name(f"{name}_", taken) if name in taken else name


def _coordinates(xarray: Any, series: Names) -> Any:
    found = xarray.Dataset()
    for title, index in zip(map(str, series.titles()), series.indexes, strict=True):
        if index is not None and index.nlevels > 1:
            levels = [f"{title}_{i}" if n is None else str(n) for i, n in enumerate(index.names)]
            found = found.assign_coords(
                xarray.Coordinates.from_pandas_multiindex(index.set_names(levels), title)
            )
        elif index is not None:
            is_categorical = hasattr(index, "categories")  # which netCDF cannot hold
            found = found.assign_coords(
                {title: (title, np.asarray(index) if is_categorical else index)}
            )
    found = found.assign_coords(
        {name: ([*map(str, dims)], values) for name, dims, values in series.coordinates}
    )
    for name, attributes in series.attributes:
        if name in found.variables:
            found[name].attrs.update(attributes)
    return found


# xarray's mark for text of any length, which it writes to a file without loading all of it first.
_TEXT = np.dtype(object, metadata={"element_type": str})


def as_variable(column: Any) -> Any:
    array = column if hasattr(column, "dtype") else np.asarray(column)
    return array.astype(_TEXT) if array.dtype.kind in "OU" else array


def _attribute(value: Any) -> Any:
    """netCDF has no Booleans, and its older formats no integers beyond 32 bits."""
    if isinstance(value, float | str):
        return value
    return int(value) if isinstance(value, int) and value < 2**31 else str(value)
