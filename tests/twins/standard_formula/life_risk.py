"""The life underwriting risk module (Articles 136 to 143)."""

from dataclasses import replace
from typing import NamedTuple

from tests.twins.standard_formula import figures
from tests.twins.standard_formula.balance_sheet import Charge, charged, worst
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
    "disability": Shock(),  # Article 139, which only another system's flows bear
    "expense": Shock(expense_factor=1.1, extra_inflation=0.01),  # Article 140
    "revision": Shock(revision=0.03),  # Article 141
}
LAPSES = ("lapse_up", "lapse_down", "lapse_mass")
RISKS = ("mortality", "longevity", "disability", "expense", "revision", "lapse", "catastrophe")


class LifeModule(NamedTuple):
    """`shocked_values` has each book's value after each risk's shock.

    `splitting` names the shocks that hit some rows of a fund and spare others. `mass_lapse_of_payers` has what the mass
    lapse does to each row that pays premiums. `mitigation` is, by reinsurer, what it takes off the gross charge.
    """

    charges: Charge
    shocked_values: dict
    lapse_kind: str
    splitting: set
    mass_lapse_of_payers: list
    mitigation: dict


def rows_chosen_together(sheet, book, row):
    """As books and positions: those of the row's contract, or the row alone."""
    contract = dict(enumerate(book.contracts)).get(row)
    if contract is None:
        return [(book, row)]
    return [(other, at) for other in sheet.books for at, name in enumerate(other.contracts) if name == contract]


def costliest_shock(rows, shock):
    """What raises the best estimate most, as the sum of its effects on each row alone. In a tie, nothing happens.

    In a mass lapse, a row that pays premiums may be made paid-up instead of surrendered (Articles 1(14) and 142(6)).
    """
    candidates = [NO_SHOCK, shock]
    if shock.mass_lapse and any(row in book.paying_premiums for book, row in rows):
        candidates.append(replace(shock, made_paid_up=True))

    def best_estimate(candidate):
        return sum(
            book.value(tuple(candidate if at == row else NO_SHOCK for at in range(book.rows))).best_estimate
            for book, row in rows
        )

    return max(candidates, key=best_estimate)


def shocks_by_row(sheet, book, name):
    shock = Shock(stress=name) if book.table == "cash_flows" else (ON_EVERY_POLICY | ONLY_WHERE_PROVISIONS_RISE)[name]
    if name in ON_EVERY_POLICY:
        return (shock,) * book.rows
    return tuple(costliest_shock(rows_chosen_together(sheet, book, row), shock) for row in range(book.rows))


def spares_some_rows_only(shocks):
    return 0 < shocks.count(NO_SHOCK) < len(shocks)


def life_charge(charges):
    """Article 136(2)."""
    return figures.aggregate({risk: charges[risk] for risk in RISKS}, figures.LIFE_CORRELATIONS)


def life_module(sheet):
    names = (*ONLY_WHERE_PROVISIONS_RISE, *ON_EVERY_POLICY)
    shocks = {name: {book: shocks_by_row(sheet, book, name) for book in sheet.books} for name in names}
    values = {name: [book.value(shocks[name][book]) for book in sheet.books] for name in names}

    def losses(without=None):
        return {name: charged(sheet.net_loss(sheet.liabilities, total(values[name]), without)) for name in names}

    def module(changes, side, lapse):
        charges = {name: getattr(change, side) for name, change in changes.items()}
        charges["lapse"] = charges[lapse]
        charges["disability"] += sheet.insurer.settings.disability_charge
        charges["total"] = life_charge(charges)
        return charges

    def on_gross_losses_alone(without=None):
        return max(module(losses(without), "gross", lapse)["total"] for lapse in LAPSES)

    lapse_kind = worst({name: loss for name, loss in losses().items() if name in LAPSES})
    reinsurers = {treaty.reinsurer for treaty in sheet.insurer.treaties}
    return LifeModule(
        charges=Charge(gross=module(losses(), "gross", lapse_kind), net=module(losses(), "net", lapse_kind)),
        mitigation={name: max(0, on_gross_losses_alone(name) - on_gross_losses_alone()) for name in reinsurers},
        shocked_values=values | {"lapse": values[lapse_kind]},
        lapse_kind=lapse_kind,
        splitting={name for name in names if any(map(spares_some_rows_only, shocks[name].values()))},
        mass_lapse_of_payers=[shocks["lapse_mass"][book][row] for book in sheet.books for row in book.paying_premiums],
    )
