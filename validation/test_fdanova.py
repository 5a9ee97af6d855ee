"""Against fdANOVA itself, where it is installed. `tests/` checks its recorded results anywhere."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pytest

import bootjack as bj
from fdanova_cases import (
    FURTHER_CALLS,
    FURTHER_INPUTS,
    comparisons,
    inputs,
    recorded,
    run_ours,
    tolerance,
)
from record_fdanova import run_in_r, send_inputs


def check(case, agree):
    result = run_ours(case["call"], inputs(case["input"]), bj.r.RNG(case["seed"]))
    function = case["call"].partition("(")[0]
    for name, ours, theirs in comparisons(result, case["result"]):
        if name in ("pvalueCH", "pvalueCS"):
            assert np.abs(ours - theirs) <= tolerance(name, theirs, result)
        else:
            kind = "p-values" if name.startswith("pvalue") else "statistics and parameters"
            agree(f"`{function}`, {kind}", ours, theirs, 1e-9)


@pytest.mark.parametrize("case", recorded("fdanova.json") + recorded("further.json"))
def test_recorded(case, agree):
    check(case, agree)


@pytest.fixture
def fdanova(r):
    if not r('nzchar(system.file(package = "fdANOVA"))')[0]:
        pytest.skip("fdANOVA is not installed")


@pytest.mark.usefixtures("fdanova")
@pytest.mark.parametrize("name", FURTHER_INPUTS)
@pytest.mark.parametrize("call", FURTHER_CALLS)
def test_live(r, agree, name, call):
    check(run_in_r(r, name, call, 2024), agree)


@pytest.mark.usefixtures("fdanova")
@pytest.mark.parametrize("call", FURTHER_CALLS)
def test_summary(r, call):
    send_inputs(r, "unsorted")
    text = r.text(f"summary({call})")
    ours = run_ours(call, inputs("unsorted"), 1).summary()
    wanted = {
        "Number of observations =": ours.n_curves,
        "Number of time points =": ours.get("n_points"),
        "Number of features =": ours.n_variables,
        "Number of basis functions =": ours.get("K", ours.get("KM")),
        "Group labels:": list(ours.group_sizes),
        "Group sizes:": list(ours.group_sizes.values()),
        **{f"{name} =": ours.get(name) for name in ("K", "Km", "KM", "minK", "maxK", "norder")},
    }
    found = {name: re.search(rf"\b{name} +([\d ]+)", text) for name in wanted}
    found = {name: list(map(int, match[1].split())) for name, match in found.items() if match}
    assert len(found) >= 4
    assert found == {name: np.ravel(wanted[name]).tolist() for name in found}


def in_order(lines):
    return np.concatenate(sorted(lines, key=lambda xy: xy[:, 1].round(9).tolist()))


def drawn(ax):
    plt.close(ax.figure)
    return in_order(line.get_xydata() for line in ax.lines)


def drawn_in_r(r, code):
    table = r(
        f"pdf(NULL); p <- suppressMessages({code})\n"
        "points <- ggplot2::layer_data(p); dev.off(); as.matrix(points[c('x', 'y', 'group')])"
    )
    # R draws a group's mean once for each of its curves.
    lines = (np.unique(table[table[:, 2] == group, :2], axis=0) for group in np.unique(table[:, 2]))
    return in_order({line.tobytes(): line for line in lines}.values())


def reliably_smoothed(r, x):
    """Near interpolation, rounding decides R's criterion. Its help page warns of that."""
    return r("apply(x, 2, function(y) smooth.spline(y)$df)", x=x) < len(x) - 0.01


@pytest.mark.usefixtures("fdanova")
@pytest.mark.parametrize("means", [False, True])
@pytest.mark.parametrize("smooth", [False, True])
@pytest.mark.parametrize("interval", [None, (0.5, 2)])
def test_the_curves_that_are_drawn(r, agree, means, smooth, interval):
    send_inputs(r, "text")
    given = inputs("text")
    kept = reliably_smoothed(r, given["x"]) | (not smooth)
    labels = np.array(given["g"])
    kept &= (labels[:, None] == labels[kept]).sum(axis=1) > 1  # R cannot draw a group of one
    x, g = given["x"][:, kept], labels[kept]
    ours = drawn(bj.r.plotFANOVA(x, g, interval, False, means, smooth))
    r.run("g <- g[kept > 0]", x=x, kept=kept, interval=interval, means=means, smooth=smooth)
    theirs = drawn_in_r(r, "plotFANOVA(x, g, interval, FALSE, means, smooth)")
    # A thousandth of the plot's height is less than a pixel.
    agree("`plotFANOVA`" + ", smoothed" * smooth, ours, theirs, 1e-3 if smooth else 1e-10)


@pytest.mark.parametrize("points", [12, 49, 50, 100, 365, 1000])
def test_the_splines_are_rs(r, agree, points):
    t = np.linspace(0, 6, points)[:, None]
    x = np.sin(t) + [0.05, 0.2, 1] * bj.r.RNG(points).rnorm(3 * points).reshape(-1, 3)
    x = x[:, reliably_smoothed(r, x)]
    ax = bj.r.plotFANOVA(x, smooth=True)
    ours = np.transpose([line.get_ydata() for line in ax.lines])
    plt.close(ax.figure)
    theirs = r("apply(x, 2, function(y) smooth.spline(y)$y)", x=x)
    agree("`plotFANOVA`, smoothed", ours, theirs, 1e-3)


@pytest.mark.usefixtures("fdanova")
@pytest.mark.parametrize(
    "call",
    [
        "fmanova.trp(list(x, x2), g, k = c(5, 1, 3), B = 50, permutation = {})",
        "fanova.tests(x, g, 'TRP', list(paramTRP = list(k = c(5, 1), B.TRP = 50,"
        " permutation = {})))",
    ],
)
def test_the_pvalues_that_are_drawn(r, agree, call):
    send_inputs(r, "unsorted")
    calls, rng = [call.format(flag) for flag in ("FALSE", "TRUE")], bj.r.RNG(1)
    plain, permuted = (run_ours(each, inputs("unsorted"), rng) for each in calls)
    r.run(f"set.seed(1); a <- {calls[0]}; b <- {calls[1]}")
    for without in (False, True):
        theirs = drawn_in_r(r, f"plot(a, b, withoutRoy = {str(without).upper()})")
        ours = drawn(plain.plot(y=permuted, withoutRoy=without))
        agree("fdANOVA's plots of p-values", ours, theirs, 1e-9)
