"""Annuities and pensions: live formulas on tables that also make a case."""

from typing import Any

from bestimate.reports.charts import chart
from bestimate.reports.pages import Workbook
from bestimate.reports.styles import DECIMAL, MONEY, PERCENT, WHOLE
from workbooks.scripts import case, live, market, synthetic_annuities
from workbooks.scripts import synthetic_pensions as plan
from workbooks.scripts.live import Area, Call


def write() -> bytes:
    book = Workbook("Annuities and pensions")
    live.start_page(
        book,
        "Annuities and pensions",
        "A synthetic book of annuities and a synthetic pension plan, today and ten years on.",
        [
            "Change a setting, a policy or a member, and read Results, Projection and Ages.",
            "After adding rows, widen the ranges in the formulas, or use whole columns.",
            "This workbook is also a case: Valuation and Review impact run on it as it stands.",
        ],
        {
            "Results": "Best estimates, duration, the Solvency I reserve and the effect of a horizon",
            "Projection": "Payments and numbers alive, year by year",
            "Ages": "The annuities by age, and the life tables",
            "settings, curve": "Assumptions, the plan's rules, and swap quotes",
            "annuities, members, turnover": "200 annuitants and 533 active members",
            "Ten years on": "The same members in ten years, some of them retired",
        },
        f"{market.SOURCE} All people are synthetic. The plan follows a published one; "
        "its rate above the ceiling is illustrative.",
    )
    results, flows, ages = (
        book.page("Results", "Results", "Every figure is a live formula. Amounts in euros."),
        book.page("Projection", "Projection", "Expected amounts in each year, and numbers alive at its start."),
        book.page("Ages", "Ages", "The annuities by age, and how long their holders may live."),
    )
    stated: dict[str, Any] = {
        key: case.SETTINGS[key] for key in ("valuation_date", "ufr", "cra_bp", "va_bp", "male_table", "female_table")
    }
    stated |= (
        {"technical_rate": 0.015, "expense_per_policy": 30, "expense_inflation": 0.02}
        | plan.PLAN
        | {"pension_method": "whole-benefit"}
    )
    settings = case.settings_page(book, stated)
    today, ufr, cra, va, men, women = (settings.part(slice(at, at + 1), slice(1, 2)) for at in range(1, 7))
    quotes = case.curve_page(book).part(slice(1, 1 + len(market.LIQUID_SWAPS)), slice(0, 2))
    curve = Call("S2_SMITH_WILSON", quotes, ufr, "swap", cra, va)
    annuities = (case.annuities_page(book, synthetic_annuities.annuities(200)), curve, today, settings)
    members, turnover = case.members_pages(book)
    later = book.page(
        "Ten years on", "The members in ten years (synthetic)", "The same closed group, with its expected pay."
    )
    later_members = live.input_table(later, plan.members_ten_years_on(), plan.FORMATS, plan.CHOICES)
    later_settings = [
        [key, round(value * 1.0228**10) if key == "pension_ceiling" else value] for key, value in plan.PLAN.items()
    ]

    live.spills(results, (("Annuities", "Value"), Call("S2_ANNUITY_SUMMARY", *annuities), ("General", "#,##0.0")))
    live.spills(
        results,
        (
            ("Horizon, years", "Best estimate", "Left out"),
            Call("S2_ANNUITY_HORIZONS", *annuities),
            (WHOLE, MONEY, "0.00%"),
        ),
    )
    results.heading("Rules of the plan in ten years")
    rules_later = live.input_table(
        results,
        {"key": [row[0] for row in later_settings], "value": [row[1] for row in later_settings]},
        {},
        freeze=False,
    )
    pensions = {
        "Pensions today": (members, curve, today, settings, turnover),
        "Pensions in ten years": (later_members, curve, plan.TEN_YEARS_ON.isoformat(), rules_later, turnover),
    }
    live.results(
        results,
        "Best estimate, on today's curve",
        [(name, Call("S2_PENSION_BE", *given), MONEY) for name, given in pensions.items()],
    )

    titles = ("Year", "Annuities", "Expenses", "Present value", "Annuitants", "Surviving spouses")
    paid, *promised = live.spills(
        flows,
        (titles, Call("S2_ANNUITY_CASH_FLOWS", *annuities), (WHOLE, MONEY, MONEY, MONEY, DECIMAL, DECIMAL)),
        *(
            ((name,), live.column_of(Call("S2_PENSION_CASH_FLOWS", *given), 1), (MONEY,))
            for name, given in pensions.items()
        ),
        freeze=True,
    )
    year = paid.series(0, "Year")
    for page in (results, flows):
        chart(
            page,
            "lines",
            "Annuity payments",
            year,
            [paid.series(at, titles[at], MONEY) for at in (1, 3)],
            x_range=(0, 70),
        )
        chart(
            page,
            "lines",
            "Pension payments",
            year,
            [area.series(0, name, MONEY) for area, name in zip(promised, pensions, strict=True)],
            x_range=(0, 90),
        )
    chart(flows, "lines", "Numbers alive", year, [paid.series(at, titles[at]) for at in (4, 5)], x_range=(0, 70))

    (bands,) = live.spills(
        ages, (("Age", "Best estimate"), Call("S2_ANNUITY_VALUES", *annuities, "age"), ("General", MONEY))
    )
    chart(ages, "columns", "Best estimate by age", bands.series(0, "Age"), [bands.series(1, "Best estimate", MONEY)])
    ahead = Area(ages.name, ages.row + 1, 0, [[years] for years in range(0, 51, 2)])
    ages.header(["Years from 65", "Men born in 1960", "Women born in 1960"], [False] * 3)
    for row, (years,) in enumerate(ahead.values, ages.row):
        ages.put(row, 0, years, align="right")
    alive = [
        live.place(ages, ages.row, at, Call("S2_SURVIVAL", table, 65, ahead, 1960), [PERCENT])
        for at, table in ((1, men), (2, women))
    ]
    chart(
        ages,
        "lines",
        "Survival from 65",
        ahead.series(0, "Years"),
        [area.series(0, name, "0%") for area, name in zip(alive, ("Men", "Women"), strict=True)],
    )
    return book.finish()
