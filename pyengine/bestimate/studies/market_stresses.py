"""The insurer after each shock of the market module."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.capital.market import concentration_losses, currency_shock, equity_shock, spread_shock, within_corridor
from bestimate.errors import InputError
from bestimate.studies.balance_sheet import Insurer
from bestimate.studies.term_structure import TermStructure

_WITH_TYPE_1 = ("type1", "long_term")


def market_stresses(insurer: Insurer, curves: TermStructure) -> dict[str, Insurer]:
    stresses = {f"interest_{way}": insurer.on(shocked) for way, shocked in curves.shocked.items()}
    settings, holdings = insurer.case.settings, insurer.case.holdings
    if holdings is None:
        return stresses
    rules, adjustment = (
        settings.rules,
        within_corridor(settings.capital.symmetric_adjustment, settings.regime, settings.rules),
    )

    def equity_falls(type_1: bool) -> Floats:
        chosen = (holdings.kind == "equity") & (np.isin(holdings.category, _WITH_TYPE_1) == type_1)
        return np.array(
            [
                equity_shock(own, adjustment, rules) if held else 0.0
                for own, held in zip(holdings.category, chosen, strict=True)
            ]
        )

    lines = zip(
        holdings.is_bond, holdings.quality, holdings.modified_durations(curves.basic), holdings.category, strict=True
    )
    spreads = np.array(
        [spread_shock(step, duration, own, rules) if bond else 0.0 for bond, step, duration, own in lines]
    )
    stresses |= {
        "equity_type_1": insurer.after_falls(equity_falls(True), equity_shock("type1", adjustment, rules)),
        "equity_other": insurer.after_falls(equity_falls(False)),
        "property": insurer.after_falls(rules.figure("property_shock") * (holdings.kind == "property")),
        "spread": insurer.after_falls(spreads),
        "concentration": insurer.after_falls(concentration_losses(holdings, rules)[1]),
    }
    # Every liability is in the case's currency, so only the sign of the assets says which way is worse.
    for code in sorted(set(holdings.currency) - {settings.currency.upper()}):
        held = holdings.currency == code
        if not settings.currency.isalpha() or len(settings.currency) != len(code):
            raise InputError(f"settings, currency: assets in {code} need the case's currency as a code like EUR")
        fall = currency_shock(code, settings.currency.upper(), rules) * np.sign(holdings.market_value[held].sum())
        stresses[f"currency_{code}"] = insurer.after_falls(fall * held)
    return stresses
