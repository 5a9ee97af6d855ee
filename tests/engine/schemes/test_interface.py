"""What the engine gives any scheme, tried on listed resamples of other sizes than the data's."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from bootjack import _core
from twins import OF_PAIRS, ONE_SAMPLE, lognormal


def listed(columns, table):
    samples = [([column[None] for column in columns], [0, len(columns[0])])]
    return _core.Batch(samples, _core.Listed([table]), workers=2)


@pytest.mark.parametrize(("size", "length", "among"), [(90, 41, 90), (90, 700, 90), (40, 600, 9)])
@pytest.mark.parametrize("name", [*ONE_SAMPLE, *OF_PAIRS])
def test_counts_need_not_add_up_to_the_size(name, size, length, among):
    """In the last case, a span of sorted values holds more draws than a byte can count."""
    statistic, twin = (ONE_SAMPLE | OF_PAIRS)[name]
    columns = lognormal(1 + (name in OF_PAIRS), size)
    table = np.argsort(columns[0])[np.random.default_rng(1).integers(among, size=(19, length))]
    found = _core.bootstrap(
        statistic.kernel(), listed(columns, table), _core.Resampling(count=19), keep=True
    )
    expected = [twin(*columns[:, rows]) for rows in table]
    assert_allclose(found.values[0, 0], expected, rtol=1e-9, atol=1e-12)


def test_rows_and_counts_are_those_listed():
    table = np.random.default_rng(0).integers(30, size=(37, 12))
    batch = listed(lognormal(1, 30), table)
    assert_array_equal(_core.draw_rows(batch, seed=0, first=3, count=34)[0], table[3:])
    counts = _core.testing.draw_counts(batch, seed=0, sample=0, count=37)
    assert_array_equal(counts, [np.bincount(rows, minlength=30) for rows in table])


def test_a_count_beyond_a_byte_is_refused():
    batch = listed(lognormal(1, 3), np.zeros((1, 256), int))
    with pytest.raises(ValueError, match="at most 255"):
        _core.bootstrap(ONE_SAMPLE["mean"][0].kernel(), batch, _core.Resampling(count=1))


@pytest.mark.parametrize("name", ["std", "mad", "correlation", "difference_of_mads"])
def test_the_default_jackknife_equals_the_closed_form(name):
    """Statistics that round as R does have none of their own."""
    kernel = (ONE_SAMPLE | OF_PAIRS)[name][0].kernel()
    samples = [(list(lognormal(1 + (name in OF_PAIRS), 2, 37)), [0, 11, 37])]
    batch = _core.Batch(samples, _core.Independent(), workers=2)
    closed, default = (_core.jackknife(k, batch) for k in (kernel, _core.RoundedAsR(kernel)))
    assert_allclose(default.values, closed.values, rtol=1e-12)
    assert_allclose(default.jackknife["acceleration"], closed.jackknife["acceleration"], atol=1e-9)
