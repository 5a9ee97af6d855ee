import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import bootjack as bj
from bootjack.cli import main
from twins import lognormal


@pytest.fixture
def files(tmp_path):
    paths = [str(tmp_path / name) for name in ("treatment.txt", "control.txt")]
    for path, values in zip(paths, lognormal(2, 60), strict=True):
        np.savetxt(path, values)
    return paths


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ([], {}),
        (["--paired"], {"paired": True}),
        (
            ["--method", "T", "--confidence-level", "0.9", "--n-resamples", "99", "--workers", "1"],
            {"method": "t", "confidence_level": 0.9, "n_resamples": 99},
        ),
    ],
)
def test_two_sample_prints_the_librarys_result(files, flags, options, capsys):
    assert main(["two-sample", *files, "--seed", "5", *flags]) == 0
    out, err = capsys.readouterr()
    assert str(bj.two_sample(*lognormal(2, 60), rng=5, **options)) in out
    assert f"First:  {files[0]} (60 values)" in out
    assert not err


def test_the_demo_gives_an_interval_for_tied_medians_and_says_how(capsys):
    assert main(["demo"]) == 0
    out = capsys.readouterr().out
    row = next(line for line in out.splitlines() if line.startswith("difference of medians"))
    assert list(map(float, row.split()[-3:-1])) == [-5, 0]
    assert "All jackknife values are equal" in out


def test_standard_input_in_a_process_of_its_own(files):
    command = [sys.executable, "-m", "bootjack", "two-sample", "-", files[1]]
    done = subprocess.run(command, input="1\n2\n4\n", capture_output=True, text=True, check=True)
    assert "standard input (3 values)" in done.stdout


def test_errors_are_one_line(files, capsys):
    np.savetxt(files[0], [1, 2, 3])
    for arguments, words in [
        ([*files, "--paired"], "has 3 and"),
        ([files[0], "absent.txt"], "cannot read absent.txt"),
        ([*files, "--n-resamples", "1000000000000"], "GiB"),
        (["-", "-"], "only one"),
    ]:
        assert main(["two-sample", *arguments]) == 1
        out, err = capsys.readouterr()
        assert (out, err.count("\n")) == ("", 1)
        assert words in err


@pytest.mark.parametrize(
    "flags", [["--seed", "-1"], ["--confidence-level", "95"], ["--method", "x"]]
)
def test_bad_flags_are_named(flags, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["demo", *flags])
    assert f"argument {flags[0]}" in capsys.readouterr().err


def test_blank_ends_that_could_shift_the_pairs_are_refused(files, capsys):
    Path(files[0]).write_text("x\n\n2\n3\n4\n")
    Path(files[1]).write_text("y\n1\n2\n5\n\n")
    assert main(["two-sample", *files, "--paired"]) == 1
    assert "pairs are in doubt" in capsys.readouterr().err
    Path(files[1]).write_text("y\n1\n2\n5\n")
    assert main(["two-sample", *files, "--paired"]) == 0
