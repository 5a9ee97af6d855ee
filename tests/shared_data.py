"""Data sets that may not be redistributed, in ../shared/data beside the checkout."""

from pathlib import Path

import pandas as pd
import pytest


def read_shared(name):
    path = Path(__file__).resolve().parents[2] / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"{name} is not distributed with the project")
    return pd.read_csv(path)
