import pickle

import numpy as np
import pandas as pd
import pytest

import bootjack as bj
from smith_designs import COUNTS, draw, labels


def sample(design, seed=0):
    rows, columns = labels(design)
    return draw(rows, columns, [1, 2, 1, 1], np.random.default_rng(seed)), rows, columns


def quadratic_form_twin(y, groupings):
    """Equates each grouping's sum of squares, y'Ay, to its expectation, a sum of traces."""
    alike = [np.equal.outer(group, group).astype(float) for group in groupings]
    forms = [same / same.sum(1) - 1 / len(y) for same in alike]
    expected = [[np.trace(form @ same) for same in alike] for form in forms]
    return np.linalg.solve(expected, [y @ form @ y for form in forms])


@pytest.mark.parametrize(
    ("design", "merged"),
    [
        *[(name, {}) for name in "ABDE"],
        ("C", {"error": "interaction"}),
        ("F", {"interaction": "columns"}),
        (COUNTS["F"].T, {"interaction": "rows"}),
        (np.sign(COUNTS["F"]), {"interaction": "columns", "error": "columns"}),
        (np.diag([2, 5, 1]), {"columns": "rows", "interaction": "rows"}),
        (np.eye(4, dtype=int), {"columns": "rows", "interaction": "rows", "error": "rows"}),
        ([[2, 1], [1, 0]], {}),
    ],
)
def test_against_quadratic_forms(design, merged):
    y, rows, columns = sample(design)
    result = bj.variance_components(y, rows, columns)
    groups = {"rows": rows, "columns": columns, "interaction": 99 * rows + columns, "error": y}
    kept = [name for name in groups if name not in merged]
    expected = dict(zip(kept, quadratic_form_twin(y, [groups[k] for k in kept]), strict=True))
    assert result.merged == merged
    assert result.raw._asdict() == pytest.approx(expected | dict.fromkeys(merged, 0), abs=1e-11)
    assert [getattr(result, name) for name in groups] == np.maximum(result.raw, 0).tolist()
    assert list(result.anova.index) == kept
    assert result.anova.df.sum() == len(y) - 1
    assert result.anova.sum_of_squares.sum() == pytest.approx(len(y) * y.var())
    assert bool(merged) == any("so the" in note for note in result.notes)


@pytest.mark.parametrize("design", "ADE")
def test_raw_estimates_are_unbiased(design):
    rows, columns = labels(design)
    truth = [2, 0.5, 0, 1]
    sets = draw(rows, columns, truth, np.random.default_rng(1), (3000,))
    raw = np.array([bj.variance_components(y, rows, columns).raw for y in sets])
    assert (np.abs(raw.mean(0) - truth) < 4 * raw.std(0) / np.sqrt(len(raw))).all()


def test_labels_and_order_do_not_matter():
    y, rows, columns = sample("D")
    order = np.random.default_rng(0).permutation(len(y))
    places = [("bay", int(row)) for row in rows[order]]
    times = pd.Series(pd.to_datetime(columns[order], unit="D"))
    expected = bj.variance_components(y, rows, columns).raw
    assert bj.variance_components(y[order], places, times).raw == pytest.approx(expected)


def test_nested_labels_may_repeat():
    y, rows, columns = sample("F")
    expected = bj.variance_components(y, rows, columns).raw
    assert bj.variance_components(y, rows, columns % 2, nested=True).raw == expected


@pytest.mark.parametrize(("shift", "unit"), [(2.0**30, 1), (0, 1e150), (0, 1e-150)])
def test_no_accuracy_is_lost(shift, unit):
    y, rows, columns = sample("D")
    y = np.round(y * 1024) / 1024
    moved = bj.variance_components(shift + unit * y, rows, columns).raw
    np.testing.assert_allclose(
        np.divide(moved, unit**2), bj.variance_components(y, rows, columns).raw, 1e-12
    )


def test_a_million_observations_in_a_sparse_design():
    rng = np.random.default_rng(0)
    rows, columns = rng.integers(1000, size=10**6), rng.integers(10_000, size=10**6)
    y = draw(rows, columns, [4, 2, 1, 0.5], rng)
    result = bj.variance_components(y, rows, columns)
    # About four standard errors.
    assert (np.abs(np.subtract(result.raw, [4, 2, 1, 0.5])) < [0.72, 0.12, 0.03, 0.013]).all()


def test_missing_values():
    y, rows, columns = sample("A")
    holed = np.where(rows == 0, np.nan, y)
    with pytest.raises(ValueError, match=r"`y` has a missing value .* position 0"):
        bj.variance_components(holed, rows, columns)
    omitted = bj.variance_components(holed, rows, columns, nan_policy="omit")
    assert omitted.raw == bj.variance_components(y[6:], rows[6:], columns[6:]).raw
    assert (omitted.n_omitted, omitted.n_rows) == (6, 2)
    assert np.isnan(bj.variance_components(holed, rows, columns, nan_policy="propagate").rows)


def test_constant_data_have_no_variance():
    assert bj.variance_components([3] * 4, list("aabb")).total == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2, 3], "aab"), "one label for each"),
        (([1, 2, 3], [1, 2]), "each of the 3 values"),
        (([1, 2, 3], [1, 1, 1], [1, 2, 2]), "in one row.*give the columns as `rows`"),
        (([1, 2, 3], [1, 2, 2], [1, 1, 1]), "in one column"),
        (([1, 2, 3], [1, None, 2]), "missing label"),
        (([[1, 2], [3, 4]], [1, 2]), "must be a vector"),
        (([1, np.inf], [1, 2]), "infinite"),
        (([1], [1]), "at least 2"),
        (([0, 1e200], [1, 2]), "beyond the range"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        bj.variance_components(*arguments)


def test_the_result_prints_plots_and_pickles():
    result = bj.variance_components(*sample("C"))
    assert "interaction + error" in repr(pickle.loads(pickle.dumps(result)))
    assert [bar.get_width() for bar in result.plot().patches] == result.to_frame().variance.tolist()
