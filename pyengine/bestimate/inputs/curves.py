"""Tables of quotes and of spot rates."""

import re
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.adjustments import CurveHistory
from bestimate.curves.curve import Curve
from bestimate.curves.quotes import Instrument, Quotes, Terms
from bestimate.curves.shocks import shock_2016
from bestimate.errors import InputError
from bestimate.inputs.quantities import ANY_NUMBER, COUPONS, INSTRUMENT, MATURITY, RATE, SHARE
from bestimate.inputs.reading.cells import Grid, as_text, label
from bestimate.inputs.reading.dates import DATE
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.kinds import TEXT
from bestimate.inputs.reading.layout import Column
from bestimate.inputs.reading.numbers import Number
from bestimate.inputs.reading.tables import Reader, Table

_MATURITY_WORDS = ("maturité", "tenor", "term", "échéance", "durée", "year", "years", "année")
_RATE_WORDS = (
    "taux",
    "quote",
    "spot",
    "spot rate",
    "swap rate",
    "taux swap",
    "par rate",
    "zero rate",
    "rate before cra",
)
_PRICE_WORDS = ("prices", "prix", "cours", "clean price", "market price", "bond price", "prix pied de coupon")
_DIRTY_PRICE_WORDS = ("full price", "prix coupon couru", "prix plein")
_SAME_MATURITY = 1 / 1000
_PRICE = Number(0, 400, above=True, units={"%": 100.0})
_HIGHEST_PRICE_FOR_ONE = 4.0
_ROUNDING_OF_A_PRICE = 0.005
_ROUNDING_OF_WEIGHTS = 1e-6
_HIGH_RATE = 0.1
_ROOM_FOR_A_VA = 0.02

_MATURITY = Column("maturity", MATURITY, _MATURITY_WORDS, required=True, help="Years, or a tenor such as 6M or 10Y")
_RATE = Column(
    "rate",
    RATE,
    _RATE_WORDS,
    required=True,
    help="The quote before CRA, the coupon of a bond that has a price, or an annually compounded spot rate",
)
_WEIGHT = Column(
    "llfr_weight", SHARE, ("weight", "poids", "poids llfr"), default=0.0, help="Weight in the 2027 curve's LLFR"
)
_CLEAN_PRICE = Column(
    "price",
    _PRICE,
    _PRICE_WORDS,
    help="A bond's price without accrued interest, for a nominal of 1 or of 100; blank for par",
    needs_heading=True,
)
_DIRTY_PRICE = Column(
    "dirty_price", _PRICE, _DIRTY_PRICE_WORDS, help="In place of price: with accrued interest", needs_heading=True
)
_INSTRUMENT = Column(
    "instrument", TEXT, help="deposit, swap, bond or zero, if the row differs from the setting", needs_heading=True
)
_COUPONS = Column(
    "coupons",
    COUPONS,
    ("frequency", "fréquence", "coupon frequency"),
    help="Coupons a year, if the row differs from the setting",
    needs_heading=True,
)
CURVE_COLUMNS = (_MATURITY, _RATE, _WEIGHT, _CLEAN_PRICE, _DIRTY_PRICE, _INSTRUMENT, _COUPONS)

# These are columns of their own, since a vendor's table may have several, with tickers in all but one.
_INSTRUMENT_HEADINGS = ("instrument", "instrument type", "type", "kind", "product", "instrument name")
_NOT_FROM_TODAY = {"fra", "fras", "future", "futures"}


@dataclass(frozen=True)
class RowTerms:
    """What a row says of its own instrument. None is a blank, and prices are for a nominal of 1."""

    instrument: Instrument | None = None
    coupons: int | None = None
    price: float | None = None
    price_is_dirty: bool = False


