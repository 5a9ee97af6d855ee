"""Packages that matter only if the caller has imported them."""

import importlib
import sys
from typing import Any


def if_imported(name: str) -> Any:
    """The module, or None. Waits for another thread that is still importing it."""
    return None if sys.modules.get(name) is None else importlib.import_module(name)
