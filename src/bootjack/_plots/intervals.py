"""Interval charts: an estimate and a bar for each of a few labels, or of very many."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bootjack._engine.types import Floats
from bootjack._plots.labels import fitted, literal, width_of
from bootjack._plots.style import BLUE, axes, finish, legend_above, new_figure, wish_for

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Beyond the first, labels take one line, or run along the bottom if they have an order. Beyond the
# second, any do.
_FEW, MOST_ROWS = 30, 150
MOST_PANELS = 24


class Chart(NamedTuple):
    labels: Sequence[str]
    estimates: Any
    ends: Floats  # a row for each label
    quantity: str
    bars: str = ""  # what they are
    reference: Any = None  # where there is no effect: one number, or one for each label
    across: str = ""  # what the labels are
    is_ordered: bool = False

    @property
    def has_rows(self) -> bool:
        return len(self.labels) <= (_FEW if self.is_ordered else MOST_ROWS)

    def tick_labels(self) -> tuple[range, list[str]]:
        """Of very many, only some could ever be shown."""
        places = range(0, len(self.labels), -(-len(self.labels) // MOST_ROWS) or 1)
        width, n_lines = (28, 3) if len(places) <= _FEW else (44, 1) if self.has_rows else (24, 1)
        return places, fitted([self.labels[i] for i in places], width, n_lines)

    def inches(self) -> tuple[float, float, float]:
        """The width of the labels, and the width and height of the rest."""
        texts = self.tick_labels()[1]
        longest = 0.075 * max(map(width_of, texts), default=0)
        if not self.has_rows:
            return 0.5, 8, 2.8 + 0.6 * longest
        n_lines = max((text.count("\n") + 1 for text in texts), default=1)
        return 0.5 + longest, 4, max(2.6, 1.3 + len(texts) * (0.04 + 0.15 * n_lines))


def plot_chart(chart: Chart, ax: "Axes | None") -> "Axes":
    if ax is None:
        return plot_charts([chart], None)
    from bootjack._plots.ticks import set_labels

    ax, count, has_rows = axes(ax, chart.estimates, chart.ends), len(chart.labels), chart.has_rows
    places, is_few = np.arange(count), count <= _FEW
    of_labels, of_values = (ax.yaxis, ax.xaxis) if has_rows else (ax.xaxis, ax.yaxis)
    bars: Any = ax.hlines if has_rows else ax.vlines

    def points(values: Any, at: Any, marker: str, **style: Any) -> None:
        ax.plot(*((values, at) if has_rows else (at, values)), marker, linestyle="", **style)

    margin, width, height = chart.inches()
    wish_for(ax, margin + width, height)
    _draw_reference(chart, ax)
    is_finite, both = np.isfinite(chart.ends), np.column_stack([places, places])
    cap = {"color": BLUE, "markersize": 10 if is_few else 0}
    points(chart.ends[is_finite], both[is_finite], "|" if has_rows else "_", **cap)
    style = {"markersize": 6 if is_few else 3, "rasterized": count > 5000}
    label = "estimate" if chart.bars else None
    points(chart.estimates, places, "o", color="black", zorder=3, label=label, **style)
    # The open end of a one-sided interval runs to the edge, and has an arrow there.
    limits = ax.get_xlim() if has_rows else ax.get_ylim()
    ends = np.clip(chart.ends, *limits)
    line = {"linewidth": 2 if is_few else 1, "rasterized": count > 5000}
    bars(places, *ends.T, color=BLUE, label=literal(chart.bars) or None, **line)
    for side, arrow in enumerate("<>" if has_rows else "v^"):
        if (is_open := np.isinf(chart.ends[:, side])).any():
            points(ends[is_open, side], places[is_open], arrow, color=BLUE, clip_on=False, **style)
    span = (max(count, 1) - 0.5, -0.5) if has_rows else (-1, count)
    ax.set(**({"xlim": limits, "ylim": span} if has_rows else {"xlim": span, "ylim": limits}))
    set_labels(of_labels, *chart.tick_labels(), size=None if is_few else "small")
    of_values.set_label_text(literal(chart.quantity))
    of_labels.set_label_text(literal(chart.across))
    if has_rows and not is_few:
        ax.grid(color="0.92", linewidth=0.6)
        ax.set_axisbelow(True)
    return legend_above(ax) if chart.bars else finish(ax)


def plot_charts(charts: Sequence[Chart], ax: "Axes | None") -> "Axes":
    """A panel for each on a new figure, of which it returns the first; or all on `ax`."""
    if ax is not None:
        return plot_chart(_joined(charts), ax)
    return draw_panels(charts, new_figure())[0]


def draw_panels(charts: Sequence[Chart], figure: Any) -> list["Axes"]:
    """It sizes the figure to suit them. Neighbours with the same labels show them once."""
    charts = [_joined(charts)] if len(charts) > MOST_PANELS else charts
    margin, width, height = np.max([chart.inches() for chart in charts], axis=0)
    count = len(charts)
    is_short = height < 6 and count == 4
    across = 1 if not charts[0].has_rows else 2 if is_short else min(count, 4)
    is_shared = all(
        chart.labels is charts[0].labels or chart.labels == charts[0].labels for chart in charts
    )
    down = -(-count // across)
    figure.set_size_inches(margin * (1 if is_shared else across) + width * across, height * down)
    drawn = []
    for i, chart in enumerate(charts):
        is_inner = is_shared and i % across > 0
        ax = figure.add_subplot(down, across, i + 1)
        drawn.append(plot_chart(chart._replace(across="") if is_inner else chart, ax))
        ax.tick_params(labelleft=not is_inner)
    return drawn


def _joined(charts: Sequence[Chart]) -> Chart:
    if len(charts) == 1:
        return charts[0]
    references = [np.broadcast_to(np.array(c.reference, float), len(c.labels)) for c in charts]
    return Chart(
        [f"{label}, {chart.quantity}" for chart in charts for label in chart.labels],
        np.concatenate([chart.estimates for chart in charts]),
        np.concatenate([chart.ends for chart in charts]),
        "estimate",
        charts[0].bars,
        np.concatenate(references),
    )


def _draw_reference(chart: Chart, ax: "Axes") -> None:
    references = np.array(chart.reference, float).ravel()
    style: dict[str, Any] = {"color": "grey", "linewidth": 0.8}
    if np.isnan(references).all():
        return
    if (references == references[0]).all():
        (ax.axvline if chart.has_rows else ax.axhline)(references[0], **style)
    else:
        places = np.arange(len(references))
        (ax.vlines if chart.has_rows else ax.hlines)(
            references, places - 0.5, places + 0.5, **style
        )
