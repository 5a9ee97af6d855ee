"""The `bootjack` command."""

import argparse
import os
import secrets
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import bootjack
from bootjack._engine.status import held_warnings
from bootjack.cli import _figures, _formats, _writing
from bootjack.cli._arguments import Parser
from bootjack.cli._commands import comparisons, curves, one_sample, tolerance
from bootjack.cli._examples import write_examples
from bootjack.cli._job import Job, Outcome, perform
from bootjack.cli._loading import paths_of
from bootjack.cli._notes import gather, in_plain_words
from bootjack.cli._wording import reword

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Runs a command and returns its exit status."""
    arguments = _parser().parse_args(argv)
    try:
        if arguments.command == "examples":
            write_examples(arguments.folder)
        else:
            _run(arguments)
    except KeyboardInterrupt:
        print("bootjack: interrupted", file=sys.stderr)
        return 130
    except OSError as error:
        # Python would try, and fail, to flush the output again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            _say("error", f"cannot write the result: {error.strerror}")
        return 1
    except (ValueError, TypeError, ImportError, MemoryError) as error:
        _say("error", reword(str(error), arguments) or "out of memory")
        return 1
    except Exception as error:
        _say("error", f"unexpected {type(error).__name__}: {error}")
        return 1
    return 0


def _parser() -> Parser:
    parser = Parser(prog="bootjack", description=bootjack.__doc__, epilog="example: bootjack demo")
    parser.add_argument("--version", action="version", version=f"bootjack {bootjack.__version__}")
    commands = parser.add_subparsers(required=True, dest="command", metavar="COMMAND")

    def add(name: str, purpose: str, example: str, make_jobs: Callable[..., object]) -> Parser:
        usage = "%(prog)s [options]" if name == "demo" else "%(prog)s file [options]"
        command = commands.add_parser(
            name,
            prog=f"bootjack {name}",
            usage=usage,
            help=purpose,
            description=f"{purpose[0].upper()}{purpose[1:]}.",
            epilog=f"example:\n  bootjack {name} {example}"
            + "\n\n`bootjack examples` writes the file." * (name != "demo"),
        )
        command.set_defaults(make_jobs=make_jobs)
        return command

    for module in (one_sample, comparisons, tolerance, curves):
        module.add_commands(add)
    purpose = "write the files that the examples of the other commands read"
    examples = commands.add_parser("examples", help=purpose, description=f"{purpose.capitalize()}.")
    examples.add_argument("folder", nargs="?", default=".", help="(default: the current one)")
    return parser


def _run(arguments: argparse.Namespace) -> None:
    inputs = paths_of(arguments)
    output = None if arguments.output == "-" else arguments.output
    _writing.check_targets([path for path in (output, arguments.plot) if path is not None], inputs)
    _figures.check_flags(arguments)
    if arguments.seed is None:
        arguments.seed = secrets.randbits(32)
    suffix = Path(output or "").suffix[1:].lower()
    kind = arguments.format or (suffix if suffix in ("csv", "json") else "table")

    of_files: list[str] = []
    outcomes = [_outcome(job, arguments) for job in arguments.make_jobs(arguments, of_files)]
    of_files = [reword(note, arguments) for note in dict.fromkeys(of_files)]
    notes = gather(outcomes)
    if kind == "table":
        text = _formats.as_table(outcomes, arguments.seed, [*notes.problems, *notes.remarks])
    elif kind == "csv":
        text = _formats.as_csv(outcomes, arguments.seed)
    else:
        text = _formats.as_json(outcomes, arguments, [*of_files, *notes.problems, *notes.remarks])
    if output is None:
        _writing.write_standard_output(text, as_utf8=kind != "table")
    else:
        _writing.write_file(output, text.encode(errors="backslashreplace"))
    _say("note", *of_files)
    if kind != "table":  # a table has them beneath it
        _say("warning", *notes.problems)
    if kind == "csv":
        _say("note", *notes.remarks)
    if arguments.plot:
        with held_warnings() as of_figure:
            _writing.write_file(arguments.plot, _figures.draw(outcomes, arguments))
        _say("warning", *dict.fromkeys(of_figure))


def _outcome(job: Job, arguments: argparse.Namespace) -> Outcome:
    try:
        return in_plain_words(perform(job), arguments)
    except ValueError as error:
        raise ValueError(reword(str(error), arguments, job.names)) from None


def _say(kind: str, *messages: str) -> None:
    for message in messages:
        print(f"bootjack: {kind}: {' '.join(message.split())}", file=sys.stderr)
