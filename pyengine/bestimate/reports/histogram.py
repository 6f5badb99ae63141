"""A sample's distribution, as a table and a chart."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.reports.charts import chart
from bestimate.reports.pages import Field, Page
from bestimate.reports.styles import MONEY, PERCENT


def draw_histogram(page: Page, title: str, quantity: str, sample: Floats) -> None:
    """The outer bars hold the last thousandth on each side, so that one far scenario does not flatten the chart."""
    counts, edges = np.histogram(np.clip(sample, *np.quantile(sample, [0.001, 0.999])), bins=30)
    middle, share = page.table(
        [
            Field(quantity, (edges[1:] + edges[:-1]) / 2, MONEY),
            Field("Share of scenarios", counts / sample.size, PERCENT),
        ]
    )
    chart(page, "columns", title, middle, [share], "0%")
