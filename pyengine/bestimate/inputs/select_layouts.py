"""Select and ultimate tables as they are published: in the textbook's notation, or by age and duration."""

import re
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from bestimate.errors import InputError
from bestimate.inputs.life_table_columns import AGE, FIGURE
from bestimate.inputs.reading.cells import Cell, Grid, Row, as_text, filled_cells, is_blank, quoted
from bestimate.inputs.reading.tables import Reader
from bestimate.inputs.select_tables import plain_heading

AT_SELECTION, ATTAINED = "age-at-selection", "attained-age"

_OPENING = r"(?P<figure>[ql]) ?[_({]{0,2} ?"
_SELECT = re.compile(_OPENING + r"\[ ?(?:x|age) ?(?P<earlier>- ?\d+ ?)?\] ?(?:\+ ?(?P<years>\d+))? ?[)}]{0,2}")
_ULTIMATE = re.compile(_OPENING + r"x ?(?:\+ ?(?P<years>\d+))? ?[)}]{0,2}")
_DURATION = re.compile(r"(?:durations?|dur|duree|policy year|year|anciennete)?[ _.=]*(?P<years>\d{1,2}) ?\+?")
_ULTIMATE_WORD = re.compile(r"ult(imate|ime)?\.?|qx")
_AGE_AT_SELECTION = re.compile(r"\[x\]|(issue|entry|select(ion)?)[ _]age|age[ _]at[ _](entry|issue|selection)")
_ANY_AGE = re.compile(r"(attained[ _])?ages?( x)?|x")
_YEARS_SINCE = re.compile(r"durations?|dur|duree|policy[ _]year|anciennete|seniority")
_LATER_AGE = re.compile(r"(age )?x ?\+ ?\d+")
_ROWS_ABOVE_THE_HEADER = 20
_LONGEST_SELECTION = 30


class _Meaning(NamedTuple):
    """Of a column of figures."""

    years: int | None
    """Since selection; None for the ultimate figures."""
    later: int = 0
    """Those ultimate figures are for the row's age plus so many years."""


@dataclass
class SelectFigures:
    are_survivors: bool = False
    select: dict[tuple[int, int], float] = field(default_factory=dict)
    """By age at selection and years since."""
    ultimate: dict[int, float] = field(default_factory=dict)

    def ultimate_grid(self, name: str) -> Grid:
        return Grid.of(name, [["age", "lx" if self.are_survivors else "qx"], *sorted(self.ultimate.items())])

    def select_rates(self, name: str) -> dict[tuple[int, int], float]:
        rates = self.select
        if self.are_survivors:
            following = {key: self.select.get((key[0], key[1] + 1), self.ultimate.get(sum(key) + 1)) for key in rates}
            rates = {
                key: 1 - after / rates[key] for key, after in following.items() if after is not None and rates[key]
            }
        for (age, years), rate in rates.items():
            if not 0 <= rate <= 1:
                raise InputError(
                    f"{name}: the death rate {years} years after selection at {age} is {rate:g}; give it as a decimal "
                    f"from 0 to 1"
                )
        if not rates:
            raise InputError(f"{name}: it has the headings of a select table, and no select figure")
        return rates


def select_figures(grid: Grid, reader: Reader, axis: str | None) -> SelectFigures | None:
    """None if it is in none of these layouts. It may lie across."""
    rows = list(grid.rows())
    across = list(zip_longest(*rows)) if len(rows) <= _ROWS_ABOVE_THE_HEADER + _LONGEST_SELECTION else []
    for lines, shown in ((rows, grid), (across, None)):
        for at, header in enumerate(lines[:_ROWS_ABOVE_THE_HEADER]):
            headings = [plain_heading(as_text(cell)) for cell in header]
            layout = _Layout(shown or grid.turned(), reader, headings, list(enumerate(lines[at + 1 :], at + 2)), axis)
            if found := layout.figures():
                return found
    return None


