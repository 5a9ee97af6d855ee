import pickle

import numpy as np
import pytest
from scipy import stats

import bootjack as bj
from bootjack import _core
from shared_data import read_shared
from smith_designs import COUNTS, draw, labels
from tolerance_twin import Twin

ROWS, COLUMNS = labels("D")
Y = 10 + draw(ROWS, COLUMNS, [1, 1, 1, 1], np.random.default_rng(0))
X = np.random.default_rng(1).uniform(0, 100, len(Y))
Z = stats.norm.ppf(0.9)
WITH_DESIGN = ("uniform", "bagui", "bagui-calibrated", "bootstrap", "bootstrap-calibrated")
QUICK = {"n_resamples": 400, "n_calibrations": 200, "rng": 1}


def bound(y=Y, **options):
    return bj.tolerance_bound(y, ROWS, COLUMNS, **{"method": "bagui"} | options)


def test_noncentral_t_against_scipy():
    rng = np.random.default_rng(0)
    df, shift = 10 ** rng.uniform(0, 4, 500), rng.uniform(0, 1, 500) ** 3 * 100
    tail = 10 ** rng.uniform(-4, -0.01, 500)
    t = _core.noncentral_t_critical(tail, df, shift)
    np.testing.assert_allclose(stats.nct.sf(t, df, shift), tail, 1e-6)
    np.testing.assert_allclose(_core.noncentral_t_tail(t, df, shift), tail, 1e-8)


def test_lane_normals_are_normal_and_independent():
    values = _core.testing.lane_normal_variates(1, 20_000).reshape(-1, 32)
    assert stats.kstest(values.ravel(), "norm").pvalue > 0.001
    for power in (1, 2):
        assert np.abs(np.corrcoef(values.T**power) - np.eye(32)).max() < 4.5 / np.sqrt(len(values))


@pytest.mark.parametrize("n", [2, 10, 1000, 100_000])
def test_standard_against_scipy(n):
    y = np.random.default_rng(0).normal(size=n)
    k = stats.nct.ppf(0.95, n - 1, Z * np.sqrt(n)) / np.sqrt(n)
    assert bj.tolerance_bound(y).bound == pytest.approx(y.mean() + k * y.std(ddof=1), 1e-8)


@pytest.mark.recent_peer
def test_nonparametric_against_scipy():
    result = bj.tolerance_bound(Y, method="nonparametric", quantile=[0.1, 0.75])
    low = stats.quantile_test(Y, p=0.1, alternative="greater").confidence_interval().low
    high = stats.quantile_test(Y, p=0.75, alternative="less").confidence_interval().high
    assert result.bound.tolist() == [low, high]
    assert bj.tolerance_bound(Y[:29], method="nonparametric").bound == Y[:29].max()
    with pytest.raises(ValueError, match="needs 29 observations; got 28"):
        bj.tolerance_bound(Y[:28], method="nonparametric")


@pytest.mark.parametrize(
    ("method", "twin", "sizes", "tolerance"),
    [
        ("bagui", Twin.bagui, (), 1e-8),
        ("bagui-calibrated", Twin.calibrated_bagui, (100_000,), 0.01),
        ("bootstrap", Twin.bootstrap, (100_000,), 0.01),
        ("bootstrap-calibrated", Twin.calibrated_bootstrap, (8000, 100), 0.04),
    ],
)
def test_against_the_numpy_twin(method, twin, sizes, tolerance):
    plain = Twin(COUNTS["D"])
    mean, sums = plain.observe(Y, ROWS, COLUMNS)
    expected = twin(plain, sums, Z, 0.05, *sizes, *[np.random.default_rng(0)][: len(sizes)])
    counts = {"n_calibrations": sizes[0], "n_resamples": sizes[-1]} if sizes else {}
    assert bound(method=method, rng=1, **counts).bound - mean == pytest.approx(expected, tolerance)


@pytest.mark.parametrize("method", WITH_DESIGN)
def test_independent_data_give_the_standard_bound(method):
    result = bj.tolerance_bound(Y[:15], method=method, rng=1)
    margin = bj.tolerance_bound(Y[:15]).bound - Y[:15].mean()
    assert result.bound - Y[:15].mean() == pytest.approx(margin, 0.04)


@pytest.mark.parametrize("method", WITH_DESIGN)
def test_one_seed_gives_one_answer(method, under_each_instruction_set):
    options = QUICK | {"method": method, "n_resamples": 2000}
    bounds = under_each_instruction_set(lambda: bound(**options, workers=1).bound)
    assert {*bounds, bound(**options, workers=3).bound} == {bounds[0]}
    assert bound(**options, quantile=[0.99, 0.9]).bound[1] == bounds[0]


@pytest.mark.parametrize("method", WITH_DESIGN)
def test_sides_and_units(method):
    options = QUICK | {"method": method}
    low, high = bound(**options, quantile=[0.1, 0.9], confidence_level=0.975).bound
    assert Y.mean() - low == pytest.approx(high - Y.mean())
    assert bound(**options, two_sided=True).bound == pytest.approx((low, high))
    for unit in (1e-200, 1e200):
        moved = bound(unit * (Y - 7), **options, confidence_level=0.975).bound
        assert moved / unit + 7 == pytest.approx(high, 1e-9)


def test_the_seed_repeats_a_run():
    first = bound(method="bootstrap")
    assert bound(method="bootstrap", rng=first.seed).bound == first.bound


@pytest.mark.parametrize("method", ["standard", "nonparametric"])
def test_a_design_that_is_ignored_gives_a_warning(method):
    with pytest.warns(bj.BootjackWarning, match="ignores the rows"):
        result = bound(method=method)
    assert result.bound == bj.tolerance_bound(Y, method=method).bound


