"""The report of Mudelsee and Alkio's program, 2SAMPLES."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from bootjack._engine.results import tables
from bootjack._engine.results.fields import public_fields
from bootjack._engine.statistics.resolve import require_compiled
from bootjack._engine.types import Floats

if TYPE_CHECKING:
    import pandas as pd

_SHAPE = ("mean", "median", "std", "mad", "skewness", "kurtosis")
_INTERVALS = ("estimate", "standard_error", "t_low", "t_high", "bca_low", "bca_high")


@public_fields("intervals", "samples")
@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class TwoSampleReport(tables.Printed):
    """What `TwoSampleResult.report` returns. It prints as two tables.

    Attributes
    ----------
    samples
        A data frame of each sample's n, mean, median, SD, MAD, skewness and kurtosis. The last two
        are 0 for normal data, and are not corrected for bias.
    notes
        Sentences about anything unusual, and the cautions.
    """

    __module__ = "bootjack"

    notes: tuple[str, ...]
    _heading: tuple[str, ...]
    _intervals: dict[str, list[float]]
    _shapes: dict[str, list[float]]

    @property
    def samples(self) -> "pd.DataFrame":
        return _frame(self._shapes, ("n", *_SHAPE), "sample").astype({"n": int})

    @property
    def intervals(self) -> "pd.DataFrame":
        """The same as `to_frame`."""
        return self.to_frame()

    def to_frame(self) -> "pd.DataFrame":
        """A row for each measure, with its t and BCa intervals."""
        return _frame(self._intervals, _INTERVALS, "measure")

    def _printout(self) -> tables.Printout:
        shapes = [
            [
                name,
                f"{n:,.0f}",
                *tables.format_numbers(row[:4], row[2]),
                *(f"{x:z.2f}" for x in row[4:]),
            ]
            for name, (n, *row) in self._shapes.items()
        ]
        of_samples = ("", "n", "mean", "median", "SD", "MAD", "skewness", "kurtosis")
        rows = [
            [name, *tables.format_numbers(row, row[1])] for name, row in self._intervals.items()
        ]
        header = ("", "estimate", "std. error", "t low", "t high", "BCa low", "BCa high")
        return tables.Printout(self._heading, header, rows, self.notes, (of_samples, *shapes))


def describe_shapes(samples: Mapping[str, Floats]) -> dict[str, list[float]]:
    known = {name: values[~np.isnan(values)] for name, values in samples.items()}
    return {name: [len(x), *require_compiled(_SHAPE)(x).tolist()] for name, x in known.items()}


def _frame(rows: dict[str, list[float]], columns: Sequence[str], index: str) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame.from_dict(rows, "index", columns=list(columns)).rename_axis(index)
