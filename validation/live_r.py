"""Evaluates R code, with NumPy arrays going in and coming out."""

import numpy as np
import pandas as pd
from rpy2 import rinterface, robjects


class R:
    def __init__(self):
        self.run("suppressMessages({library(boot); library(MASS)}); options(warn = -1)")

    def reset(self):
        self.run('rm(list = ls()); RNGkind("default", "default", "default")')

    def versions(self):
        return self.text(
            'cat("R", format(getRversion()), "with boot", format(packageVersion("boot")))'
        )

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
