"""Establishes from a function's instructions that it can act only through the names that it reads.

Instructions are allowed by name, so one that a later Python adds is an obstacle until it is listed.
"""

import dis
import functools
import re
from collections.abc import Iterator
from types import CodeType
from typing import NamedTuple

_HARMLESS = re.compile(
    r"LOAD_(FAST|CONST|GLOBAL|DEREF|CLOSURE|ATTR|METHOD|SMALL_INT|COMMON_CONSTANT|SPECIAL|ASSERT)"
    r"|STORE_(FAST|DEREF|SUBSCR|SLICE)|DELETE_FAST|BINARY_|UNARY_|COMPARE_OP|CONTAINS_OP|IS_OP"
    r"|CALL|PRECALL|KW_NAMES|BUILD_|LIST_|SET_|DICT_|MAP_ADD|UNPACK_|MAKE_|FORMAT_|CONVERT_VALUE"
    r"|POP_|PUSH_|COPY|SWAP|JUMP|TO_BOOL|GET_ITER|FOR_ITER|END_FOR|RETURN_|YIELD_VALUE"
    r"|RAISE_VARARGS|RERAISE|BEFORE_WITH|WITH_EXCEPT_START|IMPORT_(NAME|FROM)"
    r"|RESUME|NOP|NOT_TAKEN|EXTENDED_ARG"
)
# Those of NumPy's scalars that write files, and the way from a generator to its callers.
_ESCAPES = ("tofile", "dump", "gi_frame")


class Reading(NamedTuple):
    global_names: frozenset[str]
    obstacle: str


@functools.lru_cache(256)
def read(code: CodeType) -> Reading:
    """Of the function and those that it defines."""
    names = set()
    for part in _with_nested(code):
        steps = list(dis.get_instructions(part))
        for before, step, after in zip(steps[-1:] + steps, steps, steps[1:] + steps, strict=False):
            if obstacle := _obstacle(before, step, after, code.co_freevars):
                return Reading(frozenset(), obstacle)
            if step.opname == "LOAD_GLOBAL":
                names.add(step.argval)
    return Reading(frozenset(names), "")


def _with_nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_nested(constant)


def _obstacle(
    before: dis.Instruction, step: dis.Instruction, after: dis.Instruction, outer: tuple[str, ...]
) -> str:
    name, argument = step.opname, step.argval
    if name == "STORE_GLOBAL" or (name == "STORE_DEREF" and argument in outer):
        return f"it assigns to `{argument}`, which outlives the call"
    if name == "STORE_ATTR":
        return f"it assigns to the attribute `{argument}`"
    if name in ("LOAD_ATTR", "LOAD_METHOD", "IMPORT_FROM") and (
        argument.startswith("__") or argument in _ESCAPES
    ):
        return f"it uses the attribute `{argument}`"
    # A handler would run on some resamples only.
    if name == "PUSH_EXC_INFO" and after.opname != "WITH_EXCEPT_START":
        return "it has a `try` statement"
    # Python 3.14 itself asks whether `all` and its like are still the built-in ones.
    is_known = before.opname == "LOAD_COMMON_CONSTANT" or before.argrepr == "None"
    if name == "IS_OP" and not is_known:
        return "it compares with `is`"
    return "" if _HARMLESS.match(name) else f"it has an instruction of unknown effect, {name}"
