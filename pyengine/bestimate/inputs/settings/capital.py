"""The settings of the standard formula."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from bestimate.inputs import quantities as q
from bestimate.inputs.reading.kinds import TRUTH
from bestimate.inputs.reading.numbers import FRACTIONS, Number


@dataclass(frozen=True, kw_only=True)
class CapitalSettings:
    topic: ClassVar[str] = "Tax and the standard formula"

    tax_rate: Annotated[
        float, q.SHARE.usually(0.05, 0.5), "The rate of corporate tax, on the euro funds' profits and for deferred tax"
    ] = 0.0
    deferred_tax_liability: Annotated[
        float | None,
        q.MONEY,
        "The net deferred tax liability; by default tax_rate on the excess of economic over book net assets",
    ] = None
    justified_tax_relief: Annotated[
        float, q.MONEY, "The tax relief on a loss that future profits justify, beyond the deferred tax liability"
    ] = 0.0
    other_liabilities: Annotated[
        float, q.MONEY, "Debts other than technical provisions, deferred tax and capital_items; no shock moves them"
    ] = 0.0
    symmetric_adjustment: Annotated[
        float,
        Number(-0.3, 0.3, units=FRACTIONS).usually(-0.13, 0.13),
        "The symmetric adjustment of the equity shock, as EIOPA publishes it; the regime's corridor is applied to it",
    ] = 0.0
    fixed_expense_share: Annotated[
        float,
        q.SHARE,
        "The share of the costs per policy of savings and units that stays when their policies leave in the mass "
        "lapse shock",
    ] = 0.0
    disability_charge: Annotated[
        float, q.MONEY, "The charge for disability risk in the life module, worked out elsewhere"
    ] = 0.0
    health_charge: Annotated[float, q.MONEY, "The charge of the health module, worked out elsewhere"] = 0.0
    nonlife_charge: Annotated[float, q.MONEY, "The charge of the non-life module, worked out elsewhere"] = 0.0
    earned_premiums: Annotated[
        float | None,
        q.MONEY,
        "Premiums earned in the last twelve months, without unit-linked business, for operational risk; by default "
        "the policies' regular premiums",
    ] = None
    previous_premiums: Annotated[
        float | None,
        q.MONEY,
        "Premiums earned in the twelve months before those of earned_premiums; by default the same amount",
    ] = None
    sensitivities: Annotated[
        bool,
        TRUTH,
        "Also run the bridge to 2027, the sensitivities, the monthly curves, and the allocation study's comparisons",
    ] = True
    smoothing_months: Annotated[
        int,
        Number(1, 120, whole=True),
        "The number of months over which the curves of the curve_history table are averaged",
    ] = 6
    capital_share: Annotated[
        float, q.SHARE, "The capital held against a euro fund, as a share of its reserves, for its value in force"
    ] = 0.04
    capital_cost: Annotated[
        float, q.SHARE, "The yearly cost of the capital held against a euro fund, for its value in force"
    ] = 0.06
