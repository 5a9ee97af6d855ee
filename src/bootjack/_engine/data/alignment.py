"""Everything is paired by position, where a user of pandas or xarray may expect it by label."""

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np

from bootjack._engine.data.arrays import column_names, is_dask, is_data_array, is_frame
from bootjack._engine.status import warn


def warn_if_misaligned(*groups: Mapping[str, Any], axis: int = 0) -> None:
    """Each group names arguments that are paired along `axis`. Only labelled ones are examined."""
    for group in map(_checked_against_counts, groups):
        labelled = [item for item in group.items() if _is_labelled(item[1])]
        for (first, a), (second, b) in itertools.combinations(labelled, 2):
            if problem := _problem(a, b, axis):
                warn([f"{first} (a) and {second} (b) {problem}"])
                return


def labels_along(values: Any, axis: int) -> Any:
    """A pandas index, or None if this axis has no labels in memory."""
    if not _is_labelled(values):
        return None
    axis %= _ndim(values)
    if is_data_array(values):
        return values.indexes.get(values.dims[axis])
    if hasattr(type(values), "axes") and not is_dask(values):
        return values.axes[axis]
    import pandas as pd

    return pd.Index(column_names(values)) if axis else None


def has_named_dimensions(values: Any) -> bool:
    """xarray makes up names from positions, which say nothing."""
    return is_data_array(values) and not all(str(d).startswith("dim_") for d in values.dims)


def _checked_against_counts(group: Mapping[str, Any]) -> Mapping[str, Any]:
    """The labels of counts are often the values that they count, as after `value_counts`.

    Without the vectors that this settles, whose own labels then say nothing.
    """
    name = next((name for name in group if name.endswith("`counts`")), "")
    index = labels_along(group.get(name), 0)
    if index is None or index.empty or _ndim(group[name]) != 1:
        return group
    import pandas as pd

    if isinstance(index, pd.RangeIndex) and index.equals(pd.RangeIndex(len(index))):
        return group
    levels = [index.get_level_values(i).to_numpy(object) for i in range(index.nlevels)]
    unsettled = dict(group)
    for other, given in group.items():
        is_vector = isinstance(given, list | tuple | range) or _ndim(given) == 1
        if other == name or not is_vector or hasattr(type(given), "__dask_graph__"):
            continue
        if (own := labels_along(given, 0)) is not None and own.equals(index):
            continue
        if (values := np.asarray(given, object)).shape != index.shape:
            continue
        try:
            codes = pd.factorize(np.concatenate([values, *levels]))[0].reshape(-1, len(index))
        except TypeError:  # values that cannot be labels
            continue
        if (codes[0] == codes[1:]).all(axis=1).any():
            del unsettled[other]
        elif (np.sort(codes[0]) == np.sort(codes[1:])).all(axis=1).any():
            warn([_OTHER_ORDER.format(name, other)])
            return {}
    return unsettled


_OTHER_ORDER = (
    "The labels of {0} are the values of {1} in another order, but the two were paired by "
    "position. To pair them by label, give the index of the counts as the values; if position is "
    "right, pass `counts.to_numpy()`."
)


def _is_labelled(values: object) -> bool:
    if values is None or type(values) is np.ndarray:
        return False
    is_known = hasattr(type(values), "axes") or is_frame(values) or is_data_array(values)
    return is_known and _ndim(values) > 0


def _ndim(values: Any) -> int:
    return 2 if is_frame(values) else int(getattr(values, "ndim", 0))


def _problem(a: Any, b: Any, axis: int) -> str:
    labels, others = labels_along(a, axis), labels_along(b, axis)
    # Unequal lengths are an error of their own.
    is_comparable = labels is not None and others is not None and len(labels) == len(others)
    differ = is_comparable and not labels.equals(others)
    if is_data_array(a) and is_data_array(b):
        one, other = a.dims[axis % a.ndim], b.dims[axis % b.ndim]
        is_crossed = one != other and (one in b.dims or other in a.dims)
        if is_crossed and has_named_dimensions(a) and has_named_dimensions(b):
            return (
                f"were paired by position, so {one!r} with {other!r}. Transpose them into one "
                "order; if position is right, pass `b.data`."
            )
        if differ and one == other:
            return (
                f"have different coordinates along {one!r}, but were paired by position. To pair "
                "them by label, use `xarray.align`; if position is right, pass `b.data`."
            )
    if not differ or not share_labels_elsewhere(labels, others):
        return ""
    start = "have the same labels in different places, but were paired by position. To pair them"
    if not all(hasattr(type(each), "reindex") and not is_data_array(each) for each in (a, b)):
        return (
            f"{start} by label, put them in one order; if position is right, pass `b.to_numpy()`."
        )
    keyword, source = ("columns" if axis % each.ndim else "index" for each in (b, a))
    return (
        f"{start} by label, pass `b.reindex({keyword}=a.{source})`; if position is right, "
        "`b.to_numpy()`."
    )


def share_labels_elsewhere(a: Any, b: Any) -> bool:
    import pandas as pd

    # As codes, labels of any two types can be compared. A missing one is -1.
    both = np.concatenate(
        [index.to_numpy(None if a.dtype == b.dtype else object) for index in (a, b)]
    )
    codes = pd.factorize(both)[0].reshape(2, -1)
    first, second = codes[:, codes[0] != codes[1]]
    return bool(np.isin(first[first >= 0], second).any())
