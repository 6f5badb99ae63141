"""CIC codes, the asset classes of the reporting templates: a place of listing, a category and a sub-category."""

import re
from functools import lru_cache
from typing import NamedTuple

from bestimate.inputs.reading.cells import Cell, as_text
from bestimate.inputs.reading.kinds import Refusal, Written
from bestimate.inputs.supranationals import SUPRANATIONAL

_EURO_AREA = "AT BE BG CY DE EE ES FI FR GR HR IE IT LT LU LV MT NL PT SI SK"
_OTHER_EEA = {"CZ": "CZK", "DK": "DKK", "HU": "HUF", "IS": "ISK", "LI": "CHF", "NO": "NOK", "PL": "PLN", "RO": "RON"}
_EEA_CURRENCIES = dict.fromkeys(_EURO_AREA.split(), "EUR") | _OTHER_EEA | {"SE": "SEK", "EL": "EUR"}
CURRENCIES_OF_MEMBERS = tuple(sorted({*_EEA_CURRENCIES.values(), "BGN"}))
_OTHER_OECD = "AU CA CH CL CO CR GB UK IL JP KR MX NZ TR US"
_WITH_LISTED_COMMUNES = "AT BE DE DK ES FI FR LI LT LU NL PL SE"
_WITH_LISTED_BODIES = {"13": f"{_WITH_LISTED_COMMUNES} PT", "14": _WITH_LISTED_COMMUNES}
"""Whose regions (13) and local authorities (14) count as the state, by Implementing Regulation (EU) 2015/2011.

Of Portugal it lists only the two regions, the Azores and Madeira.
"""
_UNLISTED = ("XL", "XT")
_CODE = re.compile(r"([A-Z]{2})?([0-9A-F][0-9])")

_KINDS = {
    "1": "bond",
    "2": "bond",
    "22": "other",
    "3": "equity",
    "4": "investment_fund",
    "5": "other",
    "6": "securitisation",
    "7": "cash",
    "73": "term_deposit",
    "74": "term_deposit",
    "8": "loan",
    "86": "receivable",
    "9": "property",
    "95": "equity",
    "0": "equity",
    "A1": "equity_future",
    "A3": "currency_forward",
    "B1": "equity_option",
    "C1": "equity_option",
    "B6": "swaption",
    "C6": "swaption",
    "D1": "interest_swap",
    "E2": "currency_forward",
    "F1": "credit_default_swap",
}
"""By category, unless its sub-category is there too. Equipment and other investments are type 2 equity (Article 168).
"""


class Cic(NamedTuple):
    place: str
    code: str

    @classmethod
    def of(cls, text: str) -> "Cic | None":
        found = _CODE.fullmatch(text.upper().replace(" ", ""))
        return cls(found[1] or "", found[2]) if found else None

    @property
    def is_derivative(self) -> bool:
        return self.code[0].isalpha()

    @property
    def is_listed(self) -> bool:
        return self.place not in _UNLISTED

    @property
    def kind(self) -> str:
        return _KINDS.get(self.code) or _KINDS.get(self.code[0], "other")

    def equity_category(self, country: str = "") -> str:
        """Article 168(2): type 1 is listed in the EEA or the OECD. Where the code has no place, the issuer's counts."""
        place = country if self.place in ("", "XV") else self.place
        is_type_1 = place in _EEA_CURRENCIES or place in _OTHER_OECD.split()
        return "type1" if is_type_1 and self.code[0] not in "09" else "type2"

    def bond_category(self, country: str, currency: str) -> str:
        """Article 180: a state has its relief only in its own currency. It is empty if the state is not known.

        A supranational's category depends on its name, and is settled by `with_supranationals_classed`.
        """
        if self.code in ("16", "27"):
            return "covered"
        if self.code == "12":
            return SUPRANATIONAL
        if self.code not in ("11", "13", "14", "15", "17"):
            return "corporate"
        if not country:
            return ""
        of_its_state = state_category(country, currency)
        if self.code in _WITH_LISTED_BODIES and country not in _WITH_LISTED_BODIES[self.code].split():
            return "regional" if of_its_state == "government" else "corporate"
        return of_its_state


def state_category(country: str, currency: str) -> str:
    """Of a state's debt in that currency. Outside the EEA, a currency's code starts with its country's."""
    if country in _EEA_CURRENCIES:
        is_its_own = currency == _EEA_CURRENCIES[country] or currency[:2] == country
        return "government" if is_its_own else "corporate"
    return "sovereign" if currency[:2] == country.replace("UK", "GB") else "corporate"


def country_of_isin(isin: str) -> str:
    """Where it was issued, which for a state's debt at home is that state."""
    found = re.search(r"\b(?!XS|EU)([A-Z]{2})[0-9A-Z]{9}\d\b", isin)
    return found[1] if found else ""


def _cic(cell: Cell) -> str:
    if Cic.of(as_text(cell)) is None:
        raise Refusal("is not a CIC code such as FR11 or XL71")
    return as_text(cell)


def _country(cell: Cell) -> str:
    if not re.fullmatch("[A-Za-z]{2}", as_text(cell)):
        raise Refusal("is not a country's code of two letters, such as FR")
    return as_text(cell).upper()


CIC = Written(_cic)
COUNTRY = Written(_country)


@lru_cache(maxsize=1024)
def counterparty_of_sector(nace: str) -> str:
    """From a NACE code, in which K64.1 is banks and K65 insurers; the letter is L in its newer version."""
    digits = re.sub(r"[ .]", "", nace.upper())
    if re.match("[KL]?641", digits):
        return "bank"
    return "insurer" if re.match("[KL]?65(?!3)", digits) else "other" if digits else ""
