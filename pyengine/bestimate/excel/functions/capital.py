"""Standard formula."""

from typing import Annotated, Any

import numpy as np

from bestimate.arrays import Floats
from bestimate.capital import default, equity, market, minimum, operational, spread, tiers
from bestimate.capital import risk_margin as margin
from bestimate.capital.aggregation import MODULES, aggregate, contributions, correlations
from bestimate.capital.concentration import excess_charge
from bestimate.capital.loss_absorption import absorbed_by_provisions
from bestimate.errors import InputError
from bestimate.excel import ranges
from bestimate.excel.ranges import CurveArgument
from bestimate.excel.registry import worksheet_function
from bestimate.inputs import quantities as q
from bestimate.inputs.currencies import CURRENCY
from bestimate.inputs.portfolio.columns import SOLVENCY_RATIO
from bestimate.inputs.portfolio.words import BOND_CATEGORIES, EQUITY_CATEGORIES
from bestimate.inputs.ratings import QUALITY
from bestimate.inputs.reading.cells import Grid, is_blank
from bestimate.inputs.reading.kinds import Choice
from bestimate.inputs.reading.numbers import FRACTIONS, Number
from bestimate.rules.figures import STATUTORY
from bestimate.simulation.simulated import Simulated

_MONEY = Number(0, 1e30)
RegimeArgument = Annotated[str, q.REGIME, "2016, 2027 or opinion-2020."]
Module = Annotated[str, Choice(dict.fromkeys(MODULES, ())), "market, life or bscr."]
Charges = Annotated[Grid, ranges.as_given, "Rows of risk and charge. A risk that is absent counts as 0."]
Direction = Annotated[
    str | None, q.DIRECTION, "For market with an interest charge: up or down, whichever shock gave it."
]
Quality = Annotated[int, QUALITY, "A credit quality step from 0 to 6, a rating such as AA-, or unrated."]
Bscr = Annotated[float, _MONEY, "The gross basic SCR."]


@worksheet_function("S2_SPREAD_SHOCK", "BBB", 7)
def spread_shock(
    cqs: Quality,
    duration: Annotated[float, q.TIME, "Modified duration in years; under 1 counts as 1."],
    kind: Annotated[str, Choice(BOND_CATEGORIES), f"{', '.join(BOND_CATEGORIES)}."] = "corporate",
    solvency_ratio: Annotated[
        float | None, SOLVENCY_RATIO, "For an unrated bond of an insurer, its own funds over its SCR; for a bank, 100%."
    ] = None,
) -> float:
    """A bond's fall in value under the spread shock, as a share. Government is an EEA state in its own currency."""
    return spread.spread_shock(cqs, duration, kind, solvency_ratio=np.nan if solvency_ratio is None else solvency_ratio)


@worksheet_function("S2_EQUITY_SHOCK", "type1", 0.05)
def equity_shock(
    category: Annotated[str, Choice(EQUITY_CATEGORIES), f"{', '.join(EQUITY_CATEGORIES)}."],
    adjustment: Annotated[float, Number(-0.17, 0.17, units=FRACTIONS), "The symmetric adjustment."] = 0.0,
) -> float:
    """The fall in the value of equity, as a share."""
    return equity.equity_shock(category, adjustment)


@worksheet_function("S2_SYMMETRIC_ADJUSTMENT", 130, 100, "2027")
def symmetric_adjustment(
    index: Annotated[float, q.PRICE, "The equity index today."],
    mean: Annotated[float, q.PRICE, "Its mean over the last 36 months."],
    regime: RegimeArgument,
) -> float:
    """The symmetric adjustment of the equity shock, within the regime's corridor."""
    return equity.symmetric_adjustment(index, mean, regime)


@worksheet_function("S2_EQUITY_CHARGE", 100, 40)
def equity_charge(
    type1: Annotated[float, _MONEY, "The loss on type 1 equity."],
    others: Annotated[float, _MONEY, "The sum of the losses on all other equity."],
) -> float:
    """The charge of the equity sub-module."""
    return equity.equity_charge(type1, others).value


