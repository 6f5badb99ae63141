"""The tables of policies at each step. Rows are matched by their id, and another system's cash flows by their book."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bestimate.analyses.change.sameness import differ, same
from bestimate.analyses.change.steps import (
    ASSUMPTION_COLUMNS,
    STEP_OF_SETTING,
    STEP_OF_TABLE,
    UNIT_COLUMNS,
    Difference,
    Step,
)
from bestimate.arrays import Flags, Integers
from bestimate.inputs.case import TABLES
from bestimate.inputs.lines import LINES
from bestimate.inputs.policy_data import POLICY_TABLES, PolicyData
from bestimate.inputs.reading.kept import UNMATCHED, KeptTable

_OF_POLICIES = tuple(next(iter(line.tables)) for line in LINES)
_STEP_OF_COLUMN = {column: step for step, columns in ASSUMPTION_COLUMNS.items() for column in columns}
_UNITS = "unit_linked"
_FEWEST_MATCHED = 0.5

Tables = Mapping[str, KeptTable]


def _step_of(table: str, column: str) -> Step:
    if table == "funds":
        return STEP_OF_SETTING.get(column, Step.EXPERIENCE)
    if table == _UNITS and column in UNIT_COLUMNS:
        return Step.MARKET_VALUES
    return _STEP_OF_COLUMN.get(column, Step.EXPERIENCE)


def _key_of(table: KeptTable) -> str:
    return next(key for key in ("id", "book", "fund") if key in table.columns)


@dataclass(frozen=True, eq=False)
class PoliciesByStep:
    opening_data: PolicyData
    closing_data: PolicyData

    @cached_property
    def _sides(self) -> tuple[Tables, Tables]:
        opening, closing = (_complete(data.tables) for data in (self.opening_data, self.closing_data))
        funds = _with_rows_of(opening["funds"], closing["funds"]), _with_rows_of(closing["funds"], opening["funds"])
        return opening | {"funds": funds[0]}, closing | {"funds": funds[1]}

    @cached_property
    def _places(self) -> dict[str, Integers]:
        """By table, the closing row of each opening one."""
        opening, closing = self._sides
        return {
            name: opening[name].places_in(closing[name], _key_of(opening[name])) for name in (*_OF_POLICIES, "funds")
        }

    @cached_property
    def _is_new(self) -> dict[str, Flags]:
        opening, closing = self._sides
        return {
            name: closing[name].places_in(opening[name], _key_of(closing[name])) == UNMATCHED for name in _OF_POLICIES
        }

    def _matched(self, name: str) -> tuple[KeptTable, KeptTable]:
        opening, closing = self._sides
        places = self._places[name]
        return opening[name].take(places != UNMATCHED), closing[name].take(places[places != UNMATCHED])

    @cached_property
    def _unit_prices_differ(self) -> Flags:
        """By matched row. More policies of the same size are no change of price, and nor is a new count alone."""
        before, after = self._matched(_UNITS)
        by_policy = (table["value"] / table["count"] for table in (before, after))
        return differ(before["value"], after["value"]) & differ(*by_policy)

    @cached_property
    def differences(self) -> list[Difference]:
        opening, closing = self._sides
        found = [
            Difference(step, name)
            for name, step in STEP_OF_TABLE.items()
            if not _same_rows(opening[name], closing[name])
        ]
        for name, places in self._places.items():
            found += self._of_columns(name)
            found.append(Difference(Step.EXPERIENCE, name, "gone", int((places == UNMATCHED).sum())))
        found += [
            Difference(Step.NEW_BUSINESS, name, "new", int(is_new.sum())) for name, is_new in self._is_new.items()
        ]
        before, after = (data.life_tables.in_use for data in (self.opening_data, self.closing_data))
        found += [
            Difference(Step.MORTALITY, table.name)
            for name, table in after.items()
            if name in before and not same(before[name], table)
        ]
        return [difference for difference in found if difference.rows != 0]

    def _of_columns(self, name: str) -> Iterator[Difference]:
        opening, closing = self._sides
        if _key_of(opening[name]) == "book":
            kept = opening[name].take(self._places[name] != UNMATCHED)
            if not _same_rows(kept, closing[name].take(~self._is_new[name])):
                yield Difference(Step.EXPERIENCE, name)
            return
        before, after = self._matched(name)
        for column in before.columns:
            differs = differ(before[column], after[column])
            if (name, column) == (_UNITS, "value"):
                yield Difference(Step.MARKET_VALUES, f"{name}, {column}", rows=int(self._unit_prices_differ.sum()))
                differs &= ~self._unit_prices_differ
            yield Difference(_step_of(name, column), f"{name}, {column}", rows=int(differs.sum()))

    @property
    def are_the_same_policies(self) -> bool:
        """Only their assumptions differ, if anything."""
        facts = (Step.MARKET_VALUES, Step.EXPERIENCE, Step.NEW_BUSINESS)
        return not any(found.step in facts and not found.input.startswith("funds") for found in self.differences)

    @property
    def warnings(self) -> Iterator[str]:
        for name, is_new in self._is_new.items():
            is_kept = self._places[name] != UNMATCHED
            if is_new.any() and is_kept.size and is_kept.mean() < _FEWEST_MATCHED:
                yield (
                    f"{name}: warning: only {is_kept.sum():,} of its {is_kept.size:,} opening rows are found at the "
                    "closing, so the others count as gone, and the rest as new business. If they are the same "
                    "policies, give them the same ids."
                )

    def data(self, step: Step, units_are_repriced: bool = False) -> PolicyData:
        opening, closing = self._sides
        tables = {name: (closing if step >= first else opening)[name] for name, first in STEP_OF_TABLE.items()}
        if step >= Step.NEW_BUSINESS:
            tables |= {name: closing[name] for name in self._places}
        elif step is Step.EXPERIENCE:
            tables |= {name: closing[name].take(~is_new) for name, is_new in self._is_new.items()}
            tables["funds"] = closing["funds"]
        else:
            tables |= {name: self._with_assumptions(name, step) for name in self._places}
            tables["lapses"] = _with_laws_of(tables["lapses"], opening["lapses"])
            if not len(closing["members"]):
                tables["turnover"] = opening["turnover"]
            if step >= Step.MARKET_VALUES:
                tables[_UNITS] = self._at_closing_prices(tables[_UNITS], units_are_repriced or self._unit_prices_differ)
        in_use = {*tables["savings"]["fund"], *tables["annuities"]["fund"]}
        tables["funds"] = tables["funds"].take(np.array([name in in_use for name in tables["funds"]["fund"]], bool))

        def closing_first(first: Step) -> tuple[PolicyData, PolicyData]:
            both = (self.closing_data, self.opening_data)
            return both if step >= first else (both[1], both[0])

        lives, other_lives = closing_first(Step.MORTALITY)
        units, other_units = closing_first(Step.MARKET_VALUES)
        return PolicyData(
            tables=tables,
            life_tables=lives.life_tables.backed_by(other_lives.life_tables),
            assets=replace(units.assets, funds=units.assets.funds.backed_by(other_units.assets.funds)),
            absent=closing_first(Step.VOLATILITIES)[0].absent,
        )

    def _with_assumptions(self, name: str, step: Step) -> KeptTable:
        """A policy that has gone by the closing keeps those of its own row."""
        table = self._sides[0][name]
        if _key_of(table) == "book":
            return table
        _, after = self._matched(name)
        is_matched = self._places[name] != UNMATCHED
        for column in table.present | after.present:
            if _step_of(name, column) <= step:
                table = table.with_cells(column, is_matched, after[column], after.given(column))
        return table

    def _at_closing_prices(self, table: KeptTable, chosen: Flags | bool) -> KeptTable:
        before, after = self._matched(_UNITS)
        values = np.where(chosen, after["value"] / after["count"] * before["count"], before["value"])
        return table.with_cells("value", self._places[_UNITS] != UNMATCHED, values)


def _complete(tables: Tables) -> dict[str, KeptTable]:
    """A table that is absent has no rows, and savings name a lapse law that they only implied."""
    whole = {name: KeptTable.blank(name, TABLES[name].columns, 0) for name in POLICY_TABLES} | dict(tables)
    savings = whole["savings"]
    if len(laws := set(whole["lapses"]["law"])) == 1:
        is_implied = ~savings.given("lapse_law") & ~savings.given("lapse_rate")
        whole["savings"] = savings.with_cells("lapse_law", is_implied, laws.pop())
    return whole


def _with_rows_of(funds: KeptTable, other: KeptTable) -> KeptTable:
    """With a blank row for each fund that only the other lists."""
    names = other["fund"][other.places_in(funds, "fund") == UNMATCHED]
    blank = KeptTable.blank(funds.name, TABLES[funds.name].columns, names.size)
    return funds.above(blank.with_cells("fund", np.ones(names.size, dtype=bool), names))


def _with_laws_of(laws: KeptTable, other: KeptTable) -> KeptTable:
    return laws.above(other.take(other.places_in(laws, "law") == UNMATCHED))


def _same_rows(first: KeptTable, second: KeptTable) -> bool:
    return all(same(first[column], second[column]) for column in first.columns)
