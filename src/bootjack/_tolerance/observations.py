"""Values with their rows, columns and covariate: checked, and with missing ones left out."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bootjack import _core
from bootjack._engine.data.alignment import warn_if_misaligned
from bootjack._engine.data.arrays import columns_computed, real_array
from bootjack._engine.data.gaps import describe_omission
from bootjack._engine.data.inputs import check_finite
from bootjack._engine.data.strata import label_codes
from bootjack._engine.runtime import options
from bootjack._engine.status import MESSAGES, Status
from bootjack._engine.types import Floats, Integers


@dataclass(frozen=True)
class Observations:
    values: Floats
    covariate: Floats | None
    rows: Integers | None
    columns: Integers | None
    # Where each was in the input, for messages.
    positions: Integers
    n_omitted: int
    # With nan_policy="propagate", whether anything was missing.
    propagates: bool

    def labels(self) -> tuple[Integers, Integers]:
        """Without any, each observation is a row of its own. With one factor, it is both."""
        rows = np.arange(len(self.values)) if self.rows is None else self.rows
        return rows, rows if self.columns is None else self.columns

    def notes(self) -> tuple[str, ...]:
        return (MESSAGES[Status.MISSING],) if self.propagates else describe_omission(self.n_omitted)

    def design(self) -> _core.Design:
        return make_design(*self.labels())


def make_design(rows: Integers, columns: Integers) -> _core.Design:
    for name, other, codes in (("row", "column", rows), ("column", "row", columns)):
        if not codes.any():
            raise ValueError(
                f"all the observations are in one {name}, so the variance between {name}s cannot "
                f"be estimated; sample at least two, or leave the {name}s out for a result that "
                f"holds for this {name} alone"
                + (f", and give the {other}s as `rows`" if name == "row" and columns.any() else "")
            )
    return _core.Design(rows.astype(np.uint32), columns.astype(np.uint32))


def observe(
    y: object, rows: Any, columns: Any, covariate: object, *, nested: object, nan_policy: str
) -> Observations:
    policy = options.choice("nan_policy", nan_policy, ("raise", "omit", "propagate"))
    if columns is not None and rows is None:
        raise ValueError("`columns` needs `rows`; for one factor, give it as `rows`")
    if (is_nested := options.flag("nested", nested)) and columns is None:
        raise ValueError("`nested=True` needs both `rows` and `columns`")
    y, rows, columns, covariate = columns_computed(y, rows, columns, covariate)
    numbers = {
        name: _vector(name, values)
        for name, values in (("`y`", y), ("`covariate`", covariate))
        if values is not None or name == "`y`"
    }
    labels = {
        name: label_codes(name, values)
        for name, values in (("`rows`", rows), ("`columns`", columns))
        if values is not None
    }
    size = len(numbers["`y`"])
    for name, vector in (numbers | labels).items():
        if len(vector) != size:
            raise ValueError(
                f"{name} must have an entry for each of the {size:,} values of `y`; "
                f"got {len(vector):,}"
            )
    warn_if_misaligned({"`y`": y, "`rows`": rows, "`columns`": columns, "`covariate`": covariate})
    is_kept = np.ones(size, dtype=bool)
    for name, values in numbers.items():
        if check_finite(name, values, policy):
            is_kept &= ~np.isnan(values)
    positions = np.flatnonzero(is_kept)
    if len(positions) < 2:
        raise ValueError(f"`y` needs at least 2 values that are not missing; got {len(positions)}")
    omitted = size - len(positions)
    if omitted:
        numbers = {name: values[is_kept] for name, values in numbers.items()}
        labels = {name: label_codes(name, codes[is_kept]) for name, codes in labels.items()}
    if is_nested:
        labels["`columns`"] = label_codes("", labels["`rows`"] * size + labels["`columns`"])
    return Observations(
        numbers["`y`"],
        numbers.get("`covariate`"),
        labels.get("`rows`"),
        labels.get("`columns`"),
        positions,
        0 if policy == "propagate" else omitted,
        policy == "propagate" and omitted > 0,
    )


def _vector(name: str, values: object) -> Floats:
    array = real_array(name, values)
    if array.ndim != 1:
        raise ValueError(
            f"{name} must be a vector, with one entry for each observation; got shape {array.shape}"
        )
    return array.astype(np.float64, copy=False)
