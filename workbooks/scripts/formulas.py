"""A first tour of the formulas: from swap quotes to a best estimate and its charges."""

from typing import Any

from bestimate.mortality.french import NAMES
from bestimate.reports.charts import chart
from bestimate.reports.pages import Workbook
from bestimate.reports.styles import CENTS, FACTOR, MONEY, PERCENT, RATE, WHOLE
from workbooks.scripts import case, live, market, synthetic_annuities
from workbooks.scripts.live import Arithmetic, Call, Input


def write() -> bytes:
    book = Workbook("Formulas")
    live.start_page(
        book,
        "From quotes to a best estimate",
        "Live S2_ formulas. They need the Bestimate add-in to recalculate.",
        [
            "Change a quote or an assumption on Inputs, or a policy on annuities.",
            "Read Results. Click on a figure to see its formula, and on fx for the help of each argument.",
            "If a cell shows an error, select it and press Explain error on the Bestimate tab.",
        ],
        {
            "Inputs": "Swap quotes and assumptions",
            "Results": "Best estimate, charges, an annuity factor, a swaption and a bond",
            "Curves": "The Smith-Wilson curve, with VA, and shocked",
            "annuities": "50 synthetic annuitants",
        },
        f"{market.SOURCE} Every policy is synthetic, and the Hull-White parameters are illustrative.",
    )
    page, results = (
        book.page("Inputs", "Inputs", "Assumptions and swap quotes."),
        book.page("Results", "Results", "Every figure is a live formula. Amounts in euros."),
    )
    today, ufr, cra, va, table, age, birth_year, a, sigma = live.inputs(
        page,
        ["Assumption", "Value"],
        [
            Input("Valuation date", market.VALUATION_DATE, name="valuation_date"),
            Input("Ultimate forward rate", market.UFR, "0.00%", "ultimate_rate"),
            Input("Credit risk adjustment, bp", market.CRA_BP, name="cra_bp"),
            Input("Volatility adjustment, bp", market.VA_BP, name="va_bp"),
            Input("One annuitant: life table", "TGH05", name="life_table", choices=NAMES),
            Input("One annuitant: age", 65, name="annuitant_age"),
            Input("One annuitant: birth year", 1960, name="birth_year"),
            Input("Hull-White a", 0.03, "0.00%", "hw_a"),
            Input("Hull-White sigma", 0.007, "0.00%", "hw_sigma"),
        ],
    )
    swaps: dict[str, Any] = {
        "Maturity, years": list(market.LIQUID_SWAPS),
        "Swap rate": list(market.LIQUID_SWAPS.values()),
    }
    quotes = live.input_table(page, swaps, {"Swap rate": "0.0000%"}, freeze=False).part(slice(1, None))

    curves = book.page("Curves", "Curves", "Annually compounded spot rates. Each pair of columns is one formula.")
    basic_call, va_call = (Call("S2_SMITH_WILSON", quotes, ufr, "swap", cra, *more) for more in ((), (va,)))
    first_row = curves.row + 1
    basic, with_va = (
        live.Area(curves.name, first_row, at, call.values) for at, call in ((0, basic_call), (2, va_call))
    )
    shocks = [Call("S2_SHOCK_CURVE", basic, way, 2016, with_va) for way in ("up", "down")]
    titles = ("Basic", "With VA", "Up, with VA", "Down, with VA")
    blocks = (
        (("Maturity", title), call, (WHOLE, RATE))
        for title, call in zip(titles, (basic_call, va_call, *shocks), strict=True)
    )
    areas = live.spills(curves, *blocks, freeze=True)
    series = [area.series(1, title) for area, title in zip(areas, titles, strict=True)]
    for host in (results, curves):
        chart(host, "lines", "Spot rates", basic.series(0, "Maturity, years"), series, PERCENT, x_range=(0, 150))

    policies = case.annuities_page(book, synthetic_annuities.annuities(50))
    longer_lives = [["mortality_multiplier", 0.8]]
    base, *shocked = live.results(
        results,
        "Best estimate of the annuities",
        [
            ("Base", Call("S2_ANNUITY_BE", policies, with_va, today), MONEY),
            ("Rates up", Call("S2_ANNUITY_BE", policies, areas[2], today), MONEY),
            ("Rates down", Call("S2_ANNUITY_BE", policies, areas[3], today), MONEY),
            ("Death rates 20% lower", Call("S2_ANNUITY_BE", policies, with_va, today, longer_lives), MONEY),
        ],
    )
    losses = (
        Arithmetic("MAX(0,{}-{})", lambda after, before: max(0.0, after - before), shocked_value, base)
        for shocked_value in shocked
    )
    names = ("Interest up", "Interest down", "Longevity")
    live.results(results, "Charges", [(name, loss, MONEY) for name, loss in zip(names, losses, strict=True)])
    live.results(
        results,
        "Other formulas",
        [
            ("Smith-Wilson alpha", Call("S2_SMITH_WILSON_ALPHA", quotes, ufr, "swap", cra), FACTOR),
            ("Smith-Wilson alpha with VA", Call("S2_SMITH_WILSON_ALPHA", quotes, ufr, "swap", cra, va), FACTOR),
            ("1 a year for life, paid monthly", Call("S2_ANNUITY", table, age, with_va, birth_year, 12), FACTOR),
            ("10y x 10y payer swaption at the money", Call("S2_HW_SWAPTION", basic, a, sigma, 10, 10), FACTOR),
            ("A 3% bond of three years", Call("S2_PV", basic, [[1, 2, 3]], [[3, 3, 103]]), CENTS),
        ],
    )
    return book.finish()
