"""Every arrangement is equally likely, and an exact test lists each once."""

import itertools
import math

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

import bootjack as bj
from bootjack import _core

RANDOM = _core.Numbering(0, 1)


def rows_of(scheme, sizes, count, first=1):
    batch = _core.Batch([((), [0, size]) for size in sizes], scheme)
    return _core.draw_rows(batch, seed=3, first=first, count=count)


def assert_uniform(tables, kinds):
    rows = np.hstack(tables)
    counts = np.unique(rows @ (rows.max() + 1) ** np.arange(rows.shape[1]), return_counts=True)[1]
    assert len(counts) == kinds
    assert stats.chisquare(counts).pvalue > 1e-4


@pytest.mark.parametrize(
    ("shares", "kinds"),
    [
        ([[5, 5]], 252),
        ([[9, 2]], 55),
        ([[2, 3, 4]], 1260),
        ([[2, 1], [0, 2], [2, 3]], 30),
    ],
)
def test_groups_are_uniform(shares, kinds):
    sizes = [int(np.sum(shares))] * len(shares[0])
    tables = rows_of(_core.regrouped(shares, RANDOM), sizes, 40_000)
    assert_uniform([np.sort(table) for table in tables], kinds)


def test_so_is_the_order_within_groups():
    assert_uniform(rows_of(_core.regrouped([[2, 3]], RANDOM), [5, 5], 20_000), 120)


@pytest.mark.parametrize("size", [3, 190, 300])
def test_long_samples_favour_no_row_and_no_neighbours(size):
    total, count = 601, 4000
    first, second = rows_of(_core.regrouped([[size, total - size]], RANDOM), [total] * 2, count)
    assert (np.sort(np.hstack([first, second])) == np.arange(total)).all()
    chosen = np.zeros((count, total), bool)
    np.put_along_axis(chosen, first, True, 1)
    p = size / total
    score = ((chosen.sum(0) - count * p) ** 2).sum() / (count * p * (1 - p)) * (1 - 1 / total)
    assert 1e-4 < stats.chi2.cdf(score, total - 1) < 1 - 1e-4
    # Both are hypergeometric: the rows in a stretch, and those shared with the next lane.
    for found, among in (chosen[:, :64].sum(1), 64), ((chosen[1:] & chosen[:-1]).sum(1), size):
        law = stats.hypergeom(total, among, size)
        assert abs(found.mean() - law.mean()) < 4 * law.std() / count**0.5
        assert abs(found.var() / law.var() - 1) < 4 * ((law.stats("k") + 2) / count) ** 0.5


@pytest.mark.parametrize(("size", "variants"), [(9, 2), (3, 6)])
def test_variants_are_uniform(size, variants):
    scheme = _core.one_variant_each(size, variants, RANDOM)
    assert_uniform(rows_of(scheme, [size * variants], 20_000), variants**size)


@pytest.mark.parametrize(("strata", "samples"), [([5], 1), ([3, 2], 2), ([3], 3)])
def test_orders_are_uniform(strata, samples):
    tables = rows_of(_core.reordered(strata, RANDOM), [sum(strata)] * samples, 20_000)
    assert_uniform(tables, math.prod(map(math.factorial, strata)) ** samples)


@pytest.mark.parametrize(
    ("scheme", "sizes"),
    [
        (_core.regrouped([[9, 12]], RANDOM), [21, 21]),
        (_core.one_variant_each(11, 2, RANDOM), [22]),
        (_core.reordered([11], RANDOM), [11, 11]),
    ],
)
def test_a_permutation_depends_only_on_its_number(scheme, sizes):
    for whole, part in zip(
        rows_of(scheme, sizes, 60, 0), rows_of(scheme, sizes, 23, 13), strict=True
    ):
        assert_array_equal(whole[13:36], part)
    with pytest.raises(ValueError, match="sample"):
        rows_of(scheme, [size + 1 for size in sizes], 1)


@pytest.mark.parametrize("kind", ["independent", "pairings"])
def test_strata_give_every_arrangement_within_them_once(kind):
    def whole(*samples):
        return np.concatenate(samples)

    if kind == "independent":
        data, strata = ([0, 1, 2], [3, 4, 5, 6]), [list("aba"), np.array(list("bbac"))]
        labels = np.concatenate(strata)
    else:
        data, strata = ([0, 1, 2, 3, 4, 5, 6],), list("ababbac")
        labels = np.array(strata)
    null = bj.permutation_test(data, whole, permutation_type=kind, strata=strata).null_distribution
    orders = np.array(list(itertools.permutations(range(7))))
    allowed = orders[(labels[orders] == labels).all(axis=1)]
    key = (lambda row: frozenset(row[:3])) if kind == "independent" else tuple
    assert (labels[null.astype(int)] == labels).all()
    assert len(null) == len(set(map(key, allowed)))
    assert set(map(key, null)) == set(map(key, allowed))
