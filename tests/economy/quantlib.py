"""QuantLib on our conventions: times are year fractions, on one log-linear curve."""

import numpy as np
import QuantLib as ql

TODAY = ql.Date(15, 1, 2025)
DAYS = ql.Thirty360(ql.Thirty360.BondBasis)
CALENDAR = ql.NullCalendar()
ql.Settings.instance().evaluationDate = TODAY

RISING = [[1, 0.02], [5, 0.025], [10, 0.03], [30, 0.032], [60, 0.033]]
NEGATIVE = [[1, -0.007], [5, -0.006], [10, -0.004], [30, -0.001], [60, 0.005]]


def day(years):
    return TODAY + ql.Period(round(12 * years), ql.Months)


def curve(rows):
    maturities, spots = np.array(rows).T
    discounts = ql.DiscountCurve([TODAY, *map(day, maturities)], [1, *(1 + spots) ** -maturities], DAYS)
    discounts.enableExtrapolation()
    return ql.YieldTermStructureHandle(discounts)


def schedule(start, end, coupons):
    return ql.Schedule([day(time) for time in np.arange(start, end + 1e-9, 1 / coupons)])


def index(handle, coupons):
    period = ql.Period(12 // coupons, ql.Months)
    return ql.IborIndex("index", period, 0, ql.EURCurrency(), CALENDAR, ql.Unadjusted, False, DAYS, handle)


def swap(handle, expiry, tenor, strike, side, coupons):
    dates, kind = schedule(expiry, expiry + tenor, coupons), ql.Swap.Payer if side == "payer" else ql.Swap.Receiver
    made = ql.VanillaSwap(kind, 1.0, dates, strike or 0.0, DAYS, dates, index(handle, coupons), 0.0, DAYS)
    made.setPricingEngine(ql.DiscountingSwapEngine(handle))
    return made if strike is not None else swap(handle, expiry, tenor, made.fairRate(), side, coupons)


def european(rows, a, sigma, expiry, tenor, strike, side, coupons):
    """QuantLib finds Jamshidian's rate to 1e-8 only, which puts 2e-8 into a price deep in the money.

    So it prices the side that is out of the money, and the swap, whose sum is the other side.
    """
    handle = curve(rows)
    intrinsic = max(swap(handle, expiry, tenor, strike, side, coupons).NPV(), 0)
    if intrinsic:
        side = "receiver" if side == "payer" else "payer"
    option = ql.Swaption(swap(handle, expiry, tenor, strike, side, coupons), ql.EuropeanExercise(day(expiry)))
    option.setPricingEngine(ql.JamshidianSwaptionEngine(ql.HullWhite(handle, a, sigma)))
    return option.NPV() + intrinsic


def bermudan(rows, a, sigma, expiry, tenor, strike, side, coupons, engine):
    handle = curve(rows)
    dates = [day(time) for time in np.arange(expiry, expiry + tenor - 1e-9, 1 / coupons)]
    option = ql.Swaption(swap(handle, expiry, tenor, strike, side, coupons), ql.BermudanExercise(dates))
    option.setPricingEngine(engine(handle, a, sigma))
    return option.NPV()


def finite_differences(times, states):
    return lambda handle, a, sigma: ql.FdHullWhiteSwaptionEngine(ql.HullWhite(handle, a, sigma), times, states)


def quadrature(points):
    def engine(handle, a, sigma):
        quotes = ([ql.QuoteHandle(ql.SimpleQuote(parameter))] for parameter in (sigma, a))
        return ql.Gaussian1dSwaptionEngine(ql.Gsr(handle, [], *quotes, 60.0), points, 7.0)

    return engine


def calibrated(rows, quotes, black=False):
    """a and sigma, by least squares on the implied volatilities of rows of expiry, tenor and volatility."""
    handle, year = curve(rows), ql.Period(1, ql.Years)
    model, kind = ql.HullWhite(handle, 0.03, 0.006), ql.ShiftedLognormal if black else ql.Normal
    terms = (
        index(handle, 1),
        year,
        DAYS,
        DAYS,
        handle,
        ql.BlackCalibrationHelper.ImpliedVolError,
        ql.nullDouble(),
        1.0,
        kind,
    )
    periods = [[ql.Period(round(12 * years), ql.Months) for years in row[:2]] for row in quotes]
    helpers = [
        ql.SwaptionHelper(*expiry_and_tenor, ql.QuoteHandle(ql.SimpleQuote(row[2])), *terms)
        for expiry_and_tenor, row in zip(periods, quotes, strict=True)
    ]
    for helper in helpers:
        helper.setPricingEngine(ql.JamshidianSwaptionEngine(model))
    model.calibrate(helpers, ql.LevenbergMarquardt(), ql.EndCriteria(1000, 100, 1e-8, 1e-8, 1e-8))
    return list(model.params()), helpers
