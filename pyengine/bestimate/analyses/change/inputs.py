"""The two cases side by side: what differs between them, and so which steps have to be run."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bestimate.analyses.change.elapsed import years_between
from bestimate.analyses.change.policies import PoliciesByStep
from bestimate.analyses.change.positions import Positions
from bestimate.analyses.change.settings import SettingsByStep
from bestimate.analyses.change.steps import Difference, Step
from bestimate.assets.holdings import Holdings
from bestimate.balance_sheet.insurer import Insurer
from bestimate.errors import InputError
from bestimate.inputs.case import Case


@dataclass(frozen=True, eq=False)
class TwoCases:
    opening: Case
    closing: Case

    def __post_init__(self) -> None:
        first, last = self.opening.settings, self.closing.settings
        if first.valuation_date > last.valuation_date:
            raise InputError(
                f"settings, opening_case: it is at {first.valuation_date}, after this case's {last.valuation_date}; "
                "run the change from the later case"
            )
        if first.currency.upper() != last.currency.upper():
            raise InputError(f"settings, opening_case: it is in {first.currency}, and this case in {last.currency}")
        if Insurer(self.opening.books).has_assets != self.has_assets:
            raise InputError("settings, opening_case: only one of the two cases has an assets table; give both or none")

    @property
    def has_assets(self) -> bool:
        return Insurer(self.closing.books).has_assets

    @property
    def currency(self) -> str:
        return self.closing.settings.currency.upper()

    @cached_property
    def years(self) -> float:
        return years_between(self.opening.settings.valuation_date, self.closing.settings.valuation_date)

    @cached_property
    def settings(self) -> SettingsByStep:
        return SettingsByStep(self.opening, self.closing)

    @cached_property
    def policies(self) -> PoliciesByStep:
        if self.opening.policy_data is None or self.closing.policy_data is None:
            raise ValueError("an analysis of change needs cases that were read with their tables kept")
        return PoliciesByStep(self.opening.policy_data, self.closing.policy_data)

    @cached_property
    def positions(self) -> Positions:
        before, after = (Insurer(case.books).holdings for case in (self.opening, self.closing))
        return Positions(before, after, self.currency, time_has_passed=self.years > 0)

    @property
    def policies_age(self) -> bool:
        """False where the closing has the opening's policies, which are then simply valued on its date."""
        return self.years > 0 and not self.policies.are_the_same_policies

    @property
    def assets_age(self) -> bool:
        return self.years > 0 and bool(self.positions.differences)

    @cached_property
    def _of_units(self) -> list[Difference]:
        """A change in what the units' investment funds hold, whatever their size."""
        before, after = (Holdings.joined([book.units for book in case.books]) for case in (self.opening, self.closing))
        shares = Positions(_worth_one(before), _worth_one(after), self.currency, self.years > 0)
        changed = (found for found in shares.differences if found.step is Step.MARKET_VALUES)
        return [found._replace(input="unit_linked, look_through") for found in changed]

    @property
    def _has_units_that_age(self) -> bool:
        return self.policies_age and "unit_linked" not in self.opening.absent

    @cached_property
    def unit_prices_differ(self) -> bool:
        by_row = any(found.step is Step.MARKET_VALUES for found in self.policies.differences)
        return by_row or bool(self._of_units) or self._has_units_that_age

    @cached_property
    def asset_prices_differ(self) -> bool:
        return self.assets_age or any(found.step is Step.MARKET_VALUES for found in self.positions.differences)

    @cached_property
    def differences(self) -> list[Difference]:
        found = [*self.settings.differences, *self.positions.differences, *self.policies.differences, *self._of_units]
        if self.assets_age and (dividends := self.closing.settings.change.dividends_paid):
            found.append(Difference(Step.CAPITAL, "dividends_paid", closing=dividends))
        listed = {difference.step for difference in found}
        found += [difference for difference in self._of_expectations() if difference.step not in listed]
        return sorted(found, key=lambda difference: difference.step)

    def _of_expectations(self) -> Iterator[Difference]:
        """What time has only estimated gives way to the closing's figures, even where they are the opening's."""
        if self.assets_age:
            yield Difference(Step.MARKET_VALUES, "assets", "actual")
            yield Difference(Step.ASSET_TRADES, "assets", "actual")
        elif self._has_units_that_age:
            yield Difference(Step.MARKET_VALUES, "unit_linked", "actual")
        if self.policies_age:
            yield Difference(Step.EXPERIENCE, "id", "actual")


def _worth_one(units: Holdings) -> Holdings:
    _, funds = np.unique(units.held_through, return_inverse=True)
    values = np.bincount(funds, units.market_value)[funds]
    scaled = units.times(1 / np.where(values == 0, 1.0, values))
    return replace(scaled, book_value=scaled.market_value)
