"""The kinds of case in the coverage grid: how to draw their data, and what is true of them."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import signal, stats

import bootjack as bj

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"
# True values without a formula come from this many draws, or evenly spaced quantiles.
MANY = 2_000_000


@dataclass(frozen=True)
class Population:
    name: str
    kind: str  # "symmetric", "skewed" or "binary"
    ppf: Callable[[Any], Any]
    mean: float
    sd: float
    is_continuous: bool

    def draw(self, rng, shape):
        return self.ppf(rng.random(shape))

    @functools.cached_property
    def census(self):
        return self.ppf((np.arange(MANY) + 0.5) / MANY)

    def truth(self, statistic):
        if statistic in ("mean", "std"):
            return self.mean if statistic == "mean" else self.sd
        if statistic == "median" or isinstance(statistic, float):
            return float(self.ppf(0.5 if statistic == "median" else statistic))
        return float(TWINS[statistic](self.census))


TWINS = {
    "mad": lambda x: 1.4826 * stats.median_abs_deviation(x),
    "iqr": stats.iqr,
    "trimmed_mean": lambda x: stats.trim_mean(x, 0.1),
}


def continuous(name, kind, distribution):
    """A table of normal scores stands in for quantile functions that are slow."""
    scores = np.linspace(-6.5, 6.5, 26_001)
    table = distribution.ppf(stats.norm.cdf(scores))

    def ppf(u):
        place = np.clip((stats.norm.ppf(u) + 6.5) * 2000, 0, len(table) - 1.001)
        below = np.asarray(place, int)
        return table[below] + (place - below) * (table[below + 1] - table[below])

    return Population(name, kind, ppf, distribution.mean(), distribution.std(), True)


def discrete(name, kind, values, weights=None):
    values, codes = np.unique(np.asarray(values, float), return_inverse=True)
    masses = np.bincount(codes, weights) / np.sum(np.bincount(codes, weights))
    mean, through = masses @ values, np.cumsum(masses)[:-1]
    sd = np.sqrt(masses @ (values - mean) ** 2)
    return Population(name, kind, lambda u: values[through.searchsorted(u)], mean, sd, False)


def counts(name, distribution):
    values = np.arange(distribution.ppf(1 - 1e-10) + 1)
    return discrete(name, "skewed", values, distribution.pmf(values))


def binary(p):
    return discrete(f"0/1, p = {p:g}", "binary", [0, 1], [1 - p, p])


def with_zeros(share, rest):
    mean = (1 - share) * rest.mean
    sd = np.sqrt((1 - share) * (rest.sd**2 + rest.mean**2) - mean**2)

    def ppf(u):
        return np.where(u < share, 0, rest.ppf(np.maximum(u - share, 0) / (1 - share)))

    return Population(f"{share:.0%} zeros, else {rest.name}", "skewed", ppf, mean, sd, False)


def crowns(state):
    return discrete(f"crowns {state}", "skewed", bj.datasets.crown_density(state))


@functools.cache
def shared(file):
    """None where the file, which may not be redistributed, is not at hand."""
    return pd.read_csv(SHARED / file) if (SHARED / file).exists() else None


def measured(file, column):
    if (frame := shared(file)) is None:
        return None
    return discrete(column, "skewed", frame[column][frame[column] > 0])


@dataclass(frozen=True)
class Case:
    design: str
    statistic: str
    population: str
    n: str
    family: str  # which target applies to "auto"
    is_continuous: bool
    smallest: int
    truth: Callable[[], float]
    draw: Callable[[Any, int], tuple]  # the samples, with a data set in each row
    run: Callable[..., Any]  # (samples, is_auto, **options) to a result


def _compiled(statistic):
    return bj.statistics.quantile(statistic) if isinstance(statistic, float) else statistic


def _label(statistic):
    return f"{statistic:g} quantile" if isinstance(statistic, float) else statistic


def _family(statistic, *populations):
    kinds = {population.kind for population in populations}
    if statistic == "mean":
        return (
            "skewed means"
            if "skewed" in kinds
            else "proportions"
            if "binary" in kinds
            else "symmetric means"
        )
    if statistic == "median" or isinstance(statistic, float):
        return "quantiles"
    return "SDs" if statistic == "std" else "others"


def _bootstrap(statistic, **fixed):
    def run(samples, is_auto, **options):
        return bj.bootstrap(
            samples, statistic, method="auto" if is_auto else "BCa", **fixed, **options
        )

    return run


def one_sample(statistic, population, n):
    return Case(
        "one sample",
        _label(statistic),
        population.name,
        str(n),
        _family(statistic, population),
        population.is_continuous,
        n,
        lambda: population.truth(statistic),
        lambda rng, count: (population.draw(rng, (count, n)),),
        _bootstrap(_compiled(statistic)),
    )


def own_function(statistic, population, n):
    """The library cannot tell what this function computes."""
    twin = {"mean": np.mean, "median": np.median, "std": functools.partial(np.std, ddof=1)}[
        statistic
    ]
    case = one_sample(statistic, population, n)
    run = _bootstrap(lambda x, axis: twin(x[..., ::-1], axis=axis))
    return Case(**vars(case) | {"design": "own function", "family": "others", "run": run})


def _two_sample(measure, paired):
    def run(samples, is_auto, **options):
        method = "auto" if is_auto else "BCa"
        return bj.two_sample(*samples, measures=measure, paired=paired, method=method, **options)[
            measure
        ]

    return run


def two_samples(statistic, first, second, sizes, contrast="difference"):
    nx, ny = np.broadcast_to(sizes, 2).tolist()
    combine = np.subtract if contrast == "difference" else np.divide
    run = _bootstrap(getattr(bj.statistics, contrast)(_compiled(statistic)))
    if contrast == "difference" and statistic in ("mean", "median", "std", "mad"):
        run = _two_sample(statistic, False)
    return Case(
        "two samples",
        f"{_label(statistic)} {contrast}",
        f"{first.name}; {second.name}",
        f"{nx}, {ny}",
        _family(statistic, first, second),
        first.is_continuous and second.is_continuous,
        min(nx, ny),
        lambda: combine(first.truth(statistic), second.truth(statistic)),
        lambda rng, count: (first.draw(rng, (count, nx)), second.draw(rng, (count, ny))),
        run,
    )


def pairs(statistic, first, second, n, correlation=0.6):
    """Joined by a normal copula."""

    def draw(rng, count, size=n):
        a, b = rng.standard_normal((2, count, size))
        b = correlation * a + np.sqrt(1 - correlation**2) * b
        return first.ppf(stats.norm.cdf(a)), second.ppf(stats.norm.cdf(b))

    def census():
        return np.concatenate(draw(np.random.default_rng(0), 1, MANY))

    both = functools.partial(_bootstrap, paired=True)
    of_means = _family("mean", first, second)
    truth, family, run = {
        "mean": (lambda: first.mean - second.mean, of_means, _two_sample("mean", True)),
        "median": (
            lambda: np.median(np.subtract(*census())),
            "quantiles",
            _two_sample("median", True),
        ),
        "median difference": (
            lambda: first.truth("median") - second.truth("median"),
            "quantiles",
            both(bj.statistics.difference("median")),
        ),
        "correlation": (lambda: np.corrcoef(census())[0, 1], "others", both("correlation")),
        "ratio of means": (lambda: first.mean / second.mean, "others", both("ratio_of_means")),
    }[statistic]
    name = f"{first.name}; {second.name}; r = {correlation:g}"
    return Case(
        "pairs",
        statistic,
        name,
        str(n),
        family,
        first.is_continuous and second.is_continuous,
        n,
        truth,
        draw,
        run,
    )


def strata(statistic, population, count, size):
    """The strata's means span two SDs."""
    shifts = np.linspace(-1, 1, count) * population.sd * population.is_continuous

    def truth():
        if statistic == "mean":
            return population.mean
        return np.median(population.census[::count, None] + shifts)

    return Case(
        "strata",
        statistic,
        population.name,
        f"{count} × {size}",
        "strata",
        population.is_continuous,
        count * size,
        truth,
        lambda rng, sets: (population.draw(rng, (sets, count * size)) + np.repeat(shifts, size),),
        _bootstrap(statistic, strata=np.repeat(np.arange(count), size)),
    )


