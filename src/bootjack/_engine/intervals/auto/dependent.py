"""The interval of a mean or a coefficient, with clusters or blocks."""

import numpy as np

from bootjack._engine.intervals.auto.choose import Chosen
from bootjack._engine.intervals.auto.ends import CLUSTER_T, EXPANDED, LONG_RUN_T, Tails
from bootjack._engine.intervals.auto.moments import skewed_reach
from bootjack._engine.intervals.bootstrapped import Bootstrapped
from bootjack._engine.intervals.dependence import is_linear
from bootjack._engine.intervals.request import IntervalOptions
from bootjack._engine.intervals.subject import Subject
from bootjack._engine.types import Floats

# More than this comes mostly from one large cluster, for which t has allowed.
_MOST_SKEW = 0.3
# In multiples of Student's t. With few units the correction would go up to four, on a skew that is
# mostly chance, and gain under 0.01 in coverage.
_FARTHEST = 2


def dependent_ends(
    run: Bootstrapped, subject: Subject, request: IntervalOptions
) -> tuple[Chosen, Floats]:
    """The ends, and the Monte Carlo error of each, shaped like the estimate.

    The standard error is the bootstrap's, made up for what it misses. With clusters it is at least
    the jackknife's, which sees the leverage of each cluster but is too small in small strata.
    """
    from scipy.special import stdtrit

    allowance, jackknife = subject.allowance, run.known_jackknife()
    assert allowance is not None
    assert jackknife is not None
    assert run.interval is not None
    suits = [is_linear(measure, subject.contrast) for measure in subject.measures]
    is_suited = np.repeat(suits, subject.data.n_series).reshape(run.estimate.shape)
    error = resampled = run.interval["standard_error"] * np.sqrt(allowance.inflation)
    if subject.data.has_clusters:
        error = np.fmax(resampled, jackknife["standard_error"])
    tails = Tails(request.tail, request.alternative == "two-sided")
    skewness = np.clip(6 * jackknife["acceleration"], -_MOST_SKEW, _MOST_SKEW)
    scores = np.array(skewed_reach(skewness, allowance.df + 1, allowance.df, tails))
    reach = np.minimum(scores, _FARTHEST * np.abs(stdtrit(allowance.df, tails.each))) * error
    if request.alternative != "two-sided":
        reach[int(request.alternative == "greater")] = np.inf
    kind = CLUSTER_T if subject.data.has_clusters else LONG_RUN_T
    choice = np.where(is_suited & np.isfinite(error), kind, EXPANDED).astype(np.uint8)
    ends = Chosen(np.asarray(run.estimate - reach[0]), np.asarray(run.estimate + reach[1]), choice)
    # A standard deviation of B replicates has a relative error of about 1 / √(2B).
    return ends, np.where(np.isfinite(reach) & (error == resampled), reach, 0) / np.sqrt(2)
