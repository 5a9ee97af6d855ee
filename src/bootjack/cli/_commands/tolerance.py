"""`tolerance`."""

import argparse

import numpy as np

import bootjack as bj
from bootjack._tolerance.methods import METHODS
from bootjack.cli import _arguments as flags
from bootjack.cli._commands import AddCommand
from bootjack.cli._job import Job, run_keywords
from bootjack.cli._loading import Loaded, load, unused_numbers

_PASSED_ON = (
    "quantile",
    "content",
    "two_sided",
    "nested",
    "method",
    "transform",
    "offset",
    "confidence_level",
)


def add_commands(add: AddCommand) -> None:
    parser = add(
        "tolerance",
        "a bound that a share of the population stays below",
        "sediment.csv --values nickel --rows station --columns year --transform log",
        _tolerance,
    )
    flags.add_columns(parser, "--values", "each in turn", many=True)
    flags.add_columns(parser, "--rows", "the first random factor, such as place")
    flags.add_columns(parser, "--columns", "the second, such as time")
    parser.add_argument(
        "--wide", action="store_true", help="the --values are the levels of the second factor"
    )
    parser.add_argument(
        "--nested", action="store_true", help="the second factor is within the first"
    )
    flags.add_columns(parser, "--covariate", "regress on it")
    parser.add_argument(
        "--quantile",
        nargs="+",
        type=flags.probability,
        metavar="P",
        help="the share (default: 0.9); below 0.5, a lower bound",
    )
    parser.add_argument(
        "--content",
        nargs="+",
        type=flags.probability,
        metavar="P",
        help="in place of --quantile: two ends that hold this share between them",
    )
    parser.add_argument("--two-sided", action="store_true", help="a pair of bounds")
    flags.add_choice(
        parser, "--method", list(METHODS), None, "by default uniform, or standard without --rows"
    )
    flags.add_choice(parser, "--transform", ("log", "boxcox"), None, "of the values")
    parser.add_argument("--offset", type=float, metavar="C", help="added before the transform")
    flags.add_file_options(parser)
    flags.add_run_options(parser, None)


def _tolerance(arguments: argparse.Namespace, notes: list[str]) -> list[Job]:
    data = load(
        arguments,
        notes,
        default=unused_numbers(1),
        numbers=["covariate"],
        labels=["rows", "columns"],
    )
    for name in data.roles["values"] if arguments.transform else ():
        is_bad = data.frame[name].to_numpy() + (arguments.offset or 0) <= 0
        data.refuse(name, is_bad, "the transform needs positive values; see --offset and --missing")
    roles = {role: data.one(role) for role in ("rows", "columns", "covariate") if data.roles[role]}
    keywords = run_keywords(arguments, *_PASSED_ON) | roles
    if arguments.wide:
        return [_of_wide_table(data, keywords)]
    return [
        _job(data.frame, data.by, keywords | {"y": name}, name) for name in data.roles["values"]
    ]


def _job(frame: object, by: list[str], keywords: dict[str, object], name: str) -> Job:
    covariate = keywords.get("covariate")
    heading = f"y = {name}; x = {covariate}" if covariate else name
    panels = [{"against": covariate}]
    return Job(frame, by, bj.tolerance_bound, keywords, heading, name, name, panels=panels)


def _of_wide_table(data: Loaded, keywords: dict[str, object]) -> Job:
    names, frame = data.roles["values"], data.frame
    if data.roles["columns"] or len(names) < 2:
        raise ValueError("--wide takes two or more --values in place of --columns")
    rows = np.repeat(np.arange(len(frame)), len(names))
    long = frame.drop(columns=names).iloc[rows]
    long = long.assign(
        **{
            " y": frame[names].to_numpy().ravel(),
            " row": rows,
            " column": np.tile(names, len(frame)),
        }
    )
    keywords = {"rows": " row"} | keywords | {"y": " y", "columns": " column"}
    name = f"{names[0]}:{names[-1]}"
    return _job(long, data.by, keywords, name)
