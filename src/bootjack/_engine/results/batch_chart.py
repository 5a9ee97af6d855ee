"""The interval chart of a batch."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine.results.names import Names
from bootjack._engine.results.order import natural_order

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _SeriesLabels(Sequence[str]):
    """Made on demand, since a chart of a million series shows a few."""

    def __init__(self, names: Names) -> None:
        self._names = names

    def __len__(self) -> int:
        return int(np.prod(self._names.shape))

    def __getitem__(self, place: Any) -> Any:
        return self._names.label(np.unravel_index(range(len(self))[place], self._names.shape))


def is_whole_batch(values: Any, index: Any) -> bool:
    return bool(np.ndim(values)) and isinstance(index, tuple) and not index


def plot_batch(
    quantities: Sequence[str],
    columns: Sequence[Any],
    names: Names,
    bars: str,
    ax: "Axes | None",
    *,
    variable: str = "",
    together: str = "estimate",
) -> "Axes":
    """`columns` are the estimates and the two ends, whose first axis is that of the quantities.

    Without series, the quantities are the rows of one chart, whose axis is called `together`.
    """
    from bootjack._plots.intervals import Chart, plot_charts
    from bootjack._plots.labels import named, no_effect

    series = names.of_axes(np.shape(columns[0])[1:])
    numbers = np.reshape(columns, (3, len(quantities), -1))
    references = [0.0 if together == "coefficient" else no_effect(name) for name in quantities]
    if not series.shape:
        quantity = named(together, variable)
        chart = Chart(quantities, numbers[0, :, 0], numbers[1:, :, 0].T, quantity, bars, references)
        return plot_charts([chart], ax)
    labels, across = _SeriesLabels(series), ", ".join(str(d or "series") for d in series.dimensions)
    first = [labels[i] for i in range(min(len(labels), 20))]
    is_ordered = natural_order(first) == list(range(len(first)))
    charts = [
        Chart(labels, own[0], own[1:].T, named(name, variable), bars, at, across, is_ordered)
        for name, at, own in zip(quantities, references, numbers.swapaxes(0, 1), strict=True)
    ]
    return plot_charts(charts, ax)