@worksheet_function("S2_CURRENCY_SHOCK", "DKK")
def currency_shock(
    foreign: Annotated[str, CURRENCY, "The code of the exposure's currency."],
    home: Annotated[str, CURRENCY, "The code of the insurer's."] = "EUR",
) -> float:
    """The move of a currency, either way, as a share. Pegged currencies move less."""
    return market.currency_shock(foreign, home)


@worksheet_function("S2_CONCENTRATION", 80, 1000, "A")
def concentration(
    exposure: Annotated[float, _MONEY, "The exposure to one issuer group."],
    assets: Annotated[float, _MONEY, "All bonds, equity and property, without units."],
    cqs: Quality,
) -> float:
    """The concentration charge of one corporate name. The sub-module is the root of the names' summed squares."""
    return excess_charge(exposure, assets, cqs)


@worksheet_function("S2_DEFAULT_CHARGE", [[100], [50]], [[0.0005], [0.0024]], 20)
def default_charge(
    losses: Annotated[Floats, ranges.Vector(_MONEY), "The loss given default of each type 1 name."],
    probabilities: Annotated[Floats, ranges.Vector(Number(0, 1, units=FRACTIONS)), "Its probability of default."],
    receivables: Annotated[float, _MONEY, "Type 2 exposures."] = 0.0,
    overdue: Annotated[float, _MONEY, "Those from intermediaries that are three months overdue."] = 0.0,
) -> float:
    """The counterparty default module."""
    ranges.same_length(losses=losses, probabilities=probabilities)
    return default.both_types(
        default.type_1_charge(losses, probabilities), default.type_2_charge(receivables, overdue)
    ).value


def _charges(module: str, grid: Grid, regime: str, direction: str | None) -> dict[str, float]:
    names, _ = correlations(module, regime)
    risks = Choice(dict.fromkeys(names, ()))
    charges = {}
    rows = [
        (number, row) for number, row in enumerate(ranges.upright(grid, 2).rows(), 1) if not all(map(is_blank, row))
    ]
    for number, row in rows:
        if len(row) != 2:
            raise InputError("charges must have two columns: the risk and its charge")
        risk = risks.read(row[0], f"charges row {number}")
        if risk in charges:
            raise InputError(f"charges row {number}: {risk} is there twice")
        charges[risk] = 0.0 if is_blank(row[1]) else _MONEY.read(row[1], f"charges row {number}")
    if charges.get("interest") and direction is None:
        raise InputError("direction is needed with an interest charge: up or down, whichever shock gave it")
    return charges


_MARKET = [["interest", 100], ["equity", 150], ["spread", 80]]


@worksheet_function("S2_SCR_AGGREGATE", "market", _MARKET, "2027", "down")
def scr_aggregate(module: Module, charges: Charges, regime: RegimeArgument, direction: Direction = None) -> float:
    """Charges combined through the correlation matrix of the market module, the life module or the BSCR."""
    return aggregate(module, _charges(module, charges, regime, direction), regime, direction or "up").value


@worksheet_function("S2_SCR_CONTRIBUTIONS", "market", _MARKET, "2027", "down")
def scr_contributions(
    module: Module, charges: Charges, regime: RegimeArgument, direction: Direction = None
) -> list[list[Any]]:
    """Each risk's Euler contribution to S2_SCR_AGGREGATE, as rows of risk and amount that add up to it."""
    parts = contributions(module, _charges(module, charges, regime, direction), regime, direction or "up")
    return [[risk, part] for risk, part in parts.items()]


@worksheet_function("S2_OPERATIONAL_CHARGE", 200, 3000, 250, 200)
def operational_charge(
    bscr: Bscr,
    provisions: Annotated[float, q.AMOUNT, "The best estimate, without unit-linked business."],
    premiums: Annotated[float, _MONEY, "Premiums earned last year, without unit-linked business."] = 0.0,
    previous_premiums: Annotated[float | None, _MONEY, "Those of the year before; by default the same."] = None,
    linked_expenses: Annotated[float, _MONEY, "Last year's expenses of unit-linked business."] = 0.0,
) -> float:
    """The operational charge of a life insurer."""
    previous = premiums if previous_premiums is None else previous_premiums
    volumes = operational.Volumes(
        provisions=provisions, premiums=premiums, previous_premiums=previous, linked_expenses=linked_expenses
    )
    return operational.operational_charge(bscr, volumes).value


