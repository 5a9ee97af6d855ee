import itertools

import numpy as np
import pytest
from matplotlib.figure import Figure

import bootjack as bj


@pytest.mark.parametrize("width", [3, 6.4])
@pytest.mark.parametrize("scale", [1e-3, 1, 3e5])
def test_long_numbers_along_an_axis_do_not_overlap(scale, width):
    ax = Figure((width, 3), layout="constrained").add_subplot()
    x = scale * np.random.default_rng(0).normal(1, 0.2, 200)
    bj.bootstrap((x,), "mean", n_resamples=999, rng=1).plot(ax=ax)
    ax.figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in ax.get_xticklabels()]
    assert len(boxes) >= 3
    assert all(left.x1 < right.x0 for left, right in itertools.pairwise(boxes))
