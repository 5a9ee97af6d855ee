"""One known answer from each part of an installed package, with none of its extras."""

import importlib.util
import sys
from pathlib import Path

import numpy as np

import bootjack as bj

assert not {"pandas", "matplotlib", "scipy.stats"} & set(sys.modules)
assert Path(bj.get_include(), "bootjack.h").is_file()
assert all(Path(bj.__file__).with_name(name).is_file() for name in ("__init__.pxd", "py.typed"))

x, y = bj.datasets.crown_density("AL"), bj.datasets.crown_density("NC")
error = bj.bootstrap([x], np.mean, rng=1).standard_error
assert abs(error / (x.std() / len(x) ** 0.5) - 1) < 0.03
assert bj.compare_percentiles(x, y, rng=1).estimate.tolist() == [0, -5, 0, -5, -5]
assert abs(bj.tolerance_bound([4.1, 5.0, 5.3, 4.6, 6.0]).bound - 7.445) < 0.001
curves = [[1, 2, 3], [2, 2, 4], [1, 3, 3], [4, 5, 5], [5, 5, 7], [4, 6, 6]]
assert abs(bj.functional.anova(curves, list("aaabbb")).statistic - 30.7) < 1e-9
from_r = bj.r.boot(np.arange(1, 11), "mean", 5, rng=bj.r.RNG(1))
assert from_r.t.ravel().tolist() == [7.1, 5.3, 5.4, 6.2, 7.8]

if importlib.util.find_spec("matplotlib") is None:
    try:
        from_r.plot()
    except ImportError as missing:
        assert "pip install matplotlib" in str(missing)  # noqa: PT017
    else:
        raise AssertionError("plotted without matplotlib")
print("The smoke test passed with", bj.__file__)
