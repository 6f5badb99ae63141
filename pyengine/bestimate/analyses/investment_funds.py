"""One investment fund on its own: what its file holds, and its market charges."""

from dataclasses import replace

import numpy as np

from bestimate.assembly.consistency import warnings_on_any_line
from bestimate.assembly.economy import CaseEconomy
from bestimate.assembly.situation import capital_inputs
from bestimate.assembly.term_structure import shocked_foreign_curves
from bestimate.assets import pricing
from bestimate.assets.holdings import Holdings
from bestimate.assets.kinds import BONDS, DERIVATIVES
from bestimate.assets.rates import Rates
from bestimate.balance_sheet.insurer import Insurer
from bestimate.balance_sheet.position import Position
from bestimate.books.portfolio import Portfolio
from bestimate.books.stresses import Repricing
from bestimate.capital.aggregation import aggregate
from bestimate.capital.losses import Basis
from bestimate.capital.market import by_shock, interest_direction, market_charges, market_losses
from bestimate.curves.curve import Curve
from bestimate.curves.foreign import ForeignCurve
from bestimate.curves.shocks import DIRECTIONS
from bestimate.economy.market import Curves, Market
from bestimate.errors import InputError
from bestimate.inputs.case import Case
from bestimate.inputs.portfolio.foreign_curves import CurveLibrary
from bestimate.inputs.settings import Settings
from bestimate.inputs.tpt.funds import TptFund
from bestimate.inputs.tpt.securities import AS_HELD, AS_TYPE_2, ASSUMED, BY_SENSITIVITY, BY_TERMS
from bestimate.simulation.blocks import ALL_CORES

_TREATMENTS = {
    AS_HELD: "as_held",
    BY_TERMS: "by_terms",
    ASSUMED: "with_an_assumed_term",
    BY_SENSITIVITY: "by_sensitivity",
    AS_TYPE_2: "as_type_2",
}
_CLASSES = {
    "bonds_and_loans": BONDS,
    "securitisations": ("securitisation",),
    "equity": ("equity",),
    "property": ("property",),
    "investment_funds": ("investment_fund",),
    "derivatives": DERIVATIVES,
    "cash_and_receivables": ("cash", "receivable"),
}


def summary(fund: TptFund) -> dict[str, float | str]:
    """Shares are of the market value."""
    lines = fund.lines
    figures: dict[str, float | str] = {
        "net_asset_value": fund.net_asset_value,
        "lines": sum(fund.rows.values()),
        "market_value": fund.market_value,
        "gap": fund.gap,
        "id": fund.id,
        "name": fund.name,
        "currency": fund.currency,
        "valuation_date": fund.valuation_date.isoformat(),
        "coupon_unit": fund.coupon_unit,
        "margin_unit": fund.margin_unit,
    }
    figures |= {
        f"share_in_{name}": float(lines.market_value[lines.of_kind(*kinds)].sum()) for name, kinds in _CLASSES.items()
    }
    for treatment, name in _TREATMENTS.items():
        figures[f"lines_{name}"] = fund.rows[treatment]
        figures[f"share_{name}"] = fund.shares[treatment]
        figures[f"exposure_{name}"] = fund.exposures[treatment]
    return figures


def _curves_for(lines: Holdings, curves: CurveLibrary) -> dict[str, ForeignCurve]:
    local = curves.local_currency
    if curves.find(local) is None:
        raise InputError(f"eiopa_file has no curve for {local}, in which the charges are measured")
    found = {currency: curves.find(currency) for currency in (local, *curves.needed_by(lines))}
    return {currency: curve for currency, curve in found.items() if curve}


def warnings_on_prices(lines: Holdings, curves: CurveLibrary) -> list[str]:
    """What shows only once the lines are priced."""
    basic = {currency: curve.basic for currency, curve in _curves_for(lines, curves).items()}
    home = basic.pop(curves.local_currency)
    return list(warnings_on_any_line(lines, pricing.priced(lines, Rates(home, basic))))


def charges(lines: Holdings, curves: CurveLibrary, settings: Settings) -> dict[str, float]:
    """Of lines that are worth 1, under their names in results.json, as if they were all that an insurer held.

    The last three say how much of the value rests on a simplification.
    """
    local = curves.local_currency
    case = Case(settings, foreign_curves=_curves_for(lines, curves))

    def on(by_currency: dict[str, Curve]) -> Curves:
        home = by_currency.pop(local)
        return Curves(home, home, foreign=by_currency)

    today = on({currency: curve.basic for currency, curve in case.foreign_curves.items()})
    book = Portfolio(replace(lines, number=np.arange(len(lines)))).after(Repricing(today.basic, today.foreign))
    base = Position.of(Insurer((book,)), Market(today, CaseEconomy(case, today), 0), ALL_CORES)
    inputs = capital_inputs(case)
    shocked = {direction: on(shocked_foreign_curves(case, direction)) for direction in DIRECTIONS}
    losses = by_shock(market_losses(base, shocked, inputs, ALL_CORES))
    risks = market_charges(losses, Basis.GROSS, inputs.rules)

    def total(*left_out: str) -> float:
        chosen = {risk: charge for risk, charge in risks.items() if risk not in left_out}
        return aggregate("market", chosen, inputs.regime, interest_direction(losses), inputs.rules).value

    is_followed = np.append(lines.is_later_leg[1:], False)
    lacks_a_curve = np.isin(lines.currency, curves.lacking(lines)) & (lines.is_debt | lines.is_derivative)
    return (
        {"total": total(), "total_without_concentration": total("concentration")}
        | {risk: charge.value for risk, charge in risks.items()}
        | {shock: loss.gross.value for shock, loss in losses.items()}
        | {
            "share_as_type_2": float(lines.market_value[lines.treatment == AS_TYPE_2].sum()),
            "share_without_a_curve": float(np.abs(lines.market_value[lacks_a_curve]).sum()),
            "exposure_not_known_to_be_rolled": float(np.abs(lines.nominal[lines.may_be_rolled & ~is_followed]).sum()),
        }
    )