def _weighted_mean(samples, is_auto, **options):
    return bj.weighted_mean(*samples, interval="auto" if is_auto else None, **options)


def weights(population, spread, n):
    """Lognormal weights, independent of the values."""

    def draw(rng, count):
        return population.draw(rng, (count, n)), rng.lognormal(0, spread, (count, n))

    name = f"{population.name}; log weights of SD {spread:g}"
    return Case(
        "weights",
        "weighted mean",
        name,
        str(n),
        "weighted means",
        False,
        n,
        lambda: population.mean,
        draw,
        _weighted_mean,
    )


def rain(ion, n):
    if (frame := shared("rain_chemistry_weekly.csv")) is None:
        return None
    x, w = frame[(frame[ion] > 0) & (frame.subppt > 0)][[ion, "subppt"]].to_numpy().T

    def draw(rng, count):
        weeks = rng.integers(len(x), size=(count, n))
        return x[weeks], w[weeks]

    return Case(
        "weights",
        "weighted mean",
        f"{ion} by rainfall",
        str(n),
        "weighted means",
        False,
        n,
        lambda: np.average(x, weights=w),
        draw,
        _weighted_mean,
    )


def _of_scores(population, scores):
    return population.ppf(stats.norm.cdf(scores))


def _dependent(design, family, statistic, population, detail, n, draw, options, n_samples):
    """With two samples, of the same population, the truth is a difference of 0."""

    def run(samples, is_auto, **more):
        if n_samples == 2:
            return _two_sample(statistic, False)(samples, is_auto, **options, **more)
        return _bootstrap(statistic, **options)(samples, is_auto, **more)

    return Case(
        design,
        statistic + " difference" * (n_samples == 2),
        f"{population.name}; {detail}",
        str(n),
        family if statistic == "mean" and population.kind == "symmetric" else "others",
        population.is_continuous,
        0,  # rows say nothing of whether a caution is needless
        lambda: population.truth(statistic) * (n_samples == 1),
        lambda rng, count: tuple(_of_scores(population, s) for s in draw(rng, count)),
        run,
    )


