"""Notes and cautions that speak of the statistics of one result, and of no others."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from bootjack._engine.cautions import Caution, Wording
from bootjack._engine.intervals import doubts
from bootjack._engine.intervals.auto import rates
from bootjack._engine.status import MESSAGES, Status
from bootjack._engine.types import Array, Statuses

_WITHOUT_CLASS = {
    "roc_auc": "the AUC is NaN",
    "average_precision": "the average precision is 0 without positives and 1 without negatives",
    "precision": "the precision is `zero_division` without predicted positives",
    "recall": "the recall is `zero_division` without positives",
    "f1": "the F1 is `zero_division` without true or predicted positives",
    "macro_f1": "the macro F1 is over the other classes",
}
# "auto" has formulas for these, which may have a width where the replicates have none.
_BY_FORMULA = (*rates.KERNELS, "mean", "sum", "median", "quantile")
_COUNT = re.compile(r"(?<=some resamples) \((up to )?[\d,]+ of [\d,]+\)")


def without_counts(sentence: str) -> str:
    """So that the same note from many results reads the same."""
    return _COUNT.sub("", sentence)


def _affected(kernels: Sequence[str], where: Any) -> list[str]:
    if not kernels or not np.any(where):
        return []
    rows: Any = np.reshape(where, (len(kernels), -1)).any(axis=1)
    return list(dict.fromkeys(kernel for kernel, row in zip(kernels, rows, strict=True) if row))


def messages(
    status: Statuses, kernels: Sequence[str], lacks_class: Array | None, replicates: Array | None
) -> dict[Status, str]:
    words = dict(MESSAGES)
    is_short = (status & Status.MISSING_CLASS.bit) != 0
    if effects := [_WITHOUT_CLASS[k] for k in _affected(kernels, is_short) if k in _WITHOUT_CLASS]:
        effect = "; ".join(effects)
        n_lacking = 0 if lacks_class is None else np.count_nonzero(lacks_class)
        if n_lacking == np.count_nonzero(is_short):
            text = f"The data themselves lack a class, so {effect}. Check the labels."
        else:
            text = words[Status.MISSING_CLASS].replace(". ", f". There {effect}. ", 1)
            text += f" In {n_lacking:,} of these results the data lack one too." * bool(n_lacking)
        words[Status.MISSING_CLASS] = text
    if "geometric_mean" in _affected(kernels, status & Status.UNDEFINED_ESTIMATE.bit):
        words[Status.UNDEFINED_ESTIMATE] += " A negative value does that to a geometric mean."
    has_nan = (status & Status.UNDEFINED_REPLICATES.bit) != 0
    if replicates is not None and has_nan.any():
        counts, total = np.isnan(replicates).sum(axis=-1)[has_nan], replicates.shape[-1]
        share = f"({'up to ' * bool(np.ptp(counts))}{counts.max():,} of {total:,})"
        words[Status.UNDEFINED_REPLICATES] = (
            "The statistic was NaN on every resample."
            if counts.min() == total
            else words[Status.UNDEFINED_REPLICATES].replace("resamples", f"resamples {share}")
        )
    return words


def cautions(
    bits: Statuses, kernels: Sequence[str], *, is_flat: Any, is_contrast: bool, is_auto: bool
) -> Wording:
    """Offers "auto" only where it helps. `is_flat` marks the results that cannot vary."""
    if is_auto:
        return doubts.wording(None)
    words = dict(doubts.wording("method"))
    for caution in (Caution.RARE_CLASS, Caution.NEAR_LIMIT):
        found = _affected(kernels, bits & caution.bit)
        if not is_contrast and (mended := [k for k in found if k in rates.KERNELS]):
            names = " and ".join(mended).replace("f1", "F1")
            words[caution] += f' For the {names}, so would method="auto".'
    is_few = (bits & Caution.FEW_VALUES.bit) != 0
    found = _affected(kernels, is_few)
    if found and not {*found} & {*_BY_FORMULA} and np.all(is_flat | ~is_few):
        words[Caution.FEW_VALUES] = doubts.wording(None)[Caution.FEW_VALUES]
    return words
