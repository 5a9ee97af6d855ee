"""`bootjack.r` beside R's boot, on the same data and the same stream."""

import importlib.util
from collections.abc import Iterator
from functools import partial

import numpy as np

import bootjack as bj
from harness import Workload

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
        ("mean", True, 10),
    ):
        settings = {}
        for name, arguments in R_SETTINGS.items():
            code = f"boot::boot(x, function(d, i) {statistic}(d[i]), {REPLICATES}{arguments})"
            if with_interval:
                code = f"boot::boot.ci({code}, type = 'bca')"
            settings[name] = partial(robjects.r, f"set.seed(1); {code}; NULL")
        yield Workload(
            f"boot{' + BCa' * with_interval}, {statistic}, n = {SIZE:,}, R = {REPLICATES:,}",
            partial(ours, x, statistic, with_interval),
            "R",
            settings,
            target,
        )
