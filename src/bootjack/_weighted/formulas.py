"""Values with weights, and the three formulas on them."""

from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from bootjack import _core
from bootjack._engine.data.alignment import warn_if_misaligned
from bootjack._engine.data.arrays import real_array
from bootjack._engine.data.inputs import prepare
from bootjack._engine.data.samples import Data, Ragged
from bootjack._engine.runtime import options
from bootjack._engine.statistics import catalogue
from bootjack._engine.types import Floats, Statuses

FORMULAS = ("cochran", "miller", "galloway")


class Formulas(NamedTuple):
    estimate: Floats
    errors: dict[str, Floats]
    effective_size: Floats
    skewness: Floats
    status: Statuses


def weighted_data(
    x: ArrayLike, weights: ArrayLike, axis: object, nan_policy: str, clusters: Any = None
) -> Data:
    """As in `numpy.average`, one vector of weights may serve every series."""
    arrays: dict[str, Any] = {"`x`": x, "`weights`": weights}
    if not isinstance(x, Ragged):
        values, shares = real_array("`x`", x), real_array("`weights`", weights)
        axis = options.integer("axis", axis)
        warn_if_misaligned(arrays | {"`clusters`": clusters}, axis=axis)
        if values.ndim == shares.ndim == 2:
            warn_if_misaligned(arrays, axis=axis + 1)
        if shares.ndim == 1 and -values.ndim <= axis < values.ndim:
            shares = shares.reshape((-1,) + (1,) * (values.ndim - 1 - axis % values.ndim))
        arrays = {"`x`": values, "`weights`": shares}
    data = prepare(arrays, axis=axis, paired=True, nan_policy=nan_policy, clusters=clusters)
    catalogue.weighted_mean().kernel_for(data)  # checks the weights
    return data


def apply_formulas(data: Data, workers: int, shape: tuple[int, ...] | None = None) -> Formulas:
    found = _core.weighted_errors(data.for_kernels(workers))
    found = found.reshape(data.batch_shape if shape is None else shape)
    errors = {name: found[name].copy() for name in FORMULAS}
    return Formulas(
        errors=errors, **{n: found[n].copy() for n in Formulas._fields if n != "errors"}
    )
