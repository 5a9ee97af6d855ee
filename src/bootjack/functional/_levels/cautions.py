"""When the level of a test or band for curves is in doubt.

The limits come from `validation/curve_levels.py`.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from bootjack import _core
from bootjack._engine.cautions import Caution, Wording, explain
from bootjack.functional._inputs import Given

WORDING: Wording = {
    Caution.FEW_VALUES: (
        "There are too few curves for this method, which may then find differences too often. "
        'The F test with method="naive" needs the fewest (without pairs, add equal_var=False), and '
        "permutation is exact for groups that are alike in spread."
    ),
    Caution.STRONG_SKEW: (
        "At some points the curves are so skewed, or so few of them vary, that this method may "
        'find differences too often. Transform the curves, or use method="permutation" if the '
        "groups would be alike in every way without an effect."
    ),
    Caution.UNEQUAL_SCHEDULES: (
        "The groups were observed at different times or smoothed differently, or they differ in "
        "roughness as if they were, and that alone can part their means. Keep only the times that "
        "all groups share (where curves have their own, drop observations at random until the "
        "groups are equally dense), and smooth all the curves in one call."
    ),
    Caution.UNEQUAL_SPREAD: (
        "The groups differ in spread, which this method takes to be equal; use equal_var=False."
    ),
}


# The fewest degrees of freedom that a method needs if the noise has one source (a pooled variance,
# pairs, or a dominant group), and the fewest curves in each group if it does not pool them.
_FEWEST = {
    ("L2", "naive"): (18, 12),
    ("L2", "bias-reduced"): (30, 20),
    ("L2", "bootstrap"): (30, 20),
    ("F", "bias-reduced"): (13, 10),
    ("GPF", "naive"): (18, 0),
    ("pointwise", "z"): (20, 20),
}
_FEWEST_OTHERWISE = (0, 6)
_UNEQUAL = 2.5  # a ratio of variances


class Procedure(NamedTuple):
    test: str  # or "pointwise"
    method: str
    equal_var: bool

    @property
    def is_integrated(self) -> bool:
        return self.test in ("L2", "F")

    @property
    def pools(self) -> bool:
        """Whether its null distribution takes the groups to have one covariance."""
        return self.equal_var and (self.method != "bootstrap" or self.test in ("GPF", "Fmax"))


def assess(given: Given, procedure: Procedure) -> int:
    curves, schedules = given
    sizes = curves.sizes.tolist()
    profile = _core.profile_curves(curves.residuals, curves.weights, sizes)
    pools = procedure.pools and not curves.is_paired
    is_rougher = _is_rougher(profile, sizes)
    # Where one group carries the noise, the others' errors do not offset its own.
    rests_on_one = curves.is_paired or profile.variance_ratio > _UNEQUAL
    are_few = _are_few(sizes, procedure, pools, rests_on_one)
    # A handful of curves look skewed by chance, and then one caution says enough.
    shows_skew = not pools and not (are_few and min(sizes) < 8)
    found = {
        Caution.FEW_VALUES: are_few,
        Caution.STRONG_SKEW: shows_skew and _is_skewed(profile, procedure, rests_on_one),
        Caution.UNEQUAL_SCHEDULES: schedules.differ(curves, procedure.is_integrated)
        if schedules
        else is_rougher,
        Caution.UNEQUAL_SPREAD: pools and _spread_matters(profile, sizes, is_rougher),
    }
    return sum(caution for caution, applies in found.items() if applies)


@functools.cache
def sentences(cautions: int) -> tuple[str, ...]:
    return explain(np.array(cautions, np.uint32), WORDING)


def _is_unbalanced(sizes: list[int]) -> bool:
    return max(sizes) >= 1.5 * min(sizes)


def _are_few(sizes: list[int], procedure: Procedure, pools: bool, rests_on_one: bool) -> bool:
    df, members = _FEWEST.get((procedure.test, procedure.method), _FEWEST_OTHERWISE)
    if rests_on_one:
        members = max(members, df + 1)
    # A small group cannot show that its spread is not the others', and its own resamples are too
    # narrow for a pooled statistic.
    fewest = 8 if pools and procedure.test != "pointwise" else 15
    if procedure.equal_var and _is_unbalanced(sizes) and min(sizes) < fewest:
        return True
    if not pools:
        return min(sizes) < members
    return sum(sizes) - len(sizes) < max(df, 9 * (procedure.test == "pointwise"))


def _is_skewed(profile: _core.CurveProfile, procedure: Procedure, rests_on_one: bool) -> bool:
    most = 0.05 if rests_on_one and procedure.method != "bootstrap" else 0.1
    if procedure.is_integrated:
        return profile.weighted_skew > most
    is_local = procedure.test == "pointwise" and not procedure.equal_var
    return profile.skew > most or (is_local and profile.largest_skew > 0.3)


def _is_rougher(profile: _core.CurveProfile, sizes: list[int]) -> bool:
    """Whether some group's curves are twice as rough as another's, and not by chance."""
    if profile.straight_share > 0.2:
        return True
    if profile.roughness_range < math.log(2):
        return False
    from scipy import special

    df = len(sizes) - 1, sum(sizes) - len(sizes)
    return bool(special.fdtrc(*df, profile.roughness_f) < 0.002)


def _spread_matters(profile: _core.CurveProfile, sizes: list[int], is_rougher: bool) -> bool:
    # The less the curves' lengths vary, the tighter the null distribution, and the less it takes.
    if profile.inflation > 0.15 * profile.length_variation + profile.inflation_error:
        return True
    if profile.local_inflation > 3.5:
        return True
    # Two large groups of about one size are safe.
    is_exposed = len(sizes) > 2 or _is_unbalanced(sizes) or min(sizes) < 50
    return is_exposed and (profile.variance_ratio > _UNEQUAL or is_rougher)
