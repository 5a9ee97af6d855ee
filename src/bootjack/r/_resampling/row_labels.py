"""pandas pairs rows by label where R pairs them by position, which can undo a resample.

A series that a statistic closes over is out of reach, and relabelling only the data would change
what is right today. So pandas is left as it is, and its first few calls are watched.
"""

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from types import CodeType, FrameType
from typing import Any

import numpy as np

from bootjack._engine.runtime.imports import if_imported
from bootjack._engine.types import Array

# The methods of an index through which pandas matches one set of labels to another.
_MATCHING = frozenset(
    {"join", "reindex", "union", "intersection", "get_indexer", "get_indexer_non_unique"}
)
_LOOKUP = frozenset({"get_indexer", "get_indexer_for"})
_MEMBERSHIP = frozenset({"isin", "difference", "drop"})
_WATCHED = _MATCHING | _LOOKUP | _MEMBERSHIP
# A caller of these has asked for labels to be matched.
_DELIBERATE = frozenset({"align", "join", "map", "merge", "reindex", "reindex_like"})
# In the errors with which pandas refuses to match them.
_OF_REPEATED_LABELS = ("duplicate labels", "duplicate indexes", "uniquely valued", "non-unique")
# Fewer labels than this may come in a permutation's order by chance.
_TELLING_LENGTH = 8

_REALIGNED = (
    "pandas paired rows by their labels in your function, where R pairs them by position, so "
    "the replicates would be wrong. Take the labels off each side: write "
    "`d.x.to_numpy()[i] - d.y.to_numpy()` for `d.x[i] - d.y`, or use "
    "`d.iloc[i].reset_index(drop=True)`. To match labels on purpose, call `.reindex`."
)
_LOOKED_UP = (
    "Your function looks up the indices among the labels of a pandas object that is not labelled "
    "0, 1, 2 and so on, but they are positions. Write `.iloc[i]`, or `.to_numpy()[i]`."
)
_MULTIPLIED = (
    "A row that was drawn several times has the same label each time. Your function joins or "
    "selects by those labels, so pandas multiplied such rows and the replicates would be wrong. "
    "Label the resample by position first: `d.iloc[i].reset_index(drop=True)`."
)
_UNMATCHED = (
    "Your function pairs rows that have the data's labels with rows labelled by position, so "
    "pandas matched none of them. Use `.to_numpy()` on one side, or pass "
    "`data.reset_index(drop=True)`."
)
_FRAME_HINT = (
    "The indices are positions, from 0. R's `d[i, ]` is `d.iloc[i]` in pandas, where `d[i]` "
    "selects columns; and `d$x[i]` is `d.x.to_numpy()[i]`."
)
_ARRAY_HINT = (
    "Unless it is a data frame, `data` reaches the statistic as a NumPy array. Write `d[i]` for "
    "`d.iloc[i]`, and `bootjack.r.sd(d[i])` for a Series' `.std()`."
)


def labels_of(data: Any) -> Any:
    """The index of a pandas frame or series, or None."""
    return data.index if hasattr(data, "iloc") else None


def lost_labels(function: Any, given_labels: Any) -> list[str]:
    """A named index, such as of years, holds data, which a function that reads it would miss."""
    if given_labels is None or given_labels.name is None or given_labels.dtype.kind not in "iuf":
        return []
    code = getattr(getattr(function, "func", function), "__code__", None)
    if code is None or not _reads_index(code) or _are_positions(given_labels):
        return []
    return [
        f"Your function reads an index, but the data's, {given_labels.name!r}, was replaced by "
        "positions from 0. Pass `data.reset_index()`, which keeps it as a column."
    ]


def _reads_index(code: CodeType) -> bool:
    """The names of a call's keywords, such as `level`, are a tuple among the constants."""
    return "index" in code.co_names or any(
        _reads_index(each)
        if isinstance(each, CodeType)
        else isinstance(each, tuple) and "level" in each
        for each in code.co_consts
    )


