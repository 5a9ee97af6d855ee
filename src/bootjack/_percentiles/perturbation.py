"""Observer error, added to data to see whether a conclusion survives it."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.data.alignment import warn_if_misaligned
from bootjack._engine.data.arrays import finite_vector, real_array
from bootjack._engine.data.counts import whole_counts
from bootjack._engine.data.inputs import check_finite
from bootjack._engine.schemes.streams import RandomSource, resolve_seed
from bootjack._engine.types import Floats
from bootjack._percentiles.frequencies import Table


def perturb(
    x: ArrayLike,
    errors: ArrayLike,
    probabilities: ArrayLike,
    *,
    limits: tuple[float, float] = (-np.inf, np.inf),
    counts: ArrayLike | None = None,
    rng: RandomSource = None,
) -> Any:
    """Adds to each value one of `errors`, drawn with `probabilities`, and clips it to `limits`.

    The probabilities may be counts or percentages. The result is a new array, in which missing
    values stay missing; with `counts`, it is a frequency table of values and counts.
    `bootjack.datasets.crown_density_errors` has such errors for crown density.

    Notes
    -----
    Comparing perturbed samples shows whether a conclusion survives errors of measurement. The
    errors are drawn independently of each other and of the values.

    References
    ----------
    K. C. Randolph and B. Seaver (2007), "An alternative to traditional goodness-of-fit tests for
    discretely measured continuous data", *Forest Science* 53, 590–599.

    Examples
    --------
    >>> import bootjack as bj
    >>> bj.perturb([0, 50, 100], errors=[5], probabilities=[1], limits=(0, 100))
    array([  5.,  55., 100.])
    """
    warn_if_misaligned(
        {"`x`": x, "`counts`": counts}, {"`errors`": errors, "`probabilities`": probabilities}
    )
    shifts = finite_vector("`errors`", errors)
    chances = finite_vector("`probabilities`", probabilities, len(shifts))
    if (chances < 0).any() or not chances.any():
        raise ValueError("`probabilities` must not be negative, nor all zero")
    bounds = real_array("`limits`", limits)
    if bounds.shape != (2,) or not bounds[0] < bounds[1]:
        raise ValueError(f"`limits` must be a lower and a higher value; got {limits!r}")
    values = real_array("`x`", x).astype(np.float64) if counts is None else finite_vector("`x`", x)
    check_finite("`x`", values, "omit")
    if ((values < bounds[0]) | (values > bounds[1])).any():
        raise ValueError(f"`x` has values outside `limits`, {bounds[0]:g} to {bounds[1]:g}")

    generator, chances = np.random.default_rng(resolve_seed(rng)), chances / chances.sum()
    if counts is None:
        return np.clip(
            _add_decimals(values, generator.choice(shifts, values.shape, p=chances)), *bounds
        )
    sums = np.clip(_add_decimals(values[:, None], shifts), *bounds)
    drawn = generator.multinomial(whole_counts("`counts`", counts, len(values)), chances)
    table = Table.of(sums[drawn > 0], drawn[drawn > 0])
    return table.values, table.counts


def _add_decimals(values: Floats, shifts: Floats) -> Floats:
    """Keeps 0.1 + 0.2 in the class of 0.3, if the data and errors have few decimals."""
    terms = np.append(values[~np.isnan(values)], shifts)
    for decimals in range(10):
        if (np.round(terms, decimals) == terms).all():
            return np.round(values + shifts, decimals)
    return values + shifts
