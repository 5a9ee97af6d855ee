"""`grouped` on a Dask data frame: each group is brought whole to one partition."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from bootjack._engine.results.tidy import NUMBERS
from bootjack._grouped.call import Call
from bootjack._grouped.keys import Titles
from bootjack._lazy.arrays import task_options

# A shuffle reorders rows, and a group's resamples depend on their order.
_PLACE = "__bootjack_place"

_Run = Callable[[Any, Titles, Call], Any]


def group_lazily(frame: Any, keys: Titles, call: Call, run: _Run) -> Any:
    fixed = task_options(call.options)
    call = replace(
        call, options={k: v for k, v in fixed.items() if k in call.options or call.takes(k)}
    )
    frame = frame[list(dict.fromkeys([*keys, *call.used_columns]))]
    # Without rows, a batched method still checks its options and shows its columns.
    meta = run(frame._meta, keys, call)
    if not call.is_batched:
        for name in NUMBERS[4:]:
            meta.insert(meta.columns.get_loc("n"), name, np.empty(0))
        if "auto" in (str(call.options.get(name)).lower() for name in ("method", "interval")):
            meta.insert(meta.columns.get_loc("cautions") + 1, "chosen_method", meta["status"])
    numbered = frame.map_partitions(_numbered, meta=_numbered(frame._meta, None))
    gathered = numbered.shuffle(on=list(keys)) if keys else numbered.repartition(npartitions=1)
    return gathered.map_partitions(
        _Partition(run, keys, call, meta), meta=meta, clear_divisions=True
    )


def _numbered(partition: Any, partition_info: dict[str, Any] | None = None) -> Any:
    first = (partition_info["number"] if partition_info else 0) << 40
    return partition.assign(**{_PLACE: first + np.arange(len(partition), dtype=np.int64)})


class _Partition:
    def __init__(self, run: _Run, keys: Titles, call: Call, meta: Any) -> None:
        self.run, self.keys, self.call, self.meta = run, keys, call, meta

    def __call__(self, partition: Any) -> Any:
        if not len(partition):
            return self.meta
        table = self.run(partition.sort_values(_PLACE), self.keys, self.call)
        return table.reindex(columns=self.meta.columns)
