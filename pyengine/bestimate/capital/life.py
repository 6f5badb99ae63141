"""The life underwriting module, Articles 136 to 143."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from bestimate.arrays import Flags
from bestimate.balance_sheet.insurer import Insurer
from bestimate.balance_sheet.position import Position
from bestimate.books.book import Book
from bestimate.books.stresses import (
    Catastrophe,
    Disability,
    ExpenseRise,
    LapseRateChange,
    MassLapse,
    MassPaidUp,
    MortalityFall,
    MortalityRise,
    PolicyStress,
    Revision,
    Stress,
)
from bestimate.books.values import PolicyEffects
from bestimate.capital import choice_error
from bestimate.capital.contracts import pooled
from bestimate.capital.inputs import CapitalInputs
from bestimate.capital.losses import Basis, Loss, Losses, Shocked, worst
from bestimate.rules.figures import Rules
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import ZERO, Simulated, either, total

_RISKS_OF_ONE_SHOCK = ("mortality", "longevity", "disability", "expense", "revision", "catastrophe")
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


def paid_up_shock(rules: Rules) -> MassPaidUp:
    """A policy may also discontinue by stopping its premiums (Articles 142(6) and 1(14))."""
    return MassPaidUp(share=rules.figure("mass_lapse"), share_of_group_pensions=rules.figure("mass_lapse_of_groups"))


def lapse_loss(losses: Losses) -> Loss:
    """Article 142(1): the largest of the three. Paragraph 7: gross, it is that of the largest net loss."""
    return losses[worst(losses, *LAPSE_SHOCKS)]


def catastrophe_shock(rules: Rules) -> Catastrophe:
    """Article 143: the coming year's death rates rise by 0.15 points, on the policies whose provisions then rise."""
    return Catastrophe(first_year_rise=rules.figure("catastrophe_shock"))


class Exposure(NamedTuple):
    """A book once a shock has hit its exposed policies, and the effects whose sign made each choice."""

    book: Book
    choices: tuple[PolicyEffects, ...] = ()


def where_provisions_rise(book: Book, shock: Stress, effects: PolicyEffects | None) -> Exposure:
    """Articles 137(2), 138(2), 142(2), (3) and (6), and 143(2): a gain on one policy offsets no loss on another.

    Without effects by policy, the shock hits the whole book.
    """
    if effects is None or not isinstance(shock, PolicyStress):
        return Exposure(book.after(shock))
    return Exposure(_confined(book, shock, effects.provisions.values > 0), (effects,))


def worse_discontinuance(
    book: Book, surrender: MassLapse, if_surrendered: PolicyEffects, paid_up: MassPaidUp, if_paid_up: PolicyEffects
) -> Exposure:
    """Each policy discontinues in the way that raises its provisions more, if either does (Article 142(6))."""
    stops_paying = if_paid_up.provisions.values > if_surrendered.provisions.values
    leaves = ~stops_paying
    worse = PolicyEffects(
        provisions=either(stops_paying, if_paid_up.provisions, if_surrendered.provisions),
        discretionary=either(stops_paying, if_paid_up.discretionary, if_surrendered.discretionary),
    )
    is_exposed = worse.provisions.values > 0
    hurts_either_way = np.minimum(if_paid_up.provisions.values, if_surrendered.provisions.values) > 0
    between_the_two = PolicyEffects(
        provisions=either(hurts_either_way, if_paid_up.provisions - if_surrendered.provisions, ZERO),
        discretionary=either(hurts_either_way, if_paid_up.discretionary - if_surrendered.discretionary, ZERO),
    )
    with_fewer_premiums = _confined(book, paid_up, is_exposed & stops_paying)
    return Exposure(_confined(with_fewer_premiums, surrender, is_exposed & leaves), (worse, between_the_two))


def _confined(book: Book, shock: PolicyStress, policies: Flags) -> Book:
    return book.after(shock.confined_to(policies)) if policies.any() else book


def _shocks(inputs: CapitalInputs) -> dict[str, Stress]:
    """By their names in results.json."""
    rules = inputs.rules
    return {
        "mortality": mortality_shock(rules),
        "longevity": longevity_shock(rules),
        "disability": Disability(),
        "expense": expense_shock(rules),
        "revision": revision_shock(rules),
        "lapse_up": lapse_up_shock(rules),
        "lapse_down": lapse_down_shock(rules),
        "lapse_mass": mass_lapse_shock(rules, inputs.fixed_expense_share),
        "catastrophe": catastrophe_shock(rules),
    }


def _effects(base: Position, inputs: CapitalInputs, runner: Runner) -> list[dict[str, PolicyEffects]]:
    """By book and shock. The parts of one contract have the effect of their sum."""
    shocks = {name: shock for name, shock in _shocks(inputs).items() if isinstance(shock, PolicyStress)}
    shocks["paid_up"] = paid_up_shock(inputs.rules)
    by_book = [entry.book.effects_by_policy(shocks, entry.value, base.market, runner) for entry in base.entries]
    contracts = [book.contract_ids for book in base.insurer.books]
    for name in (name for name in shocks if any(name in effects for effects in by_book)):
        # A part that the shock leaves alone still has to choose as the rest of its contract does.
        found = [
            effects.get(name, None if ids is None else PolicyEffects(ZERO))
            for effects, ids in zip(by_book, contracts, strict=True)
        ]
        for effects, together in zip(by_book, pooled(contracts, found), strict=True):
            effects |= {name: together} if together else {}
    return by_book


def _exposures(book: Book, effects: Mapping[str, PolicyEffects], inputs: CapitalInputs) -> dict[str, Exposure]:
    """One book under each shock of the module."""
    exposures = {}
    for name, shock in _shocks(inputs).items():
        if isinstance(shock, MassLapse) and "paid_up" in effects:
            if_surrendered = effects.get(name, PolicyEffects(ZERO))
            paid_up = paid_up_shock(inputs.rules)
            exposures[name] = worse_discontinuance(book, shock, if_surrendered, paid_up, effects["paid_up"])
        else:
            exposures[name] = where_provisions_rise(book, shock, effects.get(name))
    return exposures


def life_shocks(base: Position, inputs: CapitalInputs, runner: Runner) -> dict[str, Shocked]:
    effects = _effects(base, inputs, runner.silent)
    by_book = [_exposures(book, found, inputs) for book, found in zip(base.insurer.books, effects, strict=True)]
    shocked = {}
    for name in _shocks(inputs):
        exposures = [by_shock[name] for by_shock in by_book]
        choices = [choice for exposure in exposures for choice in exposure.choices]
        shocked[name] = Shocked(
            Insurer(tuple(exposure.book for exposure in exposures)),
            base.market,
            choice_of_provisions=total(map(choice_error.in_provisions, choices)),
            choice_of_discretionary=total(map(choice_error.in_discretionary, choices)),
        )
    return shocked


def life_losses(losses: Losses) -> dict[str, Loss]:
    """The sub-modules of Article 136."""
    by_shock = {risk: loss for risk, loss in losses.items() if risk in _RISKS_OF_ONE_SHOCK}
    return by_shock | {"lapse": lapse_loss(losses)}


def life_charges(losses: Losses, basis: Basis, inputs: CapitalInputs) -> dict[str, Simulated]:
    """In the order of the matrix. A charge for disability that was worked out elsewhere adds to the books' own."""
    charges = {risk: loss.on(basis) for risk, loss in life_losses(losses).items()}
    charges["disability"] += inputs.disability_charge
    return {risk: charges[risk] for risk in inputs.rules["correlation_life"].keys}
