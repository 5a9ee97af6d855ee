"""What the results of the batched methods have in common."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from bootjack._engine.results.layout import Layout
from bootjack._engine.results.names import UNNAMED, Names
from bootjack._engine.results.tables import Printed, Printout

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


class Batched(Printed):
    """A result that may hold many series. It says how they are laid out."""

    _names: Names = UNNAMED  # set once, by `name_series`

    def to_frame(self, *, named: bool = False) -> "pd.DataFrame":
        """A row for each quantity and series, indexed by the quantity and the series' position.

        The names of a data frame's columns, or a DataArray's coordinates, follow as further
        columns. With `named` they are in the index instead, in place of the positions.
        """
        return self._layout().frame(self._names, named=named)

    def to_xarray(self) -> "xr.Dataset":
        """The columns of `to_frame` as variables, with the dimensions and coordinates of the data.

        The attributes say what was computed.
        """
        return self._layout().dataset(self._names)

    def _layout(self) -> Layout:
        raise NotImplementedError

    def _inner_results(self) -> Iterable["Batched"]:
        return ()

    def _take_names(self, names: Names) -> None:
        vars(self)["_names"] = names = names.in_memory()
        for result in self._inner_results():
            result._take_names(names)

    def _final_printout(self) -> Printout:
        """Above the labels of the series stands what they are."""
        printout = self._printout()
        if not any(self._names.dimensions):
            return printout
        series = self._layout().series(self._names)
        corner = f"[{', '.join(map(str, series.titles()))}]" * any(series.dimensions)
        return printout._replace(header=[corner, *printout.header[1:]])


def name_series(result: Any, names: Names) -> Any:
    """For a result that has just been made, lazy or not."""
    if names is not UNNAMED and (isinstance(result, Batched) or hasattr(result, "__dask_graph__")):
        result._take_names(names)
    return result


def series_names(result: Batched) -> Names:
    return result._names


def layout_of(result: Batched) -> Layout:
    return result._layout()


def attributes_of(result: object, *names: str) -> dict[str, Any]:
    """R's generator is no number to store."""
    found = {name: getattr(result, name) for name in names}
    return {name: value for name, value in found.items() if isinstance(value, str | int | float)}