def _are_positions(labels: Any) -> bool:
    return labels.dtype.kind in "iuf" and np.array_equal(labels, np.arange(len(labels)))


def watched(call: Callable[[], Any], data: Any, indices: Array | None, given_labels: Any) -> Any:
    """The value of the call, unless pandas undid the resample during it.

    `given_labels` are those that the data had when the caller gave them. Without `indices`, those
    of the latest sample that the call drew are used.
    """
    if (pandas := if_imported("pandas")) is None:
        return call()
    watch = _Watch(pandas, data, indices, given_labels)
    # A profiler or a debugger may hold one of the two hooks, and must keep it.
    hooks = ((sys.getprofile(), sys.setprofile), (sys.gettrace(), sys.settrace))
    hook: Any = next((setter for holder, setter in hooks if holder is None), lambda _: None)
    try:
        hook(watch.see)
        try:
            value = call()
        finally:
            hook(None)
    except Exception as error:
        if watch.fault and not isinstance(error, KeyError):
            raise ValueError(watch.fault) from error
        if hint := watch.fault or _hint(error, pandas):
            error.add_note(hint)
        raise
    if watch.fault:
        raise ValueError(watch.fault)
    return value


def _hint(error: Exception, pandas: Any) -> str | None:
    if isinstance(error, AttributeError) and isinstance(error.obj, np.ndarray):
        return _ARRAY_HINT if hasattr(pandas.Series, error.name or "") else None
    if any(words in str(error) for words in _OF_REPEATED_LABELS):
        return _REALIGNED
    is_of_rows = isinstance(error, KeyError) and any(
        words in str(error) for words in ("None of [", "not in index", "array(")
    )
    return _FRAME_HINT if is_of_rows or type(error).__name__ == "InvalidIndexError" else None


