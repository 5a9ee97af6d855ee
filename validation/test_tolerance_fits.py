import pytest

from tolerance_fits import covariates, powers


@pytest.mark.parametrize("name", ["200 independent", "20 × 5", "Smith's E"])
def test_the_level_along_a_covariate(name):
    assert 0.045 < max(row["rate"] for row in covariates(name, 20_000)) <= 0.065


@pytest.mark.parametrize("name", ["50 independent", "200 independent"])
def test_the_level_with_a_fitted_power(name):
    assert 0.03 < next(powers(name, 1000))["rate"] <= 0.065
