"""Data sets that may not be redistributed, in ../shared/data beside the checkout."""

from pathlib import Path

import pandas as pd
import pytest


def shared_path(name):
    path = Path(__file__).resolve().parents[3] / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"{name} is not distributed with the project")
    return path


def read_shared(name):
    return pd.read_csv(shared_path(name))