@dataclass(frozen=True, eq=False)
class _Layout:
    grid: Grid
    reader: Reader
    headings: list[str]
    body: list[tuple[int, Row]]
    axis: str | None

    def _place(self, *patterns: re.Pattern[str]) -> int | None:
        return next(
            (at for at, text in enumerate(self.headings) if any(each.fullmatch(text) for each in patterns)), None
        )

    def figures(self) -> SelectFigures | None:
        ages = self._place(_AGE_AT_SELECTION, _ANY_AGE)
        if ages is None:
            return None
        others = {
            at: text for at, text in enumerate(self.headings) if text and at != ages and not _LATER_AGE.fullmatch(text)
        }
        years = self._place(_YEARS_SINCE)
        if years is not None and len(others) == 2:
            (rates,) = others.keys() - {years}
            return self._long(ages, years, rates) if others[rates] in ("qx", "q", "rate", "death rate") else None
        return self._textbook(ages, others) or self._by_duration(ages, others)

    def _textbook(self, ages: int, others: dict[int, str]) -> SelectFigures | None:
        select = {at: found for at, text in others.items() if (found := _SELECT.fullmatch(text))}
        ultimate = {at: found for at, text in others.items() if (found := _ULTIMATE.fullmatch(text))}
        figure = "q" if any(found["figure"] == "q" for found in ultimate.values()) else "l"
        meanings = {at: _Meaning(int(found["years"] or 0)) for at, found in select.items() if found["figure"] == figure}
        last = {
            at: _Meaning(None, int(found["years"] or 0)) for at, found in ultimate.items() if found["figure"] == figure
        }
        if not meanings or len(last) != 1 or len(select) + len(ultimate) < len(others):
            return None
        is_attained = any(found["earlier"] for found in select.values())
        return self._wide(ages, meanings | last, ATTAINED if is_attained else AT_SELECTION, figure == "l")

    def _by_duration(self, ages: int, others: dict[int, str]) -> SelectFigures | None:
        """Durations count from 0 or from 1. Without a column of its own, the last one is the ultimate."""
        years = {at: int(found["years"]) for at, text in others.items() if (found := _DURATION.fullmatch(text))}
        ultimate = [at for at, text in others.items() if _ULTIMATE_WORD.fullmatch(text)]
        first = min(years.values(), default=2)
        is_complete = list(years.values()) == list(range(first, first + len(years))) and first <= 1
        if not is_complete or len(ultimate) > 1 or not 2 <= len(years) + len(ultimate) == len(others):
            return None
        first_ages = [as_text(cell) for _, cell in self._column(ages)[:1]]
        if len(years) > _LONGEST_SELECTION or not all(re.fullmatch(r"1?\d?\d", age) for age in first_ages):
            return None  # those are ages from birth, over a row of figures or of generations
        last = ultimate[0] if ultimate else max(years)
        meanings = {at: _Meaning(count - first) for at, count in years.items() if at != last}
        axis = self._axis(ages)
        return self._wide(ages, meanings | {last: _Meaning(None, len(meanings) if axis == AT_SELECTION else 0)}, axis)

    def _axis(self, ages: int) -> str:
        if self.axis in (AT_SELECTION, ATTAINED):
            return self.axis
        if _AGE_AT_SELECTION.fullmatch(self.headings[ages]):
            return AT_SELECTION
        if not self.headings[ages].startswith("attained"):
            self.reader.findings.warn(
                self.grid.name,
                "the ages of this select table were taken as attained ages, and may be those at selection. Head them "
                "attained age or issue age, or give the axis in the life_tables table.",
                doubtful=True,
            )
        return ATTAINED

    def _column(self, at: int) -> list[tuple[int, Cell]]:
        rows = ((number, row) for number, row in self.body if len(filled_cells(row)) > 1)
        return [(number, row[at] if at < len(row) else None) for number, row in rows]

    def _numbers(self, at: int, is_whole: bool = False) -> list[float | None]:
        column = self._column(at)
        cells = [None if as_text(cell) in ("-", "\u2013") else cell for _, cell in column]
        parsed = (AGE.kind if is_whole else FIGURE).parse(cells, self.reader.conventions_of(self.grid))
        for place, reason in parsed.faults.items():
            number, cell = column[place]
            raise InputError(f"{self.grid.at_row(number)}, {self.headings[at]}: {quoted(cell)} {reason}")
        for number, _ in (each for each, cell in zip(column, cells, strict=True) if is_whole and is_blank(cell)):
            raise InputError(
                f"{self.grid.at_row(number)}, {self.headings[at]}: the cell is blank, and a value is needed"
            )
        return [float(value) if given else None for value, given in zip(parsed.values, parsed.given, strict=True)]

    def _wide(self, ages: int, meanings: dict[int, _Meaning], axis: str, are_survivors: bool = False) -> SelectFigures:
        figures = SelectFigures(are_survivors)
        row_ages = self._numbers(ages, is_whole=True)
        for at, meaning in meanings.items():
            column = self._numbers(at)
            filled = [place for place, figure in enumerate(column) if figure is not None]
            for place in (
                place for place in range(min(filled, default=0), max(filled, default=0)) if column[place] is None
            ):
                where = self.grid.at_row(self._column(at)[place][0])
                raise InputError(f"{where}, {self.headings[at]}: the cell is blank, between two figures")
            for (number, _), age, figure in zip(self._column(at), row_ages, column, strict=True):
                self._put(figures, number, int(age or 0), meaning, axis, figure)
        return figures

    def _long(self, ages: int, years: int, rates: int) -> SelectFigures | None:
        durations = [int(count or 0) for count in self._numbers(years, is_whole=True)]
        first, last = min(durations, default=0), max(durations, default=0)
        if first > 1 or first == last:
            return None
        axis = self._axis(ages)
        figures = SelectFigures()
        cells = zip(
            self._column(ages), self._numbers(ages, is_whole=True), durations, self._numbers(rates), strict=True
        )
        for (number, _), age, count, rate in cells:
            ultimate = _Meaning(None, last - first if axis == AT_SELECTION else 0)
            self._put(
                figures, number, int(age or 0), ultimate if count == last else _Meaning(count - first), axis, rate
            )
        return figures

    def _put(
        self, figures: SelectFigures, row: int, age: int, meaning: _Meaning, axis: str, figure: float | None
    ) -> None:
        if figure is None:
            return
        if meaning.years is None:
            is_new = age + meaning.later not in figures.ultimate
            figures.ultimate[age + meaning.later] = figure
        else:
            selected = age - meaning.years if axis == ATTAINED else age
            is_new = (selected, meaning.years) not in figures.select
            if selected >= 0:
                figures.select[selected, meaning.years] = figure
        if not is_new:
            raise InputError(f"{self.grid.at_row(row)}: the age {age} is there twice; keep one table with where")
