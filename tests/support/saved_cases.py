"""Runs of R's boot, each beside the port that `replay` is given."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

import bootjack as bj

FOLDER = Path(__file__).parents[1] / "r" / "saved"
SETUP = r"""
x <- c(4.1, 6.3, 11.9, 19.2, 27.7, 38.4, 52.6, 74.5, 96.8, 141.3, 208.1, 415.9)
g <- factor(rep(c("wet", "dry", "wet"), 4), levels = c("wet", "unused", "dry"))
d <- data.frame(x = x, y = sqrt(x) + sin(1:12), g = g, id = 1:12)
average <- function(d, i) mean(d[i])
gap <- function(d, i) {
  e <- d[i, ]  # kept with the source
  c(gap = mean(e$x[e$g == "wet"]) - mean(e$x[e$g == "dry"]), top = max(e$y))
}
columns <- d
columns$count <- c(NA, 2:12); columns$flag <- c(TRUE, NA, rep(FALSE, 10)); columns$ok <- x > 20
columns$text <- c("a b?", "\u00e9\"\\\n", NA, iconv("\u00fc", "UTF-8", "latin1"), rep("", 8))
columns$day <- as.Date("2020-02-28") + c(0:10, NA)
columns$time <- as.POSIXct("2020-01-01 12:00:00", tz = "UTC") + 0:11 / 2
columns$numeral <- as.character(c(1e5, 1 / 3, 3:12)); columns$scaled <- scale(x)
columns$pair <- cbind(a = x, b = -x); columns$sorted <- sort(rev(x))
columns$grade <- ordered(rep(c("low", "high", NA), 4), c("low", "high"))
rownames(columns) <- month.abb
"""


class Case(NamedTuple):
    code: str
    statistic: object
    keywords: dict = {}  # noqa: RUF012
    saving: str = ""  # the options with which it is recorded, if it is
    has_bca: bool = True


def average(d, i):
    return bj.r.mean(d[i])


def gap(d, i):
    x, is_wet = d.x.to_numpy()[i], np.asarray(d.g == "wet")[i]
    return x[is_wet].mean() - x[~is_wet].mean(), d.y.to_numpy()[i].max()


def lagged(series):
    return np.mean(series[1:] * series[:-1])


_LAGGED = "function(s) mean(s[-1] * s[-length(s)])"
_UNEVEN = "c(1, 2, 3, 3, 2, 1, 1, 2, 3, 3, 2, 1)"
CASES = {
    "strata": Case("boot(d, gap, 199, strata = d$g)", gap, saving="compress = 'gzip'"),
    "columns": Case(
        "boot(columns, compiler::cmpfun(gap), 40, strata = g)", gap, saving="compress = 'xz'"
    ),
    "ascii": Case(
        "boot(columns, gap, 40, strata = g)", gap, saving="ascii = TRUE, compress = TRUE"
    ),
    "sequence": Case(
        "boot(1:12, function(d, i) sum(log(d[i])), 40)",
        lambda d, i: np.log(d[i]).sum(),
        saving="compress = FALSE",
    ),
    "weights": Case(
        f"boot(x, average, c(20, 30), 'balanced', weights = rbind({_UNEVEN}, 1:12))",
        average,
        saving="compress = 'bzip2', version = 2",
        has_bca=False,
    ),
    "parametric": Case(
        "boot(x, function(d) max(d), 40, 'parametric', mle = list(rate = 1 / mean(x)),"
        " ran.gen = function(d, p) rexp(length(d), p$rate))",
        np.max,
        {"ran_gen": lambda d, p, rng: rng.rexp(len(d), p["rate"])},
        "version = 3",
        has_bca=False,
    ),
    "series": Case(
        f"tsboot(ts(x, start = 1990), {_LAGGED}, 40, 2.5, 'geom')",
        lagged,
        saving="version = 3",
        has_bca=False,
    ),
    "predictions": Case(
        "boot(x, function(d, i, j) mean(d[i]) - sum(d[j]), 40, strata = rep(2:1, 6), m = c(1, 2))",
        lambda d, i, j: d[i].mean() - d[j].sum(),
        saving="version = 3",
    ),
    "simple": Case(
        "boot(x, average, 40, simple = TRUE)", average, saving="version = 3", has_bca=False
    ),
    "matrix": Case(
        "boot(cbind(x, d$y), function(d, w) sum(d[, 1] * w) / sum(d[, 2] * w), 99, stype = 'w')",
        lambda d, w: bj.r.sum(d[:, 0] * w) / bj.r.sum(d[:, 1] * w),
        saving="version = 3",
    ),
    "frequencies": Case(
        "boot(x, function(d, f) sum(d * f), 99, stype = 'f')", lambda d, f: (d * f).sum()
    ),
    "balanced": Case("boot(x, average, 99, 'balanced', strata = g)", average),
    "antithetic": Case("boot(x, average, 99, 'antithetic')", average),
    "permutation": Case(
        "boot(d, function(d, i) cor(d$x, d$y[i]), 99, 'permutation')",
        lambda d, i: np.corrcoef(d.x, d.y.to_numpy()[i])[0, 1],
        has_bca=False,
    ),
    "importance": Case(f"boot(x, average, 99, weights = {_UNEVEN}, strata = g)", average),
    "equal weights": Case("boot(x, average, 99, weights = rep(1, 12))", average),
    "numerals as strata": Case("boot(x, average, 99, strata = rep(c('10', '2'), 6))", average),
    "one m for all strata": Case(
        "boot(x, function(d, i, j) mean(d[i]) - sum(d[j]), 99, strata = g, m = 2)",
        lambda d, i, j: d[i].mean() - d[j].sum(),
    ),
    "further arguments": Case(
        "boot(x, function(d, i, power) mean(d[i]^power), 99, power = 0.5)",
        lambda d, i, power: np.mean(d[i] ** power),
        {"power": 0.5},
    ),
    "a statistic that draws": Case(
        "boot(x, function(d, i) mean(d[i] + rnorm(12)), 99)",
        lambda d, i, rng: np.mean(d[i] + rng.rnorm(12)),
    ),
    "missing replicates": Case(
        "boot(x, function(d, i) if (i[1] == 2) NA else mean(d[i]), 99)",
        lambda d, i: np.nan if i[0] == 1 else average(d, i),
    ),
    "logical replicates": Case(
        "boot(x, function(d, i) d[i[1]] > 50, 99)", lambda d, i: float(d[i[0]] > 50), has_bca=False
    ),
    "matrix of values": Case(
        "boot(cbind(x, d$y), function(d, i) crossprod(d[i, ]), 99)", lambda d, i: d[i].T @ d[i]
    ),
    "factor as data": Case(
        "boot(g, function(d, i) sum(x * (d[i] == 'wet')), 99)",
        lambda d, i: bj.r.sum((d[i] == "wet") * _X),
    ),
    "clusters": Case(
        "boot(split(x, rep(1:4, c(1, 3, 3, 5))), function(d, i) mean(unlist(d[i])), 99)",
        lambda d, i: bj.r.mean(np.concatenate(d[i])),
        saving="version = 3",
        has_bca=False,
    ),
    "tibble": Case(
        "boot(structure(d, class = c('tbl_df', 'tbl', 'data.frame')), gap, 99, strata = g)", gap
    ),
    "do.call": Case("do.call(boot, list(d, gap, 99, strata = g))", gap),
    "old sampler": Case(
        "{RNGkind(sample.kind = 'Rounding'); o <- boot(x, average, 99); o}", average
    ),
    "crowded environment": Case(
        """local({
          fit <- glm(y ~ x + g, data = d); bytes <- as.raw(0:255); z <- 1i; huge <- 1:2e9
          where <- list(baseenv(), .BaseNamespaceEnv, as.environment("package:stats"), sum, `if`)
          model <- getClass("numeric"); pointer <- new("externalptr")
          delayedAssign("later", stop())
          long <- str2lang(paste0("v", 1:900, collapse = " + ")); own <- list(lm, boot, sapply)
          unused <- (function(a, ...) environment())(b = 1); sorted <- sort(c("b", "a"))
          boot(x, compiler::cmpfun(function(d, i) (function(v, k = 1) k * mean(v))(d[i])), 99)
        })""",
        average,
    ),
    "parametric mean": Case(
        "boot(x, mean, 99, 'parametric', ran.gen = function(d, p) rnorm(12, p[1], p[2]),"
        " mle = 2:3)",
        np.mean,
        {"ran_gen": lambda d, p, rng: rng.rnorm(12, *p)},
        has_bca=False,
    ),
    "lecuyer": Case(
        '{RNGkind("L\'Ecuyer-CMRG"); set.seed(7); boot(x, average, 99, strata = g)}', average
    ),
    "tilted": Case(
        "tilt.boot(log(x), average, c(60, 20, 20), alpha = c(0.2, 0.8))",
        average,
        saving="version = 3",
        has_bca=False,
    ),
    "tilted only": Case(
        "tilt.boot(log(x), average, c(0, 20, 20), 'balanced', theta = c(3.6, 4), strata = g)",
        average,
        has_bca=False,
    ),
    "censored": Case(
        "censboot(cbind(x, 1:12 %% 3 > 0), function(d) sum(d[, 1]) / sum(d[, 2]), 40,"
        " strata = rep(1:2, 6))",
        lambda d: d[:, 0].sum() / d[:, 1].sum(),
        saving="version = 3",
        has_bca=False,
    ),
    "scrambled": Case(
        f"tsboot(x, {_LAGGED}, 40, sim = 'scramble', norm = FALSE)", lagged, has_bca=False
    ),
    "fixed blocks": Case(
        f"tsboot(x, {_LAGGED}, 99, 3, 'fixed', FALSE, n.sim = 10, orig.t = FALSE)",
        lagged,
        has_bca=False,
    ),
    "several series": Case(
        "tsboot(ts(cbind(x, d$y)), colMeans, 99, 3, 'fixed')",
        lambda series: series.mean(axis=0),
        has_bca=False,
    ),
    "series from a model": Case(
        f"tsboot(x, {_LAGGED}, 99, ran.gen = function(s, n, a) rnorm(n, a$m),"
        " ran.args = list(m = 2))",
        lagged,
        {"ran_gen": lambda s, n, a, rng: rng.rnorm(n, a["m"])},
        has_bca=False,
    ),
}
RECORDED = {name: case for name, case in CASES.items() if case.saving}
_X = np.array([4.1, 6.3, 11.9, 19.2, 27.7, 38.4, 52.6, 74.5, 96.8, 141.3, 208.1, 415.9])
