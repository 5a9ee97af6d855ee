"""The series of a batch keep the names of a data frame's columns."""

import copy
import pickle
import subprocess
import sys

import pandas as pd
import pytest

import bootjack as bj
from twins import degenerate_is_fine, lognormal

pytestmark = degenerate_is_fine

NAMES = ["ozone", "lead", "dust"]
X, Y = (pd.DataFrame(lognormal(20, 3, seed=seed), columns=NAMES) for seed in (0, 1))
RUN = {"n_resamples": 99, "rng": 1}
METHODS = {
    "bootstrap": lambda x, y, **o: bj.bootstrap([x], "mean", **RUN, **o),
    "several": lambda x, y, **o: bj.bootstrap(data=[x], statistic=["mean", "std"], **RUN, **o),
    "jackknife": lambda x, y, **o: bj.jackknife([x], "mean", **o),
    "two_sample": lambda x, y, **o: bj.two_sample(x=x, y=y, measures="mean", **RUN, **o),
    "a measure": lambda x, y, **o: bj.two_sample(x, y, **RUN, **o)["mad"],
    "weighted": lambda x, y, **o: bj.weighted_mean(x, y, **o),
    "its bootstrap": lambda x, y, **o: (
        bj.weighted_mean(x, y, method="bootstrap", **RUN, **o).bootstrap
    ),
    "percentiles": lambda x, y, **o: bj.compare_percentiles(x, y, probabilities=0.5, **RUN, **o),
    "permutation": lambda x, y, **o: bj.permutation_test([x, y], "cohens_d", **RUN, **o),
}


@pytest.mark.parametrize("name", METHODS)
def test_tables_and_printouts_name_the_columns(name):
    plain = METHODS[name](X.to_numpy(), Y.to_numpy())
    expected = plain.to_frame().rename(index=dict(enumerate(NAMES)), level="axis_0")
    for result in (METHODS[name](X, Y), METHODS[name](X.T, Y.T, axis=1)):
        for same in (result, copy.deepcopy(result), pickle.loads(pickle.dumps(result))):
            assert same.to_frame(named=True).index.tolist() == expected.index.tolist()
            assert same.to_frame(named=True).to_numpy().tolist() == expected.to_numpy().tolist()
            assert "[lead]" in str(same)
            assert "[lead]" in same._repr_html_()


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize(("title", "column"), [(None, "series"), ("status", "status_")])
def test_rows_are_found_by_position_as_in_the_first_release(name, title, column):
    plain = METHODS[name](X.to_numpy(), Y.to_numpy()).to_frame()
    labels = pd.Index([2, 0, 1], name=title)
    frame = METHODS[name](X.set_axis(labels, axis=1), Y.set_axis(labels, axis=1)).to_frame()
    pd.testing.assert_frame_equal(frame.iloc[:, :-1], plain)
    assert frame[column].xs(0, level="axis_0").unique().tolist() == [2]


def test_other_libraries_frames():
    pl, dd = pytest.importorskip("polars"), pytest.importorskip("dask.dataframe")
    polars = pl.DataFrame(X.to_dict("list"))
    for frame in (polars, dd.from_pandas(X, 2)):
        assert str(bj.weighted_mean(frame, Y)) == str(bj.weighted_mean(X, Y))
    with pytest.warns(bj.BootjackWarning, match="same labels in different places"):
        bj.weighted_mean(polars, polars.select(NAMES[::-1]))


def test_named_and_nested_columns():
    assert bj.weighted_mean(X.rename_axis(columns="gas"), Y).to_frame().gas.tolist() == NAMES
    columns = pd.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)], names=["site", "depth"])
    result = bj.weighted_mean(X.set_axis(columns, axis=1), Y[NAMES[0]])
    assert result.to_frame(named=True).index.names == ["statistic", "site", "depth"]
    assert result.to_frame().depth.tolist() == [1, 2, 1]
    assert result.to_frame(named=True).loc["weighted mean", "a", 2].estimate == result.estimate[1]
    assert "[a 2]" in str(result)
    assert [label.get_text() for label in bj.weighted_mean(X, Y).plot().get_yticklabels()] == NAMES


def test_a_frame_that_is_broadcast_names_nothing():
    assert "[1]" in str(bj.weighted_mean(X.to_numpy(), Y[["lead"]]))
    assert "[dust]" in str(bj.weighted_mean(X[["lead"]], Y))


def test_a_statistic_that_combines_the_series_has_no_names():
    def gaps(x, axis):
        return x.mean(axis)[1:] - x.mean(axis)[0]

    assert "series" not in bj.bootstrap([X], gaps, **RUN).to_frame()


def test_to_xarray_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(ImportError, match='"xarray" extra'):
        bj.weighted_mean(X, Y).to_xarray()


@pytest.mark.parametrize("method", METHODS)
def test_an_arrow_table_is_a_frame(method):
    pa = pytest.importorskip("pyarrow")
    found = METHODS[method](pa.Table.from_pandas(X), pa.Table.from_pandas(Y))
    pd.testing.assert_frame_equal(found.to_frame(), METHODS[method](X, Y).to_frame())


def test_nothing_else_needs_xarray():
    script = (
        "import sys; sys.modules['xarray'] = None; import bootjack as bj, pandas as pd; "
        "print(bj.weighted_mean(pd.DataFrame({'lead': [1, 2]}), [1, 3]).to_frame().series.item())"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "lead"
