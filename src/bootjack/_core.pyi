from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.float64]
_Statuses: TypeAlias = NDArray[np.uint32]
_Records: TypeAlias = NDArray[np.void]  # with the fields of the C++ structure
_Family: TypeAlias = tuple[Sequence[float], bool, float | None]

__version__: str
STATUS_BITS: dict[str, int]

def instruction_set() -> str: ...
def use_instruction_set(name: str) -> None: ...

KERNELS: object
KERNELS_ADDRESS: int

class Scheme: ...
class Independent(Scheme): ...
class Clustered(Scheme): ...

class BlockKind(Enum):
    stationary = 0
    circular = 1
    moving = 2

class Blocks(Scheme):
    def __init__(self, kind: BlockKind) -> None: ...

class Listed(Scheme):
    def __init__(self, tables: Sequence[NDArray[Any]]) -> None:
        """For each sample, a table with a resample in each row."""

class Batch:
    def __init__(
        self,
        samples: Sequence[tuple[Sequence[NDArray[Any]], Sequence[int] | NDArray[np.int64]]],
        scheme: Scheme,
        *,
        omit_missing: bool = False,
        fewest: int = 2,
        workers: int = 1,
        labels: Sequence[NDArray[Any]] = (),
        block_lengths: Sequence[NDArray[Any]] = (),
        copies: Sequence[NDArray[Any]] = (),
        ragged_strata: Sequence[Sequence[int]] = (),
    ) -> None:
        """Each sample is its columns, and the bounds of its strata or offsets of its series."""

def draw_rows(batch: Batch, *, seed: int, first: int, count: int) -> list[NDArray[np.int64]]: ...
def draw_uneven_rows(
    batch: Batch, *, seed: int, first: int, count: int
) -> list[tuple[NDArray[np.int64], NDArray[np.int64]]]:
    """For each sample, the rows of all resamples end to end, and where each ends."""

def units(batch: Batch) -> tuple[list[int], list[NDArray[np.uint32]], NDArray[np.uint32]]:
    """The jackknife's groups, each sample's units by row, and any clusters' labels by unit."""

def cluster_sizes(batch: Batch, is_weighted: bool = False) -> _Records: ...
def serial_dependence(batch: Batch) -> _Records: ...
def looks_serial(batch: Batch) -> NDArray[np.bool_]: ...
def count_rows(resamples: NDArray[Any], size: int) -> NDArray[np.int32]: ...

class Numbering:
    def __init__(self, total: int, stride: int) -> None: ...

def regrouped(shares: Sequence[Sequence[int]], numbering: Numbering) -> Scheme: ...
def one_variant_each(size: int, variants: int, numbering: Numbering) -> Scheme: ...
def reordered(strata: Sequence[int], numbering: Numbering) -> Scheme: ...
def cross_product() -> Statistic: ...
def side_by_side(statistic: Statistic, samples: Sequence[int]) -> Statistic: ...

class Contrast(Enum):
    none = 0
    difference = 1
    ratio = 2

class PivotScale(Enum):
    plain = 0
    positive = 1
    root = 2
    log = 3
    fisher = 4
    logit = 5
    below_one = 6

class Classes(Enum):
    none = 0
    two = 1
    any = 2

class Description:
    label: str
    columns: str
    defaults: list[float]
    is_smooth: bool
    is_scale: bool
    pivot_scale: PivotScale
    classes: Classes
    is_between_samples: bool
    repeats_last: bool

DESCRIPTIONS: dict[str, Description]

class Measure:
    def __init__(self, name: str, parameters: Sequence[float]) -> None: ...

class Statistic: ...

class Measures(Statistic):
    def __init__(self, measures: Sequence[Measure], contrast: Contrast) -> None: ...

OPERATIONS: frozenset[str]

class Step:
    def __init__(self, operation: str, operands: Sequence[int]) -> None: ...

class Part:
    def __init__(
        self, sample: int, measures: Statistic | None, columns: Sequence[int], selector: int | None
    ) -> None: ...

class Program(Statistic):
    def __init__(
        self,
        parts: Sequence[Part],
        constants: Sequence[float],
        steps: Sequence[Step],
        results: Sequence[int],
    ) -> None: ...

class RoundedAsR(Statistic):
    def __init__(self, measures: Statistic) -> None: ...

class Foreign(Statistic):
    def __init__(self, capsule: object, takes_samples: bool, outputs: int) -> None: ...

class ForeignFailure(Exception): ...

class IntervalKind(Enum):
    none = 0
    basic = 1
    percentile = 2
    bias_corrected = 3
    accelerated = 4
    outer = 5
    studentized = 6
    calibrated = 7

class AccelerationKind(Enum):
    jackknife = 0
    nested = 1

class IntervalRequests:
    def __init__(
        self, kind: IntervalKind, tails: Sequence[float], has_low: bool = ..., has_high: bool = ...
    ) -> None: ...

class Pivot:
    def __init__(self, scale: PivotScale, by_jackknife: bool, is_symmetric: bool) -> None: ...

class SecondLevel:
    def __init__(self, kind: IntervalKind, inner: int, pivots: Sequence[Pivot]) -> None: ...

class Resampling:
    def __init__(
        self,
        *,
        seed: int = 0,
        first: int = 0,
        count: int = 0,
        joint: bool = False,
        independent: bool = False,
        acceleration: AccelerationKind | None = None,
        second_level: SecondLevel | None = None,
        interval: IntervalRequests | None = None,
    ) -> None: ...

