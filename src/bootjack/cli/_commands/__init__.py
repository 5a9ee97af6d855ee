"""Each module has `add_commands`, and turns the flags of its commands into jobs."""

from collections.abc import Callable
from typing import TypeAlias

from bootjack.cli._arguments import Parser

# From a command's name, its purpose, an example and what makes its jobs, to its parser.
AddCommand: TypeAlias = Callable[[str, str, str, Callable[..., object]], Parser]
