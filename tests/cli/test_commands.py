import io
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import bootjack as bj
from bootjack.cli import main
from shared_data import shared_path
from tables_for_tests import long_table
from twins import degenerate_is_fine, lognormal

FRAME = long_table().assign(pair=lambda f: f.groupby("arm").cumcount())
A, B = (FRAME.x[FRAME.arm == arm].to_numpy() for arm in "ab")
CURVES, GRID = lognormal(12, 5), [0, 1, 2.5, 4, 8]
OMIT = {"nan_policy": "omit", "rng": 5}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    FRAME.to_csv("long.csv", index=False)
    np.savetxt("a.txt", A[:50])
    np.savetxt("b.txt", B[:50])
    wide = pd.DataFrame(CURVES, columns=GRID).assign(g=list("ab") * 6, id=range(12))
    wide.to_csv("wide_curves.csv", index=False)
    wide.melt(["g", "id"], var_name="t").to_csv("long_curves.csv", index=False)
    pairs = wide.assign(id=wide.id // 2).iloc[[0, 2, 4, 6, 8, 10, 9, 7, 5, 3, 1]]
    pairs.to_csv("paired_curves.csv", index=False)
    pairs.melt(["g", "id"], var_name="t").to_csv("long_pairs.csv", index=False)
    Path("counts.csv").write_text("v,p,q\n1,60,20\n2,30,30\n3,10,60\n")

    def run(command, status=0):
        assert main([*shlex.split(command), "--seed", "5"]) == status
        return capsys.readouterr()

    return run


def paired_by_id():
    both = FRAME.pivot(index="pair", columns="arm", values="x")
    return bj.two_sample(both.a, both.b, paired=True, **OMIT)


CASES = {
    "ci long.csv --values X --statistic median --method basic": lambda: bj.bootstrap(
        [FRAME.x], "median", method="basic", **OMIT
    ),
    "ci long.csv --values 4 5 --statistic correlation": lambda: bj.bootstrap(
        [FRAME.x, FRAME.w], "correlation", paired=True, **OMIT
    ),
    "ci a.txt --quantile 0.9 --n-resamples 99": lambda: bj.bootstrap(
        [A[:50]], bj.statistics.quantile(0.9), n_resamples=99, **OMIT
    ),
    "ci long.csv --values x --where arm=a": lambda: bj.bootstrap([A], "mean", **OMIT),
    "two-sample a.txt b.txt": lambda: bj.two_sample(A[:50], B[:50], **OMIT),
    "two-sample a.txt b.txt --paired --confidence-level 0.9": lambda: bj.two_sample(
        A[:50], B[:50], paired=True, confidence_level=0.9, **OMIT
    ),
    "two-sample long.csv --values x w": lambda: bj.two_sample(FRAME.x, FRAME.w, **OMIT),
    "two-sample long.csv --values x --group arm --levels b a": lambda: bj.two_sample(B, A, **OMIT),
    "two-sample long.csv --values x --group arm --levels a b --paired --id pair": paired_by_id,
    "percentiles long.csv --values x --group arm --levels a b": lambda: bj.compare_percentiles(
        A, B, labels="ab", **OMIT
    ),
    "percentiles counts.csv --counts p q --exact": lambda: bj.compare_percentiles(
        [1, 2, 3], [1, 2, 3], counts=([60, 30, 10], [20, 30, 60]), labels="pq", n_resamples=np.inf
    ),
    "weighted-mean long.csv --values x --weights w": lambda: bj.weighted_mean(
        FRAME.x, FRAME.w, **OMIT
    ),
    "tolerance long.csv --values x --rows site --columns year --covariate w "
    "--transform log --method bagui": lambda: bj.tolerance_bound(
        FRAME.x,
        FRAME.site,
        FRAME.year,
        covariate=FRAME.w,
        transform="log",
        method="bagui",
        **OMIT,
    ),
    "tolerance wide_curves.csv --values 0.0:8.0 --wide --method bagui": lambda: bj.tolerance_bound(
        CURVES.ravel(), *np.indices(CURVES.shape).reshape(2, -1), method="bagui"
    ),
    "curves wide_curves.csv --group g": lambda: bj.functional.anova(
        CURVES, list("ab") * 6, grid=GRID
    ),
    "curves long_curves.csv --group g --id id --time t": lambda: bj.functional.anova(
        CURVES, list("ab") * 6, grid=GRID
    ),
    "curves paired_curves.csv --group g --id id --paired --test Fmax": lambda: (
        bj.functional.two_sample(
            CURVES[0:10:2], CURVES[1:10:2], paired=True, grid=GRID, test="Fmax", rng=5
        )
    ),
    "curves long_pairs.csv --group g --id id --time t --paired --test pointwise": lambda: (
        bj.functional.pointwise(CURVES[0:10:2], CURVES[1:10:2], paired=True, grid=GRID, rng=5)
    ),
    "curves wide_curves.csv --group g --test pointwise --bandwidth 1": lambda: (
        bj.functional.pointwise(
            *(bj.functional.smooth(CURVES, GRID, bandwidth=1)[i::2] for i in (0, 1)),
            grid=GRID,
            rng=5,
        )
    ),
}


@degenerate_is_fine
@pytest.mark.parametrize("command", CASES)
def test_a_command_prints_the_librarys_result_and_draws_it(run, command):
    printed = re.sub(r'(method|interval)="(\w+)"', r"--\1 \2", str(CASES[command]()))
    printed = printed.replace("equal_var=False", "--unequal-covariances")
    table, _, notes = printed.partition("\n\n- ")
    out = run(f"{command} --plot figure.svg").out
    assert table in out
    assert " ".join(notes.split()) in " ".join(out.split())
    assert "<svg" in Path("figure.svg").read_text()


def test_groups_in_every_format(run):
    command = "ci long.csv --values x w --by site year"
    expected = bj.grouped(FRAME, ["site", "year"], bj.bootstrap, x="x", statistic="mean", **OMIT)
    table = pd.read_csv(
        io.StringIO(run(f"{command} --format csv").out), dtype={"site": str}, keep_default_na=False
    )
    assert_allclose(table[table.column == "x"].sort_values(["site", "year"]).low, expected.low)
    assert run(f"{command} --output out.json --plot figure.png").out == ""
    document = json.loads(Path("out.json").read_text())
    assert_allclose([row["low"] for row in document["results"]], table.low)
    assert (document["format_version"], document["seed"], document["options"]["by"]) == (
        1,
        5,
        ["site", "year"],
    )
    _, printed, advice = run(command).out.split("\n\n")
    assert len(printed.splitlines()) == 1 + 24
    assert printed.count("few-values") == table.cautions.str.contains("few-values").sum() > 1
    assert [row["cautions"] for row in document["results"]] == table.cautions.tolist()
    assert advice.count("Caution (few-values)") == 1
    assert sum("Caution (few-values)" in note for note in document["notes"]) == 1


def test_auto_says_what_it_chose(run):
    out = run("ci long.csv --values x --statistic mean median --method auto --format csv").out
    assert pd.read_csv(io.StringIO(out)).chosen_method.tolist() == [
        "skew-corrected t",
        "order-statistic",
    ]
    assert (
        "leverage-adjusted t"
        in run("weighted-mean long.csv --values x --weights w --interval auto").out
    )


def test_the_report_of_two_samples(run):
    out = run("two-sample a.txt b.txt --report").out
    assert "BCa low" in out
    assert "kurtosis" in out


def test_labels_stay_text_and_json_is_strict(run):
    Path("odd.csv").write_text("g,x\n=1+1,1\n=1+1,2\n$a^$b,3\n-5,4\n@x,5\n")
    out, err = run("ci odd.csv --by g --format csv --plot figure.png")
    assert [line.split(",")[0] for line in out.splitlines()] == ["g", "'=1+1", "$a^$b", "-5", "'@x"]
    assert err.startswith("bootjack: warning:")
    out, _ = run("ci odd.csv --by g --format json --alternative less")
    rows = json.loads(out, parse_constant=pytest.fail)["results"]
    assert (rows[0]["g"], rows[0]["low"], rows[1]["estimate"]) == ("=1+1", None, 3)


def test_the_rain_file_as_published(run):
    path = shared_path("rain_chemistry_weekly.csv")
    command = f"weighted-mean '{path}' --values SO4 --weights subppt --by yrmonth"
    table = pd.read_csv(io.StringIO(run(f"{command} --missing -9 --format csv").out))
    rain = pd.read_csv(path).query("SO4 >= 0")
    expected = (rain.SO4 * rain.subppt).groupby(rain.yrmonth).sum() / rain.groupby(
        "yrmonth"
    ).subppt.sum()
    assert_allclose(table.set_index("yrmonth").estimate[expected.index], expected)
    assert "--missing -9" in run(f"ci '{path}' --values SO4").err


def test_the_demo_gives_an_interval_for_tied_medians_and_says_how(run):
    out = run("demo").out
    row = next(line for line in out.splitlines() if line.startswith("difference of medians"))
    assert list(map(float, row.split()[-3:-1])) == [-10, 0]
    assert "the percentile interval is given" in " ".join(out.split())


def test_standard_input_in_a_process_of_its_own(run):
    command = [sys.executable, "-m", "bootjack", "ci", "-"]
    done = subprocess.run(command, input="1\n2\n6\n", capture_output=True, text=True, check=True)
    assert "n = 3;" in done.stdout
    with Path("a.txt").open() as file:
        done = subprocess.run(
            [*command, "--output", "a.txt"], stdin=file, capture_output=True, text=True
        )
    assert "is an input" in done.stderr


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("ci absent.txt", "cannot read absent.txt"),
        ("ci long.csv", "--values"),
        ("ci long.csv --values x --where arm=a,c", "'c', which 'arm' never has"),
        ("ci a.txt --output a.xlsx", "workbook"),
        ("ci a.txt --n-resamples 1000000000000", "lower --n-resamples"),
        ("ci a.txt --output ./a.txt", "is an input"),
        ("ci a.txt --output x.png --plot x.png", "same file"),
        ("ci a.txt --output no/where.csv", "folder does not exist"),
        ("ci a.txt --plot figure.txt", ".png"),
        ("ci a.txt --statistic mode", "no statistic named"),
        ("two-sample - -", "only one"),
        ("two-sample long.csv --values x --group site", "choose two"),
        ("two-sample long.csv --values x --group arm --paired", "--id"),
        ("two-sample long.csv --values x --group arm --paired --id year", "an earlier row"),
        ("curves long_curves.csv --group g --time t", "--id"),
        ("curves wide_curves.csv --group g --paired", "--paired needs --id"),
        ("curves wide_curves.csv --group g --paired --id id", "no pairs"),
    ],
)
def test_errors_are_one_line_and_write_nothing(run, command, words):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    out, err = run(command, 1)
    assert (out, err.count("\n")) == ("", 1)
    assert words in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_failed_write_leaves_the_old_output(run, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    Path("out.csv").write_text("old")
    monkeypatch.setattr("os.fsync", fail)
    assert "No space left" in run("ci a.txt --output out.csv", 1).err
    assert Path("out.csv").read_text() == "old"
    assert not list(Path().glob(".*"))


def test_a_missing_extra_says_how_to_get_it(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert "pip install matplotlib" in run("demo --plot figure.png", 1).err


@pytest.mark.parametrize(
    "flags", [["--seed", "-1"], ["--confidence-level", "95"], ["--method", "x"]]
)
def test_bad_flags_are_named(flags, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["demo", *flags])
    (line,) = capsys.readouterr().err.splitlines()
    assert f"argument {flags[0]}" in line


def test_blank_lines_hold_their_place_in_pairs(run):
    Path("a.txt").write_text("x\n\n2\n3\n4\n")
    Path("b.txt").write_text("y\n1\n2\n5\n\n")
    assert "as many rows" in run("two-sample a.txt b.txt --paired", 1).err
    Path("b.txt").write_text("y\n9\n1\n2\n6\n")
    document = json.loads(run("two-sample a.txt b.txt --paired --format json").out)
    assert document["results"][0]["estimate"] == pytest.approx(0)


def test_two_files_are_paired_by_id(run):
    Path("a.txt").write_text("plot,before\nA,1\nB,5\nC,9\nD,20\nE,3\n")
    Path("b.txt").write_text("Plot,after\nD,21\nC,10.5\nB,6\nA,2.5\n")
    out, err = run("two-sample a.txt b.txt --values before after --paired --id plot --format json")
    mean = json.loads(out)["results"][0]
    assert (mean["estimate"], mean["n"]) == (-1.25, 4)
    assert mean["high"] < 0
    assert json.loads(out)["notes"].count("Left out 1 incomplete pair.") == 1
    assert "ncomplete" not in err


def test_a_misspelt_column_beside_a_header_of_times_is_named(tmp_path, capsys):
    path = tmp_path / "gait.csv"
    path.write_text("patient,visit,0,10,20,30\nA,before,3,1,2,1\nA,after,2,4,1,2\n")
    assert main(["curves", str(path), "--group", "visit", "--paired", "--id", "patiant"]) == 1
    assert "did you mean 'patient'?" in capsys.readouterr().err
