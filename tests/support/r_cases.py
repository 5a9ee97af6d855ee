"""Calls whose results R has recorded in r/recorded.json, each with the R code that it ports.

`python validation/record.py` records them again, and the validation checks them against live R.
"""

from pathlib import Path

import numpy as np

import bootjack as bj
from bootjack import r

RECORDED = Path(__file__).parents[1] / "r" / "recorded.json"

# Decimals with many ties, so that BCa's count of replicates below the estimate is delicate.
X = np.array([1.1, 0.3, 2.7, 0.3, 1.9, 4.2, 0.8, 1.1, 0.6, 3.3, 1.4, 0.7])
Y = np.array([2.0, 1.2, 3.1, 0.9, 2.2, 6.5, 1.0, 2.4, 1.3, 3.0, 2.9, 0.4])
GROUP = np.array([2, 1, 2, 2, 1, 2, 1, 2, 2, 1, 2, 2])
PAIRS = np.column_stack([X, Y])
PRELUDE = f"""
x <- c{tuple(X.tolist())}; y <- c{tuple(Y.tolist())}; g <- c{tuple(GROUP.tolist())}
d <- cbind(x, y)
m <- function(d, i) c(mean(d[i]), var(d[i]) / 12)
ratio <- function(d, w) sum(d[, 1] * w) / sum(d[, 2] * w)
set.seed(1)
"""
EVENTS = np.column_stack([X, np.arange(12) % 4 != 3])
SURVIVAL = (
    "library(survival); k <- 1:12 %% 4 != 0; e <- cbind(x, k); "
    "life <- \\(e, ...) sum(e[, 1]) / sum(e[, 2]); "
    "F <- survfit(Surv(x, k) ~ g); G <- survfit(Surv(x - k / 1000, !k) ~ 1);"
)
COX = "k <- coxph(Surv(x, e[, 2]) ~ y, init = -1, iter.max = 0);"


def life(e, *_):
    return e[:, 0].sum() / e[:, 1].sum()


def m(d, i):
    return r.mean(d[i]), r.var(d[i]) / 12


def ratio(d, w):
    return r.sum(d[:, 0] * w) / r.sum(d[:, 1] * w)


def lecuyer(rng):
    return np.r_[rng.rt(2, 4), rng.sample(X), rng.next_stream().random_seed]


def all_intervals(ci):
    return np.hstack([ci.normal, ci.basic, ci.student, ci.percent, ci.bca])


