"""Fast, trustworthy bootstrap and jackknife inference."""

from bootjack import datasets, functional, r, records, simulate, statistics
from bootjack._bootstrap import bootstrap
from bootjack._core import __version__
from bootjack._engine.intervals.summary import ConfidenceInterval
from bootjack._engine.results.result import BootstrapResult
from bootjack._engine.runtime.machine import instruction_set
from bootjack._engine.statistics.foreign import StatisticError, get_include
from bootjack._engine.status import BootjackWarning
from bootjack._grouped.chart import plot_intervals
from bootjack._grouped.grouped import grouped
from bootjack._jackknife import JackknifeResult, jackknife
from bootjack._lazy.result import LazyResult
from bootjack._percentiles.classical import (
    ChiSquaredResult,
    KolmogorovSmirnovResult,
    chi_squared,
    kolmogorov_smirnov,
)
from bootjack._percentiles.compare import compare_percentiles
from bootjack._percentiles.perturbation import perturb
from bootjack._percentiles.result import PercentileComparison
from bootjack._permutation.permute import permutation_test
from bootjack._permutation.result import PermutationTestResult
from bootjack._tolerance.bound import tolerance_bound
from bootjack._tolerance.components import VarianceComponents, variance_components
from bootjack._tolerance.result import ToleranceBound
from bootjack._two_sample.compare import two_sample
from bootjack._two_sample.report import TwoSampleReport
from bootjack._two_sample.result import TwoSampleResult
from bootjack._weighted.mean import WeightedMeanResult, weighted_mean
from bootjack._weighted.study import WeightedErrorStudy, compare_weighted_errors

__all__ = [
    "BootjackWarning",
    "BootstrapResult",
    "ChiSquaredResult",
    "ConfidenceInterval",
    "JackknifeResult",
    "KolmogorovSmirnovResult",
    "LazyResult",
    "PercentileComparison",
    "PermutationTestResult",
    "StatisticError",
    "ToleranceBound",
    "TwoSampleReport",
    "TwoSampleResult",
    "VarianceComponents",
    "WeightedErrorStudy",
    "WeightedMeanResult",
    "__version__",
    "bootstrap",
    "chi_squared",
    "compare_percentiles",
    "compare_weighted_errors",
    "datasets",
    "functional",
    "get_include",
    "grouped",
    "instruction_set",
    "jackknife",
    "kolmogorov_smirnov",
    "permutation_test",
    "perturb",
    "plot_intervals",
    "r",
    "records",
    "simulate",
    "statistics",
    "tolerance_bound",
    "two_sample",
    "variance_components",
    "weighted_mean",
]
