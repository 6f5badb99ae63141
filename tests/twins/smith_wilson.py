"""EIOPA's Smith-Wilson curve, from rates net of the credit risk adjustment.

With w = ln(1 + UFR) and payment dates u, P(t) = exp(-w t) (1 + sum_j H(t, u_j) Qb_j), where
H(t, u) = alpha min(t, u) - exp(-alpha max(t, u)) sinh(alpha min(t, u)) and Qb reprices every instrument.
"""

import numpy as np

MILLION = 1_000_000
LOWEST_ALPHA, HIGHEST_ALPHA, COARSE_STEP = 50_000, 2_000_000, 1_000  # in millionths
CONVERGENCE_TOLERANCE = 1e-4


def fit(maturities, rates, instrument, coupons, ufr, alpha):
    """The discount function. `instrument` is "swap", paying `coupons` times a year, or "zero"."""
    dates, qb = _calibrate(maturities, rates, instrument, coupons, ufr, alpha)

    def discount(times):
        times = np.asarray(times, dtype=float)
        return (1 + ufr) ** -times * (1 + _heart(times, dates, alpha) @ qb)

    return discount


def search_alpha(maturities, rates, instrument, coupons, ufr, convergence_point):
    """The least multiple of 1e-6, from 0.05, that brings the forward at the convergence point within 1 bp of w.

    The gap need not fall steadily with alpha, so this scans upwards, by 0.001 and then by 1e-6, instead of bisecting.
    """

    def converges(millionths):
        alpha = millionths / MILLION
        dates, qb = _calibrate(maturities, rates, instrument, coupons, ufr, alpha)
        slope = _heart_slope(convergence_point, dates, alpha) @ qb
        level = 1 + _heart(convergence_point, dates, alpha) @ qb
        return abs(slope / level) <= CONVERGENCE_TOLERANCE

    for coarse in range(LOWEST_ALPHA, HIGHEST_ALPHA + 1, COARSE_STEP):
        if converges(coarse):
            candidates = range(max(LOWEST_ALPHA, coarse - COARSE_STEP), coarse + 1)
            return next(filter(converges, candidates)) / MILLION
    raise ValueError(f"no alpha up to {HIGHEST_ALPHA / MILLION} converges at {convergence_point} years")


def _calibrate(maturities, rates, instrument, coupons, ufr, alpha):
    """The payment dates and Qb."""
    dates, flows, prices = _instruments(maturities, rates, instrument, coupons)
    q = flows * (1 + ufr) ** -dates
    b = np.linalg.solve(q @ _heart(dates, dates, alpha) @ q.T, prices - q.sum(axis=1))
    return dates, q.T @ b


def _instruments(maturities, rates, instrument, coupons):
    """The payment dates, the cash flows (a row per instrument, a column per date) and the prices."""
    maturities, rates = np.asarray(maturities, dtype=float), np.asarray(rates, dtype=float)
    if instrument == "zero":
        return maturities, np.eye(len(maturities)), (1 + rates) ** -maturities
    if instrument != "swap":
        raise ValueError(f'instrument: "{instrument}" is neither "swap" nor "zero"')
    last = np.rint(maturities * coupons)[:, None]
    period = np.arange(1, last.max() + 1)
    flows = (period <= last) * rates[:, None] / coupons + (period == last)
    return period / coupons, flows, np.ones(len(maturities))


def _heart(times, dates, alpha):
    """H(t, u), the dates on the last axis."""
    low, high = np.minimum.outer(times, dates), np.maximum.outer(times, dates)
    return alpha * low - np.exp(-alpha * high) * np.sinh(alpha * low)


def _heart_slope(time, dates, alpha):
    """The derivative of H(t, u) in t."""
    before = 1 - np.exp(-alpha * dates) * np.cosh(alpha * time)
    after = np.exp(-alpha * time) * np.sinh(alpha * dates)
    return alpha * np.where(time < dates, before, after)
