"""Statistics that users compile themselves, in Cython, C or Numba."""

import ctypes
import functools
import importlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, TypeVar

from bootjack import _core
from bootjack._engine.runtime import options
from bootjack._engine.statistics.statistic import Measure, Statistic

_T = TypeVar("_T")

_OF_ONE = "int (double *, intptr_t, double *, void *)"
_OF_SEVERAL = "int (double **, intptr_t *, intptr_t, double *, void *)"
_ALIASES = {"npy_intp", "Py_ssize_t", "ssize_t", "ptrdiff_t", "int64_t", "longlong"}
if ctypes.sizeof(ctypes.c_long) == ctypes.sizeof(ctypes.c_void_p):
    _ALIASES.add("long")


class StatisticError(RuntimeError):
    """A statistic from `statistics.compiled` returned `code` instead of 0."""

    __module__ = "bootjack"

    code: int


def get_include() -> str:
    """The folder of ``bootjack.h``, for compiling a statistic in C or Cython."""
    return str(Path(__file__).resolve().parents[2] / "include")


@dataclass(frozen=True, repr=False, kw_only=True)
class Foreign(Statistic):
    function: Any
    errors: tuple[tuple[int, str], ...]
    is_built_in: ClassVar[bool] = False

    def kernel(self) -> _core.Statistic:
        capsule, takes_samples = _unpack(self.function)
        return _core.Foreign(capsule, takes_samples, len(self.measures))

    def run(self, kernel_function: Callable[..., _T], *arguments: Any) -> _T:
        try:
            return kernel_function(*arguments)
        except _core.ForeignFailure as failure:
            (code,) = failure.args
        reason = dict(self.errors).get(code, "no message was given for that in `errors`")
        error = StatisticError(f"{self.name} returned the code {code}: {reason}")
        error.code = code
        raise error

    def _check_count(self, count: int) -> None:
        if count != 1 and not _unpack(self.function)[1]:
            raise ValueError(
                f"{self.name} takes one sample, but got {count}; for several, its type must be "
                + _OF_SEVERAL
            )


def compiled(
    function: Any,
    *,
    outputs: int | Sequence[str] | None = None,
    errors: Mapping[int, str] | None = None,
    name: str = "statistic",
) -> Statistic:
    """Your own compiled statistic, which runs on the engine's threads without the GIL.

    Parameters
    ----------
    function
        A `scipy.LowLevelCallable`, a Numba ``cfunc``, or ``"module:name"`` of either or of a
        Cython ``cdef api`` function. Only the last form can be sent to other processes. Its type
        is ``int (double *values, intptr_t size, double *result, void *user_data)``, or
        ``int (double **samples, intptr_t *sizes, intptr_t count, double *result, void *)``.
    outputs
        How many values it writes to ``result``, or a name for each. By default, a single number.
    errors
        A message for each code other than 0 that it may return. Any such code raises
        `bootjack.StatisticError`.
    """
    _unpack(function)
    if outputs is None or isinstance(outputs, str):
        labels = [outputs or name]
    elif isinstance(outputs, Sequence) and outputs:
        labels = list(map(str, outputs))
    else:
        labels = [f"{name} [{i}]" for i in range(options.integer("outputs", outputs, 1))]
    measures = tuple(Measure(label, "", is_smooth=False) for label in labels)
    shape = () if outputs is None else (len(measures),)
    return Foreign(name, measures, shape, function=function, errors=tuple((errors or {}).items()))


def is_low_level(function: object) -> bool:
    return type(function).__name__ in ("LowLevelCallable", "CFunc")


@functools.cache
def selection_kernels() -> Any:
    """The functions of ``bootjack.h`` as ctypes functions, which Numba can call.

    The result has ``select(values, size, rank)``, ``median(values, size)`` and
    ``quantile(values, size, probability, type)``.
    """
    double, size = ctypes.c_double, ctypes.c_ssize_t
    reader = functools.partial(ctypes.CFUNCTYPE, double, ctypes.POINTER(double), size)

    class Kernels(ctypes.Structure):
        _fields_ = (
            ("version", size),
            ("select", reader(size)),
            ("median", reader()),
            ("quantile", reader(double, ctypes.c_int)),
        )

    return Kernels.from_address(_core.KERNELS_ADDRESS)


def _unpack(function: Any) -> tuple[object, bool]:
    """The capsule that holds the function, and whether that takes several samples."""
    from scipy import LowLevelCallable

    if isinstance(function, str) and ":" in function:
        module_name, _, name = function.partition(":")
        module = importlib.import_module(module_name)
        is_api = name in getattr(module, "__pyx_capi__", {})
        function = LowLevelCallable.from_cython(module, name) if is_api else getattr(module, name)
    if type(function).__name__ == "CFunc":
        function = LowLevelCallable(function.ctypes)
    if not isinstance(function, LowLevelCallable):
        raise TypeError(
            "a compiled statistic must be a `scipy.LowLevelCallable`, a Numba `cfunc` or "
            f'"module:name"; got {function!r}'
        )
    spelled = _canonical(function.signature)
    if spelled not in map(_canonical, (_OF_ONE, _OF_SEVERAL)):
        raise TypeError(
            f"a compiled statistic must have the type {_OF_ONE} or {_OF_SEVERAL}; "
            f"got {function.signature}"
        )
    return tuple.__getitem__(function, 0), spelled == _canonical(_OF_SEVERAL)


def _canonical(signature: str) -> tuple[str, ...]:
    for mark in "(),*":
        signature = signature.replace(mark, f" {mark} ")
    words = signature.replace("long long", "longlong").split()
    return tuple("intptr_t" if word in _ALIASES else word for word in words if word != "const")
