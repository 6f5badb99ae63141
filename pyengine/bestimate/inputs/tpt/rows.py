"""One row of a TPT file in Bestimate's units: rates as fractions, dates as years, amounts in the fund's currency."""

import math
from dataclasses import dataclass, fields
from datetime import date
from typing import Any

import numpy as np

from bestimate.arrays import Flags, Floats
from bestimate.assets.terms import years_to_maturity
from bestimate.inputs.cic import Cic
from bestimate.inputs.tpt.codes import digit_of, typology_of
from bestimate.inputs.tpt.fields import Positions
from bestimate.inputs.tpt.leis import names_of_issuers
from bestimate.inputs.tpt.rate_units import RateUnits, as_fractions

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
_LARGEST_SUM_OF_FRACTIONS = 50


@dataclass(slots=True)
class Row:
    """A blank is empty text or NaN. The fields are those of `fields.FIELDS`."""

    number: int
    """Its place in the file."""
    id: str
    name: str
    contract: str
    cic: Cic | None
    zone: str
    asset_category: str
    currency: str
    value: float
    exposure: float
    quoted_exposure: float
    exposure_by_weight: float
    other_exposure: float
    """Field 29, or else 31. Only its sign is used."""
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
    single_name: str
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
    underlying_id: str
    underlying_name: str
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
    def other_currency(self) -> str:
        """That of its underlying, unless that is its own."""
        other = currency_of(self.underlying_currency)
        return "" if other == self.currency else other

    @property
    def direction(self) -> float:
        """The exposure's sign is the one to trust: a nominal may be positive whichever way the contract goes."""
        return math.copysign(
            1.0, next((size for size in (self.exposure, self.nominal, self.quantity) if abs(size) > 0), 1)
        )


def _years(positions: Positions, name: str, coupons: Floats) -> Floats:
    dates = positions[name]
    if np.isnat(dates).all():
        return np.full(len(positions), np.nan)
    years = years_to_maturity(dates, coupons, positions["valuation_date"][0].item())
    return np.where(dates > np.datetime64("9000-01-01"), np.inf, years)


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


def unit_of_weights(weights: Floats) -> float:
    """The standard has fractions, and some files percent."""
    return 0.01 if np.nansum(weights) > _LARGEST_SUM_OF_FRACTIONS else 1.0


def _exposures_by_weight(positions: Positions) -> Floats:
    """Field 30 in the fund's currency. Its unit shows in the rows that are worth their exposure, or in field 26."""
    weights = positions["exposure_weight"]
    amounts: Floats = weights * positions["net_asset_value"]
    known = np.where(np.abs(positions["exposure"]) > 0, positions["exposure"], positions["value"])
    is_held = np.array([code[-2:-1].isdigit() for code in positions["cic"]])
    is_telling = is_held & (np.abs(weights) > 0) & (known != 0)
    if not is_telling.any():
        return amounts * unit_of_weights(positions["weight"])
    is_in_percent = np.abs(amounts[is_telling]).sum() > _LARGEST_SUM_OF_FRACTIONS * np.abs(known[is_telling]).sum()
    return amounts / 100 if is_in_percent else amounts


def rows_of(positions: Positions, values: Floats, units: RateUnits) -> list[Row]:
    currencies = list(map(currency_of, positions["currency"]))
    exchange_rates = _exchange_rates(positions, currencies)
    coupons = np.where(np.isin(positions["coupons"], _FREQUENCIES), positions["coupons"], np.nan)
    codes = {pair: _cic(*pair) for pair in set(zip(positions["cic"], positions["asset_category"], strict=True))}
    cics = [codes[pair] for pair in zip(positions["cic"], positions["asset_category"], strict=True)]
    is_floating = _floats(positions, cics)
    coupons = np.where(np.isnan(coupons), np.where(is_floating, 4.0, 1.0), coupons)
    maturities = _years(positions, "maturity", coupons)
    has_other_exposure = np.abs(positions["other_exposure"]) > 0
    columns = {name: positions[name] for name in Row.__slots__ if name in positions.columns} | {
        "number": positions.rows,
        "cic": cics,
        "single_name": names_of_issuers(positions),
        "securitisation": list(map(typology_of, positions["securitisation"])),
        **{name: list(map(digit_of, positions[name])) for name in ("zone", "underlying_zone", "infrastructure")},
        "quoted_exposure": positions["quoted_exposure"] * exchange_rates,
        "exposure_by_weight": _exposures_by_weight(positions),
        "other_exposure": np.where(has_other_exposure, positions["other_exposure"], positions["other_exposure_weight"]),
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
        "coupon": as_fractions(positions, "coupon", units.of_coupons),
        "margin": as_fractions(positions, "margin", units.of_margins),
        "coupons": coupons,
        "maturity": np.where(maturities < -_LONGEST_OVERDUE, np.nan, maturities),
        **{name: _years(positions, name, coupons) for name in ("call", "start", "underlying_maturity")},
    }
    in_order: list[Any] = [columns[field.name] for field in fields(Row)]
    listed = [column.tolist() if isinstance(column, np.ndarray) else column for column in in_order]
    return list(map(Row, *listed))