@pytest.mark.recent_peer
def test_log_and_covariate_by_hand():
    y = np.exp(0.01 * X + Y / 5) - 2
    line = stats.linregress(X, np.log(y + 2))
    residuals = np.log(y + 2) - line.intercept - line.slope * X
    result = bound(y, transform="log", offset=2, covariate=X)
    expected = np.exp(line.intercept + line.slope * X + bound(residuals).bound) - 2
    np.testing.assert_allclose(result.bound_at(X), expected)
    assert (result.intercept, result.slope) == pytest.approx((line.intercept, line.slope))
    assert result.bound == pytest.approx(result.bound_at(X.mean()))
    assert result.shapiro == pytest.approx(tuple(stats.shapiro(residuals)))
    assert result.exceeds(expected * 1.001, X).all()
    assert not result.exceeds(expected * 0.999, X).any()
    with pytest.warns(bj.BootjackWarning, match="extrapolated"):
        result.bound_at(101)
    with pytest.raises(ValueError, match="depends on a covariate"):
        result.exceeds(y)


def test_box_cox_against_scipy():
    transformed, power = stats.boxcox(Y**2)
    result = bound(Y**2, transform="boxcox")
    assert result.power == pytest.approx(power, abs=1e-6)
    assert result.bound == pytest.approx((1 + power * bound(transformed).bound) ** (1 / power))
    assert bound(transform="boxcox", power=1).bound == pytest.approx(bound().bound)
    assert bound(transform="boxcox", power=0).bound == pytest.approx(bound(transform="log").bound)
    assert bound(1e150 * Y**2, transform="boxcox").bound == pytest.approx(1e150 * result.bound)
    with pytest.warns(bj.BootjackWarning, match="infinite"):
        assert bound(transform="boxcox", power=-5, quantile=0.999).bound == np.inf


def test_exceeds_looks_to_the_right_side():
    new = [-100, 10, 100]
    assert bound().exceeds(new).tolist() == [False, False, True]
    assert bound(quantile=[0.1, 0.9]).exceeds(new).T.tolist() == [[1, 0, 0], [0, 0, 1]]
    assert bound(two_sided=True).exceeds(new).tolist() == [True, False, True]
    assert bound().exceeds(100) is True
    with pytest.raises(ValueError, match="missing"):
        bound().exceeds([1, np.nan])


def test_missing_values():
    x = np.where(np.arange(len(X)) == 0, np.nan, X)
    rest = bj.tolerance_bound(Y[1:], ROWS[1:], COLUMNS[1:], covariate=X[1:], method="bagui")
    assert bound(covariate=x, nan_policy="omit").bound == rest.bound
    assert np.isnan(bound(covariate=x, nan_policy="propagate").bound)
    assert "missing values" in str(bound(covariate=x, nan_policy="propagate"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"y": np.ones(len(Y))}, "are equal"),
        ({"covariate": np.ones(len(Y))}, "no slope"),
        ({"covariate": 2 * Y}, "exactly on a line"),
        ({"y": Y - 10, "transform": "log"}, "give an `offset` above"),
        ({"offset": 1}, "needs transform"),
        ({"transform": "log", "power": 1}, "boxcox"),
        ({"quantile": 90}, "give 0.9"),
        ({"quantile": []}, "empty"),
        ({"quantile": 0.1, "two_sided": True}, "at least 0.5"),
        ({"method": "bootstrap", "n_resamples": 10}, "at least 19"),
        ({"method": "bootstrap-calibrated", "n_resamples": 2 * 10**9}, "GiB"),
        ({"content": 0.9}, "no interval for `content`"),
        ({"content": 0.9, "quantile": 0.9, "method": None}, "only one"),
        ({"content": 0.9, "two_sided": True, "method": None}, "only one"),
        ({"content": 95, "method": None}, "give 0.95"),
        ({"method": "bootstrap", "n_resamples": 1e12}, "the most is"),
        ({"method": "exact"}, "must be one of"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(ValueError, match=message):
        bound(**options)


@pytest.mark.parametrize("options", [{}, {"covariate": X}, {"covariate": X, "two_sided": True}])
def test_the_result_prints_plots_and_pickles(options):
    result = bound(quantile=[0.9, 0.99], **options)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    assert result.to_frame().bound.tolist() == np.ravel(result.bound).tolist()
    dashed = [line for line in result.plot().lines if line.get_linestyle() == "--"]
    assert len(dashed) == np.size(result.bound)


def test_nickel_against_fines():
    bay = read_shared("sediment_metals.csv").dropna(subset=["nickel", "fines"])
    options = {"transform": "log", "covariate": bay.fines, "rng": 1}
    result = bj.tolerance_bound(bay.nickel, bay.station, bay.year, **options)
    assert result.slope == pytest.approx(stats.linregress(bay.fines, np.log(bay.nickel)).slope)
    assert result.bound > bj.tolerance_bound(bay.nickel, **options).bound
    assert result.exceeds(bay.nickel, bay.fines).mean() < 0.1


def test_one_wild_replicate_does_not_inflate_the_default():
    rows, columns = labels(np.ones((30, 8), int))
    y = draw(rows, columns, [0.2, 0.2, 1, 0], np.random.default_rng(0))
    plain = bj.tolerance_bound(y, rows, columns, rng=1)
    repeated = bj.tolerance_bound(np.r_[y, y[0] + 4], np.r_[rows, 0], np.r_[columns, 0], rng=1)
    assert repeated.components.total > 4 * plain.components.total
    assert "raises their total" in repeated.notes[-1]
    assert repeated.bound - y.mean() == pytest.approx(plain.bound - y.mean(), 0.1)
