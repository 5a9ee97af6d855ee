"""What R saves opens, replays, and gives R's own intervals."""

import warnings

import numpy as np
import pytest

import bootjack as bj
from saved_cases import CASES, SETUP

pytest.importorskip("rdata")

FORMS = (
    "compress = 'gzip'",
    "compress = 'bzip2', version = 2",
    "compress = 'xz'",
    "compress = FALSE",
    "ascii = TRUE",
    "ascii = TRUE, version = 2, compress = FALSE",
)


def run(r, code):
    r.run("eval(parse(text = setup, keep.source = TRUE), globalenv())", setup=SETUP)
    r.run(f"set.seed(7); out <- {code}; NULL")
    return r.run("out")


@pytest.mark.parametrize("name", CASES)
def test_a_live_result_replays_and_gives_the_same_interval(r, agree, name):
    case = CASES[name]
    live = run(r, case.code)
    out = bj.r.from_rpy2(live, case.statistic if "stype = 'w'" in case.code else None)
    np.testing.assert_array_equal(out.t, r("out$t"))
    found = bj.r.replay(live, case.statistic, **case.keywords)
    assert found, found
    agree("`replay`, replicates", found.result.t, r("out$t"))
    assert repr(out).split("Call:")[0].split() == r.text("out").split("Call:")[0].split()
    if case.has_bca:
        with warnings.catch_warnings(action="ignore", category=bj.BootjackWarning):
            ours = bj.r.boot_ci(out, 0.8, "bca", index=0).bca
        theirs = r("boot.ci(out, 0.8, 'bca', index = 1)$bca")
        agree("`read_rds` and `from_rpy2`, BCa", ours[0, 3:], theirs[0, 3:], 1e-8)


@pytest.mark.parametrize("name", ["columns", "importance", "series", "crowded environment"])
def test_every_form_of_file_opens(r, tmp_path, name):
    case, path = CASES[name], tmp_path / "out.rds"
    run(r, case.code)
    for form in FORMS[:: 5 if name == "crowded environment" else 1]:
        if name == "crowded environment" and "version = 2" in form:
            r.run("environment(out$statistic)$huge <- NULL")  # version 2 would write it out
        r.run(f"saveRDS(out, path, {form})", path=str(path))
        assert bj.r.replay(path, case.statistic), form
    for form in ("xdr = FALSE", "ascii = NA"):
        written = bytes(r(f"serialize(out, NULL, {form})").astype(np.uint8))
        np.testing.assert_array_equal(bj.r.read_rds(written).t, r("out$t"))


def test_balanced_importance_resamples_are_found_whatever_the_weights(r):
    """They turn on the last bit of a weight, where an expected count is whole on paper."""
    run(r, "NULL")
    for seed in range(40):
        r.run(f"set.seed({seed}); w <- sample(4, 12, TRUE)")
        out = r.run("boot(x, average, sum(w), 'balanced', weights = w, strata = g)")
        assert bj.r.replay(out, CASES["weights"].statistic), seed


def test_tibbles_and_data_tables_open(r):
    makers = [
        maker
        for maker in ("tibble::as_tibble", "data.table::as.data.table")
        if r("nzchar(system.file(package = name))", name=maker.partition(":")[0])[0]
    ]
    if not makers:
        pytest.skip("neither tibble nor data.table is installed")
    for maker in makers:
        assert bj.r.replay(
            run(r, f"boot({maker}(d), gap, 40, strata = g)"), CASES["strata"].statistic
        )


@pytest.mark.parametrize("sim", ["cond", "weird"])
@pytest.mark.parametrize("strata", ["", ", strata = d$g", ", strata = cbind(d$g, d$g)"])
def test_censored_runs_replay(r, sim, strata):
    # The curves are those that `censboot` estimates here when they are not given.
    by, censored_by = ("g" if is_split else "1" for is_split in (strata, "cbind" in strata))
    run(r, "NULL")
    out = r.run(f"""
        d <- data.frame(time = x, cens = as.numeric(1:12 %% 4 > 0), g = as.numeric(g))
        failures <- survival::survfit(survival::Surv(time, cens) ~ {by}, d)
        censorings <- survival::survfit(
          survival::Surv(time - 0.001 * cens, 1 - cens) ~ {censored_by}, d)
        censboot(d, function(d, ...) sum(d[, 1]), 30, failures, censorings, sim = "{sim}"{strata})
    """)
    with warnings.catch_warnings(action="ignore", category=bj.BootjackWarning):
        found = bj.r.replay(out, lambda d, *strata: np.asarray(d)[:, 0].sum())
    assert found, found
