import pytest

from permutation_size import LEVEL, SCENARIOS, simulate

DATA_SETS = 1000
MARGIN = 3 * (LEVEL * (1 - LEVEL) / DATA_SETS) ** 0.5


@pytest.mark.parametrize("name", [name for name, one in SCENARIOS.items() if one.is_exchangeable])
def test_a_true_null_is_rejected_at_the_level(name):
    rejected, _ = simulate(SCENARIOS[name], DATA_SETS)
    assert rejected <= LEVEL + MARGIN
    assert rejected >= LEVEL - MARGIN or "Poisson" in name  # ties make a test conservative


def test_unequal_spreads_break_the_level_and_get_a_caution():
    scenario = SCENARIOS["Equal means; 20 values with SD 3, and 80 with SD 1"]
    rejected, cautioned = simulate(scenario, DATA_SETS)
    assert rejected > LEVEL + MARGIN
    assert cautioned > 0.9
