"""The parameters of the curve, and the long-term guarantee measures other than the VA."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.analytics import spread_to_price
from bestimate.curves.curve import Curve
from bestimate.curves.quotes import BASIS_POINT
from bestimate.errors import InputError
from bestimate.rules.figures import STATUTORY, Rules


def whole_basis_points(basis_points: float) -> float:
    """Halves go away from zero, as in a spreadsheet."""
    return float(np.sign(basis_points) * np.floor(abs(basis_points) + 0.5 + 1e-9)) + 0.0


def credit_risk_adjustment_bp(floating: Floats, overnight: Floats, rules: Rules = STATUTORY) -> float:
    """Half the year's mean gap between the floating rate and OIS, within 10 and 35 bp (Article 45)."""
    gap = rules.figure("cra_share") * float(np.mean(floating - overnight)) / BASIS_POINT
    return whole_basis_points(min(max(gap, rules.figure("cra_floor_bp")), rules.figure("cra_cap_bp")))


def ultimate_forward_rate(
    real_rates: Floats, inflation: float, previous: float | None, rules: Rules = STATUTORY
) -> float:
    """The mean real rate plus the inflation target. From last year's it moves by 15 bp, or not at all (Article 47)."""
    unlimited, move = float(real_rates.mean()) + inflation, rules.figure("ufr_step")
    if previous is None:
        return unlimited
    return previous + float(np.sign(unlimited - previous)) * move * (abs(unlimited - previous) >= move - 1e-12)


def shifted(curve: Curve, basis_points: float, up_to: float = np.inf) -> Curve:
    return Curve(curve.maturities, curve.spots + basis_points * BASIS_POINT * (curve.maturities <= up_to))


def blended(curve: Curve, solvency_1_rate: float, its_weight: float) -> Curve:
    """The transitional measure: a weighted mean of each spot rate and the Solvency I rate."""
    return Curve(curve.maturities, curve.spots + its_weight * (solvency_1_rate - curve.spots))


@dataclass(frozen=True, eq=False)
class CurveHistory:
    """Spot rates by month end, oldest first, and by maturity."""

    dates: np.ndarray[tuple[int], np.dtype[np.datetime64]]
    maturities: Floats
    spots: Floats

    def curve(self, at: int) -> Curve:
        return Curve(self.maturities, self.spots[at])

    def smoothed(self, months: int, at: int = -1) -> Curve:
        """The mean of so many monthly curves, of which the last is number `at`."""
        stop = at % len(self.dates) + 1
        if months > stop:
            raise InputError(f"smoothing over {months} months needs as many curves, and there are {stop}")
        dates = self.dates[stop - months : stop]
        gaps = np.diff(dates.astype("datetime64[M]")).astype(int) != 1
        if gaps.any():
            raise InputError(
                f"smoothing needs one curve a month, and the one after {dates[:-1][gaps][0]} is of {dates[1:][gaps][0]}"
            )
        return Curve(self.maturities, self.spots[stop - months : stop].mean(axis=0))


@dataclass(frozen=True)
class MatchingAdjustment:
    asset_rate: float
    best_estimate_rate: float
    fundamental_spread_bp: float

    @property
    def basis_points(self) -> float:
        """Directive 2009/138/EC, Article 77c."""
        return (self.asset_rate - self.best_estimate_rate) / BASIS_POINT - self.fundamental_spread_bp


def matching_adjustment(
    curve: Curve, times: Floats, liabilities: Floats, asset_value: float, fundamental_spread_bp: float
) -> MatchingAdjustment:
    """From the flat rates that discount the liabilities to the assets' value, and to their own best estimate."""
    values = (asset_value, curve.present_value(times, liabilities))
    asset_rate, best_estimate_rate = (spread_to_price(Curve.flat(0.0), times, liabilities, value) for value in values)
    return MatchingAdjustment(asset_rate, best_estimate_rate, fundamental_spread_bp)


def mismatch(curve: Curve, times: Floats, liabilities: Floats, assets: Floats) -> float:
    """The discounted yearly shortfalls of the assets, surpluses ignored, over the best estimate."""
    years = np.maximum(np.ceil(times - 1e-9), 1).astype(int)
    shortfalls = np.bincount(years, (liabilities - assets) * curve.discount(times))
    return float(np.maximum(shortfalls, 0).sum()) / curve.present_value(times, liabilities)
