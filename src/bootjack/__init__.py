"""Fast, trustworthy bootstrap and jackknife inference."""

from bootjack import datasets, r, statistics
from bootjack._bootstrap import bootstrap
from bootjack._core import __version__
from bootjack._engine.intervals import ConfidenceInterval
from bootjack._engine.machine import instruction_set
from bootjack._engine.result import BootstrapResult
from bootjack._engine.status import BootjackWarning
from bootjack._jackknife import JackknifeResult, jackknife
from bootjack._percentiles.classical import (
    ChiSquaredResult,
    KolmogorovSmirnovResult,
    chi_squared,
    kolmogorov_smirnov,
)
from bootjack._percentiles.compare import compare_percentiles
from bootjack._percentiles.perturbation import perturb
from bootjack._percentiles.result import PercentileComparison
from bootjack._two_sample import TwoSampleResult, two_sample
from bootjack._weighted.mean import WeightedMeanResult, weighted_mean
from bootjack._weighted.study import WeightedErrorStudy, compare_weighted_errors

__all__ = [
    "BootjackWarning",
    "BootstrapResult",
    "ChiSquaredResult",
    "ConfidenceInterval",
    "JackknifeResult",
    "KolmogorovSmirnovResult",
    "PercentileComparison",
    "TwoSampleResult",
    "WeightedErrorStudy",
    "WeightedMeanResult",
    "__version__",
    "bootstrap",
    "chi_squared",
    "compare_percentiles",
    "compare_weighted_errors",
    "datasets",
    "instruction_set",
    "jackknife",
    "kolmogorov_smirnov",
    "perturb",
    "r",
    "statistics",
    "two_sample",
    "weighted_mean",
]
