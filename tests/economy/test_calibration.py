import csv
import math

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from scipy.optimize import least_squares

from bestimate import InputError
from bestimate.economy.bond_option_kernel import option_prices
from bestimate.economy.hull_white import decayed_time
from bestimate.excel import call
from bestimate.inputs.quantities import MATURITY
from tests.economy import quantlib
from tests.economy.quantlib import NEGATIVE, RISING

HEADER = ["expiry", "tenor", "volatility"]
MATRIX = [[None, "5Y", "10Y"], ["5Y", 0.007, 0.0066], ["10Y", 0.0067, 0.0063]]


def volatility(curve, a, sigma, expiry, tenor, kind="normal", shift=0, strike=None):
    forward = call("S2_PAR_RATE", curve, tenor, 1, expiry)
    annuity = call("S2_PV", curve, [list(expiry + np.arange(1, tenor + 1))], [[1] * int(tenor)])
    price = call("S2_HW_SWAPTION", curve, a, sigma, expiry, tenor, strike)
    return call(
        "S2_IMPLIED_VOL", price, forward, forward if strike is None else strike, expiry, kind, "call", annuity, shift
    )


@pytest.mark.parametrize(
    ("a", "kind", "shift", "strike"),
    [(0.08, "normal", 0, None), (-0.02, "normal", 0, 0.005), (0.4, "black", 0.03, None)],
)
def test_known_parameters_are_recovered(a, kind, shift, strike):
    rows = [
        [expiry, tenor, volatility(NEGATIVE, a, 0.009, expiry, tenor, kind, shift, strike), strike]
        for expiry in (1, 5, 10)
        for tenor in (2, 10)
    ]
    found = dict(call("S2_HW_CALIBRATE", NEGATIVE, [[*HEADER, "strike"], *rows], kind, shift))
    assert (found["a"], found["sigma"], found["on_bound"]) == (
        pytest.approx(a, abs=1e-7),
        pytest.approx(0.009, abs=1e-8),
        "none",
    )


def test_known_parameters_are_recovered_from_caps():
    def flat_volatility(tenor):
        fixings = np.arange(1, 2 * tenor) / 2
        forwards, discounts = (
            np.ravel(call(*formula))
            for formula in (
                ("S2_FORWARD", RISING, [list(fixings)], 0.5),
                ("S2_DISCOUNT", RISING, [list(fixings + 0.5)]),
            )
        )
        price = call("S2_HW_CAP", RISING, 0.1, 0.01, tenor, 0.03)
        caplets = list(zip(2 * (np.sqrt(1 + forwards) - 1), fixings, discounts / 2, strict=True))
        return least_squares(
            lambda volatility: (
                1e4
                * (
                    sum(
                        call("S2_BACHELIER", rate, 0.03, volatility[0], time, "call", size)
                        for rate, time, size in caplets
                    )
                    - price
                )
            ),
            0.01,
            xtol=1e-14,
        ).x[0]

    found = call(
        "S2_HW_CALIBRATE",
        RISING,
        [[*HEADER, "strike", "instrument"], *([0, tenor, flat_volatility(tenor), 0.03, "cap"] for tenor in (3, 7, 12))],
    )
    assert [found[0][1], found[1][1]] == pytest.approx([0.1, 0.01], rel=1e-5)


@pytest.mark.parametrize("day", ["2016-02-05", "2020-11-02", "2025-02-10", "2025-09-30"])
def test_each_market_is_fitted_at_least_as_well_as_by_quantlib(data, day):
    market = pd.read_csv(data / "market" / f"eur_market_{day}.csv")
    swaps = market[
        (market.kind == "swap") & market["index"].isin(["EONIA", "ESTR"]) & market.tenor.str.fullmatch(r"\d+Y")
    ]
    curve = call("S2_FSP_CURVE", swaps[["tenor", "value"]].drop_duplicates("tenor").to_numpy(), 0.033, 30, 0.1)[:60]
    quotes = [
        [MATURITY.read(row.expiry_or_start, ""), MATURITY.read(row.tenor, ""), row.value]
        for row in market.query("kind == 'swaption_atm_normal'").itertuples()
    ]
    quotes = [row for row in quotes if row[0] >= 1 and row[1] >= 1]
    (a, sigma), _ = quantlib.calibrated(curve, quotes)
    theirs = math.sqrt(np.mean([(volatility(curve, a, sigma, *row[:2]) - row[2]) ** 2 for row in quotes])) * 1e4
    assert dict(call("S2_HW_CALIBRATE", curve, [HEADER, *quotes]))["error_bp"] <= theirs + 1e-9


