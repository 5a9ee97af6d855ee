"""`two-sample`, `percentiles` and `demo`."""

import argparse
import math
from typing import Any

import numpy as np

import bootjack as bj
from bootjack._engine.intervals.request import ALTERNATIVES, METHODS
from bootjack._two_sample.measures import EFFECT_SIZES
from bootjack.cli import _arguments as flags
from bootjack.cli._commands import AddCommand
from bootjack.cli._commands.samples import Samples, add_sample_options, load_samples
from bootjack.cli._job import Job, run_keywords
from bootjack.cli._pvalues import with_pvalues


def add_commands(add: AddCommand) -> None:
    parser = add(
        "two-sample",
        "how a treatment differs from a control, in location and scale",
        "sediment.csv --values lead --group year --levels 2010 1991",
        _two_sample,
    )
    add_sample_options(parser)
    flags.add_dependence_options(parser)
    parser.add_argument(
        "--measures",
        nargs="+",
        metavar="NAME",
        help="of mean, median, std and mad (default: these four), and the effect sizes cohens_d, "
        "hedges_g and probability_of_superiority",
    )
    flags.add_choice(parser, "--method", METHODS, "BCa", "the interval")
    flags.add_choice(parser, "--alternative", ALTERNATIVES, "two-sided", "its sides")
    parser.add_argument(
        "--report",
        action="store_true",
        help="print t and BCa side by side, and each sample's shape",
    )
    parser.add_argument(
        "--p-values", action="store_true", help="add a permutation test of each measure"
    )
    flags.add_run_options(parser, 1999)

    parser = add(
        "percentiles",
        "where distributions differ, with simultaneous intervals",
        "crowns.csv --values crown_density --counts AL NC",
        _percentiles,
    )
    add_sample_options(parser)
    flags.add_dependence_options(parser, blocks=False)
    flags.add_columns(
        parser,
        "--counts",
        "how often each value occurs: one for each sample, or one with --group",
        many=True,
    )
    parser.add_argument(
        "--probabilities",
        nargs="+",
        type=flags.probability,
        metavar="P",
        help="(default: 0.1 0.25 0.5 0.75 0.9)",
    )
    parser.add_argument("--exact", action="store_true", help="use the exact bootstrap distribution")
    flags.add_choice(parser, "--method", ("percentile", "BC"), "percentile", "the interval")
    flags.add_choice(
        parser,
        "--adjustment",
        ("bonferroni", "joint", "none"),
        "bonferroni",
        "for many comparisons",
    )
    flags.add_run_options(parser, 5000)

    parser = add("demo", "two-sample on the bundled crown densities", "--plot crowns.png", _demo)
    flags.add_choice(parser, "--method", METHODS, "BCa", "the interval")
    flags.add_run_options(parser, 1999)
    parser.set_defaults(seed=1)


def _two_sample(arguments: argparse.Namespace, notes: list[str]) -> list[Job]:
    return [_difference(samples, arguments) for samples in load_samples(arguments, notes)]


def _difference(samples: Samples, arguments: argparse.Namespace) -> Job:
    frame, by, keywords, names, variable, column = samples
    if len(names) != 2:
        raise ValueError(
            f"there are {len(names)} samples ({', '.join(names[:10])}); "
            "choose two with --levels or --values"
        )
    keywords |= run_keywords(arguments, "method", "alternative", "measures", "confidence_level")
    panels = _labelled(names, arguments.measures)
    job = Job(frame, by, bj.two_sample, keywords, "", column, variable, names, panels)
    if arguments.report:
        if (
            by
            or arguments.format not in (None, "table")
            or str(arguments.output).lower().endswith((".csv", ".json"))
        ):
            raise ValueError(
                "--report prints tables for one comparison, so cannot go with --by, CSV or JSON"
            )
        job.show = lambda result: result.report(names)
    if arguments.p_values:
        if arguments.clusters or arguments.blocks:
            raise ValueError(
                "--p-values permutes single rows, so cannot go with --clusters or --blocks"
            )
        job.extend = with_pvalues
    return job


def _percentiles(arguments: argparse.Namespace, notes: list[str]) -> list[Job]:
    return [_of_percentiles(samples, arguments) for samples in load_samples(arguments, notes)]


def _of_percentiles(samples: Samples, arguments: argparse.Namespace) -> Job:
    frame, by, keywords, names, variable, column = samples
    keywords |= run_keywords(arguments, "method", "adjustment", "probabilities", "confidence_level")
    keywords |= {"labels": names} | ({"n_resamples": math.inf} if arguments.exact else {})
    panels = [{"kind": "ecdf"}, {"kind": "intervals"}]
    return Job(frame, by, bj.compare_percentiles, keywords, "", column, variable, names, panels)


def _demo(arguments: argparse.Namespace, notes: list[str]) -> list[Job]:
    import pandas as pd

    names, samples = (
        ["Alabama", "North Carolina"],
        list(map(bj.datasets.crown_density, ("AL", "NC"))),
    )
    frame = pd.DataFrame(
        {"density": np.concatenate(samples), "state": np.repeat(names, list(map(len, samples)))}
    )
    keywords = run_keywords(arguments, "method", "confidence_level")
    keywords |= {"x": "density", "compare": ("state", *names)}
    title = "Crown density (%) of loblolly pines (US Forest Service; Randolph and Seaver 2007)"
    return [
        Job(
            frame,
            [],
            bj.two_sample,
            keywords,
            title,
            variable="crown density (%)",
            samples=names,
            panels=_labelled(names),
        )
    ]


def _labelled(names: list[str], measures: list[str] | None = None) -> list[dict[str, Any]]:
    """Effect sizes have no unit, so they get a panel of their own."""
    effects = [name for name in measures or () if name.lower() in EFFECT_SIZES]
    plain = [name for name in measures or () if name not in effects]
    parts = [list(map(str.lower, part)) for part in (plain, effects) if part] or [[]]
    charts = [{"kind": "intervals", "labels": names, "measures": part} for part in parts]
    return [{"kind": "histograms", "labels": names}, *charts]
