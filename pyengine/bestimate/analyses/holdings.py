"""What the assets are, line by line and name by name, and what each loses in the shocks."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Flags, Floats, Integers
from bestimate.assets.bonds import spread_durations
from bestimate.assets.holdings import Holdings
from bestimate.assets.labels import Labels, coded
from bestimate.capital.concentration import SingleNames
from bestimate.capital.default import type_1_exposures
from bestimate.capital.inputs import CapitalInputs
from bestimate.capital.standard_formula import Revaluations

_MOST_NAMES = 20


@dataclass(frozen=True, eq=False, kw_only=True)
class Lines:
    """One entry for each line of the assets and the units. The legs of a derivative are one entry."""

    holdings: Holdings
    """A derivative is its last leg, with the value of them all."""
    is_in_units: Flags
    durations: Floats
    """To rates. A derivative's is for its nominal."""
    spread_durations: Floats
    losses: dict[str, Floats]
    """By shock. A gain is negative."""


@dataclass(frozen=True, eq=False, kw_only=True)
class LargestNames:
    names: Labels
    treatments: Labels
    exposures: Floats
    shares: Floats
    steps: Integers
    charges: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Counterparties:
    names: Labels
    losses: Floats
    probabilities: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class HoldingsStudy:
    lines: Lines
    largest: LargestNames
    counterparties: Counterparties


def study_holdings(revaluations: Revaluations, inputs: CapitalInputs) -> HoldingsStudy | None:
    holdings = revaluations.base.insurer.holdings
    if not len(holdings):
        return None
    return HoldingsStudy(
        lines=_lines(revaluations),
        largest=_largest_names(holdings, inputs),
        counterparties=largest_counterparties(revaluations, inputs),
    )


def _lines(revaluations: Revaluations) -> Lines:
    insurer = revaluations.base.insurer
    lines = insurer.holdings_and_units
    last_legs = np.flatnonzero(~np.append(lines.is_later_leg[1:], False))
    first_legs = np.flatnonzero(~lines.is_later_leg)
    losses: dict[str, Floats] = {}
    for shock, loss in revaluations.market.items():
        name = "currency" if shock.startswith("currency_") else shock
        losses[name] = losses.get(name, 0.0) + lines.by_contract(loss.of_lines(lines.number))
    sizes = np.where(lines.is_derivative, np.abs(lines.nominal), lines.market_value)[first_legs]
    return Lines(
        holdings=lines.take(last_legs).worth(lines.by_contract(lines.market_value)),
        is_in_units=last_legs >= len(insurer.holdings),
        durations=lines.by_contract(lines.rate_exposure) / np.where(sizes == 0, np.inf, sizes),
        spread_durations=spread_durations(lines)[last_legs],
        losses=losses,
    )


def _largest_names(holdings: Holdings, inputs: CapitalInputs) -> LargestNames:
    single = SingleNames.of(holdings, inputs.regime, inputs.rules)
    largest = np.argsort(-single.exposures, kind="stable")[:_MOST_NAMES]
    first_rows = single.rows[np.unique(single.names, return_index=True)[1]]
    return LargestNames(
        names=holdings.issuer_name[first_rows[largest]],
        treatments=single.treatments[largest],
        exposures=single.exposures[largest],
        shares=single.exposures[largest] / (single.assets or 1.0),
        steps=single.steps[largest],
        charges=single.charges[largest],
    )


def largest_counterparties(revaluations: Revaluations, inputs: CapitalInputs) -> Counterparties:
    exposures = type_1_exposures(revaluations.base, revaluations.market_scenarios, revaluations.life, inputs)
    losses, probabilities = exposures.by_name()
    largest = np.argsort(-losses, kind="stable")[:_MOST_NAMES]
    first_rows = np.unique(coded(exposures.lines.issuer).codes, return_index=True)[1]
    return Counterparties(
        names=exposures.lines.issuer_name[first_rows[largest]],
        losses=losses[largest],
        probabilities=probabilities[largest],
    )
