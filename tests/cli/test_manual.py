"""The manual's shell examples run, in a folder with only what `bootjack examples` writes.

In a `console` block, the lines under a command are what it prints, with `...` for any text.
"""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from bootjack.cli import main

ROOT = Path(__file__).resolve().parents[2]
COMMANDS = ("ci", "two-sample", "percentiles", "weighted-mean", "tolerance", "curves", "demo")
# These need a clone. CI installs, tests and benchmarks the project in steps of their own.
OF_A_CLONE = ("python3 -m venv ", "pip install ", "python benchmarks/", "python validation/")


def examples_in(text):
    """Each command, and what the page says that it prints."""
    found = []
    for kind, block in re.findall(r"^```(sh|bash|shell|console)\n(.*?)^```", text, re.M | re.S):
        block = block.replace("\\\n", "")
        if kind == "console":
            found += [part.partition("\n")[::2] for part in re.split(r"(?m)^\$ ", block)[1:]]
        else:
            found += [(line, "") for line in block.splitlines() if line]
    # In a sentence, a command is whole if it names a file.
    found += [(line, "") for line in re.findall(r"`(bootjack [^`]*\.[a-z]{3}\b[^`]*)`", text)]
    return [example for example in found if not example[0].startswith(OF_A_CLONE)]


PAGES = {
    page.name: examples
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
    if (examples := examples_in(page.read_text("utf-8")))
}


@pytest.fixture(autouse=True)
def among_examples(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["examples"]) == 0
    capsys.readouterr()


def run(command, capsys):
    words = shlex.split(command, comments=True)
    if words[0] == "bootjack" and not {"|", ">", "<", "&&"} & {*words} and "*" not in command:
        assert main(words[1:]) == 0, command
        out, err = capsys.readouterr()
    else:
        if not shutil.which("sh"):
            pytest.skip("needs a POSIX shell")
        prelude = f'bootjack() {{ {shlex.quote(sys.executable)} -m bootjack "$@"; }}; '
        done = subprocess.run(["sh", "-c", prelude + command], capture_output=True, text=True)
        assert done.returncode == 0, (command, done.stderr)
        out, err = done.stdout, done.stderr
    return out + err


@pytest.mark.parametrize("page", PAGES)
def test_a_pages_commands_run_and_print_what_it_shows(page, capsys):
    for command, shown in PAGES[page]:
        printed = run(command, capsys)
        matches = doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS)
        assert matches or not shown, f"{command}\n{printed}"


def test_the_manual_shows_every_command():
    shown = {command.split()[1] for command, _ in PAGES["command-line.md"]}
    assert shown >= {*COMMANDS, "examples"}


@pytest.mark.parametrize("command", COMMANDS)
def test_the_example_in_help_runs(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    (example,) = re.findall(rf"example:\n  (bootjack {command} .*)", capsys.readouterr().out)
    assert run(example, capsys)


def test_examples_never_replace_a_users_file(capsys):
    assert main(["examples"]) == 0
    Path("rain.csv").write_text("mine")
    Path("gait.csv").unlink()
    assert main(["examples"]) == 1
    assert "rain.csv exists" in capsys.readouterr().err
    assert (Path("rain.csv").read_text(), Path("gait.csv").exists()) == ("mine", False)
    assert main(["examples", "new/folder"]) == 0
    assert Path("new/folder/sediment.csv").read_bytes() == Path("sediment.csv").read_bytes()
