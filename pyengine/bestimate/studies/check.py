"""Check inputs: all that a valuation would refuse, found by a rehearsal on a few scenarios."""

from dataclasses import dataclass, replace

from bestimate.analyses.fund import check_traced_scenario, scenarios_for_precision
from bestimate.analyses.products import study_products
from bestimate.assembly.consistency import warnings_on_assets, warnings_on_size
from bestimate.assembly.economy import CaseEconomy
from bestimate.assembly.memory import refuse_too_large
from bestimate.assembly.needs import refuse_unmet_needs
from bestimate.assembly.opening import nothing_to_value, open_case
from bestimate.assembly.term_structure import TermStructure, term_structure
from bestimate.balance_sheet.insurer import Insurer
from bestimate.balance_sheet.position import Position
from bestimate.books.stresses import Repricing
from bestimate.capital.market import foreign_currencies
from bestimate.fund.book import FundBook
from bestimate.inputs.case import Case
from bestimate.simulation.blocks import ALL_CORES, Runner

_REHEARSED_SCENARIOS = 256


@dataclass(frozen=True, eq=False)
class Inventory:
    curves: TermStructure
    notes: tuple[str, ...]


def check_case(case: Case, runner: Runner = ALL_CORES) -> Inventory:
    """The tables were checked as they were read."""
    refuse_unmet_needs(case)
    curves = term_structure(case)
    if reason := nothing_to_value(case):  # it may be meant for the curves or the scenarios
        as_read = Insurer(case.books)
        prices = warnings_on_assets(as_read, as_read.after(Repricing(curves.basic, curves.foreign)), case.settings)
        return Inventory(curves, (*curves.notes, *prices, f"warning: a valuation would be refused: {reason}."))
    count = CaseEconomy(case, curves).count
    refuse_too_large(case, "run")
    if case.books_of(FundBook) and case.settings.simulation.trace_scenario > count:
        check_traced_scenario(case.settings, scenarios_for_precision(open_case(case, runner.silent), runner.silent))
    few = min(count, _REHEARSED_SCENARIOS)
    situation = open_case(case.with_settings(scenarios=few, trace_scenario=1), runner.silent)
    situation = replace(situation, scenario_count=few)
    position = Position.of(situation.insurer, situation.market, runner.silent)
    study_products(situation, position, runner.silent)
    foreign_currencies(situation.insurer.holdings_and_units, case.settings.currency)
    notes = (*curves.notes, *situation.economy.notes, *situation.warnings, *warnings_on_size(position))
    return Inventory(curves, notes)
