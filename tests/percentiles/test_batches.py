"""Every kind of comparison takes a batch in one pass, and gives each series its own answer."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import bootjack as bj
from bootjack._percentiles import plan
from twins import degenerate_is_fine, lognormal, python_calls

pytestmark = degenerate_is_fine

N = 14
FEW, MANY = np.arange(N) % 4, np.arange(N) % 5 * 10**9
KINDS = {
    "paired": {"paired": True, "adjustment": "joint"},
    "few pairs counted": {"paired": True, "counts": FEW},
    "many pairs counted": {"paired": True, "counts": MANY},
    "counted": {"counts": (FEW, None, MANY)},
    "exact": {"n_resamples": np.inf},
    "exact and counted": {"n_resamples": np.inf, "counts": (None, FEW, MANY)},
    "clusters": {"clusters": [np.arange(N) // 2, np.arange(N) // 3, None]},
    "paired clusters": {"paired": True, "clusters": np.arange(N) % 5},
}
RUN = {"n_resamples": 70, "rng": 3, "axis": -1, "nan_policy": "omit", "method": "BC"}


def samples(*shape):
    """With ties and gaps. Nothing is left of the first series."""
    x = lognormal(3, *shape, N).round(1)
    x[np.random.default_rng(1).random(x.shape) < 0.05] = np.nan
    x[(1, *[0] * len(shape))] = np.nan
    return x


def fields(result):
    numbers = (result.estimate, result.standard_error, *result.confidence_interval)
    return [*numbers, result.percentiles, result.status, result.cautions, result.n_omitted]


@pytest.mark.parametrize("kind", KINDS)
def test_a_series_gets_the_answer_that_it_would_alone(kind):
    x, options = samples(2, 5), RUN | KINDS[kind]
    batch = bj.compare_percentiles(*x, **options, workers=2)
    assert (batch.status[..., 0, 0] == "too-few-observations").all()
    assert np.isnan(batch.estimate[..., 0, 0]).all()
    for i, j in list(np.ndindex(2, 5))[1:]:
        alone = bj.compare_percentiles(*x[:, i, j], **options)
        for found, expected in zip(fields(batch), fields(alone), strict=True):
            assert_array_equal(found[..., i, j], expected)
        if alone.seed is not None:
            assert_array_equal(
                batch.bootstrap_distribution[:, :, i, j], alone.bootstrap_distribution
            )


@pytest.mark.parametrize("kind", KINDS)
def test_the_work_in_python_does_not_grow_with_the_series(kind):
    def calls(x):
        return python_calls(lambda: bj.compare_percentiles(*x, **RUN | KINDS[kind]))

    assert calls(samples(110)) < calls(samples(10)) + 100


def test_exact_series_may_be_taken_in_blocks(monkeypatch):
    x, options, seen = samples(20), RUN | KINDS["exact"], []
    whole = bj.compare_percentiles(*x, **options)
    monkeypatch.setattr(plan, "_MOST_EXACT_CELLS", 400)
    parts = bj.compare_percentiles(*x, **options, progress=lambda done, _: seen.append(done))
    assert len(set(seen)) > 3
    for found, expected in zip(fields(parts), fields(whole), strict=True):
        assert_array_equal(found, expected)


@pytest.mark.parametrize("kind", KINDS)
def test_no_series(kind):
    result = bj.compare_percentiles(*np.ones((3, 0, N)), **RUN | KINDS[kind])
    assert result.estimate.shape == (3, 5, 0)


@pytest.mark.parametrize("total", [0, 1])
def test_shared_counts_that_are_too_few_give_a_status(total):
    result = bj.compare_percentiles(*lognormal(2, 3, 2), counts=([total, 0], None), **RUN)
    assert (result.status == "too-few-observations").all()


def test_exact_differences_that_overflow_end_the_search():
    x = np.array([-1.7e308, 0, 1.7e308])
    result = bj.compare_percentiles(x, x, probabilities=0.5, n_resamples=np.inf)
    assert_array_equal(result.confidence_interval, [[-np.inf], [np.inf]])
