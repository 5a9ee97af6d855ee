"""The measures of difference, and the data that they are computed on."""

import functools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bootjack._engine.data.samples import Data
from bootjack._engine.runtime import options
from bootjack._engine.statistics.resolve import difference, require_compiled
from bootjack._engine.statistics.statistic import Statistic

_UNPAIRED_MEASURES = {
    "mean": "difference of means",
    "median": "difference of medians",
    "std": "difference of SDs",
    "mad": "difference of MADs",
}
_PAIRED_MEASURES = {"mean": "mean of differences", "median": "median of differences"}
# These are given only on request.
EFFECT_SIZES = {
    key: require_compiled(key).name
    for key in ("cohens_d", "hedges_g", "probability_of_superiority")
}


def measure_names(
    measures: str | Sequence[str] | None, paired: bool, *, effect_sizes: bool = False
) -> dict[str, str]:
    known = _PAIRED_MEASURES if paired else _UNPAIRED_MEASURES
    if measures is None:
        return known
    known = known | EFFECT_SIZES if effect_sizes else known
    listed = [measures] if isinstance(measures, str) else list(measures)
    if not listed:
        raise ValueError(f"`measures` must name at least one of {', '.join(map(repr, known))}")
    keys = [options.choice("measures", measure, known) for measure in listed]
    return {key: known[key] for key in keys}


@functools.cache
def statistic_of(measures: tuple[str, ...], paired: bool) -> Statistic:
    """They must all be effect sizes, or none."""
    is_direct = paired or measures[0] in EFFECT_SIZES
    return require_compiled(measures) if is_direct else difference(measures)


def differences_of(pairs: Data) -> Data:
    (sample,) = pairs.samples
    with np.errstate(over="ignore"):
        differences = np.subtract(sample.columns[0], sample.columns[1], dtype=np.float64)
    if np.isinf(differences).any():
        raise ValueError("`x` - `y` overflows; rescale the data")
    samples = (replace(sample, columns=(differences,)),)
    return Data(samples, ("`x` - `y`",), pairs.omit, is_tallied=pairs.is_tallied)
