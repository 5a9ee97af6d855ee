"""Percentiles of several samples, on resamples of their clusters."""

import numpy as np

from bootjack import _core
from bootjack._engine.data.samples import Data
from bootjack._engine.runtime.progress import Progress, ProgressOption
from bootjack._engine.statistics import catalogue
from bootjack._engine.types import Floats


def replicate_clusters(
    series: Data,
    probabilities: Floats,
    kind: int,
    *,
    seed: int,
    count: int,
    workers: int,
    progress: ProgressOption,
) -> Floats:
    """By group, probability and replicate. One draw serves all, as clusters may span samples."""
    quantiles = catalogue.quantile(probabilities, method=kind).kernel()
    parts = [
        _core.Part(number, quantiles, [column], None)
        for number, sample in enumerate(series.samples)
        for column in range(len(sample.columns))
    ]
    program = _core.Program(parts, [], [], list(range(len(parts) * len(probabilities))))
    request = _core.Resampling(seed=seed, count=count)
    with Progress(progress, count) as report:
        found = _core.bootstrap(program, series.for_kernels(workers), request, True, report)
    return np.reshape(found.values, (len(parts), len(probabilities), count))
