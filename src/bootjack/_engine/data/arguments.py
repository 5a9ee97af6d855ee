"""The arguments of any batched method, so that they can be exchanged for plain arrays."""

import functools
import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from bootjack._engine.data.alignment import warn_if_misaligned
from bootjack._engine.data.arrays import is_dask, is_data_array, is_frame, title_of
from bootjack._engine.data.inputs import name_samples
from bootjack._engine.data.values import read_values
from bootjack._engine.runtime import options

# Options with an entry for each observation.
COMPANIONS = ("strata", "clusters", "counts")

signature_of = functools.cache(inspect.signature)


@dataclass(frozen=True)
class Arguments:
    samples: dict[str, Any]  # by their names in messages
    options: dict[str, Any]
    takes_list: bool  # as `data`, and not one by one

    @classmethod
    def of(cls, method: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]) -> Self:
        given = dict(signature_of(method).bind(*args, **kwargs).arguments)
        if is_data_array(given.get("data")) and isinstance(given.get("axis"), str):
            raise ValueError(
                "`data` must be a sequence of samples, such as `(x,)`; got a DataArray"
            )
        if takes_list := "data" in given:
            samples = name_samples(given.pop("data"))
        else:
            samples = {f"`{n}`": given.pop(n) for n in ("x", "y" if "y" in given else "weights")}
            samples |= {f"sample {i}": one for i, one in enumerate(given.pop("more", ()), 3)}
        for name, sample in samples.items():
            if hasattr(type(sample), "data_vars"):
                raise TypeError(
                    f"{name} is a Dataset; choose one of its variables, or use `to_dataarray()`"
                )
        return cls(samples, given, takes_list)

    def passed_to(self, method: Callable[..., Any]) -> Any:
        samples = list(self.samples.values())
        return method(*([samples] if self.takes_list else samples), **self.options)

    @property
    def is_paired(self) -> bool:
        kind = str(self.options.get("permutation_type", "independent")).lower()
        return bool(self.options.get("paired")) or kind != "independent" or self.is_weighted

    @property
    def is_weighted(self) -> bool:
        return "`weights`" in self.samples

    @property
    def axis(self) -> int:
        """Counted from the end, so that it holds for samples of any number of dimensions."""
        axis = options.integer("axis", self.options.get("axis", 0))
        ndim = max(1, *map(ndim_of, self.samples.values()))
        if not -ndim <= axis < ndim:
            raise np.exceptions.AxisError(axis, ndim)
        return axis % ndim - ndim

    def companions(self) -> Iterator[tuple[str, list[Any] | None]]:
        """Each that was given, with a vector or None for each sample unless one serves all."""
        for name in COMPANIONS:
            if (value := self.options.get(name)) is not None:
                is_listed = type(value) in (list, tuple) and len(value) <= len(self.samples)
                is_for_each = is_listed and all(one is None or ndim_of(one) for one in value)
                yield name, list(value) if is_for_each else None

    def with_each(self, change: Callable[[Any], Any], *, samples: bool) -> Self:
        """With every companion changed, and perhaps every sample."""
        changed = {
            name: change(self.options[name])
            if each is None
            else type(self.options[name])(map(change, each))
            for name, each in self.companions()
        }
        own = {name: change(one) for name, one in self.samples.items()} if samples else self.samples
        return replace(self, samples=own, options=self.options | changed)

    def warn_if_misaligned(self) -> None:
        """As the method would, before the labels are lost."""
        axis, named = self.axis, list(self.samples.items())
        groups = [dict(named)] if self.is_paired else [dict([item]) for item in named]
        for name, each in self.companions():
            for group, one in zip(groups, each or [self.options[name]] * len(groups), strict=False):
                group[f"`{name}`"] = one
        warn_if_misaligned(*groups, axis=axis)
        batches = {name: ndim for name, one in named if (ndim := ndim_of(one)) > 1}
        for other in range(-max(batches.values(), default=0), 0):
            if other != axis:
                within = {name: self.samples[name] for name, n in batches.items() if -n <= other}
                warn_if_misaligned(within, axis=other)

    @property
    def titles(self) -> list[Any]:
        return [title_of(sample) for sample in self.samples.values()]

    def unlabelled(self) -> Self:
        """Each sample as a NumPy or Dask array, which the method reads as it would the sample."""
        bare = self.with_each(lambda one: one.data if is_data_array(one) else one, samples=True)
        return replace(bare, samples={n: _plain(n, one) for n, one in bare.samples.items()})


def ndim_of(values: Any) -> int:
    if is_frame(values):
        return 2
    if isinstance(values, list | tuple):
        return 1 + (ndim_of(values[0]) if values else 0)
    return int(np.ndim(values))


def _plain(name: str, values: Any) -> Any:
    if isinstance(values, np.ma.MaskedArray) or (is_dask(values) and hasattr(values, "chunks")):
        return values
    # Single precision stays, as it says how far apart two values may be and still tie.
    if hasattr(values, "shape") and (array := np.asarray(values)).dtype.kind in "biuf":
        return array
    return read_values(name, values, "propagate", any_kind=True).array
