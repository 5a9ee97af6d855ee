"""Everything is paired by position, where a user of pandas may expect it to be by label."""

import itertools
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from bootjack._engine.runtime.imports import if_imported
from bootjack._engine.status import warn


def warn_if_misaligned(*groups: Mapping[str, Any], axis: int = 0) -> None:
    """Each group names arguments that are paired along `axis`. Only pandas objects are examined."""
    if (pd := if_imported("pandas")) is None:
        return
    for group in groups:
        labelled = [item for item in group.items() if isinstance(item[1], pd.Series | pd.DataFrame)]
        for (first, a), (second, b) in itertools.combinations(labelled, 2):
            if _share_labels_elsewhere(a.axes[axis % a.ndim], b.axes[axis % b.ndim]):
                keyword = "columns" if axis % b.ndim else "index"
                source = "columns" if axis % a.ndim else "index"
                warn(
                    [
                        f"{first} (a) and {second} (b) have the same labels in different places, "
                        "but were paired by position. To pair them by label, pass "
                        f"`b.reindex({keyword}=a.{source})`; if position is right, `b.to_numpy()`."
                    ]
                )
                return


def _share_labels_elsewhere(a: Any, b: Any) -> bool:
    if len(a) != len(b) or a.equals(b):  # unequal lengths are an error of their own
        return False
    # As codes, labels of any two types can be compared. A missing one is -1.
    both = np.concatenate(
        [index.to_numpy(None if a.dtype == b.dtype else object) for index in (a, b)]
    )
    codes = sys.modules["pandas"].factorize(both)[0].reshape(2, -1)
    first, second = codes[:, codes[0] != codes[1]]
    return bool(np.isin(first[first >= 0], second).any())
