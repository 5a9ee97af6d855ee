"""Columns of Dask frames keep their rows together, whatever the frame has been through."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import bootjack as bj
from twins import degenerate_is_fine

dd = pytest.importorskip("dask.dataframe")
pytestmark = degenerate_is_fine

RANDOM = np.random.default_rng(0)
X = RANDOM.normal(size=300)
TABLE = pd.DataFrame({"x": X, "y": X + RANDOM.normal(size=300), "key": RANDOM.integers(0, 9, 300)})
FRAME = dd.from_pandas(TABLE, 3)
STEPS = {
    "shuffle": lambda f: f.shuffle("key"),
    "sort": lambda f: f.sort_values("key"),
    "index": lambda f: f.set_index("key"),
    "merge": lambda f: f.merge(
        dd.from_pandas(pd.DataFrame({"key": range(9)}), 3), on="key", broadcast=False
    ),
}


def estimate(data, statistic="correlation", **options):
    lazy = bj.bootstrap(data, statistic, paired=True, split=True, n_resamples=9, **options)
    return lazy.compute(scheduler="sync").estimate


@pytest.mark.parametrize("step", STEPS)
def test_rows_stay_together_after_they_are_reordered(step):
    frame = STEPS[step](FRAME)
    assert_allclose(estimate((frame.x, 2 * frame.y)), TABLE.x.corr(TABLE.y))


def test_the_differences_of_two_sample_are_those_of_the_rows():
    frame = STEPS["merge"](FRAME)
    lazy = bj.two_sample(frame.x, frame.y, paired=True, split=True, n_resamples=9)
    expected = bj.two_sample(TABLE.x, TABLE.y, paired=True, n_resamples=9)
    found = lazy.compute(scheduler="sync")
    assert_allclose(found["mean"].acceleration, expected["mean"].acceleration)


def test_columns_of_separate_files_pair_by_position(tmp_path):
    pytest.importorskip("pyarrow")
    six = dd.from_pandas(TABLE.assign(**{f"more{i}": X for i in range(6)}), 6)
    six.to_parquet(tmp_path / "wide")
    six[["y"]].to_parquet(tmp_path / "narrow")
    wide, narrow = (dd.read_parquet(tmp_path / name) for name in ("wide", "narrow"))
    for y in (wide.y, wide.y + wide.key * 0 + wide.more0 * 0, narrow.y, six.y):
        assert_allclose(estimate((wide.x, y)), TABLE.x.corr(TABLE.y))


def test_labels_in_other_places_are_refused():
    turned = FRAME.y.map_partitions(lambda part: part.iloc[::-1])
    with pytest.raises(ValueError, match="the same labels in different places"):
        estimate((FRAME.x, turned))


@pytest.mark.parametrize("dtype", ["boolean", "bool[pyarrow]"])
def test_nullable_booleans_are_masks_unless_some_are_missing(dtype):
    pytest.importorskip("pyarrow")
    flags = (TABLE.key < 4).astype(dtype)
    found = estimate((FRAME.x, dd.from_pandas(flags, 3)), lambda x, b: x[b].mean() - x[~b].mean())
    assert_allclose(found, X[TABLE.key < 4].mean() - X[TABLE.key >= 4].mean())
    gapped = flags.mask(flags.index > 280)
    for statistic in ("mean", lambda b: b.sum() / len(b)):
        found = estimate((dd.from_pandas(gapped, 3),), statistic, nan_policy="omit")
        assert_allclose(found, gapped.mean())
