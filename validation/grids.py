"""The coverage grids. The rules for independent rows were fitted to the first only."""

from itertools import product

from scipy import stats

from grid_cases import (
    binary,
    clusters,
    continuous,
    counts,
    crowns,
    discrete,
    measured,
    one_sample,
    own_function,
    pairs,
    rain,
    series,
    strata,
    two_samples,
    weights,
    with_zeros,
)


def first_grid():
    normal = continuous("normal", "symmetric", stats.norm(10, 2))
    narrow = continuous("narrow normal", "symmetric", stats.norm(9, 0.7))
    heavy = continuous("t(3)", "symmetric", stats.t(3, 10))
    exponential = continuous("exponential", "skewed", stats.expon(scale=7))
    lognormal = continuous("lognormal(1)", "skewed", stats.lognorm(1, scale=4))
    mild = continuous("lognormal(0.4)", "skewed", stats.lognorm(0.4, scale=4))
    poisson = counts("Poisson(1.7)", stats.poisson(1.7))
    rating = discrete("rating", "symmetric", range(1, 6), [1, 2, 4, 2, 1])
    ceiling = discrete("top-heavy rating", "skewed", range(1, 6), [1, 1, 2, 5, 11])
    zeros, alabama, carolina = with_zeros(0.46, exponential), crowns("AL"), crowns("NC")
    real = [measured("rain_chemistry_weekly.csv", "SO4"), measured("sediment_metals.csv", "lead")]
    real = [alabama, *filter(None, real)]
    everything = [normal, heavy, exponential, lognormal, poisson, rating, ceiling, zeros, *real]

    for population, n in product(everything, (5, 10, 20, 50, 100, 1000)):
        yield one_sample("mean", population, n)
    for p, n in product((0.02, 0.1, 0.5), (10, 50, 200, 1000)):
        yield one_sample("mean", binary(p), n)
    for population, n in product(
        [normal, lognormal, poisson, ceiling, zeros, *real[:2]], (5, 10, 15, 23, 49, 101, 1000)
    ):
        yield one_sample("median", population, n)
    for p, population, n in product((0.25, 0.9, 0.99), (lognormal, poisson), (20, 101, 1000)):
        yield one_sample(p, population, n)
    for population, n in product(
        (normal, heavy, exponential, lognormal, rating), (10, 30, 60, 200, 1000)
    ):
        yield one_sample("std", population, n)
    for statistic, population, n in product(
        ("mad", "iqr", "trimmed_mean"), (normal, lognormal, poisson), (15, 50, 200)
    ):
        yield one_sample(statistic, population, n)
    for statistic, population, n in product(
        ("mean", "median", "std"), (exponential, poisson), (15, 40)
    ):
        yield own_function(statistic, population, n)

    both = [
        (normal, narrow),
        (lognormal, mild),
        (exponential, exponential),
        (alabama, carolina),
        (poisson, ceiling),
    ]
    for statistic, (a, b), n in product(("mean", "median"), both, (10, (50, 20), 50, 300)):
        yield two_samples(statistic, a, b, n)
    for statistic, (a, b), n in product(("std", "mad", 0.9), both[:2], (20, 100, 400)):
        yield two_samples(statistic, a, b, n)
    for (a, b), n in product([(0.1, 0.03), (0.5, 0.4)], (10, 50, 500)):
        yield two_samples("mean", binary(a), binary(b), n)
        yield pairs("mean", binary(a), binary(b), n)
    for statistic, n in product(("mean", "median", "std"), (15, 150)):
        yield two_samples(statistic, exponential, mild, n, "ratio")
    for statistic, (a, b), n in product(
        ("mean", "median", "median difference"), (both[0], both[1], both[3]), (10, 30, 200)
    ):
        yield pairs(statistic, a, b, n)
    for statistic, (a, b), n in product(("correlation", "ratio of means"), both[:2], (10, 40, 300)):
        yield pairs(statistic, a, b, n)

    for statistic, population, layout in product(
        ("mean", "median"), (normal, exponential), ((50, 2), (5, 4), (10, 10), (4, 60))
    ):
        yield strata(statistic, population, *layout)
    for population, n in product((normal, exponential, binary(0.2)), (10, 40, 100, 1000)):
        yield weights(population, 1, n)
    yield from filter(None, (rain("SO4", n) for n in (4, 12, 52, 200, 1000)))


