"""Records what an installed fdANOVA gives for the further cases of `fdanova_cases.py`."""

import r_libraries  # noqa: F401

# isort: split
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from fdanova_cases import FOLDER, FURTHER_CALLS, FURTHER_INPUTS, inputs

_INPUTS = ("data", "group.label", "own.basis", "own.cross.prod.mat", "data.projections")


def plain(value: Any) -> Any:
    from rpy2 import robjects

    if value is robjects.NULL:
        return None
    if isinstance(value, robjects.ListVector):
        return {name: plain(entry) for name, entry in value.items() if name not in _INPUTS}
    items = list(value)
    if isinstance(value, robjects.vectors.Matrix):
        return np.reshape(items, tuple(value.dim), order="F").tolist()
    return items[0] if len(items) == 1 else items


def send_inputs(r: Any, name: str) -> None:
    variables = inputs(name)
    labels = ", ".join(map(json.dumps, np.asarray(variables.pop("g")).tolist()))
    r.run(f"suppressMessages(library(fdANOVA)); g <- c({labels})", **variables)


def run_in_r(r: Any, name: str, call: str, seed: int) -> dict[str, Any]:
    send_inputs(r, name)
    if "TRP" in call:  # its ANOVA gives NA for text that is not a factor
        r.run("if (is.character(g)) g <- factor(g)")
    result = plain(r.run(f"set.seed({seed}); unclass({call})"))
    return {
        "input": name,
        "call": call,
        "seed": seed,
        "result": result,
        "next_uniform": r("runif(1)")[0],
    }


def main() -> None:
    from live_r import R

    r = R()
    r.run("suppressMessages(library(fdANOVA))")
    versions = {
        name: r.text(f'cat(format(packageVersion("{name}")))')
        for name in ("base", "fdANOVA", "fda", "doBy")
    }
    cases = [
        json.dumps(run_in_r(r, name, call, seed))
        for name in FURTHER_INPUTS
        for seed, call in enumerate(FURTHER_CALLS)
    ]
    lines = ",\n".join(cases)
    (FOLDER / "further.json").write_text(
        f'{{"versions": {json.dumps(versions)}, "cases": [\n{lines}\n]}}\n', "utf-8"
    )


if __name__ == "__main__":
    main()
