"""Seeded replicates keep the bits that release 0.1 gave.

Running this file under a release prints the digests that are stored beside it.
"""

import ctypes
import hashlib
import json
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import LowLevelCallable

import bootjack as bj
from bootjack import statistics as st

OF_ONE = {
    name: getattr(st, name)()
    for name in ("mean", "sum", "var", "std", "skewness", "kurtosis", "median", "iqr", "mad")
} | {
    "trimmed_mean": st.trimmed_mean(0.2),
    "huber": st.huber(),
    "quantiles": st.quantile([0.1, 0.62], method="hazen"),
    "several": ["median", "mean", "mad", "std"],
}
OF_PAIRS = ("weighted_mean", "correlation", "ratio_of_means")


def values(*shape, seed=0):
    """Skewed, and made without the system's logarithm."""
    return 1 / (np.random.default_rng(seed).random(shape) + 0.1)


def with_gaps(x):
    return np.where(values(*x.shape, seed=9) > 6, np.nan, x)


def replicates(data, statistic, **options):
    options = {"n_resamples": 75, "rng": 7, "method": "percentile", "axis": -1} | options
    return bj.bootstrap(data, statistic, **options).bootstrap_distribution


def continued(data, statistic):
    first = bj.bootstrap(data, statistic, n_resamples=21, rng=7)
    return replicates(data, statistic, bootstrap_result=first)


def of_groups(statistic):
    frame = pd.DataFrame({"x": values(900), "group": np.floor(np.arange(900) ** 0.5)})[1:]
    options = {"n_resamples": 75, "rng": 7, "method": "percentile"}
    table = bj.grouped(frame, "group", bj.bootstrap, x="x", statistic=statistic, **options)
    return table[["low", "high"]].to_numpy()


def second_level(data, statistic, method, **options):
    """The ends are these resamples' only trace. They pass through the system's functions."""
    result = bj.bootstrap(
        data, statistic, method=method, n_resamples=99, n_inner=20, rng=7, **options
    )
    return np.float32(result.confidence_interval)


def forms(statistic, count, paired):
    def data(*shape):
        return tuple(values(*shape, seed=seed) for seed in range(count))

    run = partial(replicates, statistic=statistic, paired=paired)
    labels = np.arange(150) % 7 // 3
    yield "short", partial(run, data(12))
    yield "long", partial(run, data(5000))
    yield "joint", partial(run, data(300), joint=True)
    yield "batch", partial(run, data(70, 40))
    yield "joint batch", partial(run, data(70, 90), joint=True)
    yield "gaps", partial(run, tuple(map(with_gaps, data(5, 80))), nan_policy="omit")
    yield "strata", partial(run, data(150), strata=labels if paired else [labels] * count)
    yield "R", lambda: run(data(2, 30), rng=bj.r.RNG(7))
    if paired:
        yield "R strata", lambda: run(data(150), rng=bj.r.RNG(7), strata=labels)
    for method in ("studentized", "calibrated"):
        yield method, partial(second_level, data(25), statistic, method, paired=paired)


def in_order(*samples):
    return sum(x[0] - x[-1] / 4 + x[len(x) // 2] / 2 for x in samples)


@ctypes.CFUNCTYPE(
    ctypes.c_int,
    ctypes.POINTER(ctypes.c_double),
    ctypes.c_ssize_t,
    ctypes.POINTER(ctypes.c_double),
    ctypes.c_void_p,
)
def foreign(x, size, result, _):
    result[0] = x[0] - x[size - 1] / 4
    return 0


def cases():
    every = [(name, statistic, 1, True) for name, statistic in OF_ONE.items()]
    every += [(name, name, 2, True) for name in OF_PAIRS]
    for name in ("mean", "std", "median", "mad", "several"):
        every.append((f"{name} difference", st.difference(OF_ONE[name]), 2, False))
        every.append((f"paired {name} ratio", st.ratio(OF_ONE[name]), 2, True))
    every += [("Python", in_order, 2, False), ("paired Python", in_order, 2, True)]
    every.append(("foreign", st.compiled(LowLevelCallable(foreign)), 1, True))
    for name, *rest in every:
        for form, call in forms(*rest):
            if (name, form[0]) != ("foreign", "R"):
                yield f"{name}, {form}", call
    for name, statistic in OF_ONE.items():
        yield f"{name}, continued", partial(continued, (values(70),), statistic)
        yield f"{name}, groups", partial(of_groups, statistic)
        yield f"{name}, jackknife", lambda s=statistic: bj.jackknife((values(33),), s).values
    for paired in (False, True):
        compare = partial(bj.compare_percentiles, values(80), values(80, seed=1), paired=paired)
        yield f"percentiles, paired={paired}", lambda c=compare: c(rng=7).bootstrap_distribution


def digests():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", bj.BootjackWarning)
        found = {name: np.asarray(call()) for name, call in cases()}
    return {
        name: hashlib.sha256(np.nan_to_num(array, nan=-1).tobytes()).hexdigest()[:10]
        for name, array in found.items()
    }


def changed_digests():
    pinned = json.loads(Path(__file__).with_name("replicates-0.1.json").read_text())
    found = digests()
    assert found.keys() == pinned.keys()
    # With R's stream, built-in statistics are summed in `long double`, which was x86's.
    has_other_sums = np.finfo(np.longdouble).nmant != 63
    excused = (", R", ", R strata") if has_other_sums else ()
    return [
        name
        for name in pinned
        if found[name] != pinned[name] and ("Python" in name or not name.endswith(excused))
    ]


def test_every_statistic_in_every_form_of_resample():
    assert changed_digests() == []


if __name__ == "__main__":
    print(json.dumps(digests(), indent=0))
