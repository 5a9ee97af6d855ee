"""A copy of a function that can reach nothing but constants, twins and other such copies.

With its instructions known to be harmless, the copy can have no effect and no source of chance. So
what it does to the stand-ins is what the function does on every resample.
"""

import builtins
import contextlib
import functools
import inspect
import re
import sys
import types
from collections.abc import Callable
from typing import Any, NoReturn, cast

import numpy as np

from bootjack._engine.statistics.statistic import Statistic
from bootjack._engine.tracing import bytecode, library_twins, numpy_twins, python_twins, reductions
from bootjack._engine.tracing.stand_ins import (
    PLAIN,
    Confined,
    apply,
    confine_array,
    depends_on_data,
    plain,
)
from bootjack._engine.tracing.tape import Obstacle, Tape

_TWINS = {
    "numpy": numpy_twins.NUMPY,
    "builtins": python_twins.BUILTINS,
    "math": python_twins.MATH,
    "numpy.linalg": numpy_twins.LINALG,
    "scipy.stats": library_twins.SCIPY,
    "sklearn.metrics": library_twins.SKLEARN,
}
# They do nothing to their arguments but what the stand-ins allow.
_TRANSPARENT = (tuple, list, dict, range, zip, enumerate, map, reversed, all, any)
# Their other functions would only lead to an obstacle that names their insides.
_LIBRARIES = sys.stdlib_module_names | {"numpy", "scipy", "sklearn", "pandas", "statsmodels"}
_MISUSE = (TypeError, ValueError, AttributeError, KeyError)
MARK = "__confined__"  # among the globals of a copy


class Confinement:
    def __init__(self, tape: Tape) -> None:
        self.tape = tape
        # By the identity of each original, which is held so that no other object can take it.
        self._made: dict[int, tuple[Any, Any]] = {}
        self._room = 2000  # for the items of collections, which cost time to copy
        self._collections: list[tuple[str, Any, list[Any]]] = []
        # On free-threaded Python 3.14, a copy that only its own call holds can lose its globals
        # while it runs.
        self._copies: list[types.FunctionType] = []

    def of(self, value: Any, name: str) -> Any:
        """What the copy gets for an object that the function knows by this name."""
        kind = type(value)
        if value is None or value is ... or kind in PLAIN or isinstance(value, np.number):
            return value
        if id(value) not in self._made:
            self._made[id(value)] = value, _Opaque(self, value, name)  # should it hold itself
            self._made[id(value)] = value, self._make(value, kind, name)
        return self._made[id(value)][1]

    def check_collections(self) -> None:
        for name, copy, contents in self._collections:
            if list(map(id, _contents(copy))) != list(map(id, contents)):
                raise Obstacle(f"it changes `{name}`")

    def _make(self, value: Any, kind: type, name: str) -> Any:
        if kind is np.ndarray and value.dtype.kind in "biufU":
            view = value.view()
            view.flags.writeable = False
            return confine_array(view)
        if kind in (tuple, list, dict) and len(value) <= self._room:
            self._room -= len(value)
            return self._collection(value, name)
        if kind is range or any(value is known for known in _TRANSPARENT):
            return value
        if (twin := _twin_of(value)) is not None:
            return _Twin(value, twin)
        if kind is functools.partial:
            arguments = self.of((value.args, value.keywords), name)
            return _Call(
                functools.partial(self.of(value.func, name), *arguments[0], **arguments[1])
            )
        if kind is types.MethodType and _is_of_distribution(value):
            return _Twin(value, plain)
        if kind is types.MethodType:
            owner = self.of(value.__self__, name)
            return _Call(functools.partial(self.of(value.__func__, name), owner))
        if kind is types.FunctionType and not _is_of_library(value):
            return _Call(lambda *a, **k: self._copy(value)(*a, **k))
        if value is np.errstate:
            return _Call(_ignoring_errors)
        if kind is Statistic and value.contrast == "none":
            return _Call(functools.partial(_built_in, value))
        return self._made[id(value)][1]

    def _collection(self, value: Any, name: str) -> Any:
        if type(value) is dict:
            if not all(type(key) in PLAIN for key in value):
                return _Opaque(self, value, name)
            copy: Any = {key: self.of(item, name) for key, item in value.items()}
        else:
            copy = type(value)(self.of(item, name) for item in value)
        self._collections.append((name, copy, _contents(copy)))
        return copy

    def _copy(self, function: types.FunctionType) -> types.FunctionType:
        code, scope = function.__code__, function.__globals__
        names, obstacle = bytecode.read(code)
        if obstacle:
            is_first = not self.tape.ran_own_code
            raise Obstacle(obstacle + ("" if is_first else f", in `{function.__name__}`"))
        self.tape.ran_own_code = True
        own_builtins = cast(Any, function).__builtins__
        confined = {
            name: self.of(scope[name] if name in scope else own_builtins[name], name)
            for name in names
            if name in scope or name in own_builtins
        }
        cells = zip(code.co_freevars, function.__closure__ or (), strict=True)
        copy = types.FunctionType(
            code,
            confined | {"__builtins__": {"__import__": self._import}, MARK: True},
            function.__name__,
            self.of(function.__defaults__, "a default argument"),
            tuple(types.CellType(self.of(cell.cell_contents, name)) for name, cell in cells),
        )
        copy.__kwdefaults__ = self.of(function.__kwdefaults__, "a default argument")
        self._copies.append(copy)
        return copy

    def _import(self, name: str, _: Any, __: Any, fromlist: Any, level: int) -> Any:
        if level or name not in sys.modules:
            raise Obstacle(f"it imports `{name}`")
        top = name if fromlist else name.partition(".")[0]
        return self.of(sys.modules[top], top)


