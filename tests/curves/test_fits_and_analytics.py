import numpy as np
import pytest
import QuantLib as ql

from bestimate import InputError
from bestimate.excel import call
from tests.cases import SWAPS
from tests.economy import quantlib
from tests.economy.quantlib import RISING

TENORS = np.array([[1, 2, 3, 4, 5, 7, 10, 12, 15, 20, 25, 30]]).T
TIMES, AMOUNTS = [[0, 0.5, 3, 12, 40]], [[3, 5, 5, 40, 100]]


@pytest.mark.parametrize(
    ("model", "parameters"),
    [("nelson-siegel", [0.035, -0.02, 0.015, 2.5]), ("svensson", [0.03, -0.015, -0.02, 0.025, 1.5, 9])],
)
@pytest.mark.parametrize("instrument", ["swap", "zero"])
def test_a_fit_recovers_known_parameters(model, parameters, instrument):
    curve = call("S2_PARAMETRIC_CURVE", [parameters])
    rates = call("S2_PAR_RATE" if instrument == "swap" else "S2_SPOT", curve, TENORS)
    fitted = call("S2_CURVE_PARAMETERS", np.hstack([TENORS, rates]), model, instrument)
    assert [value for _, value in fitted] == pytest.approx([*parameters, 0], rel=1e-4, abs=1e-6)
    np.testing.assert_allclose(
        call(f"S2_{model.replace('-', '_')}", np.hstack([TENORS, rates]), instrument), curve, atol=1e-7
    )


def test_svenssons_formula_at_one_maturity():
    slope, second = (1 - np.exp(-2)) / 2, (1 - np.exp(-0.5)) / 0.5
    zero = 0.03 - 0.01 * slope + 0.02 * (slope - np.exp(-2)) + 0.01 * (second - np.exp(-0.5))
    assert call("S2_PARAMETRIC_CURVE", [[0.03, -0.01, 0.02, 0.01, 2, 8]], 4) == [[4, pytest.approx(np.expm1(zero))]]


def test_the_spline_trades_fit_for_smoothness_and_joins_its_tail_smoothly():
    def spline(penalty, maturities=None):
        return call("S2_FORWARD_SPLINE", SWAPS, 0.033, 0.2, "swap", 1, 0, penalty, 0, maturities)

    tenors, rates = np.array(SWAPS).T
    errors = [
        np.abs(np.ravel(call("S2_PAR_RATE", spline(penalty), tenors[:, None])) - rates).max()
        for penalty in (1e-12, 1e-3, 1e3)
    ]
    assert errors[0] < 1e-8 < errors[1] < 1e-4 < errors[2]
    near = 20 + np.arange(-3, 4) / 100
    forwards = np.diff(near * np.log1p(np.array(spline(1e-3, near[:, None]))[:, 1])) * 100
    assert np.abs(np.diff(forwards, 2)).max() < 1e-7
    assert call("S2_FORWARD", spline(1e-3), 149) == pytest.approx(0.033, abs=1e-9)
    assert (
        np.abs(np.diff(np.log1p(np.ravel(call("S2_FORWARD", spline(1e6), np.arange(20.0)[:, None]))), 2)).max() < 1e-7
    )


def test_rates_match_quantlib():
    handle = quantlib.curve(RISING)
    assert call("S2_DISCOUNT", RISING, 7.5) == pytest.approx(handle.discount(7.5))
    assert call("S2_FORWARD", RISING, 3, 9) == pytest.approx(handle.forwardRate(3, 12, ql.Compounded).rate())
    assert call("S2_PAR_RATE", RISING, 10, 2, 5) == pytest.approx(
        quantlib.swap(handle, 5, 10, None, "payer", 2).fairRate()
    )


def test_sensitivities_match_bumping_the_curve():
    rows = np.array([[time, call("S2_SPOT", RISING, time)] for time in TIMES[0][1:]])
    down, base, up = (call("S2_PV", call("S2_SHIFT_CURVE", rows, bp), TIMES, AMOUNTS) for bp in (-0.1, 0, 0.1))
    assert call("S2_DURATION", RISING, TIMES, AMOUNTS, "modified") == pytest.approx((down - up) / base / 2e-5, rel=1e-7)
    assert call("S2_CONVEXITY", RISING, TIMES, AMOUNTS) == pytest.approx(
        (down + up - 2 * base) / base / 1e-10, rel=1e-5
    )
    assert call("S2_DURATION", RISING, 12, 1) == 12
    keys = np.array(call("S2_KEY_RATES", RISING, TIMES, AMOUNTS, [[1, 10, 20]]))
    assert keys[:, 1].sum() == pytest.approx((up - down) * 5, rel=1e-7)
    assert np.array(call("S2_KEY_RATES", 0, 12, 1e4, [[1, 10, 20]]))[:, 1].tolist() == pytest.approx([0, -9.6, -2.4])


def svensson_zero_rates(times, betas, scales):
    slopes = [(1 - np.exp(-times / scale)) * scale / times for scale in scales]
    humps = [slope - np.exp(-times / scale) for slope, scale in zip(slopes, scales, strict=True)]
    return betas[0] + betas[1] * slopes[0] + np.dot(betas[2:], humps)


@pytest.mark.parametrize(("model", "humps"), [("nelson-siegel", 1), ("svensson", 2)])
@pytest.mark.parametrize("instrument", ["swap", "zero"])
def test_a_fit_finds_any_curve_of_its_own_family_and_not_a_local_minimum(model, humps, instrument):
    generator, years = np.random.default_rng(0), np.arange(1.0, 31)
    for _ in range(8):
        betas = [generator.uniform(0.02, 0.06), generator.uniform(-0.03, 0.03), *generator.uniform(-0.12, 0.12, humps)]
        scales = np.exp(generator.uniform(np.log(0.5), np.log(15), humps))
        discounts = np.exp(-years * svensson_zero_rates(years, betas, scales))
        rates = (1 - discounts) / discounts.cumsum() if instrument == "swap" else discounts ** (-1 / years) - 1
        *fitted, error_bp = dict(call("S2_CURVE_PARAMETERS", np.c_[years, rates], model, instrument)).values()
        assert error_bp < 1e-4
        far = np.array([100.0])
        found = svensson_zero_rates(far, fitted[:-humps], fitted[-humps:])
        assert found == pytest.approx(svensson_zero_rates(far, betas, scales), abs=1e-5)


def test_two_humps_that_nearly_cancel_are_told_apart():
    times = np.array([0.25, 0.5, *range(1, 26)])
    rates = np.expm1(svensson_zero_rates(times, [0.02, -0.01, 0.15, -0.14], [3.1, 3.3]))
    [[_, found]] = call("S2_SVENSSON", np.c_[times, rates], "zero", 1, 120)
    assert np.log1p(found) == pytest.approx(svensson_zero_rates(120, [0.02, -0.01, 0.15, -0.14], [3.1, 3.3]), abs=1e-6)


def test_parameters_in_percent_are_refused_but_not_huge_betas_that_cancel():
    with pytest.raises(InputError, match="betas as decimals"):
        call("S2_PARAMETRIC_CURVE", [[3.0, -1.0, 0.5, 2]])
    [[_, found]] = call("S2_PARAMETRIC_CURVE", [[1.5, -1.48, -1.3, 90]], 10)
    assert np.log1p(found) == pytest.approx(svensson_zero_rates(10, [1.5, -1.48, -1.3], [90]))
