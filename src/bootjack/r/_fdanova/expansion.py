"""Curves as coefficients in a basis whose size an information criterion chooses."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from bootjack._engine.data.arrays import finite_vector, real_array
from bootjack._engine.runtime import options
from bootjack._engine.types import Floats
from bootjack.r._fdanova.bases import BSplines, Fourier
from bootjack.r._fdanova.setting import Setting

DEFAULTS: dict[str, Any] = {
    "int": None,
    "basis": "Fourier",
    "own_basis": None,
    "own_cross_prod_mat": None,
    "criterion": "BIC",
    "commonK": "mode",
    "minK": None,
    "maxK": None,
    "norder": 4,
    "gamma_eBIC": 0.5,
}


class Expansion(NamedTuple):
    # By curve, variable and coordinate, such that inner products are plain dot products.
    coordinates: Floats
    sizes: list[int]
    entries: dict[str, Any]  # the options that R reports


def is_own(given: Mapping[str, Any]) -> bool:
    return options.choice("basis", given["basis"], ("Fourier", "b-spline", "own")) == "own"


def from_own_basis(coefficients: Sequence[Floats], given: Mapping[str, Any]) -> Expansion:
    size = max(part.shape[1] for part in coefficients)
    matrix = given["own_cross_prod_mat"]
    products = np.empty(0) if matrix is None else real_array("`own_cross_prod_mat`", matrix)
    if products.shape != (size, size) or not np.isfinite(products).all():
        raise ValueError(f"`own_cross_prod_mat` must be a finite {size} × {size} matrix")
    entries = {"basis": "own", "own_basis": given["own_basis"], "own_cross_prod_mat": matrix}
    return _expansion(coefficients, products, entries)


def expand(setting: Setting, variables: Sequence[Floats], given: Mapping[str, Any]) -> Expansion:
    points = variables[0].shape[1]
    if any(curves.shape[1] != points for curves in variables):
        raise ValueError("every variable must have the same number of points")
    chooser = _Chooser(given, points, setting.n)
    sizes = [chooser.size_for(curves) for curves in variables]
    fits = [chooser.fit(curves, size) for curves, size in zip(variables, sizes, strict=True)]
    return _expansion(fits, chooser.basis(max(sizes)).inner_products(), chooser.entries)


def _expansion(
    coefficients: Sequence[Floats], products: Floats, entries: dict[str, Any]
) -> Expansion:
    # As in R, shorter expansions are padded with zeros, although B-splines are not nested.
    padded = [np.pad(part, ((0, 0), (0, len(products) - part.shape[1]))) for part in coefficients]
    values, vectors = np.linalg.eigh((products + products.T) / 2)
    if values[0] < -1e-8 * values[-1] or values[-1] <= 0:
        raise ValueError("the basis's matrix of cross products must be positive semidefinite")
    stacked = np.stack(padded, axis=1)
    coordinates = (stacked - stacked[0]) @ (vectors * np.sqrt(np.maximum(values, 0)))
    return Expansion(coordinates, [part.shape[1] for part in coefficients], entries)


class _Chooser:
    def __init__(self, given: Mapping[str, Any], points: int, n: int) -> None:
        self.points, self.n = points, n
        name = options.choice("basis", given["basis"], ("Fourier", "b-spline"))
        self.is_fourier = name == "Fourier"
        self.criterion = options.choice(
            "criterion", given["criterion"], ("BIC", "eBIC", "AIC", "AICc", "NO")
        )
        self.common = options.choice("commonK", given["commonK"], ("mode", "min", "max", "mean"))
        self.order = options.integer("norder", given["norder"], 1)
        self.gamma = options.real("gamma_eBIC", given["gamma_eBIC"])
        if not 0 <= self.gamma <= 1:
            raise ValueError(f"`gamma_eBIC` must be from 0 to 1; got {self.gamma:g}")
        self.low, self.high, self.t = 0.0, float(points), np.arange(1.0, points + 1)
        self.entries: dict[str, Any] = {"basis": name, "criterion": self.criterion}
        if given["int"] is not None:
            self.low, self.high = finite_vector("`int`", given["int"], 2).tolist()
            if self.low >= self.high:
                raise ValueError(f"`int` must run upwards; got {self.low:g} to {self.high:g}")
            self.t = np.linspace(self.low, self.high, points)
            self.entries["int"] = np.array([self.low, self.high])
        self.candidates = self._candidates(given["minK"], given["maxK"])
        self.entries["maxK"] = self.candidates[-1]
        if self.criterion != "NO":
            self.entries |= {"commonK": self.common, "minK": self.candidates[0]}
        self.entries |= {} if self.is_fourier else {"norder": self.order}
        self.entries |= {"gamma_eBIC": self.gamma} if self.criterion == "eBIC" else {}

    def _candidates(self, least: object, most: object) -> range:
        limit = self.points - 1 - self.points % 2 if self.is_fourier else self.points
        high = limit if most is None else options.integer("maxK", most, 1)
        high = limit if high >= self.points else high
        low = 3 if self.is_fourier else self.order
        low = low if least is None else options.integer("minK", least, 1)
        low = high if self.criterion == "NO" else low
        low = max(low, 1 if self.is_fourier else self.order)
        if low > high:
            raise ValueError(
                f"the basis needs at least {low} functions, but `maxK` and the {self.points} "
                f"points allow only {max(high, 0)}"
            )
        if self.is_fourier and not low % 2 == high % 2 == 1:
            raise ValueError("`minK` and `maxK` must be odd for a Fourier basis")
        return range(low, high + 1, 2 if self.is_fourier else 1)

    def basis(self, size: int) -> Fourier | BSplines:
        if self.is_fourier:
            return Fourier(self.low, self.high, size)
        return BSplines(self.low, self.high, size, self.order)

    def size_for(self, curves: Floats) -> int:
        if self.criterion == "NO":
            return self.candidates[-1]
        sizes, log_points = np.array(self.candidates), math.log(self.points)
        with np.errstate(divide="ignore"):
            penalties = {
                "BIC": sizes * log_points,
                "eBIC": sizes * (log_points + 2 * self.gamma * math.log(sizes[-1])),
                "AIC": 2 * sizes,
                # R has the number of curves here, where the number of points belongs.
                "AICc": 2 * sizes + 2 * sizes * (sizes + 1) / (self.n - sizes - 1),
            }
        centred = curves - curves[:, :1]
        centred /= np.maximum(np.abs(centred).max(axis=1, keepdims=True), 1e-300)
        # All fits that are exact but for rounding count as equally good.
        squares = np.maximum(self._residual_squares(centred), 1e-26 * self.points)
        best = sizes[np.argmin(self.points * np.log(squares) + penalties[self.criterion], axis=1)]
        mean = int(best.mean())
        mean -= self.is_fourier and mean % 2 == 0
        common = {
            "mode": np.bincount(best).argmax(),
            "min": best.min(),
            "max": best.max(),
            "mean": mean,
        }
        return int(common[self.common])

    def _residual_squares(self, curves: Floats) -> Floats:
        """By curve and candidate."""

        def project(size: int) -> tuple[Floats, Floats]:
            axes = np.linalg.qr(self.basis(size).at(self.t))[0]
            scores = curves @ axes
            return scores, np.square(curves - scores @ axes.T).sum(axis=1)

        if not self.is_fourier:
            return np.column_stack([project(size)[1] for size in self.candidates])
        # The bases are nested, so a smaller one leaves the later scores in its residuals.
        scores, rest = project(self.candidates[-1])
        left = np.cumsum(np.column_stack([rest, scores[:, ::-1] ** 2]), axis=1)[:, ::-1]
        return left[:, self.candidates]

    def fit(self, curves: Floats, size: int) -> Floats:
        """With the slight penalty of fda's ``Data2fd``."""
        basis = self.basis(size)
        values = basis.at(self.t)
        normal = values.T @ values + 3e-8 / (self.t[-1] - self.t[0]) * basis.penalty()
        return np.asarray(np.linalg.solve(normal, values.T @ (curves - curves[0]).T).T, np.float64)
