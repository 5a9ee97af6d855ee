"""Confidence bounds on the quantiles of a population that varies over places and times."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.cautions import Caution, explain
from bootjack._engine.data.arrays import as_words, finite_vector, title_of
from bootjack._engine.runtime import options
from bootjack._engine.runtime.progress import Progress, ProgressOption
from bootjack._engine.schemes.streams import RandomSource, resolve_seed
from bootjack._engine.status import warn
from bootjack._engine.types import Floats
from bootjack._tolerance import doubts
from bootjack._tolerance.bands import find_bands
from bootjack._tolerance.components import Summary, estimate
from bootjack._tolerance.fit import Band, Fit
from bootjack._tolerance.goal import Goal
from bootjack._tolerance.margins import choose_rule
from bootjack._tolerance.methods import (
    DEFAULTS,
    INDEPENDENT,
    METHODS,
    Method,
    check_content,
    order_statistic,
)
from bootjack._tolerance.model import check_spread, fit_model, log_variance, standardize
from bootjack._tolerance.observations import observe
from bootjack._tolerance.result import ToleranceBound
from bootjack._tolerance.strata import Strata


def tolerance_bound(
    y: ArrayLike,
    rows: Any = None,
    columns: Any = None,
    *,
    quantile: ArrayLike | None = None,
    content: ArrayLike | None = None,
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
        One or several; by default 0.9. From 0.5 up the bound is an upper one, and below, a lower.
    content
        In place of `quantile`: give the two ends of an interval that holds at least this share of
        the population. Smith's methods have no such interval.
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
        then gives the bound as a function of it, with the stated confidence at each value. The
        default methods allow for the error of this line, and of a fitted power.
    n_resamples, n_calibrations, rng
        For Smith's methods: how many data sets to simulate for a bound and for its calibration,
        and from what seed. The default methods draw nothing at random, and do not use them.

    Notes
    -----
    An upper bound is an upper confidence limit for a quantile. Except with the nonparametric
    method, it is the mean plus a multiple of the standard deviation, on a scale on which the
    population is taken to be normal. Observations that share a row or column are correlated, so a
    bound that ignores the design misses far more often than its level says.

    References
    ----------
    R. W. Smith (2002), "The use of random-model tolerance intervals in environmental monitoring and
    regulation".

    Examples
    --------
    >>> import bootjack as bj
    >>> round(bj.tolerance_bound([4.1, 5.0, 5.3, 4.6, 6.0]).bound, 2)
    7.44
    """
    name = options.choice("method", method or ("standard" if rows is None else "uniform"), METHODS)
    is_pair = options.flag("two_sided", two_sided)
    confidence = options.level("confidence_level", confidence_level)
    is_interval = content is not None
    if is_interval:
        check_content(name, quantile, is_pair)
    asked = content if content is not None else 0.9 if quantile is None else quantile
    shares = _shares("content" if is_interval else "quantile", asked, is_pair)
    workers = options.worker_count(workers)
    data = observe(y, rows, columns, covariate, nested=nested, nan_policy=nan_policy)
    check_spread(data)
    # The methods for independent data have no use for a design, so they accept any.
    has_design = rows is not None and name not in INDEPENDENT
    design = data.design() if has_design or name not in (*DEFAULTS, *INDEPENDENT) else None
    alpha = (1 - confidence) / (2 if is_pair else 1)
    goals = [Goal(share, alpha, is_interval) for share in shares.tolist()]
    chosen = Method.check(name, alpha, n_resamples, n_calibrations)
    seed = resolve_seed(rng) if chosen.n_simulations else None

    rule = None
    if name in DEFAULTS:
        scores = None if data.covariate is None else standardize(data.covariate)[0]
        strata = Strata.of(*data.labels()) if has_design else None
        rule = choose_rule(len(data.values), strata, scores)
    deviance = rule.deviance if rule else log_variance
    model, profile = fit_model(data, transform, offset, power, deviance)
    if rule and profile and model.line and rule.df < 2:
        raise ValueError(
            "a line and a power can fit three values exactly, which leaves no spread; give `power`"
        )
    summary = None if design is None else Summary.of(design, model.residuals)
    with Progress(progress, chosen.n_simulations, "simulations") as report:
        if rule:
            found = _of_bands(find_bands(model, rule, goals, profile), alpha, model.line is None)
        elif summary:
            found = _of_smith(chosen, goals, summary, seed, workers, report)
        else:
            found = _of_ranks(goals, model.residuals)

    is_both = is_pair or is_interval
    signs = (
        np.outer([-1, 1], np.ones(len(goals))) if is_both else np.where(shares < 0.5, -1.0, 1)[None]
    )
    limits = np.where(signs < 0, found.lower, found.upper) * (np.nan if data.propagates else 1)
    bands = () if data.propagates else found.bands
    fit = Fit(
        model.transform,
        model.line,
        limits,
        data.values,
        data.covariate,
        model.residuals,
        bands,
        signs,
    )
    normality = doubts.check_normality(data, model.residuals)
    cautions = doubts.assess(name, data, normality, has_fitted_power=profile is not None)
    wording = doubts.wording(name, fit)
    advice = explain(np.asarray(cautions, np.uint32), wording)
    problems = []
    if np.isinf(fit.bounds(None)).any():
        problems.append(
            "The bound lies beyond the range of the transform, so it is infinite."
            + (" Fixing `power`, or a log transform, may give a finite one." if profile else "")
        )
    is_ignored = cautions & Caution.DESIGN_IGNORED.bit
    warn([wording[Caution.DESIGN_IGNORED]] * bool(is_ignored) + problems)
    components = estimate(summary, data) if summary and has_design else None
    remarks = components.notes if components else data.notes()

    def as_asked(values: Floats) -> Any:
        return values if np.ndim(asked) else float(values[0])

    return ToleranceBound(
        quantile=as_asked((1 + shares) / 2 if is_interval else shares),
        content=as_asked(shares) if is_interval else None,
        calibrated_alpha=as_asked(found.alphas),
        confidence_level=confidence,
        two_sided=is_both,
        components=components,
        normality=normality,
        n=len(data.values),
        n_omitted=data.n_omitted,
        seed=seed,
        notes=(*advice, *problems, *remarks),
        _method=chosen,
        _fit=fit,
        _errors=found.errors,
        _curves=found.curves,
        _cautions=cautions,
        _titles=as_words(title_of(y), title_of(covariate)),
    )


