"""Against fdANOVA itself, where it is installed. `tests/` checks its recorded results anywhere."""

import numpy as np
import pytest

import bootjack as bj
from fdanova_cases import (
    FURTHER_CALLS,
    FURTHER_INPUTS,
    comparisons,
    inputs,
    recorded,
    run_ours,
    tolerance,
)
from record_fdanova import run_in_r


def check(case, agree):
    result = run_ours(case["call"], inputs(case["input"]), bj.r.RNG(case["seed"]))
    function = case["call"].partition("(")[0]
    for name, ours, theirs in comparisons(result, case["result"]):
        if name in ("pvalueCH", "pvalueCS"):
            assert np.abs(ours - theirs) <= tolerance(name, theirs, result)
        else:
            kind = "p-values" if name.startswith("pvalue") else "statistics and parameters"
            agree(f"`{function}`, {kind}", ours, theirs, 1e-9)


@pytest.mark.parametrize("case", recorded("fdanova.json") + recorded("further.json"))
def test_recorded(case, agree):
    check(case, agree)


@pytest.mark.parametrize("name", FURTHER_INPUTS)
@pytest.mark.parametrize("call", FURTHER_CALLS)
def test_live(r, agree, name, call):
    if not r('nzchar(system.file(package = "fdANOVA"))')[0]:
        pytest.skip("fdANOVA is not installed")
    check(run_in_r(r, name, call, 2024), agree)
