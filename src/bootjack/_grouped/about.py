"""What was computed, in words and as fields, for a table whose rows do not say."""

from typing import Any, NamedTuple

from bootjack._engine.intervals.request import IntervalOptions, format_level
from bootjack._engine.results.result import BootstrapResult
from bootjack._engine.results.tables import printout_of
from bootjack._percentiles.result import PercentileComparison
from bootjack._tolerance.result import ToleranceBound
from bootjack._two_sample.result import TwoSampleResult
from bootjack._weighted.mean import WeightedMeanResult
from bootjack.functional import CurveTest, PointwiseComparison


class About(NamedTuple):
    title: str
    interval: str  # what `low` and `high` are; empty for a test
    fields: dict[str, Any]
    is_random: bool


def about(result: Any, is_auto: bool) -> About:
    """`is_auto` says that other groups may have got another interval than this result."""
    if result is None:
        return About("", "", {}, False)
    title, interval = printout_of(result).heading[0], ""
    names = ("method", "confidence_level", "alternative")
    fields = {name: getattr(result, name) for name in names if hasattr(result, name)}
    if isinstance(result, TwoSampleResult):
        fields["alternative"] = next(iter(result.values())).alternative
    if isinstance(result, BootstrapResult | TwoSampleResult | WeightedMeanResult):
        key = "interval" if isinstance(result, WeightedMeanResult) else "method"
        own = getattr(result, "interval_method", result.method)
        fields[key] = "auto" if is_auto else own
        request = IntervalOptions(own, result.confidence_level, fields["alternative"])
        interval = request._replace(method=fields[key]).name
        title = title.replace(request.name, interval)
    elif isinstance(result, PercentileComparison):
        fields["adjustment"] = result.adjustment
        interval = title.partition(", ")[2].removesuffix("s")
    elif isinstance(result, ToleranceBound):
        kind = "bound" if result.content is None else "interval"
        interval = f"{format_level(result.confidence_level)} {result.method} tolerance {kind}"
    elif isinstance(result, PointwiseComparison):
        interval = f"{format_level(result.confidence_level)} simultaneous band"
    elif isinstance(result, CurveTest):
        fields["test"] = result.test
    return About(title, interval, fields, getattr(result, "seed", None) is not None)
