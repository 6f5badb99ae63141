"""Reads the settings of a case from rows of key and value."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import takewhile
from typing import Any

from bestimate.errors import InputError
from bestimate.inputs import quantities as q
from bestimate.inputs.links import GUESS
from bestimate.inputs.reading.cells import (
    Cell,
    Grid,
    Row,
    as_text,
    column_letters,
    error_reason,
    is_blank,
    is_words,
    label,
    nearest,
    quoted,
)
from bestimate.inputs.reading.columns import Column
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.kinds import TEXT, Conventions
from bestimate.inputs.reading.layout import gather
from bestimate.inputs.reading.leftovers import report_title_in_thousands
from bestimate.inputs.settings import KEYS, TOPICS, Settings, conventions_of
from bestimate.inputs.settings.case import CASE_FORMAT_VERSION
from bestimate.inputs.settings.layout import VALUE_WORDS, SideEntry, doubt_beside, side_entries, stray_figure, upright
from bestimate.rules.figures import STATUTORY, Rules
from bestimate.rules.regimes import regime_in_force

_FRENCH_KEYS = {
    "date d'évaluation": "valuation_date",
    "date de valorisation": "valuation_date",
    "date d'arrêté": "valuation_date",
    "devise": "currency",
    "langue": "language",
    "table hommes": "male_table",
    "table femmes": "female_table",
    "graine": "seed",
    "taux technique": "technical_rate",
}
OTHER_KEYS = {
    "ppe": ("PPB", "provision pour participation aux bénéfices", "provision pour participation aux excédents"),
    "capitalisation_reserve": ("réserve de capitalisation", "capitalization reserve"),
    "tax_rate": ("taux d'impôt", "taux d'IS"),
    "symmetric_adjustment": ("ajustement symétrique", "dampener"),
    "last_credited_rate": ("dernier taux servi", "taux servi"),
}
_KEY_BY_LABEL = (
    {label(key): key for key in KEYS}
    | {label(word): key for word, key in _FRENCH_KEYS.items()}
    | {label(word): key for key, words in OTHER_KEYS.items() for word in words}
)
_TOPIC_LABELS = set(map(label, TOPICS))
_RULE_PREFIX = "rule."
_READ_FIRST = ("format_version", "decimal_mark", "date_order", "date_system")

SETTINGS_COLUMNS = (
    Column("key", TEXT, ("clé", "setting", "paramètre", "name", "nom"), required=True),
    Column("value", TEXT, ("valeur",), required=True),
)

Entries = dict[str, tuple[Cell, str]]
"""By key: the cell, and where it stands."""


def read_settings(grid: Grid | None, overrides: Mapping[str, Cell], findings: Findings) -> Settings:
    """Settings from a table of keys and values, then `overrides`. A blank value leaves the default.

    A bad one joins the findings, so that the tables can be checked in the same pass.
    """
    entries = _entries(grid, findings) if grid else {}
    for written, cell in overrides.items():
        if key := _known_key(written, f"setting {written}", findings):
            entries[key] = cell, f"setting {key}"
    entries = {key: entry for key, entry in entries.items() if not is_blank(entry[0])}
    source = Conventions(date_system=grid.date_system if grid else None)

    values: dict[str, Any] = {}
    rules = STATUTORY
    rule_changes = []
    for key in sorted(entries, key=lambda key: key not in _READ_FIRST):
        cell, place = entries[key]
        conventions = conventions_of(values, source)
        try:
            if key in KEYS:
                values[key] = KEYS[key].kind.read(cell, place, conventions)
                for doubt in KEYS[key].kind.parse([cell], conventions).doubts if findings.shows_notes else ():
                    findings.warn(place, f"{quoted(cell)} {doubt.text}")
            else:
                figure = q.ANY_NUMBER.read(cell, place, conventions)
                rules = _override(rules, key, figure, place)
                rule_changes.append((key, figure))
        except InputError as error:
            findings.refuse("", None, None, str(error))
        if values.get("format_version", 1) > CASE_FORMAT_VERSION:
            raise InputError(f"{place}: the case is in format {values[key]}, which needs a later version of Bestimate")
    if "valuation_date" not in entries:
        findings.refuse("settings", None, None, "valuation_date is missing; add a row with that key and a date")
    if "valuation_date" not in values:
        findings.raise_problems()
    day = values["valuation_date"]
    settings = Settings(valuation_date=day, regime=regime_in_force(day)).changed(**values)
    return replace(settings, rules=rules, rule_changes=tuple(rule_changes), stated=frozenset(entries))


def _override(rules: Rules, key: str, value: float, place: str) -> Rules:
    try:
        return rules.overridden(key.removeprefix(_RULE_PREFIX), value)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _is_heading(row: Row) -> bool:
    """The name of a topic, alone in its row."""
    texts = [as_text(cell) for cell in row if not is_blank(cell)]
    return len(texts) == 1 and label(texts[0]) in _TOPIC_LABELS


def _entries(grid: Grid, findings: Findings) -> Entries:
    # The header is optional, and a row of words is data here, so the one that the reader needs is supplied.
    sheet = upright(list(grid.rows()), is_key)
    rows: list[Row] = [[] if _is_heading(row) else row for row in sheet]
    for at, row in enumerate(rows):
        texts = [as_text(cell) for cell in row if not is_blank(cell)]
        if texts and is_key(texts[0]):
            break
        if len(texts) < 2 or {*VALUE_WORDS} & set(map(label, texts)):  # a title or the header
            report_title_in_thousands(grid.name, [texts[:1]], findings, "Write each amount in full.")
            rows[at] = []
    header = next((row for row in sheet if {*VALUE_WORDS} & {label(as_text(cell)) for cell in row}), None)
    names = [label(as_text(cell)) for cell in header or ()]
    used = sorted({at for row in rows for at, cell in enumerate(row) if not is_blank(cell)}) or [0]
    value_at = next((at for at, name in enumerate(names) if name in VALUE_WORDS), used[0] + 1)
    key_at = next(
        (at for at, name in enumerate(names) if name in ("key", "cle")),
        next(at for at in (*used, value_at + 1) if at != value_at),
    )
    titles = [
        "key" if at == key_at else "value" if at == value_at else "note"
        for at in range(max(len(names), value_at + 1, key_at + 1))
    ]
    headed = set(range(len(list(takewhile(bool, names[value_at:]))) + value_at))
    beside = list(side_entries(sheet, (key_at, value_at), headed, is_key))
    taken = {(entry.row, entry.column + step) for entry in beside for step in (0, 1)}
    rows = [
        [] if row == header else ["" if (number, at) in taken else cell for at, cell in enumerate(row)]
        for number, row in enumerate(rows)
    ]
    if stray := stray_figure(rows, (key_at, value_at), headed, is_key):
        place = f"{grid.name} row {stray[0] + 1}, column {column_letters(stray[1])}"
        findings.warn(place, "this figure stands beside the settings, and was not read. Give it a row, or delete it.")
    rows = [[] if _is_side_header(row, (key_at, value_at)) else row for row in rows]
    source = gather(Grid(grid.name, lambda: iter([titles, *rows]), grid.delimiter), SETTINGS_COLUMNS, findings)
    entries: Entries = {}
    for number, written, cell in zip(source.rows - 1, source.cells[key_at], source.cells[value_at], strict=True):
        place = f"{grid.name} row {number}"
        if is_blank(written) or error_reason(written):
            findings.refuse(place, None, "key", f"the value {quoted(cell)} has no key")
        elif key := _known_key(as_text(written), place, findings):
            if key in entries:
                findings.refuse(place, None, "key", f'"{key}" is already set in {entries[key][1].partition(",")[0]}')
            entries[key] = cell, f"{place}, {key}"
            is_a_percentage = (number - 1, value_at) in (grid.percent_cells() if grid.percent_cells else ())
            if doubt := doubt_beside(
                rows[number - 1], value_at, KEYS[key].kind if key in KEYS else None, is_a_percentage
            ):
                findings.warn(f"{place}, {key}", f"{doubt}. Write the whole value in its own cell, as in 2.5%.")
            if "status" in names and GUESS in map(as_text, rows[number - 1][names.index("status") :][:1]):
                text = f"{quoted(cell)} is a guess of the draft, and was used. Check it, then clear its status."
                findings.warn(f"{place}, {key}", text)
    for entry in beside:
        _add_side_entry(entry, entries, grid.name, findings)
    return entries


def _is_side_header(row: Row, main: tuple[int, int]) -> bool:
    """Nothing in the main block, and only the header or the title of another."""
    has_own = any(at < len(row) and not is_blank(row[at]) for at in main)
    return not has_own and is_words(row) and not any(map(is_key, row))


def _add_side_entry(entry: SideEntry, entries: Entries, name: str, findings: Findings) -> None:
    """A second block may go on from the first, or be a past closing's. So it never overrides, and always warns."""
    place = f"{name} row {entry.row + 1}, column {column_letters(entry.column)}"
    key = key_of(entry.key)
    if key is None:
        findings.warn(place, f"{quoted(entry.key)} is not a setting, and was ignored. Correct it, or delete it.", True)
    elif key not in entries or is_blank(entries[key][0]):
        entries[key] = entry.value, f"{place}, {key}"
        findings.warn(place, f"{key} stands apart from the other settings, and was used. Move it there, or delete it.")
    elif as_text(entries[key][0]) != as_text(entry.value):
        findings.warn(place, f"{key} is given a second time, and the first is used. Delete one of them.")


def is_key(cell: Cell) -> bool:
    return isinstance(cell, str) and key_of(cell.strip()) is not None


def key_of(written: str) -> str | None:
    if written.lower().startswith(_RULE_PREFIX):
        return _RULE_PREFIX + written[len(_RULE_PREFIX) :]
    return _KEY_BY_LABEL.get(label(written))


def _known_key(written: str, place: str, findings: Findings) -> str | None:
    key = key_of(written)
    if key is None:
        guess = nearest(written, KEYS, cutoff=0.0)
        findings.refuse(place, None, None, f"{quoted(written)} is not a setting; the nearest is {guess}")
    return key