@dataclass(frozen=True, eq=False)
class RateTable:
    """In order of maturity. `as_quotes` and `spot_curve` take account of every column."""

    maturities: Floats
    rates: Floats
    llfr_weights: Floats
    row_terms: tuple[RowTerms, ...] = ()
    """One for each row, or none if the table has only rates and weights."""
    prices_lack_heading: bool = False
    name: str = "curve"

    def as_quotes(self, instrument: Instrument, coupons: int) -> Quotes:
        """The arguments hold for the rows that do not say otherwise."""
        plain = Quotes(self.maturities, self.rates, instrument, coupons)
        if not self.row_terms:
            return plain
        if self.prices_lack_heading and instrument == "swap":
            raise InputError(
                f"{self.name}: its third column has no heading. If it holds prices, head it price or make the "
                "instrument bond; if it holds the LLFR's weights, they must sum to 1"
            )
        # One word in every row of zero rates tells where they came from.
        names_a_source = instrument == "zero" and len({row.instrument for row in self.row_terms}) == 1
        rates = self.rates.copy()
        terms = []
        for at, row in enumerate(self.row_terms):
            is_priced_bond = row.instrument == "bond" and row.price is not None
            kind = "zero" if names_a_source and not is_priced_bond else _instrument_of(row, instrument)
            if kind == "zero":
                rates[at] = self._zero_rate(at, row.price)
                terms.append(Terms("zero"))
            else:
                terms.append(self._priced(at, row, Terms(kind, row.coupons or coupons)))
        if set(terms) == {Terms("zero")}:
            return Quotes(self.maturities, rates, "zero")
        return replace(plain, rates=rates, terms=tuple(terms))

    def spot_curve(self) -> Curve:
        """The rates as annually compounded spot rates. Refused if the other columns say that they are not."""
        if not self.row_terms:
            return Curve(self.maturities, self.rates)
        quotes = self.as_quotes("zero", coupons=1)
        if not quotes.are_zero_rates:
            raise InputError(
                f"{self.name}: its instrument column shows quotes, where spot rates are needed; "
                "build a curve from them first, by Smith-Wilson for instance"
            )
        return Curve(quotes.maturities, quotes.rates)

    def _priced(self, at: int, row: RowTerms, terms: Terms) -> Terms:
        if row.price is None:
            return terms
        accrued = self.rates[at] * terms.accrued_years(self.maturities[at]) if row.price_is_dirty else 0.0
        return replace(terms, price=float(row.price - accrued))

    def _zero_rate(self, at: int, price: float | None) -> float:
        """A price stands in for a rate of 0, as a zero-coupon bond's. Beside any other rate it must agree with it."""
        maturity = float(self.maturities[at])
        rate = float(self.rates[at])
        if price is None:
            return rate
        if rate == 0:
            return float(np.expm1(-np.log(price) / maturity))
        if abs(price - np.exp(-maturity * np.log1p(rate))) > _ROUNDING_OF_A_PRICE:
            raise InputError(
                f"{self.name}: the price at {maturity:g} years is not that of a zero rate of {rate:.3%}. If the rates "
                "are coupons, build a curve from them as quotes on the instrument bond; if not, remove the prices"
            )
        return rate


def _instrument_of(row: RowTerms, default: Instrument) -> Instrument:
    if row.instrument:
        return row.instrument
    return "bond" if row.price is not None and default == "swap" else default


def read_rates(grid: Grid, reader: Reader, weighted: bool = True) -> RateTable:
    columns = _columns_of(grid, weighted)
    draft = _draft(grid, reader, columns)
    prices_lack_heading = draft is not None and _third_column_holds_prices(draft)
    if prices_lack_heading:
        columns["price"] = replace(_CLEAN_PRICE, needs_heading=False)
        columns["llfr_weight"] = replace(_WEIGHT, needs_heading=True)
    if draft is not None and _look_shocked_up(draft):
        columns["rate"] = replace(columns["rate"], kind=replace(RATE, high=float(draft["rate"].max())))
    table = reader.read(grid, list(columns.values()), positional=True)
    maturities = table["maturity"]
    order = np.argsort(maturities, kind="stable")
    for at in np.flatnonzero(np.diff(maturities[order]) < _SAME_MATURITY).tolist():
        table.refuse_row(order[at + 1], "maturity", f"is a duplicate of row {table.row(order[at])}")
    weights = table["llfr_weight"] if weighted else np.zeros(len(table))
    row_terms = _row_terms(table)
    says_more = any(row != RowTerms() for row in row_terms)
    return RateTable(
        maturities=maturities[order],
        rates=table["rate"][order],
        llfr_weights=weights[order],
        row_terms=tuple(row_terms[at] for at in order) if says_more else (),
        prices_lack_heading=prices_lack_heading,
        name=grid.name,
    )


def _columns_of(grid: Grid, weighted: bool) -> dict[str, Column]:
    columns = {column.name: column for column in CURVE_COLUMNS}
    columns |= {heading: Column(heading, TEXT, needs_heading=True) for heading in _INSTRUMENT_HEADINGS}
    if not weighted:
        del columns["llfr_weight"]
    words = {label(cell) for row in islice(grid.rows(), 20) for cell in row if isinstance(cell, str)}
    if any("price" in word or word.startswith(("prix", "cours")) for word in words):
        columns["rate"] = replace(_RATE, aliases=(*_RATE_WORDS, "coupon", "coupon rate", "taux de coupon"))
    return columns


def _draft(grid: Grid, reader: Reader, columns: dict[str, Column]) -> Table | None:
    """A first reading with no limit on rates or weights, to see what they are. Its problems are left to the second."""
    unlimited = [
        replace(column, kind=ANY_NUMBER) if name in ("rate", "llfr_weight") else column
        for name, column in columns.items()
    ]
    try:
        return replace(reader, findings=Findings()).read(grid, unlimited, positional=True)
    except InputError:
        return None


