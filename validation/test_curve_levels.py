import pytest

from curve_levels import SCENARIOS, rejection_rates

DATA_SETS = 600
NOISE = 3.5 * (0.05 * 0.95 / DATA_SETS) ** 0.5


@pytest.mark.parametrize("name", [name for name in SCENARIOS if "20" in name])
def test_the_tests_hold_their_level(name):
    scenario = SCENARIOS[name]
    for (test, method, equal_var), rate in rejection_rates(scenario, DATA_SETS).items():
        if equal_var and scenario.is_unequal:
            assert test not in ("L2", "F") or method == "bootstrap" or rate > 0.05 + NOISE
        else:
            assert abs(rate - 0.05) < NOISE, (test, method, equal_var)
