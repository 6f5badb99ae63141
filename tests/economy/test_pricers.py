import math
from itertools import product

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql

from bestimate import InputError
from bestimate.curves.svensson import Svensson
from bestimate.economy.hull_white import HullWhite
from bestimate.economy.precision import rectangle_precision
from bestimate.excel import call
from tests.economy import quantlib
from tests.economy.quantlib import NEGATIVE, RISING

CURVES = pytest.mark.parametrize("curve", [RISING, NEGATIVE], ids=["rising", "negative"])


@CURVES
def test_bonds_and_their_options_match_quantlib(curve):
    model = ql.HullWhite(quantlib.curve(curve), 0.07, 0.012)
    assert call("S2_HW_BOND", curve, 0.07, 0.012, 3.5, 12, -0.01) == pytest.approx(
        model.discountBond(3.5, 12, -0.01), abs=1e-8
    )
    for (side, kind), strike in product({"call": ql.Option.Call, "put": ql.Option.Put}.items(), (0.7, 1.05)):
        assert call("S2_HW_BOND_OPTION", curve, 0.07, 0.012, 3, 9, strike, side) == pytest.approx(
            model.discountBondOption(kind, strike, 3, 9), abs=1e-12
        )
    receiver = quantlib.european(curve, 0.07, 0.012, 3, 6, 0.02, "receiver", 2)
    assert call("S2_HW_BOND_OPTION", curve, 0.07, 0.012, 3, 9, 1, "call", 0.02, 2) == pytest.approx(receiver, abs=1e-8)


@CURVES
@pytest.mark.parametrize("strike", [-0.005, 0.03])
def test_caps_and_floors_match_quantlib(curve, strike):
    handle = quantlib.curve(curve)
    leg = ql.IborLeg([1.0], quantlib.schedule(0.5, 10, 2), quantlib.index(handle, 2), quantlib.DAYS)
    for side, option in (("cap", ql.Cap(leg, [strike])), ("floor", ql.Floor(leg, [strike]))):
        option.setPricingEngine(ql.AnalyticCapFloorEngine(ql.HullWhite(handle, 0.07, 0.012), handle))
        assert call("S2_HW_CAP", curve, 0.07, 0.012, 10, strike, side) == pytest.approx(option.NPV(), abs=1e-10)


@CURVES
@pytest.mark.parametrize(
    "terms",
    [
        (0.05, 0.01, 10, 10, None, "payer", 1),
        (0.2, 0.015, 1, 6, -0.002, "receiver", 2),
        (0.01, 0.006, 5, 20, 0.02, "payer", 1),
    ],
)
def test_bermudan_matches_quantlibs_converged_price(curve, terms):
    converged = quantlib.bermudan(curve, *terms, quantlib.finite_differences(1000, 1200))
    assert call("S2_HW_BERMUDAN", curve, *terms) == pytest.approx(converged, abs=1e-5)


@pytest.mark.parametrize("a", [0, -0.05, 2])
def test_bermudan_limits(a):
    assert call("S2_HW_BERMUDAN", RISING, a, 0.01, 5, 1) == pytest.approx(
        call("S2_HW_SWAPTION", RISING, a, 0.01, 5, 1), abs=2e-7
    )
    assert call("S2_HW_BERMUDAN", RISING, a, 0.01, 5, 10) == pytest.approx(
        call("S2_HW_BERMUDAN", RISING, a + 1e-9, 0.01, 5, 10), abs=1e-8
    )
    best = max(call("S2_HW_SWAPTION", RISING, a, 0, year, 15 - year, 0.028) for year in range(15))
    assert [call("S2_HW_BERMUDAN", RISING, a, sigma, 0, 15, 0.028) for sigma in (0, 1e-8)] == pytest.approx(
        [best] * 2, abs=1e-9
    )


@pytest.mark.parametrize(("side", "kind"), [("call", ql.Option.Call), ("put", ql.Option.Put)])
@pytest.mark.parametrize("strike", [-0.005, 0.01, 0.05])
def test_black_and_bachelier_match_quantlib_and_invert(side, kind, strike):
    black, normal = (
        call("S2_BLACK", 0.01, strike, 0.3, 4, side, 7, 0.02),
        call("S2_BACHELIER", 0.01, strike, 0.008, 4, side, 7),
    )
    assert (black, normal) == pytest.approx(
        (ql.blackFormula(kind, strike, 0.01, 0.6, 7, 0.02), ql.bachelierBlackFormula(kind, strike, 0.01, 0.016, 7)),
        abs=1e-14,
    )
    assert call("S2_IMPLIED_VOL", black, 0.01, strike, 4, "black", side, 7, 0.02) == pytest.approx(0.3, rel=1e-9)
    assert call("S2_IMPLIED_VOL", normal, 0.01, strike, 4, "normal", side, 7) == pytest.approx(0.008, rel=1e-9)
    with pytest.raises(InputError, match="no volatility gives"):
        call("S2_IMPLIED_VOL", 1, 0.01, strike, 4, "black", side, 7, 0.02)


