"""The pages of a report that describe the assets."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bestimate.analyses.holdings import HoldingsStudy, Lines
from bestimate.assets.holdings import UNRATED
from bestimate.assets.labels import coded
from bestimate.inputs.tpt.funds import TptFund
from bestimate.inputs.tpt.securities import AS_HELD, AS_TYPE_2, ASSUMED, BY_SENSITIVITY, BY_TERMS
from bestimate.reports.charts import chart
from bestimate.reports.figures import named
from bestimate.reports.pages import Field, Page, Workbook
from bestimate.reports.paper import Printed
from bestimate.reports.report import Columns
from bestimate.reports.styles import DECIMAL, GENERAL, MONEY, PERCENT, RATE, WHOLE
from bestimate.wording.verbatim import Verbatim

LISTING = "asset_values"
_MOST_LINES_SHOWN = 2000
_MOST_KINDS_DRAWN = 10
_LOSS = '#,##0;-#,##0;"-"'
_SHORT_NAMES = {
    "spread_bonds": "Spread on bonds",
    "spread_securitisations": "Spread on securitisations",
    "spread_derivatives_up": "Credit swaps, up",
    "spread_derivatives_down": "Credit swaps, down",
}
_SHARES = {
    "As held": AS_HELD,
    "By terms": BY_TERMS,
    "A term assumed": ASSUMED,
    "By sensitivity": BY_SENSITIVITY,
    "As type 2": AS_TYPE_2,
}


def listing(lines: Lines) -> Columns:
    holdings = lines.holdings
    return {
        "id": holdings.ids,
        "kind": holdings.kind,
        "category": holdings.category,
        "held_in": np.where(lines.is_in_units, "units", holdings.fund),
        "currency_code": holdings.currency,
        "step": np.where(holdings.quality == UNRATED, "", holdings.quality.astype(str)).astype(object),
        "market_value": holdings.market_value,
        "duration": lines.durations,
        "spread_duration": lines.spread_durations,
        **lines.losses,
        "treatment": holdings.treatment,
    }


def draw_assets(workbook: Workbook, study: HoldingsStudy, funds: Mapping[str, TptFund]) -> None:
    page = workbook.page(
        "Assets",
        "The assets",
        "What each kind loses in each shock; a gain is negative. With the content of investment funds, without units.",
    )
    page.has_charts_below = True
    _draw_kinds(page, study.lines)
    _draw_names(workbook, study)
    if not study.lines.holdings.is_direct.all():
        _draw_investment_funds(workbook, study.lines, funds)
    _draw_lines(workbook, study.lines)


def _losses(lines: Lines, summed: Any) -> list[Field]:
    """A shock that moves none of the rows has no column."""
    by_shock = {shock: summed(losses) for shock, losses in lines.losses.items()}
    return [
        Field(_SHORT_NAMES.get(shock) or named(shock), losses, _LOSS)
        for shock, losses in by_shock.items()
        if np.any(losses)
    ]


def _draw_kinds(page: Page, lines: Lines) -> None:
    kinds, codes = coded(lines.holdings.kind)
    is_held = ~lines.is_in_units

    def by_kind(amounts: Any) -> Any:
        return np.bincount(codes, amounts * is_held, len(kinds))

    values = by_kind(lines.holdings.market_value)
    order = [at for at in np.argsort(-values, kind="stable") if by_kind(1)[at]]

    def with_total(amounts: Any) -> list[float]:
        return [*by_kind(amounts)[order], by_kind(amounts).sum()]

    fields = [
        Field("Kind", [*(named(kinds[at]) for at in order), "Total"]),
        Field("Lines", with_total(1), MONEY),
        Field("Market value", with_total(lines.holdings.market_value), MONEY),
        *_losses(lines, with_total),
    ]
    names, _, placed, *_ = page.table(fields, total_row=True)
    if drawn := min(int((values > 0).sum()), _MOST_KINDS_DRAWN):
        chart(page, "bars", "Market value of the largest kinds", names.rows(0, drawn), [placed.rows(0, drawn)])


def _draw_names(workbook: Workbook, study: HoldingsStudy) -> None:
    page = workbook.page("Names", "The largest names", "Direct lines and those of investment funds add up.")
    largest = study.largest
    steps = [
        None if kind == "property" else int(step) for kind, step in zip(largest.treatments, largest.steps, strict=True)
    ]
    page.heading("Concentration")
    page.table(
        [
            Field(
                "Name",
                [
                    f"{name} ({kind})" if kind else Verbatim(name)
                    for name, kind in zip(largest.names, largest.treatments, strict=True)
                ],
            ),
            Field("Exposure", largest.exposures, MONEY),
            Field("Share of assets", largest.shares, RATE),
            Field("Step", steps, WHOLE),
            Field("Charge", largest.charges, MONEY),
        ]
    )
    counterparties = study.counterparties
    if counterparties.names.size:
        page.heading("Counterparties of type 1")
        page.table(
            [
                Field("Name", counterparties.names, verbatim=True),
                Field("Loss given default", counterparties.losses, MONEY),
                Field("Probability of default", counterparties.probabilities, "0.000%"),
            ]
        )


def _draw_investment_funds(workbook: Workbook, lines: Lines, files: Mapping[str, TptFund]) -> None:
    page = workbook.page("Investment funds", "Investment funds", "What each one loses in each shock.")
    names, codes = coded(lines.holdings.held_through)
    funds = [at for at, name in enumerate(names) if name]

    def by_fund(amounts: Any) -> Any:
        return np.bincount(codes, amounts * np.ones(codes.size), len(names))[funds]

    page.table(
        [
            Field("Fund", [names[at] for at in funds], verbatim=True),
            Field("Lines", by_fund(1), MONEY),
            Field("Market value", by_fund(lines.holdings.market_value), MONEY),
            *_losses(lines, by_fund),
        ]
    )
    if files:
        _draw_files(workbook, files)


def _draw_files(workbook: Workbook, files: Mapping[str, TptFund]) -> None:
    page = workbook.page(
        "TPT files", "The fund managers' files", "How much of each fund's value was understood in each way."
    )
    funds = files.values()
    page.table(
        [
            Field("File", list(files), verbatim=True),
            Field("Date", [fund.valuation_date.isoformat() for fund in funds]),
            Field("Currency", [fund.currency for fund in funds], verbatim=True),
            Field("Net asset value", [fund.net_asset_value for fund in funds], MONEY),
            Field("Rows", [sum(fund.rows.values()) for fund in funds], MONEY),
            Field("Gap to that value", [fund.gap for fund in funds], RATE),
            *(
                Field(title, [fund.shares[treatment] for fund in funds], PERCENT)
                for title, treatment in _SHARES.items()
            ),
            Field("Coupons in", [fund.coupon_unit for fund in funds]),
        ]
    )


def _draw_lines(workbook: Workbook, lines: Lines) -> None:
    holdings = lines.holdings
    shown = np.arange(len(holdings))
    subtitle = f"With each one's loss in each shock. Also in {LISTING}.csv, beside this report."
    if shown.size > _MOST_LINES_SHOWN:
        sizes = np.abs([holdings.market_value, *lines.losses.values()]).max(axis=0)
        shown = np.argsort(-sizes, kind="stable")[:_MOST_LINES_SHOWN]
        subtitle = f"The {shown.size:,} largest of {len(holdings):,}. All are in {LISTING}.csv, beside this report."
    page = workbook.page("Lines", "The assets, one by one", f"{subtitle} A derivative's duration is for its nominal.")
    page.printed = Printed.NOT_AT_ALL
    columns = listing(lines)
    formats = {"market_value": MONEY, "duration": DECIMAL, "spread_duration": DECIMAL}
    described = (name for name in columns if name not in lines.losses and name != "treatment")
    fields = [Field(named(name), columns[name][shown], formats.get(name, GENERAL), verbatim=True) for name in described]
    fields += _losses(lines, lambda losses: losses[shown])
    if holdings.treatment.any():
        fields.append(Field("Treatment", holdings.treatment[shown]))
    page.table(fields, freeze=True)
