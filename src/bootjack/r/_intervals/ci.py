"""R's bootstrap confidence intervals (Davison and Hinkley 1997, chapter 5)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bootjack._engine.runtime import options
from bootjack._engine.status import warn
from bootjack._engine.types import Floats
from bootjack.r._arguments import column_index, levels, replicate_vector
from bootjack.r._format import format_call
from bootjack.r._influence import NoInfluenceError, check_keywords, chosen_replicates
from bootjack.r._intervals.bca import bca_tails
from bootjack.r._intervals.ci_result import BootCI
from bootjack.r._intervals.ends import OrderStatistics, finite_replicates
from bootjack.r._intervals.normal import chosen_estimate, normal_rows
from bootjack.r._intervals.scale import Scale, Transform, undefined_ends
from bootjack.r._resampling.result import (
    Boot,
    is_series,
    is_weighted,
    require_boot,
)

_TYPES = ("norm", "basic", "stud", "perc", "bca")


def boot_ci(
    boot_out: Boot,
    conf: ArrayLike = 0.95,
    type: str | Sequence[str] = "all",
    *,
    index: int | str | Sequence[int | str] | None = None,
    var_t0: ArrayLike | None = None,
    var_t: ArrayLike | None = None,
    t0: ArrayLike | None = None,
    t: ArrayLike | None = None,
    L: ArrayLike | None = None,
    h: Transform = None,
    hdot: Transform = None,
    hinv: Transform = None,
    **keywords: Any,
) -> BootCI:
    """Confidence intervals from the replicates of `boot`, as R's ``boot.ci`` computes them.

    Parameters
    ----------
    conf
        One level or several.
    type
        Any of ``"norm"``, ``"basic"``, ``"stud"``, ``"perc"`` and ``"bca"``. ``"all"`` gives
        those that the result can support.
    index
        The number or name of a value of the statistic, or a pair: the value and its variance. As in
        R, the default takes the second value, if there is one, for the variance of the first.
    var_t0, var_t
        The variance of the estimate and of each replicate, for the studentized interval.
    t0, t
        An estimate and its replicates, in place of those that `index` chooses.
    L
        Influence values for BCa; by default, those of `empinf`, which also gets the `keywords`.
    h, hdot, hinv
        A transform to the scale on which to compute, its derivative, and the transform back.

    Notes
    -----
    Ends are the (R + 1)α-th ordered replicates, interpolated on the normal scale; replicates that
    are not finite are dropped. BCa counts the replicates strictly below the estimate, where
    `bootjack.bootstrap` counts ties as half, so the two can differ for a median.

    References
    ----------
    A. C. Davison and D. V. Hinkley (1997), *Bootstrap Methods and Their Application*, Cambridge
    University Press.

    Examples
    --------
    >>> import bootjack as bj
    >>> out = bj.r.boot([3, 5, 7, 18, 43, 85, 91, 130], "mean", R=999, rng=bj.r.RNG(1))
    >>> low, high = bj.r.boot_ci(out, type="perc").ends()
    >>> print(f"{low:.2f} to {high:.2f}")
    18.50 to 78.38
    """
    boot_out = require_boot(boot_out)
    confidence, scale = levels("conf", conf), Scale.check(h, hdot, hinv)
    named = [
        options.choice("type", name, ("all", *_TYPES)) for name in np.atleast_1d(type).tolist()
    ]
    if not named:
        raise ValueError("`type` must name at least one interval")
    wanted = _TYPES if "all" in named else named
    check_keywords(boot_out, keywords.keys() - {"eps"})
    if (t is None) != (t0 is None):
        raise ValueError("`t` and `t0` must be given together")
    column, variance_column = _columns(index, boot_out.t.shape[1], boot_out.names)
    estimate = chosen_estimate(boot_out, column, t0)
    replicates = chosen_replicates(boot_out, column, t)
    finite = finite_replicates(replicates)
    variance, variances = var_t0, var_t
    if t is None and variance_column is not None:
        variance = boot_out.t0[variance_column] if var_t0 is None else var_t0
        variances = boot_out.t[:, variance_column] if var_t is None else var_t
    # As in R, a replicate without a variance is lost to the basic and percentile intervals too.
    usable = np.isfinite(replicates)
    if variances is not None:
        variances = replicate_vector("var_t", variances, len(replicates))
        usable &= np.isfinite(variances)

    ends = OrderStatistics(confidence)
    problems = _caveats(boot_out, replicates, usable)
    centre, values = scale.forward(estimate), scale.forward(replicates[usable])
    if not np.isfinite(centre):
        raise ValueError(f"`h` is not finite at the estimate, {estimate:g}")
    if not np.isfinite(values).all():
        problems.append("`h` is not finite at some replicates, which were left out.")
    rows: dict[str, Floats] = {}
    if "norm" in wanted:
        rows["normal"] = normal_rows(estimate, finite, var_t0, confidence, scale)
    if "basic" in wanted:
        rows["basic"] = ends.rows(values, ends.tails[::-1], lambda q: scale.back(2 * centre - q))
    if "stud" in wanted and variance is not None and variances is not None:
        if h is not None and hdot is None:
            problems.append("Without `hdot`, the variances were not transformed with `h`.")
        with np.errstate(all="ignore"):
            error = np.sqrt(scale.variance(np.ravel(variance)[0], estimate))
            pivots = (values - centre) / np.sqrt(
                scale.variance(variances[usable], replicates[usable])
            )
        if np.isfinite(error) and np.isfinite(pivots).any():
            rows["student"] = ends.rows(
                pivots, ends.tails[::-1], lambda q: scale.back(centre - error * q)
            )
        else:
            problems.append(
                "There is no studentized interval, because the variances are not positive."
            )
    elif "stud" in named:
        problems.append("There is no studentized interval without the variance of each replicate.")
    if "perc" in wanted:
        rows["percent"] = ends.rows(values, ends.tails, scale.back)
    if "bca" in wanted:
        try:
            tails = bca_tails(
                boot_out, estimate, finite, ends.tails, problems, L, column, t, keywords
            )
            rows["bca"] = ends.rows(finite, tails, lambda q: scale.back(scale.forward(q)))
        except NoInfluenceError as reason:
            if set(wanted) == {"bca"}:
                raise ValueError(f"there is no BCa interval: {reason}") from None
            if "bca" in named or not is_series(boot_out):
                problems.append(f"There is no BCa interval: {reason}.")
    if not rows:
        raise ValueError(f"{problems[-1]} Give `var_t0` and `var_t`, or a pair as `index`.")
    if ends.were_extreme:
        problems.append("Extreme order statistics were used as ends; use more replicates.")
    warn(problems + undefined_ends(list(rows.values())))
    shown = {"boot_out": boot_out, "conf": conf, "type": None if named == ["all"] else type}
    return BootCI(
        R=int(usable.sum()),
        t0=np.float64(scale.back(centre)),
        call=format_call("boot_ci", shown | {"index": index, "h": h, "hdot": hdot, "hinv": hinv}),
        _has_h=h is not None,
        _has_hinv=hinv is not None,
        **rows,
    )


def _columns(index: Any, count: int, names: tuple[str, ...] | None) -> tuple[int, int | None]:
    """Those of the statistic and of its variance."""
    listed = range(min(2, count)) if index is None else np.array(index, object, ndmin=1).tolist()
    columns = [column_index(number, count, names) for number in listed]
    if len(columns) not in (1, 2):
        raise ValueError(f"`index` must be one number or a pair; got {index!r}")
    return columns[0], columns[1] if len(columns) == 2 else None


def _caveats(boot_out: Boot, replicates: Floats, usable: Any) -> list[str]:
    sentences = {
        f"{np.count_nonzero(~usable):,} replicates were left out, because they or their variances "
        "are not finite.": not usable.all(),
        "All replicates are equal, so the intervals have no width.": np.ptp(
            finite_replicates(replicates)
        )
        == 0,
        "As in R, the intervals ignore the importance weights.": is_weighted(boot_out),
    }
    return [sentence for sentence, applies in sentences.items() if applies]
