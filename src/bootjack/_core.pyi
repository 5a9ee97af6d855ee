from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.float64]
_Statuses: TypeAlias = NDArray[np.uint32]
_Samples: TypeAlias = Sequence[tuple[Sequence[_Floats], Sequence[int] | NDArray[np.int64]]]
_Interval: TypeAlias = tuple[str, float | list[float], bool, bool]
_Jackknifed: TypeAlias = tuple[_Floats, _Statuses, _Floats]
_Family: TypeAlias = tuple[Sequence[float], bool, float | None]

__version__: str
STATUS_BITS: dict[str, int]

def helpers_started() -> int: ...
def instruction_set() -> str: ...
def instruction_sets() -> list[str]: ...
def use_instruction_set(name: str) -> None: ...

KERNELS: object
KERNELS_ADDRESS: int

class Statistic: ...

class Measures(Statistic):
    def __init__(self, measures: Sequence[tuple[str, Sequence[float]]], contrast: str) -> None: ...

class Foreign(Statistic):
    def __init__(self, capsule: object, takes_samples: bool, outputs: int) -> None: ...

class ForeignFailure(Exception): ...

def evaluate(statistic: Statistic, samples: _Samples) -> _Floats: ...
def bootstrap(
    statistic: Statistic,
    samples: _Samples,
    omit_missing: bool,
    seed: int,
    first: int,
    count: int,
    joint: bool,
    independent: bool,
    acceleration: str | None,
    second_level: tuple[str, int, Sequence[tuple[str, bool, bool]]] | None,
    interval: _Interval | None,
    keep: bool,
    workers: int,
    progress: Callable[[int], None] | None,
) -> tuple[_Floats, _Statuses, _Floats | None, _Floats | None, bool]:
    """Rows of estimates, accelerations, jackknife SEs and the interval's numbers; the statuses of
    the data and of the interval; replicates; the second level; and whether series share draws."""

def jackknife(
    statistic: Statistic, samples: _Samples, omit_missing: bool, workers: int
) -> _Jackknifed:
    """Rows of estimates, accelerations, biases and SEs; statuses; and leave-one-out values."""

def intervals(
    replicates: _Floats,
    estimate: _Floats,
    interval: _Interval,
    jackknives: tuple[_Floats, _Floats, _Statuses] | None,
    second_level: _Floats | None,
    workers: int,
) -> tuple[_Floats, _Statuses]:
    """The rows of `Interval` in csrc/engine/intervals.hpp; and statuses."""

def jackknife_summaries(
    values: _Floats, estimate: _Floats, group_sizes: Sequence[int]
) -> tuple[_Floats, _Statuses]:
    """Rows of biases, standard errors and accelerations; and statuses."""

def row_correlation_scores(samples: _Samples, workers: int) -> _Floats: ...
def order_by_group(codes: NDArray[Any]) -> NDArray[np.int64]: ...
def draw_indices(
    strata: Sequence[int],
    *,
    seed: int,
    sample: int,
    first: int,
    count: int,
) -> NDArray[np.int64]: ...
def draw_counts(
    strata: Sequence[int], *, seed: int, sample: int, count: int
) -> NDArray[np.uint8]: ...
def draw_and_load(sample: _Floats, count: int) -> float: ...
def normal_variates(seed: int, count: int) -> _Floats: ...
def beta_variates(seed: int, count: int, a: int, b: int) -> _Floats: ...

class Twister:
    @overload
    def __init__(self, seed: int) -> None: ...
    @overload
    def __init__(self, words: Sequence[int], used: int) -> None: ...
    @property
    def words(self) -> list[int]: ...
    @property
    def used(self) -> int: ...
    def uniform(self, count: int) -> _Floats: ...
    def normal(self, count: int) -> _Floats: ...
    def exponential(self, count: int) -> _Floats: ...
    def poisson(self, means: _Floats) -> _Floats: ...
    def geometric(self, probabilities: _Floats) -> _Floats: ...
    def sample(
        self, population: int, count: int, replace: bool, rounding: bool
    ) -> NDArray[np.int64]: ...
    def resample(self, population: int, count: int, rounding: bool) -> NDArray[np.int32]: ...
    def permutations(self, population: int, count: int, rounding: bool) -> NDArray[np.int32]: ...
    def floored(
        self, starts: Sequence[int], spans: Sequence[int], count: int
    ) -> NDArray[np.int32]: ...
    def discard(self, count: int) -> None: ...
    def sample_weighted(
        self, weights: _Floats, count: int, replace: bool, rounding: bool
    ) -> NDArray[np.int64]: ...

def replicate_as_r(
    statistic: Statistic,
    samples: Sequence[tuple[Sequence[NDArray[Any]], NDArray[Any]]],
    workers: int = 1,
    progress: Callable[[int], None] | None = None,
) -> _Floats:
    """A row for each output. Each sample is its columns and a table with a resample in each row."""

def count_indices(indices: NDArray[Any], population: int) -> NDArray[np.int32]: ...
def binomial_variates(seed: int, count: int, trials: int, probability: float) -> _Floats: ...
def weighted_errors(
    samples: _Samples, *, omit_missing: bool, workers: int
) -> tuple[_Floats, _Statuses]:
    """Rows of estimates; Cochran's, Miller's and Galloway's errors; and effective sizes."""

def replicate_table_quantiles(
    columns: Sequence[tuple[_Floats, NDArray[Any]]],
    counts: NDArray[Any],
    probabilities: Sequence[float],
    type: int,
    *,
    seed: int,
    sample: int,
    count: int,
    workers: int,
    progress: Callable[[int], None] | None,
) -> _Floats:
    """By column, probability and replicate. A column is its values and the value of each cell."""

