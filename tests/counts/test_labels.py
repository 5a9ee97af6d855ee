"""Tables as pandas and Dask count them, and rows that were never seen."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bootjack as bj

RUN = {"n_resamples": 999, "rng": 1}
OLD, NEW = pd.Series([0] * 600 + [1] * 400), pd.Series([0] * 400 + [1] * 600)
OTHER_ORDER = "labels of .*`counts` are the values of .* in another order"
CALLS = {
    "bootstrap": lambda old, new: bj.bootstrap(([0, 1],), "mean", counts=new, **RUN),
    "two_sample": lambda *both: bj.two_sample([0, 1], [0, 1], counts=both, measures="mean", **RUN),
    "percentiles": lambda *both: bj.compare_percentiles([0, 1], [0, 1], counts=both, **RUN),
}


@pytest.mark.filterwarnings("ignore::bootjack.BootjackWarning")
@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("is_lazy", [False, True])
def test_values_in_another_order_than_the_counts_labels_get_a_warning(call, is_lazy):
    counts = [OLD.value_counts(), NEW.value_counts()]
    if is_lazy:
        dd = pytest.importorskip("dask.dataframe")
        counts = [dd.from_pandas(table, 1, sort=False) for table in counts]
    with pytest.warns(bj.BootjackWarning, match=OTHER_ORDER):
        CALLS[call](*counts)


def test_so_do_the_cells_of_a_confusion_matrix():
    cells = pd.DataFrame({"truth": [0, 0, 1, 1], "guess": [0, 1, 0, 1]})
    table = cells.loc[np.repeat(range(4), [90, 20, 30, 50])].value_counts()
    with pytest.warns(bj.BootjackWarning, match=OTHER_ORDER):
        bj.bootstrap((cells.truth, cells.guess), "f1", paired=True, counts=table, **RUN)


def test_tables_that_are_in_order_get_none():
    table = NEW.value_counts()
    by_count = pd.DataFrame({"value": [1, 0], "n": [600, 400]}).sort_values("n")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for values, counts in [
            (table.index, table),
            (pd.Series(table.index), table),
            ([0, 1], table.sort_index()),
            ([1, 0], pd.Series([600, 400])),
            (by_count.value, by_count.n),
        ]:
            assert_allclose(bj.bootstrap((values,), "mean", counts=counts, **RUN).estimate, 0.6)


@pytest.mark.parametrize("unseen", [np.nan, -np.inf, None])
def test_a_row_that_was_never_seen_may_hold_anything(unseen):
    values, counts = [unseen, 1.0, 4.0], [0, 7000, 3000]
    expected = bj.bootstrap((values[1:],), "mean", counts=counts[1:], **RUN)
    alone = bj.bootstrap((values,), "mean", counts=counts, nan_policy="raise", **RUN)
    batch = bj.bootstrap((list(zip(values, values, strict=True)),), "mean", counts=counts, **RUN)
    for found in (alone.bootstrap_distribution, *batch.bootstrap_distribution):
        assert_array_equal(found, expected.bootstrap_distribution)
    both = bj.two_sample(range(9), values, counts=(None, counts), measures="mean", **RUN)
    assert_allclose(both["mean"].estimate, 4 - 1.9)


def test_an_error_gives_the_position_of_a_row_that_was_seen():
    with pytest.raises(ValueError, match="infinite value at position 2"):
        bj.bootstrap(([np.inf, 1, np.inf],), "mean", counts=[0, 5, 5])


def test_continuing_with_other_data_gets_a_warning():
    values, counts = np.array([[1.0, 2, 4], [11, 12, 14]]), [500, 300, 200]
    first = bj.bootstrap((values,), "mean", axis=1, counts=counts, **RUN)
    for data, own in [(values, None), (values[::-1], counts)]:
        with pytest.warns(bj.BootjackWarning) as caught:
            bj.bootstrap((data,), "mean", axis=1, counts=own, bootstrap_result=first, **RUN)
        assert "another estimate" in str(caught[0].message)
