"""Loads the C++ library of an R from conda-forge. Import this before NumPy.

That R needs a later libstdc++ than the system's, and a process keeps the first that it loads.
"""

import ctypes
import os
from pathlib import Path

if home := os.environ.get("R_HOME"):
    library = Path(home).parent / "libstdc++.so.6"
    if library.exists():
        ctypes.CDLL(str(library))
