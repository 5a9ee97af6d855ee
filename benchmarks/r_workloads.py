"""`bootjack.r` beside R's boot, on the same data and the same stream."""

import importlib.util
import re
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

import bootjack as bj
from harness import Workload

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from ported_scripts import DATA, SCRIPTS, run_in_python

SIZE, REPLICATES = 1000, 9999
# R's multicore option draws the same indices, and then shares out the statistic.
R_SETTINGS = {"one core": "", "two cores": ", parallel = 'multicore', ncpus = 2"}


def ours(x: np.ndarray, statistic: str, with_interval: bool, workers: int) -> object:
    out = bj.r.boot(x, statistic, REPLICATES, rng=bj.r.RNG(1), workers=workers, progress=False)
    return bj.r.boot_ci(out, type="bca") if with_interval else out


def against_r() -> Iterator[Workload]:
    if importlib.util.find_spec("rpy2") is None:
        print("Skipped: the comparison with R needs R with boot, and rpy2.")
        return
    from rpy2 import robjects

    x = np.random.default_rng(0).lognormal(size=SIZE)
    robjects.globalenv["x"] = robjects.FloatVector(x)
    for statistic, with_interval, target in (
        ("mean", False, 5),
        ("median", False, 5),
        ("mean", True, 60),
        ("sd", True, 10),
    ):
        settings = {}
        for name, arguments in R_SETTINGS.items():
            code = f"boot::boot(x, function(d, i) {statistic}(d[i]), {REPLICATES}{arguments})"
            if with_interval:
                code = f"boot::boot.ci({code}, type = 'bca')"
            settings[name] = partial(robjects.r, f"set.seed(1); {code}; NULL")
        yield Workload(
            f"boot{' + BCa' * with_interval}, {statistic}, n = {SIZE:,}, R = {REPLICATES:,}",
            partial(ours, x, statistic.replace("sd", "std"), with_interval),
            "R",
            settings,
            target,
        )
    yield from ports(robjects.r)


def ports(r: Callable[[str], object]) -> Iterator[Workload]:
    """The call of `boot` in each of the manual's scripts, as it stands there."""
    for title, script in SCRIPTS.items():
        # The rest of each script defines what that call needs.
        r(DATA.r + script.r.partition("out <- ")[0])
        theirs = re.search(r"out <- (.*)\)\n", script.r)[1]
        call = next(line for line in script.python if line.startswith("out = ")).rstrip()[:-1]
        variables = run_in_python(script)
        is_compiled = isinstance(variables["out"].statistic, bj.statistics.Statistic)
        yield Workload(
            f"{title}, n = {variables['n']}, R = {variables['out'].R:,}",
            partial(run_port, call, variables),
            "R",
            {name: partial(r, f"{theirs}{more}); NULL") for name, more in R_SETTINGS.items()},
            20 if is_compiled else 1,
        )


def run_port(call: str, variables: dict[str, object], workers: int) -> None:
    exec(f"{call}, workers={workers}, progress=False)", variables)
