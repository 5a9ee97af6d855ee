"""Evaluates R code, with NumPy arrays going in and coming out."""

import r_libraries  # noqa: F401

# isort: split
import numpy as np
import pandas as pd
from rpy2 import rinterface, robjects


class R:
    def __init__(self):
        self.run("suppressMessages({library(boot); library(MASS)}); options(warn = -1)")

    def reset(self):
        self.run('rm(list = ls()); RNGkind("default", "default", "default")')

    def versions(self):
        packages = [
            f"{name} {self.run('packageDescription(name)$Version', name=name)[0]}"
            for name in ("boot", "MASS", "survey", "survival", "fdANOVA")
            if self("nzchar(system.file(package = name))", name=name)[0]
        ]
        return f"R {self.run('format(getRversion())')[0]} with {', '.join(packages)}"

    def is_current(self):
        """Whether it has the quantiles of R 4.5 and the influence values of boot 1.3-31."""
        return bool(self('getRversion() >= "4.5.0" && packageVersion("boot") >= "1.3-31"')[0])

    def run(self, code, **variables):
        for name, value in variables.items():
            robjects.globalenv[name] = _to_r(value)
        return robjects.r(code)

    def __call__(self, code, **variables):
        value = self.run(
            f"local({{v <- {{{code}}}; list(as.double(v), as.integer(dim(v)))}})", **variables
        )
        numbers, shape = np.array(value[0], float), tuple(value[1])
        return numbers.reshape(shape, order="F") if shape else numbers

    def text(self, code, **variables):
        return "\n".join(self.run(f"capture.output({code})", **variables))

    def frame(self, code):
        """Factors come as their codes."""
        names = list(self.run(f"names({code})"))
        return pd.DataFrame(self(f"data.matrix({code})"), columns=names)

    def random_seed(self):
        return np.array(self.run(".Random.seed"))

    def set_random_seed(self, state):
        robjects.globalenv[".Random.seed"] = rinterface.IntSexpVector(state.tolist())


def _to_r(value):
    if value is None:
        return robjects.NULL
    if isinstance(value, bool | str):
        return value
    array = np.asarray(value, float)
    vector = robjects.FloatVector(array.ravel(order="F"))
    return robjects.r.matrix(vector, nrow=len(array)) if array.ndim == 2 else vector