class _Watch:
    def __init__(self, pandas: Any, data: Any, indices: Array | None, given_labels: Any) -> None:
        self.fault: str | None = None
        self._index_type, self._size = pandas.Index, len(data)
        own = labels_of(data)
        self._own = pandas.RangeIndex(len(data)) if own is None else own
        self._given = self._own if given_labels is None else given_labels
        self._indices, self._follows_samples = indices, indices is None

    def see(self, frame: FrameType, event: str, value: Any) -> None:
        name = frame.f_code.co_name
        if (
            event == "return"
            and name == "sample"
            and self._follows_samples
            and self._is_resample(value)
        ):
            self._indices = value
        if event != "call" or self.fault or name not in _WATCHED:
            return
        values = [frame.f_locals.get(each) for each in frame.f_code.co_varnames[:2]]
        if len(values) < 2 or not isinstance(values[0], self._index_type):
            return
        index: Any = values[0]
        other = values[1]
        is_of_indices = self._indices is not None and other is self._indices
        if name in _MEMBERSHIP:
            if is_of_indices and index.equals(self._own) and not _are_positions(index):
                self.fault = _LOOKED_UP
        elif name in _LOOKUP and is_of_indices:
            if self._is_mislabelled(index):
                self.fault = _LOOKED_UP
        elif not isinstance(other, self._index_type):
            return
        elif _is_implicit(frame) and not index.equals(other):
            if self._are_unrelated(index, other) or self._are_unrelated(other, index):
                self.fault = _UNMATCHED
            elif (
                self._undoes(index, other) or self._undoes(other, index)
            ) and not self._reads_strata(frame, index, other):
                self.fault = _REALIGNED
        elif _pairs_every_match(frame) and self._repeated(index) & self._repeated(other):
            self.fault = _MULTIPLIED

    def _are_unrelated(self, first: Any, second: Any) -> bool:
        """Whether the first labels rows by position, and the second by the data's text or dates."""
        if self._own.dtype.kind in "iuf" or not len(first) or not _are_positions(first):
            return False
        return len(second) == self._size and set(second) <= set(self._own)

    def _repeated(self, labels: Any) -> set[Any]:
        """The labels that repeat because their rows were drawn more than once."""
        if self._indices is None or labels.name not in (None, self._own.name):
            return set()
        counts, drawn = Counter(labels), Counter(self._own.take(self._indices))
        if not counts <= drawn:
            return set()
        given = Counter(self._own)
        return {label for label, count in counts.items() if count > 1 and given[label] == 1}

    def _is_resample(self, value: Any) -> bool:
        if not isinstance(value, np.ndarray) or value.dtype.kind != "i":
            return False
        return value.shape == (self._size,) and bool(((value >= 0) & (value < self._size)).all())

    def _is_mislabelled(self, index: Any) -> bool:
        is_of_rows = len(index) == self._size and index.dtype.kind in "iuf"
        return is_of_rows and not _are_positions(index)

    def _reads_strata(self, frame: FrameType, source: Any, target: Any) -> bool:
        """Whether a series is carried to the resample that is the same there, as strata are."""
        rows = self._indices
        is_carried = frame.f_back and frame.f_code.co_name in ("reindex", *_LOOKUP)
        if rows is None or not is_carried or len(source) != self._size:
            return False
        assert frame.f_back is not None
        held = frame.f_back.f_locals.values()
        series = [each for each in held if labels_of(each) is source and each.ndim == 1]
        is_same = (each.take(rows).set_axis(source).equals(each) for each in series)
        return (
            bool(series)
            and len(rows) == self._size
            and target.equals(source.take(rows))
            and all(is_same)
        )

    def _undoes(self, first: Any, second: Any) -> bool:
        """Whether these are row labels, and `second` has them in other places."""
        if first.equals(self._own) and second.equals(self._given):
            return True  # the data's were replaced by positions, but not some other object's
        rows = self._indices
        if rows is None or second.name not in (None, self._given.name, first.name):
            return False
        if len(first) == self._size and second.equals(first.take(rows)):
            return True
        originals = [labels for labels in (self._own, self._given) if len(labels) == self._size]
        is_sorted_union = len(first) >= self._size and first.is_monotonic_increasing
        if is_sorted_union and any(
            second.equals(labels.take(rows)) and not second.equals(labels) for labels in originals
        ):
            return True
        # Part of a resample, beside other rows. Labels of groups never repeat.
        if second.is_unique and (len(second) < _TELLING_LENGTH or len(set(rows)) < len(rows)):
            return False
        if second.is_unique and (_lies_within(second, first) or _lies_within(first, second)):
            return False  # one only lacks some rows of the other
        return any(
            _lies_within(second, labels.take(rows))
            and (_lies_within(first, labels) or _lies_within(first, labels.take(rows)))
            for labels in originals
        )


def _lies_within(part: Any, whole: Any) -> bool:
    """In the same order."""
    remaining = iter(whole.dropna().tolist())
    return all(label in remaining for label in part.dropna().tolist())


def _is_implicit(frame: FrameType) -> bool:
    """Whether pandas matches labels unasked, and not as a step of a lookup or within groups."""
    callers = list(_pandas_callers(frame))
    if not callers or ".indexes." in _module(callers[0]) or ".groupby." in _module(callers[-1]):
        return False
    return _method_called(callers) not in _DELIBERATE


def _pairs_every_match(frame: FrameType) -> bool:
    """Whether a label that is twice on each side gives four rows, which `drop` does not."""
    name, called = frame.f_code.co_name, _method_called(list(_pandas_callers(frame)))
    if name == "join":
        return called in ("join", "merge")
    return name == "get_indexer_non_unique" and called == "__getitem__"


def _pandas_callers(frame: FrameType) -> Iterator[FrameType]:
    while frame.f_back and _module(frame.f_back).startswith("pandas."):
        frame = frame.f_back
        yield frame


def _method_called(callers: list[FrameType]) -> str:
    """A decorator may stand between the caller and the method that it named."""
    named = (each.f_code.co_name for each in reversed(callers))
    return next((name for name in named if name != "wrapper"), "")


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))