def _contents(collection: Any) -> list[Any]:
    return [*collection, *collection.values()] if type(collection) is dict else list(collection)


def _is_of_library(function: types.FunctionType) -> bool:
    return str(function.__globals__.get("__name__")).partition(".")[0] in _LIBRARIES


def _is_of_distribution(method: types.MethodType) -> bool:
    """As `stats.norm.ppf`, which a function may call for a constant."""
    owners = (getattr(sys.modules.get("scipy.stats"), name, None) for name in ("norm", "t", "chi2"))
    is_known = any(method.__self__ is owner for owner in owners)
    return is_known and method.__name__ in ("pdf", "cdf", "sf", "ppf", "isf")


def _twin_of(value: Any) -> Callable[..., Any] | None:
    if not callable(value):
        return None
    name = value.__name__ if _has_plain_name(value) else ""
    if type(value) is np.ufunc and value.signature is None and value.nout == 1:
        # Anyone can make a ufunc, so it must be one of these modules' own.
        owners = (np, sys.modules.get("scipy.special"))
        if any(getattr(owner, name, None) is value for owner in owners):
            return functools.partial(_of_ufunc, value)
    for module, twins in _TWINS.items():
        if name in twins and getattr(sys.modules.get(module), name, None) is value:
            return twins[name]
    return None


def _has_plain_name(value: Any) -> bool:
    """Asking any other object for its name could run its code."""
    kinds = (types.FunctionType, types.BuiltinFunctionType, type, np.ufunc, type(np.mean))
    return type(value) in kinds


def _of_ufunc(ufunc: np.ufunc, *operands: Any) -> Any:
    if len(operands) != ufunc.nin:
        raise TypeError
    return apply(ufunc.__name__, ufunc, *operands)


def _ignoring_errors(**modes: str) -> Any:
    if set(modes.values()) != {"ignore"}:
        raise Obstacle("it makes NumPy warn or raise")
    return contextlib.nullcontext()


def _built_in(statistic: Statistic, *columns: Any, axis: int = 0) -> Any:
    return numpy_twins.laid_out(reductions.built_in(statistic, *columns), columns[0], axis)


class _Call(Confined):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        return self._function(*arguments, **keywords)


