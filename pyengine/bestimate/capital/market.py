"""The market module, Articles 164 to 188. Equity, spread and concentration have files of their own."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from bestimate.assets.holdings import Holdings
from bestimate.assets.labels import among, coded
from bestimate.balance_sheet.position import Position
from bestimate.books.stresses import AssetFall, CurrencyFall, PropertyFall, RateMove
from bestimate.capital.concentration import concentration_fall
from bestimate.capital.equity import equity_charge, equity_shocks
from bestimate.capital.inputs import CapitalInputs
from bestimate.capital.losses import Basis, Loss, Losses, Shocked, loss_in, sum_of, worst
from bestimate.capital.spread import fall_of_bonds, fall_of_securitisations, moves_of_credit_swaps
from bestimate.curves.shocks import Direction
from bestimate.economy.market import Curves
from bestimate.errors import InputError
from bestimate.rules.figures import STATUTORY, Rules
from bestimate.simulation.blocks import Runner
from bestimate.simulation.simulated import Simulated, total

_USUAL_SCENARIOS = 6
"""Their number is not known beforehand, so progress is shown as if so many were always left."""


class Scenario(NamedTuple):
    """One revaluation. Interest and currency shocks have one for each foreign currency."""

    shock: str
    currency: str = ""


def interest_shocks(
    base: Position, direction: Direction, shocked: Curves, local: str
) -> Iterator[tuple[Scenario, Shocked]]:
    """Articles 166 and 167, whose curves `curves.shocks` builds. Each currency's moves alone.

    Assets are priced again on the basic curve, at their spreads.
    """
    shock = f"interest_{direction}"
    curves = base.market.curves
    move = RateMove(before=curves.basic, after=shocked.basic, shock=shock, currency=local)
    at_home = Curves(shocked.basic, shocked.with_va, foreign=curves.foreign)
    yield Scenario(shock), Shocked(base.insurer.after(move), base.market.on(at_home))
    lines = base.insurer.holdings_and_units
    of_stated_losses = sorted(set(lines.currency[lines.of_kind("other")]) - {local, *shocked.foreign})
    for currency in (*shocked.foreign, *of_stated_losses):
        foreign = {currency: shocked.foreign[currency]} if currency in shocked.foreign else {}
        move = RateMove(before=curves.basic, after=curves.basic, foreign=foreign, shock=shock, currency=currency)
        yield Scenario(shock, currency), Shocked(base.insurer.after(move), base.market, of_lines_alone=True)


def interest_direction(losses: Losses) -> str:
    """Article 165: up or down, whichever loses more."""
    return worst(losses, "interest_down", "interest_up").removeprefix("interest_")


def property_fall(holdings: Holdings, rules: Rules) -> PropertyFall:
    """Article 174: property falls by 25%."""
    fall = rules.figure("property_shock")
    is_held = holdings.of_kind("property") & ~holdings.is_sold_short
    return PropertyFall(holdings.by_number(fall, is_held), of_index=fall, shock="property")


def currency_shock(foreign: str, local: str, rules: Rules = STATUTORY) -> float:
    """Article 188: a currency moves by 25%, or by less if it is pegged (paragraph 5)."""
    if foreign == local:
        return 0.0
    pegs = rules["currency_pegs"]
    for pair in (foreign + local, local + foreign):
        if pair in pegs.keys:
            return pegs.cell(pair, "shock")
    return rules.figure("currency_shock")


def foreign_currencies(holdings: Holdings, local: str) -> list[str]:
    currencies = sorted(set(coded(holdings.currency).words) - {local.upper()})
    for foreign in currencies:
        if not local.isalpha() or len(local) != len(foreign):
            raise InputError(f"settings, currency: assets in {foreign} need the case's currency as a code like EUR")
    return currencies


def currency_falls(holdings: Holdings, inputs: CapitalInputs) -> Iterator[tuple[Scenario, CurrencyFall]]:
    """Article 188: each currency falls, and it rises too if anything in it could lose by that."""
    could_lose_by_a_rise = (holdings.market_value < 0) | holdings.is_derivative | holdings.of_kind("other")
    for foreign in foreign_currencies(holdings, inputs.currency):
        is_held = among(holdings.currency, foreign)
        falls = holdings.by_number(currency_shock(foreign, inputs.currency.upper(), inputs.rules), is_held)
        yield Scenario("currency_down", foreign), CurrencyFall(falls, shock="currency_down")
        if (is_held & could_lose_by_a_rise).any():
            yield Scenario("currency_up", foreign), CurrencyFall(-falls, shock="currency_up")


def market_shocks(
    base: Position, shocked_curves: Mapping[Direction, Curves], inputs: CapitalInputs
) -> Iterator[tuple[Scenario, Shocked]]:
    """One at a time, since each holds a copy of the lines' values."""
    for direction, curves in shocked_curves.items():
        yield from interest_shocks(base, direction, curves, inputs.currency.upper())
    insurer = base.insurer
    if not insurer.has_assets:
        return
    lines = insurer.holdings_and_units
    rules = inputs.rules
    falls: dict[str, AssetFall] = {
        **equity_shocks(lines, inputs),
        "property": property_fall(lines, rules),
        "spread_bonds": fall_of_bonds(lines, rules),
        "spread_securitisations": fall_of_securitisations(lines, inputs.regime, rules),
        **moves_of_credit_swaps(lines, rules),
        "concentration": concentration_fall(insurer.holdings, insurer.line_count, inputs.regime, rules),
    }
    for name, fall in falls.items():
        yield Scenario(name), Shocked(insurer.after(fall), base.market)
    for scenario, fall in currency_falls(lines, inputs):
        yield scenario, Shocked(insurer.after(fall), base.market, of_lines_alone=True)


