"""R's "bootci" object."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from bootjack._engine.intervals.request import format_level
from bootjack._engine.intervals.summary import ConfidenceInterval
from bootjack._engine.results.fields import public_fields
from bootjack._engine.types import Floats
from bootjack.r._format import format_together, round_as_r

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

# Each field's name in R's notes, and its heading with R's spacing.
_INTERVALS = {
    "normal": ("Normal", "     Normal        "),
    "basic": ("Basic", "     Basic         "),
    "student": ("Studentized", "   Studentized     "),
    "percent": ("Percentile", "    Percentile     "),
    "bca": ("BCa", "      BCa          "),
}
_FIELD_OF_TYPE = {"norm": "normal", "stud": "student", "perc": "percent"}
# By whether `h` and `hinv` were given. R takes `hinv` alone for both.
_SCALES = {
    (False, False): "Calculations and Intervals on Original Scale",
    (True, False): "Calculations and Intervals on  Transformed Scale",
    (True, True): "Calculations on Transformed Scale;  Intervals on Original Scale",
}


@public_fields()
@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class BootCI:
    """What `boot_ci` returns. It prints as in R.

    Attributes
    ----------
    R, t0, call
        The number of replicates used, the estimate on the scale of the intervals, and the call.
    normal
        A row for each level: the level and the two ends.
    basic, student, percent, bca
        A row for each level: the level, the ranks of the two order statistics, and the two ends.

    An interval that was not computed is None. `ends` gives the two ends alone.
    """

    __module__ = "bootjack.r"

    R: int
    t0: float
    call: str
    normal: Any = None
    basic: Any = None
    student: Any = None
    percent: Any = None
    bca: Any = None
    _has_h: bool = False
    _has_hinv: bool = False

    def ends(self, type: str | None = None) -> ConfidenceInterval:
        """The `low` and `high` ends of one interval, as R's ``ci$bca[4:5]`` gives them.

        `type` is named as in `boot_ci` or as the field is, and may be left out if there is only
        one. With several levels, each end is an array with an element for each.

        Examples
        --------
        >>> import bootjack as bj
        >>> out = bj.r.boot([3, 5, 7, 18, 43, 85, 91, 130], "mean", R=999, rng=bj.r.RNG(1))
        >>> low, high = bj.r.boot_ci(out).ends("bca")
        """
        tables = self._tables()
        if type is None and len(tables) == 1:
            (type,) = tables
        name = _FIELD_OF_TYPE.get(str(type), type)
        if name not in tables:
            held = ", ".join(map(repr, tables))
            raise ValueError(f"`type` must name an interval of this result ({held}); got {type!r}")
        low, high = tables[name][:, -2:].T.copy()
        return ConfidenceInterval(*((low[0], high[0]) if len(low) == 1 else (low, high)))

    def to_frame(self) -> "pd.DataFrame":
        """A row for each type of interval and level."""
        import pandas as pd

        rows = [
            (name, row[0], *row[-2:]) for name, table in self._tables().items() for row in table
        ]
        return pd.DataFrame(rows, columns=["type", "conf", "low", "high"]).set_index(
            ["type", "conf"]
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Each interval, with the estimate."""
        from bootjack._plots.intervals import Chart, plot_chart

        rows = [(name, row) for name, table in self._tables().items() for row in table]
        labels = [f"{format_level(row[0])} {_INTERVALS[name][0]}" for name, row in rows]
        ends = np.array([row[-2:] for _, row in rows])
        return plot_chart(Chart(labels, [self.t0] * len(rows), ends, "statistic"), ax)

    def __repr__(self) -> str:
        names = list(self._tables())
        split = len(names) - 2 if len(names) > 3 else len(names)
        blocks = [self._block(part) for part in (names[:split], names[split:]) if part]
        lines = [
            "BOOTSTRAP CONFIDENCE INTERVAL CALCULATIONS",
            f"Based on {self.R} bootstrap replicates\n",
            f"CALL : \n{self.call}\n",
            "Intervals : ",
            "\n\n".join(blocks),
            _SCALES[self._has_h or self._has_hinv, self._has_hinv],
        ]
        return "\n".join(lines + self._instabilities())

    def _tables(self) -> dict[str, Floats]:
        return {name: table for name in _INTERVALS if (table := getattr(self, name)) is not None}

    def _block(self, names: list[str]) -> str:
        tables = [getattr(self, name) for name in names]
        percents = 100 * tables[0][:, 0]
        # Four digits of the estimate. The levels share the format, and so can widen it.
        magnitude = math.ceil(math.log10(abs(self.t0))) if 0 < abs(self.t0) < math.inf else 0
        numbers = np.column_stack([percents, *(table[:, -2:] for table in tables)])
        rounded = round_as_r(numbers, min(4, max(0, 4 - magnitude)))
        texts = np.reshape(format_together(rounded.ravel().tolist()), numbers.shape)
        rows = [
            " ".join([f"{percent:.15g}%  ", *(f"({a}, {b} )  " for a, b in row[1:].reshape(-1, 2))])
            for percent, row in zip(percents, texts, strict=True)
        ]
        return (
            " ".join(["Level", *(_INTERVALS[name][1] for name in names)]) + "\n" + " \n".join(rows)
        )

    def _instabilities(self) -> list[str]:
        lines = []
        for name, table in self._tables().items():
            if name == "normal":
                continue
            title = _INTERVALS[name][0]
            lowest, highest = table[:, 1:3].min(), table[:, 1:3].max()
            if lowest <= 1 or highest >= self.R:
                lines.append(f"Warning : {title} Intervals used Extreme Quantiles")
            if lowest <= 10 or highest >= self.R - 9:
                lines.append(
                    f"Some {title if name == 'bca' else title.lower()} intervals may be unstable"
                )
        return lines
