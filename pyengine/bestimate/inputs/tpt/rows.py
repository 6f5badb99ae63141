"""One row of a TPT file in Bestimate's units: rates as fractions, dates as years, amounts in the fund's currency."""

import math
from dataclasses import dataclass, fields
from datetime import date
from typing import Any

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.assets.terms import years_to_maturity
from bestimate.inputs.cic import Cic
from bestimate.inputs.tpt.fields import Positions

_HIGHEST_FRACTION = 0.25
"""No column of rates in fractions has a median above it."""
_USUAL_YIELD = 0.03
_HIGHEST_MARGIN_IN_PERCENT = 15
_HIGHEST_MARGIN_AS_FRACTION = 0.1
_FREQUENCIES = (1, 2, 3, 4, 6, 12)
_LONGEST_DURATION_OF_A_FLOATER = 1.0
_LONGEST_OVERDUE = 0.1
"""In years. A maturity that is further in the past is a filler, such as 1900-01-01, or that of a bond in default."""
_SAME_CURRENCY = {"CNH": "CNY", "GBX": "GBP", "NIS": "ILS"}
_CODES_OF_CATEGORIES = {
    "1": "19",
    "2": "21",
    "3L": "31",
    "3X": "31",
    "4": "49",
    "5": "59",
    "6": "69",
    "7": "72",
    "8": "89",
    "9": "99",
}
UNITS = {"fraction": 1.0, "percent": 0.01, "basis points": 1e-4}


@dataclass(slots=True)
class Row:
    """A blank is empty text or NaN. The fields are those of `fields.FIELDS`."""

    id: str
    name: str
    contract: str
    cic: Cic | None
    zone: str
    asset_category: str
    currency: str
    value: float
    exposure: float
    nominal: float
    quantity: float
    underlying_value: float
    """Quantity x contract size x the underlying's price."""
    rate_type: str
    floats: bool
    coupon: float
    margin: float
    coupons: float
    maturity: float
    """Infinite for a perpetual."""
    maturity_date: date | None
    """The years to it depend on the coupons, which differ between a swap's legs."""
    redemption: str
    option: str
    call: float
    call_price: float
    issuer: str
    group: str
    country: str
    sector: str
    covered: str
    securitisation: str
    guarantee: str
    tranche: str
    step: str
    rating: str
    infrastructure: str
    side: str
    strike: float
    start: float
    rolling: str
    underlying_cic: Cic | None
    underlying_currency: str
    underlying_price: float
    underlying_zone: str
    underlying_rate: float
    underlying_maturity: float
    underlying_step: str
    duration: float
    delta: float
    vega: float
    collateral: float

    @property
    def code(self) -> str:
        """The last two characters of its CIC code."""
        return self.cic.code if self.cic else ""

    @property
    def direction(self) -> float:
        """The exposure's sign is the one to trust: a nominal may be positive whichever way the contract goes."""
        return math.copysign(
            1.0, next((size for size in (self.exposure, self.nominal, self.quantity) if abs(size) > 0), 1)
        )


def _median(values: Floats) -> float:
    """Of the sizes that are neither blank nor zero."""
    sizes = np.abs(values[np.abs(values) > 0])
    return float(np.median(sizes)) if sizes.size else 0.0


def _years(positions: Positions, name: str, coupons: Floats) -> Floats:
    dates = positions[name]
    if np.isnat(dates).all():
        return np.full(len(positions), np.nan)
    years = years_to_maturity(dates, coupons, positions["valuation_date"][0].item())
    return np.where(dates > np.datetime64("9000-01-01"), np.inf, years)


def coupon_unit(positions: Positions) -> str:
    """The standard says percent, and some files give fractions. Small figures are told by their implied yields."""
    coupons = positions["coupon"]
    if _median(coupons) > _HIGHEST_FRACTION or not _median(coupons):
        return "percent"
    with np.errstate(all="ignore"):
        prices = positions["quoted_value"] / positions["nominal"]
    terms = _years(positions, "maturity", np.ones(len(positions)))
    is_a_bond = (coupons > 0) & (prices > 0.3) & (prices < 2) & (terms > 0.5) & np.isfinite(terms)
    if not is_a_bond.any():
        return "fraction" if np.nanmax(coupons) < _HIGHEST_FRACTION / 2 else "percent"

    def distance(unit: str) -> float:
        yields = (coupons * UNITS[unit] + (1 - prices) / terms)[is_a_bond] / ((1 + prices[is_a_bond]) / 2)
        return abs(float(np.median(yields)) - _USUAL_YIELD)

    return min(("percent", "fraction"), key=distance)