def market_losses(
    base: Position, shocked_curves: Mapping[Direction, Curves], inputs: CapitalInputs, runner: Runner
) -> dict[Scenario, Loss]:
    losses: dict[Scenario, Loss] = {}
    for scenario, shocked in market_shocks(base, shocked_curves, inputs):
        runner.progress("Market shocks", len(losses) / (len(losses) + _USUAL_SCENARIOS))
        losses[scenario] = loss_in(shocked, base, runner.silent)
    return losses


def by_shock(scenarios: Mapping[Scenario, Loss]) -> dict[str, Loss]:
    """Under their names in results.json.

    Each direction of rates adds up its currencies' losses, so that a gain in one offsets nothing (Article 165(1)).
    Each currency moves in its worse direction (Article 188(1)).
    """
    parts: dict[str, dict[str, Loss]] = {}
    for (shock, currency), loss in scenarios.items():
        if shock.startswith("currency_"):
            parts.setdefault(f"currency_{currency}", {})[shock] = loss
        else:
            parts.setdefault(shock, {})[currency] = loss
    return {
        name: losses[worst(losses, *losses)] if name.startswith("currency_") else sum_of(list(losses.values()))
        for name, losses in parts.items()
    }


def credit_derivative_loss(losses: Losses) -> Loss:
    """Article 179(1) and (4): the worse of a rise and a fall in spreads."""
    return losses[worst(losses, "spread_derivatives_up", "spread_derivatives_down")]


def market_charges(losses: Losses, basis: Basis, rules: Rules) -> dict[str, Simulated]:
    """The sub-modules of Article 164. The spread charges add up (Article 175), and so do the currencies' (188)."""
    spread = (losses["spread_bonds"], losses["spread_securitisations"], credit_derivative_loss(losses))
    return {
        "interest": losses[f"interest_{interest_direction(losses)}"].on(basis),
        "equity": equity_charge(losses["equity_type_1"].on(basis), losses["equity_other"].on(basis), rules),
        "property": losses["property"].on(basis),
        "spread": total(loss.on(basis) for loss in spread),
        "concentration": losses["concentration"].on(basis),
        "currency": total(loss.on(basis) for shock, loss in losses.items() if shock.startswith("currency_")),
    }
