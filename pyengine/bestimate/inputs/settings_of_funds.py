"""The settings of a euro fund. The funds table can give each fund its own."""

from dataclasses import dataclass, fields
from typing import Annotated

from bestimate.inputs import quantities as q
from bestimate.inputs.reading.kinds import TRUTH, Choice
from bestimate.inputs.reading.numbers import FRACTIONS, Number

CREDITING = Choice({"contractual": ("contractuel",), "market": ("marché",), "target": ("cible",)})
_GAP = Number(-0.5, 0.5, units=FRACTIONS)
_TERM = Number(1, 50, whole=True)


@dataclass(frozen=True, kw_only=True)
class FundSettings:
    ppe: Annotated[float, q.MONEY, "The profit-sharing reserve, in equal vintages"] = 0.0
    capitalisation_reserve: Annotated[float, q.MONEY, "Its opening amount"] = 0.0
    pdd: Annotated[float, q.MONEY, "The opening provision for impairment; book values are gross of it"] = 0.0
    pre: Annotated[float, q.MONEY, "The opening provision for an overall unrealised loss"] = 0.0
    paf: Annotated[float, q.MONEY, "The opening provision for a yield below the guarantees"] = 0.0
    paf_years: Annotated[float, q.TIME, "Years of that shortfall that the provision covers"] = 5.0
    crediting: Annotated[str, CREDITING, "The crediting policy"] = "contractual"
    last_credited_rate: Annotated[float | None, q.RATE, "Last year's rate, net of fees"] = None
    expected_rate_term: Annotated[int, _TERM, "The term of the rate that policyholders expect"] = 10
    first_year_bonus: Annotated[float, q.SHARE, "The share of the first year's bonus that is aimed at"] = 1.0
    target_sensitivity: Annotated[float, q.SHARE, "Share of a move in the ten-year rate that the target follows"] = 0.3
    target_reversion: Annotated[float, q.SHARE, "Yearly pull of the target towards that rate"] = 0.1
    poor_threshold: Annotated[float, q.SHARE, "PPE and gains, over reserves, under which the target is cut"] = 0.02
    poor_cut: Annotated[float, q.FEE, "That cut"] = 0.002
    ppe_cap: Annotated[float, q.SHARE, "PPE, over reserves, above which the target policy credits it"] = 0.07
    group_pension: Annotated[bool, TRUTH, "The fund manages group pensions, so 70% lapse in the mass shock"] = False
    rebalancing: Annotated[str, Choice({"market": (), "book": ()}), "The values on which the mix is measured"] = (
        "market"
    )
    bond_share: Annotated[float | None, q.SHARE, "Target share of bonds; by default today's"] = None
    equity_share: Annotated[float | None, q.SHARE, "The same for equity"] = None
    property_share: Annotated[float | None, q.SHARE, "The same for property; cash is the rest"] = None
    corridor: Annotated[float, q.SHARE, "How far a share may drift before it is traded"] = 0.0
    new_bond_term: Annotated[int, _TERM, "Years of the bonds that are bought"] = 10
    dividend_yield: Annotated[float, q.FEE, "The part of equity's return that is paid out"] = 0.0
    rent_yield: Annotated[float, q.FEE, "The same for property"] = 0.0
    investment_cost: Annotated[float, q.FEE, "Yearly, on the market value of investments"] = 0.0
    lapse_gap_1: Annotated[float, _GAP, "Credited less expected rate at which dynamic lapses are highest"] = -0.05
    lapse_gap_2: Annotated[float, _GAP, "The gap from which they are nil"] = -0.01
    lapse_gap_3: Annotated[float, _GAP, "The gap up to which they are nil"] = 0.005
    lapse_gap_4: Annotated[float, _GAP, "The gap at which they are lowest"] = 0.03
    dynamic_lapse_max: Annotated[float, q.SHARE, "The highest dynamic lapse rate"] = 0.3
    dynamic_lapse_min: Annotated[float, Number(-1, 0, units=FRACTIONS), "The lowest"] = -0.05


FUND_KEYS = tuple(own.name for own in fields(FundSettings))
