"""A long table, and work that a cluster's processes can import."""

import os
from pathlib import Path

import numpy as np
import pandas as pd


def long_table(rows=400):
    source = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "site": source.choice(["007", "NA", "bay", "cove"], rows, p=[0.4, 0.3, 0.15, 0.15]),
            "year": source.integers(2001, 2004, rows),
            "arm": source.choice(["a", "b"], rows),
            "x": np.where(source.random(rows) < 0.05, np.nan, source.lognormal(size=rows)),
            "w": source.lognormal(size=rows),
        }
    )


def die_once(block, marker, is_doomed):
    """Kills the worker that first gets the doomed block, without any clean-up."""
    if is_doomed(block) and not Path(marker).exists():
        Path(marker).touch()
        os._exit(1)
    return block
