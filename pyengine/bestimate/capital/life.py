"""The life underwriting module, Articles 136 to 143."""

from bestimate.balance_sheet.insurer import Insurer
from bestimate.balance_sheet.position import Position
from bestimate.books.book import Book
from bestimate.books.stresses import (
    Catastrophe,
    ExpenseRise,
    LapseRateChange,
    MassLapse,
    MortalityFall,
    MortalityRise,
    PolicyStress,
    Revision,
    Stress,
)
from bestimate.books.values import PolicyEffects
from bestimate.capital import choice_error
from bestimate.capital.inputs import CapitalInputs
from bestimate.capital.losses import Basis, Losses, Shocked, worst
from bestimate.rules.figures import Rules
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import Simulated, total

LAPSE_SHOCKS = ("lapse_up", "lapse_down", "lapse_mass")


def mortality_shock(rules: Rules) -> MortalityRise:
    """Article 137: death rates rise by 15% for good, on the policies whose provisions then rise."""
    return MortalityRise(factor=1 + rules.figure("mortality_shock"))


def longevity_shock(rules: Rules) -> MortalityFall:
    """Article 138: death rates fall by 20% for good, on the policies whose provisions then rise."""
    return MortalityFall(factor=1 - rules.figure("longevity_shock"))


def expense_shock(rules: Rules) -> ExpenseRise:
    """Article 140: expenses rise by 10%, commissions too (EIOPA's Q&A 1995), and their inflation by 1 point."""
    return ExpenseRise(
        factor=1 + rules.figure("expense_shock"), extra_inflation=rules.figure("expense_inflation_shock")
    )


def revision_shock(rules: Rules) -> Revision:
    """Article 141: the annuities that may be revised rise by 3% for good."""
    return Revision(rise=rules.figure("revision_shock"))


def lapse_up_shock(rules: Rules) -> LapseRateChange:
    """Article 142(2): lapse rates rise by 50% for good, to at most 100%, where that raises provisions.

    Each rate becomes min(factor x rate, 1). Partial surrenders count as lapses (paragraph 4).
    """
    return LapseRateChange(factor=1 + rules.figure("lapse_shock"))


def lapse_down_shock(rules: Rules) -> LapseRateChange:
    """Article 142(3): lapse rates fall by 50% for good, by at most 20 points, where that raises provisions.

    Each rate becomes max(factor x rate, rate - largest_fall).
    """
    return LapseRateChange(factor=1 - rules.figure("lapse_shock"), largest_fall=rules.figure("largest_lapse_fall"))


def mass_lapse_shock(rules: Rules, fixed_expense_share: float) -> MassLapse:
    """Article 142(6): of the policies whose surrender raises provisions, 40% leave at once.

    In the management of group pension funds 70% leave (point (a)). Fixed costs stay (EIOPA's Q&A 1678).
    """
    return MassLapse(
        share=rules.figure("mass_lapse"),
        share_of_group_pensions=rules.figure("mass_lapse_of_groups"),
        fixed_expense_share=fixed_expense_share,
    )


def lapse_charge(losses: Losses, basis: Basis) -> Simulated:
    """Article 142(1): the largest of the three. Paragraph 7: gross, it is that of the largest net loss."""
    return losses[worst(losses, *LAPSE_SHOCKS)].on(basis)


def catastrophe_shock(rules: Rules) -> Catastrophe:
    """Article 143: the coming year's death rates rise by 0.15 points, on the policies whose provisions then rise."""
    return Catastrophe(first_year_rise=rules.figure("catastrophe_shock"))


def where_provisions_rise(book: Book, shock: Stress, effects: PolicyEffects | None) -> Book:
    """Articles 137(2), 138(2), 142(2), (3) and (6), and 143(2): a gain on one policy offsets no loss on another.

    Without effects by policy, the shock hits the whole book.
    """
    if effects is None or not isinstance(shock, PolicyStress):
        return book.after(shock)
    exposed = effects.provisions.values > 0
    return book.after(shock.confined_to(exposed)) if exposed.any() else book


def life_shocks(base: Position, inputs: CapitalInputs, runner: Runner) -> dict[str, Shocked]:
    rules = inputs.rules
    shocks = {
        "mortality": mortality_shock(rules),
        "longevity": longevity_shock(rules),
        "expense": expense_shock(rules),
        "revision": revision_shock(rules),
        "lapse_up": lapse_up_shock(rules),
        "lapse_down": lapse_down_shock(rules),
        "lapse_mass": mass_lapse_shock(rules, inputs.fixed_expense_share),
        "catastrophe": catastrophe_shock(rules),
    }
    by_policy = {name: shock for name, shock in shocks.items() if isinstance(shock, PolicyStress)}
    by_book = [book.effects_by_policy(by_policy, value, base.market, runner.silent) for book, value in base.entries]
    shocked = {}
    for name, shock in shocks.items():
        effects = [by_shock.get(name) for by_shock in by_book]
        books = (
            where_provisions_rise(book, shock, effect) for book, effect in zip(base.insurer.books, effects, strict=True)
        )
        shocked[name] = Shocked(
            Insurer(tuple(books)),
            base.market,
            choice_of_provisions=total(choice_error.in_provisions(effect) for effect in effects if effect),
            choice_of_discretionary=total(choice_error.in_discretionary(effect) for effect in effects if effect),
        )
    return shocked


def life_charges(losses: Losses, basis: Basis, inputs: CapitalInputs) -> dict[str, Simulated]:
    """The sub-modules of Article 136. That of disability (Article 139) is worked out elsewhere."""
    return {
        "mortality": losses["mortality"].on(basis),
        "longevity": losses["longevity"].on(basis),
        "disability": Simulated.of(inputs.disability_charge),
        "expense": losses["expense"].on(basis),
        "revision": losses["revision"].on(basis),
        "lapse": lapse_charge(losses, basis),
        "catastrophe": losses["catastrophe"].on(basis),
    }
