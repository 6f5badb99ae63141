"""The page of a report, and the results, that show own funds by tier."""

from typing import Any

from bestimate.balance_sheet.surplus_funds import surplus_funds_of
from bestimate.capital.standard_formula import Solvency
from bestimate.capital.tiers import Tiers
from bestimate.reports.figures import numbers, simulated
from bestimate.reports.pages import Field, Figure, Workbook
from bestimate.reports.styles import MONEY

_TIER_NAMES = {
    "unrestricted": "Tier 1 unrestricted",
    "restricted": "Tier 1 restricted",
    "tier_2": "Tier 2",
    "tier_3": "Tier 3",
}


def _by_use(solvency: Solvency) -> dict[str, Tiers]:
    return {
        "basic": solvency.available.basic,
        "ancillary": solvency.available.ancillary,
        "eligible_for_scr": solvency.eligible_for_scr,
        "eligible_for_mcr": solvency.eligible_for_mcr,
    }


def own_funds_results(solvency: Solvency) -> dict[str, Any]:
    available = solvency.available
    return {
        "excess_of_assets": available.excess.value,
        "subordinated_debt": available.subordinated.total.value,
        "deferred_tax_asset": available.deferred_tax_asset.value,
        "surplus_funds": surplus_funds_of(solvency.position),
        "transitional_deduction": solvency.inputs.transitional_deduction,
        "tiers": {use: numbers({"total": tiers.total, **vars(tiers)}) for use, tiers in _by_use(solvency).items()},
    }


def from_excess_to_own_funds(solvency: Solvency) -> list[Figure]:
    """Signed amounts that lead from the excess of assets over liabilities to the eligible own funds."""
    available = solvency.available
    everything = available.basic + available.ancillary
    return [
        Figure("Foreseeable dividends", 0.0 - solvency.inputs.foreseeable_dividends, MONEY),
        Figure("Own shares", 0.0 - solvency.inputs.own_shares, MONEY),
        simulated("Subordinated liabilities", available.subordinated.total),
        simulated("Ancillary own funds", available.ancillary.total),
        simulated("Beyond the limits on tiers", solvency.own_funds - everything.total),
    ]


def draw_own_funds(workbook: Workbook, solvency: Solvency) -> None:
    page = workbook.page("Own funds", "Own funds by tier", "Restricted tier 1 beyond its limit counts as tier 2.")
    titles = ("Basic", "Ancillary", "Eligible for the SCR", "Eligible for the MCR")
    columns = [
        Field(title, [amount.value for amount in (*vars(tiers).values(), tiers.total)], MONEY)
        for title, tiers in zip(titles, _by_use(solvency).values(), strict=True)
    ]
    page.table([Field("Tier", [*_TIER_NAMES.values(), "Total"]), *columns], total_row=True)
    page.figures(
        "From the balance sheet",
        [
            simulated("Excess of assets over liabilities", solvency.available.excess),
            Figure("Of which surplus funds", surplus_funds_of(solvency.position), MONEY, indent=1),
            Figure("Of which transitional deduction", solvency.inputs.transitional_deduction, MONEY, indent=1),
            simulated("Of which net deferred tax asset", solvency.available.deferred_tax_asset, indent=1),
            *from_excess_to_own_funds(solvency),
            simulated("Eligible for the SCR", solvency.own_funds, total=True),
        ],
    )
    if items := solvency.inputs.capital_items:
        page.table(
            [
                Field("Capital item", [item.name for item in items], verbatim=True),
                Field("Tier", [_TIER_NAMES[item.tier] for item in items]),
                Field("Value", [item.value for item in items], MONEY),
                Field("Kind", ["Ancillary" if item.is_ancillary else "Basic" for item in items]),
            ]
        )
