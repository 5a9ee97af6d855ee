"""What must hold for every method, whatever the data."""

import dataclasses
import html
import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bootjack as bj
from twins import degenerate_is_fine, lognormal

pytestmark = degenerate_is_fine

ROWS, COLUMNS = np.arange(60) % 6, np.arange(60) // 6 % 5
SEEDED = {"rng": 3, "n_resamples": 299}
ENDS = ["estimate", "low", "high"]


def as_curves(x):
    return np.reshape(x, (12, 5))


def in_groups(x, y, workers):
    frame = pd.DataFrame({"g": ROWS, "x": np.asarray(x, float)})
    return bj.grouped(
        frame, "g", bj.bootstrap, x="x", statistic="median", workers=workers, **SEEDED
    )


# Each method on two vectors; and its numbers' response to a shift, and power of the scale.
METHODS = {
    "bootstrap": (
        lambda x, y, w: bj.bootstrap([x], ["mean", "median", "huber"], workers=w, **SEEDED),
        ENDS,
        1,
        1,
    ),
    "studentized": (
        lambda x, y, w: bj.bootstrap(
            [x], ["std", "iqr"], method="studentized", n_inner=32, workers=w, **SEEDED
        ),
        ENDS,
        0,
        1,
    ),
    "calibrated": (
        lambda x, y, w: bj.bootstrap(
            [x], "mean", method="calibrated", n_inner=32, workers=w, **SEEDED
        ),
        ENDS,
        1,
        1,
    ),
    "jackknife": (
        lambda x, y, w: bj.jackknife([x], "var", workers=w),
        ["estimate", "standard_error"],
        0,
        2,
    ),
    "two_sample": (lambda x, y, w: bj.two_sample(x, y, workers=w, **SEEDED), ENDS, 0, 1),
    "percentiles": (lambda x, y, w: bj.compare_percentiles(x, y, workers=w, **SEEDED), ENDS, 0, 1),
    "chi_squared": (lambda x, y, w: bj.chi_squared(x, y), ["statistic", "pvalue"], 0, 0),
    "kolmogorov": (lambda x, y, w: bj.kolmogorov_smirnov(x, y), ["statistic", "pvalue"], 0, 0),
    "weighted": (
        lambda x, y, w: bj.weighted_mean(x, ROWS + 1, method="bootstrap", workers=w, **SEEDED),
        ENDS,
        1,
        1,
    ),
    "components": (
        lambda x, y, w: bj.variance_components(x, ROWS, COLUMNS),
        ["raw", "variance"],
        0,
        2,
    ),
    "tolerance": (
        lambda x, y, w: bj.tolerance_bound(
            x, ROWS, COLUMNS, method="bootstrap", workers=w, **SEEDED
        ),
        ["bound"],
        1,
        1,
    ),
    "curves": (
        lambda x, y, w: bj.functional.two_sample(
            as_curves(x), as_curves(y), test="Fmax", workers=w, **SEEDED
        ),
        ["statistic", "pvalue"],
        0,
        0,
    ),
    "pointwise": (
        lambda x, y, w: bj.functional.pointwise(as_curves(x), as_curves(y), workers=w, **SEEDED),
        ENDS,
        0,
        1,
    ),
    "smooth": (lambda x, y, w: bj.functional.smooth(as_curves(x), bandwidth=1), [0.0, 2.0], 1, 1),
    "r.boot": (lambda x, y, w: bj.r.boot(x, "median", 99, rng=bj.r.RNG(1)), None, 1, 1),
    "grouped": (in_groups, ENDS, 1, 1),
}


def numbers(name, x, y, workers=1):
    call, columns, _, _ = METHODS[name]
    result = call(x, y, workers)
    if columns is None:
        return result.t
    return (result if name == "grouped" else result.to_frame())[columns].to_numpy(float)


def whole_numbers(seed):
    return np.minimum(np.round(12 * lognormal(2, 60, seed=seed)), 120)


@pytest.mark.parametrize(
    ("seed", "shift", "scale"), [(0, 1e4, 1), (1, -7, 2.0**-70), (2, 0.5, 3e60)]
)
@pytest.mark.parametrize("name", METHODS)
def test_shift_and_scale(name, seed, shift, scale):
    x, y = whole_numbers(seed)
    _, _, follows, power = METHODS[name]
    found = numbers(name, (x + shift) * scale, (y + shift) * scale) / scale**power - follows * shift
    assert_allclose(found, numbers(name, x, y), rtol=1e-7, atol=1e-7)


