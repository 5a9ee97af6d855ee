import numpy as np
import pandas as pd
import pytest

import bootjack as bj
from smith_designs import draw, labels
from smith_tables import PUBLISHED, noncoverage, standard_errors_apart
from uniform_bound import trials


@pytest.mark.parametrize(
    ("design", "formula"),
    [
        (np.full((4, 7), 3), "a * b"),
        (np.full((5, 7), 1), "a + b"),
        (np.repeat(np.eye(4, dtype=int), 3, axis=1) * 2, "a / b"),
        (np.diag([3, 5, 2, 7]), "a"),
    ],
)
def test_mean_squares_against_aov(r, agree, design, formula):
    rows, columns = labels(design)
    y = draw(rows, columns, [1, 1, 1, 1], np.random.default_rng(0))
    fit = f"a <- factor(a); b <- factor(b); as.matrix(summary(aov(y ~ {formula}))[[1]][, 1:3])"
    table = bj.variance_components(y, rows, columns).anova
    agree("`aov`, against `variance_components`", table, r(fit, y=y, a=rows, b=columns))


@pytest.mark.parametrize(
    ("method", "step"),
    [("standard", 1), ("bagui", 1), ("bagui-calibrated", 6), ("bootstrap-calibrated", 23)],
)
def test_published_noncoverage(method, step):
    apart = np.array(
        [
            standard_errors_apart(noncoverage(line, method), published, method)
            for line, published in PUBLISHED[method][::step].items()
        ]
    )
    assert np.abs(apart).max() < 4
    assert abs(apart.mean()) < 3.5 / np.sqrt(len(apart))


def test_the_uniform_bound_on_random_designs():
    ratios = pd.DataFrame(trials(15, ("uniform",))).ratio
    assert ratios.max() <= 1.2
    assert 0.76 <= ratios.mean() <= 1.02
