"""The French statutory tables."""

import json
import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from bestimate.errors import InputError
from bestimate.mortality.table import AGES, LifeTable, blend

_SHIFTED = " shifted"
_UNISEX = "TGHF05"
_UNISEX_SHARE_OF_MEN = 0.6

NAMES = (
    "TGH05",
    "TGF05",
    _UNISEX,
    "TH00-02",
    "TF00-02",
    "TH00-02" + _SHIFTED,
    "TF00-02" + _SHIFTED,
    "TD88-90",
    "TV88-90",
    "TPRV93",
)


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name).upper()


_NAME_BY_KEY = {_key(name): name for name in NAMES} | {
    "THV0002": "TH00-02" + _SHIFTED,
    "TFV0002": "TF00-02" + _SHIFTED,
    "TH0002DÉCALÉE": "TH00-02" + _SHIFTED,
    "TF0002DÉCALÉE": "TF00-02" + _SHIFTED,
}


def is_built_in(name: str) -> bool:
    return _key(name) in _NAME_BY_KEY


def built_in_table(name: str) -> LifeTable:
    """A table by its name, in any case and with any spaces or hyphens."""
    if not is_built_in(name):
        raise InputError(f'"{name}" is not a built-in table; they are {", ".join(NAMES)}')
    return _load(_NAME_BY_KEY[_key(name)])


@cache
def _figures() -> Any:
    return json.loads(Path(__file__).with_name("french_tables.json").read_text(encoding="utf-8"))


@cache
def _load(name: str) -> LifeTable:
    figures = _figures()
    if name == _UNISEX:
        # Its users tabulate it in whole survivors, like the two tables that it comes from.
        mixed = blend(_load("TGH05"), _load("TGF05"), _UNISEX_SHARE_OF_MEN)
        return replace(mixed, name=name, survivors=mixed.survivors.round())
    if name.endswith(_SHIFTED):
        plain = name.removesuffix(_SHIFTED)
        from_age, shift = np.array(figures["age_shifts"][plain]).T
        return replace(_load(plain).shifted(shift[from_age.searchsorted(np.arange(AGES - 1), "right") - 1]), name=name)
    if name in figures["period"]:
        first_age, *survivors = figures["period"][name]
        return LifeTable.from_rows(name, [(first_age, np.array(survivors))])
    generations = figures["generational"][name]
    rows = [(row[0], np.array(row[1:])) for row in generations.values()]
    return LifeTable.from_rows(name, rows, int(next(iter(generations))))
