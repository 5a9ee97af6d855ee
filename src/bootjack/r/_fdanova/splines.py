"""Cubic smoothing splines, as the help page of R's ``smooth.spline`` defines them."""

import numpy as np

from bootjack._engine.types import Floats

# The numbers of knots that R takes for these numbers of points.
_POINTS, _KNOTS = (50, 200, 800, 3200), (50, 100, 140, 200)


def smoothed(curves: Floats) -> Floats:
    """Each row, at its own equally spaced points, by generalized cross-validation."""
    from scipy.optimize import minimize_scalar

    if (points := curves.shape[1]) < 4:
        raise ValueError(f"`smooth` needs at least 4 points; got {points}")
    shapes, roughness = _orthogonal_shapes(points)

    def removed(spar: float) -> Floats:
        """The share of each shape that the penalty takes away."""
        penalties = 256 ** (3 * spar - 1) * roughness
        return np.asarray(penalties / (1 + penalties))

    def criterion(spar: float, scores: Floats, unexplained: float) -> float:
        shares = removed(spar)
        free = points - len(shares) + shares.sum()
        return float((unexplained + np.square(shares * scores).sum()) / free**2)

    def fit(curve: Floats) -> Floats:
        centre, unit = curve.mean(), np.ptp(curve) or 1.0
        scores = (standard := (curve - centre) / unit) @ shapes
        unexplained = np.square(standard - shapes @ scores).sum()
        best = minimize_scalar(criterion, bounds=(-1.5, 1.5), args=(scores, unexplained))
        return np.asarray(centre + unit * (shapes @ (scores * (1 - removed(best.x)))))

    return np.array([fit(curve) for curve in curves])


def _orthogonal_shapes(points: int) -> tuple[Floats, Floats]:
    """Orthonormal columns that span the splines and make the penalty diagonal, and its diagonal."""
    from scipy.interpolate import BSpline
    from scipy.linalg import eigh

    count = min(points, int(2 ** np.interp(points, _POINTS, np.log2(_KNOTS))))
    inner = np.floor(np.linspace(0, points - 1, count) + 1e-9)
    basis = BSpline(np.pad(inner, 3, mode="edge"), np.eye(count + 2), 3)
    design = basis(np.arange(points))
    # Second derivatives are linear between knots, so two Gauss points integrate their products.
    widths = np.diff(inner)
    nodes = inner[:-1] + widths * (0.5 + np.array([[-0.5], [0.5]]) / np.sqrt(3))
    bends = basis(nodes.ravel(), 2) * np.sqrt(np.tile(widths / 2, 2))[:, None]
    gram, penalty = design.T @ design, bends.T @ bends
    penalty *= gram.diagonal()[2:-3].sum() / penalty.diagonal()[2:-3].sum()
    rough, vectors = eigh(penalty, gram + penalty)
    rough[:2] = 0  # straight lines
    rough, vectors = rough[:points], vectors[:, :points]  # any more vanish at every point
    return design @ vectors / np.sqrt(1 - rough), rough / (1 - rough)
