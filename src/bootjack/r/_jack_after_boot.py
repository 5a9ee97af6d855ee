"""The jackknife-after-bootstrap (Efron 1992)."""

from typing import Any

from numpy.typing import ArrayLike

from bootjack._engine.runtime import options
from bootjack.r._influence import chosen_replicates, empinf
from bootjack.r._left_out import ALPHA, JackAfterBoot, left_out
from bootjack.r._resampling.result import Boot, frequencies_of, require_boot


def jack_after_boot(
    boot_out: Boot,
    index: int | str = 0,
    *,
    t: ArrayLike | None = None,
    L: ArrayLike | None = None,
    useJ: bool = True,
    stinf: bool = True,
    alpha: ArrayLike = ALPHA,
    **keywords: Any,
) -> JackAfterBoot:
    """How the bootstrap distribution depends on each observation, with no new resampling.

    With `useJ`, influence is the jackknife value found from the replicates; otherwise it is `L`,
    or that of `empinf`. `stinf` divides it by its standard deviation.

    Notes
    -----
    About 37% of the resamples lack any given observation. They are a bootstrap of the data without
    it.

    References
    ----------
    A. C. Davison and D. V. Hinkley (1997), *Bootstrap Methods and Their Application*, Cambridge
    University Press.

    Examples
    --------
    >>> import bootjack as bj
    >>> out = bj.r.boot([3, 5, 7, 18, 43, 85, 91, 130], "mean", R=999, rng=bj.r.RNG(1))
    >>> int(bj.r.jack_after_boot(out).influence.argmax())
    7
    """
    replicates = chosen_replicates(require_boot(boot_out), index, t)
    frequencies = frequencies_of(boot_out)
    if L is None and not options.flag("useJ", useJ):
        L = empinf(boot_out, index=index, t=t, **keywords)
    return left_out(replicates, frequencies, L=L, useJ=useJ, stinf=stinf, alpha=alpha)
