"""The settings of the standard formula."""

from dataclasses import dataclass
from typing import Annotated

from bestimate.inputs import quantities as q
from bestimate.inputs.reading.kinds import TRUTH
from bestimate.inputs.reading.numbers import FRACTIONS, Number


@dataclass(frozen=True, kw_only=True)
class CapitalSettings:
    symmetric_adjustment: Annotated[
        float, Number(-0.3, 0.3, units=FRACTIONS), "Of the equity shock; the regime's corridor is applied to it"
    ] = 0.0
    rcs_bp: Annotated[
        float | None, q.SPREAD_BP, "Risk-corrected spread; under 2027 it gives the case's own VA, in place of va_bp"
    ] = None
    country_rcs_bp: Annotated[float, q.SPREAD_BP, "That of the country, for the macro VA"] = 0.0
    country_debt_share: Annotated[float, q.SHARE, "The share of debt in that country's portfolio"] = 1.0
    revisable_share: Annotated[float, q.SHARE, "The share of the annuities that may be revised"] = 0.0
    disability_charge: Annotated[float, q.MONEY, "The charge of that sub-module, worked out elsewhere"] = 0.0
    health_charge: Annotated[float, q.MONEY, "The same for the health module"] = 0.0
    nonlife_charge: Annotated[float, q.MONEY, "The same for the non-life module"] = 0.0
    earned_premiums: Annotated[
        float | None, q.MONEY, "Last year's, without unit-linked; by default the regular premiums"
    ] = None
    previous_premiums: Annotated[float | None, q.MONEY, "Those of the year before; by default the same"] = None
    other_liabilities: Annotated[float, q.MONEY, "Debts that no shock moves"] = 0.0
    deferred_tax_liability: Annotated[
        float | None, q.MONEY, "Net; by default tax_rate on economic less book net assets"
    ] = None
    justified_tax_relief: Annotated[float, q.MONEY, "Tax relief beyond it that future profits justify"] = 0.0
    sensitivities: Annotated[bool, TRUTH, "Also run the bridge to 2027, the sensitivities and the monthly curves"] = (
        True
    )
    smoothing_months: Annotated[int, Number(1, 120, whole=True), "Months over which curve_history is smoothed"] = 6
