"""From the balance sheet to own funds: deferred tax, the excess of assets over liabilities, and its tiers."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from bestimate.balance_sheet.position import Position
from bestimate.balance_sheet.surplus_funds import surplus_funds_of
from bestimate.capital.inputs import CapitalInputs, CapitalItem
from bestimate.capital.tiers import Tiers
from bestimate.rules.figures import Rules
from bestimate.simulation.simulated import Simulated, larger


def transitional_share(day: date, rules: Rules) -> float:
    """Article 308d(2) of the Directive: all of the deduction in 2016, a sixteenth less each year, and none in 2032."""
    first, last = (rules["transitional_period"].cell(end, "year") for end in ("start", "end"))
    return min(max((last - day.year) / max(last - first, 1.0), 0.0), 1.0)


def deferred_tax_liability(position: Position, risk_margin: Simulated, inputs: CapitalInputs) -> Simulated:
    """Article 15: the tax on net assets above those of the statutory accounts. It is never an asset.

    The transitional deduction is taxed. Surplus funds are not, since they will be paid to policyholders.
    """
    if inputs.deferred_tax_liability is not None:
        return Simulated.of(inputs.deferred_tax_liability)
    profiles = [entry.profile for entry in position.entries]
    statutory = sum(profile.book_assets - profile.statutory_reserve - profile.other_provisions for profile in profiles)
    economic = position.surplus - risk_margin + inputs.transitional_deduction - surplus_funds_of(position)
    return inputs.tax_rate * larger(economic - statutory, 0.0)


def by_tier(items: Iterable[CapitalItem]) -> Tiers:
    tiers = Tiers()
    for item in items:
        tiers += Tiers.of(**{item.tier: item.value})
    return tiers


@dataclass(frozen=True, eq=False, kw_only=True)
class AvailableFunds:
    """Before the limits of Article 82."""

    deferred_tax_liability: Simulated
    deferred_tax_asset: Simulated
    """Each is net of the other, so one of the two is zero."""
    subordinated: Tiers
    excess: Simulated
    """Of assets over liabilities."""
    basic: Tiers
    ancillary: Tiers


def available_funds(position: Position, risk_margin: Simulated, inputs: CapitalInputs) -> AvailableFunds:
    """Article 88 of the Directive: the excess of assets over liabilities, and subordinated liabilities.

    Foreseeable dividends and own shares come off the excess (Article 70), and a net deferred tax asset within it is
    tier 3 (Article 76).
    """
    net_tax = deferred_tax_liability(position, risk_margin, inputs) - inputs.deferred_tax_asset
    tax_asset = larger(-net_tax, 0.0)
    subordinated = by_tier(item for item in inputs.capital_items if not item.is_ancillary)
    after_provisions = position.surplus - risk_margin + inputs.transitional_deduction
    excess = after_provisions - net_tax - inputs.other_liabilities - subordinated.total
    unrestricted = excess - inputs.foreseeable_dividends - inputs.own_shares - tax_asset
    return AvailableFunds(
        deferred_tax_liability=larger(net_tax, 0.0),
        deferred_tax_asset=tax_asset,
        subordinated=subordinated,
        excess=excess,
        basic=subordinated + Tiers(unrestricted=unrestricted, tier_3=tax_asset),
        ancillary=by_tier(item for item in inputs.capital_items if item.is_ancillary),
    )
