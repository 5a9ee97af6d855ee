"""Any mix of containers, in any chunks, gives the answer of plain NumPy arrays.

BOOTJACK_TRIALS sets how many mixes each method gets.
"""

import dataclasses
import os
from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_equal

import bootjack as bj
from twins import degenerate_is_fine

for library in ("dask.dataframe", "polars", "xarray"):
    pytest.importorskip(library)

import dask  # noqa: E402
import dask.array as da  # noqa: E402
import dask.dataframe as dd  # noqa: E402
import polars as pl  # noqa: E402
import xarray as xr  # noqa: E402

pytestmark = degenerate_is_fine
TRIALS = range(int(os.environ.get("BOOTJACK_TRIALS", "4")))
N = 12
STRATA, CLUSTERS = np.array(list("ab") * 6), np.arange(N) % 6 * 10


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


def values(g, shape, gaps=0.1):
    x = g.lognormal(1, size=shape)
    x = pick(g, x, np.ceil(x), x.astype(np.float32))
    return np.where(g.random(shape) < pick(g, 0, gaps / 5, gaps), np.nan, x)


class Batch:
    """Samples with the same series, and options for them."""

    def __init__(self, g, wrap, series=None):
        self.g, self.wrap = g, wrap
        self.series = series or pick(g, (), (4,), (4,), (1,), (3, 2))
        self.axis = int(g.integers(len(self.series) + 1))
        self.options = {"axis": self.axis, "nan_policy": pick(g, "omit", "omit", "propagate")}
        self.run = self.options | {"rng": 1, "n_resamples": 49}
        self.run["keep_distribution"] = pick(g, True, False)
        self.is_first = True

    def sample(self, n=N):
        shape = [
            length if self.is_first else pick(self.g, length, length, 1) for length in self.series
        ]
        self.is_first = False
        return self.wrap(np.moveaxis(values(self.g, (*shape, n)), -1, self.axis))

    def design(self, *names):
        name = pick(self.g, None, *names)
        if name == "blocks":
            return {name: "circular"}
        return {name: self.wrap(STRATA if name == "strata" else CLUSTERS)} if name else {}


def spread(x, axis):
    return np.sort(x, axis).take(-2, axis).astype(float)


def bootstrap(g, wrap):
    batch = Batch(g, wrap)
    count, statistic, options = pick(
        g,
        (1, "mean", {}),
        (1, ["median", "std"], {}),
        (1, pick(g, np.median, np.nanmedian, np.nanmean), {}),
        (1, lambda x: x.std() / x.mean(), {}),
        (1, spread, {"vectorized": pick(g, None, "series")}),
        (2, "correlation", {"paired": True}),
        (2, "linear_regression", {"paired": True}),
    )
    design = batch.design("strata", "clusters", "blocks")
    method = pick(g, "BCa", "percentile", "auto", "t")
    data = [batch.sample() for _ in range(count)]
    return bj.bootstrap(data, statistic, method=method, **batch.run, **options, **design)


def jackknife(g, wrap):
    batch = Batch(g, wrap)
    data, design = [batch.sample(), batch.sample()], batch.design("clusters")
    statistic = pick(g, "correlation", lambda x, y: np.ptp(np.float64(x) * y))
    return bj.jackknife(data, statistic, paired=True, **batch.options, **design)


def two_sample(g, wrap):
    batch, paired = Batch(g, wrap), pick(g, True, False)
    x, y = batch.sample(), batch.sample(N if paired else 9)
    design = batch.design("clusters", "blocks")
    if "clusters" in design and not paired:
        design = {"clusters": [design["clusters"], wrap(CLUSTERS[:9] + pick(g, 0, 1))]}
    return bj.two_sample(x, y, paired=paired, method=pick(g, "BCa", "auto"), **batch.run, **design)


def weighted_mean(g, wrap):
    batch = Batch(g, wrap)
    x, weights = batch.sample(), batch.sample() if g.integers(2) else wrap(values(g, N))
    options = {"method": pick(g, "cochran", "bootstrap"), "interval": pick(g, None, "auto")}
    return bj.weighted_mean(x, weights, **batch.run, **options, **batch.design("clusters"))


def compare_weighted_errors(g, wrap):
    batch = Batch(g, wrap, pick(g, (5,), (5, 2)))
    x, weights = batch.sample(), batch.sample() if g.integers(2) else wrap(values(g, N))
    return bj.compare_weighted_errors(x, weights, axis=batch.axis, nan_policy="omit", rng=1)


def compare_percentiles(g, wrap):
    batch = Batch(g, wrap)
    samples = [batch.sample() for _ in range(pick(g, 2, 3))]
    kind = pick(g, "plain", "paired", "exact", "counts")
    options = batch.run | {"probabilities": (0.25, 0.5)}
    if kind == "paired":
        options |= {"paired": True} | batch.design("clusters")
    elif kind == "exact":
        options["n_resamples"] = np.inf
    elif kind == "counts":
        options["counts"] = [wrap(g.integers(1, 5, N)) for _ in samples]
    return bj.compare_percentiles(*samples, **options)


def permutation_test(g, wrap):
    batch, n = Batch(g, wrap), pick(g, 3, N)
    kind = pick(g, "independent", "samples", "pairings")
    statistic = "correlation" if kind == "pairings" else bj.statistics.difference("mean")
    options = {"permutation_type": kind, "adjustment": pick(g, "none", "none", "max-statistic")}
    options |= batch.design("strata") if n == N and kind != "samples" else {}
    return bj.permutation_test(
        [batch.sample(n), batch.sample(n)], statistic, **batch.run, **options
    )


