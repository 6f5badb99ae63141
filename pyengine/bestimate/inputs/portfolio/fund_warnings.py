"""What the content of investment funds leaves in doubt, for a case and a formula alike."""

from collections.abc import Sequence
from datetime import date

from bestimate.assets.holdings import Holdings
from bestimate.inputs.portfolio.look_through import FundLibrary
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.tpt.warnings import warn_of_funds


def warn_of_content(funds: FundLibrary, parts: Sequence[Holdings], valuation_date: date, findings: Findings) -> None:
    """`parts` are all the lines that `funds` has looked through."""
    funds.warn_of_opaque_funds(findings)
    warn_of_funds(funds.tpt_funds, valuation_date, findings)
    if unrolled := {fund for lines in parts for fund in lines.held_through[lines.may_be_rolled]}:
        findings.warn(
            f"look_through, {min(unrolled)}" + (f" and {len(unrolled) - 1:,} more" if len(unrolled) > 1 else ""),
            "its content does not say whether its hedges of under a year are rolled (in a TPT file, field 65), so "
            "they count only pro rata (Article 209). If they are always renewed, write TRUE in the fund's rolled "
            "column, or give a formula or the command its argument rolled.",
        )


def warn_of_lacking_curves(lacking: Sequence[str], findings: Findings) -> None:
    if lacking:
        findings.warn(
            "foreign_curves",
            f"there is no curve for {', '.join(lacking)}, so investment funds' bonds and derivatives in those "
            "currencies are shocked on the case's own curve. Add their rates to that table, or set eiopa_file.",
        )
