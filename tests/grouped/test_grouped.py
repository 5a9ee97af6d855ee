from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import bootjack as bj
from optional import with_polars
from tables_for_tests import long_table
from twins import degenerate_is_fine

FRAME = long_table()
NUMBERS = ["estimate", "standard_error", "low", "high"]


def span(x):
    return x.max() - x.min()


def split(part):
    return [part.x[part.arm == arm] for arm in "ab"]


# Keywords for `grouped`, and the same call on one group.
CASES = {
    "median": (
        bj.bootstrap,
        {"x": "x", "statistic": "median"},
        lambda g, **o: bj.bootstrap([g.x], "median", **o),
    ),
    "list": (
        bj.bootstrap,
        {"data": "x", "statistic": ["mean", "mad"]},
        lambda g, **o: bj.bootstrap([g.x], ["mean", "mad"], **o),
    ),
    "callable": (
        bj.bootstrap,
        {"x": "x", "statistic": span},
        lambda g, **o: bj.bootstrap([g.x], span, **o),
    ),
    "pairs": (
        bj.bootstrap,
        {"data": ["x", "w"], "statistic": "correlation", "paired": True},
        lambda g, **o: bj.bootstrap([g.x, g.w], "correlation", paired=True, **o),
    ),
    "strata": (
        bj.bootstrap,
        {"x": "x", "statistic": "mean", "strata": "arm"},
        lambda g, **o: bj.bootstrap([g.x], "mean", strata=g.arm, **o),
    ),
    "wide": (
        bj.two_sample,
        {"x": "x", "y": "w", "paired": True},
        lambda g, **o: bj.two_sample(g.x, g.w, paired=True, **o),
    ),
    "long": (
        bj.two_sample,
        {"x": "x", "compare": ("arm", "a", "b")},
        lambda g, **o: bj.two_sample(*split(g), **o),
    ),
    "percentiles": (
        bj.compare_percentiles,
        {"x": "x", "compare": ("arm", "a", "b")},
        lambda g, **o: bj.compare_percentiles(*split(g), **o),
    ),
    "weighted": (
        bj.weighted_mean,
        {"x": "x", "weights": "w"},
        lambda g, **o: bj.weighted_mean(g.x, g.w, **o),
    ),
}


@degenerate_is_fine
@pytest.mark.parametrize(
    "kind", [pd.DataFrame, with_polars(lambda pl: lambda f: pl.DataFrame(f.to_dict("list")))]
)
@pytest.mark.parametrize("name", CASES)
def test_a_group_gets_the_answer_that_it_would_alone(name, kind):
    func, keywords, alone = CASES[name]
    options, frame = {"n_resamples": 199, "rng": 4, "nan_policy": "omit"}, kind(FRAME)
    table = bj.grouped(frame, ["site", "year"], func, **keywords, **options)
    assert type(table) is type(frame)
    groups = FRAME.groupby(["site", "year"])
    expected = pd.concat([alone(part, **options).to_frame() for _, part in groups])
    assert_array_equal(table[NUMBERS].to_numpy(), expected[NUMBERS].to_numpy())
    assert list(dict.fromkeys(zip(table["site"], table["year"], strict=True))) == list(
        groups.groups
    )


def test_methods_without_a_batch_kernel():
    frame, options = FRAME.dropna(), {"method": "bagui"}
    bounds = bj.grouped(frame, "site", bj.tolerance_bound, y="x", rows="year", **options)
    tests = bj.grouped(frame, "site", bj.functional.anova, curves=["x", "w"], groups="arm", rng=1)
    own = bj.grouped(frame, "site", lambda v: bj.jackknife([np.log(v)], "std"), v="x")
    for i, (_, part) in enumerate(frame.groupby("site")):
        assert bounds.high[i] == bj.tolerance_bound(part.x, part.year, **options).bound
        assert tests.pvalue[i] == bj.functional.anova(part[["x", "w"]], part.arm).pvalue
        assert own.estimate[i] == pytest.approx(np.log(part.x).std())
        assert bounds.n[i] == tests.n[i] == len(part)


