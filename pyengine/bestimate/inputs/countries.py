"""EIOPA files its curves by country. These are the currencies behind them."""

from collections.abc import Collection
from datetime import date

# fmt: off
_COUNTRY_OF = {
    "EUR": "EUR", "AUD": "AU", "BGN": "BG", "BRL": "BR", "CAD": "CA", "CHF": "CH", "CLP": "CL", "CNY": "CN",
    "COP": "CO", "CZK": "CZ", "DKK": "DK", "GBP": "UK", "HKD": "HK", "HRK": "HR", "HUF": "HU", "INR": "IN",
    "ISK": "IS", "JPY": "JP", "KRW": "KR", "MXN": "MX", "MYR": "MY", "NOK": "NO", "NZD": "NZ", "PLN": "PL",
    "RON": "RO", "RUB": "RU", "SEK": "SE", "SGD": "SG", "THB": "TH", "TRY": "TR", "TWD": "TW", "USD": "US",
    "ZAR": "ZA",
}
# fmt: on
_OTHER_CODES = {"EU": "EUR", "GB": "UK", "EL": "GR", "LIC": "LI"}
_JOINED_THE_EURO = {"HRK": date(2023, 1, 1), "BGN": date(2026, 1, 1)}


def country_code(code: str, on: date = date.min) -> str:
    """The one code of a country, from any of its codes or from its currency while that exists."""
    code = code.strip().upper()
    if on >= _JOINED_THE_EURO.get(code, date.max):
        return code
    return _COUNTRY_OF.get(code) or _OTHER_CODES.get(code, code)


def known_currencies(codes: Collection[str], on: date) -> list[str]:
    return [currency for currency in _COUNTRY_OF if country_code(currency, on) in codes]
