"""The pages of a report that show the solvency position."""

from collections.abc import Mapping
from dataclasses import dataclass

from bestimate.analyses.sensitivities import Month
from bestimate.analyses.side_runs import Outcome
from bestimate.capital.basic_scr import contributions_to_bscr
from bestimate.capital.standard_formula import Solvency
from bestimate.reports.charts import chart, tornado
from bestimate.reports.figures import error_of, named, simulated, value_of
from bestimate.reports.pages import Field, Page, Workbook
from bestimate.reports.paper import Printed
from bestimate.reports.styles import MONEY, PERCENT, POINTS, UNSIGNED_POINTS, WHOLE
from bestimate.simulation.simulated import Simulated

INDENT = "    "


@dataclass(frozen=True)
class _Branch:
    label: str
    gross: Simulated
    net: Simulated
    contribution: float | None = None
    is_leaf: bool = False


def _branches(solvency: Solvency) -> list[_Branch]:
    gross = solvency.gross
    net = solvency.net
    parts = contributions_to_bscr(gross, solvency.inputs)
    branches = []
    for module, charge in gross.modules.items():
        risks = gross.risks.get(module, {})
        branches.append(_Branch(named(module), charge, net.modules[module], parts[module], is_leaf=not risks))
        for risk in risks:
            branches.append(
                _Branch(INDENT + named(risk), risks[risk], net.risks[module][risk], parts[risk], is_leaf=True)
            )
        if risks:
            branches.append(
                _Branch(INDENT + "Diversification", gross.diversification(module), net.diversification(module))
            )
    intangible = Simulated.of(gross.intangible)
    return [
        *branches,
        _Branch("Diversification", gross.diversification(), net.diversification()),
        _Branch("Intangible assets", intangible, intangible, parts["intangible"], is_leaf=True),
        _Branch("BSCR", gross.bscr, net.bscr, gross.bscr.value),
    ]


def _amounts(branches: list[_Branch]) -> list[Field]:
    return [
        Field("Gross", [branch.gross.value for branch in branches], MONEY),
        Field("Net", [branch.net.value for branch in branches], MONEY),
    ]


def draw_charges(workbook: Workbook, solvency: Solvency, summary: Page) -> None:
    page = workbook.page(
        "Charges",
        "The tree of charges",
        "Net charges let discretionary benefits move. Contributions add up to the gross BSCR.",
    )
    branches = _branches(solvency)
    labels = Field("Risk", [branch.label for branch in branches])
    contributions = Field("Contribution", [branch.contribution for branch in branches], MONEY)
    page.table([labels, *_amounts(branches), contributions], total_row=True)
    page.figures(
        "From the BSCR to the SCR",
        [
            simulated("BSCR", solvency.gross.bscr),
            simulated("Operational risk", solvency.operational),
            simulated("Absorbed by provisions", -solvency.absorbed_by_provisions),
            simulated("Absorbed by deferred tax", -solvency.absorbed_by_tax),
            simulated("SCR", solvency.scr, total=True),
        ],
    )
    leaves = [branch for branch in branches if branch.is_leaf and (branch.gross.value or branch.net.value)]
    leaves.sort(key=lambda leaf: -leaf.gross.value)
    if leaves:
        risks, *amounts = page.table([Field("By size", [leaf.label.strip() for leaf in leaves]), *_amounts(leaves)])
        for host in (summary, page):
            chart(
                host, "bars", "Charges, before diversification", risks, amounts, height=max(340, 90 + 38 * len(leaves))
            )


def draw_risk_margin(workbook: Workbook, solvency: Solvency) -> None:
    scrs = solvency.future_scrs.values
    years = max(int((scrs > 1e-4 * scrs.max()).sum()), 1)
    page = workbook.page(
        "Risk margin", "Risk margin", "The SCR of the risks that cannot be hedged, as the book runs off."
    )
    page.printed = Printed.FIRST_PAGE
    year, placed = page.table([Field("Year", range(years), WHOLE), Field("SCR", scrs[:years], MONEY)], freeze=True)
    chart(page, "lines", "Future SCR", year, [placed])


def draw_outcomes(page: Page, title: str, outcomes: Mapping[str, Outcome], bases: list[Outcome]) -> None:
    """Each with the change in its ratio from its base."""
    changes = [
        None if new.ratio is None or old.ratio is None else new.ratio - old.ratio
        for new, old in zip(outcomes.values(), bases, strict=True)
    ]
    fields = [
        Field(title, list(map(named, outcomes))),
        Field("Own funds", [outcome.own_funds.value for outcome in outcomes.values()], MONEY),
        Field("SCR", [outcome.scr.value for outcome in outcomes.values()], MONEY),
        Field("Ratio", [value_of(outcome.ratio) for outcome in outcomes.values()], PERCENT),
        Field("Change", list(map(value_of, changes)), POINTS),
    ]
    if any(errors := list(map(error_of, changes))):
        fields.append(Field("Its standard error", errors, UNSIGNED_POINTS))
    page.table(fields)


def draw_sensitivities(workbook: Workbook, base: Outcome, moves: Mapping[str, Outcome]) -> None:
    page = workbook.page("Sensitivities", "Sensitivities", "Each is a whole standard formula after that one change.")
    draw_outcomes(page, "Sensitivities", {"Base": base, **moves}, bases=[base] * (1 + len(moves)))
    if base.ratio is None:
        return
    changes = {name: move.ratio.value - base.ratio.value for name, move in moves.items() if move.ratio is not None}
    if changes:
        tornado(page, "Change in the solvency ratio", list(changes), list(changes.values()), POINTS)


def draw_monthly(workbook: Workbook, monthly: Mapping[str, Month], months: int) -> None:
    page = workbook.page(
        "Smoothing",
        "The ratio month by month",
        "Today's insurer on each month's curve. Assets always follow the market.",
    )
    dates, *ratios = page.table(
        [
            Field("Month", list(monthly)),
            Field("The month's curve", [value_of(month.actual.ratio) for month in monthly.values()], PERCENT),
            Field(f"Mean of {months} months", [value_of(month.smoothed.ratio) for month in monthly.values()], PERCENT),
        ]
    )
    chart(page, "columns", "Solvency ratio", dates, ratios, y_format="0%")