def second_grid():
    """Drawn up after the rules were fixed, with other populations and sizes."""
    uniform = continuous("uniform", "symmetric", stats.uniform(2, 5))
    laplace = continuous("Laplace", "symmetric", stats.laplace(20, 3))
    heavy = continuous("t(5)", "symmetric", stats.t(5, 12, 2))
    gamma = continuous("gamma(2)", "skewed", stats.gamma(2, scale=5))
    weibull = continuous("Weibull(0.8)", "skewed", stats.weibull_min(0.8, scale=30))
    left = continuous("beta(5, 1)", "skewed", stats.beta(5, 1, scale=100))
    pareto = continuous("Pareto(4)", "skewed", stats.pareto(4, scale=3))
    clumped = counts("negative binomial", stats.nbinom(1.5, 0.25))
    seven = discrete("7-point rating", "symmetric", range(1, 8), [1, 3, 5, 7, 5, 3, 1])
    polar = discrete("polarized rating", "skewed", range(1, 6), [5, 1, 1, 2, 8])
    zeros, south = with_zeros(0.65, gamma), crowns("SC")
    real = [measured("rain_chemistry_weekly.csv", "Cl"), measured("sediment_metals.csv", "zinc")]
    real = [south, *filter(None, real)]
    everything = [
        uniform,
        laplace,
        gamma,
        weibull,
        left,
        pareto,
        clumped,
        seven,
        polar,
        zeros,
        *real,
    ]

    for population, n in product(everything, (7, 12, 55, 150, 600)):
        yield one_sample("mean", population, n)
    for p, n in product((0.005, 0.06, 0.3, 0.9), (8, 60, 400)):
        yield one_sample("mean", binary(p), n)
    for population, n in product(
        [laplace, weibull, clumped, polar, zeros, real[-1]], (6, 13, 35, 64, 250)
    ):
        yield one_sample("median", population, n)
    for p, population, n in product((0.05, 0.75, 0.95), (gamma, clumped), (45, 220, 800)):
        yield one_sample(p, population, n)
    for population, n in product((uniform, heavy, gamma, clumped), (12, 70, 150, 600)):
        yield one_sample("std", population, n)
    for statistic, population, n in product(
        ("mad", "iqr", "trimmed_mean"), (laplace, weibull, seven), (25, 61, 150)
    ):
        yield one_sample(statistic, population, n)
    for statistic, population in product(("mean", "median", "std"), (gamma, seven)):
        yield own_function(statistic, population, 65)

    both = [
        (laplace, uniform),
        (weibull, gamma),
        (left, left),
        (south, crowns("NC")),
        (clumped, zeros),
    ]
    for statistic, (a, b), n in product(("mean", "median"), both, ((12, 30), 25, 60, (400, 120))):
        yield two_samples(statistic, a, b, n)
    for statistic, (a, b), n in product(("std", "mad", 0.25), both[:2], (15, 70, 250)):
        yield two_samples(statistic, a, b, n)
    for (a, b), n in product([(0.02, 0.01), (0.8, 0.55)], (15, 70, 300)):
        yield two_samples("mean", binary(a), binary(b), n)
        yield pairs("mean", binary(a), binary(b), n, 0.8)
    for statistic, n in product(("mean", "median"), (20, 120)):
        yield two_samples(statistic, weibull, gamma, n, "ratio")
    for statistic, (a, b), n in product(
        ("mean", "median", "median difference"), (both[0], both[1], (seven, polar)), (12, 55, 150)
    ):
        yield pairs(statistic, a, b, n, -0.4 if a is laplace else 0.8)
    for statistic, (a, b), n in product(("correlation", "ratio of means"), both[:2], (15, 60, 200)):
        yield pairs(statistic, a, b, n, 0.3)

    for statistic, population, layout in product(
        ("mean", "median"), (laplace, gamma, seven), ((12, 2), (30, 3), (3, 8), (8, 25))
    ):
        yield strata(statistic, population, *layout)
    for population, spread, n in product((laplace, gamma), (0.5, 1.5), (12, 70, 400)):
        yield weights(population, spread, n)
    yield from filter(None, (rain(ion, n) for ion in ("NO3", "Cl") for n in (10, 26, 104, 500)))


def dependent_grid():
    normal = continuous("normal", "symmetric", stats.norm(10, 2))
    skewed = continuous("exponential", "skewed", stats.expon(scale=7))
    others = [("mean", skewed), ("mean", binary(0.2)), ("median", normal), ("std", normal)]

    for count, spread, icc in product((5, 8, 15, 60), (0, 0.8), (0.05, 0.3, 0.7)):
        yield clusters("mean", normal, count, spread, icc)
    yield clusters("mean", normal, 15, 1.3, 0.3)
    for layout, count in product(("in strata", "apart", "spanned"), (6, 15)):
        yield clusters("mean", normal, count, 0.8, 0.3, layout)
    for (statistic, population), count in product(others, (8, 15, 60)):
        yield clusters(statistic, population, count, 0.8, 0.3)

    for n, phi in product((50, 200, 1000), (0, 0.5, 0.8)):
        yield series("mean", normal, n, phi)
    for blocks in ("circular", "moving"):
        yield series("mean", normal, 200, 0.5, blocks)
    yield series("mean", normal, 200, -0.4)
    yield series("mean", normal, 500, 0.9, white=0.7)
    yield series("mean", normal, 200, 0.5, n_samples=2)
    for (statistic, population), n in product(others, (60, 200)):
        yield series(statistic, population, n, 0.5)


def second_dependent_grid():
    """Drawn after the rules for clusters and blocks were set, so held out from them."""
    heavy = continuous("t(5)", "symmetric", stats.t(5, 3))
    skewed = continuous("gamma(3)", "skewed", stats.gamma(3))
    others = [("mean", skewed), ("mean", binary(0.6)), ("median", skewed), ("std", heavy)]

    for count, spread, icc in product((7, 12, 25, 100), (0.4, 1.1), (0.15, 0.5)):
        yield clusters("mean", heavy, count, spread, icc)
    for layout, count in product(("in strata", "apart", "spanned"), (9, 30)):
        yield clusters("mean", skewed, count, 0.5, 0.2, layout)
    for (statistic, population), count in product(others, (10, 24, 80)):
        yield clusters(statistic, population, count, 0.6, 0.4)

    for n, phi, blocks in product((80, 400), (0.3, 0.65, 0.9), ("stationary", "moving")):
        yield series("mean", heavy, n, phi, blocks)
    for n in (100, 500):
        yield series("mean", skewed, n, 0.6, "circular", n_samples=2)
    for (statistic, population), n in product(others, (90, 300, 1500)):
        yield series(statistic, population, n, 0.65)


GRIDS = {
    "first": first_grid,
    "second": second_grid,
    "dependent": dependent_grid,
    "second-dependent": second_dependent_grid,
}
