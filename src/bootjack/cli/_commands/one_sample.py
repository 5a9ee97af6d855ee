"""`ci` and `weighted-mean`."""

import argparse
import functools

import bootjack as bj
from bootjack._engine.intervals.request import ALTERNATIVES, METHODS
from bootjack._engine.statistics.regression import Regression, linear_regression
from bootjack._engine.statistics.resolve import NAMES, require_compiled
from bootjack._engine.statistics.statistic import Statistic
from bootjack._two_sample.measures import EFFECT_SIZES
from bootjack._weighted.formulas import FORMULAS
from bootjack.cli import _arguments as flags
from bootjack.cli._commands import AddCommand
from bootjack.cli._commands.classes import code_classes
from bootjack.cli._job import Job, run_keywords
from bootjack.cli._loading import load, unused_numbers


def add_commands(add: AddCommand) -> None:
    parser = add(
        "ci",
        "a confidence interval for a statistic",
        "sediment.csv --values nickel zinc --statistic median --by region",
        _ci,
    )
    flags.add_columns(
        parser,
        "--values",
        "each in turn; or two for a statistic of pairs, the truth and then the prediction for a "
        "metric, or the response and then the predictors for a regression",
        many=True,
    )
    parser.add_argument(
        "--statistic",
        nargs="+",
        action="extend",
        metavar="NAME",
        help=f"{', '.join(n for n in NAMES if n not in EFFECT_SIZES)} (default: mean)",
    )
    parser.add_argument(
        "--quantile",
        nargs="+",
        action="extend",
        type=float,
        metavar="P",
        help="quantiles, such as 0.9",
    )
    parser.add_argument(
        "--positive", metavar="LABEL", help="the positive class, unless it is 1 or TRUE"
    )
    parser.add_argument(
        "--difference",
        action="store_true",
        help="one model less another: --values are the truth and each one's prediction",
    )
    parser.add_argument("--no-intercept", action="store_true", help="for linear_regression")
    flags.add_columns(parser, "--strata", "resample within these groups")
    flags.add_dependence_options(parser)
    flags.add_choice(parser, "--method", METHODS, "BCa", "the interval")
    flags.add_choice(parser, "--alternative", ALTERNATIVES, "two-sided", "its sides")
    flags.add_file_options(parser)
    flags.add_run_options(parser, 9999)

    parser = add(
        "weighted-mean",
        "a weighted mean with its standard error",
        "rain.csv --values SO4 NO3 --weights mm --by year --missing -9",
        _weighted_mean,
    )
    flags.add_columns(parser, "--values", "each in turn", many=True)
    flags.add_columns(parser, "--weights", "not negative", required=True)
    flags.add_dependence_options(parser)
    flags.add_choice(parser, "--method", (*FORMULAS, "bootstrap"), "cochran", "the standard error")
    flags.add_choice(
        parser, "--interval", METHODS, None, "by default normal, or BCa for the bootstrap"
    )
    flags.add_file_options(parser)
    flags.add_run_options(parser, 9999)


def _statistic(arguments: argparse.Namespace) -> Statistic:
    chosen = [*(arguments.statistic or []), *map(bj.statistics.quantile, arguments.quantile or [])]
    statistic = require_compiled(chosen if len(chosen) > 1 else chosen[0] if chosen else "mean")
    if statistic.measures and statistic.measures[0].kernel in EFFECT_SIZES:
        raise ValueError(f"{statistic.name} is among the --measures of `bootjack two-sample`")
    if arguments.positive is not None and not statistic.is_binary:
        raise ValueError(f"--positive does not apply to the {statistic.name}")
    if arguments.no_intercept and not isinstance(statistic, Regression):
        raise ValueError("--no-intercept needs --statistic linear_regression")
    if arguments.difference and not (statistic.needs_pairs and statistic.can_be_contrasted):
        raise ValueError(
            f"--difference takes a metric or a correlation, not the {statistic.name}; for two "
            "samples, see `bootjack two-sample`"
        )
    return bj.statistics.difference(statistic) if arguments.difference else statistic


