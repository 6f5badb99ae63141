"""The 2027 curve: bootstrapped up to the first smoothing point (FSP), then drawn towards the UFR.

With w = ln(1 + UFR), the mean forward over the h years after the FSP is w + (LLFR - w) (1 - exp(-alpha h)) / (alpha h),
where LLFR is the last liquid forward rate.
"""

import numpy as np
from scipy.optimize import brentq

from tests.twins.curve import discount

YEARS = np.arange(1.0, 151.0)
UFR_SHOCK = 0.0015
PUBLISHED_DECIMALS = 5


def curve(maturities, rates, weights, instrument, coupons, ufr, fsp, alpha, va=0.0, shock=None, table=None):
    """Annual spots at 1 to 150 years, from rates net of the credit risk adjustment.

    `weights` has one LLFR weight per maturity. The FSP is one of the maturities; it, the one before and those after
    are whole years. `shock` is "up" or "down", and `table` then gives s_up, b_up, s_down, b_down and floor by year.

    As in EIOPA's workbook, a VA is added to the basic spots rounded to five decimals, but to unrounded shocked spots.
    The LLFR and the result are never rounded.
    """
    maturities, weights = np.asarray(maturities, dtype=float), np.asarray(weights, dtype=float)
    spots = market = _bootstrap(maturities, rates, instrument, coupons)
    market_ufr = ufr
    if shock == "up":
        spots, ufr = spots * (1 + np.asarray(table["s_up"])) + table["b_up"], ufr + UFR_SHOCK
    elif shock == "down":
        spots, ufr = spots * (1 - np.asarray(table["s_down"])) - table["b_down"], ufr - UFR_SHOCK
    elif shock is not None:
        raise ValueError(f'shock: "{shock}" is neither "up" nor "down"')

    llfr = _last_liquid_forward(spots, maturities, weights, fsp)
    if va != 0:
        if shock is None:
            spots = np.round(spots, PUBLISHED_DECIMALS)
        spots = (1 + spots) * (1 + va) - 1
        llfr += weights[maturities == fsp].item() * np.log1p(va)

    spots = _extrapolate(spots, llfr, ufr, fsp, alpha)
    if shock != "down":
        return spots

    # The floor is that of the basic rate, so with a VA it is higher by what the VA adds to the unshocked curve.
    market_llfr = _last_liquid_forward(market, maturities, weights, fsp)
    basic = _extrapolate(market, market_llfr, market_ufr, fsp, alpha)
    market_llfr += weights[maturities == fsp].item() * np.log1p(va)
    with_va = _extrapolate((1 + market) * (1 + va) - 1, market_llfr, market_ufr, fsp, alpha)
    return np.maximum(spots, table["floor"] + with_va - basic)


def _bootstrap(maturities, rates, instrument, coupons):
    """The spots at whole years that reprice every instrument, with a constant forward between maturities."""
    if instrument == "zero":
        spots = rates
    elif instrument == "swap":
        spots = []
        for known, rate in enumerate(rates):
            swap = (spots, maturities[: known + 1], rate, coupons)
            spots.append(brentq(_swap_price_less_par, -0.5, 5.0, args=swap, xtol=1e-16))
    else:
        raise ValueError(f'instrument: "{instrument}" is neither "swap" nor "zero"')
    return discount(maturities, spots, YEARS) ** (-1 / YEARS) - 1


def _swap_price_less_par(last_spot, earlier_spots, maturities, rate, coupons):
    """For the swap that ends at the last maturity."""
    dates = np.arange(1, round(maturities[-1] * coupons) + 1) / coupons
    factors = discount(maturities, [*earlier_spots, last_spot], dates)
    return rate / coupons * factors.sum() + factors[-1] - 1


def _last_liquid_forward(spots, maturities, weights, fsp):
    """The weighted sum of the forwards from the previous maturity (or 0) to the FSP, and from there to later ones."""

    def forward(start, end):
        return np.log(discount(YEARS, spots, start) / discount(YEARS, spots, end)) / (end - start)

    previous, later = maturities[maturities < fsp].max(initial=0), maturities > fsp
    return weights[maturities == fsp].item() * forward(previous, fsp) + weights[later] @ forward(fsp, maturities[later])


def _extrapolate(spots, llfr, ufr, fsp, alpha):
    """The same spots up to the FSP, and the extrapolated ones after it."""
    w, h = np.log1p(ufr), YEARS[int(fsp) :] - fsp
    forward = w + (llfr - w) * -np.expm1(-alpha * h) / (alpha * h)
    factors = discount(YEARS, spots, fsp) * np.exp(-forward * h)
    return np.append(spots[: int(fsp)], factors ** (-1 / (fsp + h)) - 1)
