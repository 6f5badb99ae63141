"""The ruin of a book of annuities, over asset mixes and own funds."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import Curve
from bestimate.errors import InputError
from bestimate.inputs.case import Case
from bestimate.liabilities.annuity_profile import solvency_1_reserve
from bestimate.liabilities.annuity_values import value_annuities
from bestimate.liabilities.ruin import RuinModel, years_of_payments
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.compiled import LANES
from bestimate.simulation.risk_measures import Bounded, bounding_ranks, probability, quantile
from bestimate.studies.economy import CaseEconomy
from bestimate.studies.real_world import premium_notes, real_world
from bestimate.studies.term_structure import term_structure

BOND_SHARES, OWN_FUNDS = np.arange(700, 1001, 25) / 1000, np.arange(0, 21, 2) / 100
FLAT_RATES, EQUITY_FALLS = np.arange(0, 7) / 100, np.arange(0, 5) / 10
AT_THE_END, AT_ANY_DATE = 0, 1
_RATE_MOVES = (-0.01, -0.005, 0.0, 0.005, 0.01)


@dataclass(frozen=True, eq=False)
class Ruin:
    """Own funds are shares of the reserves. Mix -1 is the case's own, after those of the grid."""

    reserves: float
    needed: Floats
    """By kind of bonds, kind of ruin, mix and scenario."""
    bonds: int
    own_funds: float
    level: float
    reserves_by_rate: dict[float, float]
    indexation: float | None
    deterministic: Floats
    """The margin, by flat rate and fall in equity."""
    notes: tuple[str, ...]

    @property
    def margins(self) -> Floats:
        margins: Floats = self.reserves * (1 + self.own_funds) - self.needed[self.bonds, AT_THE_END, -1]
        return margins

    def chance(self, mix: int, own_funds: float, when: int = AT_THE_END, bonds: int | None = None) -> Bounded:
        needed = self.needed[self.bonds if bonds is None else bonds, when, mix]
        return probability(int((needed > self.reserves * (1 + own_funds + 1e-12)).sum()), needed.size)

    def own_funds_needed(self, mix: int, bonds: int | None = None) -> Bounded:
        return quantile(
            self.needed[self.bonds if bonds is None else bonds, AT_THE_END, mix] / self.reserves - 1, 1 - self.level
        )

    @property
    def best_mix(self) -> int:
        """The least ruin at the case's own funds; among equals, the one that needs the least of them."""
        return min(
            range(BOND_SHARES.size),
            key=lambda mix: (self.chance(mix, self.own_funds).value, self.own_funds_needed(mix).value),
        )


def ruin_model(case: Case, runner: Runner) -> tuple[RuinModel, CaseEconomy]:
    settings, economy = case.settings, CaseEconomy(case, term_structure(case))
    if case.annuities is None:
        raise InputError("the ruin study needs an annuities table")
    (rate,), book = settings.need("the reserves of the ruin study", "technical_rate"), case.annuities.contracts
    economy.require_volatilities(True, False)
    scenarios = real_world(
        economy, years_of_payments(book, settings.annuity_expenses, runner.silent), settings.ruin.ruin_bond_term
    )
    mixes, chosen = (
        np.append(BOND_SHARES, settings.ruin.ruin_bond_share),
        (int(settings.ruin.ruin_bonds == "indexed"), -1),
    )
    return RuinModel.of(
        book,
        settings.annuity_expenses,
        rate,
        scenarios,
        settings.expected_inflation,
        settings.ruin.ruin_bond_term,
        mixes,
        chosen,
    ), economy


def study_ruin(case: Case, runner: Runner = ALL_CORES) -> Ruin:
    settings = case.settings
    bounding_ranks(settings.simulation.scenarios, 1 - settings.ruin.ruin_level)
    model, economy = ruin_model(case, runner)
    assert case.annuities is not None
    assert settings.measures.technical_rate is not None
    book, reserves = case.annuities.contracts, float(model.reserves[:, 0].sum())
    if not reserves > 0:
        raise InputError("annuities: the book has no reserves, so there is nothing to ruin")
    needed, paid = (
        np.concatenate(own, axis=-1)
        for own in zip(*runner.map("Simulating ruin", model.block, settings.simulation.scenarios, LANES), strict=True)
    )
    assets, share = reserves * (1 + settings.ruin.ruin_own_funds), settings.ruin.ruin_bond_share
    owed = np.array(
        [
            value_annuities(book, Curve.flat(rate), settings.annuity_expenses, runner.silent).best_estimate
            for rate in FLAT_RATES
        ]
    )
    repriced = (1 + FLAT_RATES) ** -settings.ruin.ruin_bond_term / model.scenarios.curve.discount(
        np.array([float(settings.ruin.ruin_bond_term)])
    )
    rates = [round(settings.measures.technical_rate + move, 10) for move in _RATE_MOVES]
    return Ruin(
        reserves,
        needed,
        model.chosen[0],
        settings.ruin.ruin_own_funds,
        settings.ruin.ruin_level,
        {rate: solvency_1_reserve(book, rate, runner.silent) for rate in rates},
        _affordable_indexation(paid, assets, settings.ruin.ruin_level),
        assets * (share * repriced[:, None] + (1 - share) * (1 - EQUITY_FALLS)) - owed[:, None],
        tuple(premium_notes(economy)),
    )


def _affordable_indexation(discounted: Floats, assets: float, level: float) -> float | None:
    """The further yearly growth of all payments at which ruin has that probability, if within 20% either way."""
    from scipy.optimize import brentq  # slow to import

    def margin(growth: float) -> float:
        return assets - float(np.quantile((1 + growth) ** np.arange(1, len(discounted) + 1) @ discounted, 1 - level))

    return float(brentq(margin, -0.2, 0.2)) if margin(-0.2) > 0 > margin(0.2) else None
