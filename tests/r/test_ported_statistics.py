"""Statistics written as a user of R would write them: on frames, with names, on processes."""

import cProfile
import functools
import os
import pickle
import sys
from collections import namedtuple
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bootjack as bj
from bootjack import r

N = 30
X, Y = np.random.default_rng(0).normal(size=(2, N))
G = np.arange(N) % 2
INDEXES = {
    "default": pd.RangeIndex(N),
    "shuffled": pd.Index(np.random.default_rng(1).permutation(N)),
    "filtered": pd.Index(np.arange(N) * 3 + 1, name="id"),
    "text": pd.Index([f"row {k}" for k in range(N)]),
    "dates": pd.date_range("2020-01-01", periods=N),
}


def frame_with(index):
    return pd.DataFrame({"x": X, "y": Y, "g": pd.Categorical.from_codes(G, ["b", "a"])}, index)


def gap(x, y):
    return np.abs(np.asarray(x - y)).mean()


def gap_of(d):
    return gap(d.x, d.y)


def assigned(d, values):
    d["x"] = values
    return gap_of(d)


def assigned_by_loc(d, values):
    d.loc[:, "x"] = values
    return gap_of(d)


# Each should resample x alone. `f` is the frame as the caller has it, or a further argument.
ONE_COLUMN = {
    "arithmetic": lambda d, i, f: (d.x[i] - d.y).abs().mean(),
    "by iloc": lambda d, i, f: (d.x.iloc[i] - d.y).abs().mean(),
    "by loc": lambda d, i, f: (d.loc[i, "x"] - d.y).abs().mean(),
    "rows": lambda d, i, f: (d.iloc[i].x - d.y).abs().mean(),
    "ufunc": lambda d, i, f: np.abs(np.subtract(d.x.iloc[i], d.y)).mean(),
    "assignment": lambda d, i, f: assigned(d, d.x.iloc[i]),
    "assignment by loc": lambda d, i, f: assigned_by_loc(d, d.x.iloc[i]),
    "assign": lambda d, i, f: gap_of(d.assign(x=d.x.iloc[i])),
    "into the resample": lambda d, i, f: gap_of(d.iloc[i].assign(y=d.y)),
    "new frame": lambda d, i, f: gap_of(pd.DataFrame({"x": d.x.iloc[i], "y": d.y})),
    "concat": lambda d, i, f: gap_of(pd.concat([d.x.iloc[i], d.y], axis=1)),
    "halves": lambda d, i, f: (
        (gap(d.x.iloc[i[:15]], d.y.iloc[:15]) + gap(d.x.iloc[i[15:]], d.y.iloc[15:])) / 2
    ),
    "outer series": lambda d, i, f: (f.x[i] - f.y).abs().mean(),
    "outer series by iloc": lambda d, i, f: (f.x.iloc[i] - f.y).abs().mean(),
    "outer lookup": lambda d, i, f: gap(f.x[i].to_numpy(), Y),
    "outer into the data": lambda d, i, f: assigned(d, f.y - f.y + f.x.to_numpy()[i]),
    "reset labels": lambda d, i, f: (d.x.iloc[i].reset_index(drop=True) - d.y).abs().mean(),
    "new series": lambda d, i, f: (pd.Series(X[i]) - d.y).abs().mean(),
    "new series into the data": lambda d, i, f: assigned(d, pd.Series(X[i])),
    "columns": lambda d, i, f: gap(d[i].x.to_numpy(), Y),
    "as a matrix": lambda d, i, f: gap(d[i, :].x.to_numpy(), Y),
}


@pytest.mark.filterwarnings("ignore:Series.__getitem__ treating keys as positions")
@pytest.mark.parametrize("sim", ["ordinary", "permutation"])
@pytest.mark.parametrize("index", INDEXES)
def test_an_idiom_is_right_or_says_that_indices_are_positions(index, sim):
    frame = frame_with(INDEXES[index])
    expected = r.boot(X, lambda d, i: gap(d[i], Y), 6, sim=sim, rng=1).t
    for name, idiom in ONE_COLUMN.items():
        closed = functools.partial(idiom, f=frame)
        for statistic, further in ((closed, {}), (idiom, {"f": frame})):
            try:
                found, message = r.boot(frame, statistic, 6, sim=sim, rng=1, **further).t, None
            except Exception as error:
                message = " ".join([str(error), *getattr(error, "__notes__", [])])
            if message is None:
                assert_allclose(found, expected, err_msg=name)
            else:
                assert "position" in message, (name, message)


