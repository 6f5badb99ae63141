"""Guesses which table an extract is, which column each of its headings is, and in what unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bestimate.drafting.extracts import Extract, Field
from bestimate.drafting.words import AT_THE_OPENING, FILES, HEADINGS, MONTHLY, ONLY_BY_NAME
from bestimate.inputs import quantities as q
from bestimate.inputs.case import TABLES
from bestimate.inputs.ratings import QUALITY
from bestimate.inputs.reading.cells import label, nearest
from bestimate.inputs.reading.columns import Column, Vocabulary
from bestimate.inputs.reading.dates import DATE
from bestimate.inputs.reading.kinds import TEXT, Choice, Conventions, Kind
from bestimate.inputs.reading.numbers import FRACTIONS, YEARS, Number, is_number, unit_of
from bestimate.inputs.reading.resemblance import words_of
from bestimate.inputs.reading.units import amount_unit_in, split_unit

_KNOWN = 3.0
_BY_WORD = 2.0
_BY_SPELLING = 1.5
_BY_VALUES = 1.0
_FILE_NAME = 5.0
_LACK_OF_A_COLUMN = 2.0
_LEAST_SCORE = 3.0
_MOST_CODES = 60
_TRIED = 200
_LENIENT = Conventions(decimal_mark=".", date_order="day-first")
_ANY_SIZE = Number(units=FRACTIONS | YEARS)
_ONE_OF: dict[str, list[tuple[str, ...]]] = {
    "annuities": [("birth_date", "age")],
    "members": [("birth_date", "age")],
    "savings": [("birth_date", "age", "death_rate"), ("sex", "death_rate")],
    "unit_linked": [("birth_date", "age", "death_rate"), ("sex", "death_rate")],
    "assets": [("market_value", "spread"), ("kind", "nominal")],
}
"""Beside the required columns, a table needs one of each of these."""
_YEARLY = ("amount", "salary", "pension", "premium")


@dataclass(frozen=True)
class Match:
    field: Field
    column: Column
    score: float

    @property
    def is_known(self) -> bool:
        return self.score == _KNOWN


def best_table(extract: Extract) -> tuple[str, list[Match]] | None:
    scored = []
    for name in FILES:
        if name in ONLY_BY_NAME and not _is_named(extract, name):
            continue
        columns = TABLES[name].columns
        matches = _matches(extract.fields, columns)
        lacking = len(lacking_columns(name, {match.column.name for match in matches}))
        score = (
            sum(match.score for match in matches) - _LACK_OF_A_COLUMN * lacking + _FILE_NAME * _is_named(extract, name)
        )
        if len(matches) > 1 + 2 * bool(lacking) or _is_named(extract, name):
            scored.append((score, name, matches))
    score, name, matches = max(scored, key=lambda entry: entry[0], default=(0.0, "", []))
    return (name, matches) if score >= _LEAST_SCORE else None


def lacking_columns(table: str, mapped: set[str]) -> list[tuple[str, ...]]:
    """Each with those that could stand in for it."""
    needs: list[tuple[str, ...]] = [(column.name,) for column in TABLES[table].columns if column.required]
    present = mapped | ({"rate"} if "discount_factor" in mapped else set())
    return [names for names in (*needs, *_ONE_OF.get(table, ())) if present.isdisjoint(names)]


def _is_named(extract: Extract, table: str) -> bool:
    if label(extract.name) in map(label, (table, *TABLES[table].aliases)):
        return True
    first = next((name for name, pattern in FILES.items() if re.search(rf"\b({pattern})", words_of(extract.name))), "")
    return first == table


def _matches(fields: Sequence[Field], columns: Sequence[Column]) -> list[Match]:
    """The surest first, each heading and each column once."""
    vocabulary = Vocabulary(columns)
    candidates = [match for field in fields if field.heading for match in _candidates(field, vocabulary)]
    candidates += _by_values(fields, vocabulary)
    chosen: list[Match] = []
    for match in sorted(candidates, key=lambda match: -match.score):
        if not any(match.field is other.field or match.column is other.column for other in chosen):
            chosen.append(match)
    return chosen


def _candidates(field: Field, vocabulary: Vocabulary) -> list[Match]:
    columns = vocabulary.columns
    known = vocabulary.meaning_of(field.heading)
    if known and (not field.values or _could_hold(columns[known].kind, field)):
        return [Match(field, columns[known], _KNOWN)]
    name = split_unit(field.heading)[0]
    words = words_of(name)
    worded = [column for column in HEADINGS if column in columns and re.search(rf"\b({HEADINGS[column]})", words)]
    spellings = {word: column.name for column in columns.values() for word in (column.name, *column.aliases)}
    near = nearest(name, spellings, cutoff=0.8)
    scores = {spellings[near]: _BY_SPELLING} if near else {}
    is_past = bool(re.search(rf"\b({AT_THE_OPENING})", words))
    scores |= {column: _BY_WORD - rank / 100 - is_past / 4 for rank, column in enumerate(worded)}
    return [
        Match(field, columns[column], score)
        for column, score in scores.items()
        if field.values and _could_hold(columns[column].kind, field) and _suits(columns[column], field)
    ]


def _suits(column: Column, field: Field) -> bool:
    """What tells apart columns of one kind."""
    if column.name == "id":
        return not field.has_repeats or column is _column("shocked_values", "id")
    return not (column.name == "category" and _share_read(_column("assets", "kind").kind, field) > 0.5)


def _column(table: str, name: str) -> Column:
    return next(column for column in TABLES[table].columns if column.name == name)


def _by_values(fields: Sequence[Field], vocabulary: Vocabulary) -> list[Match]:
    found = []
    for field in (field for field in fields if field.heading and field.values):
        is_words = not any(map(is_number, field.values))
        looks = {
            "sex": is_words and _share_read(q.SEX, field) == 1,
            "rating": is_words and len(field.values) > 1 and _share_read(QUALITY, field) > 0.8,
            "birth_date": _share_read(DATE, field) == 1 and is_words,
            "id": field is fields[0] and not field.has_repeats,
        }
        found += [
            Match(field, vocabulary.columns[name], _BY_VALUES)
            for name, holds in looks.items()
            if holds and name in vocabulary.columns
        ]
    return found


def _share_read(kind: Kind, field: Field) -> float:
    values = field.values[:_TRIED]
    return 1 - len(kind.parse(values, _LENIENT).faults) / len(values)


def _could_hold(kind: Kind, field: Field) -> bool:
    if kind is TEXT:
        return True
    if isinstance(kind, Choice):
        return len(field.values) <= _MOST_CODES
    if isinstance(kind, Number):
        values = field.values[:_TRIED]
        is_numbers = 2 * sum(map(is_number, values)) >= len(values)
        is_codes = bool(kind.words) and len(field.values) <= _MOST_CODES and _share_read(DATE, field) < 0.5
        return is_numbers or is_codes
    is_amounts = any(isinstance(cell, float) and cell % 1 for cell in field.values[:_TRIED])
    return _share_read(kind, field) > 0.5 and not is_amounts


def guess_unit(match: Match, extract: Extract) -> tuple[str, bool]:
    """The unit, or nothing, and whether the heading itself states it."""
    kind = match.column.kind
    if not isinstance(kind, Number):
        return "", False
    stated = split_unit(match.field.heading)[1]
    if stated and kind.takes(stated):
        return stated, True
    words = words_of(match.field.heading).split()
    if (
        match.column.name in _YEARLY
        and match.column not in TABLES["cash_flows"].columns
        and re.search(rf"\b({MONTHLY})", " ".join(words))
    ):
        return "12", False
    if match.column.holds_amounts:
        in_title = next(filter(None, map(amount_unit_in, extract.titles)), "")
        return "thousands" if {"k", "ke", "keur"} & set(words) else in_title, False
    if kind.takes("months") and {"mois", "months", "month", "mth", "m", "monate"} & set(words):
        return "months", False
    return (_fraction_unit(match, kind, extract) if kind.takes("%") else ""), False


def _fraction_unit(match: Match, kind: Number, extract: Extract) -> str:
    """The first of decimals, percent and basis points in which most of the values are usual."""
    bare = [cell for cell in match.field.values if is_number(cell) and not unit_of(cell)]
    values = np.abs(_ANY_SIZE.parse(bare, extract.likely_conventions).values)
    values = values[values > 0]
    if not values.size or match.column.name in ("price", "dirty_price"):
        return ""
    is_normal_volatility = match.column is _column("swaptions", "volatility")
    highest = 0.05 if is_normal_volatility else 0.15 if match.column.name == "rate" else None
    highest = highest or (kind.usual.high if kind.usual else kind.high)
    largest = np.quantile(values, 0.9)
    return next((unit for unit, size in (("", 1), ("%", 100), ("bp", 1e4)) if largest / size <= highest), "")
