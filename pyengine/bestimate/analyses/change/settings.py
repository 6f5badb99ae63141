"""The settings and the market data of each step."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from bestimate.analyses.change.sameness import same
from bestimate.analyses.change.steps import STEP_OF_SETTING, Difference, Step
from bestimate.assembly.curve_source import CurveSource
from bestimate.assembly.situation import with_va
from bestimate.inputs.case import Case
from bestimate.inputs.settings import KEYS, Settings

_FITTED = {"smith-wilson", "fsp"}
_NAMES_OF_FILES = ("eiopa_file", "scenario_file")
"""What counts is their content."""


@dataclass(frozen=True, eq=False)
class SettingsByStep:
    opening: Case
    closing: Case

    @cached_property
    def _steps(self) -> dict[str, Step]:
        """Another way to fit the same quotes is a change of method."""
        are_fitted = {CurveSource(self.opening).method, CurveSource(self.closing).method} <= _FITTED
        return STEP_OF_SETTING | ({"curve_method": Step.RULES} if are_fitted else {})

    @cached_property
    def differences(self) -> list[Difference]:
        return [*self._of_settings(), *self._of_rules(), *self._of_market_data()]

    def _of_settings(self) -> Iterator[Difference]:
        for key, step in self._steps.items():
            before, after = (_value_of(case, key) for case in (self.opening, self.closing))
            if before != after and key not in _NAMES_OF_FILES:
                yield Difference(step, key, opening=before, closing=after)

    def _of_rules(self) -> Iterator[Difference]:
        before, after = (dict(case.settings.rule_changes) for case in (self.opening, self.closing))
        for key in before | after:
            if before.get(key) != after.get(key):
                yield Difference(Step.RULES, key, opening=before.get(key), closing=after.get(key))

    def _of_market_data(self) -> Iterator[Difference]:
        opening, closing = self.opening, self.closing
        published = (CurveSource(case).published() for case in (opening, closing))
        in_both = sorted(opening.foreign_curves.keys() & closing.foreign_curves.keys())
        foreign = ([case.foreign_curves[currency] for currency in in_both] for case in (opening, closing))
        pairs = {
            (Step.CURVE, "curve"): (opening.rates, closing.rates),
            (Step.CURVE, "eiopa_file"): tuple(published),
            (Step.CURVE, "foreign_curves"): tuple(foreign),
            (Step.VOLATILITIES, "swaptions"): (opening.volatilities, closing.volatilities),
            (Step.VOLATILITIES, "correlations"): (opening.correlations, closing.correlations),
            (Step.VOLATILITIES, "scenario_file"): (opening.imported_scenarios, closing.imported_scenarios),
            (Step.CAPITAL, "capital_items"): (opening.capital_items, closing.capital_items),
        }
        return (Difference(step, name) for (step, name), pair in pairs.items() if not same(*pair))

    @cached_property
    def curve_differs(self) -> bool:
        return any(difference.step is Step.CURVE for difference in self.differences)

    def settings(self, step: Step) -> Settings:
        opening, closing = self.opening.settings, self.closing.settings
        reached = {key for key, its_step in self._steps.items() if its_step <= step}
        mixed = opening.changed(
            **{key: closing.value_of(key) for key in reached} | {"group_by": KEYS["group_by"].default}
        )
        stated = (opening.stated - reached) | (closing.stated & reached)
        return replace(mixed, stated=stated, rules=closing.rules, rule_changes=closing.rule_changes)

    def case(self, step: Step) -> Case:
        """Without books."""

        def from_step(first: Step) -> Case:
            return self.closing if step >= first else self.opening

        curve = from_step(Step.CURVE)
        volatilities = from_step(Step.VOLATILITIES)
        case = Case(
            settings=self.settings(step),
            capital_items=from_step(Step.CAPITAL).capital_items,
            rates=curve.rates,
            release=curve.release,
            foreign_curves={**self.closing.foreign_curves, **self.opening.foreign_curves, **curve.foreign_curves},
            volatilities=volatilities.volatilities,
            correlations=volatilities.correlations,
            imported_scenarios=volatilities.imported_scenarios,
        )
        return with_va(case, CurveSource(from_step(Step.VA)).va_bp)


def _value_of(case: Case, key: str) -> object:
    """EIOPA's VA counts as if it were typed."""
    if key == "eiopa_va":
        return False
    return CurveSource(case).va_bp if key == "va_bp" else case.settings.value_of(key)