@pytest.mark.filterwarnings("ignore:Boolean Series key")
@pytest.mark.parametrize(
    "statistic",
    [
        lambda d, i: d.x[i].corr(d.y),
        lambda d, i: d.x[i].cov(d.y),
        lambda d, i: d.x[i] @ d.y,
        lambda d, i: d.y.groupby(d.g[i], observed=False).mean(),
        lambda d, i: d.y[d.g[i] == "a"].mean(),
        lambda d, i: pd.crosstab(d.g[i], d.x > 0).iloc[0, 0],
    ],
)
def test_a_permutation_test_is_not_undone(statistic):
    with pytest.raises(ValueError, match="paired rows by their labels"):
        r.boot(frame_with(None), statistic, 20, sim="permutation", rng=1)


@pytest.mark.parametrize(
    "values",
    [
        lambda d, outer, rng: d.x[rng.sample(N)],
        lambda d, outer, rng: d.x[rng.sample(N, replace=True)],
        lambda d, outer, rng: d.x.sample(frac=1, random_state=1),
        lambda d, outer, rng: outer.x + rng.rnorm(N),
    ],
)
def test_a_simulation_is_not_undone(values):
    def ran_gen(d, outer, rng):
        return d.assign(x=values(d, outer, rng))

    frame = frame_with(INDEXES["shuffled"])
    with pytest.raises(ValueError, match="paired rows by their labels"):
        r.boot(frame, gap_of, 5, sim="parametric", ran_gen=ran_gen, mle=frame, rng=1)


def test_a_deliberate_join_that_undoes_every_permutation_is_reported():
    with pytest.warns(bj.BootjackWarning, match="Every permutation"):
        r.boot(
            frame_with(None), lambda d, i: gap_of(d[["x"]].iloc[i].join(d.y)), 10, sim="permutation"
        )


@pytest.mark.parametrize("index", INDEXES)
@pytest.mark.parametrize(
    "of_rows",
    [
        lambda s: s.join(pd.get_dummies(s.g)).y.mean(),
        lambda s: s.sort_index().join(pd.get_dummies(s.g).sort_index()).y.mean(),
        lambda s: s[["x"]].merge(s[["y"]], left_index=True, right_index=True).y.mean(),
        lambda s: s.loc[s.index[s.x > 0]].y.mean(),
        lambda s: s.y.loc[s.x.nlargest(20).index].mean(),
        lambda s: s.y[s.sort_values("x").index].mean(),
    ],
)
def test_rows_that_were_drawn_twice_are_not_multiplied(of_rows, index):
    frame = frame_with(INDEXES[index])
    with pytest.raises(ValueError, match="multiplied such rows"):
        r.boot(frame, lambda d, i: of_rows(d.iloc[i]), 3, rng=1)
    r.boot(frame, lambda d, i: of_rows(d.iloc[i].reset_index(drop=True)), 3, rng=1)


