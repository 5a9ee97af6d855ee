"""R wrote these files from `saved_cases.py`. `validation/record_saved.py` renews them."""

import bz2
import gzip
import io
import json
import lzma
import pickle
import struct
import sys
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest

import bootjack as bj
from saved_cases import FOLDER, RECORDED, average, gap

pytest.importorskip("rdata")

INTERVALS = json.loads((FOLDER / "bca.json").read_text("utf-8"))
PLAIN = (FOLDER / "sequence.rds").read_bytes()
HEADER = b"X\n" + struct.pack(">3i", 2, 0x40500, 0x20300)


def read(name, *arguments, **keywords):
    return bj.r.read_rds(FOLDER / f"{name}.rds", *arguments, **keywords)


@pytest.mark.parametrize("name", RECORDED)
def test_a_saved_run_replays(name):
    case = RECORDED[name]
    found = bj.r.replay(FOLDER / f"{name}.rds", case.statistic, **case.keywords)
    assert found.agrees
    assert found.first_difference is None
    np.testing.assert_allclose(found.result.t, found.saved.t, 1e-12, 1e-12)
    assert repr(pickle.loads(pickle.dumps(found.saved))) == repr(found.saved)


@pytest.mark.filterwarnings("ignore:.*extreme")
@pytest.mark.parametrize("name", INTERVALS)
def test_bca_is_rs(name):
    out = read(name, RECORDED[name].statistic if name == "matrix" else None)
    ends = bj.r.boot_ci(out, 0.8, "bca", index=0).bca[0, 3:]
    np.testing.assert_allclose(ends, INTERVALS[name], 1e-8)


def test_the_strata_come_with_the_result():
    out = read("strata")
    assert list(out.strata.categories) == ["wet", "unused", "dry"]
    assert out.names == ("gap", "top")
    assert "STRATIFIED" in repr(out)
    assert out.call == "boot(data = d, statistic = gap, R = 199, strata = d$g)"
    assert (bj.r.boot_array(out)[:, out.strata == "dry"].sum(axis=1) == 4).all()


@pytest.mark.parametrize("name", ["columns", "ascii"])
def test_each_kind_of_column(name):
    data = read(name).data
    first = data.iloc[:4]
    assert list(first.index) == ["Jan", "Feb", "Mar", "Apr"]
    assert first.id.tolist() == [1, 2, 3, 4]
    assert first.ok.dtype == bool
    np.testing.assert_array_equal(first["count"], [np.nan, 2, 3, 4])
    np.testing.assert_array_equal(first.flag, [1, np.nan, 0, 0])
    assert first.text.fillna("gap").tolist() == ["a b?", 'é"\\\n', "gap", "ü"]
    assert first.numeral.tolist() == ["1e+05", "0.333333333333333", "3", "4"]
    assert first.day.iloc[1] == pd.Timestamp("2020-02-29")
    assert pd.isna(data.day.iloc[-1])
    assert first.time.iloc[1] == pd.Timestamp("2020-01-01 12:00:00.5")
    assert first.grade.cat.codes.tolist() == [0, 1, -1, 0]
    assert first.grade.cat.ordered
    np.testing.assert_allclose(data.scaled, (data.x - data.x.mean()) / data.x.std())
    assert data["pair.a"].tolist() == (-data["pair.b"]).tolist() == data["sorted"].tolist()


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress, io.BytesIO])
def test_bytes_and_open_files(pack):
    assert bj.r.read_rds(pack(PLAIN)).data.tolist() == list(range(1, 13))


def test_a_text_file_with_the_line_ends_of_windows():
    text = gzip.decompress((FOLDER / "ascii.rds").read_bytes())
    assert bj.r.replay(text.replace(b"\n", b"\r\n") + b"\r\n", gap)


def test_replay_names_the_first_replicate_that_differs():
    out = read("strata")
    rows = bj.r.boot_array(out, indices=True)

    def slips(d, i):
        difference, top = gap(d, i)
        return difference, np.nan if (i == rows[150]).all() else top + 1e-3 * (i == rows[17]).all()

    found = bj.r.replay(out, slips)
    assert not found
    assert found.first_difference == 17
    assert np.argwhere(found.differs).tolist() == [[17, 1], [150, 1]]
    assert "2 of 199 replicates differ from R's.\nThe first is t[17, 1]" in repr(found)
    assert found.to_frame().differ.tolist() == [0, 2]
    assert found.plot(index=1).lines[1].get_xdata().tolist() == out.t[[17, 150], 1].tolist()
    assert bj.r.replay(out, slips, tolerance=0.1).first_difference == 150


def test_replay_tells_another_statistic_from_other_resamples():
    out = read("simple")
    assert "on the data differs" in repr(bj.r.replay(out, "median"))
    other = bj.r.replay(out, "mean", simple=False)
    assert not other
    assert not other.t0_differs.any()
    with pytest.raises(ValueError, match="40 replicates of 1 values, but this one 40 of 2"):
        bj.r.replay(out, lambda d, i: d[i][:2])


