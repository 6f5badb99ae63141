"""Sheets laid out like the quantitative reporting templates. They are for reading and copying, not for filing."""

from collections.abc import Sequence

from bestimate.arrays import Flags
from bestimate.assets.labels import among
from bestimate.books.book import LineOfBusiness
from bestimate.capital.standard_formula import Solvency
from bestimate.reports.figures import named
from bestimate.reports.pages import Field, Workbook
from bestimate.reports.solvency_pages import INDENT
from bestimate.reports.styles import MONEY
from bestimate.simulation.simulated import Amount, Simulated

_LINE_COLUMNS = {
    LineOfBusiness.WITH_PROFITS: "With profits, C0020",
    LineOfBusiness.UNIT_LINKED: "Unit-linked, C0030",
    LineOfBusiness.OTHER_LIFE: "Other life, C0060",
}
_MODULE_ROWS = {"market": 10, "default": 20, "life": 30, "health": 40, "nonlife": 50}
_RISK_ROWS = {
    "market": {
        "interest": 100,
        "interest_down": 110,
        "interest_up": 120,
        "equity": 200,
        "equity_type_1": 210,
        "equity_other": 250,
        "property": 300,
        "spread": 400,
        "spread_bonds": 410,
        "spread_derivatives_down": 430,
        "spread_derivatives_up": 440,
        "spread_securitisations": 450,
        "concentration": 500,
        "currency": 600,
    },
    "life": {
        "mortality": 100,
        "longevity": 200,
        "disability": 300,
        "lapse": 400,
        "lapse_up": 410,
        "lapse_down": 420,
        "lapse_mass": 430,
        "expense": 500,
        "revision": 600,
        "catastrophe": 700,
    },
}

ByLine = dict[LineOfBusiness, float]


class _Row:
    def __init__(self, number: int, label: str, *amounts: "Amount | None") -> None:
        self.code = f"R{number:04}"
        self.label = label
        self.amounts = [None if amount is None else Simulated.of(amount).value for amount in amounts]


def _sheet(workbook: Workbook, code: str, title: str, columns: Sequence[str], rows: Sequence[_Row]) -> None:
    page = workbook.page(
        code, f"{code}: {title}", "Laid out like the template; rows that the case cannot fill are left out."
    )
    labels = Field("Item", [row.label for row in rows])
    codes = Field("Row", [row.code for row in rows])
    amounts = (Field(column, [row.amounts[at] for row in rows], MONEY) for at, column in enumerate(columns))
    page.table([labels, codes, *amounts], total_row=True)


def draw_templates(workbook: Workbook, solvency: Solvency) -> None:
    estimates = {line: solvency.position.best_estimate_of(line).value for line in _LINE_COLUMNS}
    size = sum(map(abs, estimates.values())) or 1.0
    margins = {line: solvency.risk_margin.value * abs(estimate) / size for line, estimate in estimates.items()}
    _balance_sheet(workbook, solvency, estimates, margins)
    _provisions(workbook, solvency, estimates, margins)
    _scr(workbook, solvency)
    _module(workbook, solvency, "S.26.01", "market")
    _module(workbook, solvency, "S.26.03", "life")


