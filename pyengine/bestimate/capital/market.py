"""The market module, Articles 164 to 188. Equity, spread and concentration have files of their own."""

from collections.abc import Mapping

import numpy as np

from bestimate.assets.holdings import Holdings
from bestimate.balance_sheet.position import Position
from bestimate.books.stresses import AssetFall, CurrencyFall, PropertyFall, RateMove
from bestimate.capital.concentration import concentration_fall
from bestimate.capital.equity import equity_charge, equity_shocks
from bestimate.capital.inputs import CapitalInputs
from bestimate.capital.losses import Basis, Losses, Shocked, worst
from bestimate.capital.spread import spread_fall
from bestimate.curves.shocks import Direction
from bestimate.economy.market import Curves
from bestimate.errors import InputError
from bestimate.rules.figures import STATUTORY, Rules
from bestimate.simulation.simulated import Simulated, total


def interest_shock(base: Position, shocked: Curves) -> Shocked:
    """Articles 166 and 167, whose curves `curves.shocks` builds. Bonds reprice on the basic one at their spreads."""
    move = RateMove(before=base.market.curves.basic, after=shocked.basic)
    return Shocked(base.insurer.after(move), base.market.on(shocked))


def interest_direction(losses: Losses) -> str:
    """Article 165: up or down, whichever loses more."""
    return worst(losses, "interest_down", "interest_up").removeprefix("interest_")


def property_fall(holdings: Holdings, rules: Rules) -> PropertyFall:
    """Article 174: property falls by 25%."""
    fall = rules.figure("property_shock")
    return PropertyFall(dict.fromkeys(holdings.ids[holdings.kind == "property"], fall), of_index=fall)


def currency_shock(foreign: str, local: str, rules: Rules = STATUTORY) -> float:
    """Article 188: a currency moves by 25%, or by less if it is pegged (paragraph 5)."""
    if foreign == local:
        return 0.0
    pegs = rules["currency_pegs"]
    for pair in (foreign + local, local + foreign):
        if pair in pegs.keys:
            return pegs.cell(pair, "shock")
    return rules.figure("currency_shock")


def currency_falls(holdings: Holdings, inputs: CapitalInputs) -> dict[str, CurrencyFall]:
    """Article 188: each currency moves in its worse direction.

    Every liability is in the case's currency, so the sign of the assets says which that is.
    """
    local = inputs.currency.upper()
    falls = {}
    for foreign in sorted(set(holdings.currency) - {local}):
        if not local.isalpha() or len(local) != len(foreign):
            raise InputError(f"settings, currency: assets in {foreign} need the case's currency as a code like EUR")
        held = holdings.take(holdings.currency == foreign)
        fall = currency_shock(foreign, local, inputs.rules) * np.sign(held.market_value.sum())
        falls[f"currency_{foreign}"] = CurrencyFall(dict.fromkeys(held.ids, fall))
    return falls


def market_shocks(
    base: Position, shocked_curves: Mapping[Direction, Curves], inputs: CapitalInputs
) -> dict[str, Shocked]:
    shocks = {f"interest_{direction}": interest_shock(base, curves) for direction, curves in shocked_curves.items()}
    if not base.insurer.has_assets:
        return shocks
    holdings = base.insurer.holdings
    falls: dict[str, AssetFall] = {
        **equity_shocks(holdings, inputs),
        "property": property_fall(holdings, inputs.rules),
        "spread": spread_fall(holdings, base.market.curves.basic, inputs.rules),
        "concentration": concentration_fall(holdings, inputs.regime, inputs.rules),
        **currency_falls(holdings, inputs),
    }
    return shocks | {name: Shocked(base.insurer.after(fall), base.market) for name, fall in falls.items()}


def market_charges(losses: Losses, basis: Basis, rules: Rules) -> dict[str, Simulated]:
    """The sub-modules of Article 164. The currencies' losses add up (Article 188(1))."""
    return {
        "interest": losses[f"interest_{interest_direction(losses)}"].on(basis),
        "equity": equity_charge(losses["equity_type_1"].on(basis), losses["equity_other"].on(basis), rules),
        "property": losses["property"].on(basis),
        "spread": losses["spread"].on(basis),
        "concentration": losses["concentration"].on(basis),
        "currency": total(loss.on(basis) for shock, loss in losses.items() if shock.startswith("currency_")),
    }