@pytest.mark.parametrize(("shift", "unit"), [(1e9, 1), (0, 1e-100), (0, 1e100)])
def test_agreement_does_not_depend_on_the_unit(shift, unit):
    saved = bj.r.boot(shift + unit * np.arange(9) ** 1.5, "mean", R=30, rng=1)
    assert bj.r.replay(saved, lambda d, i: d[i].mean())
    assert not bj.r.replay(saved, lambda d, i: d[::-1][i].mean())


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("joined", "joins several runs"),
        ("trimmed", "fewer replicates than its call"),
        ("other_generator", "seed was left out"),
    ],
)
def test_a_result_whose_resamples_are_unknown_still_gives_intervals(name, reason):
    with pytest.warns(bj.BootjackWarning, match=reason):
        out = read(name, average)
    with pytest.warns(bj.BootjackWarning, match="jackknife"):
        influence = bj.r.empinf(out)
    np.testing.assert_allclose(influence, out.data - out.data.mean())
    with pytest.raises(ValueError, match="cannot be replayed"):
        bj.r.replay(out, average)


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ((FOLDER / "workspace.RData").read_bytes(), r"workspace \(.RData\)"),
        ((FOLDER / "interval.rds").read_bytes(), "class 'bootci', not a result"),
        (HEADER + struct.pack(">2id", 14, 1, 2.5), "holds a vector"),
        (b"", "is empty"),
        (b"t0,t\n1,2\n", "not a file that R's `saveRDS` wrote"),
        (PLAIN + b"\0", "more follows"),
        (PLAIN.replace(b"ordinary", b"ordinarx"), "`sim` that is none of"),
        (PLAIN.replace(b"\x06strata", b"\x06strato"), "it has no `strata`"),
        (gzip.compress(PLAIN)[:-8] + bytes(8), "cannot be decompressed"),
        (HEADER + struct.pack(">2i", 14, 2**31 - 1), "ends before"),
        (HEADER + struct.pack(">2i", 19, 2**31 - 1), "ends before"),
        (b"A\n2\n1\n1\n14\n2000000000\n1\n", "ends before"),
        (HEADER + struct.pack(">i", 255), "refers to an object"),
        (HEADER + struct.pack(">2i", 19, 1) * 6000, "nested more than 5,000"),
        (HEADER + struct.pack(">4i", 21, 2**31 - 1, 13, 0), "more than 1,073,741,824 bytes"),
        ((FOLDER / "long_sequence.rds").read_bytes(), "more than 1,073,741,824 bytes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_refused(contents, message):
    limit = sys.getrecursionlimit()
    with pytest.raises(ValueError, match=message):
        bj.r.read_rds(contents)
    assert sys.getrecursionlimit() == limit


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lambda b: lzma.compress(b, preset=0)]
)
def test_unpacking_stops_at_the_limit(pack):
    contents = pack(HEADER + struct.pack(">2i", 14, 2**21) + bytes(2**24))
    read("sequence")  # so that importing the parser is not counted
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="more than 1,000,000 bytes"):
            bj.r.read_rds(contents, max_bytes=10**6)
        assert tracemalloc.get_traced_memory()[1] < 2**23
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("name", ["sequence", "columns", "weights", "ascii"])
def test_a_file_that_was_cut_short(name):
    whole = (FOLDER / f"{name}.rds").read_bytes()
    for contents in [whole, gzip.decompress(whole)] if name == "ascii" else [whole]:
        for length in np.linspace(6, len(contents) - 1, 12, dtype=int):
            with pytest.raises(ValueError, match="cut short"):
                bj.r.read_rds(contents[:length])


def test_a_changed_byte_gives_a_result_or_a_clear_error():
    rng, messages = np.random.default_rng(0), []
    for place in rng.choice(len(PLAIN), 150, replace=False):
        contents = bytearray(PLAIN)
        contents[place] ^= 1 << rng.integers(8)
        try:
            with warnings.catch_warnings(action="ignore", category=bj.BootjackWarning):
                assert bj.r.read_rds(contents, max_bytes=10**7).t.shape == (40, 1)
        except ValueError as error:
            messages.append(str(error))
    assert messages
    assert all(message.startswith("the file ") for message in messages)


def test_other_arguments(monkeypatch):
    with pytest.raises(TypeError, match="opened with 'rb'"):
        bj.r.read_rds(io.StringIO("A\n"))
    with pytest.raises(TypeError, match="R object of rpy2"):
        bj.r.from_rpy2({"t0": 1})
    with pytest.raises(FileNotFoundError):
        read("absent")
    monkeypatch.setitem(sys.modules, "rdata", None)
    with pytest.raises(ImportError, match='"rds" extra'):
        read("strata")


def test_replay_keeps_the_last_bit_of_each_weight():
    # Scaled once, these add up to just under 1, and balanced resamples would show a second scaling.
    weights = [7, 7, 7, 8, 7, 3, 8, 2]
    saved = bj.r.boot(range(8), "mean", sum(weights), sim="balanced", weights=weights, rng=1)
    assert bj.r.replay(saved, "mean")
    assert not bj.r.replay(saved, "mean", weights=saved.weights)


def test_the_manual_shows_what_replay_prints():
    def statistic(d, i):
        e = d.iloc[i]
        return e.x[e.g == "wet"].mean() - e.x[e.g == "dry"].mean(), e.y.max()

    manual = (FOLDER.parents[2] / "docs" / "coming-from-r.md").read_text("utf-8")
    assert repr(bj.r.replay(FOLDER / "strata.rds", statistic)).partition("\n")[0] in manual


def test_joined_runs_replay_one_by_one():
    saved = bj.r.c(read("sequence"), bj.r.boot(range(1, 13), RECORDED["sequence"].statistic, 9))
    assert bj.r.replay(saved, RECORDED["sequence"].statistic).result.t.shape == (49, 1)
    assert bj.r.replay(saved, RECORDED["sequence"].statistic)
