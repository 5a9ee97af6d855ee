"""`ci` and `weighted-mean`."""

import argparse

import bootjack as bj
from bootjack._engine.intervals.request import ALTERNATIVES, METHODS
from bootjack._engine.statistics.resolve import NAMES, require_compiled
from bootjack._weighted.formulas import FORMULAS
from bootjack.cli import _arguments as flags
from bootjack.cli._commands import AddCommand
from bootjack.cli._job import Job, run_keywords
from bootjack.cli._loading import load, unused_numbers


def add_commands(add: AddCommand) -> None:
    parser = add(
        "ci",
        "a confidence interval for a statistic",
        "sediment.csv --values nickel zinc --statistic median --by region",
        _ci,
    )
    flags.add_columns(parser, "--values", "each in turn; two for a statistic of pairs", many=True)
    parser.add_argument(
        "--statistic",
        nargs="+",
        action="extend",
        metavar="NAME",
        help=f"{', '.join(NAMES)} (default: mean)",
    )
    parser.add_argument(
        "--quantile",
        nargs="+",
        action="extend",
        type=float,
        metavar="P",
        help="quantiles, such as 0.9",
    )
    flags.add_columns(parser, "--strata", "resample within these groups")
    flags.add_choice(parser, "--method", METHODS, "BCa", "the interval")
    flags.add_choice(parser, "--alternative", ALTERNATIVES, "two-sided", "its sides")
    flags.add_file_options(parser)
    flags.add_run_options(parser, 9999)

    parser = add(
        "weighted-mean",
        "a weighted mean with its standard error",
        "rain.csv --values SO4 NO3 --weights subppt --by yrmonth --missing -9",
        _weighted_mean,
    )
    flags.add_columns(parser, "--values", "each in turn", many=True)
    flags.add_columns(parser, "--weights", "not negative", required=True)
    flags.add_choice(parser, "--method", (*FORMULAS, "bootstrap"), "cochran", "the standard error")
    flags.add_choice(
        parser, "--interval", METHODS, None, "by default normal, or BCa for the bootstrap"
    )
    flags.add_file_options(parser)
    flags.add_run_options(parser, 9999)


def _ci(arguments: argparse.Namespace, notes: list[str]) -> list[Job]:
    chosen = [*(arguments.statistic or []), *map(bj.statistics.quantile, arguments.quantile or [])]
    statistic = require_compiled(chosen if len(chosen) > 1 else chosen[0] if chosen else "mean")
    width = 2 if statistic.contrast != "none" else len(statistic.columns)
    data = load(arguments, notes, default=unused_numbers(width), labels=["strata"])
    names = data.roles["values"]
    if width == 2 and len(names) != 2:
        raise ValueError(f"the {statistic.name} needs two columns in --values")
    if "weights" in statistic.columns:
        data.refuse(names[1], data.frame[names[1]].to_numpy() < 0, "a weight is negative")
    keywords = run_keywords(arguments, "method", "alternative", "confidence_level")
    keywords |= {"statistic": statistic, "paired": width == 2}
    keywords |= {"strata": data.one("strata")} if arguments.strata else {}
    indices = range(len(statistic.measures)) if statistic.shape else [()]
    panels = [{"kind": kind, "index": i} for i in indices for kind in ("histogram", "qq")]
    return [
        Job(data.frame, data.by, bj.bootstrap, keywords | {"data": samples}, name, name, panels)
        for samples in ([names] if width == 2 else [[name] for name in names])
        for name in [", ".join(samples)]
    ]


def _weighted_mean(arguments: argparse.Namespace, notes: list[str]) -> list[Job]:
    data = load(arguments, notes, default=unused_numbers(1), numbers=["weights"])
    weights = str(data.one("weights"))
    # The weight of a row without any value is never used, whatever code it holds.
    is_used = data.frame[data.roles["values"]].notna().any(axis=1)
    data.frame[weights] = column = data.frame[weights].where(is_used).to_numpy()
    codes = " ".join(f"{code:.15g}" for code in sorted(set(column[column < 0]))[:5])
    data.refuse(
        weights, column < 0, f"a weight is negative; if such are codes, add --missing {codes}"
    )
    keywords = run_keywords(arguments, "method", "interval", "confidence_level") | {
        "weights": weights
    }
    return [
        Job(
            data.frame,
            data.by,
            bj.weighted_mean,
            keywords | {"x": name},
            f"{name}, weighted by {weights}",
            name,
        )
        for name in data.roles["values"]
    ]
