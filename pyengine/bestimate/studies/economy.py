"""The economic model of a case, and its scenarios on any curve."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bestimate.curves.curve import Curve
from bestimate.economy.calibration import Calibration, calibrate
from bestimate.economy.heston_kernel import Heston
from bestimate.economy.hull_white import HullWhite
from bestimate.economy.risk_neutral import DRIVERS, Economy, RiskNeutral
from bestimate.economy.scenarios import Scenarios, ScenarioTable, yearly_times
from bestimate.errors import InputError
from bestimate.inputs.case import Case
from bestimate.inputs.settings import Settings
from bestimate.simulation.sampling import Sampling
from bestimate.studies.term_structure import Curves

_HESTON_KEYS = ("heston_variance", "heston_speed", "heston_long_variance", "heston_volatility", "heston_correlation")


def heston_of(settings: Settings) -> Heston:
    return Heston(
        *settings.need("the Heston model", *_HESTON_KEYS), *(settings.value_of(key) for key in Heston._fields[5:])
    )


@dataclass(frozen=True, eq=False)
class CaseEconomy:
    """Hull-White is calibrated once, on the basic curve, and keeps its parameters on every other curve."""

    case: Case
    curves: Curves

    @cached_property
    def calibration(self) -> Calibration | None:
        settings, quotes = self.case.settings, self.case.volatilities
        return (
            calibrate(self.curves.basic, quotes, settings.economy.hw_a)
            if quotes and settings.economy.hw_sigma is None
            else None
        )

    @cached_property
    def rates(self) -> HullWhite | None:
        settings = self.case.settings
        if self.calibration:
            return self.calibration.model
        if settings.economy.hw_a is None and settings.economy.hw_sigma is None:
            return None
        return HullWhite(self.curves.basic, *settings.need("Hull-White without a swaptions table", "hw_a", "hw_sigma"))

    @property
    def count(self) -> int:
        imported = self.case.imported_scenarios
        return int(imported.bonds.shape[2]) if imported else self.case.settings.simulation.scenarios

    @property
    def sampling(self) -> Sampling:
        sampling = Sampling(self.case.settings.simulation.seed, self.case.settings.simulation.sampling)
        sampling.check(self.count)
        return sampling

    @property
    def notes(self) -> list[str]:
        notes = [
            f"Hull-White: warning: {name} ended on a bound of the calibration."
            for name in (self.calibration.on_bound if self.calibration else ())
        ]
        if self.case.imported_scenarios:
            notes.append(
                "The imported scenarios are taken to be on the case's curve with VA, "
                "and are rescaled to any other curve."
            )
        return notes

    @property
    def resolved(self) -> dict[str, float]:
        return {"hw_a": self.rates.a, "hw_sigma": self.rates.sigma} if self.rates else {}

    def on(self, curve: Curve) -> Economy:
        settings, correlations = self.case.settings, self.case.correlations
        if self.rates is None:
            raise InputError(
                "scenarios need Hull-White: set hw_a and hw_sigma, or add a swaptions table, or set scenario_file"
            )
        return Economy(
            replace(self.rates, curve=curve),
            settings.economy.equity_volatility or 0.0,
            settings.economy.property_volatility or 0.0,
            settings.expected_inflation,
            settings.economy.inflation_volatility,
            np.eye(len(DRIVERS)) if correlations is None else correlations,
            heston_of(settings) if settings.economy.equity_model == "heston" else None,
        )

    def scenarios(self, curve: Curve, steps_a_year: int = 1) -> Scenarios:
        settings, imported = self.case.settings, self.case.imported_scenarios
        if imported is None:
            return RiskNeutral(self.on(curve), yearly_times(settings.simulation.horizon, steps_a_year), self.sampling)
        if imported.times[-1] < settings.simulation.horizon:
            raise InputError(
                f"scenario_file ends at {imported.times[-1]:g} years; lower horizon from {settings.simulation.horizon}"
            )
        within = round(1 / imported.times[1])
        kept = slice(0, settings.simulation.horizon * within + 1, 1 if steps_a_year > 1 else within)
        series = {name: values[kept] for name, values in imported.series.items()}
        table = (imported.times[kept], series, imported.terms, imported.bonds[kept])
        return ScenarioTable(
            *table,
            self.curves.with_va,
            curve,
            self.sampling,
            settings.expected_inflation,
            settings.economy.inflation_volatility,
        )

    def require_volatilities(self, equity: bool, real_estate: bool) -> None:
        """A missing volatility would silently value every option on that asset at nothing."""
        settings = self.case.settings
        if self.case.imported_scenarios is None:
            keys = ["equity_volatility"] * (equity and settings.economy.equity_model != "heston") + [
                "property_volatility"
            ] * real_estate
            settings.need("a projection of those assets", *keys)
