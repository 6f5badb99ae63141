"""The methods and the shocks of each regime, side by side."""

from bestimate.reports.charts import chart
from bestimate.reports.pages import Workbook
from bestimate.reports.styles import FACTOR, PERCENT, RATE, WHOLE
from workbooks.scripts import case, live, market
from workbooks.scripts.live import Area, Call, Input


def side_by_side(book: Workbook, name: str, title: str, calls: dict[str, Call], formats: str = RATE) -> None:
    """A column of rates for each curve, beside the maturities of the first."""
    page = book.page(name, title, "Annually compounded. Each column is one formula.")
    first, *others = calls.items()
    blocks = [(("Maturity", first[0]), first[1], (WHOLE, formats))]
    areas = live.spills(
        page, *blocks, *(((heading,), live.column_of(call, 1), (formats,)) for heading, call in others), freeze=True
    )
    series = [area.series(len(area.values[0]) - 1, heading) for heading, area in zip(calls, areas, strict=True)]
    years = areas[0].series(0, "Maturity, years")
    chart(page, "lines", title, years, series, PERCENT, x_range=(0, 150), height=400)
    chart(
        page,
        "lines",
        "The first 60 years",
        years.rows(0, 60),
        [line.rows(0, 60) for line in series],
        PERCENT,
        x_range=(0, 60),
        height=400,
    )


def _shocks(quotes: Area, liquid: Area, ufr: Area, cra: Area, fsp: Area, alpha: Area) -> dict[str, Call]:
    today = Call("S2_SMITH_WILSON", liquid, ufr, "swap", cra)
    calls = {"Basic, 2016": today}
    for way in ("up", "down"):
        calls[f"2016 {way}"] = Call("S2_SHOCK_CURVE", today, way, 2016)
        calls[f"2027 {way}"] = Call("S2_FSP_CURVE", quotes, ufr, fsp, alpha, "swap", cra, 0, 1, way)
        calls[f"Opinion {way}"] = Call("S2_SHOCK_CURVE", today, way, "opinion-2020")
    return calls


def write() -> bytes:
    book = Workbook("Curves and shocks")
    live.start_page(
        book,
        "Curves and shocks",
        "Today's method and that of 2027, from one set of quotes.",
        [
            "Paste your quotes into curve, and set the parameters on Inputs.",
            "Compare the charts on Methods, With VA and Shocks.",
            "To read a published curve, type in any free cell: "
            '=S2_EIOPA_CURVE("C:\\path\\EIOPA_RFR_20251231.zip","EUR")',
        ],
        {
            "Inputs": "Parameters, the 2027 VA, and the figures that follow from them",
            "curve": "Swap quotes and LLFR weights",
            "Methods": "Smith-Wilson, the 2027 curve, and the fitted curves",
            "With VA": "Each regime's curve with its own VA",
            "Shocks": "The up and down curves of each regime",
        },
        f"{market.SOURCE} The risk-corrected spread and the CSSR are illustrative.",
    )
    page = book.page("Inputs", "Inputs", "Parameters of both regimes.")
    ufr, cra, va, fsp, alpha, year, spread, ratio = live.inputs(
        page,
        ["Parameter", "Value"],
        [
            Input("Ultimate forward rate", market.UFR, "0.00%", "ultimate_rate"),
            Input("Credit risk adjustment, bp", market.CRA_BP, name="cra_bp"),
            Input("2016: volatility adjustment, bp", market.VA_BP, name="va_bp"),
            Input("2027: first smoothing point, years", 20, name="smoothing_point"),
            Input("2027: alpha", 0.11, PERCENT, "fsp_alpha"),
            Input("2027: year of the phase-in", 2027, name="phase_in_year", choices=range(2027, 2033)),
            Input("2027: risk-corrected spread, bp", 50, name="rcs_bp"),
            Input("2027: credit spread sensitivity ratio", 0.8, PERCENT, "own_cssr"),
        ],
    )
    quotes = case.curve_page(book).part(slice(1, None))
    rates, liquid = quotes.part(columns=slice(0, 2)), quotes.part(slice(0, len(market.LIQUID_SWAPS)), slice(0, 2))
    undertaking_va, phased, *_ = live.results(
        page,
        "They give",
        [
            ("2027: own volatility adjustment, bp", Call("S2_VA_2027", spread, ratio), WHOLE),
            ("2027: alpha with phase-in", Call("S2_FSP_ALPHA", "EUR", year), PERCENT),
            ("2027: last liquid forward rate", Call("S2_LLFR", quotes, fsp, "swap", cra), RATE),
            ("2016: Smith-Wilson alpha", Call("S2_SMITH_WILSON_ALPHA", liquid, ufr, "swap", cra), FACTOR),
        ],
    )
    today, reviewed = (
        ("S2_SMITH_WILSON", liquid, ufr, "swap", cra),
        ("S2_FSP_CURVE", quotes, ufr, fsp, alpha, "swap", cra),
    )
    methods = {
        "Smith-Wilson, LLP 20": Call(*today),
        "Smith-Wilson, LLP 50": Call("S2_SMITH_WILSON", rates, ufr, "swap", cra),
        "2027": Call(*reviewed),
        "2027 with phase-in": Call("S2_FSP_CURVE", quotes, ufr, fsp, phased, "swap", cra),
        "Nelson-Siegel, no CRA": Call("S2_NELSON_SIEGEL", rates),
        "Forward spline, no CRA": Call("S2_FORWARD_SPLINE", rates, ufr, alpha),
    }
    side_by_side(book, "Methods", "Spot rates by method", methods)
    adjusted = {
        "2016": Call(*today),
        "2016 with VA": Call(*today, va),
        "2027": Call(*reviewed),
        "2027 with VA": Call(*reviewed, undertaking_va),
    }
    side_by_side(book, "With VA", "Spot rates with the volatility adjustment", adjusted)
    side_by_side(book, "Shocks", "Shocked spot rates", _shocks(quotes, liquid, ufr, cra, fsp, alpha))
    return book.finish()
