"""The report of a valuation. It names no product; `product_pages` adds those that have pages."""

from functools import partial

from bestimate.analyses.side_runs import Outcome
from bestimate.balance_sheet.position import Position
from bestimate.books.book import LineOfBusiness
from bestimate.books.flows import mean_duration
from bestimate.capital.standard_formula import Solvency
from bestimate.inputs.case import Case
from bestimate.reports import asset_pages, product_pages
from bestimate.reports.bridge_page import draw_bridge, what_drives
from bestimate.reports.cash_flow_page import draw_cash_flows
from bestimate.reports.charts import chart
from bestimate.reports.curve_pages import draw_curves
from bestimate.reports.figures import named, simulated
from bestimate.reports.model_page import draw_model, martingale_verdict
from bestimate.reports.own_funds_page import draw_own_funds, from_excess_to_own_funds
from bestimate.reports.pages import Figure, Page, Workbook
from bestimate.reports.report import Report, subtitle, verdict
from bestimate.reports.solvency_pages import draw_charges, draw_monthly, draw_risk_margin, draw_sensitivities
from bestimate.reports.styles import DECIMAL, MONEY, PERCENT
from bestimate.reports.templates import FILE_NAME, draw_templates, templates_csv
from bestimate.reports.treaty_page import draw_treaties
from bestimate.reports.valuation_results import valuation_results
from bestimate.studies.valuation import Valuation

Sections = dict[str, list[Figure]]


def valuation_report(valuation: Valuation, case: Case) -> Report:
    solvency = valuation.solvency
    sections = _solvency_sections(valuation, solvency) if solvency else _liability_sections(valuation)
    results = valuation_results(valuation)
    for key, more in product_pages.results(valuation.products).items():
        results[key] = results.get(key, {}) | more
    listings = product_pages.listings(valuation.products)
    if valuation.holdings:
        listings[asset_pages.LISTING] = asset_pages.listing(valuation.holdings.lines)
    templates = valuation.filing.templates if valuation.filing else ()
    return Report(
        title="Valuation",
        headline=[figure for figures in sections.values() for figure in figures],
        results=results,
        draw=partial(_draw, valuation, case, sections),
        checks=valuation.checks,
        notes=valuation.notes,
        resolved=valuation.situation.resolved,
        listings=listings,
        exports={FILE_NAME: lambda runner: templates_csv(templates)} if templates else {},
    )


def _best_estimates(position: Position, is_total: bool) -> list[Figure]:
    by_book = (simulated(named(name), value, indent=1) for name, value in position.best_estimate_by_name.items())
    return [simulated("Best estimate", position.best_estimate, total=is_total), *by_book]


def _recoverables(position: Position, label: str, indent: int) -> list[Figure]:
    return (
        [Figure(label, position.recoverable_of(*LineOfBusiness), MONEY, indent=indent)] if position.recoverables else []
    )


def _balance_sheet(solvency: Solvency) -> list[Figure]:
    """What an insurer does not have is left out."""
    available = solvency.available
    debts = available.deferred_tax_liability + solvency.inputs.other_liabilities
    if_any = [
        Figure("Less the transitional deduction", -solvency.inputs.transitional_deduction, MONEY),
        simulated("Less the deferred tax asset", -available.deferred_tax_asset),
        simulated("Subordinated debt", available.subordinated.total),
    ]
    figures = [
        Figure("Assets", solvency.position.assets, MONEY),
        *_recoverables(solvency.position, "Of which recoverables", indent=1),
        *_best_estimates(solvency.position, is_total=False),
        simulated("Risk margin", solvency.risk_margin),
        simulated("Deferred tax and other debts", debts),
        *(figure for figure in if_any if figure.value),
    ]
    if beyond_excess := [figure for figure in from_excess_to_own_funds(solvency) if figure.value]:
        figures += [simulated("Excess of assets over liabilities", available.excess, total=True), *beyond_excess]
    return [*figures, simulated("Own funds", solvency.own_funds, total=True)]


