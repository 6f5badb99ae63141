"""The settings of the studies that run on real-world scenarios."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from bestimate.inputs import quantities as q
from bestimate.inputs.reading.kinds import TEXT, TRUTH, Choice
from bestimate.inputs.reading.numbers import FRACTIONS, Number

_RUIN_BONDS = Choice({"fixed": (), "indexed": ("inflation-linked",)})
_NESTED_METHOD = Choice({"brute-force": (), "screening": (), "regression": ("lsmc",)})


@dataclass(frozen=True, kw_only=True)
class RuinSettings:
    topic: ClassVar[str] = "The ruin study"

    ruin_bond_share: Annotated[
        float, q.SHARE, "The share of bonds in the assets of the ruin study; equity is the rest"
    ] = 0.85
    ruin_own_funds: Annotated[
        float, Number(0, 5, units=FRACTIONS), "Own funds at the start of the ruin study, as a share of the reserves"
    ] = 0.04
    ruin_level: Annotated[float, Number(1e-4, 0.5, units=FRACTIONS), "The probability of ruin that is accepted"] = 0.01
    ruin_bonds: Annotated[str, _RUIN_BONDS, "The kind of bonds held in the ruin study"] = "fixed"
    ruin_bond_term: Annotated[
        int,
        Number(1, 40, whole=True),
        "The term of the bonds held in the ruin study, which is kept by rolling them each year",
    ] = 10


@dataclass(frozen=True, kw_only=True)
class AllocationSettings:
    topic: ClassVar[str] = "The allocation study"

    allocation_fund: Annotated[
        str | None, TEXT, "The euro fund whose asset mix is studied, if the case has several"
    ] = None
    allocation_years: Annotated[
        int, q.WHOLE_YEARS, "The years over which each asset mix is projected, at most the horizon"
    ] = 30
    first_equity_share: Annotated[float, q.SHARE, "The share of equity in the first asset mix that is tried"] = 0.01
    equity_step: Annotated[
        float,
        Number(0.001, 1, units=FRACTIONS),
        "The rise in the share of equity from one asset mix to the next, taken from bonds",
    ] = 0.01
    mixes: Annotated[int, Number(1, 101, whole=True), "How many asset mixes are tried"] = 18
    profit_premium: Annotated[float, q.FEE, "What is added to the curve to discount the profits of each asset mix"] = (
        0.045
    )
    shortfall_level: Annotated[
        float,
        Number(0.001, 0.5, units=FRACTIONS),
        "The quantile of profits that gives the VaR and the shortfall of an asset mix",
    ] = 0.1
    max_shortfall: Annotated[
        float | None, q.MONEY, "The largest shortfall of profits that the best asset mix may have"
    ] = None
    min_solvency_ratio: Annotated[float, q.MULTIPLIER, "The lowest solvency ratio that the best asset mix may have"] = (
        1.0
    )


@dataclass(frozen=True, kw_only=True)
class NestedSettings:
    topic: ClassVar[str] = "Nested simulation"

    nested_method: Annotated[str, _NESTED_METHOD, "How a nested run values its outer scenarios"] = "screening"
    outer_scenarios: Annotated[
        int, Number(1, 1_000_000, whole=True), "The number of real-world scenarios for the first year of a nested run"
    ] = 5000
    inner_scenarios: Annotated[
        int,
        Number(4, 100_000, whole=True),
        "The number of risk-neutral scenarios that value each outer scenario of a nested run",
    ] = 1000
    reextrapolate: Annotated[
        bool, TRUTH, "In each outer scenario, rebuild the regulatory curve from the moved liquid rates"
    ] = True
    checkpoint: Annotated[
        str | None, TEXT, "A file in which a nested run keeps its finished blocks; by default a temporary one"
    ] = None
