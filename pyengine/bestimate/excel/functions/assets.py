"""Bonds and investment funds."""

from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np

from bestimate.analyses import investment_funds
from bestimate.assets import bonds, pricing
from bestimate.assets.floaters import AFTER_TODAY
from bestimate.assets.holdings import Holdings
from bestimate.assets.rates import Rates
from bestimate.curves.curve import Curve
from bestimate.curves.foreign import ForeignCurve
from bestimate.errors import InputError
from bestimate.excel import ranges
from bestimate.excel.functions.examples import SPOTS
from bestimate.excel.ranges import CurveArgument
from bestimate.excel.registry import worksheet_function
from bestimate.inputs import quantities as q
from bestimate.inputs.currencies import CURRENCY
from bestimate.inputs.eiopa import open_release
from bestimate.inputs.portfolio.foreign_curves import CurveLibrary, read_foreign_curves
from bestimate.inputs.portfolio.fund_warnings import warn_of_content, warn_of_lacking_curves
from bestimate.inputs.portfolio.look_through import FundLibrary
from bestimate.inputs.reading.cells import Grid, filled_cells, label
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.kinds import TEXT, TRUTH, Choice
from bestimate.inputs.reading.numbers import FRACTIONS, Number
from bestimate.inputs.reading.tables import Reader
from bestimate.inputs.settings import Settings
from bestimate.inputs.tpt.fields import sheet_of
from bestimate.inputs.tpt.funds import TptFile, TptFund
from bestimate.notes import without_mark
from bestimate.rules.regimes import Regime

_PRICE = Number(0, 5, above=True, units=FRACTIONS)
Price = Annotated[float, _PRICE, "With accrued interest, for a nominal of 1."]
Maturity = Annotated[float, q.MATURITY, "Years left."]
Coupon = Annotated[float, Number(-0.05, 0.25, units=FRACTIONS), "The yearly rate; for a floater, the running one."]
Coupons = Annotated[int, q.COUPONS, "Payments a year. Default 1."]
Margin = Annotated[
    float | None,
    Number(-0.05, 0.2, units=FRACTIONS),
    "Over the floating rate. With a call, the bond floats only after it.",
]
Call = Annotated[float | None, q.MATURITY, "Years to the date at which the issuer may repay at par."]


def _priced(curve: Curve, terms: tuple[float, float, int, float | None, float | None], **given: float) -> Holdings:
    maturity, coupon, coupons, margin, call = terms
    if call is not None and call >= maturity:
        raise InputError(f"call_time: it is {call:g}, which is not before the maturity of {maturity:g}")
    line = Holdings.of(
        1,
        ids="the bond",
        kind="bond",
        nominal=1.0,
        maturity=maturity,
        coupon=coupon,
        coupons=coupons,
        margin=margin or 0.0,
        fixed_until=np.inf if margin is None else call or AFTER_TODAY,
        call=call or np.nan,
        **given,
    )
    try:
        return pricing.priced(line, Rates(curve), keeps_every_call=True)
    except InputError:
        raise InputError(f"price: no yield gives {given['market_value']:g}; it is for a nominal of 1") from None


@worksheet_function("S2_BOND_PRICE", SPOTS, 7.5, 0.03, 0.008)
def bond_price(
    curve: CurveArgument,
    maturity: Maturity,
    coupon: Coupon,
    spread: Annotated[float, q.RATE, "Over the curve's annual rates. Default 0."] = 0.0,
    coupons: Coupons = 1,
    margin: Margin = None,
    call_time: Call = None,
) -> float:
    """The price of a fixed, floating or callable bond, with accrued interest, for a nominal of 1."""
    return float(_priced(curve, (maturity, coupon, coupons, margin, call_time), spread=spread).market_value[0])


@worksheet_function("S2_BOND_SPREAD", SPOTS, 7.5, 0.03, 1.01)
def bond_spread(
    curve: CurveArgument,
    maturity: Maturity,
    coupon: Coupon,
    price: Price,
    coupons: Coupons = 1,
    margin: Margin = None,
    call_time: Call = None,
) -> float:
    """The spread over the curve's annual rates that gives a bond its price. For a callable bond it is to worst."""
    return float(_priced(curve, (maturity, coupon, coupons, margin, call_time), market_value=price).spread[0])


@worksheet_function("S2_BOND_YIELD", 7.5, 0.03, 1.01)
def bond_yield(maturity: Maturity, coupon: Coupon, price: Price, coupons: Coupons = 1, call_time: Call = None) -> float:
    """A fixed bond's yield, compounded once a year. For a callable bond it is to worst."""
    return bond_spread(Curve.flat(0.0), maturity, coupon, price, coupons, None, call_time)


@worksheet_function("S2_BOND_DURATION", SPOTS, 7.5, 0.03, 1.01)
def bond_duration(
    curve: CurveArgument,
    maturity: Maturity,
    coupon: Coupon,
    price: Price,
    coupons: Coupons = 1,
    margin: Margin = None,
    call_time: Call = None,
    measure: Annotated[
        str, Choice({"spread": ("modified",), "rate": ("effective",)}), "spread, which is the default, or rate."
    ] = "spread",
) -> float:
    """A bond's modified duration: to its spread, as the spread shock takes it, or to the curve's rates.

    The two differ for a floater, whose coupons follow the rates and not the spread.
    """
    line = _priced(curve, (maturity, coupon, coupons, margin, call_time), market_value=price)
    return float((line.duration if measure == "rate" else bonds.spread_durations(line))[0])


