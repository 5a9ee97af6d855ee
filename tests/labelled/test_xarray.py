"""DataArrays line up by name, and their coordinates reach the result."""

import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import bootjack as bj
from twins import degenerate_is_fine, lognormal

xr = pytest.importorskip("xarray")
dask = pytest.importorskip("dask")
pytestmark = degenerate_is_fine

COORDINATES = {
    "site": ["bay", "hill", "lake"],
    "time": pd.date_range("2024-01-01", periods=12),
    "depth": ("depth", [0.5, 1.0, 2.0], {"units": "m"}),
    "height": ("site", [3, 410, 95]),
    "season": ("time", np.arange(12) // 3),
    "network": "north",
}
# The series are square, so that pairing them by position would raise no error.
X, Y = (
    xr.DataArray(lognormal(3, 12, 3, seed=seed), COORDINATES, ("site", "time", "depth"), name)
    for seed, name in enumerate(["rain", "wind"])
)
RUN = {"n_resamples": 99, "rng": 2**63 + 1}
METHODS = {
    "bootstrap": lambda x, y, **o: bj.bootstrap([x, y], "correlation", paired=True, **RUN, **o),
    "several": lambda x, y, **o: bj.bootstrap([x], ["mean", "std"], method="auto", **RUN, **o),
    "jackknife": lambda x, y, **o: bj.jackknife([x, y], "covariance", paired=True, **o),
    "two_sample": partial(bj.two_sample, paired=True, **RUN),
    "weighted": bj.weighted_mean,
    "percentiles": partial(bj.compare_percentiles, paired=True, **RUN),
    "three": lambda x, y, **o: bj.compare_percentiles(x, y, x + 1, paired=True, **RUN, **o),
    "permutation": lambda x, y, **o: bj.permutation_test(
        [x, y], "correlation", permutation_type="pairings", **RUN, **o
    ),
}


def never(*args, **kwargs):
    raise AssertionError("something was computed")


@pytest.mark.parametrize("name", METHODS)
def test_any_order_of_dimensions_and_labels_gives_one_dataset(name, tmp_path):
    plain = METHODS[name](X.data, Y.data, axis=1).to_frame()
    shuffled = Y.isel(site=[2, 0, 1], time=slice(None, None, -1)).transpose("depth", "site", "time")
    result = METHODS[name](X, shuffled, axis="time")
    dataset = result.to_xarray()
    assert list(dataset) == list(plain)
    for variable, column in plain.items():
        assert_array_equal(dataset[variable].to_numpy().ravel(), column)
    assert dataset.estimate.dims[-2:] == ("site", "depth")
    for coordinate in ("site", "depth", "height", "network"):
        assert dataset[coordinate].variable.identical(X[coordinate].variable)
    assert result.to_frame().index.equals(plain.index)
    assert result.to_frame().site.unique().tolist() == COORDINATES["site"]
    frame = result.to_frame(named=True)
    assert frame.xs(("hill", 2.0), level=("site", "depth")).height.unique() == [410]
    assert "[site, depth]" in str(result)
    assert "[bay, 1.0]" in str(result)

    with dask.config.set(scheduler=never):
        lazy = METHODS[name](
            X.chunk(site=2, time=5), shuffled.chunk(depth=1).drop_vars("height"), axis="time"
        )
        later = lazy.to_xarray()
    with dask.config.set(scheduler="sync"):
        assert str(dask.compute(lazy)[0]) == str(result)
        for number, each in enumerate((dataset, later)):
            each.to_netcdf(tmp_path / f"{number}.nc")
            xr.testing.assert_identical(xr.load_dataset(tmp_path / f"{number}.nc"), dataset)
    assert int(dataset.attrs.get("seed", RUN["rng"])) == RUN["rng"]


def test_a_pickle_needs_no_xarray():
    stored = pickle.dumps(bj.two_sample(X.chunk(), Y, axis="time", **RUN).compute(scheduler="sync"))
    assert not any(word in stored for word in (b"xarray", b"dask", b"pyarrow"))
    assert pickle.loads(stored)["mad"].to_xarray().site.data.tolist() == COORDINATES["site"]


def test_dimensions_broadcast_and_independent_samples_have_their_own_times():
    control = Y.sel(site="bay", depth=1.0).isel(time=slice(3, None))
    found = bj.two_sample(X, control, axis="time", **RUN).to_xarray()
    alone = bj.two_sample(X.sel(site="lake", depth=0.5).data, control.data, **RUN)
    assert found.low.sel(site="lake", depth=0.5).data.tolist() == alone.to_frame().low.tolist()
    assert found.height.dims == ("site",)


@pytest.mark.parametrize("weights", [Y.isel(site=0, depth=0), Y.isel(time=0), Y.height])
def test_weighted_means_are_those_of_xarray(weights):
    for axis in ("time", "site"):
        found = bj.weighted_mean(X, weights.reset_coords(drop=True), axis=axis).to_xarray().estimate
        expected = X.weighted(weights.reset_coords(drop=True)).mean(axis)
        np.testing.assert_allclose(found, expected.transpose(*found.dims), rtol=1e-12)


def test_plain_arrays_and_labels_go_with_them():
    weights = lognormal(12)
    expected = bj.weighted_mean(X.data, weights, clusters=X.season.data, axis=1).standard_error
    backwards = X.season.roll(time=1, roll_coords=True)
    for given in (weights, pd.Series(weights, X.time), np.broadcast_to(weights[:, None], X.shape)):
        found = bj.weighted_mean(X, given, clusters=backwards, axis="time")
        assert_array_equal(found.standard_error, expected)
    with pytest.warns(bj.BootjackWarning, match="same labels in different places"):
        bj.weighted_mean(X, pd.Series(weights, X.time)[::-1], axis="time")
    with pytest.warns(bj.BootjackWarning, match="same labels in different places"):
        bj.weighted_mean(X, Y, clusters=X.season.to_series()[::-1], axis="time")


def test_the_study_and_the_names_of_predictors():
    study = partial(bj.compare_weighted_errors, rng=1)
    assert_array_equal(study(X, Y.T, axis="time").bias, study(X.data, Y.data, axis=1).bias)
    fit = bj.bootstrap([X, Y], "linear_regression", paired=True, axis="time", **RUN).to_xarray()
    assert fit.statistic.data.tolist() == ["intercept", "wind"]


def test_a_number_as_axis_still_lines_up_dimensions():
    expected = bj.weighted_mean(X, Y, axis="time").to_xarray()
    xr.testing.assert_identical(bj.weighted_mean(X, Y.T, axis=1).to_xarray(), expected)


@pytest.mark.parametrize(
    ("y", "message"),
    [
        (Y.assign_coords(site=["bay", "hill", "moor"]), "only the first has lake"),
        (Y.assign_coords(site=["bay", "bay", "hill"]), "repeated"),
        (Y.assign_coords(time=Y.time + np.timedelta64(1, "D")), "coordinates .* along 'time'"),
        (Y.isel(site=[0]), "3 and 1 entries along 'site'"),
        (Y.rename(time="day"), "`y` has no dimension 'time'"),
        (Y.data[0], "2 axes without names"),
    ],
)
def test_disagreement_is_an_error_with_a_name_as_axis(y, message):
    with pytest.raises(ValueError, match=message):
        bj.two_sample(X, y, paired=True, axis="time")


def test_disagreement_is_a_warning_where_pairing_is_by_position():
    moved, one = Y.assign_coords(site=list("abc")), X.isel(site=0, depth=0)
    later = one.season.assign_coords(time=one.time + np.timedelta64(99, "D"))
    square = X.isel(time=0)
    for call, message in (
        (lambda: bj.weighted_mean(X, moved, axis=1), "different coordinates along 'site'"),
        (lambda: bj.weighted_mean(X.chunk(), moved, axis=1), "different coordinates along 'site'"),
        (lambda: bj.tolerance_bound(one, later), "different coordinates along 'time'"),
        (lambda: bj.functional.traces(square, square.T), "'depth' with 'site'"),
        (
            lambda: bj.weighted_mean(
                X.drop_vars("site"),
                Y.assign_coords(height=-Y.height).drop_vars("site"),
                axis="time",
            ),
            "differ in the coordinate 'height'",
        ),
    ):
        with pytest.warns(bj.BootjackWarning, match=message):
            call()


def test_mistakes_are_named():
    with pytest.raises(TypeError, match="Only a DataArray"):
        bj.bootstrap([X.data], "mean", axis="time")
    with pytest.raises(ValueError, match=r"such as `\(x,\)`"):
        bj.bootstrap(X, "mean", axis="time")
    with pytest.raises(ValueError, match="`strata` must have the one dimension 'time'"):
        bj.bootstrap([X], "mean", axis="time", strata=X.height)
    with pytest.raises(TypeError, match="choose one of its variables"):
        bj.bootstrap([X.to_dataset()], "mean", axis="time")


def test_unusual_coordinates():
    run = partial(bj.bootstrap, statistic="mean", axis="time", **RUN)
    expected = run([X]).to_xarray().estimate
    stacked = run([X.stack(place=["site", "depth"])]).to_xarray().estimate.unstack("place")
    assert_array_equal(stacked, expected)
    clashing = run([X.rename(site="status", depth="statistic")]).to_xarray()
    assert (clashing.status_.dims, clashing.statistic_.item()) == (("status", "statistic"), "mean")
    single = run([X.sel(site="bay", depth=2.0)]).to_xarray()
    xr.testing.assert_identical(single.estimate, expected.sel(site="bay", depth=2.0))
    assert "[2024-01-02, 0.5]" in str(run([X], axis="site"))


def test_several_dimensions_as_axis_are_refused_with_the_remedy():
    with pytest.raises(TypeError, match=r"must be one dimension.*stack"):
        bj.bootstrap((xr.DataArray(np.eye(3), dims=("a", "b")),), "mean", axis=("a", "b"))
