"""The pages of a report that describe a euro fund."""

from typing import Any

import numpy as np

from bestimate.analyses.fund import FundStudy
from bestimate.arrays import Floats
from bestimate.economy.fans import FAN_LEVELS
from bestimate.reports.charts import chart
from bestimate.reports.figures import estimate_results, figure_of
from bestimate.reports.pages import Field, Figure, Page, Workbook
from bestimate.reports.paper import Printed
from bestimate.reports.scenarios import draw_fan
from bestimate.reports.styles import FACTOR, MONEY, RATE, WHOLE

_TITLES = {"ppe": "PPE", "pdd": "PDD", "pre": "PRE", "paf": "PAF", "real_estate": "Property", "legal": "Legal minimum"}
_FANS = {
    "credited_rate": "Credited rate, net of fees",
    "exit_rate": "Share of reserves leaving",
    "ppe": "Profit-sharing reserve",
}


def title_of(name: str) -> str:
    return _TITLES.get(name) or name.replace("_", " ").capitalize()


def _format_of(name: str) -> str:
    return RATE if name.endswith(("rate", "margin")) else FACTOR if name.endswith(("index", "deflator")) else MONEY


def fund_results(study: FundStudy) -> dict[str, Any]:
    return {"assets": study.values.assets} | {name: estimate_results(figure) for name, figure in study.figures.items()}


def draw_fund(workbook: Workbook, study: FundStudy, suffix: str, traced_scenario: int) -> None:
    fund = study.fund
    annuities = f"{fund.annuities.ids.size:,} annuities, " if fund.annuities else ""
    size = f"{np.count_nonzero(fund.points.count):,} model points, {annuities}{study.values.leak.size:,} scenarios."
    page = workbook.page(f"Fund{suffix}", f"The fund {fund.name}", size)
    today = [
        Figure("Assets at market value", study.values.assets, MONEY),
        Figure("Reserves", fund.reserve, MONEY),
        Figure("PPE", float(fund.provisions.ppe.sum()), MONEY),
    ]
    page.figures("Today", today)
    page.figures("Present values", [figure_of(title_of(name), figure) for name, figure in study.figures.items()])
    _draw_convergence(page, study)
    _draw_fans(workbook, study, suffix, page)
    _draw_accounts(workbook, f"Accounts{suffix}", f"Mean accounts of the fund {fund.name}", study.values.mean_accounts)
    _draw_accounts(workbook, f"Trace{suffix}", f"Scenario {traced_scenario} of the fund {fund.name}", study.traced)


def _draw_convergence(page: Page, study: FundStudy) -> None:
    page.heading("Best estimate as simulated, by the number of scenarios")
    estimates = study.convergence.values()
    lows, highs = zip(*(estimate.interval for estimate in estimates), strict=True)
    count, *series = page.table(
        [
            Field("Scenarios", list(study.convergence), MONEY),
            Field("Low", lows, MONEY),
            Field("Mean", [estimate.value for estimate in estimates], MONEY),
            Field("High", highs, MONEY),
        ]
    )
    chart(page, "fan", "Convergence, with the 95% interval", count, series)


def _draw_fans(workbook: Workbook, study: FundStudy, suffix: str, first_page: Page) -> None:
    page = workbook.page(
        f"Fund fans{suffix}",
        f"The fund {study.fund.name}, year by year",
        "Quantiles across the risk-neutral scenarios.",
    )
    page.printed = Printed.FIRST_PAGE
    # The last years hold so little that their rates would flatten the chart.
    years = max(int((study.values.mean_accounts["reserve"] > 0.02 * study.fund.reserve).sum()), 1)
    for name, title in _FANS.items():
        page.heading(title)
        quantiles = np.quantile(study.values.paths[name][:years], FAN_LEVELS, axis=1)
        hosts = [page, first_page] if name == "credited_rate" else [page]
        draw_fan(hosts, title, quantiles, _format_of(name), first_year=1)
        page.end_of_print = page.end_of_print or page.row


def _draw_accounts(workbook: Workbook, sheet: str, title: str, accounts: dict[str, Floats]) -> None:
    page = workbook.page(sheet, title, "Flows of each year, and balances at its end, before the final sale.")
    page.printed = Printed.NOT_AT_ALL
    fields = (Field(title_of(name), amounts, _format_of(name)) for name, amounts in accounts.items())
    page.table([Field("Year", range(1, accounts["reserve"].size + 1), WHOLE), *fields], freeze=True)
