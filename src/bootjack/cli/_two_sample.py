"""The `two-sample` and `demo` commands."""

import argparse
from collections.abc import Callable

import numpy as np

import bootjack
from bootjack.cli._arguments import add_resampling_options, resampling_keywords
from bootjack.cli._reading import Column, read_column


def add_commands(add_parser: Callable[..., argparse.ArgumentParser]) -> None:
    parser = add_parser(
        "two-sample",
        help="compare a treatment with a control",
        description="Intervals for how a treatment differs from a control in location and scale.",
        epilog="example: bootjack two-sample treatment.txt control.txt --paired",
    )
    parser.add_argument(
        "treatment", help="a text file of one value a line, or - for standard input"
    )
    parser.add_argument("control", help="another such file")
    parser.add_argument("--paired", action="store_true", help="the files match line by line")
    parser.add_argument(
        "--decimal",
        choices=[".", ","],
        metavar="MARK",
        help="the decimal mark, . or , (also allows thousands separators)",
    )
    add_resampling_options(parser, seed=None)
    parser.set_defaults(run=_compare_files)

    demo = add_parser(
        "demo",
        help="run two-sample on the bundled data",
        description="Compares the crown densities of loblolly pines in two states.",
        epilog="example: bootjack demo --method percentile",
    )
    add_resampling_options(demo, seed=1)
    demo.set_defaults(run=_demo)


def _compare_files(arguments: argparse.Namespace) -> str:
    if arguments.treatment == arguments.control == "-":
        raise ValueError("only one of the two files can be standard input")
    treatment, control = (
        read_column(path, decimal=arguments.decimal, blank_is_missing=arguments.paired)
        for path in (arguments.treatment, arguments.control)
    )
    if arguments.paired:
        _check_pairs(treatment, control)
    result = bootjack.two_sample(
        treatment.values,
        control.values,
        paired=arguments.paired,
        nan_policy="omit",
        **resampling_keywords(arguments),
    )
    return f"First:  {treatment.describe()}\nSecond: {control.describe()}\n\n{result}"


def _check_pairs(treatment: Column, control: Column) -> None:
    if len(treatment.values) != len(control.values):
        raise ValueError(
            f"--paired needs as many rows in each file, but {treatment.source} has "
            f"{len(treatment.values):,} and {control.source} has {len(control.values):,}; "
            "write NA for a missing value"
        )
    # An empty first cell in one file and an empty last cell in the other would shift every pair.
    (first_top, first_end), (second_top, second_end) = treatment.blank_ends, control.blank_ends
    if (first_top - second_top) * (first_end - second_end) < 0:
        raise ValueError(
            "one file starts and the other ends with blank lines, so the pairs are in doubt; "
            "write NA for a missing value, or remove the lines"
        )
    if np.count_nonzero(~np.isnan(treatment.values) & ~np.isnan(control.values)) < 2:
        raise ValueError("--paired needs two or more rows with a value in both files")


def _demo(arguments: argparse.Namespace) -> str:
    alabama, carolina = map(bootjack.datasets.crown_density, ("AL", "NC"))
    result = bootjack.two_sample(alabama, carolina, **resampling_keywords(arguments))
    return (
        "Crown density (%) of loblolly pines (US Forest Service; Randolph and Seaver 2007)\n"
        f"First:  Alabama\nSecond: North Carolina\n\n{result}"
    )