def _solvency_sections(valuation: Valuation, solvency: Solvency) -> Sections:
    ratios = [simulated("Own funds", solvency.own_funds, indent=1), simulated("SCR", solvency.scr, indent=1)]
    if solvency.ratio is not None:
        ratios.insert(0, simulated("Solvency ratio", solvency.ratio, PERCENT, total=True))
    if solvency.mcr_ratio is not None:
        ratios.append(simulated("MCR ratio", solvency.mcr_ratio, PERCENT))
    ratios.append(simulated("MCR", solvency.mcr, indent=1))
    ratios.append(Figure("Solvency I margin", solvency.solvency_1_margin, MONEY))
    sections = {"Solvency": ratios, "Balance sheet": _balance_sheet(solvency)}
    if valuation.bridge:
        ends = {"2016": valuation.bridge.under_2016, "2027": valuation.bridge.under_2027}
        figures = [
            simulated(f"Ratio under the rules of {year}", end.ratio, PERCENT)
            for year, end in ends.items()
            if end.ratio is not None
        ]
        sections |= {"What 2027 changes": figures} if figures else {}
    return sections


def _liability_sections(valuation: Valuation) -> Sections:
    position = valuation.revaluations.base
    provisions = _best_estimates(position, is_total=True) + _recoverables(position, "Recoverables", indent=0)
    if position.fixed_flows:
        provisions.append(Figure("Duration, years", mean_duration(list(position.fixed_flows.values())), DECIMAL))
    charges = [
        simulated(f"{named(shock)} charge", loss.gross)
        for shock, loss in valuation.revaluations.losses.items()
        if loss.gross.value or shock.startswith("interest")
    ]
    return {"Best estimate": provisions + product_pages.headline(valuation.products), "Charges": charges}


def _draw(valuation: Valuation, case: Case, sections: Sections, workbook: Workbook) -> None:
    solvency = valuation.solvency
    summary = workbook.page("Summary", "Solvency position" if solvency else "Valuation", subtitle(case))
    placed = {title: summary.figures(title, figures) for title, figures in sections.items()}
    if valuation.bridge and (sentence := what_drives(valuation.bridge)):
        summary.prose([sentence])
    assurance = [Figure("Checks", verdict(valuation.checks))]
    if valuation.martingales:
        assurance.append(Figure("Martingale tests", martingale_verdict(valuation.martingales)))
    summary.figures("Assurance", assurance)
    summary.notes(valuation.notes)
    if solvency:
        _draw_solvency(workbook, valuation, solvency, summary)
    else:
        shocks, charges = placed["Charges"]
        chart(summary, "bars", "Charges", shocks, [charges], height=200)
    if flows := valuation.revaluations.base.fixed_flows:
        draw_cash_flows(workbook, flows, None if solvency else summary)
    draw_curves(workbook, valuation.situation.curves)
    draw_model(workbook, valuation.situation.economy.calibration, valuation.martingales)
    if valuation.holdings:
        asset_pages.draw_assets(workbook, valuation.holdings, case.tpt_funds)
    if valuation.revaluations.base.recoverables:
        draw_treaties(workbook, valuation.revaluations.base)
    product_pages.draw(workbook, valuation.products, case.settings)


def _draw_solvency(workbook: Workbook, valuation: Valuation, solvency: Solvency, summary: Page) -> None:
    draw_own_funds(workbook, solvency)
    draw_charges(workbook, solvency, summary)
    draw_risk_margin(workbook, solvency)
    if valuation.bridge:
        draw_bridge(workbook, valuation.bridge, summary)
    if valuation.sensitivities:
        draw_sensitivities(workbook, Outcome.of(solvency), valuation.sensitivities)
    if valuation.monthly:
        draw_monthly(workbook, valuation.monthly, valuation.situation.case.settings.capital.smoothing_months)
    if valuation.filing:
        draw_templates(workbook, valuation.filing.templates)
