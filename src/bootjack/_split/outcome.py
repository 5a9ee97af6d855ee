"""From what the passes found to replicates, and all else that a result is assembled from."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bootjack import _core
from bootjack._engine.data.gaps import Gaps
from bootjack._engine.data.strata import Strata
from bootjack._engine.evaluation.compiled import degrees_of_freedom
from bootjack._engine.intervals.bootstrapped import Bootstrapped
from bootjack._engine.intervals.request import Resampling
from bootjack._engine.intervals.subject import Subject
from bootjack._engine.intervals.summary import with_interval
from bootjack._engine.statistics.statistic import Statistic
from bootjack._engine.status import Status
from bootjack._engine.tracing.trace import CANCELS
from bootjack._engine.types import Floats, Integers, Records
from bootjack._split.job import Job, not_compiled
from bootjack._split.passes import Changes, Sums, Survey, kernels_of
from bootjack._split.subject import Aside, WholeData, WholeSubject, asides_of


class Outcome(NamedTuple):
    run: Bootstrapped
    statistic: Statistic
    subject: Subject
    df: Integers
    gaps: Gaps


class _Found(NamedTuple):
    """Each array has a row for each output."""

    estimate: Floats
    values: Floats
    status: int
    jackknife: Records


def outcome_of(
    job: Job, resampling: Resampling, whole: Survey, sums: Sums, *by_sample: Changes
) -> Outcome:
    reading, count = job.read(), resampling.n_resamples
    statistic, outputs = reading.statistic, len(reading.statistic.measures)
    kinds = _core.AccelerationKind
    kind = kinds.nested if resampling.nested_acceleration else kinds.jackknife
    found, asides = [], {}
    for i, (kernel, plan) in enumerate(zip(kernels_of(reading), whole.plans(job), strict=True)):
        if not whole.is_spoilt:
            by_output = list(zip(*(changes[i] for changes in by_sample), strict=True))
            values = _core.conclude_chunks(kernel, reading.widths, plan, sums[i], 0 if i else count)
            found.append(_Found(*values, _core.summarize_changes(by_output, kind)))
    own = found[0] if found else _undefined(outputs, count)
    if (own.estimate[outputs:] == 0).any():
        raise not_compiled(CANCELS)
    for more in found[1:]:
        pairs = zip(more.estimate, more.jackknife["standard_error"], strict=True)
        asides = dict(zip(asides_of(reading.subject), pairs, strict=True))
    run = Bootstrapped(
        estimate=own.estimate[:outputs].reshape(statistic.shape),
        status=np.full(statistic.shape, own.status, np.uint32),
        values=own.values[:outputs].reshape(*statistic.shape, count),
        second_level=None,
        jackknife=own.jackknife[:outputs].reshape(statistic.shape),
        interval=None,
        shares_draws=True,
    )
    run = with_interval(run, resampling.interval, 1)
    subject = _whole_subject(reading.subject, whole, asides)
    missing, omits = whole.chunks["missing"].sum(), job.nan_policy == "omit"
    gaps = Gaps(
        np.asarray(missing * omits), len(job.sources) > job.n_samples, bool(missing) and not omits
    )
    data = subject.data
    df = degrees_of_freedom(statistic, data) if statistic.is_built_in else data.degrees_of_freedom()
    return Outcome(
        run if resampling.keep else run._replace(values=None), statistic, subject, df, gaps
    )


def _undefined(outputs: int, count: int) -> _Found:
    jackknife = np.zeros(outputs, _core.JACKKNIFE_SUMMARY)
    jackknife["bias"] = jackknife["standard_error"] = np.nan
    values = np.full((outputs, count), np.nan)
    return _Found(np.full(outputs, np.nan), values, Status.MISSING.value, jackknife)


def _whole_subject(
    empty: Subject, whole: Survey, asides: dict[Aside, tuple[float, float]]
) -> Subject:
    samples, is_serial = [], False
    for number, sample in enumerate(empty.data.samples):
        chunks = whole.of_sample(number)
        size = int(chunks["size"].sum())
        samples.append(replace(sample, strata=Strata([0, size])))
        # Among many chunks, a few will look so by chance.
        is_serial |= 2 * int(chunks["size"][chunks["is_serial"]].sum()) > size
    data = WholeData(tuple(samples), empty.data.names, False, is_serial=is_serial)
    negatives, ones = whole.signs.T.tolist()
    return WholeSubject(
        data, empty.measures, empty.contrast, asides=asides, negatives=negatives, ones=ones
    )
