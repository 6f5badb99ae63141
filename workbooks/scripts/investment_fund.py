"""One investment fund's charges from its TPT table, and the formulas for one bond."""

from typing import Any

from bestimate.reports.charts import chart
from bestimate.reports.pages import Page, Workbook
from bestimate.reports.styles import DECIMAL, GENERAL, MONEY, PERCENT, RATE
from workbooks.scripts import case, live, market, synthetic_funds, synthetic_holdings
from workbooks.scripts.live import Area, Arithmetic, Call, Input

_ROWS = 40
_SPARE_ROWS = 40
_MODULES = slice(2, 8)
"""The rows of S2_TPT_SCR that hold the six sub-modules."""


def _typed_or_example(typed: Area, example: Area) -> Call:
    return Arithmetic('IF({0}="",{1},{0})', lambda path, table: path or table, typed, example)


def _curves() -> dict[str, Any]:
    quotes = [list(quote) for quote in market.LIQUID_SWAPS.items()]
    euro = dict(Call("S2_SMITH_WILSON", quotes, market.UFR, "swap", market.CRA_BP).values)
    spots = {
        "EUR": {term: round(euro[term], 5) for term in (*range(1, 21), 25, 30, 40, 50)},
        "USD": synthetic_holdings.DOLLAR_SPOTS,
    }
    rows = [(currency, term, rate) for currency, rates in spots.items() for term, rate in rates.items()]
    return dict(zip(("currency", "maturity", "rate"), zip(*rows, strict=True), strict=True))


def _charges(book: Workbook, page: Page, file: Call, curves: Call, fund: Area, *options: Area) -> None:
    old, new = (Call("S2_TPT_SCR", file, curves, regime, fund, *options) for regime in ("2016", "2027"))
    labels, *by_regime = live.spills(
        page,
        (("Charge",), live.column_of(old, 0), (GENERAL,)),
        (("Rules of 2016",), live.column_of(old, 1), (RATE,)),
        (("Rules of 2027",), live.column_of(new, 1), (RATE,)),
    )
    # Each further currency of the user's fund adds a row.
    for row in range(page.row - 1, page.row + _SPARE_ROWS):
        for column in (1, 2):
            page.put(row, column, None, "prose", RATE)
    is_the_count = {"type": "formula", "criteria": f'=$A{labels.row + 1}="warnings"'}
    as_a_count = {"format": book.workbook.add_format({"num_format": "0"})}
    page.sheet.conditional_format(labels.row, 1, page.row + _SPARE_ROWS, 2, is_the_count | as_a_count)
    series = [
        area.part(_MODULES).series(0, f"Rules of {year}", PERCENT)
        for area, year in zip(by_regime, (2016, 2027), strict=True)
    ]
    chart(page, "columns", "Charges, as shares of the fund's value", labels.part(_MODULES).series(0, ""), series)


def _summary(page: Page, file: Call, fund: Area) -> None:
    summary = Call("S2_TPT_SUMMARY", file, fund)
    (area,) = live.spills(page, (("Figure", "Value"), summary, (GENERAL, MONEY)))
    for row, (name, value) in enumerate(summary.values, area.row):
        if name.startswith(("gap", "share_", "exposure_")):
            page.put(row, 1, value, "cell", PERCENT, align="right")
    page.sheet.fit_to_pages(width=1, height=1)


def _warnings(page: Page, file: Call, curves: Call, fund: Area, currency: Area) -> None:
    live.spills(page, (("Warning",), Call("S2_TPT_WARNINGS", file, curves, fund, currency), (GENERAL,)))
    page.widen(0, 120)


