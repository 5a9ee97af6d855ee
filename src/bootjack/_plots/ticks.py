"""Ticks that leave room for their labels. Import it only once matplotlib is known to be there."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib import rcParams
from matplotlib.axis import Axis, XAxis
from matplotlib.font_manager import FontProperties
from matplotlib.ticker import AutoLocator, Formatter, Locator, ScalarFormatter

from bootjack._plots.fonts import families_for
from bootjack._plots.labels import width_of

# Matplotlib allows each label three times the font's size, which holds four or five digits.
_DIGITS_ALLOWED = 4.5


class RoomyLocator(AutoLocator):
    def __call__(self) -> Sequence[float]:
        assert isinstance(self.axis, XAxis)
        formatter, space = self.axis.get_major_formatter(), self.axis.get_tick_space()
        low, high = sorted(self.axis.get_view_interval())
        for bins in range(max(1, min(space, 9)), 0, -1):
            self.set_params(nbins=bins)
            ticks = super().__call__()
            if len(ticks) < 2 or not isinstance(formatter, ScalarFormatter):
                break
            longest = max(map(len, formatter.format_ticks(list(ticks))))
            if (high - low) / (ticks[1] - ticks[0]) * (longest + 1) <= space * _DIGITS_ALLOWED:
                break
        return ticks


class _SpacedLocator(Locator):
    """Every label, or every second, third and so on if they would overlap."""

    def __init__(self, places: range, points: float) -> None:
        self._places, self._points = places, points

    def __call__(self) -> Sequence[float]:
        assert isinstance(self.axis, Axis)
        box, dpi = self.axis.axes.bbox, self.axis.axes.figure.dpi
        room = (box.width if isinstance(self.axis, XAxis) else box.height) * 72 / dpi
        step = math.ceil(len(self._places) * self._points / max(room, 1))
        return list(self._places[:: max(step, 1)])


class _LabelFormatter(Formatter):
    def __init__(self, labels: dict[int, str]) -> None:
        self._labels = labels

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self._labels.get(round(x), "")


def set_labels(axis: Axis, places: range, labels: Sequence[str], size: str | None) -> None:
    points = FontProperties(size=size or rcParams["ytick.labelsize"]).get_size_in_points()
    style: dict[str, Any] = {"labelsize": points}
    if families := families_for("".join(labels), axis.axes.figure):
        style["labelfontfamily"] = families
    room = 1.1 * max((label.count("\n") + 1 for label in labels), default=1)
    if isinstance(axis, XAxis):
        longest = max(map(width_of, labels), default=0)
        style["labelrotation"] = 0 if longest <= 10 else 90
        room = 0.65 * longest + 1.5 if longest <= 10 else 2.5 * room
    axis.set_major_locator(_SpacedLocator(places, room * points))
    axis.set_major_formatter(_LabelFormatter(dict(zip(places, labels, strict=True))))
    axis.set_tick_params(**style)
