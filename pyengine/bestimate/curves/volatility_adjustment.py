"""The volatility adjustment of each regime (Directive 2009/138/EC, Article 77d). Spreads are in basis points."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.adjustments import whole_basis_points
from bestimate.rules.figures import STATUTORY, Rules


def risk_corrected_spread_2016(weights: Floats, spreads: Floats, risk_corrections: Floats) -> float:
    """Over government bonds and the others, each figure floored at zero (Articles 50 and 51)."""
    return float(weights @ (np.maximum(spreads, 0) - np.maximum(risk_corrections, 0)))


def va_2016(currency_spread: float, country_spread: float = 0.0, rules: Rules = STATUTORY) -> float:
    excess = max(0.0, country_spread - rules.figure("va_country_multiple_2016") * currency_spread)
    triggered = country_spread > rules.figure("va_country_threshold_bp")
    return whole_basis_points(rules.figure("va_share_2016") * (currency_spread + excess * triggered))


def risk_correction_2027(spread: float, long_term_average: float, issuer: str, rules: Rules = STATUTORY) -> float:
    """A share of each slice of the spread, capped (Article 51). `issuer` is government (of the EEA) or other."""
    table, average = rules["risk_correction_2027"], max(long_term_average, 0.0)
    slices = np.diff(np.clip(max(spread, 0.0), 0, [0, average, 2 * average, np.inf]))
    shares = [table.cell(issuer, name) for name in ("first", "second", "third")]
    return min(float(slices @ shares), table.cell(issuer, "cap") * average)


def notional_va_2027(spread: float, rules: Rules = STATUTORY) -> float:
    return rules.figure("va_share_2027") * spread


def credit_spread_sensitivity_ratio(
    fall_in_assets: float, fall_in_best_estimate: float, notional_va: float | None = None
) -> float:
    """The ratio of the two falls under the notional VA, or 1 where the best estimate does not fall (Article 51a(1)).

    The article divides each fall by that VA, so that under a negative one it is a rise that counts as a fall. If the VA
    is not given, it has the sign of the fall in the assets.
    """
    spreads_narrow = (fall_in_assets if notional_va is None else notional_va) < 0
    sensitivity_of_best_estimate = -fall_in_best_estimate if spreads_narrow else fall_in_best_estimate
    if sensitivity_of_best_estimate <= 0:
        return 1.0
    return max(0.0, min(fall_in_assets / fall_in_best_estimate, 1.0))


def va_2027(
    spread: float, ratio: float, country_spread: float = 0.0, debt_share: float = 1.0, rules: Rules = STATUTORY
) -> float:
    """The currency's VA and the macro VA, each in whole basis points.

    The Opinion's has the same form, with the product of its two application ratios in place of the CSSR.
    """
    omega = float(rules["macro_va_weight"].interpolate("omega", np.array(country_spread * debt_share)))
    excess = max(0.0, country_spread - rules.figure("va_country_multiple_2027") * spread)
    return sum(whole_basis_points(ratio * notional_va_2027(part, rules)) for part in (spread, omega * excess))
