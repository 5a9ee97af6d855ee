import pytest

from familywise_error import LEVEL, SCENARIOS, simulate

DATA_SETS = 300


@pytest.mark.filterwarnings("ignore::bootjack.BootjackWarning")
@pytest.mark.parametrize("name", SCENARIOS)
def test_the_joint_adjustment_holds_its_level_and_is_no_wider(name):
    outcome = simulate(SCENARIOS[name], DATA_SETS)
    assert outcome.joint <= 1 - LEVEL + 3 * (LEVEL * (1 - LEVEL) / DATA_SETS) ** 0.5
    assert not outcome.ever_wider
    assert outcome.length_ratio < 1
