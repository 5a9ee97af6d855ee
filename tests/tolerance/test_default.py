"""The default bounds: with a fit, without a seed, for a content, and their cautions."""

import json
import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

import bootjack as bj
from bootjack._tolerance import margins
from bootjack.cli import main
from smith_designs import COUNTS, draw, labels

ROWS, COLUMNS = labels("D")
Y = 10 + draw(ROWS, COLUMNS, [1, 1, 1, 1], np.random.default_rng(0))
X = np.random.default_rng(1).lognormal(size=len(Y))
SMITHS = ("bagui", "bagui-calibrated", "bootstrap", "bootstrap-calibrated")
TINY = ([-0.5, -1, 0, 0.6, -0.5, 1.6, -0.3, 0.2], list("00001111"), list("00110011"))


@pytest.mark.filterwarnings("ignore:The covariate was observed")
def test_independent_data_give_the_noncentral_t_bound_with_leverage():
    n, line, at = len(Y), stats.linregress(X, Y), np.linspace(-5, 2 * X.max(), 40)
    sd = np.std(Y - line.slope * X, ddof=2)
    root = np.sqrt(1 / n + (at - X.mean()) ** 2 / (n * X.var()))
    margin = sd * root * stats.nct.ppf(0.95, n - 2, stats.norm.ppf(0.9) / root)
    found = bj.tolerance_bound(Y, covariate=X, quantile=[0.1, 0.9]).bound_at(at)
    centre = line.intercept + line.slope * at
    np.testing.assert_allclose(found - centre[:, None], np.outer(margin, [-1, 1]), 1e-5)


def test_a_fitted_power_gives_the_profile_likelihood_bound_in_a_large_sample():
    y = np.random.default_rng(0).lognormal(0, 0.5, 3000)
    z, logs = stats.norm.ppf(0.99), np.log(y)

    def deviance(parameters, quantile):
        power, sd = parameters[0], np.exp(parameters[1])
        mean = stats.boxcox(np.array([quantile]), power)[0] - z * sd
        return -2 * np.sum(stats.norm.logpdf(stats.boxcox(y, power), mean, sd) + power * logs)

    def profile(quantile):
        return optimize.minimize(deviance, [0.1, -0.7], (quantile,), "Nelder-Mead").fun

    best = optimize.minimize_scalar(profile, bounds=(2.5, 4), method="bounded")
    wanted = best.fun + stats.norm.ppf(0.95) ** 2
    end = optimize.brentq(lambda quantile: profile(quantile) - wanted, best.x, 4, xtol=1e-4)
    result = bj.tolerance_bound(y, transform="boxcox", quantile=0.99)
    assert result.bound - best.x == pytest.approx(end - best.x, 0.05)
    known = bj.tolerance_bound(y, transform="boxcox", power=result.power, quantile=0.99)
    assert known.bound - best.x < 0.8 * (end - best.x)


def test_three_values_cannot_fit_a_line_and_a_power():
    with pytest.raises(ValueError, match="give `power`"):
        bj.tolerance_bound([1, 2, 5], covariate=[1, 2, 3], transform="boxcox")


def test_the_printed_box_cox_line_is_the_fitted_one():
    y = np.exp(Y / 5 + X / 4)
    text = str(bj.tolerance_bound(y, covariate=X, transform="boxcox", power=0.5, offset=1))
    pattern = r"Box-Cox\(\(y \+ 1\) / (\S+), power 0.5\) = (\S+) \+ (\S+) x"
    unit, intercept, slope = map(float, re.search(pattern, text).groups())
    line = stats.linregress(X, stats.boxcox((y + 1) / unit, 0.5))
    assert (intercept, slope) == pytest.approx((line.intercept, line.slope), abs=1e-3)


@pytest.mark.parametrize("method", SMITHS)
def test_smiths_methods_caution_about_a_fit(method):
    options = {"method": method, "n_resamples": 99, "n_calibrations": 99, "rng": 1}
    for fit in ({"covariate": X}, {"transform": "boxcox"}):
        result = bj.tolerance_bound(Y, ROWS, COLUMNS, **options, **fit)
        assert result.cautions == "fit-taken-as-known"
        assert str(result).count("Caution (") == 1
    assert not bj.tolerance_bound(np.exp(Y), ROWS, COLUMNS, **options, transform="log").cautions
    assert not bj.tolerance_bound(Y, ROWS, COLUMNS, covariate=X).cautions


