"""S.22.01, the impact of the long-term measures, and S.23.01, own funds."""

from collections.abc import Callable

from bestimate.analyses.templates.forms import Part, Row, Template, row
from bestimate.analyses.without_measures import WithoutMeasures
from bestimate.balance_sheet.surplus_funds import surplus_funds_of
from bestimate.capital.standard_formula import Solvency
from bestimate.capital.tiers import Tiers
from bestimate.inputs.settings.closing import OwnFundsSettings
from bestimate.simulation.simulated import Amount

_IMPACT_COLUMNS = {
    10: "With all measures",
    20: "Without the deduction",
    30: "Impact",
    40: "Without the transitional rate",
    50: "Impact",
    60: "Without the VA",
    70: "Impact",
    80: "Without matching",
    90: "Impact",
    100: "Impact of all",
}


def _provisions(solvency: Solvency) -> Amount:
    return solvency.position.best_estimate + solvency.risk_margin - solvency.inputs.transitional_deduction


def impact_of_measures(without: WithoutMeasures) -> Template:
    def impacts(number: int, label: str, figure: Callable[[Solvency], Amount], depth: int = 0) -> Row:
        with_all, *others = map(figure, without)
        cells = {10: with_all, 100: others[-1] - with_all}
        for column, before, after in zip((20, 40, 60, 80), (with_all, *others), others, strict=False):
            cells |= {column: after, column + 10: after - before}
        return row(number, label, cells, depth)

    rows = [
        impacts(10, "Technical provisions", _provisions),
        impacts(20, "Basic own funds", lambda solvency: solvency.available.basic.total),
        impacts(30, "Excess of assets over liabilities", lambda solvency: solvency.available.excess, depth=1),
        impacts(40, "Restricted by ring-fencing", lambda solvency: 0.0, depth=1),
        impacts(50, "Eligible for the SCR", lambda solvency: solvency.own_funds),
        impacts(60, "Tier 1", lambda solvency: solvency.eligible_for_scr.tier_1, depth=1),
        impacts(70, "Tier 2", lambda solvency: solvency.eligible_for_scr.tier_2, depth=1),
        impacts(80, "Tier 3", lambda solvency: solvency.eligible_for_scr.tier_3, depth=1),
        impacts(90, "SCR", lambda solvency: solvency.scr),
        impacts(100, "Eligible for the MCR", lambda solvency: solvency.eligible_for_mcr.total),
        impacts(110, "MCR", lambda solvency: solvency.mcr),
    ]
    remark = "Each measure is taken away after those to its left, in a full revaluation."
    return Template("S.22.01", "impact of the long-term measures", [Part(_IMPACT_COLUMNS, rows)], remark)


_TIER_COLUMNS = {10: "Total", 20: "Tier 1 unrestricted", 30: "Tier 1 restricted", 40: "Tier 2", 50: "Tier 3"}
_ALL_TIERS = (20, 30, 40, 50)
_NOT_UNRESTRICTED = (30, 40, 50)
_BELOW_TIER_1 = (40, 50)
_WITHOUT_TIER_3 = (20, 30, 40)
_NONE = Tiers()


def _tiers(number: int, label: str, tiers: Tiers, columns: tuple[int, ...], total: bool = False) -> Row:
    """`columns` are those that the template leaves open."""
    amounts = dict(zip(_ALL_TIERS, vars(tiers).values(), strict=True))
    cells = {column: amounts[column].value for column in columns}
    return row(number, label, {10: sum(cells.values())} | cells, total=total)


