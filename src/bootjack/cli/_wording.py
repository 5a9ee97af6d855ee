"""The library's messages in the terms of the command line: its flags, and the file's columns."""

import argparse
import re
from collections.abc import Mapping

# Advice that has another form here, for one command or (with "") for all. The first that fits wins.
_PHRASES = [
    ("", r"`?equal_var=False`?", "--unequal-covariances"),
    (
        "",
        r"`bootstrap` (or|and) `two_sample` with method=\"auto\"",
        r"bootjack ci \1 bootjack two-sample with --method auto",
    ),
    ("weighted-mean", r"bootstrap with blocks=", "give --method bootstrap and blocks="),
    (
        "",
        r"bootstrap with (blocks=\"stationary\"); (.*) or pass `strata`",
        r"use the interval with \1; \2",
    ),
    ("", r"bootstrap with blocks=", "give blocks="),
    (
        "ci weighted-mean",
        r"If the rows of the samples belong together, pass `paired=True`; otherwise the",
        "The",
    ),
    (
        "",
        r"If the statistic compares neighbouring rows.*",
        "The joins between blocks may be the cause; try a longer --block-length.",
    ),
    (
        "",
        r"Ask for a quantile, or for a tolerance bound",
        "Give a --quantile between 0 and 1, or use bootjack tolerance",
    ),
    ("", r"Divide the difference by its standard error, as Welch's t does", "Rely on the interval"),
    ("", r", and that this `permutation_type` can change the statistic", ""),
    ("", r"is `zero_division`", "counts as 0"),
    ("", r", and `bootjack.statistics` has more", ""),
    ("", r"(, or |; )pass keep_distribution=False", ""),
    ("", r"; nan_policy=\"omit\" leaves them out", ""),
    ("", r", or replace it with NaN and use nan_policy=\"omit\"", ""),
    ("", r", and nan_policy=\"omit\" drops such curves", ""),
    ("", r"`bootjack.functional.smooth`", "--smooth"),
    ("", r"; use quadrature=\"sum\"", "; give more --values, or a wider --interval"),
    ("", r"Fixing `power`, or a log transform,", "--transform log"),
    ("", r"; give `power`", "; use --transform log"),
    ("", r"pass `clusters=list\(zip\(strata, clusters\)\)`", "make them differ in the file"),
    ("", r"; pass separate series as separate samples", ""),
    ("", r"give a finite `n_resamples`", "leave out --exact"),
    ("", r"the exact distribution", "--exact"),
    ("", r"`q` must hold probabilities", "--quantile must be"),
    ("", r" along `axis`=-?\d+; its shape is \((\d+),\)", r"; found \1"),
    ("", r" along `axis`", ""),
    ("", r"`groups`", "--group"),
    ("", r"the weights in `weights`", "the --weights"),
    ("", r'; use "cochran"', "; use --method cochran"),
    (
        "tolerance",
        r"are in one (row|column), so the variance between \w+ cannot be estimated; .*",
        r"have one label in --\1s, so its variance cannot be estimated; leave that column out "
        "for a result that holds for this label alone, and give any other factor as --rows",
    ),
    ("", r"\b(is|are|was) NaN\b", r"\1 undefined"),
    ("", r" \(NaN\)", ""),
    ("", r"\b([Pp])ass (?=`|\w+=\")", lambda found: "Give " if found[1] == "P" else "give "),
]
_ARGUMENT = re.compile(r'`(\w+)(?:=True)?`|\b(\w+)="([\w-]+)"(?: or "([\w-]+)")?')
# A quotation is the user's own text. An apostrophe does not open one.
_QUOTED = re.compile(r"((?<![\w`])'[^'\n]*'(?!\w))")


def reword(text: str, arguments: argparse.Namespace, names: Mapping[str, str] | None = None) -> str:
    """`names` has what to say for each of the library's names for the data, such as `x`."""

    def as_flag(found: re.Match[str]) -> str:
        word, values = found[1] or found[2], " or ".join(filter(None, found.groups()[2:]))
        flag = f"--{word.replace('_', '-')} {values}".rstrip()
        return flag if word in vars(arguments) else found[0]

    def reworded(part: str) -> str:
        for commands, pattern, instead in _PHRASES:
            if not commands or arguments.command in commands.split():
                part = re.sub(pattern, instead, part)  # type: ignore[call-overload]
        return "".join(
            (i % 2 and (names or {}).get(piece.strip("`"))) or _ARGUMENT.sub(as_flag, piece)
            for i, piece in enumerate(re.split(r"(`[^`]*`|\bsample \d+\b)", part))
        )

    parts = _QUOTED.split(text)
    return "".join(part if i % 2 else reworded(part) for i, part in enumerate(parts))
