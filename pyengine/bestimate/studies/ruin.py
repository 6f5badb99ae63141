"""The ruin of a book of annuities, over asset mixes and own funds."""

from collections.abc import Iterator

import numpy as np

from bestimate.arrays import Floats
from bestimate.assembly.economy import CaseEconomy
from bestimate.assembly.real_world import premium_notes, real_world
from bestimate.assembly.term_structure import term_structure
from bestimate.curves.curve import Curve
from bestimate.errors import InputError
from bestimate.fund.book import FundBook
from bestimate.inputs.case import Case
from bestimate.inputs.settings.studies import RuinSettings
from bestimate.liabilities.annuities.book import AnnuityBook
from bestimate.liabilities.annuities.profile import solvency_1_reserve
from bestimate.liabilities.annuities.ruin import RuinModel, years_of_payments
from bestimate.liabilities.annuities.ruin_outcomes import (
    BOND_SHARES,
    EQUITY_FALLS,
    FLAT_RATES,
    BondKind,
    Ruin,
    affordable_indexation,
)
from bestimate.simulation.blocks import ALL_CORES, Runner
from bestimate.simulation.compiled import LANES
from bestimate.simulation.risk_measures import bounding_ranks

_RATE_MOVES = (-0.01, -0.005, 0.0, 0.005, 0.01)


def _annuities(case: Case) -> AnnuityBook:
    for book in case.books_of(AnnuityBook):
        if book.contracts.pays_at_death.any():
            raise InputError(
                "the ruin study does not cover payments at death; clear the columns pays_accrued and refund"
            )
        return book
    if _has_annuities_in_a_fund(case):
        raise InputError("the ruin study does not cover annuities in a fund; clear their column fund")
    raise InputError("the ruin study needs an annuities table")


def _has_annuities_in_a_fund(case: Case) -> bool:
    return any(book.fund.annuities for book in case.books_of(FundBook))


def _warnings_on_scope(case: Case, book: AnnuityBook) -> Iterator[str]:
    if _has_annuities_in_a_fund(case):
        yield "warning: this study leaves out the annuities in a fund. To count them with no bonus, clear their fund."
    if book.treaties:
        yield (
            "warning: this study leaves out the treaties, so its reserves and payments are gross of reinsurance. "
            "For the net figures, enter the retained annuities."
        )


def ruin_model(case: Case, runner: Runner) -> tuple[RuinModel, CaseEconomy]:
    settings = case.settings
    economy = CaseEconomy(case, term_structure(case))
    book = _annuities(case)
    (technical_rate,) = settings.need("the reserves of the ruin study", "technical_rate")
    economy.require_volatilities(["equity"])
    bond_term = settings.ruin.ruin_bond_term
    scenarios = real_world(economy, years_of_payments(book.contracts, book.expenses, runner.silent), bond_term)
    model = RuinModel.of(
        book.contracts,
        book.expenses,
        technical_rate=technical_rate,
        scenarios=scenarios,
        inflation=settings.expected_inflation,
        bond_term=bond_term,
        bond_shares=np.append(BOND_SHARES, settings.ruin.ruin_bond_share),
        holds_indexed_bonds=settings.ruin.ruin_bonds == "indexed",
    )
    return model, economy


def study_ruin(case: Case, runner: Runner = ALL_CORES) -> Ruin:
    plan = case.settings.ruin
    count = case.settings.simulation.scenarios
    bounding_ranks(count, 1 - plan.ruin_level)
    model, economy = ruin_model(case, runner)
    book = _annuities(case)
    assert book.technical_rate is not None
    reserves = float(model.reserves[:, 0].sum())
    if not reserves > 0:
        raise InputError("annuities: the book has no reserves, so there is nothing to ruin")
    blocks = list(runner.map("Simulating ruin", model.block, count, LANES))
    payments = np.concatenate([paid for _, paid in blocks], axis=-1)
    assets = reserves * (1 + plan.ruin_own_funds)
    rates = [round(book.technical_rate + move, 10) for move in _RATE_MOVES]
    return Ruin(
        reserves=reserves,
        needed=np.concatenate([needed for needed, _ in blocks], axis=-1),
        bond_kind=BondKind.INDEXED if model.holds_indexed_bonds else BondKind.FIXED,
        own_funds=plan.ruin_own_funds,
        level=plan.ruin_level,
        reserves_by_rate={rate: solvency_1_reserve(book.contracts, rate, runner.silent) for rate in rates},
        indexation=affordable_indexation(payments, assets, plan.ruin_level),
        deterministic=_margins_at_once(book, assets, model.scenarios.curve, plan, runner.silent),
        notes=(*_warnings_on_scope(case, book), *premium_notes(economy)),
    )


def _margins_at_once(book: AnnuityBook, assets: float, curve: Curve, plan: RuinSettings, runner: Runner) -> Floats:
    """By flat rate, down, and fall in equity, across."""
    owed = np.array([book.discounted(Curve.flat(rate), runner).best_estimate for rate in FLAT_RATES])
    bond_prices = (1 + FLAT_RATES) ** -plan.ruin_bond_term / curve.discount(float(plan.ruin_bond_term))
    left = plan.ruin_bond_share * bond_prices[:, None] + (1 - plan.ruin_bond_share) * (1 - EQUITY_FALLS)
    margins: Floats = assets * left - owed[:, None]
    return margins
