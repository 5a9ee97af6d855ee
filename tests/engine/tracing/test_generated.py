"""Random functions, made without source files, against their compiled forms."""

import random

import numpy as np
import pytest
from numpy.testing import assert_allclose

import bootjack as bj
from traced import both_on_resamples

pytestmark = pytest.mark.filterwarnings(
    "ignore::RuntimeWarning", "ignore::bootjack.BootjackWarning"
)
RNG = np.random.default_rng(5)
SAMPLES = {
    "x": RNG.normal(1, 2, 31),
    "y": RNG.lognormal(0, 0.5, 31),
    "k": RNG.integers(0, 5, 31),
    "b": RNG.random(31) < 0.5,
}


class Writer:
    def __init__(self, seed):
        self.pick = random.Random(seed).choice
        self.is_vectorized, self.is_paired = self.pick([True, False]), self.pick([True, False])
        self.names = list(SAMPLES)

    def fill(self, templates, depth):
        text = self.pick(templates)
        for mark, part in (("FIXED", self.fixed), ("NUMBER", self.number), ("TEST", self.test)):
            while mark in text:
                text = text.replace(mark, f"({part(depth - 1)})", 1)
        return text.replace("AXIS", "axis=axis" if self.is_vectorized else "axis=None")

    def fixed(self, depth):
        if depth <= 0:
            return self.pick(self.names).replace("b", "1 * b")
        templates = [
            "FIXED + FIXED", "FIXED * FIXED", "2 - FIXED", "FIXED / 3", "FIXED ** 2", "-FIXED",
            "abs(FIXED)", "np.sqrt(np.abs(FIXED))", "np.tanh(FIXED)", "FIXED // 2", "FIXED % 3",
            "np.where(TEST, FIXED, 0.5)", "np.maximum(FIXED, FIXED)", "np.clip(FIXED, 0, 2)",
            "FIXED.astype(int)", "np.asarray(FIXED, dtype=float)", "FIXED * TEST", "FIXED",
        ]  # fmt: skip
        return self.fill(templates, depth)

    def test(self, depth):
        name = self.pick(self.names)
        return self.pick([f"{name} > 0.9", f"~({name} >= 1.5)", f"({name} > 0) & ({name} < 3)"])

    def reduction(self, depth):
        self.names = list(SAMPLES) if self.is_paired else [self.pick(list(SAMPLES))]
        centred = ["(FIXED - np.mean(FIXED, AXIS, keepdims=True))"]
        centred += ["(np.median(FIXED, AXIS, keepdims=True) + FIXED / 2)"]
        first, second = self.pick(centred), self.pick(centred)
        templates = [
            "FIXED.mean(AXIS)", "np.sum(FIXED, AXIS)", "np.var(FIXED, AXIS)", "TEST.mean(AXIS)",
            "FIXED.std(ddof=1, AXIS)", "np.median(FIXED, AXIS)", "FIXED.max(AXIS)",
            "np.percentile(FIXED, 30, AXIS)", "np.ptp(FIXED, AXIS)", "np.count_nonzero(TEST, AXIS)",
            "np.average(FIXED, weights=1 + abs(FIXED), AXIS)", f"({first} ** 2).sum(AXIS)",
            f"({first} * {second}).mean(AXIS)", f"np.mean({first} ** 3, AXIS)",
            f"np.mean({first} ** 2 * {second} ** 2, AXIS)", f"np.var({first} * FIXED, AXIS)",
            f"np.where(TEST, {first}, 1).mean(AXIS)", "FIXED.sum(AXIS) / FIXED.shape[-1]",
        ]  # fmt: skip
        if not self.is_vectorized:
            templates += [
                "FIXED[TEST].mean()", "np.median(FIXED[TEST])", "FIXED[TEST].sum()",
                "len(FIXED[TEST])", "FIXED.size", "float(sum(FIXED))", "np.cov(FIXED, FIXED)[0, 1]",
                f"np.var({first}[TEST])", "np.dot(FIXED, FIXED)", "max(FIXED)",
            ]  # fmt: skip
        return self.fill(templates, self.pick([1, 2, 3]))

    def number(self, depth):
        if depth <= 0:
            return self.reduction(depth)
        templates = [
            "NUMBER + NUMBER", "NUMBER - NUMBER", "NUMBER * NUMBER", "NUMBER / (1 + abs(NUMBER))",
            "np.log1p(NUMBER ** 2)", "np.arctan2(NUMBER, 0.7)", "np.minimum(NUMBER, NUMBER)",
            "np.where(NUMBER > 1.2345, NUMBER, 3)", "-NUMBER", "2.5 * NUMBER",
        ]  # fmt: skip
        return self.fill(templates, depth)

    def function(self):
        value = self.pick(["first", "first, NUMBER", "np.array([NUMBER, first]) * 2"])
        heading = f"def f({', '.join(SAMPLES)}{', axis' * self.is_vectorized}):"
        source = f"{heading}\n first = {self.number(2)}\n return {self.fill([value], 2)}"
        scope = {"np": np}
        exec(source, scope)
        return scope["f"], source


@pytest.mark.parametrize("seed", range(200))
def test_the_compiled_form_equals_the_function(seed):
    writer = Writer(seed)
    (function, source), samples = writer.function(), list(SAMPLES.values())
    ours, expected = both_on_resamples(function, samples, paired=writer.is_paired)
    assert_allclose(ours, expected, 1e-8, 1e-8, err_msg=source)
    if seed % 4 == 0:
        run = bj.jackknife(samples, function, paired=writer.is_paired)
        called = bj.jackknife(samples, function, paired=writer.is_paired, compile=False)
        # A value that is zero on every resample is mere rounding in NumPy, and fails the check.
        assert run.compiled or not ours.any(axis=-1).all(), (source, run.why_not_compiled)
        assert_allclose(run.values, called.values, 1e-8, 1e-8, err_msg=source)
