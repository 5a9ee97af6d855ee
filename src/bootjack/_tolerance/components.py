"""Henderson's method I."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bootjack import _core
from bootjack._engine.results import tables
from bootjack._engine.results.fields import public_fields
from bootjack._engine.results.tidy import Tidy
from bootjack._engine.types import Floats
from bootjack._tolerance.observations import Observations, observe

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class Components(NamedTuple):
    """A variance for each source."""

    rows: float
    columns: float
    interaction: float
    error: float


@public_fields("total")
@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class VarianceComponents(tables.Printed):
    """What `bootjack.variance_components` returns. It prints as an ANOVA table.

    Attributes
    ----------
    rows, columns, interaction, error, total
        The variances, with negative estimates set to zero, and their sum.
    raw
        The unbiased estimates, which may be negative, under the same four names.
    merged
        For each source that the design cannot tell from an earlier one, the name of that one.
        The earlier one holds their sum, and the later one is 0.
    anova
        A data frame of degrees of freedom, sums of squares and mean squares.
    mean, n, n_rows, n_columns, n_cells, n_omitted, notes
        `n_cells` counts those that are not empty.
    """

    __module__ = "bootjack"

    rows: float
    columns: float
    interaction: float
    error: float
    raw: Components
    merged: dict[str, str]
    mean: float
    n: int
    n_rows: int
    n_columns: int
    n_cells: int
    n_omitted: int
    notes: tuple[str, ...]
    _squares: dict[str, tuple[int, float]]

    @property
    def total(self) -> float:
        return self.rows + self.columns + self.interaction + self.error

    @property
    def anova(self) -> "pd.DataFrame":
        return self.to_frame()[["df", "sum_of_squares", "mean_square"]]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each source that the design can tell apart."""
        import pandas as pd

        names = ["df", "sum_of_squares", "mean_square", "raw", "variance"]
        frame = pd.DataFrame.from_dict(self._table(), orient="index", columns=names)
        return frame.rename_axis("source")

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """A bar for each variance."""
        from bootjack._plots.tolerance import plot_components

        return plot_components(
            {self._name(name): getattr(self, name) for name in self._squares}, ax
        )

    def _printout(self) -> tables.Printout:
        rows = [
            [self._name(name), f"{df:,}", *("" if math.isnan(x) else f"{x:.5g}" for x in numbers)]
            for name, (df, *numbers) in self._table().items()
        ]
        header = ("", "df", "sum of squares", "mean square", "raw", "variance")
        heading = ["Variance components, by Henderson's method I", describe_design(self)]
        return tables.Printout(heading, header, rows, self.notes)

    def _tidy(self) -> Tidy:
        return Tidy.named(
            Components._fields, {"estimate": [getattr(self, name) for name in Components._fields]}
        )

    def _table(self) -> dict[str, tuple[int, float, float, float, float]]:
        return {
            name: (
                df,
                ss,
                ss / df if df > 0 else math.nan,
                getattr(self.raw, name),
                getattr(self, name),
            )
            for name, (df, ss) in self._squares.items()
        }

    def _name(self, source: str) -> str:
        # With one factor there are no columns or interaction to speak of.
        absent = ("columns", "interaction") if "columns" in self.merged else ()
        held = [name for name, into in self.merged.items() if into == source and name not in absent]
        return " + ".join([source, *held])


@dataclass(frozen=True)
class Summary:
    """The sums of squares of values that were divided by `unit`, so that none overflows."""

    design: _core.Design
    mean: float
    unit: float
    squares: list[float]

    @classmethod
    def of(cls, design: _core.Design, values: Floats) -> "Summary":
        middle, unit = scaling(values)
        mean, squares = design.summarize((values - middle) / unit)
        return cls(design, float(middle + mean * unit), unit, squares)


def scaling(values: Floats) -> tuple[float, float]:
    """A centre and a unit that keep every digit, even at the ends of the range of floats."""
    high, low = float(values.max()) / 2, float(values.min()) / 2
    return high + low, math.ldexp(1, math.frexp(high - low)[1] - 1)


