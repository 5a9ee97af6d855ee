"""The six designs of Smith (2002), Figure 2, and the components of its Table 1."""

import numpy as np


def _digits(*rows):
    return np.array([[int(digit) for digit in row] for row in rows])


COUNTS = {
    "A": _digits("312", "231", "323"),
    "B": np.full((4, 7), 3),
    "C": np.full((5, 7), 1),
    "D": _digits("0304203", "2221302", "3313421", "1231331", "4142134"),
    "E": _digits("1300000", "0421000", "0003200", "0000220", "0000013"),
    "F": _digits("1300000", "0021000", "0000320", "0000002"),
}
SCENARIOS = (
    *("0001", "0011", "0010", "0111", "1112", "1011", "1222", "1122", "0101", "1001"),
    *("2112", "1212", "1121", "1111", "0100", "1000", "2122", "1100", "2121", "1101"),
    *("1010", "1221", "2212", "2221", "1110", "0110", "2111", "1211", "2211"),
)


def components(*scenarios):
    return _digits(*scenarios)


def labels(counts):
    """The row and the column of each observation."""
    counts = COUNTS[counts] if isinstance(counts, str) else np.asarray(counts)
    rows, columns = np.indices(counts.shape)
    return np.repeat(rows, counts.ravel()), np.repeat(columns, counts.ravel())


def draw(rows, columns, truth, rng, count=()):
    """Normal observations with mean 0, one by one."""
    groups = [rows, columns, rows * (columns.max() + 1) + columns, np.arange(len(rows))]
    return sum(
        np.sqrt(variance) * rng.standard_normal((*count, group.max() + 1))[..., group]
        for variance, group in zip(truth, groups, strict=True)
    )