def tolerance_bound(g, wrap):
    y, covariate = wrap(values(g, 30)), wrap(values(g, 30))
    rows, columns = wrap(np.array(list("abcde") * 6)), wrap(np.arange(30) % 3)
    return bj.tolerance_bound(y, rows, columns, covariate=covariate, nan_policy="omit")


def curves(g, wrap):
    a, b = (wrap(values(g, (N, 6), 0.03)) for _ in "ab")
    options = {"grid": wrap(np.arange(6.0) ** 2), "nan_policy": "omit"}
    run = options | {"n_resamples": 49, "rng": 1}
    return pick(
        g,
        lambda: bj.functional.two_sample(a, b, paired=pick(g, True, False), **run),
        lambda: bj.functional.pointwise(a, b, **run),
        lambda: bj.functional.anova(a, wrap(STRATA), **run),
        lambda: bj.functional.traces(a, b, **options),
        lambda: bj.functional.smooth(a, options["grid"], bandwidth=8),
    )()


def outcome(method, seed, wrap):
    try:
        result = method(np.random.default_rng(seed), wrap)
        return result.compute() if isinstance(result, bj.LazyResult) else result
    except ValueError as error:
        return error


def assert_same(found, expected):
    if isinstance(expected, ValueError):
        assert isinstance(found, ValueError)
        return assert_equal(str(found), str(expected))
    if isinstance(found, ValueError):
        raise found
    assert_equal(dataclasses.asdict(found), dataclasses.asdict(expected))
    if hasattr(expected, "to_frame"):
        frame = expected.to_frame()
        pd.testing.assert_frame_equal(found.to_frame()[list(frame)], frame, check_exact=True)
    for name in ("advice", "joint", "n_clusters", "block_length", "compiled"):
        assert_equal(getattr(found, name, None), getattr(expected, name, None), err_msg=name)
    return None


BATCHED = [bootstrap, jackknife, two_sample, weighted_mean, compare_percentiles, permutation_test]


@pytest.fixture(autouse=True)
def in_this_thread():
    with dask.config.set(scheduler="sync"):
        yield


@pytest.mark.parametrize("seed", TRIALS)
@pytest.mark.parametrize("method", [*BATCHED, compare_weighted_errors, tolerance_bound, curves])
def test_any_containers(method, seed):
    wrap = Wrapper(np.random.default_rng([seed, 1]))
    found = outcome(method, seed, wrap)
    print(wrap.used)
    assert_same(found, outcome(method, seed, np.asarray))


@pytest.mark.parametrize("seed", TRIALS[::2])
@pytest.mark.parametrize("method", BATCHED)
def test_the_lazy_dataset_is_that_of_the_result(method, seed):
    chunks = np.random.default_rng([seed, 2])
    if isinstance(expected := outcome(method, seed, np.asarray), ValueError):
        return
    lazy = method(
        np.random.default_rng(seed), lambda v: xr.DataArray(in_dask(chunks, v)).rename(None)
    )
    dataset = lazy.to_xarray()
    assert all(variable.chunks is not None for variable in dataset.data_vars.values())
    xr.testing.assert_identical(dataset.compute(), lazy.compute().to_xarray())
    for name, column in expected.to_frame().items():
        assert_equal(dataset[name].to_numpy().ravel(), column.to_numpy())


@pytest.mark.parametrize("seed", TRIALS)
def test_any_frame(seed):
    g = np.random.default_rng(seed)
    size = 60
    columns = {"x": values(g, size), "w": values(g, size), "id": g.integers(0, 20, size)}
    columns |= {"arm": g.choice(["a", "b"], size), "site": g.integers(0, 3, size)}
    func, keywords = pick(
        g,
        (bj.bootstrap, {"statistic": "median", "strata": "arm"}),
        (bj.bootstrap, {"statistic": "mean", "clusters": "id"}),
        (bj.two_sample, {"compare": ("arm", "a", "b")}),
        (bj.weighted_mean, {"weights": "w"}),
        (bj.compare_percentiles, {"y": "w", "paired": True, "n_resamples": 49}),
        (bj.permutation_test, {"y": "w", "statistic": bj.statistics.difference("mean")}),
        (bj.jackknife, {"statistic": "std"}),
        (bj.tolerance_bound, {"rows": "arm"}),
    )
    seeded = {} if func is bj.jackknife else {"rng": 1}
    run = partial(bj.grouped, by="site", func=func, x="x", nan_policy="omit", **keywords, **seeded)
    plain = pd.DataFrame(columns)
    with_nulls = pd.DataFrame({name: nullable(column) for name, column in columns.items()})
    polars = pl.DataFrame({name: in_polars(column) for name, column in columns.items()})
    lazy = dd.from_pandas(pick(g, plain, with_nulls), int(g.integers(1, 5)))
    expected = run(plain)
    for table in (
        run(with_nulls).to_dict("list"),
        run(pick(g, polars, polars.lazy())).to_dict(as_series=False),
        run(lazy).compute().sort_values("site", kind="stable").to_dict("list"),
    ):
        assert_equal({name: table[name] for name in expected}, expected.to_dict("list"))