def variance_components(
    y: ArrayLike,
    rows: Any,
    columns: Any = None,
    *,
    nested: bool = False,
    nan_policy: str = "raise",
) -> VarianceComponents:
    """How much of the variance of `y` is due to rows, columns, their interaction, and error.

    The design may be unbalanced and have empty cells.

    Parameters
    ----------
    rows, columns
        Each observation's level of two random factors, such as place and time. Labels may be of
        any type. Without `columns`, the design is one-way.
    nested
        Whether a column's label has a meaning only within its row, as when every site has its own
        plots 1, 2 and 3. If no label occurs in two rows, the design is nested in any case.
    nan_policy
        ``"raise"``, ``"omit"`` or ``"propagate"``, for missing values of `y`.

    Notes
    -----
    This is Henderson's method I, which equates sums of squares to their expectations when all
    effects are random. Its estimates are unbiased, and may be negative; those are reported as zero,
    and kept in `raw`.

    References
    ----------
    S. Searle, G. Casella and C. E. McCulloch (1992), *Variance Components*, Wiley.

    R. W. Smith (2002), "The use of random-model tolerance intervals in environmental monitoring and
    regulation".

    Examples
    --------
    >>> import bootjack as bj
    >>> result = bj.variance_components([1, 3, 6, 8], ["a", "a", "b", "b"])
    >>> result.rows, result.error
    (11.5, 2.0)
    """
    if rows is None:
        raise TypeError("`rows` must be a label for each observation; got None")
    data = observe(y, rows, columns, None, nested=nested, nan_policy=nan_policy)
    summary = Summary.of(data.design(), data.values)
    result = estimate(summary, data)
    if any(summary.squares) and not (data.propagates or 1e-307 < result.total < math.inf):
        raise ValueError("the variance of `y` is beyond the range of floats; change its unit")
    return result


def estimate(summary: Summary, data: Observations) -> VarianceComponents:
    design, unit = summary.design, math.nan if data.propagates else summary.unit
    raw = Components(*(value * unit * unit for value in design.raw_components(summary.squares)))
    names = Components._fields
    merged = {a: names[b] for a, b in zip(names, design.reported_as, strict=True) if a != names[b]}
    squares = {name: (df, ss * unit * unit) for name, (df, ss) in _anova(summary, merged).items()}
    n_rows, n_columns, n_cells, n = design.counts
    truncated = Components(*np.maximum(raw, 0.0).tolist())
    notes = [*data.notes(), *_merging_notes(merged, data)]
    if "interaction" in squares and squares["interaction"][0] <= 0:
        notes.append(
            "So few cells are filled that the interaction has no degrees of freedom by the usual "
            "count. The components can still be estimated, but poorly."
        )
    if negative := [name for name, value in zip(names, raw, strict=True) if value < 0]:
        notes.append(f"Negative estimates of variance were set to zero: {', '.join(negative)}.")
    if sum(truncated) > 1.5 * sum(raw):
        notes[-1] += f" That raises their total from {sum(raw):.3g} to {sum(truncated):.3g}."
    return VarianceComponents(
        **truncated._asdict(),
        raw=raw,
        merged=merged,
        mean=math.nan if data.propagates else summary.mean,
        n=n,
        n_rows=n_rows,
        n_columns=n_columns,
        n_cells=n_cells,
        n_omitted=data.n_omitted,
        notes=tuple(notes),
        _squares=squares,
    )


def _anova(summary: Summary, merged: dict[str, str]) -> dict[str, tuple[int, float]]:
    """Henderson's sums of squares: each factor ignores the other, unless it is nested in it."""
    within_rows, within_columns, between, error = summary.squares
    rows, columns, cells, n = summary.design.counts
    table = {
        "rows": (rows - 1, between - within_rows),
        "columns": (columns - 1, between - within_columns),
        "interaction": (cells - rows - columns + 1, within_rows + within_columns - between),
        "error": (n - cells, error),
    }
    if cells == columns:
        table["columns"] = (cells - rows, within_rows)
    elif cells == rows:
        table["rows"] = (cells - columns, within_columns)
    return {name: entry for name, entry in table.items() if name not in merged}


def _merging_notes(merged: dict[str, str], data: Observations) -> list[str]:
    notes = []
    if data.columns is not None and "interaction" in merged:
        inner = merged["interaction"]
        outer = "rows" if inner == "columns" else "columns"
        notes.append(
            "The rows and the columns group the observations alike, so they are one factor."
            if "columns" in merged
            else f"The {inner} are nested in the {outer}, so they include the interaction."
        )
    if "error" in merged:
        notes.append(f"No cell has replicates, so the error is part of the {merged['error']}.")
    return notes


def describe_design(found: VarianceComponents) -> str:
    if found.merged.get("columns") == "rows":
        return f"n = {found.n:,} in {found.n_rows:,} rows"
    cells = f"{found.n_cells:,} cells of {found.n_rows:,} rows × {found.n_columns:,} columns"
    return f"n = {found.n:,} in {cells}"
