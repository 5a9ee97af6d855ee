"""The `bootjack` command."""

import argparse
import os
import re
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
from bootjack.cli._job import perform
from bootjack.cli._loading import paths_of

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
            _say("error", f"cannot write the result: {error.strerror}", arguments)
        return 1
    except (ValueError, TypeError, ImportError, MemoryError) as error:
        _say("error", str(error) or "out of memory", arguments)
        return 1
    except Exception as error:
        _say("error", f"unexpected {type(error).__name__}: {error}", arguments)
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
    if arguments.plot:
        _figures.check_figure(arguments.plot)
    if arguments.seed is None:
        arguments.seed = secrets.randbits(32)
    suffix = Path(output or "").suffix[1:].lower()
    kind = arguments.format or (suffix if suffix in ("csv", "json") else "table")

    notes: list[str] = []
    warnings: list[str] = []
    outcomes = []
    for job in arguments.make_jobs(arguments, notes):
        with held_warnings() as held:
            outcomes.append(perform(job))
        warnings += [f"{job.column}: " * bool(job.column) + " ".join(held)] * bool(held)
    if kind == "table":
        text = _with_flags(_formats.as_table(outcomes, arguments.seed), arguments)
    else:
        is_csv = kind == "csv"
        text = (
            _formats.as_csv(outcomes, arguments.seed)
            if is_csv
            else _formats.as_json(outcomes, arguments, notes + warnings)
        )
    if output is None:
        _writing.write_standard_output(text, as_utf8=kind != "table")
    else:
        _writing.write_file(output, text.encode(errors="backslashreplace"))
    for note in notes:
        _say("note", note, arguments)
    # On a terminal, the table's own notes have just said the same.
    if not (kind == "table" and output is None and sys.stdout.isatty() and outcomes[0].result):
        for warning in warnings:
            _say("warning", warning, arguments)
    if kind == "csv":
        for sentence in dict.fromkeys(_formats.advice(outcomes)):
            _say("note", sentence, arguments)
    if arguments.plot:
        _writing.write_file(arguments.plot, _figures.draw(outcomes, arguments.plot))


def _say(kind: str, message: str, arguments: argparse.Namespace) -> None:
    print(f"bootjack: {kind}: {_with_flags(' '.join(message.split()), arguments)}", file=sys.stderr)


def _with_flags(text: str, arguments: argparse.Namespace) -> str:
    """With the library's arguments under the names of their flags."""

    def as_flag(name: re.Match[str]) -> str:
        word, value = name[1] or name[2], f" {name[3]}" if name[3] else ""
        return f"--{word.replace('_', '-')}{value}" if word in vars(arguments) else name[0]

    text = re.sub("`?equal_var=False`?", "--unequal-covariances", text)
    return re.sub(r'`(\w+)(?:=True)?`|(\w+)="([\w-]+)"', as_flag, text)