_FUND = ["SYNTHETIC", "EUR", 100, "2025-12-31"]
_TPT = [
    ["1", "4", "5", "6", "12", "14", "21", "24", "33", "39", "59"],
    [*_FUND, "FR21", "Bond", "EUR", 70, 3.5, "2031-06-30", 2],
    [*_FUND, "US31", "Share", "USD", 30, "", "", ""],
]
Tpt = Annotated[Grid, ranges.as_given, "The full path of a TPT file, or a range that holds its table with its header."]
Fund = Annotated[str, TEXT, "The fund's identifier or name, if the file has several."]
InvestorsCurrency = Annotated[str | None, CURRENCY, "The investor's currency; by default the fund's."]
Rolled = Annotated[bool, TRUTH, "TRUE if short hedges are always renewed, where the file does not say."]


def _path_in(grid: Grid) -> Path | None:
    cells = [cell for row in grid.rows() for cell in filled_cells(row)]
    return Path(cells[0].strip().strip('"')) if len(cells) == 1 and isinstance(cells[0], str) else None


def _upright(table: Grid) -> Grid:
    return table if sheet_of(table) else table.turned()


class _Fund(NamedTuple):
    as_filed: TptFund
    lines: Holdings
    """With those of any other fund of the file that it holds."""
    library: FundLibrary

    def warnings(self, curves: CurveLibrary | None = None) -> list[str]:
        """Those of a case that held the fund on its own valuation date. Those on prices need the curves."""
        findings = Findings()
        warn_of_content(self.library, [self.lines], self.as_filed.valuation_date, findings)
        warn_of_lacking_curves(curves.lacking(self.lines) if curves else [], findings)
        on_prices = investment_funds.warnings_on_prices(self.lines, curves) if curves else []
        return [without_mark(note) for note in (*findings.notes, *on_prices)]


def _read(file: Grid, fund: str, is_rolled: bool = False) -> _Fund:
    reader = Reader(Findings(shows_notes=False))
    tpt = TptFile.at(path, reader) if (path := _path_in(file)) else TptFile(file.name, [_upright(file)], reader)
    fund_id = tpt.choose(fund)
    found = tpt.fund(fund_id)
    library = FundLibrary(reader.findings, lambda _: tpt, in_folder=[tpt])
    held = Holdings.of(1, kind="investment_fund", ids=fund_id, market_value=1.0, is_rolled=is_rolled)
    lines = library.looked_through(held, lambda _, why: reader.findings.refuse(tpt.name, None, None, f"its fund {why}"))
    reader.findings.raise_problems()
    assert found is not None
    return _Fund(found, lines, library)


@worksheet_function("S2_TPT_SUMMARY", _TPT, memoised=True)
def tpt_summary(file: Tpt, fund: Fund = "") -> list[list[Any]]:
    """What a fund manager's TPT file holds, and how its lines were understood, as rows of label and value.

    The last row counts the warnings, whose texts S2_TPT_WARNINGS gives.
    """
    found = _read(file, fund)
    figures = investment_funds.summary(found.as_filed) | {"warnings": len(found.warnings())}
    return [list(row) for row in figures.items()]


def _curves(given: Grid, currency: str) -> CurveLibrary:
    if path := _path_in(given):
        return CurveLibrary(currency, release=open_release(path))
    if any(label(str(cell)) in ("currency", "devise") for cell in next(given.rows())):
        return CurveLibrary(currency, ranges.checked(lambda reader: read_foreign_curves(given, reader)))
    return CurveLibrary(currency, {currency: ForeignCurve.of_spots(ranges.curve(given))})


@worksheet_function("S2_TPT_SCR", _TPT, SPOTS, "2016", memoised=True)
def tpt_scr(
    file: Tpt,
    eiopa_file: Annotated[
        Grid, ranges.as_given, "The full path of EIOPA's file; or a curve; or a table of currency, maturity and rate."
    ],
    regime: Annotated[Regime, q.REGIME, "2016, 2027 or opinion-2020."],
    fund: Fund = "",
    adjustment: Annotated[float, Number(-0.17, 0.17, units=FRACTIONS), "The symmetric adjustment. Default 0."] = 0.0,
    currency_code: InvestorsCurrency = None,
    rolled: Rolled = False,
) -> list[list[Any]]:
    """A fund's market charges as shares of its value, in rows of label and value. Any of the manager's own follow.

    Labels are those of results.json. Concentration is measured as if the fund were all that the investor held.
    The last row counts the warnings, whose texts S2_TPT_WARNINGS gives.
    """
    found = _read(file, fund, rolled)
    currency = currency_code or found.as_filed.currency
    settings = Settings(valuation_date=found.as_filed.valuation_date, regime=regime, currency=currency)
    settings = settings.changed(symmetric_adjustment=adjustment)
    curves = _curves(eiopa_file, currency)
    figures = investment_funds.charges(found.lines, curves, settings) | {"warnings": len(found.warnings(curves))}
    theirs = found.as_filed.managers_charges
    return [[name, figure, *([theirs[name]] if name in theirs else [])] for name, figure in figures.items()]


@worksheet_function("S2_TPT_WARNINGS", _TPT, memoised=True)
def tpt_warnings(
    file: Tpt,
    eiopa_file: Annotated[Grid | None, ranges.as_given, "As in S2_TPT_SCR, to have the prices checked too."] = None,
    fund: Fund = "",
    currency_code: InvestorsCurrency = None,
    rolled: Rolled = False,
) -> list[list[Any]]:
    """What a fund manager's TPT file leaves in doubt and what was assumed, with one warning in each row."""
    found = _read(file, fund, rolled)
    curves = _curves(eiopa_file, currency_code or found.as_filed.currency) if eiopa_file else None
    return [[warning] for warning in found.warnings(curves) or ["None"]]
