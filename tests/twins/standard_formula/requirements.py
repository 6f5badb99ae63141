"""From the modules to the SCR and the MCR (Articles 87, 203 to 207, and 248 to 251)."""

from tests.twins.standard_formula import figures

MCR_FLOOR = 4_000_000


def basic_scr(*, market, default, life, health, nonlife, intangible):
    """Article 87."""
    modules = {"market": market, "default": default, "life": life, "health": health, "nonlife": nonlife}
    return figures.aggregate(modules, figures.MODULE_CORRELATIONS) + intangible


def intangible_charge(insurer):
    """Article 203."""
    return 0.8 * sum(line.market_value for line in insurer.assets if line.kind == "intangible")


def premium_charge(insurer):
    """Article 204(3)."""
    settings = insurer.settings
    regular_premiums = sum(row.count * row.premium for row in (*insurer.savings, *insurer.protection))
    earned = regular_premiums if settings.earned_premiums is None else settings.earned_premiums
    previous = earned if settings.previous_premiums is None else settings.previous_premiums
    return 0.04 * earned + max(0, 0.04 * (earned - 1.2 * previous))


def provision_charge(sheet):
    """Article 204(4): without the risk margin and unit-linked business, and before reinsurance."""
    return 0.0045 * max(0, sheet.liabilities.best_estimate - sheet.line_of_business("unit-linked").best_estimate)


def operational_charge(sheet, bscr, volume=1):
    """Article 204(1) and (2). `volume` is the share of today's business that is left."""
    insurer = sheet.insurer
    basic_charge = volume * max(premium_charge(insurer), provision_charge(sheet))
    linked_expenses = volume * sum(row.count * row.expense + row.commission * row.value for row in insurer.unit_linked)
    return min(0.3 * bscr, basic_charge) + 0.25 * linked_expenses


def absorbed_by_provisions(gross_bscr, net_bscr, discretionary_benefits):
    """Article 206(1)."""
    return max(0, min(gross_bscr - net_bscr, discretionary_benefits))


def absorbed_by_tax(loss, deferred_tax_liability, settings):
    """Article 207: the tax on the loss, as far as the liability and the justified relief go."""
    return min(settings.tax_rate * loss, deferred_tax_liability + settings.justified_tax_relief)


def linear_mcr(sheet):
    """Article 251. A treaty comes off its own line.

    Recoverables among the assets come off other life business, and any excess off the guaranteed benefits.
    """

    def net_of_treaties(line):
        value = sheet.line_of_business(line)
        return value.best_estimate - sheet.recoverables(value).sum()

    funds = sheet.part("savings")
    recoverables = sum(line.market_value for line in sheet.insurer.assets if line.kind == "reinsurance")
    other_before_reinsurance = max(0, net_of_treaties("other life"))
    excess_recoverables = max(0, recoverables - other_before_reinsurance)
    guaranteed = max(0, net_of_treaties("with profits") - funds.discretionary - excess_recoverables)
    discretionary = max(0, funds.discretionary)
    linked = max(0, net_of_treaties("unit-linked"))
    other = max(0, other_before_reinsurance - recoverables)
    at_risk = sheet.liabilities.capital_at_risk
    return 0.037 * guaranteed - 0.052 * discretionary + 0.007 * linked + 0.021 * other + 0.0007 * at_risk


def minimum_capital(linear, scr):
    """Article 248."""
    combined = min(max(linear, 0.25 * scr), 0.45 * scr)
    return max(combined, MCR_FLOOR)
