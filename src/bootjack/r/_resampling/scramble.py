"""Phase scrambling (Davison and Hinkley 1997, algorithm 8.1)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from bootjack._engine.data.arrays import finite_vector
from bootjack._engine.schemes.r_generator import RNG
from bootjack._engine.types import Floats


def scrambler(data: Any, has_normal_margins: bool, rng: RNG) -> Callable[[], Any]:
    """Draws series of the form of `data`."""
    if data.shape[1:] not in ((), (1,)):
        raise ValueError(f'sim="scramble" takes a single series; got shape {data.shape}')
    values = finite_vector("`tseries`", np.ravel(np.asarray(data)))
    source = values if has_normal_margins else _normal_scores(values)
    centre, ordered = source.mean(), np.sort(values)
    spectrum = np.fft.fft(source - centre)

    def draw() -> Any:
        turned = spectrum * np.exp(2j * np.pi * rng.runif(len(values)))
        # The real part averages each frequency with its mirror image, which halves the variance.
        series = centre + np.sqrt(2) * np.fft.ifft(turned).real
        if not has_normal_margins:
            series[np.argsort(series, kind="stable")] = ordered
        if hasattr(data, "columns"):
            return type(data)({data.columns[0]: series})
        return series.reshape(data.shape)

    return draw


def _normal_scores(values: Floats) -> Floats:
    from scipy.special import ndtri
    from scipy.stats import rankdata

    return np.asarray(ndtri(rankdata(values) / (len(values) + 1)))
