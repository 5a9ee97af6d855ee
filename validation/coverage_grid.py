"""How often the default and "auto" intervals hold the truth, and whether they say so when not."""

import argparse
import warnings
import zlib
from collections.abc import Iterable

import numpy as np
import pandas as pd

import bootjack as bj
from grid_cases import Case
from grids import GRIDS

KEYS = ["design", "statistic", "population", "n"]
# The least coverage of "auto" in each family, and the size from which it applies.
LEAST = {
    "quantiles": (0.93, 0),
    "proportions": (0.93, 0),
    "symmetric means": (0.93, 0),
    "strata": (0.93, 0),
    "skewed means": (0.90, 10),
    "weighted means": (0.90, 10),
    "SDs": (0.88, 10),
    "clustered means": (0.93, 0),
    "means of series": (0.92, 0),
}
MOST_SILENT, MOST_NEEDLESS, MOST_LENGTH, WELL_COVERED = 0.075, 0.10, 1.2, 0.94
# The series of a call share their resamples, so each case takes several calls.
DATA_SETS_PER_CALL = 250


def measure(case: Case, n_datasets: int, workers: int | None = None) -> dict:
    keys = {key: getattr(case, key) for key in KEYS}
    rng, truth = np.random.default_rng(zlib.crc32(str(keys).encode())), case.truth()
    found = {False: [], True: []}
    for _ in range(-(-n_datasets // DATA_SETS_PER_CALL)):
        samples = case.draw(rng, DATA_SETS_PER_CALL)
        for is_auto, parts in found.items():
            with warnings.catch_warnings(action="ignore", category=bj.BootjackWarning):
                result = case.run(
                    samples,
                    is_auto,
                    axis=1,
                    n_resamples=1999,
                    rng=rng,
                    workers=workers,
                    progress=False,
                )
            parts.append([*result.confidence_interval, result.cautions != ""])
    row = keys | {name: getattr(case, name) for name in ("family", "is_continuous", "smallest")}
    for name, parts in zip(("default", "auto"), found.values(), strict=True):
        low, high, is_cautioned = np.concatenate(parts, axis=1)
        # With discrete data an end can equal the truth, but for rounding.
        holds = (low <= truth + 1e-9) & (truth - 1e-9 <= high)
        row |= {
            f"{name}_covers": holds.mean(),
            f"{name}_cautions": is_cautioned.mean(),
            f"{name}_silent": np.mean(~holds & (is_cautioned == 0)),
            f"{name}_length": np.median(high - low),
            f"{name}_open": np.isinf(high - low).mean(),
        }
    return row | {"n_datasets": len(low)}


def run(cases: Iterable[Case], n_datasets: int, workers: int | None = None) -> pd.DataFrame:
    return pd.DataFrame(measure(case, n_datasets, workers) for case in cases)


def measures(table: pd.DataFrame) -> list[tuple[str, pd.Series, float, bool]]:
    """Each measure's name, its value by case, its limit, and whether that is an upper one."""
    table = table.set_index(KEYS)
    is_sound = table.default_covers >= WELL_COVERED
    found = [("The default misses, with no caution", table.default_silent, MOST_SILENT, True)]
    for family, (least, smallest) in LEAST.items():
        part = table[(table.family == family) & (table.smallest >= smallest)]
        if part.empty:
            continue
        if family == "SDs":
            found.append(("`auto` covers or cautions: SDs", 1 - part.auto_silent, least, False))
        else:
            found.append((f"`auto` covers: {family}", part.auto_covers, least, False))
    lengths = (table.auto_length / table.default_length)[is_sound & table.is_continuous]
    return [
        *found,
        ("`auto`'s median length over BCa's, where BCa covers", lengths, MOST_LENGTH, True),
    ]


def needless_cautions(table: pd.DataFrame) -> pd.Series:
    return table.default_cautions[(table.default_covers >= WELL_COVERED) & (table.smallest >= 100)]


def report(table: pd.DataFrame) -> None:
    print("| Measure | Cases | Mean | Worst | Limit |\n|---|---:|---:|---:|---:|")
    misses = []
    for name, values, limit, is_upper in measures(table):
        worst = values.max() if is_upper else values.min()
        print(f"| {name} | {len(values)} | {values.mean():.3f} | {worst:.3f} | {limit} |")
        beyond = values[values > limit if is_upper else values < limit]
        misses += [f"{name}: {value:.3f} for {', '.join(key)}" for key, value in beyond.items()]
    rates, silent = needless_cautions(table), table.auto_silent
    name = "Cautions where the default covers, n ≥ 100"
    print(f"| {name} | {len(rates)} | {rates.mean():.3f} | | {MOST_NEEDLESS} on average |")
    name = "`auto` misses, with no caution"
    print(f"| {name} | {len(silent)} | {silent.mean():.3f} | {silent.max():.3f} | |")
    print("\nBeyond the limit:", *misses or ["none"], sep="\n  ")


def plot(table: pd.DataFrame, path: str) -> None:
    from matplotlib.figure import Figure

    from bootjack._plots.style import BLUE, VERMILION

    figure = Figure((9, 4.2), layout="constrained")
    families = [*LEAST, "others"]
    places = table.family.map(families.index) + np.random.default_rng(0).uniform(
        -0.3, 0.3, len(table)
    )
    for ax, name in zip(
        figure.subplots(1, 2, sharex=True, sharey=True), ("default", "auto"), strict=True
    ):
        covers, is_cautioned = table[f"{name}_covers"].clip(0.6), table[f"{name}_cautions"] >= 0.5
        ax.axvline(0.95, color="grey", linewidth=0.8)
        ax.plot(
            covers[~is_cautioned],
            places[~is_cautioned],
            "o",
            color=BLUE,
            markersize=3,
            label="most data sets get no caution",
        )
        ax.plot(
            covers[is_cautioned],
            places[is_cautioned],
            "x",
            color=VERMILION,
            markersize=4,
            label="most get a caution",
        )
        ax.set(
            title='method="auto"' if name == "auto" else "The default",
            xlabel="coverage of 95% intervals (shown from 0.6)",
        )
        ax.set(yticks=range(len(families)), yticklabels=families, ylim=(len(families) - 0.5, -0.5))
    figure.legend(
        *ax.get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False
    )
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--grids", nargs="+", choices=GRIDS, default=list(GRIDS))
    parser.add_argument("--datasets", type=int, default=4000)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--csv", help="write every case to this file")
    parser.add_argument("--plot", help="draw every case in this file")
    options = parser.parse_args()
    tables = {}
    for name in options.grids:
        tables[name] = run(GRIDS[name](), options.datasets, options.workers)
        print(f"\nThe {name} grid: {len(tables[name])} cases\n")
        report(tables[name])
    everything = pd.concat(tables, names=["grid", None]).reset_index(0).reset_index(drop=True)
    if options.csv:
        everything.to_csv(options.csv, index=False, float_format="%.4g")
    if options.plot:
        plot(everything, options.plot)


if __name__ == "__main__":
    main()
