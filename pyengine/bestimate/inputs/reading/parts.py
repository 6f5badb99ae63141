"""Reads the columns of one sheet, file or range: each by its own conventions, unit and codes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from bestimate.arrays import Integers
from bestimate.errors import InputError
from bestimate.inputs.reading import leftovers
from bestimate.inputs.reading.cells import Cell, Grid, as_text, code_of, is_blank, label, quoted
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.kinds import Conventions, Kind, Parsed
from bestimate.inputs.reading.layout import Gathered, gather
from bestimate.inputs.reading.mapping import CodeRule, HeadingRule, UserMapping
from bestimate.inputs.reading.numbers import FRACTIONS, YEARS, Number, unit_of
from bestimate.inputs.reading.units import MONTHS_OR_MILLIONS, TIME_UNITS, currency_in, split_unit, unit_alone

_FACTOR = Number(units=FRACTIONS)
_HIGHEST_USUAL_RATE = 0.15


@dataclass(frozen=True, eq=False)
class Part:
    """By column name, for those that it has: the cells, the heading that the user wrote, its unit, and the values."""

    grid: Grid
    rows: Integers
    applied: set[HeadingRule]
    cells: dict[str, list[Cell]] = field(default_factory=dict)
    headings: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    parsed: dict[str, Parsed] = field(default_factory=dict)
    unknown: dict[str, list[Cell]] = field(default_factory=dict)
    """The first values of each column that was ignored, under its quoted heading."""


def read_part(
    grid: Grid,
    columns: Sequence[Column],
    mapping: UserMapping,
    conventions: Conventions,
    findings: Findings,
    positional: bool,
) -> Part:
    gathered = gather(grid, columns, findings, mapping.headings, positional)
    by_name = {column.name: column for column in columns}
    binding = gathered.binding
    part = Part(gathered.grid, gathered.rows, binding.applied)
    reader = _ColumnReader(gathered, part, mapping.codes, conventions, findings)
    for name, at in binding.places.items():
        part.cells[name] = gathered.cells[at]
        part.headings[name] = gathered.heading(at)
    for column in columns:
        if column.unit_of and column.name in binding.places:
            reader.apply_units(column, by_name)
    for column in columns:
        if column.name in binding.sums:
            reader.read_sum(column)
        elif column.name in part.cells:
            reader.read(column)
        elif column.name in binding.columns:
            reader.read_constant(column)

    if gathered.header.first < gathered.header.last:
        findings.note(f"{grid.place}: rows {gathered.header.first + 1} and {gathered.header.last + 1} are its header.")
    if by_word := [name for name in part.cells if name in binding.by_trade_word]:
        readings = ", ".join(f"{quoted(part.headings[name])} as {name}" for name in by_word)
        findings.note(f"{grid.place}: it was read with {readings}.")
    leftovers.report_rows_above(gathered, by_name, conventions, findings)
    leftovers.report_merged_amounts(gathered, by_name, findings)
    if bare := _amounts_without_unit(part, by_name, gathered):
        cure = f"Give the unit of {', '.join(bare)} in the columns table or in the heading; for no change, give 1."
        leftovers.report_title_in_thousands(grid.place, gathered.titles, findings, cure)
    part.unknown.update(leftovers.report_ignored_columns(gathered, by_name, part.cells, binding.read, findings))
    return part


def _amounts_without_unit(part: Part, columns: Mapping[str, Column], gathered: Gathered) -> list[str]:
    binding = gathered.binding
    stated = part.units.keys() | {
        name
        for name, terms in binding.sums.items()
        if any(split_unit(gathered.heading(at))[1] for term in terms for at in term if isinstance(at, int))
    }
    read = (name for name in part.cells if name in binding.places or name in binding.sums)
    return [name for name in read if columns[name].holds_amounts and name not in stated]


def blank_column(kind: Kind, rows: int) -> Parsed:
    return Parsed(np.repeat(kind.parse([None], Conventions()).values, rows), np.zeros(rows, dtype=bool))


@dataclass(frozen=True)
class _ColumnReader:
    gathered: Gathered
    part: Part
    codes: Sequence[CodeRule]
    conventions: Conventions
    findings: Findings

    def read(self, column: Column) -> None:
        name = column.name
        cells = self.part.cells[name]
        conventions = self._with_unit(column)
        parsed = self._translated(column.kind, cells, (name, self.part.headings[name]), conventions)
        if (
            name in self.gathered.binding.by_trade_word
            and not column.required
            and _holds_other_things(column, cells, parsed)
        ):
            self.findings.warn(
                self.part.grid.place,
                f"column {quoted(self.part.headings[name])} holds what {name} does not take, such as "
                f"{quoted(cells[min(parsed.faults)])}, and was ignored. If it is {name}, map it in the columns table, "
                "with its unit or with its codes in the values table.",
                doubtful=True,
            )
            del self.part.cells[name]
            return
        self.part.parsed[name] = parsed

    def _with_unit(self, column: Column) -> Conventions:
        name = column.name
        rule = self.gathered.binding.rules.get(name)
        if rule and rule.unit is not None:
            return self._with_mapped_unit(column, rule)
        unit = self.part.units.get(name) or split_unit(self.part.headings[name])[1]
        if unit is None or not isinstance(column.kind, Number):
            return self.conventions
        if unit == MONTHS_OR_MILLIONS:
            unit = "months" if column.kind.units is YEARS else "millions"
            if column.holds_amounts:
                text = f"the m of {quoted(self.part.headings[name])} was taken as millions, and may mean monthly."
                self.findings.warn(self.part.grid.place, f"{text} Give its unit, millions or 12, in the columns table.")
        if not column.kind.takes(unit):
            text = f"{quoted(self.part.headings[name])} states a unit that {name} does not take, so it was not applied."
            self.findings.warn(self.part.grid.place, f"{text} Check that this column is {name}.")
            return self.conventions
        currency = currency_in(self.part.headings[name])
        if currency and self.conventions.currency not in (None, currency):
            text = f"{quoted(self.part.headings[name])} was read as amounts in {self.conventions.currency}."
            self.findings.warn(self.part.grid.place, f"{text} To convert them, give a number as its unit in columns.")
        self.part.units[name] = unit
        return replace(self.conventions, heading_unit=unit)

    def _with_mapped_unit(self, column: Column, rule: HeadingRule) -> Conventions:
        if not isinstance(column.kind, Number):
            raise InputError(f"columns row {rule.row}, unit: {column.name} is not a number, so it takes no unit")
        if rule.unit in TIME_UNITS and column.kind.units is not YEARS:
            raise InputError(
                f"columns row {rule.row}, unit: {column.name} is not a length of time, so it cannot be in {rule.unit}; "
                "to turn a month's figure into a year's, give the unit 12"
            )
        self.part.units[column.name] = rule.unit or ""
        return replace(self.conventions, heading_unit=rule.unit, unit_is_mapped=True)

    def _translated(self, kind: Kind, cells: list[Cell], names: Sequence[str], conventions: Conventions) -> Parsed:
        """What a code stands for is in Bestimate's terms, so neither the file's unit nor its marks apply to it."""
        labels = set(map(label, names))
        rules = {code_of(rule.code): rule for rule in reversed(self.codes) if label(rule.column) in labels}
        if not rules:
            return kind.parse(cells, conventions)
        rule_of = {cell: rules.get(code_of(cell)) for cell in set(cells)}
        parsed = kind.parse([None if rule_of[cell] else cell for cell in cells], conventions)
        rows = np.array([rule.row if (rule := rule_of[cell]) else 0 for cell in cells])
        for rule in set(filter(None, rule_of.values())):
            chosen = rows == rule.row
            if rule.meaning:
                place = f"values row {rule.row}, to"
                parsed.values[chosen] = self._typed_by_user(kind, rule.meaning, place).values[0]
                parsed.given[chosen] = True
        return parsed

    def _typed_by_user(self, kind: Kind, text: str, place: str) -> Parsed:
        parsed = kind.parse([text], replace(self.conventions, delimiter=None))
        if parsed.faults:
            raise InputError(f"{place}: {quoted(text)} {parsed.faults[0]}")
        for doubt in parsed.doubts:
            self.findings.warn(place, f"{quoted(text)} {doubt.text}")
        return parsed

    def read_constant(self, column: Column) -> None:
        rule = self.gathered.binding.rules[column.name]
        reader = self if rule.unit is None else replace(self, conventions=self._with_mapped_unit(column, rule))
        one = reader._typed_by_user(column.kind, rule.constant, f"columns row {rule.row}, constant")
        count = self.part.rows.size
        self.part.cells[column.name] = [rule.constant] * count
        self.part.headings[column.name] = column.name
        self.part.parsed[column.name] = Parsed(np.repeat(one.values, count), np.ones(count, dtype=bool))

    def read_sum(self, column: Column) -> None:
        """A term whose headings are all blank counts as 0, and the sum is blank where all its terms are."""
        rule = self.gathered.binding.rules[column.name]
        count = self.part.rows.size
        total = np.zeros(count)
        given = np.zeros(count, dtype=bool)
        faults: dict[int, tuple[Cell, str]] = {}
        for term in self.gathered.binding.sums[column.name]:
            factors = {at: self._factor(at, rule, column) for at in term if isinstance(at, int)}
            is_given = np.any([factor.given for factor in factors.values()], axis=0)
            for at, factor in factors.items():
                lacking = dict.fromkeys(np.flatnonzero(is_given & ~factor.given).tolist(), "is blank, and is needed")
                for row, reason in (lacking | factor.faults).items():
                    faults[row] = self.gathered.cells[at][row], f"under {self.gathered.heading(at)} {reason}"
            product = np.ones(count)
            for factor_at in term:
                product *= factors[factor_at].values if isinstance(factor_at, int) else factor_at
            total += np.where(is_given, np.nan_to_num(product), 0.0)
            given |= is_given
        cells: list[Cell] = np.where(given, total, np.array(None)).tolist()
        conventions = self.conventions if rule.unit is None else self._with_mapped_unit(column, rule)
        parsed = column.kind.parse(cells, replace(conventions, formats_are_known=True))
        for row, (cell, reason) in faults.items():
            cells[row] = cell
            parsed.faults[row] = reason
        self.part.cells[column.name] = cells
        self.part.headings[column.name] = rule.heading
        self.part.parsed[column.name] = parsed

    def _factor(self, at: int, rule: HeadingRule, column: Column) -> Parsed:
        """The mapping's unit is that of the whole sum, so it replaces those of the headings."""
        heading = self.gathered.heading(at)
        name, unit = split_unit(heading)
        is_a_time = isinstance(column.kind, Number) and column.kind.units is YEARS
        if unit == MONTHS_OR_MILLIONS:
            unit = "months" if is_a_time else "millions"
        if rule.unit is not None or (unit in TIME_UNITS and not is_a_time):
            unit = None
        conventions = replace(self.conventions, heading_unit=unit, unit_is_mapped=unit not in FRACTIONS)
        parsed = self._translated(_FACTOR, self.gathered.cells[at], (heading, name), conventions)
        for doubt in parsed.doubts:
            self.findings.warn(f"{self.part.grid.place}, {heading}", f"each value {doubt.text}")
        return parsed

    def apply_units(self, column: Column, by_name: Mapping[str, Column]) -> None:
        """As "6" and "MO" are six months. A column of other words than units says nothing of the figures."""
        cells = self.part.cells[column.name]
        texts = self._translated(column.kind, cells, (column.name, self.part.headings[column.name]), self.conventions)
        words = [text.lower().rstrip(".") for text in texts.values]
        stated = {unit_alone(word) for word in set(words)}
        kinds = {name: kind for name in column.unit_of if isinstance(kind := by_name[name].kind, Number)}
        kinds = {name: kind for name, kind in kinds.items() if name in self.part.cells}
        unit = min(stated, key=str) if len(stated) == 1 else None
        could_be_millions = unit == MONTHS_OR_MILLIONS and any(kind.takes("millions") for kind in kinds.values())
        for name, kind in kinds.items():
            if kind.units is YEARS and not YEARS.keys().isdisjoint(words) and not could_be_millions:
                self.part.cells[name] = list(map(_with_word, self.part.cells[name], words))
                return
            if unit and kind.takes(unit) and not (unit in FRACTIONS and _are_small(self.part.cells[name])):
                self.part.units[name] = unit
                return
        heading = quoted(self.part.headings[column.name])
        if any(stated):
            text = (
                f"column {heading} holds units that have two readings, and they were not applied. Write each after its "
                "number."
            )
            self.findings.warn(self.part.grid.place, text, doubtful=unit not in FRACTIONS)
        else:
            self.findings.note(f"{self.part.grid.place}: column {heading} was ignored.")


def _are_small(cells: Sequence[Cell]) -> bool:
    """Beside such rates, "%" more likely tells how they are shown than what they must be divided by."""
    return not (np.abs(_FACTOR.parse(cells, Conventions(decimal_mark=".")).values) > _HIGHEST_USUAL_RATE).any()


def _with_word(cell: Cell, word: str) -> Cell:
    return cell if is_blank(cell) or not word or unit_of(cell) else f"{as_text(cell)} {word}"


def _holds_other_things(column: Column, cells: Sequence[Cell], parsed: Parsed) -> bool:
    """None of its values fits, and they are neither dates nor percentages that only lack their sign."""
    fitting = np.delete(parsed.values, list(parsed.faults))[np.delete(parsed.given, list(parsed.faults))]
    if not parsed.faults or any(value != 0 for value in fitting.tolist()):
        return False
    unfit = [cells[at] for at in parsed.faults]
    if not any(letter.isdigit() for cell in set(unfit) for letter in as_text(cell)):
        return True
    if not isinstance(column.kind, Number):
        return False
    figures = _FACTOR.parse(unfit, Conventions(decimal_mark=".")).values
    return not (np.isfinite(figures).any() and column.kind.accepts(figures[np.isfinite(figures)] / 100))
