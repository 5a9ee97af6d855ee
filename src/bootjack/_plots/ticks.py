"""Ticks that leave room for long numbers. Import it only once matplotlib is known to be there."""

from collections.abc import Sequence

from matplotlib.axis import XAxis
from matplotlib.ticker import AutoLocator, ScalarFormatter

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