def test_no_seed_or_order_moves_the_default():
    first = bj.tolerance_bound(*TINY)
    assert (first.seed, first.monte_carlo_error) == (None, 0)
    for seed in (None, 0, 1):
        margins._calibration.cache_clear()
        assert bj.tolerance_bound(*TINY, rng=seed).bound == first.bound
    order = np.random.default_rng(0).permutation(len(Y))
    plain = bj.tolerance_bound(Y, ROWS, COLUMNS)
    assert bj.tolerance_bound(Y[order], -COLUMNS[order], ROWS[order]).bound == pytest.approx(
        plain.bound
    )


def test_the_level_on_a_two_by_two_design():
    truths = [[1, 1, 1, 1], [0, 0, 0, 1], [1, 0, 0, 1], [30, 0, 0, 1], [9, 9, 0, 1], [0, 0, 9, 1]]
    study = bj.simulate.tolerance_noncoverage([[2, 2], [2, 2]], truths, rng=1)
    assert 0.04 < study.noncoverage.max() <= 0.065


def test_a_second_bound_on_a_design_is_not_calibrated_again(monkeypatch):
    first = bj.tolerance_bound(Y, ROWS, COLUMNS)
    monkeypatch.delattr(margins, "calibrate")
    assert bj.tolerance_bound(2 * Y, list(ROWS), list(COLUMNS)).bound == 2 * first.bound


@pytest.mark.parametrize("counts", [np.ones((30, 2), int), np.full((2, 2), 2), COUNTS["B"]])
def test_the_margin_rises_as_levels_move_apart(counts):
    rows, columns = labels(counts)
    noise = np.random.default_rng(0).normal(0, 0.9, len(rows))
    for codes in (rows, columns):
        level = noise - (np.bincount(codes, noise) / np.bincount(codes))[codes]
        sets = [level + gap * (codes - codes.mean()) for gap in (0, 0.1, 0.2, 0.3, 0.5, 1, 3, 9)]
        assert (np.diff([bj.tolerance_bound(y, rows, columns).bound for y in sets]) > 0).all()


def test_the_two_sided_factor_in_the_tables():
    y = np.random.default_rng(0).normal(size=200)
    ends = (np.array(bj.tolerance_bound(y, content=0.95).bound) - y.mean()) / y.std(ddof=1)
    assert ends.round(3).tolist() == [-2.143, 2.143]


@pytest.mark.parametrize(
    ("n", "content", "level"), [(2, 0.9, 0.9), (7, 0.99, 0.95), (60, 0.5, 0.99)]
)
def test_the_two_sided_factor_by_quadrature(n, content, level):
    y = Y[:n]
    high = bj.tolerance_bound(y, content=content, confidence_level=level).bound.high
    k = (high - y.mean()) / y.std(ddof=1)

    def holds(z):
        needed = stats.ncx2.ppf(content, 1, z * z / n)
        return 2 * stats.norm.pdf(z) * stats.chi2.sf((n - 1) * needed / k**2, n - 1)

    assert integrate.quad(holds, 0, 9)[0] == pytest.approx(level, abs=1e-6)


def test_an_interval_in_a_design_holds_its_content():
    sets = draw(ROWS, COLUMNS, [0.7, 0.1, 0.1, 0.1], np.random.default_rng(0), (400,))
    ends = np.array([bj.tolerance_bound(y, ROWS, COLUMNS, content=0.9).bound for y in sets])
    misses = int(np.sum(np.diff(stats.norm.cdf(ends)) < 0.9))
    assert stats.binomtest(misses, len(sets), 0.05).pvalue > 0.001


def test_a_nonparametric_interval_needs_wilks_93_values():
    y, options = np.arange(93.0), {"content": 0.95, "method": "nonparametric"}
    assert bj.tolerance_bound(y, **options).bound == (0, 92)
    with pytest.raises(ValueError, match="needs 93 observations"):
        bj.tolerance_bound(y[1:], **options)


def test_the_check_of_normality_allows_for_the_design():
    rows, columns = labels(np.full((6, 4), 3))
    sets = draw(rows, columns, [9, 1, 0.2, 0.2], np.random.default_rng(0), (300,))
    results = [bj.tolerance_bound(y, rows, columns) for y in sets]
    assert np.mean([result.shapiro.pvalue < 0.05 for result in results]) > 0.4
    fired = sum("not-normal" in result.cautions for result in results)
    assert stats.binomtest(fired, len(sets), 0.05).pvalue > 0.001