def own_funds(solvency: Solvency, stated: OwnFundsSettings) -> Template:
    available = solvency.available
    surplus_funds = surplus_funds_of(solvency.position)
    named = stated.share_capital + stated.share_premium + surplus_funds
    reconciliation = available.basic.unrestricted - named
    rows = [
        _tiers(10, "Ordinary share capital", Tiers.of(unrestricted=stated.share_capital), (20, 40)),
        _tiers(30, "Its share premium", Tiers.of(unrestricted=stated.share_premium), (20, 40)),
        _tiers(40, "Initial funds of a mutual", _NONE, (20, 40)),
        _tiers(50, "Subordinated accounts of members", _NONE, _NOT_UNRESTRICTED),
        _tiers(70, "Surplus funds", Tiers.of(unrestricted=surplus_funds), (20,)),
        _tiers(90, "Preference shares", _NONE, _NOT_UNRESTRICTED),
        _tiers(110, "Their share premium", _NONE, _NOT_UNRESTRICTED),
        _tiers(130, "Reconciliation reserve", Tiers(unrestricted=reconciliation), (20,)),
        _tiers(140, "Subordinated liabilities", available.subordinated, _NOT_UNRESTRICTED),
        _tiers(160, "Net deferred tax assets", Tiers(tier_3=available.deferred_tax_asset), (50,)),
        _tiers(180, "Other approved items", _NONE, _ALL_TIERS),
        row(220, "Items of the accounts that do not qualify", {10: 0.0}),
        _tiers(230, "Deductions for participations in financial institutions", _NONE, _ALL_TIERS),
        _tiers(290, "Basic own funds", available.basic, _ALL_TIERS, total=True),
        _tiers(300, "Uncalled ordinary share capital", _NONE, (40,)),
        _tiers(310, "Uncalled initial funds", _NONE, (40,)),
        _tiers(320, "Uncalled preference shares", _NONE, _BELOW_TIER_1),
        _tiers(330, "Commitments to subscribe for subordinated liabilities", _NONE, _BELOW_TIER_1),
        _tiers(340, "Letters of credit under Article 96(2)", _NONE, (40,)),
        _tiers(350, "Other letters of credit and guarantees", _NONE, _BELOW_TIER_1),
        _tiers(360, "Calls on members under Article 96(3)", _NONE, (40,)),
        _tiers(370, "Other calls on members", _NONE, _BELOW_TIER_1),
        _tiers(390, "Other ancillary own funds", available.ancillary, _BELOW_TIER_1),
        _tiers(400, "Ancillary own funds", available.ancillary, _BELOW_TIER_1, total=True),
        _tiers(500, "Available for the SCR", available.basic + available.ancillary, _ALL_TIERS),
        _tiers(510, "Available for the MCR", available.basic, _WITHOUT_TIER_3),
        _tiers(540, "Eligible for the SCR", solvency.eligible_for_scr, _ALL_TIERS, total=True),
        _tiers(550, "Eligible for the MCR", solvency.eligible_for_mcr, _WITHOUT_TIER_3, total=True),
        row(580, "SCR", {10: solvency.scr}),
        row(600, "MCR", {10: solvency.mcr}),
        row(620, "Solvency ratio", {10: solvency.ratio}, ratio=True),
        row(640, "MCR ratio", {10: solvency.mcr_ratio}, ratio=True),
    ]
    reconciling = [
        row(700, "Excess of assets over liabilities", {60: available.excess}),
        row(710, "Own shares", {60: solvency.inputs.own_shares}),
        row(720, "Foreseeable dividends", {60: solvency.inputs.foreseeable_dividends}),
        row(730, "Other basic own fund items", {60: available.deferred_tax_asset + named}),
        row(740, "Restricted by ring-fencing", {60: 0.0}),
        row(760, "Reconciliation reserve", {60: reconciliation}, total=True),
        row(770, "Expected profits in future premiums: life", {}),
        row(780, "Expected profits in future premiums: non-life", {}),
        row(790, "Expected profits in future premiums", {}),
    ]
    parts = [Part(_TIER_COLUMNS, rows), Part({60: "Value"}, reconciling, "Reconciliation")]
    return Template("S.23.01", "own funds", parts, "Expected profits in future premiums are not worked out.")
