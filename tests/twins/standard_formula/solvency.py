"""The whole calculation, with its figures named as in results.json."""

from typing import NamedTuple

from tests.twins.standard_formula import requirements
from tests.twins.standard_formula.balance_sheet import opening_balance_sheet
from tests.twins.standard_formula.default_risk import default_module
from tests.twins.standard_formula.fixed_books import annuity_flows
from tests.twins.standard_formula.fund_annuities import opening_reserve
from tests.twins.standard_formula.life_risk import life_module
from tests.twins.standard_formula.market_risk import market_module, market_runs
from tests.twins.standard_formula.policies import NO_SHOCK
from tests.twins.standard_formula.reinsurance import ceded_shares
from tests.twins.standard_formula.risk_margin import risk_margin


class Solvency(NamedTuple):
    """The figures, and the choices that were made on the way to them."""

    figures: dict
    interest_direction: str
    lapse_kind: str
    shocks_that_split_a_fund: set
    mass_lapse_of_payers: list


def retained_reserves(sheet):
    """The statutory reserve of each row or book that a treaty could cover, less that of its ceded flows."""
    insurer = sheet.insurer
    rate = insurer.settings.technical_rate

    def net(value):
        return value.best_estimate - value.ceded[:, 0].sum()

    for row in (row for row in insurer.annuities if not row.fund):
        if rate is None:
            yield net(sheet.annuity(row, [NO_SHOCK]))
        else:
            ceded = ceded_shares(insurer.treaties, "annuities", row.amount).sum()
            yield annuity_flows(row, insurer.settings).benefits_at_flat_rate(rate) * (1 - ceded)
    for row in insurer.protection:
        if row.reserve is None:
            value = sheet.cover(row, [NO_SHOCK])
            yield max(0, value.best_estimate) - value.ceded[:, 0].clip(0).sum()
        else:
            yield row.reserve * (1 - ceded_shares(insurer.treaties, "protection", row.sum_assured).sum())
    for book in dict.fromkeys(row.book for row in insurer.cash_flows):
        yield net(sheet.cash_flows(book, [NO_SHOCK]))


def statutory_liabilities(sheet):
    """What the accounts show for the policies, net of reinsurance. The capitalisation reserve is the shareholder's."""
    insurer = sheet.insurer
    retained = sum(retained_reserves(sheet))
    reserves = sum(row.reserve for row in insurer.savings)
    reserves += sum(opening_reserve(row) for row in insurer.annuities if row.fund)
    provisions = sum(fund.ppe + fund.pdd + fund.pre + fund.paf for fund in insurer.funds)
    units = sum(row.value for row in insurer.unit_linked)
    return retained + reserves + provisions + units


def deferred_tax_liability(sheet, margin):
    """Article 15: the tax on the excess of economic over book net assets."""
    insurer = sheet.insurer
    if insurer.settings.deferred_tax_liability is not None:
        return insurer.settings.deferred_tax_liability
    unrealised_gains = sum(row.market_value - row.book for row in insurer.assets if row.book_value is not None)
    technical_provisions = sheet.liabilities.best_estimate + margin - sheet.recoverables(sheet.liabilities).sum()
    excess = unrealised_gains + statutory_liabilities(sheet) - technical_provisions
    return insurer.settings.tax_rate * max(0, excess)


def modules(insurer, market, default, life):
    """The modules and their BSCR, either all gross or all net."""
    inputs = {
        "health": insurer.settings.health_charge,
        "nonlife": insurer.settings.nonlife_charge,
        "intangible": requirements.intangible_charge(insurer),
    }
    bscr = requirements.basic_scr(market=market["total"], default=default, life=life["total"], **inputs)
    return {"bscr": bscr, "market": market, "default": default, "life": life, **inputs}


def solvency(insurer, curves, regime):
    settings = insurer.settings
    sheet = opening_balance_sheet(insurer, curves.base)
    best_estimate = sheet.liabilities.best_estimate
    margin = risk_margin(sheet, curves.base.basic, regime)
    deferred_tax = deferred_tax_liability(sheet, margin)
    own_funds = sheet.assets - best_estimate - margin - deferred_tax - settings.other_liabilities

    runs = market_runs(sheet, curves, regime)
    market, direction = market_module(runs, regime)
    life = life_module(sheet)
    default = default_module(sheet, runs, life, regime)
    gross = modules(insurer, market.gross, default.gross, life.charges.gross)
    net = modules(insurer, market.net, default.net, life.charges.net)

    operational = requirements.operational_charge(sheet, gross["bscr"])
    by_provisions = requirements.absorbed_by_provisions(gross["bscr"], net["bscr"], sheet.liabilities.discretionary)
    before_tax = gross["bscr"] + operational - by_provisions
    by_tax = requirements.absorbed_by_tax(before_tax, deferred_tax, settings)
    scr = before_tax - by_tax
    mcr = requirements.minimum_capital(requirements.linear_mcr(sheet), scr)

    by_table = {book.table: sheet.part(book.table).best_estimate for book in sheet.books}
    figures = {
        "assets": sheet.assets,
        "best_estimate": {"total": best_estimate, **by_table},
        "risk_margin": margin,
        "deferred_tax_liability": deferred_tax,
        "own_funds": own_funds,
        "scr": {
            **gross,
            "net": net,
            "operational": operational,
            "absorbed_by_provisions": by_provisions,
            "absorbed_by_tax": by_tax,
            "total": scr,
        },
        "solvency_ratio": own_funds / scr,
        "mcr": mcr,
        "mcr_ratio": own_funds / mcr,
    }
    if insurer.treaties:
        figures["recoverables"] = sheet.recoverables(sheet.liabilities).sum()
    return Solvency(figures, direction, life.lapse_kind, life.splitting, life.mass_lapse_of_payers)
