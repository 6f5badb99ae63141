"""The pages of a report that describe a euro fund."""

from typing import Any

import numpy as np

from bestimate.reports.annuity_pages import estimate_results, figure_of
from bestimate.reports.charts import chart
from bestimate.reports.pages import Book, Field, Figure
from bestimate.reports.scenarios import draw_fan
from bestimate.reports.styles import FACTOR, MONEY, RATE, WHOLE
from bestimate.studies.savings import FundStudy
from bestimate.studies.scenarios import FAN_LEVELS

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
    return {"assets": study.values.assets} | {name: estimate_results(own) for name, own in study.figures.items()}


def draw_fund(book: Book, study: FundStudy, suffix: str, traced_scenario: int) -> None:
    name, values = study.fund.name, study.values
    page = book.page(
        f"Fund{suffix}",
        f"The fund {name}",
        f"{study.fund.points.reserve.size:,} model points, {values.leak.size:,} scenarios.",
    )
    opening = {
        "Assets at market value": values.assets,
        "Reserves": study.fund.points.reserve.sum(),
        "PPE": study.fund.provisions.ppe.sum(),
    }
    page.figures("Today", [Figure(title, float(own), MONEY) for title, own in opening.items()])
    page.figures("Present values", [figure_of(title_of(key), own) for key, own in study.figures.items()])
    page.heading("Best estimate as simulated, by the number of scenarios")
    bounds = np.array([own.interval for own in study.convergence.values()]).T
    columns = {"Low": bounds[0], "Mean": [own.value for own in study.convergence.values()], "High": bounds[1]}
    count, *series = page.table(
        [
            Field("Scenarios", list(study.convergence), MONEY),
            *(Field(title, own, MONEY) for title, own in columns.items()),
        ]
    )
    chart(page, "fan", "Convergence, with the 95% interval", count, series)
    fans = book.page(
        f"Fund fans{suffix}", f"The fund {name}, year by year", "Quantiles across the risk-neutral scenarios."
    )
    for key, title in _FANS.items():
        fans.heading(title)
        # The last years hold so little that their rates would flatten the chart.
        years = max(int((values.mean_accounts["reserve"] > 0.02 * study.fund.points.reserve.sum()).sum()), 1)
        draw_fan(
            [fans, page] if key == "credited_rate" else [fans],
            title,
            np.quantile(values.paths[key][:years], FAN_LEVELS, axis=1),
            _format_of(key),
            1,
        )
    for sheet, title, accounts in (
        ("Accounts", "Mean accounts", values.mean_accounts),
        ("Trace", f"Scenario {traced_scenario}", study.traced),
    ):
        page = book.page(
            f"{sheet}{suffix}",
            f"{title} of the fund {name}",
            "Flows of each year, and balances at its end, before the final sale.",
        )
        fields = (Field(title_of(key), own, _format_of(key)) for key, own in accounts.items())
        page.table([Field("Year", range(1, accounts["reserve"].size + 1), WHOLE), *fields], freeze=True)