def test_published_bond_options(data):
    zeros = pd.read_csv(data / "reference" / "hull_zero_curve.csv")
    hull = [[time, math.expm1(np.interp(time, zeros.days / 365, zeros.zero_cc))] for time in (3, 9)]
    for row in pd.read_csv(data / "reference" / "hull_white_zcb_options.csv").itertuples():
        curve = hull if "csv" in row.curve else math.expm1(0.05)
        assert 100 * call(
            "S2_HW_BOND_OPTION", curve, row.a, row.sigma, row.expiry, row.bond_maturity, row.strike / 100, row.type
        ) == pytest.approx(row.recomputed, abs=1e-7)


def test_published_equity_options(data):
    for a, sigma, volatility, expiry, rho, published, _ in pd.read_csv(
        data / "reference" / "black_scholes_hull_white.csv"
    ).to_numpy():
        price = call("S2_HW_EQUITY_OPTION", 0, a, sigma, 100, 100, expiry, volatility, rho)
        assert call("S2_IMPLIED_VOL", price, 100, 100, expiry, "black") == pytest.approx(published, abs=1e-9)
    for spot, strike, expiry, rate, payout, *model, _, recomputed in pd.read_csv(
        data / "reference" / "heston_bates_calls.csv"
    ).to_numpy():
        assert call("S2_HESTON", math.expm1(rate), spot, strike, expiry, *model, "call", payout) == pytest.approx(
            recomputed, abs=1e-7
        )


@pytest.mark.parametrize(
    ("steps", "biases", "deviations"),
    [
        (1, (-0.650, -0.578, -0.484), (0.718, 2.029, 4.858)),
        (12, (-0.071, -0.071, -0.070), (0.675, 1.944, 4.661)),
        (52, (-0.017,) * 3, (0.672, 1.939, 4.648)),
        (365, (-0.0024,) * 3, (0.671, 1.937, 4.645)),
    ],
)
def test_the_papers_table_of_bias(steps, biases, deviations):
    rows = np.arange(1, 31 * 56_940) / 56_940  # every date is a row, and the forwards on its two sides are close
    svensson = Svensson(
        np.array([0.02619842, -0.01767412, -3.598536, 3.571408]), np.array([0.7483335, 0.7411634])
    ).curve(rows.ravel())
    for years, bias, deviation in zip((10, 20, 30), biases, deviations, strict=True):
        found = rectangle_precision(HullWhite(svensson, 0.12, 0.05), steps * years, 1 / steps)
        assert (100 * found.bias, found.deviation) == (
            pytest.approx(bias, abs=5.1e-5 if steps == 365 else 5.1e-4),
            pytest.approx(deviation, abs=5.1e-4),
        )


def test_simulating_the_rectangle_sum_shows_its_closed_form_bias():
    found = dict(call("S2_HW_PRECISION", RISING, 0.12, 0.05, 10, 1, 100))
    _, mean, error, *_ = call("S2_HW_MARTINGALE", RISING, 0.12, 0.05, 10, 32768, 1, "sobol", 1, "rectangle")[-1]
    assert abs(mean - 1 - found["bias"]) < 3.5 * error < abs(found["bias"])
    assert dict(call("S2_HW_PRECISION", RISING, 0.12, 0.05, 10, 12, 100))["scenarios_needed"] == pytest.approx(
        70_000, rel=0.01
    )


@pytest.mark.parametrize("kind", ["normal", "black"])
@pytest.mark.parametrize(
    ("price", "strike", "side"), [(0, 0.06, "call"), (0, 0.04, "put"), (0.03, 0.01, "call"), (0.03, 0.07, "put")]
)
def test_a_price_without_time_value_implies_no_volatility(kind, price, strike, side):
    assert call("S2_IMPLIED_VOL", 7 * price, 0.04, strike, 2, kind, side, 7) == 0


@pytest.mark.parametrize(
    ("forward", "strike", "volatility"), [(0.02, 0.06, 0.002), (0.06, 0.02, 0.008), (0.03, 0.03, 1e-7), (4e4, 5e4, 8e3)]
)
def test_a_normal_volatility_comes_back_from_quantlibs_price_however_small_the_time_value(forward, strike, volatility):
    price = ql.bachelierBlackFormula(ql.Option.Call, strike, forward, volatility)
    assert call("S2_IMPLIED_VOL", price, forward, strike, 1) == pytest.approx(volatility, rel=1e-7)
