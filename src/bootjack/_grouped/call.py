"""Which keywords name columns, and how a method takes them."""

import difflib
import functools
import inspect
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from bootjack._bootstrap import bootstrap
from bootjack._engine.runtime.options import worker_count
from bootjack._engine.schemes.r_generator import RNG
from bootjack._engine.schemes.streams import either_source, resolve_seed
from bootjack._engine.statistics.regression import Regression
from bootjack._engine.statistics.resolve import as_compiled, is_python_function, of_classes
from bootjack._percentiles.compare import compare_percentiles
from bootjack._permutation.permute import permutation_test
from bootjack._two_sample.compare import two_sample
from bootjack._weighted.mean import weighted_mean

SAMPLES = ("data", "x", "y")
MATRICES = ("curves", "a", "b")
LABELS = ("strata", "clusters", "rows", "columns", "groups")
_COLUMNS = (*SAMPLES, *MATRICES, *LABELS, "weights", "counts", "covariate")
_BATCHED = (bootstrap, two_sample, compare_percentiles, weighted_mean, permutation_test)


@dataclass(frozen=True)
class Call:
    func: Callable[..., Any]
    columns: dict[str, Any]  # for each keyword, the name of a column or a list of them
    options: dict[str, Any]
    compare: tuple[Any, ...]  # a column and its levels; or empty
    drawn_seed: int | None  # if the caller gave no seed that repeats the run

    @classmethod
    def check(
        cls, func: Any, keywords: Mapping[str, Any], compare: Any, known: Sequence[Hashable]
    ) -> Self:
        if not callable(func):
            raise TypeError(f"`func` must be a method, such as `bj.weighted_mean`; got {func!r}")
        if isinstance(func, functools.partial) and not func.args:
            func, keywords = func.func, {**func.keywords, **keywords}
        is_ours = _is_ours(func)
        columns = {k: v for k, v in keywords.items() if _names_columns(k, v, known, is_ours)}
        options = {k: v for k, v in keywords.items() if k not in columns}
        if not columns:
            raise ValueError('no keyword names a column; give one such as x="value"')
        if compare is not None and (not isinstance(compare, list | tuple) or len(compare) < 3):
            raise ValueError('`compare` must be a column and its levels: ("state", "AL", "NC")')
        if compare and len(set(compare[1:])) < len(compare) - 1:
            raise ValueError(f"the levels in `compare` must all be different; got {compare[1:]}")
        if compare and _is_paired(options):
            raise ValueError("pairs must share a row; give two columns instead of `compare`")
        if refused := {"axis", "bootstrap_result"} & set(options):
            raise TypeError(f"`grouped` does not take `{refused.pop()}`")
        if func is permutation_test and str(options.get("adjustment", "none")).lower() != "none":
            raise ValueError(
                "`adjustment` needs series that share their observations, which groups do not; "
                "pass the series to `permutation_test` as one array"
            )
        parameters, drawn = inspect.signature(func).parameters, None
        if "rng" in parameters and "random_state" in options:
            options["rng"] = either_source(options.get("rng"), options.pop("random_state"))
        if "rng" in parameters and not isinstance(source := options.get("rng"), RNG):
            options["rng"] = resolve_seed(source)
            is_formula = func is weighted_mean and str(options.get("method")).lower() != "bootstrap"
            drawn = None if is_formula or options["rng"] == source else options["rng"]
        if "keep_distribution" in parameters:
            options["keep_distribution"] = False
        if compare and func is compare_percentiles:
            options.setdefault("labels", compare[1:])
        if is_ours and not compare and (statistic := options.get("statistic")) is not None:
            model = as_compiled(statistic)
            if isinstance(model, Regression):
                titles = [name for key in SAMPLES for name in listed(columns.get(key, []))]
                options["statistic"] = model.titled(titles)
        call = cls(func, columns, options, tuple(compare or ()), drawn)
        for name in call.used_columns:
            require_column(name, known)
        return call

    @property
    def used_columns(self) -> list[Hashable]:
        names = [name for given in self.columns.values() for name in listed(given)]
        return list(dict.fromkeys([*names, *self.compare[:1]]))

    @property
    def is_batched(self) -> bool:
        # A group's strata make a design of permutations, or an order for R's stream, of its own.
        is_own = self.func is permutation_test or isinstance(self.options.get("rng"), RNG)
        return self.func in _BATCHED and not (is_own and self.has_strata_or_counts)

    @property
    def has_strata_or_counts(self) -> bool:
        return "strata" in self.columns or "counts" in self.columns

    @property
    def takes_any_values(self) -> bool:
        """Whether the samples go to a Python function or are labels, so need not be numbers."""
        statistic = self.options.get("statistic")
        is_python = is_python_function(self.func) or is_python_function(statistic)
        return is_python or of_classes(statistic) is not None

    @property
    def has_paired_rows(self) -> bool:
        return _is_paired(self.options)

    @property
    def nan_policy(self) -> str:
        parameter = inspect.signature(self.func).parameters.get("nan_policy")
        default = "propagate" if parameter is None else parameter.default
        return str(self.options.get("nan_policy", default)).lower()

    @property
    def workers(self) -> int:
        """A user's own function may mean something else by the word."""
        return worker_count(self.options.get("workers")) if _is_ours(self.func) else 1

    def option(self, name: str) -> Any:
        return self.options.get(name, inspect.signature(self.func).parameters[name].default)

    def takes(self, parameter: str) -> bool:
        return parameter in inspect.signature(self.func).parameters

    def __call__(self, arguments: Mapping[str, Any], **overrides: Any) -> Any:
        options, rest = self.options | overrides, dict(arguments)
        if isinstance(options.get("rng"), RNG):
            options["rng"] = options["rng"].copy()
        if not _is_ours(self.func):
            return self.func(**rest, **options)
        samples = [
            one for key in (*SAMPLES, *MATRICES) if key in rest for one in listed(rest.pop(key))
        ]
        return self.func(*([samples] if self.takes("data") else samples), **rest, **options)


def _is_ours(func: object) -> bool:
    return str(getattr(func, "__module__", "")).partition(".")[0] == "bootjack"


def _is_paired(options: Mapping[str, Any]) -> bool:
    kind = str(options.get("permutation_type")).lower()
    return bool(options.get("paired")) or kind in ("samples", "pairings")


def listed(value: Any) -> list[Any]:
    return list(value) if type(value) in (list, tuple) else [value]


def require_column(
    name: Hashable, known: Sequence[Hashable], others: Sequence[Hashable] = ()
) -> None:
    if (count := list(known).count(name)) > 1:
        raise ValueError(f"the frame has {count} columns named {name!r}")
    if not count:
        known = [*known, *others]
        close = difflib.get_close_matches(str(name), map(str, known), 1)
        hint = f"did you mean {close[0]!r}?" if close else f"it has {list(known)[:20]}"
        raise ValueError(f"the frame has no column {name!r}; {hint}")


def _names_columns(keyword: str, value: Any, known: Sequence[Hashable], is_ours: bool) -> bool:
    items = listed(value)
    if not is_ours:
        return bool(items) and all(isinstance(item, str) and item in known for item in items)
    if keyword not in _COLUMNS or value is None:
        return False
    # The weights of `compare_percentiles` are numbers that share out its error rate.
    if keyword == "weights" and np.ndim(value):
        return False
    if not items or not all(isinstance(item, Hashable) for item in items):
        raise TypeError(
            f"`{keyword}` must name a column or list several; got {type(value).__name__}"
        )
    return True