def _balance_sheet(workbook: Workbook, solvency: Solvency, estimates: ByLine, margins: ByLine) -> None:
    position = solvency.position
    linked = LineOfBusiness.UNIT_LINKED
    not_linked = (LineOfBusiness.WITH_PROFITS, LineOfBusiness.OTHER_LIFE)
    units = sum(entry.value.assets for entry in position.entries_of(linked))
    held = position.insurer.holdings
    on_contracts = held.by_contract(held.market_value * (held.is_derivative & held.is_direct))
    owed_on_derivatives = -on_contracts[on_contracts < 0].sum()
    is_public = among(held.category, "government", "sovereign")

    def direct(*kinds: str, chosen: Flags | bool = True) -> float:
        return float(held.market_value[held.is_direct & held.of_kind(*kinds) & chosen].sum())

    bonds = ("bond", "indexed_bond", "floating_rate_note")
    rows = [
        _Row(30, "Intangible assets", direct("intangible")),
        _Row(80, "Property", direct("property")),
        _Row(100, "Equities", direct("equity")),
        _Row(140, "Government bonds", direct(*bonds, chosen=is_public)),
        _Row(150, "Corporate bonds", direct(*bonds, chosen=~is_public)),
        _Row(170, "Collateralised securities", direct("securitisation")),
        _Row(180, "Collective investment undertakings", held.market_value[~held.is_direct].sum()),
        _Row(190, "Derivatives", on_contracts[on_contracts > 0].sum()),
        _Row(200, "Deposits other than cash equivalents", direct("term_deposit")),
        _Row(210, "Other investments", direct("other")),
        _Row(220, "Assets held for unit-linked contracts", units),
        _Row(230, "Loans and mortgages", direct("loan", "mortgage")),
        _Row(270, "Reinsurance recoverables", direct("reinsurance") + position.recoverable_of(*LineOfBusiness)),
        _Row(360, "Receivables", direct("receivable", "overdue_receivable")),
        _Row(410, "Cash", direct("cash")),
        _Row(500, "Total assets", position.assets + owed_on_derivatives),
        _Row(670, "Life: best estimate", sum(estimates[line] for line in not_linked)),
        _Row(680, "Life: risk margin", sum(margins[line] for line in not_linked)),
        _Row(710, "Unit-linked: best estimate", estimates[linked]),
        _Row(720, "Unit-linked: risk margin", margins[linked]),
        _Row(780, "Deferred tax liabilities", solvency.deferred_tax),
        _Row(790, "Derivatives", owed_on_derivatives),
        _Row(880, "Other liabilities", solvency.inputs.other_liabilities),
        _Row(900, "Total liabilities", position.assets + owed_on_derivatives - solvency.own_funds),
        _Row(1000, "Excess of assets over liabilities", solvency.own_funds),
    ]
    _sheet(workbook, "S.02.01", "balance sheet", ("Solvency II value, C0010",), rows)


def _provisions(workbook: Workbook, solvency: Solvency, estimates: ByLine, margins: ByLine) -> None:
    def row(number: int, label: str, by_line: ByLine) -> _Row:
        return _Row(number, label, *by_line.values(), sum(by_line.values()))

    recoverables = {line: solvency.position.recoverable_of(line) for line in estimates}
    rows = [
        row(30, "Gross best estimate", estimates),
        row(80, "Recoverables under treaties, after expected default", recoverables),
        row(
            90,
            "Best estimate less those recoverables",
            {line: estimates[line] - recoverables[line] for line in estimates},
        ),
        row(100, "Risk margin, pro rata", margins),
        row(200, "Technical provisions", {line: estimates[line] + margins[line] for line in estimates}),
    ]
    _sheet(workbook, "S.12.01", "life technical provisions", (*_LINE_COLUMNS.values(), "Total, C0150"), rows)


def _scr(workbook: Workbook, solvency: Solvency) -> None:
    net = solvency.net
    gross = solvency.gross
    rows = [
        *(_Row(row, named(module), net.modules[module], gross.modules[module]) for module, row in _MODULE_ROWS.items()),
        _Row(60, "Diversification", net.diversification(), gross.diversification()),
        _Row(70, "Intangible asset risk", net.intangible, gross.intangible),
        _Row(100, "Basic SCR", net.bscr, gross.bscr),
        _Row(130, "Operational risk", None, solvency.operational),
        _Row(140, "Loss-absorbing capacity of provisions", None, -solvency.absorbed_by_provisions),
        _Row(150, "Loss-absorbing capacity of deferred taxes", None, -solvency.absorbed_by_tax),
        _Row(220, "Solvency capital requirement", None, solvency.scr),
    ]
    _sheet(workbook, "S.25.01", "SCR, standard formula", ("Net, C0030", "Gross, C0040"), rows)


def _module(workbook: Workbook, solvency: Solvency, code: str, module: str) -> None:
    net = solvency.net
    gross = solvency.gross
    rows = []
    for name, number in _RISK_ROWS[module].items():
        if name in net.risks[module]:
            rows.append(_Row(number, named(name), net.risks[module][name], gross.risks[module][name]))
        else:
            loss = solvency.revaluations.losses[name]
            rows.append(_Row(number, INDENT + named(name), loss.net, loss.gross))
    last = max(_RISK_ROWS[module].values())
    rows.append(_Row(last + 100, "Diversification", net.diversification(module), gross.diversification(module)))
    rows.append(_Row(last + 200, f"Total {module} risk", net.modules[module], gross.modules[module]))
    _sheet(workbook, code, f"{module} risk", ("Net, C0060", "Gross, C0080"), rows)