def compare_percentiles(
    samples: _Samples,
    probabilities: Sequence[float],
    type: int,
    family: _Family,
    *,
    seed: int,
    count: int,
    keep: bool,
    workers: int,
    progress: Callable[[int], None] | None,
) -> tuple[_Floats, _Floats, _Floats | None, _Statuses]:
    """See `PercentileOutputs` in csrc/methods/percentile_batch.hpp."""

def simultaneous_ends(
    replicates: _Floats, estimates: _Floats, rounding: _Floats, family: _Family
) -> tuple[_Floats, int]: ...
def rounding_of_difference(a: _Floats, b: _Floats) -> _Floats: ...
def quantile_position(size: int, probability: float, type: int) -> tuple[int, float]: ...
def interpolate(a: _Floats, b: _Floats, fraction: _Floats | float) -> _Floats: ...

_Four: TypeAlias = Sequence[float]

class BoundOptions:
    def __init__(
        self, method: str, scores: Sequence[float], alpha: float, resamples: int, calibrations: int
    ) -> None: ...

class BoundMargin:
    above_mean: float
    alpha: float
    error: float
    levels: list[float]
    misses: list[float]

class Design:
    def __init__(self, rows: NDArray[np.uint32], columns: NDArray[np.uint32]) -> None: ...
    @property
    def counts(self) -> tuple[int, int, int, int]:
        """Of rows, columns, cells that are not empty, and observations."""
    @property
    def reported_as(self) -> list[int]: ...
    def summarize(self, values: _Floats) -> tuple[float, list[float]]:
        """The mean, and the squares within rows, within columns, between and within cells."""
    def raw_components(self, squares: _Four) -> list[float]: ...
    def margins(
        self,
        squares: _Four,
        options: BoundOptions,
        *,
        seed: int,
        workers: int,
        progress: Callable[[int], None] | None,
    ) -> list[BoundMargin]:
        """One for each score."""

class BoundStudy:
    """Its methods give a row of simulated upper bounds for each set of components."""

    def __init__(
        self,
        design: Design,
        truths: Sequence[_Four],
        *,
        datasets: int,
        seed: int,
        workers: int,
        progress: Callable[[int], None] | None,
    ) -> None: ...
    def of_rule(self, options: BoundOptions) -> _Floats: ...
    def of_standard(self, factor: float) -> _Floats: ...
    def of_rank(self, rank: int) -> _Floats: ...

class FormulaTerms:
    def __init__(
        self,
        *,
        score: float,
        critical: float,
        df: _Floats,
        of_variance: _Floats,
        of_centre: _Floats,
        alone: _Floats,
        noises: Sequence[tuple[int, int, float]],
    ) -> None: ...

class FormulaTrials:
    """Its methods give an array by place, scenario and what is asked."""

    def __init__(
        self,
        places: Sequence[FormulaTerms],
        *,
        truths: _Floats,
        weights: _Floats,
        squares: NDArray[np.float32],
        needed: NDArray[np.float32],
    ) -> None: ...
    def rates(self, constants: _Floats, nudge: float, blur: float) -> _Floats:
        """The smoothed rate of misses, and then its change as each constant is nudged."""
    def stretches(self, constants: _Floats, rates: Sequence[float]) -> _Floats: ...

def formula_margins(
    places: Sequence[FormulaTerms], constants: _Floats, squares: _Floats
) -> _Floats:
    """By data set and place: z sd, and the allowance."""

def noncentral_t_tail(t: Any, df: Any, noncentrality: Any) -> Any: ...
def noncentral_t_critical(tail: Any, df: Any, noncentrality: Any) -> Any: ...
def lane_normal_variates(seed: int, pairs: int) -> _Floats: ...
def squared_gram_norm(matrix: _Floats, workers: int) -> float: ...

class CurveProfile:
    """See csrc/functional/profile.hpp."""

    @property
    def variance_ratio(self) -> float: ...
    @property
    def inflation(self) -> float: ...
    @property
    def inflation_error(self) -> float: ...
    @property
    def length_variation(self) -> float: ...
    @property
    def local_inflation(self) -> float: ...
    @property
    def skew(self) -> float: ...
    @property
    def weighted_skew(self) -> float: ...
    @property
    def largest_skew(self) -> float: ...
    @property
    def roughness_range(self) -> float: ...
    @property
    def roughness_f(self) -> float: ...
    @property
    def straight_share(self) -> float: ...

def profile_curves(curves: _Floats, weights: _Floats, sizes: Sequence[int]) -> CurveProfile: ...

class CurveResampler:
    """See csrc/functional/resampler.hpp."""

    def __init__(
        self,
        curves: _Floats,
        sizes: Sequence[int],
        group_weights: Sequence[float],
        point_weights: _Floats | None,
        workers: int,
        floors: _Floats | None = None,
    ) -> None: ...
    def tally(
        self,
        scheme: str,
        *,
        seed: int,
        count: int,
        workers: int,
        progress: Callable[[int], None] | None,
    ) -> _Floats: ...
    def tally_table(self, table: NDArray[Any], workers: int) -> _Floats: ...
    def tally_pointwise(
        self,
        observed: _Floats,
        rank: int,
        *,
        seed: int,
        count: int,
        workers: int,
        progress: Callable[[int], None] | None,
    ) -> tuple[_Floats, _Floats, _Floats]: ...
