"""All the templates of a valuation, with their identities as checks."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from bestimate.analyses.templates import modules, own_funds, provisions, requirements
from bestimate.analyses.templates.balance_sheet import balance_sheet
from bestimate.analyses.templates.by_line import Provisions, provisions_by_line
from bestimate.analyses.templates.forms import Cell, Template
from bestimate.analyses.templates.identities import identities
from bestimate.analyses.templates.provisions import DisclosedBook
from bestimate.analyses.without_measures import without_measures
from bestimate.assembly.situation import Situation
from bestimate.balance_sheet.position import Position
from bestimate.books.disclosure import Disclosure
from bestimate.books.fixed_flows import FixedFlowBook
from bestimate.capital.inputs import CapitalInputs
from bestimate.capital.standard_formula import Solvency
from bestimate.limits import MAX_YEARS
from bestimate.simulation.blocks import Runner
from bestimate.simulation.checks import Check

_LARGEST_GAP = 1e-9
_NO_FLOWS = Disclosure(benefits=np.zeros(MAX_YEARS), expenses=np.zeros(MAX_YEARS), value_of_expenses=0.0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Filing:
    templates: tuple[Template, ...]
    provisions: Provisions
    checks: tuple[Check, ...]
    notes: tuple[str, ...]


def fill_templates(situation: Situation, main: Solvency, runner: Runner) -> Filing:
    without = without_measures(situation, main, runner)
    by_line = provisions_by_line(main)
    books, notes = _disclosed(main.position, runner.silent)
    templates = (
        balance_sheet(main, by_line),
        provisions.life_provisions(books, by_line, without),
        provisions.cash_flows(books),
        own_funds.impact_of_measures(without),
        own_funds.own_funds(main, situation.case.settings.own_funds),
        requirements.scr(main),
        modules.market_risk(main),
        modules.default_risk(main),
        modules.life_risk(main),
        requirements.mcr(main),
    )
    if main.inputs.deferred_tax_liability is not None and without.no_matching is not main:
        notes.append(
            "settings, deferred_tax_liability: warning: S.22.01 keeps it as stated, so the impacts there are before "
            "tax. Clear it to let the tax follow them."
        )
    checks, faults = check_identities(dict(cell for template in templates for cell in template.cells()), main.inputs)
    return Filing(templates=templates, provisions=by_line, checks=tuple(checks), notes=(*notes, *faults))


def _disclosed(position: Position, runner: Runner) -> tuple[list[DisclosedBook], list[str]]:
    books = []
    notes = []
    for book, value in position.entries:
        if book.line is None:
            continue
        disclosure = book.disclosure(value, position.market, runner)
        if disclosure is None:
            notes.append(f"{book.name}: warning: it gives no cash flows, so S.13.01 leaves it out. Add them there.")
        elif not isinstance(book, FixedFlowBook):
            disclosure = disclosure.tied_to(value.best_estimate.value, position.market.curves.with_va)
        books.append(DisclosedBook(book.line, book, value, disclosure or _NO_FLOWS))
    return books, notes


def check_identities(cells: Mapping[Cell, float], inputs: CapitalInputs) -> tuple[list[Check], list[str]]:
    """A check for each template, and a warning that names each cell at fault."""
    size = max(abs(value) for (code, _, _), value in cells.items() if code in ("S.02.01", "S.25.01")) or 1.0
    checks = []
    faults = []
    for name, expected in identities(cells, inputs).items():
        gaps = [(cells.get(identity.cell, 0.0) - identity.expected) / size for identity in expected]
        where = "between templates" if name == "between" else f"of {name}"
        title = f"Largest gap in the {len(gaps)} identities {where}, as a share of the balance sheet"
        checks.append(Check(f"identities_{name.replace('.', '_')}", title, max(gaps, key=abs), _LARGEST_GAP))
        faults += [
            f"warning: {identity.place} should be {identity.expected:,.2f} by the other cells. Do not file it."
            for identity, gap in zip(expected, gaps, strict=True)
            if not abs(gap) <= _LARGEST_GAP
        ]
    return checks, faults
