"""The bounds of normal data sets with mean 0 and variance 1, simulated for one sampling plan."""

import functools
from dataclasses import dataclass

import numpy as np

from bootjack import _core
from bootjack._engine.runtime.progress import Progress
from bootjack._engine.types import Array, Floats, Integers
from bootjack._tolerance.goal import Goal
from bootjack._tolerance.margins import Rule, choose_rule
from bootjack._tolerance.methods import DEFAULTS, Method, order_statistic
from bootjack._tolerance.model import remove_line, standardize
from bootjack._tolerance.observations import make_design
from bootjack._tolerance.strata import Strata

_VALUES_AT_ONCE = 2**17


@dataclass(frozen=True)
class Study:
    rows: Integers
    columns: Integers
    covariate: Floats | None
    method: Method
    goal: Goal
    seed: int
    workers: int
    progress: Progress

    def run(self, truths: Floats, count: int) -> tuple[Floats, Array]:
        """The upper bounds, and whether they failed: by set of components, data set and place."""
        design = make_design(self.rows, self.columns)
        if self.covariate is None and not self.goal.is_interval and self.method.name != "uniform":
            bounds = self._compiled(design, truths, count)[..., None]
            return bounds, bounds <= self.goal.score
        centres, margins = self._value_by_value(design, truths, count)
        return centres + margins, margins <= self.goal.needed(-centres)

    def _compiled(self, design: _core.Design, truths: Floats, count: int) -> Floats:
        n, run = len(self.rows), {"seed": self.seed, "workers": self.workers}
        study = _core.BoundStudy(
            design, truths.tolist(), datasets=count, progress=self.progress, **run
        )
        if self.method.name == "standard":
            return study.of_standard(self.goal.factor(n - 1, np.array([1 / n])).item())
        if self.method.name == "nonparametric":
            return study.of_rank(order_statistic(n, self.goal)[0])
        return study.of_rule(self.method.options([self.goal]))

    def _value_by_value(
        self, design: _core.Design, truths: Floats, count: int
    ) -> tuple[Floats, Floats]:
        """The middle of the two ends, and half their distance. All truths share their effects."""
        strata, rng = Strata.of(self.rows, self.columns), np.random.default_rng(self.seed)
        # The strata name the factors by their numbers of levels.
        sds = np.sqrt(truths)
        if len(strata.few) == 1:
            sds[:, 1], sds[:, 0] = np.hypot(sds[:, 0], sds[:, 1]), 0
        elif not np.array_equal(strata.groups(0), self.rows):
            sds = sds[:, [1, 0, 2, 3]]
        centres, margins = np.zeros((2, len(truths), count, len(self._places)))
        step = max(1, _VALUES_AT_ONCE // len(self.rows))
        for start in range(0, count, step):
            size = min(step, count - start)
            effects = np.array([strata.effects(source, size, rng) for source in range(4)])
            for i, weights in enumerate(sds):
                values = np.einsum("k,kij->ij", weights, effects)
                residuals, means, slopes = remove_line(values, self._scores)
                shifts, margins[i, start : start + size] = self._margins(design, residuals, rng)
                centres[i, start : start + size] = (
                    np.outer(slopes, self._places) + (means + shifts)[:, None]
                )
            self.progress((start + size) * len(truths))
        return centres, margins

    def _margins(
        self, design: _core.Design, residuals: Floats, rng: np.random.Generator
    ) -> tuple[Floats | float, Floats]:
        if self.method.name in DEFAULTS:
            return 0.0, np.add(*self._rule.terms(self.goal, residuals, self._places))
        if self.method.name == "nonparametric":
            rank = order_statistic(len(residuals), self.goal)[0]
            low, high = np.sort(residuals, axis=0)[[-1 - rank, rank]]
            return (low + high) / 2, (high - low)[:, None] / 2
        request = self.method.options([self.goal])
        found = []
        for values in residuals.T.copy():
            squares, seed = design.summarize(values)[1], int(rng.integers(2**63))
            (margin,) = design.margins(
                squares, request, seed=seed, workers=self.workers, progress=None
            )
            found.append(margin.above_mean)
        return 0.0, np.array(found)[:, None]

    @functools.cached_property
    def _scores(self) -> Floats | None:
        return None if self.covariate is None else standardize(self.covariate)[0]

    @property
    def _places(self) -> tuple[float, ...]:
        scores = self._scores
        return (0.0,) if scores is None else (float(scores.min()), 0.0, float(scores.max()))

    @functools.cached_property
    def _rule(self) -> Rule:
        strata = Strata.of(self.rows, self.columns) if self.method.name == "uniform" else None
        return choose_rule(len(self.rows), strata, self._scores)
