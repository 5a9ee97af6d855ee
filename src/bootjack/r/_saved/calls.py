"""R's record of a call, as text. It is only shown, never run."""

import itertools
import json

from bootjack.r._format import format_together
from bootjack.r._saved.values import Value

_TIGHT = ("$", "@", ":", "::", ":::", "^", "/")
_SPACED = ("+", "-", "*", "~", "==", "!=", "<", ">", "<=", ">=", "&", "|", "&&", "||")
_BRACKETS = {"[": "]", "[[": "]]"}
_DEEPEST, _MOST_ARGUMENTS, _LONGEST = 4, 20, 80


def show_call(function: str, call: Value) -> str:
    """`function` names it where ``do.call`` stored the function itself."""
    head, *arguments = itertools.islice(call.pairs(), _MOST_ARGUMENTS)
    name = _show(head[1], 1) if head[1].kind in ("SYM", "LANG") else function
    return f"{name}({_listed(arguments, 1)})"


def _listed(arguments: list[tuple[str, Value]], depth: int) -> str:
    return ", ".join(
        f"{name[:_LONGEST]} = " * bool(name) + _show(value, depth) for name, value in arguments
    )


def _show(value: Value, depth: int) -> str:
    if value.kind == "LANG" and depth <= _DEEPEST:
        text = _show_expression(value, depth + 1)
    elif value.is_single():
        text = _show_constant(value.vector().item())
    else:
        text = value.symbol() or {"MISSINGARG": "", "NILVALUE": "NULL"}.get(value.kind, "...")
    return text if len(text) <= _LONGEST else "..."


def _show_constant(constant: object) -> str:
    if isinstance(constant, str):
        return json.dumps(constant, ensure_ascii=False)
    if isinstance(constant, float):
        return format_together([constant], 15)[0]
    return "NA" if constant is None else str(constant).upper()


def _show_expression(call: Value, depth: int) -> str:
    (_, head), *arguments = itertools.islice(call.pairs(), _LONGEST)
    name = _show(head, depth)
    if name == "function" and arguments:
        parameters = itertools.islice(arguments[0][1].pairs(), _MOST_ARGUMENTS)
        return f"function({', '.join(parameter for parameter, _ in parameters)}) ..."
    if name in _BRACKETS and arguments:
        inside = _listed(arguments[1:], depth)
        return f"{_show(arguments[0][1], depth)}{name}{inside}{_BRACKETS[name]}"
    if len(arguments) == 2 and (name in _TIGHT + _SPACED or name.startswith("%")):
        operator = name if name in _TIGHT else f" {name} "
        return operator.join(_show(side, depth) for _, side in arguments)
    if len(arguments) == 1 and name in ("-", "+", "!", "~"):
        return name + _listed(arguments, depth)
    return f"{name.removeprefix('(')}({_listed(arguments, depth)})"
