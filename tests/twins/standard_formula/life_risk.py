"""The life underwriting risk module (Articles 136 to 143)."""

from typing import NamedTuple

from tests.twins.standard_formula import figures
from tests.twins.standard_formula.balance_sheet import Charge, charged, loss, worst
from tests.twins.standard_formula.policies import NO_SHOCK, Shock, total

ONLY_WHERE_PROVISIONS_RISE = {
    "mortality": Shock(mortality_factor=1.15),  # Article 137
    "longevity": Shock(mortality_factor=0.8),  # Article 138
    "lapse_up": Shock(lapse_factor=1.5),  # Article 142(2)
    "lapse_down": Shock(lapse_factor=0.5),  # Article 142(3)
    "lapse_mass": Shock(mass_lapse=0.4, mass_lapse_of_groups=0.7),  # Article 142(6)
    "catastrophe": Shock(extra_deaths_this_year=0.0015),  # Article 143
}
ON_EVERY_POLICY = {
    "expense": Shock(expense_factor=1.1, extra_inflation=0.01),  # Article 140
    "revision": Shock(revision=0.03),  # Article 141
}
RISKS = ("mortality", "longevity", "disability", "expense", "revision", "lapse", "catastrophe")


class LifeModule(NamedTuple):
    """`splitting` names the shocks that hit some rows of a fund and spare others."""

    charges: Charge
    lapse_kind: str
    splitting: set


def exposed_rows(book, base, shock):
    """For each row, whether the shock on that row alone raises the best estimate."""

    def alone(chosen):
        return tuple(shock if row == chosen else NO_SHOCK for row in range(book.rows))

    return [book.value(alone(row)).best_estimate > base.best_estimate for row in range(book.rows)]


def life_loss(sheet, shock, exposed):
    """`exposed` says, book by book, which rows take the shock."""
    shocks = [tuple(shock if hit else NO_SHOCK for hit in rows) for rows in exposed]
    after = [book.value(by_row) for book, by_row in zip(sheet.books, shocks, strict=True)]
    return loss(sheet.liabilities, total(after))


def life_charge(charges):
    """Article 136(2)."""
    return figures.aggregate({risk: charges[risk] for risk in RISKS}, figures.LIFE_CORRELATIONS)


def life_module(sheet):
    losses = {}
    splitting = set()
    for name, shock in ONLY_WHERE_PROVISIONS_RISE.items():
        exposed = [exposed_rows(book, base, shock) for book, base in zip(sheet.books, sheet.values, strict=True)]
        losses[name] = life_loss(sheet, shock, exposed)
        if any(any(rows) and not all(rows) for rows in exposed):
            splitting.add(name)
    for name, shock in ON_EVERY_POLICY.items():
        losses[name] = life_loss(sheet, shock, [[True] * book.rows for book in sheet.books])
    lapse_kind = worst({name: losses[name] for name in ("lapse_up", "lapse_down", "lapse_mass")})

    def module(side):
        charges = {name: getattr(charged(change), side) for name, change in losses.items()}
        charges["lapse"] = charges[lapse_kind]
        charges["disability"] = sheet.insurer.settings.disability_charge
        charges["total"] = life_charge(charges)
        return charges

    return LifeModule(Charge(gross=module("gross"), net=module("net")), lapse_kind, splitting)
