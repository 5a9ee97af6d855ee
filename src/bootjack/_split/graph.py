"""The passes of a split bootstrap as a Dask graph."""

import functools
import uuid
from collections.abc import Callable, Sequence
from typing import Any

from bootjack._engine.intervals.request import Resampling
from bootjack._lazy.result import LazyResult, in_one_task
from bootjack._split import passes
from bootjack._split.job import Job
from bootjack._split.outcome import Outcome, outcome_of

# Findings merge in a fixed tree, so that no scheduler changes their rounding.
_MERGED_AT_ONCE = 8


def lazy_result(
    finish: Callable[..., Any],
    jobs: Sequence[Job],
    samples: list[list[Any]],
    resampling: Resampling,
) -> LazyResult:
    """`finish` makes the result from an `Outcome` of each job."""
    for job in jobs:
        job.check()
    template = finish(*(_made_up(job, resampling) for job in jobs))
    findings = [_findings(job, samples) for job in jobs]
    conclude = functools.partial(_conclude, finish, jobs, resampling)
    task = _task("result", conclude, *(part for found in findings for part in found))
    return in_one_task(task, template, resampling.n_resamples)


def _conclude(
    finish: Callable[..., Any], jobs: Sequence[Job], resampling: Resampling, *findings: Any
) -> Any:
    each = len(findings) // len(jobs)
    return finish(
        *(
            outcome_of(job, resampling, *findings[i * each : (i + 1) * each])
            for i, job in enumerate(jobs)
        )
    )


def _made_up(job: Job, resampling: Resampling) -> Outcome:
    """It shows the shapes of the result's fields."""
    empty = passes.merge_surveys(*(passes.survey(job, s, 0) for s in range(job.n_samples)))
    empty.chunks["size"] = 2
    return outcome_of(job, resampling._replace(n_resamples=2), empty._replace(is_spoilt=True), [])


def _findings(job: Job, samples: list[list[Any]]) -> list[Any]:
    """The survey, the sums, and each sample's changes."""
    numbered = list(enumerate(samples))
    surveyed = _over_chunks(passes.survey, passes.merge_surveys, job, numbered)
    survey = _task("plan", functools.partial(passes.approve, job), surveyed)
    sums = _over_chunks(passes.add_up, passes.merge, job, _after(survey, numbered), survey)
    totals = _task("totals", passes.totals_of, sums)
    changes = [
        _over_chunks(passes.leave_out, passes.merge, job, [sample], survey, totals)
        for sample in _after(totals, numbered)
    ]
    return [survey, sums, *changes]


def _after(finding: Any, samples: list[tuple[int, list[Any]]]) -> list[tuple[int, list[Any]]]:
    """The chunks computed afresh. Dask would otherwise hold them all from one pass to the next."""
    from dask.graph_manipulation import bind

    return list(bind(samples, finding))


def _over_chunks(
    work: Callable[..., Any],
    merge: Callable[..., Any],
    job: Job,
    samples: list[tuple[int, list[Any]]],
    *earlier: Any,
) -> Any:
    """One layer of tasks, since a `Delayed` for each would make a long series slow to set up."""
    name = _name(work.__name__)
    tasks: dict[Any, Any] = {}
    for sample, vectors in samples:
        for number in range(vectors[0].npartitions):
            inputs = [finding.key for finding in earlier] + [(v.name, number) for v in vectors]
            tasks[name, len(tasks)] = (functools.partial(work, job, sample, number), *inputs)
    keys = list(tasks)
    while len(keys) > 1:
        level = _name("merge")
        groups = [keys[i : i + _MERGED_AT_ONCE] for i in range(0, len(keys), _MERGED_AT_ONCE)]
        keys = [(level, i) for i in range(len(groups))]
        tasks |= {key: (merge, *group) for key, group in zip(keys, groups, strict=True)}
    inputs = [*earlier, *(vector for _, vectors in samples for vector in vectors)]
    return _delayed(name, tasks | {name: keys[0]}, inputs)


def _task(what: str, work: Callable[..., Any], *inputs: Any) -> Any:
    name = _name(what)
    return _delayed(name, {name: (work, *(each.key for each in inputs))}, inputs)


def _delayed(name: str, tasks: dict[Any, Any], inputs: Sequence[Any]) -> Any:
    from dask.delayed import Delayed
    from dask.highlevelgraph import HighLevelGraph

    return Delayed(name, HighLevelGraph.from_collections(name, tasks, inputs))


def _name(what: str) -> str:
    return f"split_{what}-{uuid.uuid4().hex}"
