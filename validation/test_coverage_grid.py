"""A small version of the coverage grid: every fifth case, with an allowance for its noise."""

from itertools import islice

import numpy as np
import pytest

import coverage_grid
from grids import GRIDS

DATA_SETS = 750


@pytest.mark.parametrize("name", GRIDS)
def test_levels_hold_or_are_cautioned(name):
    cases = list(GRIDS[name]())
    assert len(cases) >= (60 if "dependent" in name else 150)
    table = coverage_grid.run(islice(cases, 0, None, 5), DATA_SETS)
    *rates, (_, lengths, longest, _) = coverage_grid.measures(table)
    for measure, values, limit, is_upper in rates:
        allowance = 3 * np.sqrt(limit * (1 - limit) / DATA_SETS)
        beyond = values - limit if is_upper else limit - values
        assert beyond[beyond > allowance].to_dict() == {}, measure
        assert beyond.empty or beyond.mean() < 0, measure
    if "dependent" in name:  # BCa covers in too few of its cases
        return
    # At this size, noise decides whether BCa covers in the borderline cases.
    assert lengths.quantile(0.8) < longest
    assert coverage_grid.needless_cautions(table).median() < coverage_grid.MOST_NEEDLESS