def _check_count(statistic: Statistic, count: int) -> None:
    if isinstance(statistic, Regression):
        if count < 2:
            raise ValueError("--values must give the response and then each predictor")
    elif (width := statistic.n_columns) not in (1, count):
        wanted = "three columns" if width == 3 else "two columns"
        hint = "; to compare two models, add --difference" * (
            count == 3 and "truth" in statistic.columns
        )
        raise ValueError(f"the {statistic.name} needs {wanted} in --values{hint}")


def _ci(arguments: argparse.Namespace, notes: list[str]) -> list[Job]:
    statistic = _statistic(arguments)
    width, n_classes = statistic.n_columns, len(statistic.class_columns)
    data = load(
        arguments,
        notes,
        default=unused_numbers(width),
        labels=["strata", "clusters"],
        n_classes=n_classes,
        check_count=functools.partial(_check_count, statistic),
    )
    names = data.roles["values"]
    if isinstance(statistic, Regression):
        width = len(names)
        predictors = [name + "_" * (name == "intercept") for name in names[1:]]
        statistic = linear_regression(intercept=not arguments.no_intercept, names=predictors)
        statistic = statistic.fitted(width)
    if n_classes:
        statistic.require_only_classes()
        code_classes(data, statistic, arguments.positive, arguments.missing, notes)
    if "weights" in statistic.columns:
        data.refuse(names[1], data.frame[names[1]].to_numpy() < 0, "a weight is negative")
    for name in names if "magnitudes" in statistic.columns and not data.by else ():
        is_negative = data.frame[name].to_numpy() < 0
        data.refuse(name, is_negative, "a geometric mean cannot take a negative value")
    keywords = run_keywords(arguments, "method", "alternative", "confidence_level")
    keywords |= {"statistic": statistic, "paired": width > 1}
    keywords |= data.keywords("strata", "clusters")
    indices = range(len(statistic.measures)) if statistic.shape else [()]
    panels = [{"kind": kind, "index": i} for i in indices for kind in ("histogram", "qq")]
    jobs = []
    for samples in [names] if width > 1 else [[name] for name in names]:
        name, own = ", ".join(samples), keywords | {"data": samples}
        job = Job(data.frame, data.by, bj.bootstrap, own, name, name, name, panels=panels)
        if arguments.difference:
            job.samples = samples[1:]
            job.variable = samples[0] if data.by else " minus ".join(job.samples)
        elif isinstance(statistic, Regression):
            job.variable = samples[0]
        jobs.append(job)
    return jobs


def _weighted_mean(arguments: argparse.Namespace, notes: list[str]) -> list[Job]:
    if arguments.blocks and arguments.method != "bootstrap":
        raise ValueError("no formula allows for --blocks; add --method bootstrap")
    data = load(
        arguments, notes, default=unused_numbers(1), numbers=["weights"], labels=["clusters"]
    )
    weights = str(data.one("weights"))
    # The weight of a row without any value is never used, whatever code it holds.
    is_used = data.frame[data.roles["values"]].notna().any(axis=1)
    data.frame[weights] = column = data.frame[weights].where(is_used).to_numpy()
    codes = " ".join(f"{code:.15g}" for code in sorted(set(column[column < 0]))[:5])
    data.refuse(
        weights, column < 0, f"a weight is negative; if such are codes, add --missing {codes}"
    )
    keywords = run_keywords(arguments, "method", "interval", "confidence_level")
    keywords |= data.keywords("weights", "clusters")
    return [
        Job(
            data.frame,
            data.by,
            bj.weighted_mean,
            keywords | {"x": name},
            f"{name}, weighted by {weights}",
            column=name,
            variable=name,
            panels=[{"against": weights}],
        )
        for name in data.roles["values"]
    ]
