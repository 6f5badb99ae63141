import csv

import numpy as np
import pytest
from scipy import signal, stats

from bestimate import InputError
from bestimate.economy.equity_options import heston_call
from bestimate.economy.heston_kernel import Heston
from bestimate.excel import call
from bestimate.real_world.black_karasinski import BlackKarasinski, long_run_dispersion
from bestimate.real_world.gaussian import TwoFactorVasicek, Vasicek
from bestimate.real_world.paths_kernel import garch_logs
from tests.fund.books import curve_of
from tests.real_world.test_models import FACTORS, world

NOISE = np.random.default_rng(1).standard_normal((60_000, 2))


def column(values):
    return np.reshape(values, (-1, 1)).tolist()


def fitted(name, *arguments):
    return [row[1] for row in call(name, *arguments)]


def history(data, name):
    with (data / "market" / name).open() as file:
        return [[row[0], float(row[1])] for row in list(csv.reader(file))[1:] if row[1]]


def test_reverting_models_are_recovered_from_history():
    def series(length):
        decay = np.exp(-0.8 * length)
        return column(0.03 + signal.lfilter([0.01 * np.sqrt((1 - decay**2) / 1.6)], [1, -decay], NOISE[:, 0]))

    assert fitted("S2_FIT_VASICEK", series(1 / 12))[1:] == pytest.approx([0.8, 0.03, 0.01], rel=0.07)
    assert fitted("S2_FIT_PROPERTY", series(1)) == pytest.approx([0.03, 0.8, 0.01], rel=0.04)


def test_models_are_recovered_from_prices():
    terms = np.arange(1.0, 31)
    curve = np.column_stack([terms, Vasicek(0.01, 0.25, 0.045, 0.015).spots(terms)]).tolist()
    assert fitted("S2_FIT_VASICEK_CURVE", curve) == pytest.approx([0.01, 0.25, 0.045, 0.015, 0], abs=1e-6)
    real = (-0.005, 0.004, 0.015, 0.3, 0.05, 0.005, 0.004)
    prices = TwoFactorVasicek(*real).zero_coupons(np.reshape(real[:2], (2, 1, 1)), terms)[0, :, 0]
    assert fitted(
        "S2_FIT_REAL_RATES", np.column_stack([terms, prices ** (-1 / terms) - 1]).tolist(), *real[3:]
    ) == pytest.approx([*real, 0], abs=1e-8)
    heston = Heston(0.03, 2.0, 0.06, 0.6, -0.7, 0.2, -0.1, 0.1)
    calls = np.array(
        [(expiry, strike, heston_call(heston, 1, strike, expiry)) for expiry in (0.5, 2, 5) for strike in (0.8, 1, 1.2)]
    )
    assert fitted("S2_FIT_HESTON", *map(column, calls.T), *heston[5:]) == pytest.approx([*heston[:5], 0], abs=1e-4)


def test_black_karasinski_is_recovered_from_its_dispersions():
    terms = np.array([1.0, 3, 10, 20])
    deviations, correlation = long_run_dispersion(FACTORS, 0.042, terms)
    settled = world(BlackKarasinski(FACTORS, curve_of(0.04), 0.042, 0.9, 60, 20), 60).block(0, 6400)
    rates = -np.log(settled.zero_coupons(terms)[60]) / terms[:, None]
    assert rates.std(axis=1) == pytest.approx(deviations, rel=0.05)
    assert np.corrcoef(rates)[0, -1] == pytest.approx(correlation, abs=0.01)
    found = fitted("S2_FIT_BLACK_KARASINSKI", column(terms), column(deviations), correlation)
    assert found[:4] == pytest.approx([0.231, 0.0628, 0.1889, 0.1156], rel=0.01)


def test_inflation_and_equity_are_recovered():
    truth = (0.0001, 0.5, 0.002, 0.1, 0.8, 4e-7)
    index = np.exp(garch_logs(*truth, NOISE[:, :1].copy()))
    mean, persistence, _, *clustering = fitted("S2_FIT_INFLATION", column(index), "garch")
    assert [persistence, *clustering] == pytest.approx([0.5, 0.1, 0.8, 4e-7], rel=0.1)
    assert mean == pytest.approx(0.0001, abs=3 * 0.004 / 60_000**0.5)
    levels = np.exp(np.cumsum(NOISE[:3000] @ [[0.2, 0.06], [0, 0.08]] / 12**0.5, axis=0))
    rows = call(
        "S2_FIT_LOGNORMAL",
        [[f"{1800 + at // 12}-{at % 12 + 1:02}", *month_levels] for at, month_levels in enumerate(levels.tolist())],
    )
    assert np.array(rows)[:, 1:] == pytest.approx(np.array([[0.2, 1, 0.6], [0.1, 0.6, 1]]), rel=0.06)
    assert [row[0] for row in rows] == pytest.approx(np.expm1([0.02, 0.005]), abs=3 * 0.2 / 250**0.5)


@pytest.mark.parametrize("name", ["fr_cpi_monthly.csv", "ea_hicp_monthly.csv"])
def test_inflation_fits_agree_with_statsmodels_and_arch(data, name):
    autoregression, arch = pytest.importorskip("statsmodels.tsa.ar_model"), pytest.importorskip("arch")
    rows = history(data, name)
    changes = np.diff(np.log([row[1] for row in rows]))
    peer = autoregression.AutoReg(changes, 1).fit()
    assert fitted("S2_FIT_INFLATION", rows) == pytest.approx(
        [peer.params[0] / (1 - peer.params[1]), peer.params[1], peer.sigma2**0.5]
    )
    model = arch.arch_model(1000 * changes, mean="AR", lags=1)
    theirs = model.fit(disp="off", backcast=1e6 * peer.sigma2, tol=1e-12)
    constant, persistence, omega, alpha, beta = theirs.params
    deviation = theirs.forecast().residual_variance.iloc[-1, 0] ** 0.5 / 1000
    expected = [constant / (1 - persistence) / 1000, persistence, deviation, alpha, beta, omega / 1e6]
    assert fitted("S2_FIT_INFLATION", rows, "garch") == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (column(np.arange(100.0, 110)), "too short: it gives 9 values, and this fit needs 24"),
        ([[100], [None], [101]], "row 2: the history has a gap"),
        ([["2020-01", 100], ["2020-02", 101], ["2020-04", 102]], "row 3: the history has a gap"),
        (column(np.exp(0.001 * 1.1 ** np.arange(40))), "would explode"),
    ],
)
def test_a_bad_history_is_named(rows, message):
    with pytest.raises(InputError, match=message):
        call("S2_FIT_INFLATION", rows)


def test_intervals_of_tail_measures_cover_the_normal_law():
    exact = {"S2_VAR": stats.norm.ppf(0.95), "S2_TVAR": stats.norm.pdf(stats.norm.ppf(0.95)) / 0.05}
    samples = np.random.default_rng(2).standard_normal((200, 2000))
    for name, value in exact.items():
        found = np.array([call(name, column(sample), 0.95)[0] for sample in samples])
        assert 0.9 <= np.mean((found[:, 1] <= value) & (value <= found[:, 2])) <= 0.99
    with pytest.raises(InputError, match="at least 736"):
        call("S2_QUANTILE", column(samples[0, :700]), 0.005)