def _bond(page: Page, curve: Area) -> None:
    maturity, coupon, coupons, spread, price = live.inputs(
        page,
        ["A bond in euros", "Value"],
        [
            Input("Years to maturity", 7.5),
            Input("Coupon", 0.035, RATE),
            Input("Coupons a year", 1, choices=(1, 2, 4, 12)),
            Input("Spread over the curve", 0.008, RATE),
            Input("Quoted price, with accrued interest", 1.01, RATE),
        ],
    )
    quoted = (maturity, coupon, price, coupons)
    live.results(
        page,
        "They give",
        [
            ("Price at that spread", Call("S2_BOND_PRICE", curve, maturity, coupon, spread, coupons), RATE),
            ("Spread at the quoted price", Call("S2_BOND_SPREAD", curve, *quoted), RATE),
            ("Yield at the quoted price", Call("S2_BOND_YIELD", *quoted), RATE),
            ("Modified duration at the quoted price", Call("S2_BOND_DURATION", curve, *quoted), DECIMAL),
        ],
    )


def write() -> bytes:
    book = Workbook("Investment fund")
    live.start_page(
        book,
        "Investment fund",
        "One fund's market charges, from its manager's TPT file.",
        [
            "Read the synthetic fund's charges on Charges, and how its lines were understood on Summary.",
            "For a fund of your own, type on Inputs the full paths of its TPT file and of EIOPA's file.",
            "Managers quote total_without_concentration: total takes the fund to be all that you hold.",
            "On Summary, check that the gap is small and that little was taken as type 2 equity. Then read Warnings.",
            "Each further currency adds a row to Charges. In LibreOffice, extend its array formulas to see the last.",
        ],
        {
            "Inputs": "The paths of your own files, and the investor's choices",
            "Charges": "The market charges under the rules of 2016 and of 2027",
            "Summary": "The fund's value, its mix, and the treatment of its lines",
            "Warnings": "What the file leaves in doubt, and what was assumed",
            "Bond": "The price, spread, yield and duration of one bond",
            "tpt": f"A TPT table of {_ROWS} rows, with the fields that this fund needs",
            "curves": "Spot rates in euros and in dollars",
        },
        f"The fund and the dollar rates are synthetic. The euro rates are fitted to swap quotes. {market.SOURCE}",
    )
    page = book.page("Inputs", "Inputs", "While a path is blank, the sheet tpt or curves stands in for its file.")
    tpt_path, eiopa_path, fund, *options = live.inputs(
        page,
        ["Input", "Value", "Meaning"],
        [
            Input("TPT file", "", name="tpt_file", remark=r"Its full path, such as C:\TPT\fund.xlsx"),
            Input("EIOPA's file", "", name="eiopa_file", remark=r"Such as C:\EIOPA\EIOPA_RFR_20251231.zip"),
            Input("Fund", "", name="fund", remark="Its identifier or name, if the file holds several"),
            Input(
                "Symmetric adjustment", case.SETTINGS["symmetric_adjustment"], RATE, "adjustment", remark="Of equity"
            ),
            Input("Investor's currency", "EUR", name="investor_currency", remark="Any other bears the currency shock"),
        ],
    )
    page.widen(1, 45)
    charges = book.page("Charges", "Market charges", "As shares of the fund's value: totals, sub-modules, then shocks.")
    summary = book.page("Summary", "What the file holds", "Shares and exposures are of the fund's market value.")
    warnings = book.page("Warnings", "Warnings", "In LibreOffice, extend the array formula to see all of them.")
    bond = book.page("Bond", "One bond", "On the euro rates of the sheet curves. Prices are shares of the nominal.")
    page = book.page("tpt", "TPT table (synthetic)", "A column is known by the number that starts its heading.")
    table = live.input_table(page, synthetic_funds.tpt_table("SYNTHETIC", _ROWS, seed=3), synthetic_funds.FORMATS)
    page = book.page("curves", "Spot rates", "Annually compounded, without VA. The dollar rates are synthetic.")
    spots = _curves()
    curves = live.input_table(page, spots, {"rate": "0.000%"})

    file = _typed_or_example(tpt_path, table)
    _charges(book, charges, file, _typed_or_example(eiopa_path, curves), fund, *options)
    _summary(summary, file, fund)
    _warnings(warnings, file, _typed_or_example(eiopa_path, curves), fund, options[-1])
    _bond(bond, curves.part(slice(1, 1 + spots["currency"].count("EUR")), slice(1, 3)))
    return book.finish()
