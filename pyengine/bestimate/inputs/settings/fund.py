"""The settings of a euro fund. The funds table can give each fund its own."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from bestimate.inputs import quantities as q
from bestimate.inputs.reading.kinds import TRUTH, Choice
from bestimate.inputs.reading.numbers import FRACTIONS, Number

_CREDITING = Choice({"contractual": ("contractuel",), "market": ("marché",), "target": ("cible",)})
_REBALANCING = Choice({"market": (), "book": ()})
_GAP = Number(-0.5, 0.5, units=FRACTIONS)
_TERM = Number(1, 50, whole=True)


@dataclass(frozen=True, kw_only=True)
class FundSettings:
    topic: ClassVar[str] = "The euro fund"

    ppe: Annotated[float, q.MONEY, "The profit-sharing reserve (PPE) today, taken to be in eight equal vintages"] = 0.0
    capitalisation_reserve: Annotated[float, q.MONEY, "The capitalisation reserve today"] = 0.0
    pdd: Annotated[
        float, q.MONEY, "The provision for impairment (PDD) today; book values in the assets table are before it"
    ] = 0.0
    pre: Annotated[
        float, q.MONEY, "The provision for an overall unrealised loss on equity and property (PRE) today"
    ] = 0.0
    paf: Annotated[float, q.MONEY, "The provision for a yield below the guarantees (PAF) today"] = 0.0
    debit_balance: Annotated[
        float,
        q.MONEY,
        "Last year's debit balance of the legal profit-sharing account, which lowers this year's minimum",
    ] = 0.0
    paf_years: Annotated[float, q.TIME, "How many years of a yield below the guarantees the PAF provides for"] = 5.0
    crediting: Annotated[
        str,
        _CREDITING,
        (
            "How the fund sets the rate that it credits each year: each contract's share of the yield, or what the "
            "year affords within reach of the market rate, or a target that follows the ten-year rate slowly"
        ),
    ] = "contractual"
    last_credited_rate: Annotated[
        float | None, q.RATE.usually(0, 0.08), "The rate that was credited last year, net of fees"
    ] = None
    expected_rate_term: Annotated[
        int, _TERM, "The term, in years, of the market rate that policyholders expect to be credited"
    ] = 10
    first_year_bonus: Annotated[
        float,
        q.SHARE,
        "The share of its usual bonus above the guarantee that the fund aims to credit in the first year",
    ] = 1.0
    target_sensitivity: Annotated[
        float, q.SHARE, "Under target crediting, the share of a move in the ten-year rate that the target rate follows"
    ] = 0.3
    target_reversion: Annotated[
        float,
        q.SHARE,
        "Under target crediting, the share of its gap to the ten-year rate that the target rate closes each year",
    ] = 0.1
    poor_threshold: Annotated[
        float,
        q.SHARE,
        "Under target crediting, the PPE and unrealised gains, as a share of reserves, below which the target rate "
        "is lowered by poor_cut",
    ] = 0.02
    poor_cut: Annotated[
        float,
        q.FEE,
        "Under target crediting, how far the target rate is lowered in a year when the PPE and unrealised gains are "
        "below poor_threshold",
    ] = 0.002
    ppe_cap: Annotated[
        float,
        q.SHARE,
        "Under target crediting, the largest PPE, as a share of reserves; any excess is credited at once",
    ] = 0.07
    group_pension: Annotated[
        bool, TRUTH, "The fund manages group pensions, so that 70% of its policies lapse in the mass lapse shock"
    ] = False
    rebalancing: Annotated[
        str, _REBALANCING, "Whether the fund's asset mix is measured on market or on book values"
    ] = "market"
    bond_share: Annotated[float | None, q.SHARE, "The fund's target share of bonds; by default today's"] = None
    equity_share: Annotated[float | None, q.SHARE, "The fund's target share of equity; by default today's"] = None
    property_share: Annotated[
        float | None,
        q.SHARE,
        "The fund's target share of property; by default today's. Cash is what the shares leave",
    ] = None
    investment_fund_share: Annotated[
        float | None,
        q.SHARE,
        "The fund's target share of investment funds; by default today's, within what the other three shares leave",
    ] = None
    corridor: Annotated[
        float, q.SHARE, "How far the share of an asset class may drift from its target before the fund trades it"
    ] = 0.0
    new_bond_term: Annotated[int, _TERM, "The term, in years, of the bonds that the fund buys"] = 10
    dividend_yield: Annotated[
        float, q.FEE.usually(0, 0.08), "The share of the value of the fund's equity that is paid as dividends each year"
    ] = 0.0
    rent_yield: Annotated[
        float, q.FEE.usually(0, 0.1), "The share of the value of the fund's property that is paid as rent each year"
    ] = 0.0
    investment_fund_yield: Annotated[
        float, q.FEE.usually(0, 0.08), "The share of the value of its investment funds that they distribute each year"
    ] = 0.0
    investment_cost: Annotated[
        float,
        q.FEE.usually(0, 0.02),
        "The yearly cost of managing the fund's investments, as a share of their market value",
    ] = 0.0
    lapse_gap_1: Annotated[
        float, _GAP, "The credited rate less the expected rate, at or below which dynamic lapses are dynamic_lapse_max"
    ] = -0.05
    lapse_gap_2: Annotated[
        float, _GAP, "The credited rate less the expected rate, below which dynamic lapses start to add to the others"
    ] = -0.01
    lapse_gap_3: Annotated[
        float, _GAP, "The credited rate less the expected rate, above which dynamic lapses start to reduce the others"
    ] = 0.005
    lapse_gap_4: Annotated[
        float, _GAP, "The credited rate less the expected rate, at or above which dynamic lapses are dynamic_lapse_min"
    ] = 0.03
    dynamic_lapse_max: Annotated[float, q.SHARE, "The most that a poor credited rate adds to the yearly lapse rate"] = (
        0.3
    )
    dynamic_lapse_min: Annotated[
        float,
        Number(-1, 0, units=FRACTIONS),
        "The most that a good credited rate takes off the yearly lapse rate, as a negative number",
    ] = -0.05
