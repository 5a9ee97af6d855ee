"""Options that commands share."""

import argparse
import codecs
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from bootjack._engine.data.blocks import BLOCKS
from bootjack._engine.runtime import options
from bootjack.cli._reading.dates import ORDERS
from bootjack.cli._reading.numbers import NONDETECTS
from bootjack.cli._reading.options import NO_DELIMITER, WHITESPACE

FIGURE_FLAGS = ("title", "values_label", "xlabel", "ylabel", "size", "dpi")
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": WHITESPACE, "none": NO_DELIMITER}


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today could become ambiguous with a later release's flags.
        super().__init__(
            allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter, **settings
        )

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"bootjack: error: {message} (see {self.prog} --help)\n")


def add_columns(
    parser: Any, flag: str, text: str, *, many: bool = False, required: bool = False
) -> None:
    more: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []} if many else {}
    parser.add_argument(flag, metavar="COLUMN", help=text, required=required, **more)


def add_choice(
    parser: Any, flag: str, allowed: Sequence[str], default: str | None, text: str
) -> None:
    name = flag.removeprefix("--")
    parser.add_argument(
        flag,
        type=checked(lambda given: options.choice(name, given, allowed)),
        default=default,
        metavar="NAME",
        help=f"{text}: {', '.join(allowed)}" + " (default: %(default)s)" * (default is not None),
    )


def add_dependence_options(parser: argparse.ArgumentParser, *, blocks: bool = True) -> None:
    group = parser.add_argument_group("dependent rows")
    add_columns(group, "--clusters", "resample whole groups of rows, such as sites")
    if blocks:
        add_choice(group, "--blocks", BLOCKS, None, "resample runs of rows, in the file's order")
        group.add_argument(
            "--block-length",
            type=positive,
            metavar="ROWS",
            help="their length, or its mean (default: chosen from the data)",
        )


def add_file_options(parser: argparse.ArgumentParser, second_file: str = "") -> None:
    """`second_file` is the help for one that has a role of its own."""
    parser.add_argument(
        "file",
        help="delimited text, perhaps compressed; a workbook; Parquet; or - for standard input",
    )
    if second_file:
        parser.add_argument("second_file", nargs="?", help=second_file)
    parser.add_argument("more_files", nargs="*", default=[], help="further rows of the same table")
    group = parser.add_argument_group(
        "reading",
        "A COLUMN is a name, a number from 1, or FIRST:LAST. Labels may also be 'file', for each\n"
        "row's file, or a part of the dates in a column: NAME.year, .month, .yearmonth or .date.",
    )
    add_columns(group, "--by", "run for each group of rows", many=True)
    group.add_argument(
        "--where",
        action="append",
        default=[],
        metavar="CONDITION",
        help="use only such rows: site=A,B or 'site!=A' or 'depth>=5' or date=2020-01..2020-06",
    )
    add_choice(group, "--dates", ORDERS, None, "the order of day, month and year, as in 01/02/03")
    group.add_argument(
        "--fill-down", action="store_true", help="a blank label repeats the one above it"
    )
    add_choice(group, "--totals", ("omit", "keep"), None, "what to do with totals and subtotals")
    group.add_argument(
        "--missing",
        nargs="+",
        action="extend",
        default=[],
        metavar="TEXT",
        help="other spellings of a missing value, such as -9",
    )
    add_choice(
        group, "--nondetects", list(NONDETECTS), None, "what a cell like <0.02 or ND stands for"
    )
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help=". or ,")
    group.add_argument(
        "--delimiter",
        type=checked(_delimiter),
        metavar="MARK",
        help="a character, tab, space or none",
    )
    group.add_argument("--encoding", type=checked(_encoding), help="such as cp1250")
    group.add_argument(
        "--header", type=whole_number(0), metavar="LINE", help="the header's line, or 0 for none"
    )
    group.add_argument(
        "--header-rows", type=whole_number(1), metavar="N", help="how many rows the header has"
    )
    add_choice(group, "--row-names", ("yes", "no"), None, "whether R's row names start each row")
    group.add_argument(
        "--footer", type=whole_number(0), metavar="N", help="leave out the last N rows"
    )
    group.add_argument("--sheet", help="the name or number of a sheet, or a file in a .zip")


def add_run_options(
    parser: argparse.ArgumentParser, n_resamples: int | None, level: float = 0.95
) -> None:
    group = parser.add_argument_group("running")
    group.add_argument(
        "--confidence-level",
        type=probability,
        default=level,
        metavar="LEVEL",
        help="between 0 and 1 (default: %(default)s)",
    )
    group.add_argument(
        "--n-resamples",
        type=whole_number(1),
        default=n_resamples,
        metavar="N",
        help=f"how many to draw (default: {n_resamples or 'to suit the method'})",
    )
    group.add_argument("--seed", type=whole_number(0), help="repeats an earlier run")
    group.add_argument(
        "--workers", type=whole_number(1), metavar="N", help="threads (default: one a core)"
    )
    group = parser.add_argument_group("output")
    add_choice(
        group, "--format", ("table", "csv", "json"), None, "by default as --output ends, or table"
    )
    group.add_argument("--output", metavar="FILE", help="write here instead of to standard output")
    group = parser.add_argument_group("figure")
    group.add_argument("--plot", metavar="FILE", help="draw a figure: .png, .pdf or .svg")
    group.add_argument("--title", metavar="TEXT", help="above the figure")
    for flag, text in (
        ("--values-label", "what to call the values, such as 'Lead (mg/kg)'; one for each column"),
        ("--xlabel", "in place of the horizontal axis's label; one, or one for each panel"),
        ("--ylabel", "the same for the vertical axis"),
    ):
        group.add_argument(flag, nargs="+", metavar="TEXT", help=text)
    group.add_argument(
        "--size",
        nargs=2,
        type=positive,
        metavar=("WIDTH", "HEIGHT"),
        help="in inches (default: to suit the figure)",
    )
    group.add_argument("--dpi", type=whole_number(30), help="dots per inch (default: 150)")


def checked(convert: Callable[[str], object]) -> Callable[[str], object]:
    """Has argparse show the converter's own message."""

    def converted(text: str) -> object:
        try:
            return convert(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error).removeprefix("`it` ")) from None

    return converted


probability = checked(lambda text: options.level("it", float(text)))
positive = checked(lambda text: options.positive("it", float(text)))


def whole_number(minimum: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not text.isdecimal() or len(text) > 19 or int(text) < minimum:
            raise argparse.ArgumentTypeError(
                f"expected a whole number from {minimum}; got {text!r}"
            )
        return int(text)

    return convert


def _delimiter(text: str) -> str:
    if text not in _DELIMITERS and (len(text) != 1 or text in '"\r\n'):
        raise ValueError(f"expected one character, tab, space or none; got {text!r}")
    return _DELIMITERS.get(text, text)


def _encoding(text: str) -> str:
    try:
        "".encode(text)
        return codecs.lookup(text).name
    except LookupError:
        raise ValueError(f"there is no encoding {text!r}") from None