CASES = {
    "c(runif(2), rnorm(2, 1, 3), rexp(9, 2), rpois(6, c(3, 40)), rgeom(4, 0.1))": lambda g: np.r_[
        g.runif(2), g.rnorm(2, 1, 3), g.rexp(9, 2), g.rpois(6, [3, 40]), g.rgeom(4, 0.1)
    ],
    "c(sample(x), sample(1e5, 3, TRUE) - 1, sample(x, 5, prob = g))": lambda g: np.r_[
        g.sample(X), g.sample(10**5, 3, True), g.sample(X, 5, prob=GROUP)
    ],
    "rbinom(400, c(9, 61, 301, 2000), c(0.3, 0.5, 0.9))[-(1:380)]": lambda g: g.rbinom(
        400, [9, 61, 301, 2000], [0.3, 0.5, 0.9]
    )[380:],
    "rgamma(9000, c(0.4, 1, 5, 20), 3)[-(1:8992)]": lambda g: g.rgamma(9000, [0.4, 1, 5, 20], 3)[
        -8:
    ],
    "c(rchisq(2, 3), rchisq(2, 3, 40), rt(3, c(2, Inf)), rt(2, 5, 1))": lambda g: np.r_[
        g.rchisq(2, 3), g.rchisq(2, 3, 40), g.rt(3, [2, np.inf]), g.rt(2, 5, 1)
    ],
    """{set.seed(3, "L'Ec"); c(rt(2, 4), sample(x), parallel::nextRNGStream(.Random.seed))}""": (
        lambda _: lecuyer(r.RNG(3, kind="L'Ecuyer-CMRG"))
    ),
    "sample(300, 20, TRUE, 1:300) - 1": lambda g: g.sample(300, 20, True, np.arange(1, 301)),
    "{set.seed(2, sample.kind = 'Rounding'); sample(x)}": lambda _: r.RNG(
        2, sample_kind="Rounding"
    ).sample(X),
    "boot(x, m, 4, strata = g)$t": lambda g: r.boot(X, m, 4, strata=GROUP, rng=g).t,
    "boot(x, m, 4, 'balanced', weights = y)$t": lambda g: (
        r.boot(X, m, 4, sim="balanced", weights=Y, rng=g).t
    ),
    "boot(x, m, 4, weights = y)$t": lambda g: r.boot(X, m, 4, weights=Y, rng=g).t,
    "boot(x, m, 4, 'balanced')$t": lambda g: r.boot(X, m, 4, sim="balanced", rng=g).t,
    "boot(x, m, 5, 'antithetic', L = x)$t": lambda g: (
        r.boot(X, m, 5, sim="antithetic", L=X, rng=g).t
    ),
    "boot(x, m, 4, simple = TRUE)$t": lambda g: r.boot(X, m, 4, simple=True, rng=g).t,
    "boot.array(boot(x, m, 2, 'permutation'), TRUE) - 1": lambda g: r.boot_array(
        r.boot(X, m, 2, sim="permutation", rng=g), True
    ),
    "boot(x, median, 4, 'parametric', ran.gen = function(d, p) rexp(12, p), mle = 2)$t": lambda g: (
        r.boot(
            X,
            "median",
            4,
            sim="parametric",
            ran_gen=lambda d, p, rng: rng.rexp(12, p),
            mle=2,
            rng=g,
        ).t
    ),
    "do.call(cbind, boot.ci(boot(x, m, 999), c(0.9, 0.95))[4:8])": lambda g: all_intervals(
        r.boot_ci(r.boot(X, m, 999, rng=g), [0.9, 0.95])
    ),
    "boot.ci(boot(x, function(d, i) mean(d[i]), 1999), type = 'bca')$bca": lambda g: (
        r.boot_ci(r.boot(X, np.mean, 1999, rng=g), type="bca").bca
    ),
    "boot.ci(boot(d, ratio, 999, stype = 'w'), type = 'bca')$bca": lambda g: (
        r.boot_ci(r.boot(PAIRS, ratio, 999, stype="w", rng=g), type="bca").bca
    ),
    "boot(x, function(d, i) mad(d[i]), 9, strata = g)$t": lambda g: (
        bj.bootstrap(
            (X,), "mad", n_resamples=9, strata=GROUP, method="t", rng=g
        ).bootstrap_distribution
    ),
    "sapply(c('inf', 'jack', 'pos'), \\(k) empinf(NULL, d, ratio, k, strata = g))": lambda _: (
        np.transpose(
            [
                r.empinf(None, PAIRS, ratio, type=kind, strata=GROUP)
                for kind in ("inf", "jack", "pos")
            ]
        )
    ),
    "linear.approx(boot(x, m, 14))": lambda g: r.linear_approx(r.boot(X, m, 14, rng=g)),
    "c(var.linear(x - y, g), k3.linear(x - y, g))": lambda _: [
        r.var_linear(X - Y, GROUP),
        r.k3_linear(X - Y, GROUP),
    ],
    "envelope(boot(x, \\(d, i) sort(d[i]), 199), level = 0.8, index = 4:7)$overall": lambda g: (
        r.envelope(
            r.boot(X, lambda d, i: np.sort(d[i]), 199, rng=g), level=0.8, index=range(3, 7)
        ).overall
    ),
    "tsboot(x, mean, 5, 3, 'geom')$t": lambda g: r.tsboot(X, "mean", 5, 3, sim="geom", rng=g).t,
    "tsboot(x, mean, 5, 5, 'fixed', FALSE)$t": lambda g: (
        r.tsboot(X, "mean", 5, 5, sim="fixed", endcorr=False, rng=g).t
    ),
    "tsboot(x, c, 2, sim = 'scramble')$t": lambda g: (
        r.tsboot(X, np.array, 2, sim="scramble", rng=g).t
    ),
    f"{SURVIVAL} censboot(e, life, 9, F, G, g, 'cond')$t": lambda g: (
        r.censboot(EVENTS, life, 9, strata=GROUP, sim="cond", rng=g).t
    ),
    f"{SURVIVAL} censboot(e, life, 9, F, G, g, 'weird')$t": lambda g: (
        r.censboot(EVENTS, life, 9, strata=GROUP, sim="weird", rng=g).t
    ),
    f"{SURVIVAL} {COX} censboot(e, life, 9, survfit(k), G, sim = 'model', cox = k)$t": lambda g: (
        r.censboot(EVENTS, life, 9, sim="model", cox=-Y, rng=g).t
    ),
    "tilt.boot(x, m, c(20, 5, 5), theta = 1:2)$t": lambda g: (
        r.tilt_boot(X, m, [20, 5, 5], theta=[1, 2], rng=g).t
    ),
    "smooth.f(1:2, boot(x, m, 30, weights = y))": lambda g: r.smooth_f(
        [1, 2], r.boot(X, m, 30, weights=Y, rng=g)
    ),
    "unlist(imp.moments(t = x, w = y))": lambda _: r.imp_moments(t=X, w=Y).to_frame().T,
    "unlist(imp.prob(t0 = 1:4, t = x, w = y / 3))": lambda _: (
        r.imp_prob(t0=[1, 2, 3, 4], t=X, w=Y / 3).to_frame().T
    ),
}
