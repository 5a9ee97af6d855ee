"""What Python's own functions and those of `math` do when they are given stand-ins."""

import functools
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from bootjack._engine.tracing.numpy_twins import NUMPY, Twins, length, to_python
from bootjack._engine.tracing.stand_ins import BOOL, FLOAT, INTEGER, Column, StandIn, apply, choose
from bootjack._engine.tracing.tape import Obstacle


def _extreme(name: str, beats: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    def better(best: Any, item: Any) -> Any:
        found = choose(beats(item, best), item, best)
        if not isinstance(found, StandIn):
            return item if beats(item, best) else best
        is_python = any(isinstance(x, StandIn) and x.is_python for x in (best, item))
        return found.as_python() if is_python else found

    def twin(*given: Any) -> Any:
        if len(given) == 1 and isinstance(given[0], Column):
            return NUMPY[name](given[0])
        return functools.reduce(better, given[0] if len(given) == 1 else given)

    return twin


def _sum(x: Any, start: Any = 0) -> Any:
    if not isinstance(x, Column):
        return sum(x, start)
    if x.dtype not in (FLOAT, INTEGER, BOOL):
        raise Obstacle(f"it adds up values in the type {x.dtype}")
    return NUMPY["sum"](x) + start


def _round(x: Any, ndigits: int = 0) -> Any:
    rounded = NUMPY["round"](to_python(x, FLOAT), ndigits)
    if ndigits and x.is_python:
        raise Obstacle("it rounds a Python float, which NumPy would round differently")
    return rounded if ndigits else to_python(rounded, INTEGER)


BUILTINS: Twins = {
    "len": length,
    "abs": operator.abs,
    "pow": operator.pow,
    "float": functools.partial(to_python, dtype=FLOAT),
    "int": functools.partial(to_python, dtype=INTEGER),
    "bool": operator.truth,
    "round": _round,
    "sum": _sum,
    "min": _extreme("min", operator.lt),
    "max": _extreme("max", operator.gt),
}


def _of_numbers(ufunc: np.ufunc, *given: Any) -> Any:
    if len(given) != ufunc.nin:
        raise TypeError
    numbers = [to_python(x, FLOAT) if isinstance(x, StandIn) else x for x in given]
    return apply(ufunc.__name__, ufunc, *numbers).as_python().must_be_finite(*numbers)


_SAME_NAME = (
    "sqrt cbrt exp exp2 expm1 log log2 log10 log1p sin cos tan sinh cosh tanh hypot fabs floor "
    "ceil degrees radians isnan isfinite"
)
_UFUNCS = {name: name for name in _SAME_NAME.split()} | {"pow": "power"}
_UFUNCS |= {
    f"a{name}": f"arc{name}" for name in ("sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh")
}
MATH: Twins = {
    name: functools.partial(_of_numbers, getattr(np, ufunc)) for name, ufunc in _UFUNCS.items()
}
MATH["fsum"] = lambda x: to_python(_sum(x), FLOAT)
