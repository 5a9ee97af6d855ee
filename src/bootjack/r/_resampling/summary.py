"""The table that R prints for a "boot" object."""

import numpy as np

from bootjack._engine.types import Array, Floats
from bootjack.r._arithmetic import mean, sd
from bootjack.r._format import format_matrix

_HEADINGS = {
    "original": "original",
    "bias": " bias  ",
    "standard_error": " std. error",
    "raw_mean": " mean(t*)",
}
_HEADINGS_WITHOUT_T0 = {"mean": "mean", "standard_error": "std. error"}


def log_likelihoods(frequencies: Array, weights: Floats) -> Floats:
    """Of each resample (a row) under each row of weights (a column)."""
    logs = frequencies @ np.log(np.where(weights > 0, weights, 1)).T
    if not weights.all():
        logs[(frequencies > 0) @ (weights == 0).T] = -np.inf
    return np.asarray(logs)


def importance_ratios(frequencies: Array, weights: Floats, counts: Array) -> Floats:
    """Each resample's likelihood under equal weights over that under the mixture that was used.

    Hesterberg (1995). They are scaled freely, since only their ratios matter.
    """
    logs = log_likelihoods(frequencies, weights)
    shift = logs.max(axis=1)
    log_mixture = shift + np.log(np.exp(logs - shift[:, None]) @ counts)
    return np.asarray(np.exp(log_mixture.min() - log_mixture))


def bias_and_error(t0: Floats | None, t: Floats, ratios: Floats | None) -> dict[str, Floats]:
    defined = [column[~np.isnan(column)] for column in t.T]
    means = raw_means = np.array([mean(column) for column in defined])
    errors = np.array([sd(column) for column in defined])
    if ratios is not None and np.ptp(ratios) > 1e-8:
        means, errors = np.transpose([_reweighted(column, ratios) for column in t.T])
    if t0 is None:
        return {"mean": means, "standard_error": errors}
    table = {"original": t0, "bias": means - t0, "standard_error": errors}
    return table if ratios is None else table | {"raw_mean": raw_means}


def _reweighted(values: Floats, ratios: Floats) -> tuple[float, float]:
    finite = np.isfinite(values)
    if not finite.any():
        return np.nan, np.nan
    centre = np.average(values[finite], weights=ratios[finite])
    return centre, np.sqrt(np.average((values[finite] - centre) ** 2, weights=ratios[finite]))


def describe_boot(
    title: list[str], call: str, labels: list[str], summary: dict[str, Floats], t: Floats
) -> str:
    lines = ["", *title, "", "Call:", call, "", "", "Bootstrap Statistics :"]
    names, is_empty = np.array(labels), np.isnan(t).all(axis=0)
    headings = _HEADINGS if "original" in summary else _HEADINGS_WITHOUT_T0
    if not is_empty.all():
        columns = {headings[key]: values[~is_empty] for key, values in summary.items()}
        lines += format_matrix(names[~is_empty].tolist(), columns)
    return "\n".join(lines + [f"WARNING: All values of {name} are NA" for name in names[is_empty]])
