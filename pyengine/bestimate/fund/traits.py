"""The few traits through which a model point bears on its fund: the reserves that it keeps, and on what terms."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats
from bestimate.fund.model import Fund
from bestimate.fund.valuation import FundValues

_CROWDING = 1.7
"""Knots lie closer in the early years, while today's bonds mature and today's gains are shared out."""


@dataclass(frozen=True, eq=False)
class MeanScenario:
    """The fund's mean year by year. It need not be exact, since trial runs then price each trait."""

    credited_rates: Floats
    dynamic_lapses: Floats
    discounts: Floats
    """They take the reserves projected here to the present value that the scenarios give them."""

    @classmethod
    def of(cls, fund: Fund, base: FundValues) -> "MeanScenario":
        credited_rates = np.median(base.paths["credited_rate"], axis=1)
        years = credited_rates.size
        structural, _ = cls(credited_rates, np.zeros(years), np.ones(years))._run_off(fund)
        points = fund.points
        leaving = 1 - (1 - points.deaths) * (1 - points.lapses) * (1 - points.partial_lapses) * (1 - points.matures)
        structural_exits = (structural * leaving).sum(axis=0) / np.maximum(structural.sum(axis=0), 1e-300)
        dynamic_lapses = np.clip(
            base.mean_accounts["exit_rate"] - structural_exits,
            fund.rules.dynamic_lapse_min,
            fund.rules.dynamic_lapse_max,
        )
        reserves, _ = cls(credited_rates, dynamic_lapses, np.ones(years))._run_off(fund)
        of_savings = base.deflated_accounts["reserve"] - base.deflated_accounts["annuity_reserve"]
        present_values = np.append(points.reserve.sum(), of_savings.values[:-1])
        projected = reserves.sum(axis=0)
        discounts = np.divide(present_values, projected, out=np.ones(years), where=projected > 1e-9 * projected.max())
        return cls(credited_rates, dynamic_lapses, discounts)

    def _run_off(self, fund: Fund) -> tuple[Floats, Floats]:
        """Reserves and policies at the start of each year, with points down."""
        points = fund.points
        lapses = np.clip(points.lapses + self.dynamic_lapses, 0.0, 1.0)
        lapses = np.clip(lapses * points.lapse_factor[:, None], lapses - fund.rules.largest_lapse_fall, 1.0)
        staying = (1 - points.deaths) * (1 - lapses) * (1 - points.matures)
        growth = (
            staying * (1 - points.partial_lapses) * (1 + np.maximum(points.guarantee[:, None], self.credited_rates))
        )
        policies = points.count[:, None] * np.insert(staying.cumprod(axis=1), 0, 1.0, axis=1)
        net_premiums = policies[:, 1:] * (points.premium * (1 - points.loading))[:, None]
        reserves = np.empty(policies.shape)
        reserves[:, 0] = points.reserve
        for year in range(self.credited_rates.size):
            reserves[:, year + 1] = reserves[:, year] * growth[:, year] + net_premiums[:, year]
        return reserves[:, :-1], policies[:, :-1]

    def _weights(self, knots: int) -> Floats:
        """Years down and knots across. A trait's price is linear in time between its knots."""
        years = np.arange(self.discounts.size)
        dates = years[-1] * np.linspace(0, 1, knots) ** _CROWDING
        weights: Floats = np.array([np.interp(years, dates, at_knots) * self.discounts for at_knots in np.eye(knots)]).T
        return weights

    def changes(self, fund: Fund, versions: Iterable[Fund]) -> Floats:
        """In the traits, by version, point and trait."""
        before = self._traits(fund)
        return np.array([self._traits(version) - before for version in versions])

    def _traits(self, fund: Fund) -> Floats:
        """Present values, with points down and traits across."""
        points = fund.points
        reserves, policies = self._run_off(fund)
        held = reserves @ self.discounts
        held_early_and_late = (reserves @ self._weights(2)).T
        premiums = policies[:, 1:] @ self.discounts[1:] * points.premium
        # Dynamic lapses strike when the fund does badly, so the shock on them has a price of its own.
        dynamic_shock = points.lapse_factor - 1
        return np.column_stack(
            [
                reserves @ self._weights(5),
                *(held_early_and_late * points.guarantee),
                held * points.guarantee**2,
                held * points.fee,
                held * points.share,
                held * points.commission,
                policies @ self.discounts * points.expense,
                premiums,
                *(held_early_and_late * dynamic_shock),
                held * dynamic_shock * points.guarantee,
                premiums * points.loading,
                premiums * points.guarantee,
            ]
        )
