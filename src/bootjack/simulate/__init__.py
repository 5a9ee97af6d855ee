"""Monte Carlo studies of how well the methods keep their levels."""

from bootjack.simulate._tolerance import ToleranceNoncoverage, tolerance_noncoverage

__all__ = ["ToleranceNoncoverage", "tolerance_noncoverage"]
