"""What a case's TPT files leave in doubt. Each doubt takes one warning, however many funds share it."""

import math
from collections.abc import Callable, Mapping
from datetime import date

from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.tpt.fields import place_of
from bestimate.inputs.tpt.funds import TptFund
from bestimate.inputs.tpt.securities import AS_TYPE_2, ASSUMED, BY_SENSITIVITY

_OLDEST_DAYS = 95
_ROUNDING_OF_THE_VALUE = 0.005
_MATERIAL_SHARE = 0.01


def warn_of_funds(funds: Mapping[str, TptFund], valuation_date: date, findings: Findings) -> None:
    def warn(size: Callable[[TptFund], float], limit: float, text: Callable[[TptFund], str]) -> None:
        if names := [name for name, fund in funds.items() if size(fund) > limit]:
            name = max(names, key=lambda name: size(funds[name]))
            findings.warn(name + (f" and {len(names) - 1:,} more" if names[1:] else ""), text(funds[name]))

    warn(
        lambda fund: abs((fund.valuation_date - valuation_date).days),
        _OLDEST_DAYS,
        lambda fund: (
            f"it is of {fund.valuation_date}, and the fund is taken to have the same mix and the same terms "
            "left on the valuation date. Ask its manager for the file of that quarter."
        ),
    )
    warn(
        lambda fund: abs(fund.gap),
        _ROUNDING_OF_THE_VALUE,
        lambda fund: (
            f"its rows add up to {1 + fund.gap:.1%} of its net asset value, and were scaled to the whole. Ask "
            "its manager what the rest is."
        ),
    )
    warn(
        lambda fund: fund.sided_by_nominal,
        0.0,
        lambda fund: (
            f"swaps with an exposure of {fund.sided_by_nominal:.1%} of its value have a blank or unsigned "
            f"{place_of('exposure')}, so the sign of {place_of('nominal')} was taken for their side. Some managers "
            "sign it alike for payers and receivers; ask for signed exposures."
        ),
    )
    warn(
        lambda fund: abs(math.log(fund.scale_of_amounts)),
        0.0,
        lambda fund: (
            f"its exposures or market values are about {fund.scale_of_amounts:.3g} times {place_of('nominal')}, from "
            "which derivatives take their size and bonds their price. Ask its manager whether one is for a share "
            "class and the other for the whole fund."
        ),
    )

    def warn_of(treatment: str) -> None:
        warn(
            lambda fund: fund.exposures[treatment],
            _MATERIAL_SHARE,
            lambda fund: (
                f"{fund.rows[treatment]:,} of its rows, with an exposure of {fund.exposures[treatment]:.1%} of its "
                f"value, were not priced from their own terms alone, and each was treated {treatment}. A case's report "
                "lists them; ask the manager for any term or code that is missing."
            ),
        )

    for treatment in (ASSUMED, BY_SENSITIVITY, AS_TYPE_2):
        warn_of(treatment)
    _warn_of_rows(funds, findings)


def _warn_of_rows(funds: Mapping[str, TptFund], findings: Findings) -> None:
    for caveat in dict.fromkeys(caveat for fund in funds.values() for caveat in fund.caveats):
        found = [fund.caveats[caveat] for fund in funds.values() if caveat in fund.caveats]
        others = sum(rows.how_many for rows in found) - 1
        more = f" and {others:,} more" if others else ""
        findings.warn(f"{found[0].first}{more}, {place_of(caveat.field)}", caveat.text)
