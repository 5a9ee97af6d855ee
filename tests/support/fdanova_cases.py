"""fdANOVA calls as R code, run through bootjack and compared with R's results."""

import json
import re
from pathlib import Path

import numpy as np

import bootjack as bj
from shared_data import read_shared

FOLDER = Path(__file__).parents[1] / "r" / "fdanova"
_FEW = "paramL2b = 999, paramFb = 999, paramFmaxb = 999, paramCH = 2000, paramCS = 2000"
_FP = (
    'criterion = "AICc", commonK = "mean", maxK = 9',
    'criterion = "NO", maxK = 7, int = c(0.5, 2)',
    'int = c(0, 1), criterion = "AIC", commonK = "max"',
    'basis = "b-spline", maxK = 9, commonK = "min"',
    'basis = "b-spline", norder = 3, minK = 5, maxK = 10, int = c(-1, 1), commonK = "mean"',
    'basis = "b-spline", norder = 2, maxK = 8, criterion = "eBIC", gamma.eBIC = 0.2',
    'basis = "b-spline", criterion = "NO", maxK = 11',
    'basis = "b-spline", norder = 5, maxK = 10, criterion = "AIC", commonK = "max"',
    'basis = "own", own.basis = x2, own.cross.prod.mat = products',
)
_TRP = (
    'projection = "GAUSS"',
    'projection = "BM", independent.projection.tests = FALSE',
    "permutation = TRUE, independent.projection.tests = FALSE",
    'projection = "BM", permutation = TRUE',
)
FURTHER_CALLS = (
    f"fanova.tests(x, g, params = list({_FEW}, paramTRP = list(k = 2, B.TRP = 200)))",
    f'fanova.tests(x, g, test = c("Fmaxb", "Fb", "L2b"), params = list({_FEW}))',
    *(f'fanova.tests(x, g, "FP", list(paramFP = list(B.FP = 500, {more})))' for more in _FP),
    *(
        f'fanova.tests(x, g, "TRP", list(paramTRP = list(k = c(3, 1), B.TRP = 60, {more})))'
        for more in _TRP
    ),
    *(f"fmanova.ptbfr(list(x, x2), g, B = 100, {more})" for more in _FP[:-1]),
    'fmanova.ptbfr(NULL, g, basis = "own", own.basis = list(x, x2), own.cross.prod.mat = products)',
    *(f"fmanova.trp(list(x, x2, x * x2), g, k = c(3, 1), B = 60, {more})" for more in _TRP),
)
# Labels, and the number of points.
FURTHER_INPUTS = {
    "unsorted": ([30, 2, 2, 11, 30, 2, 11, 11, 30, 2, 2, 30, 11, 2, 2, 11, 2, 30, 2], 24),
    "text": (list("zbzzbmzbmzmbbzmzzbkkkzkk"), 17),
    "many curves": ([2, 1, 1] * 15, 12),
    "unequal spreads": ([1] * 8 + [2] * 22, 31),
    "spikes": (list("fedcba") * 3, 14),
}


def inputs(name):
    if name in FURTHER_INPUTS:
        labels, points = FURTHER_INPUTS[name]
        rng, t = bj.r.RNG(points), np.linspace(0, 1, points)[:, None]
        effects = 0.15 * np.unique(labels, return_inverse=True)[1] * t
        x, x2 = (
            np.sin(5 * t) + effects + 0.3 * rng.rnorm(effects.size).reshape(effects.shape).cumsum(0)
            for _ in range(2)
        )
        if name == "unequal spreads":  # and far from zero, in a large unit
            x, x2 = (500 + 40 * part * np.where(np.equal(labels, 1), 3, 1) for part in (x, x2))
        if name == "spikes":  # skewed, rounded, and independent from point to point
            x = np.round(rng.rexp(x.size).reshape(x.shape) ** 2 + 5 * effects, 2)
        return {"x": x, "x2": x2, "g": labels, "products": np.minimum(t, t.T) + 0.5}
    if "canadian" in name:
        x = read_shared("canadian_temperature.csv").iloc[:30, 2:].to_numpy().T
        return {"x": x, "g": np.repeat([1, 2], 15)}
    a, b = (np.loadtxt(FOLDER / f"curves_{i}.csv", delimiter=",", skiprows=1) for i in "ab")
    return {"x": a[:, 1:].T, "x2": b[:, 1:].T, "g": a[:, 0]}


def recorded(name):
    return json.loads((FOLDER / name).read_text("utf-8"))["cases"]


def run_ours(call, variables, rng):
    """These calls are Python too, once dots in names are underscores."""
    names = {
        **vars(bj.r),
        "list": lambda *items, **entries: list(items) or entries,
        "c": lambda *items: list(items),
        **{"TRUE": True, "FALSE": False, "NULL": None},
        **variables,
        "rng": rng,
    }
    return eval(re.sub(r"(?<=[a-zA-Z])\.(?=[a-zA-Z])", "_", call)[:-1] + ", rng=rng)", names)


def comparisons(ours, theirs):
    """Each number's name, with ours and R's. Other entries are asserted equal on the way."""
    for name, expected in theirs.items():
        if isinstance(expected, dict):
            assert {key.replace(".", "_") for key in expected} >= set(ours[name]) - {
                "data_projections",
                "own_basis",
                "own_cross_prod_mat",
            }
            yield from comparisons(ours[name], expected)
        elif expected is None or isinstance(expected, str | bool):
            assert ours[name] == expected
        elif np.size(expected):
            yield name, np.ravel(ours[name]), np.ravel(expected).astype(float)


def tolerance(name, expected, result):
    """An absolute one."""
    if name in ("pvalueCH", "pvalueCS"):
        return 4 * np.sqrt(2 * expected * (1 - expected) / result[name[-2:]][f"param{name[-2:]}"])
    return 1e-9 * np.abs(expected)
