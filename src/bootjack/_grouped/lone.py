"""Estimates for the groups that are too small for an interval."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bootjack._bootstrap import bootstrap
from bootjack._engine.data.samples import Ragged
from bootjack._engine.results.tidy import Tidy
from bootjack._engine.statistics.catalogue import quantile, weighted_mean
from bootjack._engine.statistics.recognize import compiled_twin
from bootjack._engine.statistics.resolve import as_compiled, is_python_function
from bootjack._engine.statistics.statistic import Statistic
from bootjack._engine.status import Status
from bootjack._engine.types import Floats, Integers
from bootjack._grouped.call import SAMPLES, Call, listed
from bootjack._percentiles.compare import compare_percentiles
from bootjack._tolerance.bound import tolerance_bound
from bootjack._two_sample.compare import two_sample
from bootjack._two_sample.measures import EFFECT_SIZES, measure_names, statistic_of
from bootjack._weighted import mean as weighted

TOO_FEW = Status.TOO_FEW_OBSERVATIONS.label
# The kernels need two values. These are the same for one value as for that value twice.
_SAME_WHEN_DOUBLED = (
    "mean",
    "median",
    "quantile",
    "trimmed_mean",
    "huber",
    "geometric_mean",
    "weighted_mean",
    "mae",
    "rmse",
    "accuracy",
    "probability_of_superiority",
)


def estimates_alone(call: Call, arguments: dict[str, Any], groups: Integers) -> Floats | None:
    """A row for each quantity and a column for each of these groups; None if there is no way."""
    keys = [key for key in (*SAMPLES, "weights") if key in arguments]
    given = [one for key in keys for one in listed(arguments[key])]
    if "counts" in arguments or any(one.values.dtype.kind not in "biuf" for one in given):
        return None
    is_paired = call.has_paired_rows or call.func is weighted.weighted_mean
    parts = [_doubled(given if is_paired else [one], one, groups) for one in given]
    samples, is_lone = [sample for sample, _ in parts], np.array([lone for _, lone in parts])
    if call.func is compare_percentiles:
        of_samples = [
            _values(quantile(call.option("probabilities")), [sample], lone)
            for sample, lone in zip(samples, is_lone, strict=True)
        ]
        return np.vstack([a - b for i, a in enumerate(of_samples) for b in of_samples[i + 1 :]])
    if call.func is two_sample:
        gaps = (
            [Ragged(samples[0].values - samples[1].values, samples[0].offsets)] if is_paired else []
        )
        return np.vstack(
            [
                _values(
                    statistic_of((key,), is_paired),
                    gaps if is_paired and key not in EFFECT_SIZES else samples,
                    is_lone.any(axis=0),
                )
                for key in measure_names(call.option("measures"), is_paired, effect_sizes=True)
            ]
        )
    statistic = _statistic(call)
    return None if statistic is None else _values(statistic, samples, is_lone.any(axis=0))


def row_of_one(call: Call, arguments: dict[str, Any], group: int) -> Tidy | None:
    """For a method that runs group by group, and has refused this one."""
    first = listed(next((arguments[key] for key in SAMPLES if key in arguments), [None]))[0]
    if first is None or first.values.dtype.kind not in "biuf":
        return None
    values = first.values[first.offsets[group] : first.offsets[group + 1]]
    if len(values := values[~np.isnan(values)] if call.nan_policy == "omit" else values) != 1:
        return None
    names: list[str] = []
    found = None
    if call.func is tolerance_bound:
        kind = "quantile" if call.option("content") is None else "content"
        shares = np.ravel(0.9 if call.option(kind) is None else call.option(kind)).tolist()
        shares = [1 - share for share in shares] * bool(call.option("two_sided")) + shares
        names = [f"{share:g} {kind}" for share in shares]
        found = np.full(len(names), values[0], float)
    elif statistic := _statistic(call):
        names = list(statistic.labels or [statistic.name])
        found = estimates_alone(call, arguments, np.array([group]))
    if found is None or len(found) != len(names):
        return None
    return Tidy.named(names, {"estimate": found, "status": np.full(len(names), TOO_FEW, object)})


def _statistic(call: Call) -> Statistic | None:
    if call.func is not bootstrap:
        return weighted_mean() if call.func is weighted.weighted_mean else None
    given = call.options.get("statistic")
    return compiled_twin(given) if is_python_function(given) else as_compiled(given)


def _doubled(columns: Sequence[Ragged], wanted: Ragged, groups: Integers) -> tuple[Ragged, Any]:
    """The groups' complete rows, a lone one twice; and which groups have a lone one."""
    starts, sizes = wanted.offsets[groups], np.diff(wanted.offsets)[groups]
    owners = np.repeat(np.arange(len(groups)), sizes)
    rows = np.arange(len(owners)) + (starts - np.cumsum(sizes) + sizes)[owners]
    is_complete = ~np.any([np.isnan(column.values[rows]) for column in columns], axis=0)
    rows, owners = rows[is_complete], owners[is_complete]
    sizes = np.bincount(owners, minlength=len(groups))
    is_lone = sizes == 1
    values = np.repeat(wanted.values[rows], 1 + is_lone[owners]).astype(np.float64)
    return Ragged(values, np.r_[0, np.cumsum(sizes + is_lone)]), is_lone


def _values(statistic: Statistic, samples: Sequence[Any], is_doubled: Any) -> Floats:
    values = np.array(statistic(*samples)).reshape(-1, len(is_doubled))
    kernels = [measure.kernel for measure in statistic.fitted(len(samples)).measures]
    for row, kernel in zip(values, kernels, strict=True):
        if kernel == "sum" and statistic.contrast == "none":
            row[is_doubled] /= 2
        elif kernel not in _SAME_WHEN_DOUBLED:
            row[is_doubled] = np.nan
    return values