@pytest.mark.parametrize("kind", [pd.DataFrame, with_polars(lambda pl: pl.DataFrame)])
def test_bad_groups_get_a_status_and_one_warning(kind):
    frame = kind(
        {
            "g": ["one", *["flat"] * 3, *["good"] * 5, None, None],
            "x": [1.0, 2, 2, 2, 1, 5, 2, 8, 3, 4, 7],
        }
    )
    with pytest.warns(bj.BootjackWarning, match="In 2 of 4 groups") as caught:
        table = bj.grouped(frame, "g", bj.bootstrap, x="x", statistic="mean", method="basic", rng=1)
    assert len(caught) == 1
    assert list(table["status"]) == ["constant-replicates", "ok", "too-few-observations", "ok"]
    assert list(table["n"]) == [3, 5, 1, 2]
    with pytest.warns(bj.BootjackWarning) as caught:
        table = bj.grouped(frame, "g", bj.tolerance_bound, y="x")
    assert len(caught) == 1
    assert table["status"][1] == "ok"
    assert table["status"][0].startswith("failed: ")
    assert (table["status"][2], table["estimate"][2]) == ("too-few-observations", 1)


def test_a_drawn_seed_is_recorded():
    keywords = {"x": "w", "statistic": "mean"}
    table = bj.grouped(FRAME, "site", bj.bootstrap, **keywords)
    again = bj.grouped(FRAME, "site", bj.bootstrap, rng=table.seed[0], **keywords)
    pd.testing.assert_frame_equal(table.drop(columns="seed"), again)


def test_a_single_weighted_value_is_its_own_mean():
    frame = pd.DataFrame({"g": [1, 2, 2], "x": [5.0, 1, 4], "w": [3, 2, 1]})
    with pytest.warns(bj.BootjackWarning):
        assert bj.grouped(frame, "g", bj.weighted_mean, x="x", weights="w").estimate.tolist() == [
            5,
            2,
        ]


def test_no_rows_and_no_groups():
    keywords = {"x": "w", "weights": "w"}
    assert len(bj.grouped(FRAME[:0], "site", bj.weighted_mean, **keywords)) == 0
    assert bj.grouped(FRAME, None, bj.weighted_mean, **keywords).n.tolist() == [len(FRAME)]


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"by": "sight"}, ValueError, "did you mean 'site'"),
        ({"x": "x"}, ValueError, "column 'x' has a missing value"),
        ({"x": "arm"}, TypeError, "column 'arm' must hold real numbers"),
        ({"x": FRAME.w}, TypeError, "must name a column"),
        ({"frame": FRAME.assign(w=-1)}, ValueError, "negative weight at position 0"),
        ({"frame": {}}, TypeError, "pandas, Polars or Dask"),
        ({"method": "best"}, ValueError, "`method`"),
        ({"axis": 1}, TypeError, "does not take `axis`"),
        ({"compare": ("arm", "a", "z")}, ValueError, "no rows with 'z'"),
    ],
)
def test_bad_input_is_explained(changes, error, message):
    with pytest.raises(error, match=message):
        bj.grouped(
            **{"frame": FRAME, "by": "site", "func": bj.weighted_mean, "x": "w", "weights": "w"}
            | changes
        )


@degenerate_is_fine
def test_columns_keep_their_type_and_levels_match_by_value():
    frame = pd.DataFrame({"g": 0, "x": [3, 1, 3, 2, 3, 1], "s": [0.0, 1.0] * 3}).set_index(
        "g", drop=False
    )
    method = partial(bj.bootstrap, statistic=lambda v: np.bincount(v).argmax(), n_resamples=9)
    assert bj.grouped(frame, "g", method, x="x").estimate.tolist() == [3]
    pl = pytest.importorskip("polars")
    table = bj.grouped(
        pl.DataFrame(frame.to_dict("list")), "g", bj.two_sample, x="x", compare=("s", 0, 1)
    )
    assert table["estimate"][1] == 2


def test_many_groups_in_any_order():
    groups = np.random.default_rng(0).permutation(np.tile(np.arange(70_000), 2))
    frame = pd.DataFrame({"g": groups, "x": np.arange(140_000.0), "w": 1})
    table = bj.grouped(frame, "g", bj.weighted_mean, x="x", weights="w")
    assert_array_equal(table.estimate, frame.groupby("g").x.mean())


@pytest.mark.parametrize("last", ["a", None])
def test_categories_keep_their_order_and_unused_ones_make_no_group(last):
    labels = pd.Categorical([*"abab", last, last], ["b", "c", "a"])
    frame = pd.DataFrame({"g": labels, "x": [1, 2, 3, 6, 5, 7], "w": 1})
    expected = frame.groupby("g", observed=True, dropna=False).x.mean()
    table = bj.grouped(frame, "g", bj.weighted_mean, x="x", weights="w")
    assert table.g.tolist()[:2] == ["b", "a"]
    assert table.estimate.tolist() == pytest.approx(expected.tolist())