def test_quantlibs_published_calibration_on_its_real_dates(data):
    """Our formulas take no calendar, so the kernel is given the year fractions of QuantLib's own swaps."""
    start, days, year = ql.Date(19, 2, 2002), ql.Actual365Fixed(), ql.Period(1, ql.Years)

    def flows(row):
        expiry = ql.TARGET().advance(start, row.expiry * year, ql.ModifiedFollowing)
        begins = ql.TARGET().advance(expiry, 2, ql.Days)
        dates = list(
            ql.MakeSchedule(
                begins,
                ql.TARGET().advance(begins, row.tenor * year, ql.ModifiedFollowing),
                year,
                calendar=ql.TARGET(),
                convention=ql.ModifiedFollowing,
                forwards=True,
            )
        )
        times = np.array([days.yearFraction(start, day) for day in dates])
        discounts = np.exp(-0.04875825 * times)
        coupons = np.array([0, *map(quantlib.DAYS.yearFraction, dates, dates[1:])]) * discounts
        values = coupons * (discounts[0] - discounts[-1]) / coupons.sum()
        values[[0, -1]] += -discounts[0], discounts[-1]
        return days.yearFraction(start, expiry), times, values

    def price(a, sigma, expiry, times, values):
        deviations = decayed_time(a, times - expiry) * sigma * np.sqrt(decayed_time(2 * a, expiry))
        return option_prices(values, deviations, np.array([0, times.size]), np.ones(1))[0]

    for case, rows in pd.read_csv(data / "reference" / "hull_white_calibration_quantlib.csv").groupby("case"):
        swaps = list(map(flows, rows.itertuples()))
        assert [price(*rows[["rerun_a", "rerun_sigma"]].iloc[0], *swap) for swap in swaps] == pytest.approx(
            list(rows.model_price), abs=1e-8
        )

        def errors(point, case=case, swaps=swaps, rows=rows):
            return (
                np.array([price(0.05 if case == "a fixed" else point[0], point[1], *swap) for swap in swaps])
                / rows.market_price
                - 1
            )

        fitted = least_squares(errors, [0.05, 0.01], xtol=1e-14, ftol=1e-14).x
        assert fitted == pytest.approx(
            rows[["published_a", "published_sigma"]].iloc[0].to_numpy(), abs=1.2e-5
        )  # as there


def test_a_users_matrix_loads_as_it_is(data):
    with (data / "user-files" / "swaption_matrix_undated.csv").open() as file:
        fit = call("S2_HW_FIT", 0.01, list(csv.reader(file)))
    assert (len(fit), fit[1][:3]) == (900, [1, 2, 0.00325])


def test_holes_are_skipped_units_are_read_and_a_bound_is_said():
    untidy = [["Volatilities", None, None], [None, 5, "120m"], ["5 ans", "70bp", "0,66%"], [10, None, "63 bp"]]
    listed = [HEADER, [5, 5, 0.007], [5, 10, 0.0066], [10, 10, 0.0063]]
    assert call("S2_HW_FIT", RISING, untidy) == call("S2_HW_FIT", RISING, listed)
    assert dict(call("S2_HW_CALIBRATE", RISING, [HEADER, [1, 1, 0.001], [5, 5, 0.02]]))["on_bound"] == "a"


@pytest.mark.parametrize(
    ("curve", "scale", "kind", "message"),
    [
        (RISING, 40, "normal", "set vol_type to black"),
        (RISING, 1e4, "normal", "write 70bp"),
        (RISING, 1, "black", "set vol_type to normal"),
        (NEGATIVE, 40, "black", "larger shift"),
    ],
)
def test_volatilities_of_the_wrong_kind_or_unit_are_refused(curve, scale, kind, message):
    with pytest.raises(InputError, match=message):
        call(
            "S2_HW_CALIBRATE",
            curve,
            [MATRIX[0], *([row[0], *(scale * quote for quote in row[1:])] for row in MATRIX[1:])],
            kind,
        )
