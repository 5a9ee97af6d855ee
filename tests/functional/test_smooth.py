import numpy as np
import pandas as pd
import pytest

from bootjack.functional import anova, smooth, two_sample
from shared_data import read_shared

RNG = np.random.default_rng(0)
TIMES = [
    RNG.permutation(np.arange(size) + RNG.uniform(-0.3, 0.3, size)) / size for size in (30, 45, 40)
]
VALUES = [np.sin(7 * t) + 0.2 * RNG.normal(size=len(t)) for t in TIMES]


def local_line(t, y, at, bandwidth):
    return np.polyfit(t - at, y, 1, w=np.exp(-(((t - at) / bandwidth) ** 2) / 4))[1]


def test_against_weighted_least_squares():
    grid = np.linspace(0.1, 0.9, 9)
    expected = [
        [local_line(t, y, at, 0.05) for at in grid] for t, y in zip(TIMES, VALUES, strict=True)
    ]
    for curves, times in ((VALUES, TIMES), (pd.Series(VALUES), pd.Series(TIMES))):
        np.testing.assert_allclose(smooth(curves, times, grid=grid, bandwidth=0.05), expected)


def test_the_bandwidth_minimizes_gcv():
    def score(bandwidth):
        total = 0
        for t, y in zip(TIMES, VALUES, strict=True):
            hat = np.array([local_line(t, np.eye(len(t)), at, bandwidth) for at in t])
            total += np.mean((y - hat @ y) ** 2) / (1 - hat.diagonal().mean()) ** 2
        return total

    best = smooth(VALUES, TIMES).bandwidth
    assert score(best) < min(score(best * factor) for factor in (0.5, 0.97, 1.03, 2, 5))


@pytest.mark.parametrize("bandwidth", [1e-9, 0.01, 0.3, 1])
def test_no_fit_runs_away(bandwidth):
    t, y = [0, 0.001, 10, 10.001], [0, 1, 1, 0]
    result = smooth([y], t, grid=np.linspace(-50, 50, 2001), bandwidth=bandwidth)
    assert -0.01 < result.curves.min() <= result.curves.max() < 1.01
    assert "stop short" in result.notes[0]


def test_lines_single_points_and_repeats():
    t = np.arange(3000.0)
    np.testing.assert_allclose(smooth([1e9 + t], t, bandwidth=3)[0] - 1e9, t, atol=1e-6)
    assert smooth([[5], [1, 3]], [[2], [7, 7]], bandwidth=1).curves.tolist() == [[5, 5], [2, 2]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2, 3],), "must be a matrix"),
        (([[1, 2], [1]],), "curve 1 has 1 values"),
        (([[1, 2], [np.nan, np.nan]],), "curve 1 has no values"),
        (([[1, np.inf]],), "infinite"),
        (([[1, 2]], [0, np.nan]), "no time"),
        (([[1, 2]], [[0, 1], [0, 1]]), "each of the 1 curves"),
        (([[1, 2]],), "give `bandwidth`"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        smooth(*arguments)


def test_the_result_prints_and_plots():
    result = smooth(VALUES, TIMES, grid=50)
    assert "3 curves; 50 points" in repr(result)
    assert result.to_frame().shape == (3, 50)
    assert len(result.plot().lines) == 4


def test_zhangs_temperatures():
    days = read_shared("canadian_temperature.csv").iloc[:30, 2:]
    curves = smooth(days, np.arange(1, 366), grid=1000, bandwidth=2)
    result = two_sample(curves[:15], curves[15:], quadrature="sum")
    # The slides have 40576, 1.295 and 0.197, from a bandwidth that they do not give.
    assert (result.statistic, result.kappa, result.pvalue) == pytest.approx(
        (40397, 1.285, 0.200), 2e-3
    )


def test_zhangs_progesterone():
    long = read_shared("progesterone.csv")
    cycles = long.pivot(index=["group", "subject", "cycle"], columns="day", values="progesterone")
    groups = cycles.index.get_level_values("group")

    def pvalues(table):
        curves = smooth(table, table.columns, grid=1000, bandwidth=1.4)
        options = {"grid": curves.grid, "test": "L2"}
        return [anova(curves, groups, interval=(-8, end), **options).pvalue for end in (0, 8, 15)]

    # Computed independently from filled gaps. The slides have 0.208, 0.347 and 0.012.
    expected = [0.177, 0.356, 0.011]
    filled = cycles.interpolate(axis=1, limit_direction="both")
    assert pvalues(filled) == pytest.approx(expected, abs=0.0005)
    assert pvalues(cycles) == pytest.approx(expected, abs=0.001)
    assert smooth(cycles, cycles.columns).bandwidth == pytest.approx(1.4, abs=0.05)
    # The slides' T of 3,751 lies between two ways to fill the last days; computed independently.
    for table, statistic in ((cycles, 4543), (cycles.fillna(cycles.mean()), 2650)):
        curves = smooth(table, table.columns, grid=1000, bandwidth=1.4)
        found = anova(curves, groups, test="L2", quadrature="sum")
        assert found.statistic == pytest.approx(statistic, rel=1e-3)
