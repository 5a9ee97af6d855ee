"""Do groups of curves share a mean function? Curves are the rows of a matrix."""

from bootjack.functional._pointwise import pointwise
from bootjack.functional._pointwise_result import PointwiseComparison
from bootjack.functional._result import CurveTest
from bootjack.functional._smooth import SmoothedCurves, smooth
from bootjack.functional._tests import anova, two_sample
from bootjack.functional._traces import Traces, traces

__all__ = [
    "CurveTest",
    "PointwiseComparison",
    "SmoothedCurves",
    "Traces",
    "anova",
    "pointwise",
    "smooth",
    "traces",
    "two_sample",
]
