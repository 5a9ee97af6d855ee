"""Every way of saying what the groups and the levels are gives the same table."""

import datetime
from functools import partial

import numpy as np
import pandas as pd
import pytest

import bootjack as bj
from bootjack._grouped.frames import PandasFrame
from twins import degenerate_is_fine, lognormal

pytestmark = degenerate_is_fine

FRAME = pd.DataFrame({"site": list("bac") * 8, "half": np.repeat([2, 1], 12), "x": lognormal(24)})
run = partial(bj.grouped, func=bj.bootstrap, x="x", statistic="mean", method="t")
EXPECTED = run(FRAME, ["site", "half"], rng=1).to_dict("list")


def in_polars(frame):
    return pytest.importorskip("polars").DataFrame(frame.to_dict("list"))


@pytest.mark.parametrize(
    ("frame", "by"),
    [
        (FRAME, [FRAME.site, "half"]),
        (FRAME, [FRAME.site[::-1], FRAME.half.astype("Int64")]),
        (FRAME[["x"]], [pd.Index(FRAME.site), FRAME.half]),
        (FRAME.set_index("site"), ["site", "half"]),
        (FRAME.set_index(["half", "site"]), ["site", "half"]),
    ],
)
def test_labels_and_index_levels_are_keys(frame, by):
    before = frame.copy()
    assert run(frame, by, rng=1).to_dict("list") == EXPECTED
    pd.testing.assert_frame_equal(frame, before)


def test_labels_may_be_named_like_the_data_or_not_at_all():
    table = run(FRAME, FRAME.x > 1, rng=1)
    assert table.x.tolist() == [False, True]
    assert table.estimate.tolist() == pytest.approx(FRAME.groupby(FRAME.x > 1).x.mean().tolist())
    masked = np.ma.masked_equal(FRAME.half.to_numpy(), 2)
    assert run(FRAME, masked, rng=1).key_0.isna().tolist() == [False, True]


def test_polars_takes_series_and_expressions():
    pl, frame = pytest.importorskip("polars"), in_polars(FRAME)
    for by in ([frame["site"], pl.col("half") * 1], [FRAME.site, FRAME.half]):
        assert run(frame, by, rng=1).to_dict(as_series=False) == EXPECTED


def test_dask_takes_series_and_its_index():
    frame = pytest.importorskip("dask.dataframe").from_pandas(
        FRAME.set_index("site"), 3, sort=False
    )
    for by in (["site", frame.half * 1], [frame.index, "half"]):
        table = run(frame, by, rng=1).compute(scheduler="sync")
        assert table.sort_values(["site", "half"]).to_dict("list") == EXPECTED


@pytest.mark.parametrize(
    ("by", "message"),
    [
        (FRAME.site[1:], "each entry of the frame's index"),
        (np.arange(5), "each of the 24 rows"),
        (FRAME[["site"]], "each of the 24 rows"),
        (pd.Grouper(key="site"), "got Grouper"),
        (len, "names of columns"),
        (["site", FRAME.site], "two columns named 'site'"),
    ],
)
def test_bad_keys_are_named(by, message):
    with pytest.raises((TypeError, ValueError), match=message):
        run(FRAME, by)


def test_random_state_is_another_name_for_rng():
    alone = bj.bootstrap((FRAME.x[FRAME.site == "a"],), "mean", method="t", random_state=1)
    assert run(FRAME, "site", random_state=1).low[0] == alone.confidence_interval.low
    with pytest.raises(TypeError, match="random_state"):
        run(FRAME, "site", random_state=1, rng=1)


@pytest.mark.parametrize("module", ["bootjack_demo", "bootjacks.tools", None])
def test_a_function_is_the_users_whatever_its_module_is_called(module):
    def own(values, seed):
        return bj.bootstrap((values,), "mean", method="t", rng=seed)

    own.__module__ = module
    table = bj.grouped(FRAME, ["site", "half"], own, values="x", seed=1)
    assert table.to_dict("list") == EXPECTED


NOON = pd.Timestamp("2024-03-01 12:00").as_unit("ns")
TICK = pd.Timedelta(1, "ns")


def compared(levels, column):
    pl = pytest.importorskip("polars")
    x = lognormal(21)
    frame = pl.DataFrame({"x": x, "arm": column.gather([0, 1] * 10 + [None])})
    table = bj.grouped(frame, None, bj.two_sample, x="x", compare=("arm", *levels), rng=1)
    assert table["low"].to_list() == bj.two_sample(x[:20:2], x[1::2], rng=1).to_frame().low.tolist()


@pytest.mark.parametrize("kind", ["Int64", "UInt64"])
def test_polars_compares_large_integers_exactly(kind):
    pl = pytest.importorskip("polars")
    levels = [2**62, 2**62 + 1]
    compared(levels, pl.Series(levels, dtype=getattr(pl, kind)))


def test_polars_compares_times_as_pandas_does():
    pl = pytest.importorskip("polars")
    times = pl.Series(np.array([NOON.asm8, (NOON + TICK).asm8]))
    compared([NOON, NOON + TICK], times)
    compared(times.to_numpy(), times)
    compared([TICK * 0, TICK], times - times.gather([0, 0]))
    zoned, in_tokyo = times.dt.replace_time_zone("Asia/Tokyo"), NOON.tz_localize("Asia/Tokyo")
    compared([in_tokyo.to_pydatetime(), (in_tokyo + TICK).tz_convert("UTC")], zoned)
    compared([str(NOON), str(NOON + TICK)], zoned)
    days = [datetime.date(2024, 3, 1), datetime.date(2024, 3, 2)]
    compared(days, pl.Series(days))
    compared(["2024-03-01", np.datetime64("2024-03-02")], pl.Series(days))


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_large_cluster_numbers_stay_apart_beside_a_missing_one(library):
    ids = [2**62 + i // 2 for i in range(23)] + [None]
    columns = {"x": FRAME.x.tolist(), "arm": [*"aabb" * 5, *"aabc"], "id": ids}
    frame = pd.DataFrame(columns | {"id": pd.array(ids, "Int64")})
    frame = frame if library == "pandas" else pytest.importorskip("polars").DataFrame(columns)
    table = bj.grouped(frame, None, bj.two_sample, x="x", clusters="id", compare=("arm", "a", "b"))
    assert table["n_clusters"][0] == 12


@pytest.mark.parametrize(
    "labels",
    [
        np.arange(-3, 200),
        np.arange(5, dtype=np.uint8) * 60,
        np.array([True, False]),
        np.array([-(2**63), 0, 2**63 - 1]),
        np.array([0, 2**64 - 1], np.uint64),
        np.arange(150_000) + 2**60,
    ],
    ids=["dense", "bytes", "flags", "far apart", "unsigned", "nearly a row each"],
)
@pytest.mark.parametrize("workers", [1, 3])
def test_whole_numbers_order_the_rows_as_a_stable_sort_does(labels, workers):
    keys = np.random.default_rng(0).choice(labels, 200_001)
    split = PandasFrame(pd.DataFrame({"key": keys})).split(["key"], workers)
    distinct, sizes = np.unique(keys, return_counts=True)
    np.testing.assert_array_equal(split.rows, np.argsort(keys, kind="stable"))
    np.testing.assert_array_equal(np.diff(split.offsets), sizes)
    np.testing.assert_array_equal(split.keys["key"], distinct)
