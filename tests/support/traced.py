"""A function and its compiled form on the same resamples, without the engine's own check."""

import numpy as np
from numpy.testing import assert_allclose

import bootjack as bj
from bootjack import _core
from bootjack._engine.data.inputs import name_samples, prepare
from bootjack._engine.statistics.functions import Function
from bootjack._engine.tracing.trace import trace


def both_on_resamples(function, samples, *, paired=True, count=20):
    """The compiled values and the function's; the first "resample" is the data."""
    data = prepare(
        name_samples(samples), axis=0, paired=paired, nan_policy="propagate", any_kind=True
    )
    plain = Function(function, None)
    found = trace(plain, data)
    assert not found.is_exception.any(), found.why_exceptions
    rng = np.random.default_rng(0)
    rows = [np.vstack([np.arange(n), rng.integers(n, size=(count - 1, n))]) for n in data.sizes]
    batch = found.data.for_kernels(1, _core.Listed(rows))
    ours = _core.bootstrap(found.statistic.program, batch, _core.Resampling(count=count), True)
    stacks = [c[r] for sample, r in zip(data.samples, rows, strict=True) for c in sample.columns]
    return ours.values.reshape(*found.statistic.shape, count), plain(stacks)


def assert_same_meaning(function, samples, *, paired=True, rtol=1e-9, atol=1e-11):
    assert_allclose(*both_on_resamples(function, samples, paired=paired), rtol, atol)
    compiled, called = (
        bj.jackknife(samples, function, paired=paired, nan_policy="propagate", compile=choice)
        for choice in (True, False)
    )
    assert compiled.compiled, compiled.why_not_compiled
    assert_allclose(compiled.values, called.values, rtol, atol)