def _third_column_holds_prices(draft: Table) -> bool:
    """Without a heading it holds weights, unless it cannot: weights sum to 1, and are blank or 0 at short terms."""
    if not draft.has("llfr_weight") or draft.source.headings["llfr_weight"]:
        return False
    given = draft.given("llfr_weight")
    figures = draft["llfr_weight"][given]
    if not (figures > 0).all() or (figures == 1).all():
        return False
    excess = figures.sum() - 1
    return bool(excess > _ROUNDING_OF_WEIGHTS or (given.all() and excess < -_ROUNDING_OF_WEIGHTS))


def _look_shocked_up(draft: Table) -> bool:
    """Whether the rates above the usual limit are those of a high curve after the up shock, and not percentages.

    None exceeds the shocked limit, and the rates beside them are high too. Above 100% the curve must also fall, as high
    curves and the shock both do, whereas a curve of about 1% that is typed in percent rises.
    """
    order = np.argsort(draft["maturity"])
    rates = draft["rate"][order]
    too_high = rates > RATE.high
    if not draft.sound.all() or not too_high.any() or rates.size < 2:
        return False
    shocked_limit = shock_2016(Curve.flat(RATE.high), "up").spot(np.maximum(draft["maturity"][order], 1))
    beside = np.concatenate([rates[1:][too_high[:-1]], rates[:-1][too_high[1:]]])
    return bool(
        (rates <= shocked_limit + _ROOM_FOR_A_VA).all()
        and (beside > _HIGH_RATE).all()
        and (rates.max() < 1 or rates[-1] < rates[0])
    )


def _row_terms(table: Table) -> list[RowTerms]:
    instruments = _instruments(table)
    is_dirty = table.given("dirty_price")
    prices = np.where(is_dirty, _prices_for_one(table, "dirty_price"), _prices_for_one(table, "price"))
    return [
        RowTerms(
            instrument=instrument,
            coupons=None if np.isnan(coupons) else int(coupons),
            price=None if np.isnan(price) else float(price),
            price_is_dirty=bool(dirty),
        )
        for instrument, coupons, price, dirty in zip(instruments, table["coupons"], prices, is_dirty, strict=True)
    ]


def _prices_for_one(table: Table, column: str) -> Floats:
    prices: Floats = table[column]
    if not (prices > _HIGHEST_PRICE_FOR_ONE).any():
        return prices
    reason = "is a price for a nominal of 1, where others are for 100; write them all in one way"
    table.refuse(prices <= _HIGHEST_PRICE_FOR_ONE, column, reason)
    return prices / 100


def _instruments(table: Table) -> list[Instrument | None]:
    """From the first column that names any. One that names none holds tickers or remarks."""
    for column in filter(table.has, _INSTRUMENT_HEADINGS):
        words = [{label(word) for word in re.findall(r"[^\W\d_]+", text)} for text in table[column]]
        starts_later = np.array([bool(row & _NOT_FROM_TODAY) for row in words])
        table.refuse(starts_later, column, "starts at a later date, and a curve takes only quotes that start today")
        instruments = [_instrument_among(row) for row in words]
        if any(instruments):
            unknown = np.array([instrument is None for instrument in instruments]) & table.given(column)
            table.refuse(unknown, column, "is not one of deposit, swap, bond, zero")
            return instruments
        heading = table.source.headings[column]
        table.findings.note(f'{table.name}: column "{heading}" names no deposit, swap, bond or zero, and was ignored.')
    return [None] * len(table)


def _instrument_among(words: set[str]) -> Instrument | None:
    in_order_of_precedence: tuple[Instrument, ...] = ("zero", "swap", "bond", "deposit")  # "zero coupon bond"
    for instrument in in_order_of_precedence:
        if words & {label(word) for word in (instrument, *INSTRUMENT.words[instrument])}:
            return instrument
    return None


HISTORY_COLUMNS = (
    Column(
        "date",
        DATE,
        ("mois", "month"),
        required=True,
        help="A month end; then a column for each maturity, headed 1, 2, ... or y1, y2, ...",
    ),
)


def read_history(grid: Grid, reader: Reader) -> CurveHistory:
    """Spot curves by month, a row each."""
    header = next(
        (row for row in grid.rows() if {label(as_text(cell)) for cell in row} & {"date", "mois", "month"}), ()
    )
    headings = [as_text(cell) for cell in header if re.fullmatch(r"[yY]?\d+(\.\d+)? ?[yY]?", as_text(cell))]
    if not headings:
        raise InputError(f"{grid.name}: its header needs date, then the maturities in years")
    table = reader.read(grid, (*HISTORY_COLUMNS, *(Column(heading, RATE, required=True) for heading in headings)))
    table.refuse_duplicates("date")
    maturities = np.array([MATURITY.read(heading.strip("yY "), f"{grid.name} header") for heading in headings])
    rows, columns = np.argsort(table["date"]), np.argsort(maturities)
    spots = np.column_stack([table[heading] for heading in headings])
    return CurveHistory(table["date"][rows], maturities[columns], spots[rows][:, columns])