class Outputs:
    """By output and series. What was not asked for is None."""

    estimate: _Floats
    status: _Statuses
    jackknife: Any
    interval: Any
    values: Any
    second_level: Any
    shares_draws: bool

INTERVAL: np.dtype[np.void]
JACKKNIFE_SUMMARY: np.dtype[np.void]
LEAST_FOR_OWN_ERROR: int

def bootstrap(
    statistic: Statistic,
    batch: Batch,
    resampling: Resampling = ...,
    keep: bool = False,
    progress: Callable[[int], None] | None = None,
) -> Outputs: ...
def jackknife(statistic: Statistic, batch: Batch) -> Outputs: ...
def intervals(
    replicates: _Floats,
    estimate: _Floats,
    request: IntervalRequests,
    jackknife: _Records | None = None,
    second_level: _Floats | None = None,
    workers: int = 1,
) -> _Records: ...
def summarize_jackknife(
    left_out: _Floats, estimate: _Floats, groups: Sequence[int]
) -> _Records: ...
def share_below(inner: _Floats, estimate: _Floats) -> _Floats: ...
def studentize(
    estimate: _Floats, error: _Floats, replicate: _Floats, its_error: _Floats
) -> _Records: ...
def weighted_errors(batch: Batch) -> _Records: ...
def row_correlation_scores(batch: Batch) -> _Floats: ...
def order_by_group(
    keys: NDArray[Any], workers: int
) -> tuple[NDArray[np.int64], NDArray[np.int64]] | None: ...
def take_rows(values: NDArray[Any], rows: NDArray[Any], workers: int) -> NDArray[np.float64]: ...

class RStream:
    @overload
    def __init__(self, seed: int, lecuyer: bool) -> None: ...
    @overload
    def __init__(self, state: Sequence[int]) -> None: ...
    @property
    def state(self) -> list[int]: ...
    def uniform(self, count: int) -> _Floats: ...
    def normal(self, count: int) -> _Floats: ...
    def exponential(self, count: int) -> _Floats: ...
    def poisson(self, means: _Floats) -> _Floats: ...
    def geometric(self, probabilities: _Floats) -> _Floats: ...
    def binomial(self, sizes: _Floats, probabilities: _Floats, corrected: bool) -> _Floats: ...
    def gamma(self, shapes: _Floats, scales: _Floats) -> _Floats: ...
    def chi_squared(self, dfs: _Floats, noncentralities: _Floats) -> _Floats: ...
    def student(self, dfs: _Floats) -> _Floats: ...
    def leap(self, doublings: int) -> None: ...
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

class Comparison:
    """See csrc/percentiles/comparison.hpp."""

    def __init__(
        self,
        widths: Sequence[int],
        probabilities: Sequence[float],
        type: int,
        family: _Family,
    ) -> None: ...

class CountPatterns:
    """See csrc/percentiles/exact_batch.hpp."""

    def __init__(self, batch: Batch, first: int, most_cells: int) -> None: ...
    @property
    def end(self) -> int: ...
    @property
    def counts(self) -> NDArray[np.int64]: ...
    @property
    def offsets(self) -> NDArray[np.int64]: ...

# `PercentileOutputs` in csrc/percentiles/comparison.hpp
_Compared: TypeAlias = tuple[_Floats, _Records, _Floats | None, _Statuses]

def compare_percentiles(
    batch: Batch,
    comparison: Comparison,
    of_rows: Statistic | None,
    *,
    seed: int,
    count: int,
    keep: bool,
    progress: Callable[[int], None] | None,
) -> _Compared: ...
def compare_exact_percentiles(
    batch: Batch,
    comparison: Comparison,
    patterns: CountPatterns,
    chances: Sequence[tuple[NDArray[Any], NDArray[Any], _Floats, NDArray[Any]]],
    progress: Callable[[int], None] | None,
) -> _Compared: ...
def rounding_of_difference(a: _Floats, b: _Floats) -> _Floats: ...
def quantile_positions(
    sizes: NDArray[np.int64], probability: float, type: int
) -> tuple[NDArray[np.int64], _Floats]: ...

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

class Regroup(Enum):
    within = 0
    pooled = 1
    permutation = 2
    signs = 3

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
        scheme: Regroup,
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

class Sketch:
    def __add__(self, other: Sketch) -> Sketch: ...

class TermSums:
    def __add__(self, other: TermSums) -> TermSums: ...
    def without_resamples(self) -> TermSums: ...

class Changes:
    def __add__(self, other: Changes) -> Changes: ...

class Chunk:
    def __init__(
        self, widths: Sequence[int], sample: int, number: int, columns: Sequence[_Floats]
    ) -> None: ...

class SplitPlan:
    def __init__(self, bounds: Sequence[Sequence[int]], sketches: Sequence[Sketch]) -> None: ...

def survey_chunk(statistic: Statistic, chunk: Chunk) -> list[Sketch]: ...
def add_up_chunk(
    statistic: Statistic, chunk: Chunk, plan: SplitPlan, seed: int, count: int
) -> list[TermSums]: ...
def leave_out_of_chunk(
    statistic: Statistic, chunk: Chunk, plan: SplitPlan, sums: Sequence[TermSums]
) -> list[Changes]: ...
def conclude_chunks(
    statistic: Statistic,
    widths: Sequence[int],
    plan: SplitPlan,
    sums: Sequence[TermSums],
    count: int,
) -> tuple[_Floats, _Floats, int]: ...
def summarize_changes(
    by_output: Sequence[Sequence[Changes]], kind: AccelerationKind
) -> NDArray[Any]: ...