@pytest.mark.parametrize("name", [None, "cluster"])
def test_clusters_may_be_looked_up_by_repeated_labels(name):
    rows = pd.Series(Y, pd.Index(np.arange(N) // 3, name=name))
    out = r.boot(np.arange(10), lambda d, i: rows.loc[d[i]].mean(), 5, rng=1)
    assert_allclose(out.t, r.boot(Y.reshape(10, 3).mean(axis=1), "mean", 5, rng=1).t)


@pytest.mark.parametrize("index", INDEXES)
@pytest.mark.parametrize(
    "left_out",
    [lambda d, i: d[~d.index.isin(i)], lambda d, i: d.loc[d.index.difference(i)]],
)
def test_the_rows_left_out_are_right_or_an_error(left_out, index):
    frame = frame_with(INDEXES[index].rename(None))
    if index in ("text", "dates"):
        with pytest.raises(ValueError, match="they are positions"):
            r.boot(frame, lambda d, i: len(left_out(d, i)), 4, rng=1)
    else:
        out = r.boot(frame, lambda d, i: len(left_out(d, i)), 4, rng=1)
        assert_array_equal(out.t[:, 0], (r.boot_array(out) == 0).sum(axis=1))


@pytest.mark.parametrize(
    "statistic",
    [
        lambda d, i: np.polyfit(d.index[i], d.y.iloc[i], 1),
        lambda d, i: d.y.iloc[i].groupby(level=0).mean().mean(),
        lambda d, i: (lambda s: s.index[0])(d.iloc[i]),
    ],
)
def test_a_named_index_is_not_replaced_unnoticed(statistic):
    with pytest.warns(bj.BootjackWarning, match="'year', was replaced by positions"):
        r.boot(frame_with(pd.Index(1990 + np.arange(N) // 2, name="year")), statistic, 3, rng=1)


def test_a_table_of_values_is_named_by_row_and_column():
    def means(d, i, sort):
        return d.iloc[i].groupby("g", sort=sort, observed=True)[["x", "y"]].mean()

    out = r.boot(frame_with(None), means, 20, rng=1, sort=True)
    expected = {"b.x": X[G == 0], "a.x": X[G == 1], "b.y": Y[G == 0], "a.y": Y[G == 1]}
    assert out.names == tuple(expected)
    assert_allclose(out.t0, [values.mean() for values in expected.values()])
    with pytest.warns(bj.BootjackWarning, match="changed between replicates"):
        r.boot(frame_with(None), means, 20, rng=1, sort=False)


def test_pandas_na_is_a_missing_replicate():
    frame = pd.DataFrame({"x": pd.array([1, None, 3], "Int64")})
    out = r.boot(frame, lambda d, i: {"first": d.x.iloc[i[0]], "size": len(i)}, 20, rng=1)
    assert_array_equal(out.t[:, 0], np.array([1, np.nan, 3])[r.boot_array(out, indices=True)[:, 0]])


def with_running_total(s):
    s = s.reset_index(drop=True)
    s["total"] = s.sort_values("x").y.cumsum()
    return s.total.iloc[0]


CODES = pd.Series([0.5, 1.5])
# Each is a function of the resampled rows, and pandas' labels do no harm.
WHOLE_ROWS = [
    gap_of,
    lambda s: s.x.corr(s.y),
    lambda s: s.x[s.g == "a"].mean() - s.x[s.g == "b"].mean(),
    lambda s: s.groupby("g", observed=False).x.mean(),
    lambda s: (s.x - s.groupby("g", observed=False).x.transform("mean")).std(),
    lambda s: (s.x - s.groupby("g", observed=False).x.transform(lambda v: v.mean())).std(),
    lambda s: (s.g.cat.codes.value_counts() * CODES).sum(),
    lambda s: s.g.cat.codes.map(CODES).mean(),
    lambda s: (s[["x", "y"]] - s[["y", "x"]].mean()).abs().mean(),
    lambda s: s.assign(z=s.x * s.y).query("x > 0").z.mean(),
    lambda s: s.pivot_table("x", "g", observed=False).x,
    with_running_total,
    lambda s: s.drop(s.index[s.x > 0]).y.mean(),
    lambda s: s.loc[s.x > 0].y.mean(),
    lambda s: s.merge(s[["g"]], on="g").y.mean(),
    lambda s: pd.concat([s, pd.get_dummies(s.g)], axis=1).a.mean(),
]


@pytest.mark.parametrize("sim", ["ordinary", "permutation"])
@pytest.mark.parametrize("index", ["default", "shuffled", "text"])
@pytest.mark.parametrize("of_rows", WHOLE_ROWS)
def test_harmless_use_of_labels_is_left_alone(of_rows, index, sim):
    frame = frame_with(INDEXES[index])
    out = r.boot(frame, lambda d, i: of_rows(d.iloc[i]), 3, sim=sim, rng=1)
    rows = r.boot_array(out, indices=True)
    expected = [np.ravel(of_rows(frame.iloc[i].reset_index(drop=True))) for i in rows]
    assert_allclose(out.t, expected)


@pytest.mark.filterwarnings("ignore:Boolean Series key")
@pytest.mark.parametrize(
    "statistic",
    [
        lambda d, i: d.y[i][d.g == "a"].mean(),
        lambda d, i: d.iloc[i][d.g == "a"].y.mean(),
        lambda d, i: d.y[i].groupby(d.g, observed=False).mean()["a"],
        lambda d, i: d.iloc[i].assign(g=d.g).query("g == 'a'").y.mean(),
    ],
)
def test_strata_are_the_same_by_label_and_by_position(statistic):
    expected = r.boot(Y, lambda d, i: d[i][G == 1].mean(), 5, strata=G, rng=1)
    assert_allclose(r.boot(frame_with(None), statistic, 5, strata=G, rng=1).t, expected.t)
    with pytest.raises(ValueError, match="paired rows by their labels"):
        r.boot(frame_with(None), statistic, 5, rng=1)


def test_rows_may_be_looked_up_on_purpose():
    frame, expected = frame_with(None), r.boot(Y, "mean", 5, rng=1).t
    for statistic in (
        lambda d, i: frame.y.reindex(d.x[i].index).mean(),
        lambda d, i: frame.y.loc[d.x[i].index].mean(),
        lambda d, i: d[["x"]].iloc[i].join(frame.y).y.mean(),
    ):
        assert_allclose(r.boot(frame, statistic, 5, rng=1).t, expected)
    by_id = pd.Series(Y).iloc[::-1]
    assert_allclose(r.boot(range(N), lambda d, i: by_id.loc[d[i]].mean(), 5, rng=1).t, expected)


def test_a_profiler_keeps_its_hook():
    before = sys.getprofile(), sys.gettrace()
    with cProfile.Profile():
        during = sys.getprofile()
        r.boot(frame_with(None), lambda d, i: d.x[i].mean(), 5)
        assert sys.getprofile() is during
    assert (sys.getprofile(), sys.gettrace()) == before


def test_frames_are_copied_for_each_call():
    def statistic(d, i, other):
        d.loc[:, "x"], other["y"] = d.x.to_numpy()[i], other.y.to_numpy()[i]
        return d.x.mean(), other.y.mean()

    frame = frame_with(INDEXES["filtered"])
    out = r.boot(frame, statistic, 9, other=frame, rng=1)
    assert_allclose(out.t, r.boot(np.c_[X, Y], lambda d, i: d[i].mean(axis=0), 9, rng=1).t)
    assert frame.equals(frame_with(INDEXES["filtered"]))


def test_polars_goes_by_position():
    pl = pytest.importorskip("polars")
    frame, expected = pl.DataFrame({"x": X, "y": Y}), r.boot(X, lambda d, i: gap(d[i], Y), 9, rng=1)
    for statistic in (
        lambda d, i: gap(d["x"][i], d["y"]),
        lambda d, i: gap(d[i]["x"], d["y"]),
        lambda d, i: gap(d[i, :]["x"], d["y"]),
        lambda d, i: d.with_columns(x=d["x"][i]).select(
            gap=(pl.col("x") - pl.col("y")).abs().mean()
        ),
    ):
        out = r.boot(frame, statistic, 9, rng=1)
        assert_allclose(out.t, expected.t)
    assert out.names == ("gap",)


def test_a_series_is_said_to_arrive_as_an_array():
    with pytest.raises(AttributeError) as caught:
        r.boot(pd.Series(X), lambda d, i: d.iloc[i].mean(), 5)
    assert "NumPy array" in caught.value.__notes__[0]


def test_the_remaining_parameters_are_filled_in_order():
    expected = r.boot(X, lambda d, i: 2 * d[i].mean(), 40, rng=1)
    for statistic in (
        lambda formula, data, indices: formula * data[indices].mean(),
        lambda data, formula, indices: formula * data[indices].mean(),
    ):
        out = r.boot(data=X, statistic=statistic, R=40, formula=2, rng=1)
        assert_array_equal(out.t, expected.t)
        assert_array_equal(r.empinf(out, type="jack"), r.empinf(expected, type="jack"))
    blocks = r.tsboot(X, lambda k, series: series[k], 5, 3, sim="fixed", k=2, rng=1)
    assert_array_equal(blocks.t[:, 0], X[r.boot_array(blocks)[:, 2]])


def shifted(d, *_, rng):
    return d + rng.rnorm(len(d))


RUNS = {
    "ordinary": lambda f, **k: r.boot(X, lambda d, i, rng: f(d[i], rng), 40, **k),
    "simple": lambda f, **k: r.boot(X, lambda d, i, rng=None: f(d[i], rng), 40, simple=True, **k),
    "parametric": lambda f, **k: r.boot(X, f, 40, sim="parametric", ran_gen=shifted, **k),
    "blocks": lambda f, **k: r.tsboot(X, f, 40, 3, sim="geom", **k),
    "model": lambda f, **k: r.tsboot(X, f, 40, ran_gen=shifted, orig_t=False, **k),
}


@pytest.mark.parametrize("run", RUNS.values(), ids=RUNS)
def test_a_statistic_with_an_rng_parameter_gets_the_generator(run):
    shared = r.RNG(1)
    expected = run(lambda d, rng: d[0] + shared.runif(1), rng=shared)
    assert_array_equal(run(lambda d, rng: d[0] + rng.runif(1), rng=1).t, expected.t)


def test_a_parameter_named_rng_may_have_another_use():
    assert r.boot(X, lambda d, i, rng=3: rng, 2).t0 == 3
    assert r.boot(X, functools.partial(lambda d, i, rng: rng, rng=4), 2).t0 == 4
    assert r.boot(X, lambda d, rng: d[rng].max(), 2).t0 == X.max()


def test_resamples_between_a_statistics_draws_are_not_guessed():
    shared = r.RNG(1)
    with pytest.raises(ValueError, match="simple=False"):
        r.boot_array(RUNS["simple"](lambda d, rng: shared.runif(1), rng=shared))
    out = RUNS["simple"](lambda d, rng: d)
    assert_array_equal(X[r.boot_array(out, indices=True)], out.t)


@pytest.mark.parametrize("run", RUNS.values(), ids=RUNS)
def test_processes_give_the_serial_replicates(run):
    pytest.importorskip("joblib")
    ours, theirs = r.RNG(1), r.RNG(1)

    def statistic(d, rng):
        return {"mean": d.mean(), "process": os.getpid()}

    out = run(statistic, rng=ours, parallel="multicore", ncpus=2)
    assert_array_equal(out.t[:, 0], run(statistic, rng=theirs).t[:, 0])
    assert_array_equal(ours.random_seed, theirs.random_seed)
    assert os.getpid() not in out.t[:, 1]
    assert out.names == ("mean", "process")


@pytest.mark.parametrize("share", [1, 0.2], ids=["always", "sometimes"])
@pytest.mark.parametrize("run", RUNS.values(), ids=RUNS)
def test_a_statistic_that_draws_runs_serially_and_says_so(run, share):
    pytest.importorskip("joblib")

    def statistic(d, rng):
        return rng.runif(1) if 1000 * d.sum() % 1 < share else d[0]

    with ThreadPoolExecutor(2) as cl, pytest.warns(bj.BootjackWarning, match="random generator"):
        out = run(statistic, rng=r.RNG(1), parallel="snow", cl=cl)
    assert_array_equal(out.t, run(statistic, rng=1).t)


@pytest.mark.parametrize(
    ("named", "names"),
    [
        (lambda a, b: {"a": a, "b": b}, ("a", "b")),
        (namedtuple("Pair", "a b"), ("a", "b")),
        (lambda a, b: pd.Series({"a": a, "b": b}), ("a", "b")),
        (lambda a, b: {"k": np.array([a, b])}, ("k1", "k2")),
        (lambda a, b: {"k": pd.Series({"a": a, "b": b})}, ("k.a", "k.b")),
        (lambda a, b: [a, pd.Series({"b": b})], ("", "b")),
    ],
)
def test_names_label_the_output_and_serve_as_index(named, names):
    plain = r.boot(X, lambda d, i: (d[i].mean(), d[i].std()), 499, rng=1)
    out = r.boot(X, lambda d, i: named(d[i].mean(), d[i].std()), 499, rng=1)
    assert plain.names is None
    assert pickle.loads(pickle.dumps(out)).names == names
    assert list(out.to_frame(named=True).index) == [names[0] or "t1*", names[1]]
    assert list(out.to_frame().index) == ["t1*", "t2*"]
    assert str(out).splitlines()[-1].split()[0] == names[1]
    for method in (
        lambda o, k: r.boot_ci(o, 0.8, "bca", index=k).bca,
        lambda o, k: r.boot_ci(o, 0.8, "stud", index=[0, k]).student,
        lambda o, k: r.norm_ci(o, index=k),
        lambda o, k: r.empinf(o, index=k, type="jack"),
        lambda o, k: r.linear_approx(o, index=k),
        lambda o, k: r.jack_after_boot(o, index=k).influence,
        lambda o, k: r.envelope(o, level=0.8, index=[k, 0]).point,
    ):
        assert_array_equal(method(out, names[1]), method(plain, 1))
    with pytest.raises(ValueError, match=f"is 'c', and the statistic's are .*{names[1]}"):
        r.boot_ci(out, index="c")


def test_names_that_change_are_dropped_with_a_warning():
    with pytest.warns(bj.BootjackWarning, match="kept by position"):
        out = r.boot(frame_with(None), lambda d, i: d.g[i].value_counts(), 20, rng=1)
    assert out.names is None


def test_a_compiled_statistic_names_its_values():
    frame = frame_with(INDEXES["text"])
    assert r.boot(frame[["y", "x"]], "linear_regression", 5).names == ("intercept", "x")
    assert r.boot(X, ["mean", "median"], 5).names == ("mean", "median")
    with pytest.raises(ValueError, match=r"choose them, as in `data\[\['x', 'y'\]\]`"):
        r.boot(frame.assign(g=G), "correlation", 5)
