"""The page of a report that describes the protection policies."""

from typing import Any

import numpy as np

from bestimate.analyses.products import ValuedBook
from bestimate.assets.labels import coded
from bestimate.liabilities.protection.book import ProtectionBook
from bestimate.liabilities.protection.projection import ProtectionFlows, by_year
from bestimate.liabilities.protection.protection_kernel import Item
from bestimate.reports.charts import chart
from bestimate.reports.figures import named
from bestimate.reports.pages import Field, Figure, Workbook
from bestimate.reports.styles import MONEY, WHOLE

_PAID = (Item.CLAIMS, Item.MATURITIES, Item.SURRENDERS, Item.EXPENSES, Item.COMMISSIONS)


def _flows(valued: ValuedBook[ProtectionBook]) -> ProtectionFlows:
    assert isinstance(valued.value.flows, ProtectionFlows)
    return valued.value.flows


def protection_results(valued: ValuedBook[ProtectionBook]) -> dict[str, Any]:
    flows = _flows(valued)
    products, numbers = coded(valued.book.products)
    present_values = {item.name.lower(): float(flows.values_by_month[item].sum()) for item in (*_PAID, Item.PREMIUMS)}
    by_product = dict(zip(products, np.bincount(numbers, flows.by_policy).tolist(), strict=True))
    return {"present_values": present_values, "by_product": by_product}


def draw_protection(workbook: Workbook, valued: ValuedBook[ProtectionBook]) -> None:
    flows = _flows(valued)
    results = protection_results(valued)
    page = workbook.page("Protection", "Protection", f"{flows.by_policy.size:,} rows, month by month.")
    signed = results["present_values"] | {"premiums": -results["present_values"]["premiums"]}
    total = Figure("Best estimate", flows.best_estimate, MONEY, total=True)
    for title, amounts in (("Present values", signed), ("By product", results["by_product"])):
        page.figures(title, [*(Figure(named(name), amount, MONEY) for name, amount in amounts.items()), total])
    yearly = {item: by_year(flows.by_month[item]) for item in (Item.PREMIUMS, *_PAID) if flows.by_month[item].any()}
    years = max((int(np.flatnonzero(amounts).max()) + 1 for amounts in yearly.values()), default=0)
    if years:
        fields = (Field(item.name.capitalize(), amounts[:years], MONEY) for item, amounts in yearly.items())
        year, *series = page.table([Field("Year", range(1, years + 1), WHOLE), *fields])
        chart(page, "lines", "Expected flows of each year", year, series)
