"""Notes and cautions speak of what was asked for, and of the data at hand."""

import numpy as np
import pytest

import bootjack as bj
from bootjack import statistics as st
from bootjack._engine.results.wording import without_counts

pytestmark = pytest.mark.filterwarnings("ignore::bootjack.BootjackWarning")

SCORE = np.arange(20.0)
RARE, HALF = np.isin(SCORE, [4, 9]), SCORE >= 10


def run(data, statistic, **options):
    return bj.bootstrap(data, statistic, paired=True, n_resamples=999, rng=1, **options)


def test_a_middling_estimate_is_not_near_a_limit():
    result = run((RARE, SCORE), "roc_auc")
    assert result.estimate == pytest.approx(1 / 3)
    assert result.cautions == "few-values, rare-class"
    assert "near-limit" in run((HALF, SCORE), "roc_auc").cautions


def test_undefined_replicates_are_counted():
    result = run((RARE, SCORE), "roc_auc")
    count = np.isnan(result.bootstrap_distribution).sum()
    (note,) = (note for note in result.notes if f"NaN on some resamples ({count} of 999)" in note)
    assert without_counts(note) in run((RARE, SCORE), "roc_auc", keep_distribution=False).notes
    assert "(up to " in " ".join(run(([RARE, SCORE == 3], SCORE), "roc_auc", axis=-1).notes)


@pytest.mark.parametrize(("first", "name"), [(RARE, "roc_auc"), (SCORE, "spearman")])
def test_other_metrics_go_unmentioned(first, name):
    text = " ".join(str(run((first, SCORE), name)).split())
    assert "Caution" in text
    assert ("the AUC is NaN" in text) == (name == "roc_auc")
    assert not any(word in text for word in ("precision", "accuracy", "F1", "zero_division"))


def test_auto_is_offered_only_where_it_helps():
    assert "auto" not in " ".join(run((HALF, SCORE), "roc_auc").advice)
    assert 'Use method="auto"' in run((HALF, HALF), "recall").advice[0]
    assert 'For the recall, so would method="auto"' in run((RARE, HALF), "recall").advice[-1]
    assert "so would" not in " ".join(run((RARE, HALF, ~HALF), st.difference("recall")).advice)


@pytest.mark.parametrize("name", ["roc_auc", "average_precision", "recall"])
def test_data_of_one_class_are_not_blamed_on_resamples(name):
    notes = " ".join(run((np.zeros(20), HALF), name).notes)
    assert "data themselves lack a class" in notes
    assert "some resamples" not in notes.lower()
    mixed = run(([np.zeros(20), RARE], HALF), name, axis=-1)
    assert "In 1 of these results the data lack one too" in " ".join(mixed.notes)


def test_a_note_on_every_result_has_no_tally():
    notes = run((SCORE, SCORE % 3, RARE), "linear_regression").notes
    assert notes[0].startswith("The predictors were collinear")


def test_two_samples_are_offered_auto_if_it_helps_any_measure():
    def advice(*measures):
        return bj.two_sample(SCORE + 99, SCORE, measures=measures, n_resamples=999, rng=1).advice[0]

    assert "auto" not in advice("probability_of_superiority")
    assert "auto" in advice("probability_of_superiority", "mean")


def test_a_caution_on_every_series_has_no_tally():
    advice = run(([RARE, HALF], SCORE), "roc_auc", axis=-1).advice
    assert advice[0].startswith("Caution (few-values): ")
    assert advice[-1].startswith("Caution (near-limit) in 1 of 2 results: ")