FORMS = [
    *(
        lambda x, kind=kind: x.astype(kind)
        for kind in ("i1", "u1", "i8", "u8", "f2", "f4", ">f8", "g", "O")
    ),
    lambda x: np.repeat(x, 3)[::3],
    lambda x: x[::-1].copy()[::-1],
    lambda x: np.frombuffer(b"0" + x.tobytes(), offset=1),  # read-only and unaligned
    np.ma.masked_array,
    list,
]


@pytest.mark.parametrize("name", METHODS)
def test_types_and_layouts_change_nothing_and_are_not_changed(name):
    x, y = whole_numbers(0)
    expected = numbers(name, x, y)
    for form in FORMS:
        given = form(x), form(y)
        assert_array_equal(numbers(name, *given), expected)
        assert_array_equal(given, whole_numbers(0))


@pytest.mark.parametrize("name", METHODS)
def test_threads_and_instructions_change_nothing(name, under_each_instruction_set):
    x, y = lognormal(2, 60)
    for found in under_each_instruction_set(lambda: numbers(name, x, y, workers=3)):
        assert_array_equal(found, numbers(name, x, y))


def test_the_spelling_of_labels_changes_nothing():
    x, names = lognormal(60), np.array(["z", "NA", "007", "a", "é", ""])[ROWS]
    for call in (
        lambda rows: bj.bootstrap([x], "mean", strata=rows, **SEEDED).confidence_interval,
        lambda rows: bj.variance_components(x, rows, COLUMNS).raw,
        lambda rows: bj.tolerance_bound(x, rows, COLUMNS, method="bootstrap", **SEEDED).bound,
        lambda rows: bj.functional.anova(x.reshape(30, 2), rows[:30], test="Fmax", **SEEDED).pvalue,
    ):
        assert_array_equal(call(names), call(ROWS))


def test_swapping_the_samples_mirrors_the_result():
    x, y = lognormal(2, 60)
    for call in (
        lambda a, b: bj.two_sample(a, b, paired=True, **SEEDED),
        lambda a, b: bj.compare_percentiles(a, b, n_resamples=np.inf),
    ):
        forward, back = (call(*pair).to_frame()[ENDS].to_numpy() for pair in ((x, y), (y, x)))
        assert_allclose(back, -forward[:, [0, 2, 1]], atol=1e-12)
    # Independent samples swap their streams too.
    forward, back = (bj.two_sample(*pair, rng=1).to_frame() for pair in ((x, y), (y, x)))
    assert_array_equal(back.estimate, -forward.estimate)
    assert (
        abs(back.low + forward.high) < 5 * (back.monte_carlo_error + forward.monte_carlo_error)
    ).all()
    tests = [bj.functional.two_sample(as_curves(a), as_curves(b)) for a, b in ((x, y), (y, x))]
    assert tests[0].pvalue == pytest.approx(tests[1].pvalue)


RESULTS = [name for name in METHODS if name != "grouped"]


@pytest.mark.parametrize("name", RESULTS)
def test_results_pickle_under_lasting_names_and_show_in_jupyter(name):
    result = METHODS[name][0](*whole_numbers(0), 1)
    stored = pickle.dumps(result)
    assert not re.search(rb"bootjack(\.\w+)*\._", stored)
    assert str(pickle.loads(stored)) == str(result)
    assert name == "r.boot" or str(result).split(",")[0].split("\n")[0] in html.unescape(
        result._repr_html_()
    )


def test_labels_are_escaped_in_jupyter():
    page = bj.compare_percentiles(*lognormal(2, 200), labels=["<b>", "$"])._repr_html_()
    assert "&lt;b&gt; - $ at 50%" in page


def test_the_pickles_of_release_0_1_open_whole():
    with (Path(__file__).parent / "released" / "results-0.1.pickle").open("rb") as file:
        for result, columns in pickle.load(file):
            assert str(result)
            assert all(hasattr(result, field.name) for field in dataclasses.fields(result))
            frame = result.to_frame()
            for name, values in columns.items():
                assert_array_equal(frame[name], values)
