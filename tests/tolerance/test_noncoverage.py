import pickle

import numpy as np
import pytest
from scipy import stats

import bootjack as bj
from bootjack.simulate import tolerance_noncoverage
from smith_designs import COUNTS, SCENARIOS, components, draw, labels


def test_the_standard_bound_is_exact_on_independent_data():
    study = tolerance_noncoverage(
        [4, 3, 5], [0, 0, 0, 9], method="standard", n_datasets=200_000, rng=1
    )
    assert abs(study.noncoverage - 0.05) < 3.5 * study.standard_error


def test_the_default_holds_its_level_in_smiths_scenarios():
    rates = tolerance_noncoverage(COUNTS["A"], components(*SCENARIOS), rng=1).noncoverage
    assert rates.max() <= 0.06
    assert rates.mean() >= 0.038
    assert max(map(rate_with_equal_components, "BCDEF")) <= 0.06


def rate_with_equal_components(design):
    return tolerance_noncoverage(COUNTS[design], [1, 1, 1, design != "C"], rng=1).noncoverage


NO_INTERACTION_DF = pytest.mark.xfail(reason="E cannot measure its interaction", strict=True)


@pytest.mark.parametrize("design", [*"BCDF", pytest.param("E", marks=NO_INTERACTION_DF)])
def test_the_default_is_not_needlessly_high(design):
    assert rate_with_equal_components(design) > 0.03


@pytest.mark.filterwarnings("ignore::bootjack.BootjackWarning")
@pytest.mark.parametrize("method", ["uniform", "bagui"])
@pytest.mark.parametrize("design", "CF")
def test_a_covariate_against_data_drawn_one_by_one(method, design):
    truth, rng, (rows, columns) = [4, 1, 0.5, 0.5], np.random.default_rng(0), labels(design)
    x = rng.lognormal(size=rows.max() + 1)
    study = tolerance_noncoverage(
        COUNTS[design], truth, covariate=x, method=method, n_datasets=3000, rng=1
    )
    assert study.at == pytest.approx([x.min(), x[rows].mean(), x.max()])
    bounds = [
        bj.tolerance_bound(y, rows, columns, covariate=x[rows], method=method).bound_at(study.at)
        for y in draw(rows, columns, truth, rng, (200,))
    ]
    assert (np.abs(study.mean_bound - np.mean(bounds, axis=0)) < 4 * stats.sem(bounds)).all()
    assert study.to_frame()["at"].tolist() == study.at.tolist()


@pytest.mark.parametrize("law", ["uniform", "lognormal"])
def test_the_level_along_a_covariate(law):
    draw_x = getattr(np.random.default_rng(0), law)
    for plan, x in ((np.ones(200), draw_x(size=200)), (np.ones((20, 5)), draw_x(size=20))):
        rates = tolerance_noncoverage(plan, [1, 1, 1, 1], covariate=x, rng=1).noncoverage
        assert ((rates > 0.03) & (rates <= 0.065)).all()


@pytest.mark.parametrize(
    ("covariate", "message"),
    [([1, 2, 3], "square design"), (np.ones(20), "no slope"), ([[1], [2], [np.nan]], "missing")],
)
def test_a_bad_covariate(covariate, message):
    with pytest.raises(ValueError, match=message):
        tolerance_noncoverage(COUNTS["A"], [1] * 4, covariate=covariate)


@pytest.mark.parametrize("method", ["nonparametric", "bagui-calibrated", "bootstrap"])
def test_threads_change_nothing(method):
    options = {"method": method, "quantile": 0.75, "n_datasets": 300, "rng": 1}
    one, three = (tolerance_noncoverage(COUNTS["A"], [1] * 4, workers=w, **options) for w in (1, 3))
    assert one.mean_bound == three.mean_bound


def test_the_result_prints_plots_and_pickles():
    found = bj.variance_components([1, 3, 6, 8], list("aabb"))
    study = tolerance_noncoverage([[0, 0], [2, 0], [0, 2]], found, n_datasets=100, rng=1)
    assert study.components.tolist() == [11.5, 0, 0, 2]
    assert repr(pickle.loads(pickle.dumps(study))) == repr(study)
    assert study.to_frame().noncoverage.tolist() == [study.noncoverage]
    assert "noncoverage" in study.plot().get_xlabel()


@pytest.mark.parametrize(
    ("design", "truth", "message"),
    [
        ([[1, 2.5], [1, 1]], [1] * 4, "whole"),
        ([[1, 2]], [1] * 4, "in one row"),
        ([0, 0], [1] * 4, "no observations"),
        ([1e15, 1], [1] * 4, "GiB"),
        ([2, 2], [1] * 3, "variances of rows"),
        ([2, 2], [0] * 4, "not all zero"),
    ],
)
def test_bad_input(design, truth, message):
    with pytest.raises(ValueError, match=message):
        tolerance_noncoverage(design, truth)
