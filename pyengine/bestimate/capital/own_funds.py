"""Deferred tax and own funds."""

from bestimate.balance_sheet.position import Position
from bestimate.capital.inputs import CapitalInputs
from bestimate.simulation.simulated import Simulated, larger


def deferred_tax_liability(position: Position, risk_margin: Simulated, inputs: CapitalInputs) -> Simulated:
    """Article 15: the tax on net assets above those of the statutory accounts. No deferred tax asset is recognised."""
    if inputs.deferred_tax_liability is not None:
        return Simulated.of(inputs.deferred_tax_liability)
    profiles = [entry.profile for entry in position.entries]
    statutory = sum(profile.book_assets - profile.statutory_reserve - profile.other_provisions for profile in profiles)
    return inputs.tax_rate * larger(position.surplus - risk_margin - statutory, 0.0)


def own_funds(position: Position, risk_margin: Simulated, deferred_tax: Simulated, inputs: CapitalInputs) -> Simulated:
    """Article 88 of the Directive: the excess of assets over liabilities."""
    return position.surplus - risk_margin - deferred_tax - inputs.other_liabilities
