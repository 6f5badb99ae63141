"""What the standard formula needs beyond the books and the market."""

from dataclasses import dataclass
from typing import NamedTuple

from bestimate.rules.figures import STATUTORY, Rules


class CapitalItem(NamedTuple):
    """Subordinated debt, or an ancillary item."""

    name: str
    tier: str
    """A field of `Tiers`."""
    value: float
    is_ancillary: bool = False


@dataclass(frozen=True, kw_only=True)
class CapitalInputs:
    """Each field is the setting or the table of that name."""

    regime: str
    rules: Rules = STATUTORY
    currency: str = "EUR"
    symmetric_adjustment: float = 0.0
    fixed_expense_share: float = 0.0
    disability_charge: float = 0.0
    health_charge: float = 0.0
    nonlife_charge: float = 0.0
    earned_premiums: float | None = None
    previous_premiums: float | None = None
    tax_rate: float = 0.0
    deferred_tax_liability: float | None = None
    justified_tax_relief: float = 0.0
    other_liabilities: float = 0.0
    capital_items: tuple[CapitalItem, ...] = ()
    foreseeable_dividends: float = 0.0
    own_shares: float = 0.0
    deferred_tax_asset: float = 0.0
    transitional_deduction: float = 0.0
    """What is left of it on the valuation date."""
