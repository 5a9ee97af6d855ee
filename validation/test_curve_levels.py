import pytest

from curve_cases import VISITS, Case
from curve_levels import LEVELS, rates, schedule_rates


def noise(data_sets):
    return 3.5 * (0.05 * 0.95 / data_sets) ** 0.5


# With 20 curves or pairs in all, the band is known to be too wide; these must be right both ways.
LARGE = [
    *(case for case in LEVELS if len(case.sizes) == 3),
    Case("Gaussian", (60, 60), paired=True),
]


@pytest.mark.parametrize("case", LARGE, ids=str)
def test_the_tests_hold_their_level(case):
    for (test, method, equal_var), (rate, _, silent) in rates(case, 600).items():
        if equal_var and case.oddity:
            assert test not in ("L2", "F") or method == "bootstrap" or rate > 0.05 + noise(600)
            assert silent < 0.05 + noise(600)
        else:
            assert abs(rate - 0.05) < noise(600), (test, method, equal_var)


@pytest.mark.parametrize(
    "case",
    [
        Case("Gaussian", (4, 30), "SD × 2"),
        Case("returning", (30, 30)),
        Case("Gaussian", (20, 20), paired=True),
    ],
    ids=str,
)
def test_a_test_holds_its_level_or_cautions(case):
    for key, (_, _, silent) in rates(case, 300, 99).items():
        assert silent < 0.05 + noise(300), key


def test_unequal_schedules_are_cautioned_and_the_remedy_works():
    known, plain = schedule_rates(VISITS["Daily; every fourth day"], 100)
    assert known[0] > 0.3
    assert max(known[2], plain[2]) < 0.075
    for name in ("The same, on the shared days", "Both with 20% of days missed"):
        rejected, cautioned, _ = schedule_rates(VISITS[name], 150, 20)[0]
        assert rejected < 0.05 + noise(150)
        assert cautioned < 0.1
