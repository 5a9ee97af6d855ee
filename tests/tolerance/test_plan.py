"""The strata and their moments, against dense projections."""

import numpy as np
import pytest

from bootjack._tolerance.model import standardize
from bootjack._tolerance.strata import INTERACTION, Strata
from bootjack._tolerance.uniform.plan import Plan
from smith_designs import COUNTS, labels

TWO_BLOCKS = np.kron(np.eye(2, dtype=int), [[1, 2, 1], [3, 1, 1], [1, 1, 2]])


def projection(*groupings):
    columns = np.hstack([np.equal.outer(codes, np.unique(codes)) for codes in groupings])
    return columns @ np.linalg.pinv(columns.astype(float))


def dense_forms(strata):
    few, many, cells = strata.few.codes, strata.many.codes, strata.cells.codes
    both = projection(few, many)
    of_few = both - projection(many) if strata.is_adjusted else projection(few) - 1 / len(few)
    average = np.equal.outer(np.unique(cells), cells) / np.bincount(cells)[:, None]
    of_cells = (of_few, both - projection(few), np.eye(len(few)) - both)
    within = np.eye(len(cells)) - projection(cells)
    return np.array([*(average.T @ form @ average for form in of_cells), within])


@pytest.mark.parametrize("has_covariate", [False, True])
@pytest.mark.parametrize("counts", [*COUNTS.values(), TWO_BLOCKS, np.diag([3, 1, 4, 2])])
def test_against_dense_projections(counts, has_covariate):
    rng, (rows, columns) = np.random.default_rng(0), labels(counts)
    strata, n = Strata(rows, columns), len(rows)
    x = standardize(rng.normal(size=n) + rows)[0] if has_covariate else np.zeros(n)
    plan, forms = Plan.of(strata, x if has_covariate else None), dense_forms(strata)
    y = rng.normal(size=n)
    np.testing.assert_allclose(strata.squares(y[:, None])[:, 0], forms @ y @ y, atol=1e-9)

    residual, line = np.eye(n) - np.outer(x, x) / n, (1 + 1.5 * x) / n
    for k, source in enumerate(plan.sources):
        covariance = np.equal.outer(strata.groups(source), strata.groups(source))
        assert plan.line_weights(np.array([1.5]))[k] == pytest.approx(line @ covariance @ line)
        for j, stratum in enumerate(plan.kept):
            both = residual @ forms[stratum] @ residual @ covariance
            assert plan.expected[j, k] * plan.df[j] == pytest.approx(np.trace(both), abs=1e-8)
            if plan.expected[j, k]:
                # Only the error's part in the strata of the cells is approximated.
                is_exact = source <= INTERACTION or source == stratum
                df = np.trace(both) ** 2 / np.trace(both @ both)
                assert plan.effective_df[j, k] == pytest.approx(df, 1e-6 if is_exact else 0.15)
