"""The risk-mitigating effect of derivatives, Article 196."""

from collections.abc import Mapping

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.capital.aggregation import correlations
from bestimate.capital.inputs import CapitalInputs
from bestimate.capital.losses import Loss
from bestimate.capital.market import Scenario


def mitigation(numbers: Integers, sets: Integers, scenarios: Mapping[Scenario, Loss], inputs: CapitalInputs) -> Floats:
    """By netting set, how much higher the gross market charge would be without it; never below zero.

    `numbers` are those of the derivatives' lines, and `sets` their netting sets. Without a set, each scenario loses
    what that set gains in it, on top of its own loss.
    """
    held = {scenario: np.array([loss.signed_gross]) for scenario, loss in scenarios.items()}
    without = {
        scenario: held[scenario] - np.bincount(sets, loss.of_lines(numbers)) for scenario, loss in scenarios.items()
    }
    return np.maximum(_market_charge(without, inputs) - _market_charge(held, inputs), 0.0)


def _market_charge(losses: Mapping[Scenario, Floats], inputs: CapitalInputs) -> Floats:
    """As `market.market_charges` and its matrix, on gross losses alone and for many sets at once."""
    nothing = 0 * losses[Scenario("property")]

    def charge(shock: str, currency: str | None = None) -> Floats:
        chosen = (loss for key, loss in losses.items() if key.shock == shock and currency in (None, key.currency))
        return sum((np.maximum(loss, 0.0) for loss in chosen), nothing)

    type_1 = charge("equity_type_1")
    other_equity = charge("equity_other")
    on_derivatives = np.maximum(charge("spread_derivatives_up"), charge("spread_derivatives_down"))
    currencies = sorted({key.currency for key in losses if key.shock == "currency_down"})
    by_currency = (np.maximum(charge("currency_down", code), charge("currency_up", code)) for code in currencies)
    together = 2 * inputs.rules.figure("equity_correlation") * type_1 * other_equity
    risks = {
        "equity": np.sqrt(type_1**2 + together + other_equity**2),
        "property": charge("property"),
        "spread": charge("spread_bonds") + charge("spread_securitisations") + on_derivatives,
        "concentration": charge("concentration"),
        "currency": sum(by_currency, nothing),
    }

    def aggregated(direction: str) -> Floats:
        names, matrix = correlations("market", inputs.regime, direction, inputs.rules)
        charges = np.array([(risks | {"interest": charge(f"interest_{direction}")})[name] for name in names])
        squares: Floats = np.einsum("is,ij,js->s", charges, matrix, charges)
        return np.sqrt(squares)

    return np.where(charge("interest_up") > charge("interest_down"), aggregated("up"), aggregated("down"))
