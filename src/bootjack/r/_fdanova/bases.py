"""The Fourier and B-spline bases of R's fda, with its roughness penalties."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre, polynomial

from bootjack._engine.types import Floats


@dataclass(frozen=True)
class Fourier:
    """Orthonormal: a constant, then a sine and a cosine of each frequency."""

    low: float
    high: float
    size: int

    def at(self, t: Floats) -> Floats:
        period = self.high - self.low
        angles = np.outer(t, self._frequencies())
        waves = np.where(np.arange(self.size) % 2, np.sin(angles), np.cos(angles))
        waves[:, 0] = math.sqrt(0.5)
        return waves * math.sqrt(2 / period)

    def inner_products(self) -> Floats:
        return np.eye(self.size)

    def penalty(self) -> Floats:
        """Of the harmonic acceleration, x''' + ω² x'. It turns each wave by a quarter."""
        frequencies = self._frequencies()
        gains = frequencies * ((2 * math.pi / (self.high - self.low)) ** 2 - frequencies**2)
        is_sine = np.arange(self.size) % 2 == 1
        partners = np.maximum(np.arange(self.size) + np.where(is_sine, 1, -1), 0)
        signed = np.where(is_sine, gains, -gains)
        return _romberg(lambda t: self.at(t)[:, partners] * signed, self.low, self.high)

    def _frequencies(self) -> Floats:
        return np.asarray((np.arange(self.size) + 1) // 2 * (2 * math.pi / (self.high - self.low)))


@dataclass(frozen=True)
class BSplines:
    """With evenly spaced knots."""

    low: float
    high: float
    size: int
    order: int

    def at(self, t: Floats, derivative: int = 0) -> Floats:
        from scipy.interpolate import BSpline

        knots = np.pad(self._breaks(), self.order - 1, "edge")
        return np.asarray(BSpline(knots, np.eye(self.size), self.order - 1)(t, derivative))

    def inner_products(self) -> Floats:
        return _romberg(self.at, self.low, self.high)

    def penalty(self) -> Floats:
        """Of the last continuous derivative, by Gauss's rule, which is exact for it."""
        nodes, weights = legendre.leggauss(2)
        breaks = self._breaks()
        half = (breaks[1] - breaks[0]) / 2
        t, derivative = (breaks[:-1, None] + half * (1 + nodes)).ravel(), max(self.order - 2, 0)
        if self.size > self.order:
            values = self.at(t, derivative)
        else:  # without inner knots, fda penalizes the coefficients as if they were of powers of t
            values = polynomial.polyval(t, polynomial.polyder(np.eye(self.size), derivative)).T
        return np.asarray(half * weights[0] * values.T @ values)

    def _breaks(self) -> Floats:
        return np.linspace(self.low, self.high, self.size - self.order + 2)


def _romberg(functions: Callable[[Floats], Floats], low: float, high: float) -> Floats:
    """The functions' inner products, only as accurate as fda's, so that results agree with R's.

    That is Romberg's method of order five, stopped at a relative change of 1e-4.
    """

    def mean_products(t: Floats) -> Floats:
        values = functions(t)
        return values.T @ values / len(t)

    row = [mean_products(np.array([low, high]))]
    for halvings in range(14):
        midpoints = low + (high - low) * (np.arange(2**halvings) + 0.5) / 2**halvings
        previous, row = row, [(row[0] + mean_products(midpoints)) / 2]
        for order, coarser in enumerate(previous[:4], 1):
            row.append(row[-1] + (row[-1] - coarser) / (4**order - 1))
        if len(row) == 5 and np.abs(row[4] - row[3]).max() < 1e-4 * np.abs(row[4]).max():
            break
    return row[-1] * (high - low)
