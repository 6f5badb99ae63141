"""Hull-White: calibration, prices, and what its scenarios look like."""

from bestimate.reports.charts import chart
from bestimate.reports.pages import Workbook
from bestimate.reports.styles import DECIMAL, FACTOR, GENERAL, PERCENT, RATE, WHOLE
from workbooks.scripts import case, live, market
from workbooks.scripts.live import Call, Input


def write() -> bytes:
    book = Workbook("Hull-White")
    live.start_page(
        book,
        "Hull-White",
        "From swaption volatilities to prices and scenarios.",
        [
            "Paste your quotes into curve and your volatilities into swaptions. Blank cells are not fitted.",
            "Read the fit on Calibration, then Prices, Fan and Martingale.",
            "For a whole validated set with equity, property and inflation, press Scenarios on a case.",
        ],
        {
            "Inputs": "The curve's parameters, an option, and the simulation",
            "curve, swaptions": "Swap quotes, and normal volatilities at the money",
            "Calibration": "The parameters, and the fit of each swaption",
            "Prices": "Closed forms, the Bermudan, and a Monte Carlo price",
            "Fan, Martingale": "Quantiles of the short rate, and the deflators against the curve",
        },
        f"{market.SOURCE} The volatilities are synthetic.",
    )
    page = book.page("Inputs", "Inputs", "Times are year fractions on one curve.")
    ufr, cra, expiry, tenor, count, seed, sampling = live.inputs(
        page,
        ["Parameter", "Value"],
        [
            Input("Ultimate forward rate", market.UFR, "0.00%", "ultimate_rate"),
            Input("Credit risk adjustment, bp", market.CRA_BP, name="cra_bp"),
            Input("Option: expiry, years", 10, name="option_expiry"),
            Input("Option: tenor, years", 10, name="option_tenor"),
            Input("Scenarios", 10_000, "#,##0", "scenario_count"),
            Input("Seed", 1, name="random_seed"),
            Input("Sampling", "antithetic", name="sampling_method", choices=("plain", "antithetic", "sobol")),
        ],
    )
    quotes = case.curve_page(book).part(slice(1, 1 + len(market.LIQUID_SWAPS)), slice(0, 2))
    curve, vols = Call("S2_SMITH_WILSON", quotes, ufr, "swap", cra), case.swaptions_page(book)
    page = book.page("Calibration", "Calibration", "Least squares on the normal volatilities.")
    (fitted,) = live.spills(page, (("Parameter", "Value"), Call("S2_HW_CALIBRATE", curve, vols), (GENERAL, "0.00000")))
    model = (curve, *(fitted.part(slice(at, at + 1), slice(1, 2)) for at in (0, 1)))
    (fit,) = live.spills(
        page,
        (
            ("Expiry", "Tenor", "Market", "Model", "Error, bp"),
            Call("S2_HW_FIT", curve, vols),
            (WHOLE, WHOLE, RATE, RATE, "0.0"),
        ),
    )
    chart(
        page,
        "points",
        "Volatility by expiry",
        fit.series(0, "Expiry, years"),
        [fit.series(2, "Market"), fit.series(3, "Model")],
        "0.00%",
    )
    chart(page, "points", "Error by tenor, bp", fit.series(1, "Tenor, years"), [fit.series(4, "Error, bp", "0.0")])

    page = book.page("Prices", "Prices", "Per unit of notional, at the money.")
    prices = {"European payer swaption": "S2_HW_SWAPTION", "Bermudan payer swaption": "S2_HW_BERMUDAN"}
    rows = [(title, Call(name, *model, expiry, tenor), FACTOR) for title, name in prices.items()]
    live.results(page, "Option", [*rows, ("Cap from today, over the tenor", Call("S2_HW_CAP", *model, tenor), FACTOR)])
    simulated = Call("S2_HW_MC_SWAPTION", *model, expiry, tenor, count, None, "payer", 1, seed, sampling)
    live.spills(page, (("European, by simulation", "Standard error", "Low", "High"), simulated, (FACTOR,) * 4))

    page, titles = (
        book.page("Fan", "The short rate", "Quantiles across the scenarios."),
        ("Year", "5%", "25%", "50%", "75%", "95%"),
    )
    (fan,) = live.spills(page, (titles, Call("S2_HW_FAN", *model, 40, count, seed), (WHOLE, *[RATE] * 5)), freeze=True)
    chart(
        page,
        "fan",
        "Short rate",
        fan.series(0, "Year"),
        [fan.series(at, titles[at]) for at in range(1, 6)],
        PERCENT,
        x_range=(0, 40),
    )
    page, titles = (
        book.page("Martingale", "Martingale test", "The mean deflator over the curve's price should be 1."),
        ("Year", "Ratio", "Standard error", "Low", "High", ""),
    )
    (test,) = live.spills(
        page,
        (titles[:5], Call("S2_HW_MARTINGALE", *model, 40, count, seed, sampling), (WHOLE, *["0.0000"] * 4)),
        freeze=True,
    )
    chart(
        page,
        "fan",
        "Deflators against the curve, with the 95% interval",
        test.series(0, "Year"),
        [test.series(at, titles[at]) for at in (3, 1, 4)],
        DECIMAL,
        x_range=(0, 40),
    )
    return book.finish()
