"""The weighted mean against R and against the network's published means.

`pytest validation/test_gatz_smith.py -s` prints the paper's study on the weekly data.
"""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import bootjack as bj
from bootjack._weighted.hommel import hommel
from shared_data import read_shared

IONS = ["SO4", "NO3", "Cl", "NH4", "Ca", "Mg", "K", "Na", "H"]


@pytest.mark.parametrize("zeros", [False, True])
@pytest.mark.parametrize("size", [3, 40, 1000])
def test_cochran_is_svymean(r, agree, size, zeros):
    x, w = np.random.default_rng(size).lognormal(size=(2, size))
    w[::3] *= not zeros
    r.run(
        "m <- survey::svymean(~x, survey::svydesign(~1, weights = ~w, data = data.frame(x, w)))",
        x=x,
        w=w,
    )
    ours = bj.weighted_mean(x, w)
    found = [[ours.estimate, ours.standard_error, *ours.confidence_interval]]
    agree(
        "Cochran's error, against `survey::svymean`",
        found,
        [r("c(coef(m), survey::SE(m), confint(m))")],
    )


@pytest.mark.parametrize("count", [1, 2, 3, 9, 30])
def test_hommel_is_p_adjust(r, agree, count):
    for pvalues in (np.random.default_rng(count).random((20, count)) ** 3).round(2):
        agree(
            "Hommel's adjustment, against `p.adjust`",
            hommel(pvalues),
            r("p.adjust(p, 'hommel')", p=pvalues),
        )


@pytest.fixture(scope="module")
def rain():
    """Valid wet samples by week, year and ion, with their amounts; NaN pads the shorter years."""
    weeks = read_shared("rain_chemistry_weekly.csv").replace(-9, np.nan)
    weeks = weeks[weeks.valcode.str.strip().isin(["w", "wa", "wd", "wi"]) & (weeks.subppt >= 0)]
    weeks = weeks.assign(H=10 ** (3 - weeks.ph), year=weeks.yrmonth // 100)
    weeks = weeks.assign(week=weeks.groupby("year").cumcount())
    annual = read_shared("rain_chemistry_annual.csv").set_index("yr")
    wide = weeks.pivot(index="week", columns="year", values=[*IONS, "subppt"])
    return (
        np.dstack([wide[ion][annual.index] for ion in IONS]),
        wide.subppt[annual.index].to_numpy()[..., None],
        annual,
    )


def test_published_annual_means(rain):
    concentrations, amounts, annual = rain
    means = bj.weighted_mean(concentrations, amounts, nan_policy="omit").estimate
    assert len(annual) == 22
    assert_allclose(means[:, :3], annual[IONS[:3]], rtol=0, atol=0.002)


@pytest.mark.parametrize("n_resamples", [200, 20_000])
def test_cochran_is_closest_to_the_bootstrap_for_every_ion(rain, n_resamples):
    study = bj.compare_weighted_errors(
        *rain[:2], labels=IONS, n_resamples=n_resamples, nan_policy="omit", rng=1
    )
    typical = study.standard_errors["bootstrap"].mean(axis=0)[:, None]
    print(
        study,
        "bias / SE",
        study.bias / typical,
        "RMS / SE",
        study.rms_difference / typical,
        sep="\n",
    )
    assert study.best == ("cochran",) * len(IONS)
