"""`cv_glm`, `logit`, `inv_logit` and `cum3` against R."""

import numpy as np
import pandas as pd
import pytest

import bootjack as bj
from boot_checks import run_page, warnings_are_fine

sm = pytest.importorskip("statsmodels.api")
smf = pytest.importorskip("statsmodels.formula.api")
pytestmark = [warnings_are_fine, pytest.mark.current_r]
families = sm.families

source = np.random.default_rng(5)
D = pd.DataFrame({"x": source.normal(size=31), "w": source.integers(1, 5, 31), "g": range(31)})
D["g"] %= 3
D["y"] = np.exp(0.4 * D.x + source.normal(1, 0.3, 31))
D["k"] = source.poisson(D.w * np.exp(0.5 * D.x))
D["s"] = source.binomial(D.w, bj.r.inv_logit(D.x))
D["f"], D["b"] = D.w - D.s, (D.s > 1).astype(int)
X = sm.add_constant(D.x.to_numpy())


def halved(x):
    return x / 2


# R stops iterating sooner than we do, unless it is told otherwise.
EXACT = "control = list(epsilon = 1e-14, maxit = 100)"
MODELS = {
    "y ~ x + factor(g)": lambda: smf.ols("y ~ x + C(g)", D).fit(),
    "y ~ poly(x, 3)": lambda: sm.OLS(D.y, np.vander(D.x, 4)),
    "y ~ x, weights = w": lambda: sm.WLS(D.y, X, weights=D.w).fit(),
    "y ~ x + offset(w), weights = k": lambda: sm.GLM(D.y, X, offset=D.w, freq_weights=D.k),
    "y ~ x, family = Gamma('log'), weights = w": lambda: smf.glm(
        "y ~ x", D, family=families.Gamma(families.links.Log()), var_weights=D.w
    ).fit(),
    "k ~ x + offset(log(w)), family = poisson": lambda: smf.glm(
        "k ~ x", D, family=families.Poisson(), exposure=D.w
    ).fit(),
    "k ~ x, family = poisson, offset = log(w)": lambda: sm.Poisson(D.k, X, offset=np.log(D.w)).fit(
        disp=0
    ),
    "cbind(s, f) ~ x, family = binomial": lambda: smf.glm(
        "s + f ~ x", D, family=families.Binomial()
    ).fit(),
    "b ~ x, family = binomial": lambda: smf.logit("b ~ x", D).fit(disp=0),
    "b ~ x, family = binomial('probit')": lambda: sm.Probit(D.b, X),
    "y ~ splines::bs(x / 2, df = 5, Boundary.knots = c(-2, 2))": lambda: smf.ols(
        "y ~ bs(halved(x), df=5, lower_bound=-2, upper_bound=2)", D
    ).fit(),
}


def check(r, agree, ours, name, rng):
    assert r(f"{name}$K") == ours.K
    agree("`cv_glm`: `delta`", ours.delta, r(f"{name}$delta"), 1e-6)
    assert np.array_equal(rng.random_seed, r.random_seed())


def load(r):
    r.run(f"d <- data.frame({', '.join(D)}); set.seed(1)", **dict(D.items()))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("folds", [5, 31])
def test_models(r, agree, model, folds):
    load(r)
    r.run(f"rm({', '.join(D)}); cv <- cv.glm(d, glm({model}, data = d, {EXACT}), K = {folds})")
    rng = bj.r.RNG(1)
    check(r, agree, bj.r.cv_glm(D, MODELS[model](), K=folds, rng=rng), "cv", rng)


@pytest.mark.parametrize("folds", [2, 7, 9, 13, 24])
def test_the_number_of_folds_and_the_printout(r, agree, folds):
    load(r)
    r.run(f"cv <- cv.glm(d, glm(y ~ x, data = d), function(y, m) max(abs(y - m)), {folds})")
    rng = bj.r.RNG(1)
    ours = bj.r.cv_glm(D, sm.OLS(D.y, X), lambda y, m: abs(y - m).max(), folds, rng=rng)
    check(r, agree, ours, "cv", rng)
    assert str(ours).endswith(r.text("cv[2:3]"))


def test_the_help_page(r, agree):
    rng, mammals, nodal = run_page(r, "cv.glm"), r.frame("mammals"), r.frame("nodal")
    weights = smf.glm("np.log(brain) ~ np.log(body)", mammals).fit()
    nodes = smf.glm("r ~ stage + xray + acid", nodal, family=families.Binomial()).fit()

    def cost(observed, p):
        return np.mean(abs(observed - p) > 0.5)

    for shown, ours in [
        (1, bj.r.cv_glm(mammals, weights, rng=rng)),
        (2, bj.r.cv_glm(mammals, weights, K=6, rng=rng)),
        (4, bj.r.cv_glm(nodal, nodes, cost, K=len(nodal), rng=rng)),
        (5, bj.r.cv_glm(nodal, nodes, cost, K=11, rng=rng)),
    ]:
        agree("`cv_glm`: `delta`", ours.delta, r(f"shown[[{shown}]]"), 1e-6)
    assert np.array_equal(rng.random_seed, r.random_seed())


def test_the_formulas(r, agree):
    p = [0, 1e-300, 1e-9, 0.2, 0.5, 0.5 + 1e-9, 1 - 1e-12, 1, np.nan]
    x = [-np.inf, -800, -700, -3, 0, 1e-9, 40, 800, np.inf, np.nan]
    agree("`logit`, `inv_logit`", [bj.r.logit(p)], r("t(logit(p))", p=p))
    agree("`logit`, `inv_logit`", [bj.r.inv_logit(x)], r("t(inv.logit(x))", x=x))
    load(r)
    ours = [bj.r.cum3(D.y), bj.r.cum3(D.y, D.x), bj.r.cum3(D.y, D.x, D.k, unbiased=False)]
    agree("`cum3`", [ours], r("cbind(cum3(y), cum3(y, x), cum3(y, x, k, FALSE))"))
