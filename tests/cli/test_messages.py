"""What the library says reaches the command line once, in terms of flags and columns."""

import argparse
import ast
import functools
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bootjack
from bootjack import cli
from bootjack.cli._wording import reword

SOURCE = Path(bootjack.__file__).parent
PYTHON = re.compile(
    r"`|\w=[\"\w]|data\[|\baxis\b|\bNaN\b|bootjack\.|\bbj\.|\w\(\w*\)\.|keep_distribution"
    r"|acceleration|(?<!-)(jackknife|replicate)|\{"
)
OF_INTERVALS = ("ci", "two-sample", "weighted-mean")
# The modules that word statuses, cautions and remarks, and the commands that pass them on.
NOTES = {
    "_engine/status.py": OF_INTERVALS,
    "_engine/intervals/*doubts.py": OF_INTERVALS,
    "_engine/intervals/dependence.py": OF_INTERVALS,
    "_engine/results/wording.py": ("ci",),
    "_percentiles/notes.py": ("percentiles",),
    "_permutation/doubts.py": ("two-sample",),
    "_tolerance/doubts.py": ("tolerance",),
    "_tolerance/bound.py": ("tolerance",),
    "_weighted/mean.py": ("weighted-mean",),
    "functional/_levels/cautions.py": ("curves",),
    "functional/_pointwise.py": ("curves",),
}


@functools.cache
def arguments_of(command):
    needed = {"weighted-mean": ["--weights", "w"], "curves": ["--group", "g"]}
    return cli._parser().parse_args([command, "file", *needed.get(command, [])])


def sentences_in(node):
    """Texts of several words, other than docstrings and errors."""
    if isinstance(node, ast.JoinedStr):
        yield "".join(part.value if isinstance(part, ast.Constant) else "X" for part in node.values)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    elif not isinstance(node, ast.Raise) and not (
        isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    ):
        for child in ast.iter_child_nodes(node):
            yield from sentences_in(child)


def is_plain(text, arguments):
    """It has nothing of Python's, and its flags are those of the command or of one it names."""
    flags = {flag.replace("-", "_") for flag in re.findall(r"--([a-z][a-z-]+)", text)}
    known = {*vars(arguments)}
    for other in re.findall(r"bootjack (ci|two-sample|tolerance)", text):
        known |= {*vars(arguments_of(other))}
    return not PYTHON.search(text) and flags <= known


@pytest.mark.parametrize("pattern", NOTES)
def test_every_note_of_the_library_has_a_plain_form(pattern):
    trees = [ast.parse(path.read_text("utf-8")) for path in SOURCE.glob(pattern)]
    notes = [text for tree in trees for text in sentences_in(tree) if text.count(" ") > 3]
    notes = [note for note in notes if "split=True" not in note]  # no command splits
    each = list(map(arguments_of, NOTES[pattern]))
    assert notes
    assert [
        reword(note, each[0])
        for note in notes
        if not any(is_plain(reword(note, arguments), arguments) for arguments in each)
    ] == []


def test_a_users_own_words_stay():
    text = "column 'pass `x` is NaN' is NaN; BCa's `n_resamples` isn't"
    assert reword(text, arguments_of("ci")) == (
        "column 'pass `x` is NaN' is undefined; BCa's --n-resamples isn't"
    )
    assert reword("`x` is bad", argparse.Namespace(command="ci"), {"x": "`y`"}) == "`y` is bad"


def awkward_tables():
    source = np.random.default_rng(3)
    columns = {
        "one value": [1.0, *[np.nan] * 23],
        "constant": [2.0] * 24,
        "ties": [0.0] * 22 + [1, 1],
        "negative": source.normal(size=24),
        "huge": source.uniform(-1, 1, 24) * 1e200,
    }
    rows = np.arange(24)
    others = {"w": rows + 1.0, "zero": 0, "arm": rows % 2, "site": rows // 8, "all": "x"}
    others |= {"id": rows // 2, "curve": rows // 4, "day": rows % 4, "kind": rows // 12}
    return {name: pd.DataFrame({"v": column} | others) for name, column in columns.items()}


TABLES = awkward_tables()
CURVES = "curves --values v --group kind --id curve --time day"
COMMANDS = [
    "ci --values v --statistic mean median geometric_mean",
    "ci --values v --statistic std --method studentized --by site",
    "ci --values v --quantile 1 --strata id",
    "ci --values v w --statistic correlation --clusters all",
    "ci --values v zero --statistic weighted_mean",
    "ci --values v w zero --statistic linear_regression",
    "ci --values zero v --statistic roc_auc",
    "ci --values v --blocks moving --block-length 30",
    "ci --values v --clusters arm --strata site",
    "ci --values v --clusters site --method calibrated",
    "two-sample --values v w --p-values",
    "two-sample --values v w --paired --p-values --by site",
    "two-sample --values v --group arm --clusters all",
    "percentiles --values v --group site",
    "percentiles --values v w --paired --exact",
    "percentiles --values v --counts zero arm",
    "percentiles --values v --group arm --clusters site --probabilities 0.5 0.5",
    "weighted-mean --values v --weights w",
    "weighted-mean --values v --weights zero",
    "weighted-mean --values v --weights w --method miller --clusters site",
    "weighted-mean --values v --weights w --interval BCa",
    "tolerance --values v --covariate w --transform boxcox",
    "tolerance --values v --rows all --columns arm",
    "tolerance --values v --rows site --covariate zero --by arm",
    "tolerance --values v --rows site --method nonparametric",
    "tolerance --values v --columns site",
    "tolerance --values v --content 0.9 --two-sided --offset 1",
    f"{CURVES} --test GPF",
    f"{CURVES} --test Fmax --method naive --unequal-covariances",
    f"{CURVES} --test pointwise --smooth",
    f"{CURVES} --interval 1 9",
]


@pytest.mark.parametrize("table", TABLES)
def test_commands_on_awkward_data_speak_plainly_and_once(table, tmp_path, capsys):
    TABLES[table].to_csv(path := tmp_path / "a.csv", index=False)
    found = []
    for command in COMMANDS:
        name, *flags = shlex.split(command)
        cli.main([name, str(path), *flags, "--n-resamples", "49", "--seed", "1"])
        out, err = capsys.readouterr()
        beneath = [" ".join(note.split()) for note in out.split("\n- ")[1:]]
        notes = beneath + [line.split(": ", 2)[2] for line in err.splitlines()]
        notes = [note.replace(str(path), "") for note in notes]
        assert len(set(notes)) == len(notes), command
        assert "bootjack: warning" not in err, command
        assert "unexpected" not in err, (command, err)
        found += [(command, note) for note in notes if not is_plain(note, arguments_of(name))]
    assert found == []
