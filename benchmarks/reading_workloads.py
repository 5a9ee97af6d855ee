"""The command line against a pandas script, as whole processes, on a large CSV file."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from harness import Workload

N_ROWS, N_SITES = 3_000_000, 100
SCRIPT = "import sys, pandas; print(pandas.read_csv(sys.argv[1]).groupby('site').lead.median())"


def python(*arguments: object) -> None:
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)


def medians(path: Path, workers: int) -> None:
    flags = ("--values", "lead", "--by", "site", "--statistic", "median", "--workers", workers)
    python("-m", "bootjack", "ci", path, *flags)


def large_file() -> Iterator[Workload]:
    rng = np.random.default_rng(0)
    sites = np.array([f"S{number:03}" for number in range(N_SITES)])
    columns = {
        "site": rng.choice(sites, N_ROWS),
        "year": rng.integers(1990, 2020, N_ROWS),
        "depth": rng.uniform(0, 50, N_ROWS).round(1),
        "lead": rng.lognormal(3, 1, N_ROWS).round(3),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "lead.csv")
        pd.DataFrame(columns).to_csv(path, index=False)
        yield Workload(
            f"ci --by, medians of {N_SITES} groups in {N_ROWS:,} rows of CSV",
            partial(medians, path),
            "pandas",
            {"medians without intervals": partial(python, "-c", SCRIPT, path)},
            0.5,
        )
