"""Figures say what they show, and stay readable."""

import itertools
import shlex
import warnings

import matplotlib.image
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import bootjack as bj
from bootjack._plots.charts import bin_edges
from bootjack._plots.labels import literal, shortened
from bootjack.cli import _figures, main
from twins import degenerate_is_fine, lognormal

LONG = "Monitoring station {} of the estuary partnership, sampled by grab in every second summer"


@pytest.fixture
def draw(tmp_path, monkeypatch, capsys):
    """The panels of a command's figure, which is not rendered."""
    monkeypatch.chdir(tmp_path)
    main(["examples"])
    figures = []
    monkeypatch.setattr(_figures, "draw", lambda *a: figures.append(_figures.compose(*a)) or b"")

    def draw(command):
        assert main([*shlex.split(command), "--plot", "a.png", "--n-resamples", "99"]) == 0
        return figures.pop().axes

    return draw


def legend_of(ax):
    legend = ax.get_legend()
    return " ".join(text.get_text() for text in [legend.get_title(), *legend.get_texts()])


def rows_of(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


def estimates_of(ax):
    return next(line for line in ax.lines if line.get_marker() == "o").get_xdata()


def has_zero_line(ax):
    return any(list(line.get_xdata()) == [0, 0] for line in ax.lines)


YEARS = "sediment.csv --values lead --group year --levels 2010 1991"


@pytest.mark.parametrize(
    ("command", "xlabel", "legend"),
    [
        ("ci sediment.csv --values lead --by year", "lead: mean", "95% BCa interval"),
        (f"two-sample {YEARS}", "lead: 2010 minus 1991", "95% BCa interval"),
        (f"two-sample {YEARS} --by region", "lead: MAD, 2010 minus 1991", "95% BCa interval"),
        (f"percentiles {YEARS}", "lead: 2010 minus 1991", "95% simultaneous"),
        (f"percentiles {YEARS} --by region", "lead: 2010 minus 1991 at 90%", "Bonferroni"),
        ("weighted-mean sediment.csv --values zinc --weights fines", "zinc", "95% normal"),
        ("tolerance sediment.csv --values zinc --covariate fines", "fines", "95% confidence"),
        ("curves hormone.csv --group group --id subject --time day", "day", "test: p = "),
    ],
)
def test_axes_and_bars_are_named(draw, command, xlabel, legend):
    ax = draw(command)[-1]
    assert ax.get_xlabel() == xlabel
    assert legend in legend_of(ax)
    assert has_zero_line(ax) == ("minus" in xlabel)


def test_flags_set_the_labels(draw):
    first, second = draw(f"two-sample {YEARS} --values-label Pb --ylabel a b --title T")
    assert (first.get_xlabel(), second.get_xlabel()) == ("Pb", "Pb: 2010 minus 1991")
    assert (first.get_ylabel(), second.get_ylabel(), first.figure.get_suptitle()) == ("a", "b", "T")


def test_flags_set_the_size_and_resolution(tmp_path, capsys):
    path = str(tmp_path / "a.png")
    assert main(["demo", "--plot", path, "--size", "8", "3", "--dpi", "50"]) == 0
    assert matplotlib.image.imread(path).shape[:2] == (150, 400)
    for flags, words in [
        (["--dpi", "300"], "needs --plot"),
        (["--plot", path, "--size", "800", "600"], "inches"),
        (["--plot", path, "--xlabel", "a", "b", "c"], "one for each panel (2)"),
    ]:
        assert main(["demo", *flags]) == 1
        assert words in capsys.readouterr().err


@pytest.mark.parametrize("size", ["3.5 2.6", "7 3"])
def test_all_words_fit_in_a_journals_column(size, tmp_path, monkeypatch, capsys):
    boxes = []

    def measure(figure, *_, **__):
        figure.draw_without_rendering()
        for ax in figure.axes:
            labels = [label for label in (ax.xaxis.label, ax.yaxis.label) if label.get_text()]
            parts = [*labels, ax.get_legend()]
            boxes.extend(
                p.get_window_extent().transformed(figure.transFigure.inverted()) for p in parts
            )
            assert ax.get_position().width > 0.25

    monkeypatch.setattr(Figure, "savefig", measure)
    assert main(["demo", "--plot", str(tmp_path / "a.png"), "--size", *size.split()]) == 0
    assert capsys.readouterr().err == ""
    assert all(box.min.min() >= 0 and box.max.max() <= 1 for box in boxes)
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


@degenerate_is_fine
@pytest.mark.parametrize(("count", "name"), [(3, LONG), (100, LONG), (100, "{}"), (400, "s{}")])
def test_labels_neither_overlap_nor_leave_the_figure(count, name):
    frame = pd.DataFrame({"g": list(map(name.format, range(count))) * 4, "v": lognormal(4 * count)})
    ax = bj.plot_intervals(bj.grouped(frame, "g", bj.weighted_mean, x="v", weights="v"))
    ax.figure.draw_without_rendering()
    labels = ax.get_yticklabels() if name is LONG else ax.get_xticklabels()
    boxes = [label.get_window_extent() for label in labels]
    assert (
        len({label.get_text() for label in labels}) == len(labels) >= (count if name is LONG else 8)
    )
    assert not any(a.overlaps(b) for a, b in itertools.pairwise(boxes))
    assert all(box.x0 >= 0 and box.y0 >= 0 for box in boxes)


def test_shortened_labels_stay_distinct():
    source = np.random.default_rng(0)
    for _ in range(50):
        words = np.array([["station"] * 20] * 5)
        words[range(5), source.integers(0, 20, 5)] = list("abcde")
        short = shortened(list(map(" ".join, words)), 30)
        assert len(set(short)) == 5
    assert max(map(len, shortened([LONG.format(i) for i in range(100)], 16))) <= 16


@degenerate_is_fine
def test_a_table_is_drawn_in_order_with_its_own_numbers():
    frame = pd.DataFrame({"depth": ["10", "9", "100"] * 5, "v": lognormal(15)})
    table = bj.grouped(frame, "depth", bj.bootstrap, x="v", statistic="mean", rng=1)
    ax, ordered = bj.plot_intervals(table), table.set_index("depth").loc[["9", "10", "100"]]
    assert rows_of(ax) == ["9", "10", "100"]
    assert_allclose(estimates_of(ax), ordered.estimate)
    assert_allclose(
        [bar[:, 0] for bar in ax.collections[0].get_segments()], ordered[["low", "high"]]
    )
    assert rows_of(bj.plot_intervals(table.set_index("depth"))) == ["9", "10", "100"]
    with pytest.raises(ValueError, match="no column 'quantity'"):
        bj.plot_intervals(frame)
    with pytest.raises(TypeError, match=r"call its `plot\(\)`"):
        bj.plot_intervals(bj.jackknife([frame.v], "mean"))


@degenerate_is_fine
def test_a_batch_gets_an_interval_chart():
    x, y = (pd.DataFrame(part, columns=list("abc")) for part in lognormal(2, 30, 3))
    result = bj.bootstrap([x], ["mean", "std"], rng=1, keep_distribution=False)
    panels = result.plot().figure.axes
    assert [ax.get_xlabel() for ax in panels] == ["mean", "SD"]
    assert rows_of(panels[0]) == ["a", "b", "c"]
    assert_allclose(estimates_of(panels[1]), x.std())
    ax = bj.two_sample(x, y, measures=["mean", "median"], rng=1).plot(Figure().add_subplot())
    assert_allclose(estimates_of(ax), [*(x.mean() - y.mean()), *(x.median() - y.median())])
    assert has_zero_line(ax)


@degenerate_is_fine
def test_a_series_lends_its_name():
    frame = pd.DataFrame({"lead": lognormal(40), "rain": lognormal(40)[::-1]})
    assert bj.bootstrap([frame.lead], "mean", rng=1).plot().get_xlabel() == "lead: mean"
    assert bj.two_sample(frame.lead, frame.rain, rng=1).plot().get_xlabel() == "lead minus rain"
    assert bj.tolerance_bound(frame.lead).plot().get_xlabel() == "lead"
    assert bj.jackknife([frame.lead], "mean").plot().get_ylabel() == "lead: mean"
    result = bj.permutation_test([frame.lead, frame.rain], "cohens_d", n_resamples=99, rng=1)
    assert result.plot().get_xlabel() == "lead, rain: Cohen's d"
    assert result.plot(variable="Pb").get_xlabel() == "Pb: Cohen's d"
    for labels, expected in [(None, "lead minus rain"), ("xy", "x minus y")]:
        result = bj.compare_percentiles(frame.lead, frame.rain, labels=labels, rng=1)
        assert result.plot().get_xlabel() == expected
    ax = bj.weighted_mean(frame.lead, frame.rain).plot()
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("lead", "rain (weight)")
    assert_allclose(ax.lines[0].get_xydata(), frame)


@degenerate_is_fine
def test_compared_histograms_share_their_bins():
    ax = bj.two_sample(lognormal(200), 3 * lognormal(30) + 2, rng=1).plot(kind="histograms")
    edges = [np.unique(patch.get_xy()[:, 0]) for patch in ax.patches]
    assert len(edges[0]) > 5
    assert all(np.array_equal(own, edges[0]) for own in edges)


@pytest.mark.parametrize("size", [2, 41, 77, 500])
def test_bins_of_rounded_data_hold_equally_many_steps(size):
    values = 0.3 + np.arange(size) * 0.0025
    counts, _ = np.histogram(values, bin_edges(values, 30))
    assert counts.sum() == size
    assert len(set(counts[:-1])) == 1


@pytest.mark.parametrize("paired", [False, True])
def test_a_test_of_curves_shows_its_spread_and_p_value(paired):
    a, b = lognormal(2, 8, 5)
    result = bj.functional.two_sample(a, b, paired=paired)
    ax = result.plot()
    assert f"p = {result.pvalue:.3g}" in legend_of(ax)
    for band, curves in zip(ax.collections, (a, b), strict=True):
        tops = pd.DataFrame(band.get_paths()[0].vertices).groupby(0)[1].max()
        assert_allclose(tops, curves.mean(axis=0) + curves.std(axis=0, ddof=1))


@degenerate_is_fine
def test_many_pairs_of_samples_make_a_grid():
    samples = [lognormal(30) + 100 * (i == 2) for i in range(9)]
    grid = bj.compare_percentiles(*samples, rng=1).plot().images[0].get_array()
    assert grid[2].tolist() == [5, 5, 0, 5, 5, 5, 5, 5, 5]
    assert_allclose(grid, -grid.T)


@degenerate_is_fine
def test_a_result_without_a_value_says_so():
    (text,) = bj.bootstrap([[1, 2, np.nan]], "mean", rng=1).plot().texts
    assert text.get_text().startswith("Nothing to draw")


FEW = {"n_resamples": 49, "rng": 1}
OF_VALUES = {
    "histogram": lambda x: bj.bootstrap([x], "median", **FEW).plot(),
    "qq": lambda x: bj.bootstrap([x], "median", **FEW).plot(kind="qq"),
    "intervals": lambda x: bj.two_sample(x[:24], x[24:], **FEW).plot(),
    "samples": lambda x: bj.two_sample(x[:24], x[24:], **FEW).plot(kind="histograms"),
    "ecdf": lambda x: bj.compare_percentiles(x[:24], x[24:], **FEW).plot(kind="ecdf"),
    "weighted": lambda x: bj.weighted_mean(x, np.arange(48)).plot(),
    "tolerance": lambda x: bj.tolerance_bound(x).plot(),
    "curves": lambda x: bj.functional.anova(
        x.reshape(16, 3), np.arange(16) // 2, test="Fmax", **FEW
    ).plot(),
}


@degenerate_is_fine
@pytest.mark.parametrize("kind", OF_VALUES)
def test_huge_values_are_drawn_without_overflow_or_refused(kind):
    values = np.random.default_rng(0).uniform(-1, 1, 48)
    with np.errstate(over="raise"):
        large, small = (OF_VALUES[kind](values * unit).dataLim for unit in (2.0**1000, 1))
    ratios = large.size / small.size
    assert np.isclose(ratios, 2.0**1000).any()
    with pytest.raises(ValueError, match="too large to draw; change their unit"):
        OF_VALUES[kind](values * 2.0**1022)


def test_names_that_read_from_the_right_keep_their_places():
    mark = "\N{LEFT-TO-RIGHT MARK}"
    assert literal("אב − b, 10%") == "|אב| − |b|, |10%".replace("|", mark)
    assert [literal(text) for text in ("אב 3", "a − b, 10%")] == ["אב 3", "a − b, 10%"]


def drawn_with(labels):
    table = pd.DataFrame({"g": labels, "quantity": "mean", "estimate": 1, "low": 0, "high": 2})
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ax = bj.plot_intervals(table, variable=labels[0])
        ax.figure.canvas.draw()
    return rows_of(ax), [str(warning.message) for warning in caught]


def test_another_font_steps_in():
    # Of the fonts that come with matplotlib, STIX has these and DejaVu Sans does not.
    assert drawn_with(["の", "ⓐ"]) == (["の", "ⓐ"], [])


def test_characters_without_a_font_get_one_plain_warning():
    rows, messages = drawn_with(["\U00050001", "\U00050002"])  # never assigned
    assert rows == ["⟨50001⟩", "⟨50002⟩"]
    assert [message[:17] for message in messages] == ["No installed font"]
