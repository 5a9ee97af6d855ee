"""Results that are plain lists in R, and print as such."""

import dataclasses
from typing import Any

import numpy as np

from bootjack._engine.types import Floats
from bootjack.r._format import format_matrix, format_together

_WIDTH = 80


class RList:
    """Prints the fields of a dataclass, apart from those that are None or not for `repr`."""

    def __repr__(self: Any) -> str:
        shown = {f.name: getattr(self, f.name) for f in dataclasses.fields(self) if f.repr}
        return "\n".join(
            "\n".join([f"${name.rstrip('_')}", *_lines(value), ""])
            for name, value in shown.items()
            if value is not None
        )


def _lines(value: Any) -> list[str]:
    if isinstance(value, str):
        return [value]
    array = np.atleast_1d(value).astype(np.float64)
    return _vector_lines(array) if array.ndim == 1 else _matrix_lines(array)


def _vector_lines(vector: Floats) -> list[str]:
    texts, margin = format_together(vector.tolist()), len(f"[{len(vector)}]")
    step = (_WIDTH - margin) // (len(texts[0]) + 1)
    return [
        " ".join([f"[{start + 1}]".rjust(margin), *texts[start : start + step]])
        for start in range(0, len(texts), step)
    ]


def _matrix_lines(matrix: Floats) -> list[str]:
    """Columns that do not fit go on in a block below."""
    names = [f"[{i + 1},]".rjust(len(f"[{len(matrix)},]")) for i in range(len(matrix))]
    lines, block = list[str](), dict[str, Floats]()
    for j, column in enumerate(matrix.T):
        added = {f"[,{j + 1}]": column}
        if len(format_matrix(names, block | added)[0]) > _WIDTH:
            lines += format_matrix(names, block)
            block = {}
        block |= added
    return lines + format_matrix(names, block)