def test_lognormal_effects_are_cautioned_everywhere(tmp_path, capsys):
    rows, columns = labels(np.ones((20, 5), int))
    y = np.exp(draw(rows, columns, [0.25] * 4, np.random.default_rng(0)))
    result = bj.tolerance_bound(y, rows, columns, quantile=0.99)
    assert result.cautions == "not-normal"
    assert result.advice[0] in result.notes
    assert not bj.tolerance_bound(y, rows, columns, transform="log").cautions

    frame = pd.DataFrame({"y": y, "r": rows, "c": columns, "g": "a"})
    names = {"y": "y", "rows": "r", "columns": "c"}
    table = bj.grouped(frame, "g", bj.tolerance_bound, **names, quantile=0.99)
    assert (table.cautions[0], table.high[0]) == ("not-normal", result.bound)

    frame.to_csv(path := tmp_path / "data.csv", index=False)
    flags = ["--values", "y", "--rows", "r", "--columns", "c", "--content", "0.9"]
    for by in ([], ["--by", "g"]):
        assert main(["tolerance", str(path), *flags, *by, "--format", "json"]) == 0
        document = json.loads(capsys.readouterr().out)
        (row,) = document["results"]
        assert row["cautions"] == "not-normal"
        assert document["notes"].count(result.advice[0]) == 1
        ends = bj.tolerance_bound(y, rows, columns, content=0.9).bound
        assert (row["low"], row["high"]) == pytest.approx(ends)


def test_a_one_way_design_names_its_factor():
    text = str(bj.variance_components(Y, ROWS))
    assert re.search(r"^rows +4 ", text, re.MULTILINE)
    assert "column" not in text


@pytest.mark.parametrize("method", ["bagui-calibrated", "bootstrap-calibrated"])
def test_the_calibration_curve_meets_the_nominal_rate_at_the_chosen_level(method):
    result = bj.tolerance_bound(Y, ROWS, COLUMNS, method=method, n_resamples=200, rng=1)
    curve = result.plot(kind="calibration").lines[1]
    assert np.interp(result.calibrated_alpha, *curve.get_data()) == pytest.approx(0.05, abs=0.005)
    with pytest.raises(ValueError, match="no calibration curve"):
        bj.tolerance_bound(Y).plot(kind="calibration")


def test_offsets_and_units_do_not_matter():
    rows, columns = labels("F")
    y, x = Y[: len(rows)], X[: len(rows)]
    plain = bj.tolerance_bound(y, rows, columns, covariate=x).bound
    moved = bj.tolerance_bound(y + 1e9, rows, columns, covariate=x + 1e6).bound
    assert moved - 1e9 == pytest.approx(plain, 1e-4)
    for unit in (1e-300, 1e300):
        scaled = bj.tolerance_bound(y * unit, rows, columns, covariate=x * unit).bound
        assert scaled / unit == pytest.approx(plain, 1e-4)


def test_the_bound_rises_with_the_level():
    levels = (1e-6, 0.5, 0.64, 0.66, 0.9, 0.999, 1 - 1e-8)
    bounds = [bj.tolerance_bound(Y, ROWS, confidence_level=level).bound for level in levels]
    assert np.isfinite(bounds).all()
    assert (np.diff(bounds) > 0).all()


def test_a_bound_of_release_0_1_claims_no_more_than_it_knows():
    with (Path(__file__).parents[1] / "released" / "results-0.1.pickle").open("rb") as file:
        results = [r for r, _ in pickle.load(file) if isinstance(r, bj.ToleranceBound)]
    assert results
    for result in results:
        assert result.cautions == "not-assessed"
        assert np.isnan(result.monte_carlo_error).all() == (result.seed is not None)


@pytest.mark.filterwarnings("ignore:The bound lies beyond")
def test_a_high_content_holds_its_level_with_a_fitted_power():
    sets, truth = np.random.default_rng(0).lognormal(0, 0.5, (600, 15)), stats.lognorm(0.5)
    ends = [bj.tolerance_bound(y, content=0.99, transform="boxcox").bound for y in sets]
    assert np.mean(np.diff(truth.cdf(ends)) < 0.99) < 0.065


def test_a_table_of_default_bounds_is_the_same_on_every_run(tmp_path, capsys):
    pd.DataFrame({"y": Y, "half": np.arange(len(Y)) % 2}).to_csv(tmp_path / "y.csv", index=False)
    command, texts = ["tolerance", str(tmp_path / "y.csv"), "--values", "y", "--by", "half"], set()
    for _ in range(2):
        assert main(command) == 0
        texts.add(capsys.readouterr().out)
    assert len(texts) == 1
