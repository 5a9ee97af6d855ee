"""Statistics that users compile."""

import ctypes
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import LowLevelCallable

import bootjack as bj
from twins import lognormal

X, Y = lognormal(60), lognormal(45, seed=1)
DOUBLES, SIZE = ctypes.POINTER(ctypes.c_double), ctypes.c_ssize_t
OF_ONE = ctypes.CFUNCTYPE(ctypes.c_int, DOUBLES, SIZE, DOUBLES, ctypes.c_void_p)
OF_SEVERAL = ctypes.CFUNCTYPE(
    ctypes.c_int, ctypes.POINTER(DOUBLES), ctypes.POINTER(SIZE), SIZE, DOUBLES, ctypes.c_void_p
)


def quartile_skew(x, axis=-1):
    low, middle, high = np.quantile(x, [0.25, 0.5, 0.75], axis=axis)
    return (high + low - 2 * middle) / (high - low)


@pytest.fixture(scope="module")
def cython_example(tmp_path_factory):
    pytest.importorskip("Cython")
    folder = tmp_path_factory.mktemp("cython")
    shutil.copytree(Path(__file__).parents[3] / "docs" / "examples", folder, dirs_exist_ok=True)
    command = [sys.executable, "setup.py", "build_ext", "--inplace"]
    unsanitized = {"LD_PRELOAD": "", "PYTHONPATH": ""} if "SANITIZED" in os.environ else {}
    subprocess.run(command, cwd=folder, env=os.environ | unsanitized, check=True)
    sys.path.append(str(folder))
    yield bj.statistics.compiled("quartile_skew:quartile_skew", errors={1: "the quartiles tie"})
    sys.path.remove(str(folder))


@pytest.mark.parametrize("workers", [1, 2])
def test_the_manuals_example_gets_the_resamples_of_its_python_twin(cython_example, workers):
    options = {"strata": np.arange(60) % 2, "n_resamples": 1999, "rng": 1, "workers": workers}
    ours, twin = (bj.bootstrap([X], s, **options) for s in (cython_example, quartile_skew))
    assert_allclose(ours.bootstrap_distribution, twin.bootstrap_distribution, atol=1e-13)
    assert_allclose(ours.confidence_interval, twin.confidence_interval)
    assert_allclose(
        bj.jackknife([X], cython_example).values, bj.jackknife([X], quartile_skew).values
    )


def test_the_manuals_example_in_other_settings(cython_example):
    plain = LowLevelCallable.from_cython(sys.modules["quartile_skew"], "quartile_skew")
    sent = pickle.loads(pickle.dumps(cython_example))
    x = lognormal(3, 60)
    first, second = (bj.bootstrap([x], s, axis=1, method="basic", rng=1) for s in (plain, sent))
    x[...] = 0  # BCa's jackknife runs later, on a copy
    alone = bj.bootstrap([lognormal(3, 60)[2]], sent, rng=1)
    assert_array_equal(first.confidence_interval, second.confidence_interval)
    assert_array_equal(np.array(first.interval("BCa"))[:, 2], alone.confidence_interval)


def test_a_frequency_table_is_written_out_for_it(cython_example):
    counts, options = np.arange(60) * 6, {"n_resamples": 99, "method": "basic", "rng": 1}
    found = bj.bootstrap([X], cython_example, counts=counts, **options)
    expected = bj.bootstrap([np.repeat(X, counts)], cython_example, **options)
    assert_array_equal(found.bootstrap_distribution, expected.bootstrap_distribution)


def test_an_error_code_stops_the_run(cython_example):
    with pytest.raises(bj.StatisticError, match="code 1: the quartiles tie") as caught:
        bj.bootstrap([[1, 2, 2, 2, 3, 4]], cython_example, workers=2, rng=1)
    assert caught.value.code == 1
    assert cython_example(X) == pytest.approx(quartile_skew(X))


def test_several_samples_outputs_and_user_data():
    @OF_SEVERAL
    def scaled_sums(samples, sizes, count, result, data):
        for i in range(count):
            result[i] = ctypes.cast(data, DOUBLES)[0] * sum(samples[i][: sizes[i]])
        return 0

    factor = ctypes.c_double(3)
    function = LowLevelCallable(scaled_sums, ctypes.cast(ctypes.pointer(factor), ctypes.c_void_p))
    options = {"n_resamples": 999, "rng": 1}
    ours = bj.bootstrap([X, Y], bj.statistics.compiled(function, outputs=["x", "y"]), **options)
    twin = bj.bootstrap([X, Y], lambda x, y: [3 * x.sum(), 3 * y.sum()], **options)
    assert_allclose(ours.confidence_interval, twin.confidence_interval)
    assert list(ours.to_frame().index) == ["x", "y"]


def test_a_numba_function_with_the_selection_kernels():
    numba = pytest.importorskip("numba")
    types, median = numba.types, bj.statistics.selection_kernels().median
    doubles = types.CPointer(types.double)

    @numba.cfunc(types.intc(doubles, types.intp, doubles, types.voidptr))
    def doubled_median(x, n, result, data):
        result[0] = 2 * median(x, n)
        return 0

    ours, twin = (
        bj.bootstrap([X], s, rng=1)
        for s in (doubled_median, lambda x, axis: 2 * np.median(x, axis))
    )
    assert_array_equal(ours.bootstrap_distribution, twin.bootstrap_distribution)


def test_the_selection_kernels():
    kernels = bj.statistics.selection_kernels()

    def call(function, x, *arguments):
        copy = np.array(x, float)
        return function(copy.ctypes.data_as(DOUBLES), len(copy), *arguments)

    assert [call(kernels.select, X, rank) for rank in range(60)] == sorted(X)
    assert call(kernels.quantile, X, 0.3, 6) == np.quantile(X, 0.3, method="weibull")
    wrong = [
        call(kernels.select, X, 60),
        call(kernels.median, [1, np.nan]),
        call(kernels.median, []),
    ]
    assert np.isnan([*wrong, call(kernels.quantile, X, 0.3, 10)]).all()


def test_bad_functions_are_explained():
    with pytest.raises(TypeError, match="must have the type"):
        bj.bootstrap([X], LowLevelCallable(ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double)(abs)))
    with pytest.raises(TypeError, match="LowLevelCallable"):
        bj.statistics.compiled(np.mean)
    with pytest.raises(ValueError, match="takes one sample"):
        bj.bootstrap([X, Y], LowLevelCallable(OF_ONE(lambda *_: 0)))