def margin_unit(positions: Positions, coupons: Floats) -> str:
    """A margin is a part of its running coupon, which tells 0.05% from 5%."""
    margin = _median(positions["margin"])
    if margin > _HIGHEST_MARGIN_IN_PERCENT:
        return "basis points"
    running = _median(coupons[np.abs(positions["margin"]) > 0]) or _HIGHEST_MARGIN_AS_FRACTION
    return "fraction" if 0 < margin <= min(running + 0.01, _HIGHEST_MARGIN_AS_FRACTION) else "percent"


def _exchange_rates(positions: Positions, currencies: list[str]) -> Floats:
    """By row, the fund's currency for one of the row's, from the amounts that the file gives in both."""
    with np.errstate(all="ignore"):
        ratios = np.abs(
            [positions["value"] / positions["quoted_value"], positions["exposure"] / positions["quoted_exposure"]]
        )
    ratios[~np.isfinite(ratios) | (ratios == 0)] = np.nan
    by_row = np.where(np.isnan(ratios[0]), ratios[1], ratios[0])
    known = {currency: rate for currency, rate in zip(currencies, by_row.tolist(), strict=True) if rate > 0}
    known[currency_of(positions["fund_currency"][0])] = 1.0
    return np.where(np.isnan(by_row), [known.get(currency, np.nan) for currency in currencies], by_row)


def currency_of(code: str) -> str:
    return _SAME_CURRENCY.get(code.upper(), code.upper())


def _cic(code: str, asset_category: str) -> Cic | None:
    """Without a code, field 131 has its category."""
    guessed = _CODES_OF_CATEGORIES.get(asset_category.upper())
    return Cic.of(code) or (Cic("XL" if asset_category.upper() == "3X" else "", guessed) if guessed else None)


def _floats(positions: Positions, cics: list[Cic | None]) -> Flags:
    """Managers also call a floater variable, or leave field 32 blank. Its index or its duration then shows it."""
    types = [text.lower() for text in positions["rate_type"]]
    says_so = np.array([text.startswith(("float", "frn")) for text in types])
    is_variable = np.array([text.startswith("var") for text in types])
    is_blank = positions["rate_type"] == ""
    if not (is_variable | is_blank).any():
        return says_so
    durations = positions["duration"]
    terms = _years(positions, "maturity", np.ones(len(positions)))
    has_index = (positions["index"] != "") | (np.abs(positions["margin"]) > 0)
    is_short = (durations > 0) & (durations < _LONGEST_DURATION_OF_A_FLOATER)
    has_call = positions["call"] > positions["valuation_date"]
    seems_to = np.where(has_index, is_short | ~(durations > 0), is_short & (terms > durations + 1)) & ~has_call
    is_a_swap = np.array([cic is not None and cic.code[0] == "D" for cic in cics])
    is_inferred = np.where(is_a_swap, is_variable | (is_blank & has_index), (is_variable | is_blank) & seems_to)
    floats: Flags = says_so | is_inferred
    return floats


def rows_of(positions: Positions, values: Floats, unit_of_coupons: str, unit_of_margins: str) -> list[Row]:
    currencies = list(map(currency_of, positions["currency"]))
    exchange_rates = _exchange_rates(positions, currencies)
    coupons = np.where(np.isin(positions["coupons"], _FREQUENCIES), positions["coupons"], np.nan)
    codes = {pair: _cic(*pair) for pair in set(zip(positions["cic"], positions["asset_category"], strict=True))}
    cics = [codes[pair] for pair in zip(positions["cic"], positions["asset_category"], strict=True)]
    is_floating = _floats(positions, cics)
    coupons = np.where(np.isnan(coupons), np.where(is_floating, 4.0, 1.0), coupons)
    maturities = _years(positions, "maturity", coupons)
    columns = {name: positions[name] for name in Row.__slots__ if name in positions.columns} | {
        "cic": cics,
        "floats": is_floating,
        "maturity_date": positions["maturity"],
        "underlying_cic": [Cic.of(code) if code else None for code in positions["underlying_cic"]],
        "currency": currencies,
        "value": values,
        "nominal": positions["nominal"] * exchange_rates,
        "underlying_value": positions["quantity"]
        * positions["contract_size"]
        * positions["underlying_price"]
        * exchange_rates,
        "coupon": positions["coupon"] * UNITS[unit_of_coupons],
        "margin": positions["margin"] * UNITS[unit_of_margins],
        "coupons": coupons,
        "maturity": np.where(maturities < -_LONGEST_OVERDUE, np.nan, maturities),
        **{name: _years(positions, name, coupons) for name in ("call", "start", "underlying_maturity")},
    }
    in_order: list[Any] = [columns[field.name] for field in fields(Row)]
    listed = [column.tolist() if isinstance(column, np.ndarray) else column for column in in_order]
    return list(map(Row, *listed))
