"""Confidence bounds on the quantiles of a population that varies over places and times."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine import options
from bootjack._engine.arrays import finite_vector
from bootjack._engine.gaps import describe_omission
from bootjack._engine.progress import Progress, ProgressOption
from bootjack._engine.status import warn
from bootjack._engine.streams import RandomSource, resolve_seed
from bootjack._engine.types import Floats
from bootjack._tolerance.components import Summary, estimate
from bootjack._tolerance.methods import (
    INDEPENDENT,
    METHODS,
    Method,
    order_statistic,
    standard_factor,
)
from bootjack._tolerance.model import fit_model
from bootjack._tolerance.observations import make_design, observe
from bootjack._tolerance.result import Fit, ToleranceBound


def tolerance_bound(
    y: ArrayLike,
    rows: Any = None,
    columns: Any = None,
    *,
    quantile: ArrayLike = 0.90,
    confidence_level: float = 0.95,
    two_sided: bool = False,
    method: str | None = None,
    nested: bool = False,
    transform: str | None = None,
    offset: float = 0.0,
    power: float | None = None,
    covariate: ArrayLike | None = None,
    n_resamples: int | None = None,
    n_calibrations: int | None = None,
    nan_policy: str = "raise",
    rng: RandomSource = None,
    workers: int | None = None,
    progress: ProgressOption = None,
) -> ToleranceBound:
    """A value that, with the given confidence, a share `quantile` of the population lies below.

    `rows`, `columns`, `nested` and `nan_policy` are as in `variance_components`. Without `rows`,
    the observations are taken to be independent.

    Parameters
    ----------
    quantile
        One or several. The bound is an upper one from 0.5 up, and a lower one below 0.5.
    two_sided
        Give a pair, below the ``1 - quantile`` quantile and above the `quantile` one, that hold
        together. Each gets half of the risk.
    method
        ``"uniform"``, the default with a design; Smith's ``"bagui"``, ``"bagui-calibrated"``,
        ``"bootstrap"`` and ``"bootstrap-calibrated"``; or, for independent data, ``"standard"``,
        the default without a design, and ``"nonparametric"``.
    transform, offset, power
        Work on ``log(y + offset)`` with ``"log"``, or on Box and Cox's transform of ``y + offset``
        with ``"boxcox"``, and transform the bound back. `power` defaults to the likeliest from
        -5 to 5.
    covariate
        Regress the transformed values on it and bound the residuals. `ToleranceBound.bound_at`
        then gives the bound as a function of it.
    n_resamples, n_calibrations
        How many data sets to simulate for a bound, and for its calibration in Smith's calibrated
        methods. The defaults suit the method and the level.

    Examples
    --------
    >>> import bootjack as bj
    >>> round(bj.tolerance_bound([4.1, 5.0, 5.3, 4.6, 6.0]).bound, 2)
    7.44
    """
    name = options.choice("method", method or ("standard" if rows is None else "uniform"), METHODS)
    is_pair = options.flag("two_sided", two_sided)
    confidence = options.level("confidence_level", confidence_level)
    quantiles = _quantiles(quantile, is_pair)
    workers = options.worker_count(workers)
    data = observe(y, rows, columns, covariate, nested=nested, nan_policy=nan_policy)
    scale, line, residuals = fit_model(data, transform, offset, power)
    # The methods for independent data have no use for a design, so they accept any.
    has_design = rows is not None and name not in INDEPENDENT
    alone = np.arange(len(residuals))
    summary = Summary.of(data.design() if has_design else make_design(alone, alone), residuals)
    alpha = (1 - confidence) / (2 if is_pair else 1)
    chosen = Method.check(name, alpha, n_resamples, n_calibrations, summary.design)
    seed = resolve_seed(rng) if chosen.n_simulations else None

    with Progress(progress, chosen.n_simulations, "simulations") as report:
        lower, upper, alphas = _limits(chosen, quantiles, residuals, summary, seed, workers, report)
    limits = np.stack([lower, upper]) if is_pair else np.where(quantiles < 0.5, lower, upper)[None]
    if data.propagates:
        limits = np.full_like(limits, np.nan)
    fit = Fit(scale, line, limits, data.values, data.covariate, residuals)

    problems = []
    if rows is not None and name in INDEPENDENT:
        problems.append(
            f"The {name} method ignores the rows and columns. If they matter, its bound misses far "
            "more often than its level says; leave out `method` to allow for them."
        )
    if np.isinf(fit.bounds(None)).any():
        problems.append("The bound lies beyond the range of the transform, so it is infinite.")
    warn(problems)
    components = estimate(summary, data) if has_design else None
    return ToleranceBound(
        quantile=quantiles if np.ndim(quantile) else float(quantiles[0]),
        calibrated_alpha=alphas if np.ndim(quantile) else float(alphas[0]),
        confidence_level=confidence,
        two_sided=is_pair,
        components=components,
        n=len(residuals),
        n_omitted=data.n_omitted,
        seed=seed,
        notes=(*problems, *(components.notes if components else describe_omission(data.n_omitted))),
        _method=chosen,
        _fit=fit,
    )


def _quantiles(quantile: ArrayLike, is_pair: bool) -> Floats:
    quantiles = finite_vector("`quantile`", quantile)
    if not len(quantiles):
        raise ValueError("`quantile` is empty")
    for value in quantiles.tolist():
        options.level("quantile", value)
    if is_pair and (quantiles < 0.5).any():
        raise ValueError(
            "with `two_sided=True`, `quantile` is that of the upper bound, so at least 0.5; "
            f"got {quantiles.min():g}"
        )
    return quantiles


def _limits(
    method: Method,
    quantiles: Floats,
    values: Floats,
    summary: Summary,
    seed: int | None,
    workers: int,
    progress: Progress,
) -> tuple[Floats, Floats, Floats]:
    """For each quantile and its mirror image, the lower and upper bound, and the alpha used."""
    n, wanted = len(values), quantiles.tolist()
    if method.name == "nonparametric":
        ranks, risks = zip(*(order_statistic(n, q, method.alpha) for q in wanted), strict=True)
        ordered = np.sort(values)
        return ordered[::-1][list(ranks)], ordered[list(ranks)], np.array(risks)
    if method.name == "standard":
        margins = summary.sd * np.array([standard_factor(n, q, method.alpha) for q in wanted])
        alphas = np.full(len(wanted), method.alpha)
    else:
        request = method.options(wanted, workers)
        found = summary.design.margins(
            summary.squares, request, seed=seed or 0, workers=workers, progress=progress
        )
        margins, alphas = np.transpose(found) * [[summary.unit], [1]]
    return summary.mean - margins, summary.mean + margins, alphas
