"""The studentized and calibrated intervals of a Python statistic.

The values are those that csrc/engine/second_level.hpp describes for compiled statistics.
"""

import numpy as np

from bootjack import _core
from bootjack._engine.functions import Function
from bootjack._engine.request import Resampling, SecondLevel
from bootjack._engine.stacks import Report, Stacks
from bootjack._engine.status import Status
from bootjack._engine.types import Floats, Statuses

# The data's own standard error scales the whole interval, so it gets more resamples.
_LEAST_FOR_OWN_ERROR = 4000


def second_level(stacks: Stacks, resampling: Resampling, report: Report) -> tuple[Floats, Statuses]:
    level, count, estimate = resampling.second_level, resampling.n_second, stacks.estimate
    assert level is not None
    seed = resampling.seed_for(f"the {level.method} interval")
    outer, inner, own = np.random.SeedSequence(seed).generate_state(3, np.uint64).tolist()
    values, found = np.empty((2, *estimate.shape, count))
    if callable(level.standard_error):
        errors = Stacks(Function(level.standard_error, None, "standard_error"), stacks.data, None)
        _check_errors(errors.estimate, estimate)
        values[...] = stacks.resampled(outer, 0, count)
        found[...] = errors.resampled(outer, 0, count, report)
        return _studentized(estimate, errors.estimate.reshape(estimate.shape), values, found)

    for number, resample in enumerate(stacks.of_each_resample(outer, count)):
        values[..., number] = resample.estimate
        first = number * level.n_inner
        if level.method == "calibrated":
            found[..., number] = _share(resample.resampled(inner, first, level.n_inner), estimate)
        else:
            found[..., number] = _standard_error(resample, level, inner, first)
        report(number + 1)
    if level.method == "calibrated":
        return found, np.zeros(estimate.shape, np.uint32)
    thorough = level._replace(n_inner=max(level.n_inner, _LEAST_FOR_OWN_ERROR))
    return _studentized(estimate, _standard_error(stacks, thorough, own, 0), values, found)


def _check_errors(errors: Floats, estimate: Floats) -> None:
    if errors.shape != estimate.shape and (1, *errors.shape) != estimate.shape:
        raise ValueError(
            f"`standard_error` must return the shape of the statistic, {estimate.shape}; "
            f"got {errors.shape}"
        )
    if (errors < 0).any():
        raise ValueError("`standard_error` returned a negative number")


def _standard_error(stacks: Stacks, level: SecondLevel, seed: int, first: int) -> Floats:
    if level.standard_error == "jackknife":
        return stacks.summarize(stacks.left_out())[0][1]
    return _sd(stacks.resampled(seed, first, level.n_inner), stacks.estimate)


def _sd(replicates: Floats, estimate: Floats) -> Floats:
    rows = replicates.reshape(estimate.size, replicates.shape[-1])
    numbers, _ = _core.intervals(rows, estimate, ("normal", 0.5, True, True), None, None, 1)
    return np.reshape(numbers[2], estimate.shape)


def _share(replicates: Floats, estimate: Floats) -> Floats:
    """Below the estimate, with ties as half."""
    margin = 1e-9 * np.nan_to_num(_sd(replicates, estimate), posinf=0)[..., None]
    with np.errstate(all="ignore"):
        gaps = replicates - estimate[..., None]
        count = (~np.isnan(gaps)).sum(axis=-1)
        below = ((gaps < -margin).sum(axis=-1) + (gaps <= margin).sum(axis=-1)) / 2
        shares = np.where(below % count == 0, below / count, (below + 0.5) / (count + 1))
    return np.asarray(shares)


def _studentized(
    estimate: Floats, error: Floats, replicates: Floats, errors: Floats
) -> tuple[Floats, Statuses]:
    centre, own = estimate[..., None], error[..., None]
    is_defined = (own > 0) & np.isfinite(own) & np.isfinite(errors)
    is_sound = is_defined & (errors > 1e-8 * own)
    with np.errstate(all="ignore"):
        ratios = np.where(is_sound, own / errors, np.where(is_defined, np.inf, 1))
        values = np.where(replicates == centre, centre, centre - (replicates - centre) * ratios)
    return values, np.asarray(~is_sound.all(axis=-1) * Status.ZERO_STANDARD_ERROR.bit, np.uint32)
