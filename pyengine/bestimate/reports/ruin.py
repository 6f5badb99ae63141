"""The report of the ruin study."""

from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from bestimate.inputs.case import Case
from bestimate.liabilities.annuities.ruin_outcomes import (
    AT_ANY_DATE,
    AT_THE_END,
    BOND_SHARES,
    CASES_MIX,
    EQUITY_FALLS,
    FLAT_RATES,
    OWN_FUNDS,
    BondKind,
    Ruin,
)
from bestimate.reports.charts import chart
from bestimate.reports.histogram import draw_histogram
from bestimate.reports.pages import Field, Figure, Page, Placed, Workbook
from bestimate.reports.report import Report, subtitle
from bestimate.reports.styles import DECIMAL, MONEY, PERCENT
from bestimate.simulation.risk_measures import Bounded, moments

_CHANCE = "0.00%"
_MARGIN_LEVELS = (0.005, 0.01, 0.05, 0.25, 0.5, 0.75, 0.95)
_KINDS_OF_BONDS = {BondKind.FIXED: "Fixed bonds", BondKind.INDEXED: "Indexed bonds"}
_GRID_MIXES = range(BOND_SHARES.size)
"""The mix that the case states comes after those of the grid."""


def ruin_report(ruin: Ruin, case: Case) -> Report:
    at_the_end = ruin.chance(CASES_MIX, ruin.own_funds, when=AT_THE_END)
    at_any_date = ruin.chance(CASES_MIX, ruin.own_funds, when=AT_ANY_DATE)
    own_funds_needed = ruin.own_funds_needed(CASES_MIX)
    findings = {
        "Ruin: the assets run out": at_the_end,
        "Ruin: they fall below the reserves": at_any_date,
        f"Own funds that hold the first to {ruin.level:.1%}": own_funds_needed,
    }
    headline = [Figure(title, finding.value, _CHANCE) for title, finding in findings.items()]
    results = {
        "at_the_end": asdict(at_the_end),
        "at_any_date": asdict(at_any_date),
        "own_funds_needed": asdict(own_funds_needed),
        "reserves": ruin.reserves,
        "best_bond_share": float(BOND_SHARES[ruin.best_mix]),
        "indexation": ruin.indexation,
        "margin": _margin_statistics(ruin),
        "grid": [_grid_row(ruin, mix, own_funds) for mix in _GRID_MIXES for own_funds in OWN_FUNDS.tolist()],
        "technical_rates": _technical_rate_rows(ruin),
        "deterministic": ruin.deterministic.tolist(),
    }
    return Report(
        title="Ruin",
        headline=[*headline, *_context(ruin, case)],
        results={"ruin": results},
        draw=partial(_draw, ruin=ruin, case=case, findings=findings),
        notes=ruin.notes,
    )


def _context(ruin: Ruin, case: Case) -> list[Figure]:
    solvency_1_margin = case.settings.rules["solvency_1_margin"].cell("reserves", "share")
    indexation = "beyond 20%" if ruin.indexation is None else ruin.indexation
    return [
        Figure("Reserves", ruin.reserves, MONEY),
        Figure("Own funds, over reserves", ruin.own_funds, PERCENT),
        Figure("Solvency I margin, over reserves", solvency_1_margin, PERCENT),
        Figure("Share of bonds", case.settings.ruin.ruin_bond_share, PERCENT),
        Figure("Share of bonds with the least ruin", float(BOND_SHARES[ruin.best_mix]), PERCENT),
        Figure("Further yearly indexation that is affordable", indexation, _CHANCE),
    ]


def _margin_statistics(ruin: Ruin) -> dict[str, float]:
    quantiles = {f"quantile_{level:g}": float(np.quantile(ruin.margins, level)) for level in _MARGIN_LEVELS}
    return moments(ruin.margins) | quantiles


def _grid_row(ruin: Ruin, mix: int, own_funds: float) -> dict[str, Any]:
    at_the_end = ruin.chance(mix, own_funds, when=AT_THE_END)
    return {
        "bond_share": float(BOND_SHARES[mix]),
        "own_funds": own_funds,
        "probability": at_the_end.value,
        "low": at_the_end.low,
        "high": at_the_end.high,
        "probability_at_any_date": ruin.chance(mix, own_funds, when=AT_ANY_DATE).value,
    }


