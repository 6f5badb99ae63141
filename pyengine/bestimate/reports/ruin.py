"""The report of the ruin study."""

from dataclasses import asdict

import numpy as np

from bestimate.inputs.case import Case
from bestimate.reports.annuity_pages import draw_histogram
from bestimate.reports.charts import chart
from bestimate.reports.pages import Book, Field, Figure, Page
from bestimate.reports.report import Report, subtitle
from bestimate.reports.styles import DECIMAL, MONEY, PERCENT
from bestimate.simulation.risk_measures import moments
from bestimate.studies.ruin import AT_ANY_DATE, AT_THE_END, BOND_SHARES, EQUITY_FALLS, FLAT_RATES, OWN_FUNDS, Ruin

_CHANCE, _LEVELS, _KINDS = "0.00%", (0.005, 0.01, 0.05, 0.25, 0.5, 0.75, 0.95), ("Fixed bonds", "Indexed bonds")
_MIXES = range(BOND_SHARES.size)


def _by_rate(ruin: Ruin) -> list[dict[str, float]]:
    return [
        {
            "technical_rate": rate,
            "reserves": own,
            "probability": ruin.chance(-1, own * (1 + ruin.own_funds) / ruin.reserves - 1).value,
        }
        for rate, own in ruin.reserves_by_rate.items()
    ]


def ruin_report(ruin: Ruin, case: Case) -> Report:
    spans = {
        "Ruin: the assets run out": ruin.chance(-1, ruin.own_funds),
        "Ruin: they fall below the reserves": ruin.chance(-1, ruin.own_funds, AT_ANY_DATE),
        f"Own funds that hold the first to {ruin.level:.1%}": ruin.own_funds_needed(-1),
    }
    context = [
        Figure("Reserves", ruin.reserves, MONEY),
        Figure("Own funds, over reserves", ruin.own_funds, PERCENT),
        Figure(
            "Solvency I margin, over reserves",
            case.settings.rules["solvency_1_margin"].cell("reserves", "share"),
            PERCENT,
        ),
        Figure("Share of bonds", case.settings.ruin.ruin_bond_share, PERCENT),
        Figure("Share of bonds with the least ruin", float(BOND_SHARES[ruin.best_mix]), PERCENT),
        Figure(
            "Further yearly indexation that is affordable",
            "beyond 20%" if ruin.indexation is None else ruin.indexation,
            _CHANCE,
        ),
    ]
    shape = moments(ruin.margins) | {
        f"quantile_{level:g}": float(np.quantile(ruin.margins, level)) for level in _LEVELS
    }

    def draw(book: Book) -> None:
        summary = book.page("Summary", "Ruin of the annuities", subtitle(case))
        bounds = (
            Field(title, [getattr(own, name) for own in spans.values()], _CHANCE)
            for name, title in (("value", "Value"), ("low", "95% from"), ("high", "To"))
        )
        summary.table([Field("Result", list(spans)), *bounds])
        summary.figures("Context", context)
        summary.prose(ruin.notes)
        _draw_grids(book, ruin, summary)
        page = book.page(
            "Margin", "The margin", "Today's assets less the payments, discounted at the return that the mix earns."
        )
        page.figures(
            "Margin",
            [
                Figure(name.replace("_", " ").capitalize(), own, DECIMAL if name in ("skewness", "kurtosis") else MONEY)
                for name, own in shape.items()
            ],
        )
        draw_histogram(page, "Distribution of the margin", "Margin", ruin.margins)
        page = book.page(
            "Rates", "The technical rate, and the deterministic grid", "Own funds stay the same share of the reserves."
        )
        formats = {"technical_rate": _CHANCE, "reserves": MONEY, "probability": _CHANCE}
        page.table(
            [
                Field(name.replace("_", " ").capitalize(), [row[name] for row in _by_rate(ruin)], own)
                for name, own in formats.items()
            ]
        )
        page.heading("Margin at once, by flat rate and fall in equity")
        page.table(
            [
                Field("Rate", FLAT_RATES, "0%"),
                *(
                    Field(f"{fall:.0%}", own, MONEY)
                    for fall, own in zip(EQUITY_FALLS, ruin.deterministic.T, strict=True)
                ),
            ]
        )

    grid = [
        {
            "bond_share": float(BOND_SHARES[mix]),
            "own_funds": funds,
            "probability": own.value,
            "low": own.low,
            "high": own.high,
        }
        | {"probability_at_any_date": ruin.chance(mix, funds, AT_ANY_DATE).value}
        for mix in _MIXES
        for funds in OWN_FUNDS.tolist()
        for own in [ruin.chance(mix, funds)]
    ]
    results = dict(zip(("at_the_end", "at_any_date", "own_funds_needed"), map(asdict, spans.values()), strict=True))
    others = {
        "reserves": ruin.reserves,
        "best_bond_share": float(BOND_SHARES[ruin.best_mix]),
        "indexation": ruin.indexation,
        "margin": shape,
    }
    tables = {"grid": grid, "technical_rates": _by_rate(ruin), "deterministic": ruin.deterministic.tolist()}
    headline = [*(Figure(title, own.value, _CHANCE) for title, own in spans.items()), *context]
    return Report("Ruin", headline, {"ruin": results | others | tables}, draw, notes=ruin.notes)


def _draw_grids(book: Book, ruin: Ruin, summary: Page) -> None:
    page = book.page("Grid", "Probability of ruin", "By share of bonds, down, and own funds over reserves, across.")
    for when, title in ((AT_THE_END, "The assets run out"), (AT_ANY_DATE, "They fall below the reserves")):
        page.heading(title)
        columns = (
            Field(f"{funds:.0%}", [ruin.chance(mix, funds, when).value for mix in _MIXES], _CHANCE)
            for funds in OWN_FUNDS
        )
        shares, *series = page.table([Field("Bonds", BOND_SHARES, PERCENT), *columns])
        for shown in (summary, page) if when == AT_THE_END else ():
            chart(shown, "lines", "Ruin, for each level of own funds", shares, series[::2], "0%", "0%", (0.7, 1.0))
    page = book.page(
        "Own funds", "Own funds needed", f"Over reserves, to hold the probability of running out to {ruin.level:.1%}."
    )
    needed = (
        Field(kind, [ruin.own_funds_needed(mix, at).value for mix in _MIXES], PERCENT) for at, kind in enumerate(_KINDS)
    )
    shares, *series = page.table([Field("Bonds", BOND_SHARES, PERCENT), *needed])
    for shown in (summary, page):
        chart(shown, "lines", "Own funds needed", shares, series, "0%", "0%", (0.7, 1.0))
