"""Monte Carlo studies of how well the methods keep their levels."""

from bootjack.simulate._coverage_result import TwoSampleCoverage
from bootjack.simulate._tolerance import ToleranceNoncoverage, tolerance_noncoverage
from bootjack.simulate._two_sample import two_sample_coverage

__all__ = [
    "ToleranceNoncoverage",
    "TwoSampleCoverage",
    "tolerance_noncoverage",
    "two_sample_coverage",
]
