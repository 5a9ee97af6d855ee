"""The `bootjack` command."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence

import bootjack
from bootjack.cli import _two_sample

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Runs a command and returns its exit status."""
    parser = argparse.ArgumentParser(prog="bootjack", description=bootjack.__doc__)
    parser.add_argument("--version", action="version", version=f"bootjack {bootjack.__version__}")
    _two_sample.add_commands(parser.add_subparsers(required=True, metavar="COMMAND").add_parser)
    arguments = parser.parse_args(argv)
    try:
        with warnings.catch_warnings():
            # The printed result carries the same sentences as notes.
            warnings.simplefilter("ignore", bootjack.BootjackWarning)
            report = arguments.run(arguments)
        encoding = sys.stdout.encoding or "utf-8"
        print(report.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except (ValueError, MemoryError) as error:
        print(f"bootjack: error: {str(error) or 'out of memory'}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("bootjack: interrupted", file=sys.stderr)
        return 130
    except OSError as error:
        # Python would try, and fail, to flush the output again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            print(f"bootjack: error: cannot write the result: {error.strerror}", file=sys.stderr)
        return 1
    return 0