@worksheet_function("S2_LOSS_ABSORPTION", 200, 120, 300)
def loss_absorption(
    bscr: Bscr,
    net_bscr: Annotated[float, _MONEY, "The basic SCR when discretionary benefits move."],
    discretionary: Annotated[float, _MONEY, "The value of future discretionary benefits."],
) -> float:
    """The loss that technical provisions absorb, as a positive amount to take off the BSCR."""
    return absorbed_by_provisions(bscr, net_bscr, discretionary).value


@worksheet_function("S2_RISK_MARGIN", [[100], [80], [50], [20]], 0.03, "2027")
def risk_margin(
    scrs: Annotated[Floats, ranges.Vector(_MONEY), "The SCRs at 0, 1, 2, ... years, without hedgeable market risk."],
    curve: CurveArgument,
    regime: RegimeArgument,
) -> float:
    """The risk margin, on the basic curve: 6% under 2016, and 4.75% with a taper under 2027."""
    return margin.risk_margin(Simulated.of(np.ravel(scrs)), curve, regime).value


@worksheet_function("S2_MCR", 1e8, 1.5e9, 3e8, 4e8, 2e8)
def mcr(
    scr: Annotated[float, _MONEY, "The SCR."],
    guaranteed: Annotated[float, q.AMOUNT, "Guaranteed with-profits provisions."],
    discretionary: Annotated[float, q.AMOUNT, "Future discretionary benefits."] = 0.0,
    linked: Annotated[float, q.AMOUNT, "Unit-linked provisions."] = 0.0,
    other: Annotated[float, q.AMOUNT, "Other life provisions."] = 0.0,
    at_risk: Annotated[float, _MONEY, "Capital at risk."] = 0.0,
    floor: Annotated[float | None, _MONEY, "The absolute floor, if not 4,000,000; give 4,000 for thousands."] = None,
) -> float:
    """The MCR of a life insurer, in euros, within its corridor and above its floor."""
    bases = minimum.MinimumBases(
        guaranteed=guaranteed, discretionary=discretionary, linked=linked, other=other, at_risk=at_risk
    )
    rules = STATUTORY if floor is None else STATUTORY.overridden("mcr_floor", floor)
    return minimum.minimum_requirement(scr, bases, rules).value


class _AmountInTier(Number):
    """A published S.23.01 leaves a tier blank if the insurer has nothing in it."""

    blank_is_zero = True


_IN_TIER = _AmountInTier(_MONEY.low, _MONEY.high)


@worksheet_function("S2_ELIGIBLE_OWN_FUNDS", 600, 200, 150, 80, 500, 200)
def eligible_own_funds(
    unrestricted: Annotated[float, q.AMOUNT, "Unrestricted tier 1."],
    restricted: Annotated[float, _IN_TIER, "Restricted tier 1."],
    tier_2: Annotated[float, _IN_TIER, "Basic tier 2."],
    tier_3: Annotated[float, _IN_TIER, "Tier 3, with any net deferred tax asset and any ancillary tier 3."],
    scr: Annotated[float, _MONEY, "The SCR."],
    mcr: Annotated[float, _MONEY, "The MCR."],
    ancillary: Annotated[float, _MONEY, "Ancillary tier 2, which counts for the SCR alone."] = 0.0,
) -> list[list[Any]]:
    """Rows of label and amount: the own funds that are eligible for the SCR, for the MCR, and each of those by tier."""
    basic = tiers.Tiers.of(unrestricted=unrestricted, restricted=restricted, tier_2=tier_2, tier_3=tier_3)
    for_scr = tiers.eligible_for_scr(basic + tiers.Tiers.of(tier_2=ancillary), scr)
    for_mcr = tiers.eligible_for_mcr(basic, mcr)
    amounts = {"scr": for_scr.total, "mcr": for_mcr.total, **vars(for_scr), "tier_2_for_mcr": for_mcr.tier_2}
    return [[label, amount.value] for label, amount in amounts.items()]
