import copy
import pickle

import numpy as np
import pandas as pd
import pytest

from bootjack.cli import main
from bootjack.functional import anova, pointwise, smooth, two_sample

RNG, DAYS = np.random.default_rng(0), np.arange(41.0)
RAW = 3 * np.exp(-(((DAYS - 18) / 2.5) ** 2)) + RNG.normal(size=(60, 1))
RAW += 0.3 * RNG.normal(size=RAW.shape)
SPARSE = np.where((np.arange(60)[:, None] < 30) | (DAYS % 4 == 0), RAW, np.nan)
LABELS = np.repeat(["daily", "sparse"], 30)
# So wide a kernel leaves the groups equally rough, so only their schedules can tell.
BOTH = smooth(SPARSE, DAYS, bandwidth=6)
APART = [smooth(part, DAYS, bandwidth=6) for part in np.split(SPARSE, 2)]
SCHEDULES = "unequal-schedules"


def walks(*sizes):
    rng = np.random.default_rng(0)
    return [rng.normal(size=(size, 20)).cumsum(axis=1) for size in sizes]


def test_sound_curves_have_none():
    a, b = walks(60, 80)
    for result in (two_sample(a, b), pointwise(a, b, rng=1), two_sample(a, b[:60], paired=True)):
        assert (result.cautions, result.advice, result.notes) == ("", (), ())


def test_few_curves_print_once_and_pickle():
    a, b = walks(4, 30)
    for result in (two_sample(2 * a, b, equal_var=False), pointwise(2 * a, b, rng=1)):
        assert "few-values" in pickle.loads(pickle.dumps(result)).cautions
        assert result.notes == result.advice
        assert set(result.to_frame().cautions) == {result.cautions}
        assert repr(result).count("Caution (few-values)") == 1
    small = walks(7, 7)
    assert "few-values" in two_sample(*small, test="L2").cautions
    assert "few-values" not in two_sample(*small, test="F", method="permutation", rng=1).cautions


@pytest.mark.parametrize("factor", [2, 0.5, 1 + 2 * (np.arange(20) < 8)])
def test_unequal_spread_and_its_remedy(factor):
    a, b = walks(40, 100)
    assert "unequal-spread" in two_sample(a * factor, b, test="F").cautions
    assert two_sample(a * factor, b, test="F", equal_var=False).cautions == ""


def test_skewed_differences():
    a = np.random.default_rng(0).lognormal(size=(25, 10))
    assert two_sample(a, 0 * a, paired=True, test="F").cautions == "strong-skew"


WAYS = {
    "slices": lambda: two_sample(BOTH[:30], BOTH[30:]),
    "masks of curves": lambda: two_sample(*(BOTH.curves[g == LABELS] for g in np.unique(LABELS))),
    "labels": lambda: anova(BOTH, LABELS),
    "shuffled": lambda: anova(BOTH[np.arange(60) * 7 % 60], LABELS[np.arange(60) * 7 % 60]),
    "columns": lambda: anova(BOTH[:, 5:30], LABELS, grid=DAYS[5:30][::-1], interval=(9.5, 20)),
    "arithmetic": lambda: anova(np.exp(BOTH.curves / 10).copy(), LABELS),
    "pickled": lambda: anova(copy.deepcopy(pickle.loads(pickle.dumps(BOTH))), LABELS),
    "separate calls": lambda: two_sample(*APART),
    "stacked": lambda: anova(np.vstack(APART), LABELS),
    "stacked parts": lambda: anova(np.concatenate([APART[0][:], APART[1]]), LABELS),
    "paired": lambda: two_sample(*APART, paired=True),
    "pointwise": lambda: pointwise(*APART, n_resamples=99, rng=1),
    "bandwidths": lambda: two_sample(smooth(RAW[:30], bandwidth=4), smooth(RAW[30:], bandwidth=7)),
    "roughness": lambda: anova(np.array(smooth(SPARSE)), LABELS),
}


@pytest.mark.parametrize("way", WAYS)
def test_unequal_schedules(way):
    assert SCHEDULES in WAYS[way]().cautions


def test_like_schedules():
    gapped = np.where(np.random.default_rng(1).random(RAW.shape) < 0.2, np.nan, RAW)
    for fitted in (smooth(RAW), smooth(gapped, bandwidth=1), smooth(SPARSE[:, ::4], DAYS[::4])):
        assert SCHEDULES not in anova(fitted, LABELS).cautions
    assert SCHEDULES not in two_sample(BOTH[::2], BOTH[1::2]).cautions
    assert SCHEDULES not in two_sample(smooth(RAW[:30]), smooth(RAW[30:])).cautions
    assert SCHEDULES not in anova(np.array(BOTH), LABELS).cautions


def test_the_command_keeps_the_schedules(tmp_path, capsys):
    wide = pd.DataFrame(SPARSE, columns=DAYS).assign(arm=LABELS, id=range(60))
    wide.melt(["arm", "id"], var_name="t").dropna().to_csv(tmp_path / "long.csv", index=False)
    flags = ["--group", "arm", "--id", "id", "--time", "t", "--bandwidth", "6", "--format", "csv"]
    assert main(["curves", str(tmp_path / "long.csv"), *flags]) == 0
    assert SCHEDULES in capsys.readouterr().out


def test_the_command_names_its_own_flag(tmp_path, capsys):
    a, b = walks(40, 100)
    wide = pd.DataFrame(np.r_[2 * a, b]).assign(arm=["a"] * 40 + ["b"] * 100)
    wide.to_csv(tmp_path / "wide.csv", index=False)
    assert main(["curves", str(tmp_path / "wide.csv"), "--group", "arm"]) == 0
    assert capsys.readouterr().out.count("--unequal-covariances") == 1


def test_smoothed_curves_still_act_as_plain_arrays():
    plain = np.array(BOTH)
    for use in (
        lambda x: x[:30].mean(axis=0),
        lambda x: x[:30].T @ x[30:],
        lambda x: x[3],
        lambda x: x[:, 2:9:2].T[1:3],
        lambda x: x[:].reshape(30, -1)[4:6] * 2,
        lambda x: np.hstack([x[:], x]),
        lambda x: np.vstack([x, plain]),
        lambda x: np.concatenate([x[:2], x[2:4]], axis=None),
        lambda x: np.median(x, axis=0),
        lambda x: pd.DataFrame(x[:5]).to_numpy(),
    ):
        np.testing.assert_array_equal(use(BOTH), use(plain))
    assert repr(BOTH[:2]) == repr(plain[:2])
    assert type(BOTH[:2].sum()) is type(BOTH[0, 0]) is np.float64