class _Twin(Confined):
    def __init__(self, original: Any, twin: Callable[..., Any]) -> None:
        self.original, self._twin = original, twin

    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        # Python's own may be given iterators, which hide what they hold.
        is_builtin = getattr(builtins, self.original.__name__, None) is self.original
        if is_builtin:
            arguments = tuple(
                list(a) if inspect.isgenerator(a) or type(a) is map else a for a in arguments
            )
        if not depends_on_data((*arguments, *keywords.values())):
            options = {key: plain(value) for key, value in keywords.items()}
            if "out" in options or len(arguments) > getattr(self.original, "nin", len(arguments)):
                raise Obstacle("it writes into an array")
            found = self.original(*plain(arguments), **options)
            if isinstance(found, np.finfo):
                return types.SimpleNamespace(eps=found.eps, tiny=found.tiny, max=found.max)
            if not isinstance(found, (*PLAIN, np.ndarray)):
                raise Obstacle(f"it applies `{self.original.__name__}` to constants")
            return confine_array(found)
        try:
            return self._twin(*arguments, **keywords)
        except _MISUSE:
            pass
        try:
            required, options = _spelt_out(self.original, arguments, keywords)
            return self._twin(*required, **options)
        except _MISUSE as error:
            unknown = re.search(r"unexpected keyword argument '(\w+)'", str(error))
            how = f"with `{unknown[1]}`, which" if unknown else "in a way that"
            name = self.original.__name__
            raise Obstacle(f"it calls `{name}` {how} has no compiled form") from None


def _spelt_out(
    function: Callable[..., Any], arguments: tuple[Any, ...], keywords: dict[str, Any]
) -> tuple[list[Any], dict[str, Any]]:
    """The required arguments in order, and by name those others that are not the defaults."""
    signature = inspect.signature(function)
    required, options = [], {}
    for name, value in signature.bind(*arguments, **keywords).arguments.items():
        parameter = signature.parameters[name]
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            raise TypeError
        if parameter.default is parameter.empty:
            required.append(value)
        elif type(value) is not type(parameter.default) or value != parameter.default:
            options[name] = value
    return required, options


class _Opaque(Confined):
    """Only its plain attributes can be read, and its methods called if they are in Python."""

    def __init__(self, confinement: Confinement, value: Any, name: str) -> None:
        self._parts: tuple[Confinement, Any, str] = confinement, value, name

    def refuse(self, *_: Any, **__: Any) -> NoReturn:
        value, name = self._parts[1:]
        if _has_plain_name(value):
            name = name if name.endswith(value.__name__) else value.__name__
            if "." not in name and getattr(value, "__module__", "") == "statistics":
                name = f"statistics.{name}"  # NumPy's function of that name has one
            raise Obstacle(f"it calls `{name}`, which has no compiled form")
        raise Obstacle(f"it uses `{name}`, which is of the type {type(value).__name__}")

    __getitem__ = __setitem__ = __iter__ = __len__ = __contains__ = __enter__ = __exit__ = refuse

    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        confinement, value, name = self._parts
        method = inspect.getattr_static(type(value), "__call__", None)
        if type(method) is not types.FunctionType or _is_of_library(method):
            self.refuse()
        return confinement.of(method, name)(self, *arguments, **keywords)

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("__"):
            raise AttributeError(attribute)
        confinement, value, name = self._parts
        name = f"{name}.{attribute}"
        if type(value) is types.ModuleType:
            return confinement.of(getattr(value, attribute), name)
        lookup = inspect.getattr_static(type(value), "__getattribute__")
        found = inspect.getattr_static(value, attribute, lookup)
        if type(lookup) is not types.WrapperDescriptorType or isinstance(value, type):
            self.refuse()
        if not hasattr(type(found), "__get__"):
            return confinement.of(found, name)
        if type(found) is not types.FunctionType:
            raise Obstacle(f"it uses `{name}`, which has no compiled form")
        is_method = attribute not in getattr(value, "__dict__", ())
        return confinement.of(types.MethodType(found, value) if is_method else found, name)
