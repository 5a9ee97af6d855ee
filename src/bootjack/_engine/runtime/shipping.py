"""A function and its data, pickled once and unpacked once by each worker."""

import contextlib
import importlib
import io
import os
import pickle
import random
import threading
import uuid
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_GENERATORS = (np.random.Generator, np.random.BitGenerator, np.random.RandomState, random.Random)


class CannotSpreadError(TypeError):
    """The work can be done only in the calling process."""


class Parcel(NamedTuple):
    label: str
    # An array, which joblib shares through memory if it is large. None asks for the worker's copy.
    content: NDArray[np.uint8] | None
    sender: int  # its process


class NotHeld:
    """The answer of a worker that was sent only the label of a parcel that it has not seen."""


def pack(work: Callable[..., Any]) -> Parcel:
    generators: list[object] = []

    class Packer(_pickler()):  # type: ignore[misc]
        def persistent_id(self, value: object) -> None:
            # R's generator belongs to a higher layer, so is known by its state's name.
            is_random = isinstance(value, _GENERATORS) or hasattr(type(value), "random_seed")
            if is_random and not any(value is g for g in generators):
                generators.append(value)

    file = io.BytesIO()
    packer = Packer(file, pickle.HIGHEST_PROTOCOL)
    try:
        packer.dump(work)
        packer.dump(tuple(generators))  # as references into the first
    except Exception as error:
        raise CannotSpreadError(
            f"the statistic or its data cannot be sent to other processes: {error}. Make such "
            "things inside the function; and for a lambda or a nested function, install joblib."
        ) from error
    return Parcel(uuid.uuid4().hex, np.frombuffer(file.getvalue(), np.uint8), os.getpid())


def _pickler() -> Any:
    """cloudpickle sends lambdas and a notebook's functions too. joblib and Dask bring it."""
    for name in ("cloudpickle", "joblib.externals.cloudpickle"):
        with contextlib.suppress(ImportError):
            return importlib.import_module(name).CloudPickler
    return pickle.Pickler


# Each thread has its own copy, since a function may refit one model object on every call.
_held = threading.local()


def run(parcel: Parcel, task: tuple[Any, ...], limit_threads: bool = False) -> Any:
    """In a worker, which keeps the latest parcel only."""
    if getattr(_held, "label", None) != parcel.label:
        if parcel.content is None:
            return NotHeld()
        vars(_held).clear()
        _held.work, _held.generators = _unpack(parcel.content)
        _held.label = parcel.label
    work, generators = _held.work, _held.generators
    before = pickle.dumps(generators)
    # The limit is for a whole process, so threads of the caller's own must leave it alone.
    with (
        _one_thread()
        if limit_threads and os.getpid() != parcel.sender
        else contextlib.nullcontext()
    ):
        result = work(*task)
    if pickle.dumps(generators) != before:
        raise CannotSpreadError(
            "the statistic draws from a random generator that it keeps between calls, so every "
            "process would repeat the same numbers. Give it a fixed seed instead."
        )
    return result


def _unpack(content: NDArray[np.uint8]) -> tuple[Any, Any]:
    reader = pickle.Unpickler(io.BytesIO(content.data))
    try:
        return reader.load(), reader.load()
    except Exception as error:
        raise CannotSpreadError(
            f"another process could not load the statistic or its data: {error}. The workers "
            "must be able to import the modules that it uses."
        ) from error


def _one_thread() -> Any:
    try:
        return importlib.import_module("threadpoolctl").threadpool_limits(1)
    except ImportError:
        return contextlib.nullcontext()
