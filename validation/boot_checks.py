"""Data, statistics and comparisons that the checks of boot share."""

import re

import numpy as np
import pytest

import bootjack as bj

warnings_are_fine = pytest.mark.filterwarnings("ignore::bootjack.BootjackWarning")

PAIRS = np.random.default_rng(1).lognormal(size=(24, 2))
STRATA = {
    "none": None,
    "equal": np.tile([30, 10, 20], 8),
    "unequal": np.array([2, 5, 5, 2, 5, 9, *[5, 2, 5] * 6]),
}

# A ratio and a stand-in for its variance, by each `stype`. They sum as R does.
R_RATIOS = {
    "i": "function(d, i) c(sum(d[i, 1]) / sum(d[i, 2]), var(d[i, 1]) / 50)",
    "f": "function(d, f) c(sum(d[, 1] * f) / sum(d[, 2] * f), sum(d[, 1]^2 * f) / 2000)",
}
R_RATIOS["w"] = R_RATIOS["f"]


def ratio_of_indices(d, i):
    return bj.r.sum(d[i, 0]) / bj.r.sum(d[i, 1]), bj.r.var(d[i, 0]) / 50


def ratio_of_weights(d, w):
    return bj.r.sum(d[:, 0] * w) / bj.r.sum(d[:, 1] * w), bj.r.sum(d[:, 0] ** 2 * w) / 2000


RATIOS = {"i": ratio_of_indices, "f": ratio_of_weights, "w": ratio_of_weights}


def run_page(r, topic, replacements=None):
    """Runs a help page. Its objects stay in R, and `shown` lists the values that it would print."""
    code = "\n".join(r.run(f'example("{topic}", "boot", give.lines = TRUE)'))
    for old, new in (replacements or {}).items():
        code = code.replace(old, new)
    r.run(
        """pdf(NULL); set.seed(1); shown <- list()
        for (statement in parse(text = page.code)) {
            outcome <- withVisible(eval(statement))
            if (outcome$visible) shown <- c(shown, list(outcome$value))
        }
        dev.off()""",
        **{"page.code": code},
    )
    return bj.r.RNG(1)


def boot_both(r, count=199, stype="i", kind="Rejection", **options):
    """Runs one bootstrap here and in R, where the result is `b`."""
    options = {name: value for name, value in options.items() if value is not None}
    arguments = "".join(f", {name} = {name}" for name in options)
    r.run(
        f"set.seed(1, sample.kind = '{kind}'); statistic <- {R_RATIOS[stype]}\n"
        f"b <- boot(d, statistic, count, stype = '{stype}'{arguments})",
        d=PAIRS,
        count=count,
        **options,
    )
    rng = bj.r.RNG(1, sample_kind=kind)
    return bj.r.boot(PAIRS, RATIOS[stype], count, stype=stype, rng=rng, **options), rng


def check_boot(r, agree, ours, name="b", quantity="`boot`: `t0` and `t`"):
    if ours.t0 is not None:
        agree(quantity, ours.t0, r(f"{name}$t0"))
    agree(quantity, ours.t, r(f"{name}$t"))


def check_intervals(r, agree, ours, code):
    r.run(f"ci <- {code}")
    assert r("ci$R") == ours.R
    agree("`boot_ci`: `t0`", ours.t0, r("ci$t0"))
    names = [
        name
        for name in ("normal", "basic", "student", "percent", "bca")
        if getattr(ours, name) is not None
    ]
    assert names == list(r.run("names(ci)[-(1:3)]"))
    for name in names:
        found, expected = getattr(ours, name), r(f"ci${name}")
        agree("`boot_ci`: levels and ranks", found[:, :-2], expected[:, :-2], 0)
        agree(f"`boot_ci`: `{name}` ends", found[:, -2:], expected[:, -2:])
    check_printing(r, agree, ours, "ci")


def abc_tolerance(n, step=None):
    """How far rounding can move the ends of an ABC interval, relative to the statistic.

    The ends shift by the curvature, which is a second difference over 2 step², and by the bias,
    which is 1 / n of such a term. If two programs' values of the statistic differ by up to 4 ε,
    their second differences do by 16 ε. Skewness stretches a shift, here by 2 at most.
    """
    step = 0.001 / n if step is None else step
    return 2 * (1 + 1 / n) * 16 * np.finfo(float).eps / (2 * step**2)


def check_printing(r, agree, ours, name):
    """The same text, apart from the call."""
    texts = [
        re.sub(r"(?is)(call ?: ?\n).*?\n\n", r"\1\n", text)
        for text in (str(ours), r.text(f"print({name})"))
    ]
    assert texts[0] == texts[1]
    agree("Printed results, apart from the call", *([*map(ord, text)] for text in texts), 0)


def check_jack_after_boot(r, agree, ours, arguments):
    """R only draws, so its drawing functions are replaced by ones that keep their arguments."""
    r.run(f"""
        curves <- heights <- NULL
        drawing <- jack.after.boot
        environment(drawing) <- list2env(parent = asNamespace("boot"), list(
            plot = function(...) NULL,
            text = function(...) NULL,
            lines = function(x, y, ...) {{positions <<- x; curves <<- rbind(curves, y)}},
            abline = function(h, ...) heights <<- c(heights, h)))
        drawing({arguments})""")
    order = np.argsort(ours.influence)
    agree("`jack_after_boot`", ours.influence[order], r("as.vector(positions)"))
    agree("`jack_after_boot`", ours.percentiles[:, order], r("curves"))
    agree("`jack_after_boot`", ours.overall, r("heights"))