def _shares(name: str, given: ArrayLike, is_pair: bool) -> Floats:
    shares = finite_vector(f"`{name}`", given)
    if not len(shares):
        raise ValueError(f"`{name}` is empty")
    for value in shares.tolist():
        options.level(name, value)
    if is_pair and (shares < 0.5).any():
        raise ValueError(
            "with `two_sided=True`, `quantile` is that of the upper bound, so at least 0.5; "
            f"got {shares.min():g}"
        )
    return shares


class _Found(NamedTuple):
    """On the scale of the residuals, for each quantile and its mirror image."""

    lower: Floats
    upper: Floats
    alphas: Floats
    bands: tuple[Band, ...] = ()
    errors: Floats | None = None
    curves: Floats | None = None


def _of_bands(bands: tuple[Band, ...], alpha: float, is_level: bool) -> _Found:
    margins = bands[0].margins[len(bands[0].margins) // 2]
    centre = bands[0].line.height if is_level else 0
    return _Found(centre - margins, centre + margins, np.full(len(margins), alpha), bands)


def _of_ranks(goals: Sequence[Goal], values: Floats) -> _Found:
    ranks, risks = zip(*(order_statistic(len(values), goal) for goal in goals), strict=True)
    ordered = np.sort(values)
    return _Found(ordered[::-1][list(ranks)], ordered[list(ranks)], np.array(risks))


def _of_smith(
    method: Method,
    goals: Sequence[Goal],
    summary: Summary,
    seed: int | None,
    workers: int,
    progress: Progress,
) -> _Found:
    found = summary.design.margins(
        summary.squares, method.options(goals), seed=seed or 0, workers=workers, progress=progress
    )
    margins = summary.unit * np.array([margin.above_mean for margin in found])
    return _Found(
        summary.mean - margins,
        summary.mean + margins,
        np.array([margin.alpha for margin in found]),
        errors=summary.unit * np.array([margin.error for margin in found]),
        curves=np.array([(m.levels, m.misses) for m in found]) if method.n_calibrations else None,
    )
