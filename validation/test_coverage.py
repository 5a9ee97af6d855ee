"""Small versions of the coverage studies."""

import pytest

import bootjack as bj
import mudelsee_alkio


def test_the_papers_conclusions():
    study = mudelsee_alkio.run_study(1000, mudelsee_alkio.SIZES)
    found = list(
        mudelsee_alkio.conclusions(study, mudelsee_alkio.variation_of_bound(1000, (99, 1999)))
    )
    assert len(found) == 7
    assert [text for text, holds in found if not holds] == []


@pytest.mark.parametrize(
    ("measure", "least", "most", "options"),
    [
        ("mean", 0.925, 0.97, {"n_datasets": 3000}),
        ("std", 0.81, 0.97, {"n_datasets": 3000}),
        ("median", 0.93, 0.97, {"n_datasets": 1000, "n_inner": 64}),
        ("mad", 0.93, 0.97, {"n_datasets": 1000, "n_inner": 64}),
    ],
)
def test_studentized_intervals_at_twenty_points(measure, least, most, options):
    study = bj.simulate.two_sample_coverage(
        2, sizes=20, measures=measure, methods="studentized", n_resamples=399, rng=1, **options
    )
    allowance = 3 * study.standard_error.item()
    assert least - allowance < study.coverage.item() < most + allowance
