"""Regenerates Tables 1 to 4 of Smith (2002) at its sizes, and adds the uniform bound."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import bootjack as bj

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from smith_designs import COUNTS, components

PUBLISHED = pd.read_csv(Path(__file__).with_suffix(".csv"), comment="#", dtype={"components": str})
DATA_SETS = {
    "bootstrap-calibrated": 2000,
    "bagui-calibrated": 3000,
    "bagui": 3000,
    "standard": 3000,
    "uniform": 10_000,
}
SIZES = {
    "bootstrap-calibrated": {"n_calibrations": 300, "n_resamples": 300},
    "bagui-calibrated": {"n_calibrations": 1000},
}


def noncoverage(line: int, method: str) -> float:
    case = PUBLISHED.loc[line]
    return bj.simulate.tolerance_noncoverage(
        COUNTS[case.design],
        components(case.components)[0],
        method=method,
        quantile=case["quantile"],
        confidence_level=1 - case.alpha,
        n_datasets=DATA_SETS[method],
        **SIZES.get(method, {}),
        rng=line,
        progress=False,
    ).noncoverage


def standard_errors_apart(ours: float, published: float, method: str) -> float:
    """Both rates are estimates, and the published one is rounded."""
    rate = (ours + published) / 2
    return (ours - published) / np.sqrt(2 * rate * (1 - rate) / DATA_SETS[method] + 1e-6 / 12)


def main() -> None:
    print("Ours (published). A star marks a difference of over three standard errors.")
    for table, cases in PUBLISHED.groupby("table"):
        print(f"\n| Table {table} | α | p |", " | ".join(DATA_SETS), "|\n|---" + "|---:" * 7 + "|")
        found = []
        for line, case in cases.iterrows():
            found.append({method: noncoverage(line, method) for method in DATA_SETS})
            cells = [cell(rate, case.get(method), method) for method, rate in found[-1].items()]
            name = f"{case.design} {case.components} | {case.alpha} | {case['quantile']}"
            print(f"| {name} |", " | ".join(cells), "|", flush=True)
        for summary in ("mean", "max"):
            ours = pd.DataFrame(found).agg(summary)
            theirs = cases[cases.columns.intersection(DATA_SETS)].agg(summary)
            cells = [cell(ours[method], theirs.get(method)) for method in DATA_SETS]
            print(f"| {summary} | | |", " | ".join(cells), "|")


def cell(ours: float, published: float | None, method: str | None = None) -> str:
    if published is None:
        return f"{ours:.3f}"
    differs = method and abs(standard_errors_apart(ours, published, method)) > 3
    return f"{ours:.3f} ({published:.3f}){'*' if differs else ''}"


if __name__ == "__main__":
    main()