def clusters(statistic, population, count, spread, icc, layout="one sample"):
    """The sizes are lognormal about 12, and `icc` is that of the normal scores.

    The `layout` may also be "in strata", of three clusters each, or two samples that are "apart"
    or "spanned" by the same clusters.
    """
    sizes = np.ceil(12 * np.exp(spread * stats.norm.ppf((np.arange(count) + 0.5) / count)))
    labels = np.repeat(np.arange(count), sizes.astype(int))
    n_samples = 2 if layout in ("apart", "spanned") else 1
    options = {"clusters": [labels, labels + count] if layout == "apart" else labels}
    options |= {"strata": labels % (count // 3)} if layout == "in strata" else {}

    def draw(rng, sets):
        effects = rng.standard_normal((n_samples, sets, count))
        if layout == "spanned":
            effects[1] = 0.6 * effects[0] + 0.8 * effects[1]
        noise = rng.standard_normal((n_samples, sets, len(labels)))
        return np.sqrt(icc) * effects[..., labels] + np.sqrt(1 - icc) * noise

    n = f"{count} clusters of {sizes.min():g} to {sizes.max():g}"
    design, detail = f"clusters, {layout}", f"ICC {icc:g}"
    return _dependent(
        design, "clustered means", statistic, population, detail, n, draw, options, n_samples
    )


def series(statistic, population, n, phi, blocks="stationary", n_samples=1, white=0):
    """The normal scores are AR(1), but for a share of `white` noise. The data choose the blocks."""

    def draw(rng, sets):
        noise = rng.standard_normal((n_samples, sets, n))
        noise[..., 1:] *= np.sqrt(1 - phi**2)
        scores = np.sqrt(1 - white) * signal.lfilter([1], [1, -phi], noise)
        return scores + np.sqrt(white) * rng.standard_normal(noise.shape) if white else scores

    design, options = f"{blocks} blocks", {"blocks": blocks}
    return _dependent(
        design,
        "means of series",
        statistic,
        population,
        f"φ = {phi:g}" + f", {white:.0%} noise" * (white > 0),
        n,
        draw,
        options,
        n_samples,
    )
