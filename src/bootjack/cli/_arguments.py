"""Options that commands share."""

import argparse
from collections.abc import Callable
from typing import Any

from bootjack._engine import options
from bootjack._engine.request import METHODS


def add_resampling_options(parser: argparse.ArgumentParser, *, seed: int | None) -> None:
    parser.add_argument(
        "--method",
        type=_checked(lambda text: options.choice("method", text, METHODS)),
        default="BCa",
        help=f"the interval: {', '.join(METHODS)} (default: %(default)s)",
    )
    parser.add_argument(
        "--confidence-level",
        type=_checked(lambda text: options.level("level", float(text))),
        default=0.95,
        metavar="LEVEL",
        help="between 0 and 1 (default: %(default)s)",
    )
    parser.add_argument(
        "--n-resamples",
        type=_whole_number(1),
        default=1999,
        metavar="N",
        help="how many resamples to draw (default: %(default)s)",
    )
    parser.add_argument(
        "--seed",
        type=_whole_number(0),
        default=seed,
        help=f"repeats an earlier run (default: {'a new one' if seed is None else seed})",
    )
    parser.add_argument(
        "--workers", type=_whole_number(1), metavar="N", help="threads (default: one a core)"
    )


def resampling_keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    names = ("method", "confidence_level", "n_resamples", "workers")
    return {name: getattr(arguments, name) for name in names} | {"rng": arguments.seed}


def _checked(convert: Callable[[str], object]) -> Callable[[str], object]:
    """Has argparse show the converter's own message."""

    def checked(text: str) -> object:
        try:
            return convert(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return checked


def _whole_number(minimum: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not text.isdecimal() or int(text) < minimum:
            raise argparse.ArgumentTypeError(
                f"expected a whole number from {minimum}; got {text!r}"
            )
        return int(text)

    return convert
