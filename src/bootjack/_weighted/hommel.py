"""Hommel's (1988) adjustment for multiple tests."""

import numpy as np

from bootjack._engine.types import Floats


def hommel(pvalues: Floats) -> Floats:
    """Each becomes the largest Simes p-value of any set of hypotheses that includes it.

    Of the sets of one size, that is the one with the largest other p-values (Wright 1992).
    """
    order = np.argsort(pvalues)
    ordered, count = pvalues[order], len(pvalues)
    adjusted = np.empty(count)
    for i in range(count):
        others = np.delete(ordered, i)
        sets = (np.sort(np.append(others[start:], ordered[i])) for start in range(count))
        adjusted[order[i]] = max((len(s) * s / np.arange(1, len(s) + 1)).min() for s in sets)
    return adjusted
