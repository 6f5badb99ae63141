"""Which supranational issuers bear no spread or concentration charge (Articles 180(2) and 187(3)).

They are the European Central Bank and the bodies of Articles 117(2) and 118 of Regulation 575/2013. A CIC code does
not tell them from other development banks, so they are known by name.
"""

import re
from functools import lru_cache

import numpy as np

from bestimate.assets.labels import Labels, among
from bestimate.inputs.reading.cells import label

SUPRANATIONAL = "supranational"
"""The category of a bond until its issuer is looked up."""

_BANK = "(bank|bk)"
_DEVELOPMENT = r"dev\w*"
_INVESTMENT = r"inv\w*"
_INTERNATIONAL = r"(int|intl|internat\w*)"
_EUROPEAN = r"(eur|euro|europ\w*)"
_FOR_RECONSTRUCTION = rf"{_BANK} (for )?recon\w*"
_NAMES = (
    "european central bank|banque centrale europeenne|ecb|bce",
    # Article 117(2), in its order.
    rf"{_INTERNATIONAL} {_FOR_RECONSTRUCTION}|world bank|banque mondiale|weltbank|ibrd|bird",
    rf"{_INTERNATIONAL} fin\w* corp\w*|societe financiere internationale|ifc",
    rf"inter ?amer\w* {_DEVELOPMENT} {_BANK}|banque interamericaine de {_DEVELOPMENT}|iadb",
    rf"asian {_DEVELOPMENT} {_BANK}|banque asiatique de {_DEVELOPMENT}|adb",
    rf"(?<!east )(?<!west )african {_DEVELOPMENT} {_BANK}|banque africaine de {_DEVELOPMENT}|afdb",
    r"council of europe|conseil de l europe|coe dev\w*|ceb",
    rf"nordic {_INVESTMENT} {_BANK}|nordiska investeringsbanken|banque nordique d {_INVESTMENT}|nib",
    rf"caribbean {_DEVELOPMENT} {_BANK}",
    rf"{_EUROPEAN} {_FOR_RECONSTRUCTION}|banque europeenne pour la reconstruction|ebrd|berd",
    rf"{_EUROPEAN} {_INVESTMENT} {_BANK}|{_EUROPEAN} investitionsbank|banque {_EUROPEAN} (d )?{_INVESTMENT}|eib|bei",
    rf"{_EUROPEAN} {_INVESTMENT} fund|fonds europeen d {_INVESTMENT}|eif",
    rf"multilateral {_INVESTMENT} guarantee|miga",
    rf"{_INTERNATIONAL} fin\w* fac\w* for immuni\w*|iffim",
    rf"islamic {_DEVELOPMENT} {_BANK}|banque islamique de {_DEVELOPMENT}|isdb",
    rf"{_INTERNATIONAL} {_DEVELOPMENT} ass\w*|association internationale de {_DEVELOPMENT}|ida",
    rf"asian infra\w* {_INVESTMENT}|aiib",
    # Article 118.
    rf"{_EUROPEAN} (union|commission|atomic energy)|(union|commission|unione) {_EUROPEAN}|euratom|^(eu|ue)$",
    rf"{_INTERNATIONAL} monetary fund|fonds monetaire international|imf|fmi",
    rf"{_BANK} for {_INTERNATIONAL} settlements|banque des reglements internationaux|^(bis|bri)$",
    rf"{_EUROPEAN} fin\w* stab\w*|fonds europeen de stabilite|efsf|fesf",
    rf"{_EUROPEAN} stab\w* mech\w*|mecanisme europeen de stabilite|esm|^mes$",
)
_EXEMPT = re.compile(rf"\b({'|'.join(_NAMES)})\b")
_ISIN_OF_THE_UNION = re.compile(r"\bEU[0-9A-Z]{9}\d\b")


@lru_cache(maxsize=4096)
def is_exempt(name: str) -> bool:
    words = [label(word) for word in re.split(r"\W+", name) if word]
    return bool(_EXEMPT.search(" ".join(words)) or _ISIN_OF_THE_UNION.search(name))


def with_supranationals_classed(categories: Labels, issuers: Labels, ids: Labels) -> Labels:
    """Each becomes government if its issuer or its id names an exempt body, and otherwise corporate."""
    classed = categories.copy()
    for at in np.flatnonzero(among(categories, SUPRANATIONAL)).tolist():
        classed[at] = "government" if is_exempt(issuers[at] or "") or is_exempt(ids[at] or "") else "corporate"
    return classed
