import numpy as np
import pytest

from bootjack.functional import anova, pointwise, two_sample

T = np.arange(101.0)


def returning(rng, factor=1.3):
    """Late in the range, only a curve or two are not yet zero."""
    end, height = rng.normal(85, 4, (60, 1)), rng.normal(1, 0.05, (60, 1))
    height[30:] *= factor
    return np.where(end > T, height * np.sin(np.pi * T / end), 0)


KINDS = {
    "exact zeros": lambda x, rng: x,
    "zeros with faint noise": lambda x, rng: x + 1e-6 * rng.normal(size=x.shape),
    "counts": lambda x, rng: np.round(20 * x),
    "0/1": lambda x, rng: 1.0 * (x > 1.05),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("options", [{}, {"equal_var": False}, {"paired": True}])
def test_an_overwhelming_difference_is_found(kind, options):
    rng = np.random.default_rng(0)
    curves = KINDS[kind](returning(rng, 1.13 if kind == "0/1" else 1.3), rng)
    options = options | {"rng": 1, "n_resamples": 1999}
    for test in ("GPF", "Fmax"):
        result = two_sample(curves[:30], curves[30:], test=test, method="bootstrap", **options)
        assert result.pvalue < 0.002
    bands = pointwise(curves[:30], curves[30:], method="bootstrap", **options)
    for band in (bands.confidence_interval, bands.simultaneous_band):
        assert (band.high - bands.estimate <= 5 * bands.standard_error).all()
    assert bands.significant[45]


def test_three_groups():
    curves = returning(np.random.default_rng(0))
    result = anova(curves, np.repeat([0, 1, 2], [15, 15, 30]), test="Fmax", equal_var=False, rng=1)
    assert result.pvalue < 0.002


def test_the_band_keeps_its_level():
    rng = np.random.default_rng(0)
    misses = [
        pointwise(
            *np.split(returning(rng, 1)[:, 70:], 2), n_resamples=99, rng=rng
        ).significant.any()
        for _ in range(400)
    ]
    assert 0.01 < np.mean(misses) < 0.075