def _technical_rate_rows(ruin: Ruin) -> list[dict[str, float]]:
    """Own funds stay the same share of the reserves, so that another technical rate changes the assets held."""
    rows = []
    for rate, reserves in ruin.reserves_by_rate.items():
        assets = reserves * (1 + ruin.own_funds)
        chance = ruin.chance(CASES_MIX, own_funds=assets / ruin.reserves - 1)
        rows.append({"technical_rate": rate, "reserves": reserves, "probability": chance.value})
    return rows


def _draw(book: Workbook, ruin: Ruin, case: Case, findings: dict[str, Bounded]) -> None:
    summary = book.page("Summary", "Ruin of the annuities", subtitle(case))
    summary.table(
        [
            Field("Result", list(findings)),
            Field("Value", [finding.value for finding in findings.values()], _CHANCE),
            Field("95% from", [finding.low for finding in findings.values()], _CHANCE),
            Field("To", [finding.high for finding in findings.values()], _CHANCE),
        ]
    )
    summary.figures("Context", _context(ruin, case))
    summary.notes(ruin.notes)
    _draw_grid(book, ruin, summary)
    _draw_own_funds_needed(book, ruin, summary)
    _draw_margin(book, ruin)
    _draw_rates(book, ruin)


def _draw_grid(book: Workbook, ruin: Ruin, summary: Page) -> None:
    page = book.page("Grid", "Probability of ruin", "By share of bonds, down, and own funds over reserves, across.")
    page.heading("The assets run out")
    shares, *chances = page.table(_grid_fields(ruin, when=AT_THE_END))
    every_other_level = chances[::2]
    for host in (summary, page):
        _chart_by_bond_share(host, "Ruin, for each level of own funds", shares, every_other_level)
    page.heading("They fall below the reserves")
    page.table(_grid_fields(ruin, when=AT_ANY_DATE))


def _grid_fields(ruin: Ruin, when: int) -> list[Field]:
    fields = [Field("Bonds", BOND_SHARES, PERCENT)]
    for own_funds in OWN_FUNDS:
        chances = [ruin.chance(mix, own_funds, when=when).value for mix in _GRID_MIXES]
        fields.append(Field(f"{own_funds:.0%}", chances, _CHANCE))
    return fields


def _draw_own_funds_needed(book: Workbook, ruin: Ruin, summary: Page) -> None:
    page = book.page(
        "Own funds", "Own funds needed", f"Over reserves, to hold the probability of running out to {ruin.level:.1%}."
    )
    fields = [Field("Bonds", BOND_SHARES, PERCENT)]
    for kind, title in _KINDS_OF_BONDS.items():
        needed = [ruin.own_funds_needed(mix, bonds=kind).value for mix in _GRID_MIXES]
        fields.append(Field(title, needed, PERCENT))
    shares, *series = page.table(fields)
    for host in (summary, page):
        _chart_by_bond_share(host, "Own funds needed", shares, series)


def _chart_by_bond_share(page: Page, title: str, shares: Placed, series: list[Placed]) -> None:
    chart(page, "lines", title, shares, series, y_format="0%", x_format="0%", x_range=(0.7, 1.0))


def _draw_margin(book: Workbook, ruin: Ruin) -> None:
    page = book.page(
        "Margin", "The margin", "Today's assets less the payments, discounted at the return that the mix earns."
    )
    figures = []
    for name, value in _margin_statistics(ruin).items():
        number_format = DECIMAL if name in ("skewness", "kurtosis") else MONEY
        figures.append(Figure(name.replace("_", " ").capitalize(), value, number_format))
    page.figures("Margin", figures)
    draw_histogram(page, "Distribution of the margin", "Margin", ruin.margins)


def _draw_rates(book: Workbook, ruin: Ruin) -> None:
    page = book.page(
        "Rates", "The technical rate, and the deterministic grid", "Own funds stay the same share of the reserves."
    )
    rows = _technical_rate_rows(ruin)
    page.table(
        [
            Field("Technical rate", [row["technical_rate"] for row in rows], _CHANCE),
            Field("Reserves", [row["reserves"] for row in rows], MONEY),
            Field("Probability", [row["probability"] for row in rows], _CHANCE),
        ]
    )
    page.heading("Margin at once, by flat rate and fall in equity")
    fields = [Field("Rate", FLAT_RATES, "0%")]
    for fall, margins in zip(EQUITY_FALLS, ruin.deterministic.T, strict=True):
        fields.append(Field(f"{fall:.0%}", margins, MONEY))
    page.table(fields)
