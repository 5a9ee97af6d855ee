"""Every name, argument, result field and flag of a release still exists.

Running this file under a release prints the list that is stored beside it.
"""

import argparse
import inspect
from pathlib import Path

import bootjack
from bootjack import cli


def of_function(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        is_plain = isinstance(parameter.default, int | float | str | tuple | None)
        default = f"={parameter.default!r}" if is_plain else ""
        if parameter.name != "self" and not parameter.name.startswith("_"):
            yield f"{name}({parameter.name})"
            yield f"{name}({parameter.name}{default})"
            if parameter.kind is not parameter.KEYWORD_ONLY:
                yield f"{name}({parameter.name} at {place})"


def of_class(name, kind):
    for member in {*dir(kind), *inspect.get_annotations(kind)} - set(dir(RuntimeError)):
        if not member.startswith("_"):
            yield f"{name}.{member}"
            if inspect.isfunction(method := getattr(kind, member, None)):
                yield from of_function(f"{name}.{member}", method)


def of_module(module):
    for member in module.__all__:
        name, found = f"{module.__name__}.{member}", getattr(module, member)
        yield name
        if inspect.ismodule(found) and hasattr(found, "__all__"):
            yield from of_module(found)
        elif inspect.isclass(found):
            yield from of_class(name, found)
        elif inspect.isfunction(found):
            yield from of_function(name, found)


def of_parser(name, parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command, inner in action.choices.items():
                yield from of_parser(f"{name} {command}", inner)
        for flag in action.option_strings:
            yield f"{name} {flag}"
            yield from (f"{name} {flag} {choice}" for choice in action.choices or ())


def interface():
    return {*of_module(bootjack), *of_parser("bootjack", cli._parser())}


def test_nothing_released_is_gone():
    released = set(Path(__file__).with_name("interface-0.1.txt").read_text().splitlines())
    assert len(released) > 1000
    # Its default is None, so that `content` can replace it; alone, that still means 0.9.
    assert [name for name in released - interface() if "(quantile=0.9)" not in name] == []
    assert bootjack.tolerance_bound(range(30)).quantile == 0.9


if __name__ == "__main__":
    print(*sorted(interface()), sep="\n")
