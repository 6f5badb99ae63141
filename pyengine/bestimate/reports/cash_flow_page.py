"""The page of expected cash flows."""

from collections.abc import Mapping

import numpy as np

from bestimate.books.flows import DiscountedFlows
from bestimate.reports.charts import chart
from bestimate.reports.figures import named
from bestimate.reports.pages import Field, Page, Workbook
from bestimate.reports.paper import Printed
from bestimate.reports.styles import MONEY, WHOLE


def draw_cash_flows(workbook: Workbook, books: Mapping[str, DiscountedFlows], summary: Page | None) -> None:
    columns = {named(name): flows.benefits for name, flows in books.items()}
    expenses = np.sum([flows.expenses for flows in books.values()], axis=0)
    if expenses.any():
        columns["Expenses"] = expenses
    years = int(np.flatnonzero(np.abs(list(columns.values())).sum(axis=0) >= 0.5).max(initial=0)) + 1
    columns["Present value"] = np.sum([flows.present_values for flows in books.values()], axis=0)
    page = workbook.page("Cash flows", "Expected cash flows", "Year 1 starts on the valuation date.")
    page.printed = Printed.FIRST_PAGE
    fields = (Field(title, amounts[:years], MONEY) for title, amounts in columns.items())
    year, *paid, present_value = page.table([Field("Year", range(1, years + 1), WHOLE), *fields], freeze=True)
    chart(page, "lines", "Cash flows, and the present value of them all", year, [*paid, present_value])
    if summary:
        chart(summary, "stacked", "Expected cash flows", year, paid)
