"""The same values in every kind of array, drawn at random."""

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import xarray as xr


def pick(g, *choices):
    return choices[g.integers(len(choices))]


def some_chunks(g, shape):
    """Uneven, and now and then empty."""
    cuts = (np.sort(g.integers(0, n + 1, g.integers(3))) for n in shape)
    return tuple(tuple(np.diff([0, *own, n]).tolist()) for own, n in zip(cuts, shape, strict=True))


def masked(values):
    """With a number under the mask that would show in any result. Whole numbers become integers."""
    if values.dtype.kind != "f":
        return np.ma.array(values)
    filled = np.nan_to_num(values, nan=9999)
    is_whole = values.dtype == float and (filled % 1 == 0).all()
    return np.ma.array(filled.astype(int) if is_whole else filled, mask=np.isnan(values))


def in_pandas(values):
    return pd.Series(values) if values.ndim == 1 else pd.DataFrame(values).add_prefix("c")


def in_polars(values):
    if values.ndim == 1:
        column = pl.Series(values, nan_to_null=True)
        return column.cast(pl.Int64) if masked(values).dtype.kind == "i" else column
    return pl.DataFrame({f"c{i}": in_polars(column) for i, column in enumerate(values.T)})


def nullable(values):
    kind = {"i": "Int64", "U": "category"}.get(masked(values).dtype.kind)
    return in_pandas(values).astype(kind or f"Float{8 * values.itemsize}")


def in_dask(g, values):
    return da.from_array(values, some_chunks(g, values.shape))


def masked_by_chunk(g, values):
    """Only the chunks with gaps are masked arrays, and Dask is not told."""

    def mask(block):
        is_missing = block != block
        return (
            np.ma.array(np.nan_to_num(block, nan=9999), mask=is_missing)
            if is_missing.any()
            else block
        )

    return in_dask(g, values).map_blocks(mask, meta=values)


_ANY_SHAPE = {
    "numpy": lambda g, v: v,
    "masked": lambda g, v: masked(v),
    "dask": in_dask,
    "masked dask": lambda g, v: in_dask(g, masked(v)),
    "partly masked dask": masked_by_chunk,
    "xarray": lambda g, v: xr.DataArray(v),
    "xarray of dask": lambda g, v: xr.DataArray(in_dask(g, v)).rename(None),
    "xarray of masked dask": lambda g, v: xr.DataArray(masked_by_chunk(g, v)).rename(None),
}
_TABLES = {
    "pandas": lambda g, v: in_pandas(v),
    "nullable": lambda g, v: nullable(v),
    "polars": lambda g, v: in_polars(v),
    "dask frame": lambda g, v: dd.from_pandas(nullable(v), int(g.integers(1, 4))),
}
_ROWS = {"masked rows": lambda g, v: [*masked(v)]}


class Wrapper:
    """Puts each array in a container of its own, and remembers which for the report."""

    def __init__(self, g):
        self.g, self.used = g, []

    def __call__(self, values):
        kinds = (
            _ANY_SHAPE | (_TABLES if values.ndim < 3 else {}) | (_ROWS if values.ndim > 1 else {})
        )
        self.used.append(pick(self.g, *kinds))
        return kinds[self.used[-1]](self.g, values)
