"""Fast, trustworthy bootstrap and jackknife inference."""

from bootjack import datasets, r, statistics
from bootjack._bootstrap import bootstrap
from bootjack._core import __version__
from bootjack._engine.intervals import ConfidenceInterval
from bootjack._engine.machine import instruction_set
from bootjack._engine.result import BootstrapResult
from bootjack._engine.status import BootjackWarning
from bootjack._jackknife import JackknifeResult, jackknife
from bootjack._two_sample import TwoSampleResult, two_sample

__all__ = [
    "BootjackWarning",
    "BootstrapResult",
    "ConfidenceInterval",
    "JackknifeResult",
    "TwoSampleResult",
    "__version__",
    "bootstrap",
    "datasets",
    "instruction_set",
    "jackknife",
    "r",
    "statistics",
    "two_sample",
]
