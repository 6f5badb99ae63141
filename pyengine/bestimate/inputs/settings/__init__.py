"""The settings of a case. The sheet has flat keys; the code has a typed section for each topic.

A field's annotation gives its kind and its help, from which the reader, the example's sheet and the manual are made.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from typing import Any, Literal

from bestimate.errors import InputError
from bestimate.inputs import quantities as q
from bestimate.inputs.reading.cells import as_text
from bestimate.inputs.reading.kinds import Choice, Conventions, Kind
from bestimate.inputs.settings.capital import CapitalSettings
from bestimate.inputs.settings.case import CaseSettings, ReadingSettings
from bestimate.inputs.settings.closing import ChangeSettings, OwnFundsSettings
from bestimate.inputs.settings.curve import CurveSettings, MeasureSettings
from bestimate.inputs.settings.fund import FundSettings
from bestimate.inputs.settings.lives import AnnuitySettings, MortalitySettings, PensionSettings, ProtectionSettings
from bestimate.inputs.settings.real_world import RealWorldSettings
from bestimate.inputs.settings.scenarios import EconomySettings, ExportSettings, SimulationSettings
from bestimate.inputs.settings.studies import AllocationSettings, NestedSettings, RuinSettings
from bestimate.liabilities.annuities.contracts import Expenses
from bestimate.rules.figures import STATUTORY, Rules


@dataclass(frozen=True, kw_only=True)
class Settings(CaseSettings):
    curve: CurveSettings = field(default_factory=CurveSettings)
    measures: MeasureSettings = field(default_factory=MeasureSettings)
    mortality: MortalitySettings = field(default_factory=MortalitySettings)
    annuities: AnnuitySettings = field(default_factory=AnnuitySettings)
    protection: ProtectionSettings = field(default_factory=ProtectionSettings)
    pensions: PensionSettings = field(default_factory=PensionSettings)
    fund: FundSettings = field(default_factory=FundSettings)
    economy: EconomySettings = field(default_factory=EconomySettings)
    simulation: SimulationSettings = field(default_factory=SimulationSettings)
    capital: CapitalSettings = field(default_factory=CapitalSettings)
    own_funds: OwnFundsSettings = field(default_factory=OwnFundsSettings)
    change: ChangeSettings = field(default_factory=ChangeSettings)
    exports: ExportSettings = field(default_factory=ExportSettings)
    real_world: RealWorldSettings = field(default_factory=RealWorldSettings)
    ruin: RuinSettings = field(default_factory=RuinSettings)
    allocation: AllocationSettings = field(default_factory=AllocationSettings)
    nested: NestedSettings = field(default_factory=NestedSettings)
    reading: ReadingSettings = field(default_factory=ReadingSettings)

    rules: Rules = field(default=STATUTORY, repr=False)
    rule_changes: tuple[tuple[str, float], ...] = ()
    stated: frozenset[str] = field(default=frozenset(), repr=False)
    """The keys that the user gave."""

    def value_of(self, key: str) -> Any:
        section = KEYS[key].section
        return getattr(getattr(self, section) if section else self, key)

    def changed(self, **values: Any) -> "Settings":
        """With other values for these keys, which then count as stated."""
        changes: dict[str, Any] = {"stated": self.stated | set(values)}
        for key, value in values.items():
            if section := KEYS[key].section:
                changes[section] = replace(changes.get(section, getattr(self, section)), **{key: value})
            else:
                changes[key] = value
        return replace(self, **changes)

    def need(self, purpose: str, *keys: str) -> list[Any]:
        """The values of settings that have no default."""
        if missing := [key for key in keys if self.value_of(key) is None]:
            raise InputError(f"settings: {purpose} needs {', '.join(missing)}")
        return [self.value_of(key) for key in keys]

    def by_field(self, purpose: str, **keys: str) -> dict[str, Any]:
        """The same, each under the name of the field that it fills."""
        return dict(zip(keys, self.need(purpose, *keys.values()), strict=True))

    @property
    def conventions(self) -> Conventions:
        return replace(conventions_of(vars(self.reading), Conventions()), currency=self.currency.upper()[:3])

    @property
    def export_terms_in_years(self) -> list[float]:
        terms = re.split(r"[ ,;]+", self.exports.export_terms)
        return sorted({q.MATURITY.read(term, "settings, export_terms") for term in terms})

    @property
    def expected_inflation(self) -> float:
        return self.economy.inflation or 0.0

    @property
    def annuity_expenses(self) -> Expenses:
        costs = self.annuities
        return Expenses(
            per_policy=costs.expense_per_policy,
            per_payment=costs.expense_per_payment,
            share_of_payments=costs.expense_rate,
            inflation=self.expected_inflation if costs.expense_inflation is None else costs.expense_inflation,
        )


def conventions_of(values: Mapping[str, Any], source: Conventions) -> Conventions:
    """Those of the reading settings among `values`, and otherwise the file's own."""
    marks: dict[str | None, Literal[".", ","]] = {"point": ".", "comma": ","}
    date_system = values.get("date_system") or source.date_system
    return Conventions(marks.get(values.get("decimal_mark")), values.get("date_order"), date_system)


@dataclass(frozen=True)
class Key:
    section: str
    """The field of `Settings` that holds it, or nothing for one of the case itself."""
    topic: str
    kind: Kind
    help: str
    default: Any

    @property
    def help_with_choices(self) -> str:
        if not isinstance(self.kind, Choice):
            return self.help
        return f"{self.help} ({', '.join(map(as_text, self.kind.words))})"


def _keys_of(section: str, holder: Any) -> dict[str, Key]:
    keys = {}
    for entry in fields(holder):
        kind, meaning = holder.__annotations__[entry.name].__metadata__
        default = None if entry.default is MISSING else entry.default
        keys[entry.name] = Key(section=section, topic=holder.topic, kind=kind, help=meaning, default=default)
    return keys


_SECTIONS = {"": CaseSettings} | {
    entry.name: entry.default_factory for entry in fields(Settings) if entry.default_factory is not MISSING
}
KEYS = {name: key for section, holder in _SECTIONS.items() for name, key in _keys_of(section, holder).items()}
TOPICS = tuple(dict.fromkeys(key.topic for key in KEYS.values()))


def by_topic(keys: Iterable[str]) -> dict[str, list[str]]:
    """These keys under their topics, all in the order of the manual."""
    wanted = set(keys)
    grouped = {topic: [name for name, key in KEYS.items() if key.topic == topic and name in wanted] for topic in TOPICS}
    return {topic: names for topic, names in grouped.items() if names}
