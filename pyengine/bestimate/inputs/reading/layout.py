"""Finds a table's header in a grid, and gathers the cells under it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice, zip_longest
from typing import Any

import numpy as np

from bestimate.arrays import Integers
from bestimate.errors import InputError
from bestimate.inputs.reading.cells import Cell, Grid, Row, as_text, column_letters, is_blank, label, nearest
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.kinds import Kind
from bestimate.inputs.reading.resemblance import resembled_column
from bestimate.limits import MAX_ROWS

_HEADER_WITHIN = 100
_CHUNK = 512
_MOST_SHARED = 50_000
_UNIT = re.compile(r"[ _]*[(\[]?(?:\b(?:in|en) )?([%‰]|(?<![a-z])bps?)[)\]]?\s*$", re.IGNORECASE)
_OTHER_QUANTITY = re.compile(
    r"month|mois|days?\b|jours?\b|forward|fwd|discount|factor|facteur|contin|^[pe]_?x$", re.IGNORECASE
)
_HARMLESS_UNIT = re.compile(
    r"[(\[] ?(in |en )?(years?|y|ans|ann[ée]es|eur(os?)?|decimals?|a year|p\.?a\.?) ?[)\]]", re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class Column:
    """A column of a table. Without a default, a blank is refused if the column is required and left blank if not."""

    name: str
    kind: Kind
    aliases: tuple[str, ...] = ()
    required: bool = False
    default: Any = None
    help: str = ""
    needs_heading: bool = False
    """Such a column is never taken by its position."""
    is_lenient: bool = False
    """Release 1.0 ignored this heading, so it may hold something else. A cell that does not fit counts as blank."""


@dataclass(frozen=True, eq=False)
class Gathered:
    """By column name: the cells, the heading that the user wrote, and any unit in that heading."""

    rows: Integers
    cells: dict[str, list[Cell]]
    headings: dict[str, str]
    units: dict[str, str]


def gather(
    grid: Grid, columns: Sequence[Column], findings: Findings, renamed: Mapping[str, str], positional: bool
) -> Gathered:
    """`renamed` maps a user's heading to a column, or to "" to ignore it. A `positional` table needs no header."""
    known = {label(word): column.name for column in columns for word in (*column.aliases, column.name)}
    known |= {column.name: column.name for column in columns}
    known = {word: name for word, name in known.items() if name not in renamed.values()}
    known |= {label(heading): name for heading, name in renamed.items()}
    rows = grid.rows()
    top = list(islice(rows, _HEADER_WITHIN))
    while top and all(map(is_blank, chain.from_iterable(top[-_HEADER_WITHIN:]))):
        if not (more := list(islice(rows, _HEADER_WITHIN))):
            break
        top += more
    matches = [{at: name for at, cell in enumerate(row) if (name := _column_of(cell, known))} for row in top]
    header = max(range(len(top)), key=lambda at: len(set(matches[at].values())), default=0)
    required = [column.name for column in columns if column.required]
    places = matches[header] if top else {}
    if positional and not set(required) <= set(places.values()):
        in_order = [column for column in columns if not column.needs_heading]
        named = {at: name for at, name in places.items() if name in (column.name for column in in_order)}
        header, places = _by_position(grid, top, in_order, named)
    headings = [as_text(cell) for cell in top[header]] if top and header >= 0 else []
    for heading in renamed:
        if places and label(heading) not in map(label, headings):
            raise InputError(f'columns: {grid.name} has no heading "{heading}"')
    _check_header(grid, header, headings, places, columns)

    width = len(headings) if grid.delimiter and headings else None
    numbers, cells, strays = _collect(grid, chain(top[header + 1 :], rows), header + 2, places, width, findings)
    doubts = [
        _note_ignored(grid, at, headings[at] if at < len(headings) else "", columns, places, at in strays, findings)
        for at in sorted({at for at, heading in enumerate(headings) if heading} - places.keys() | strays)
    ]
    if any(doubts) and not findings.shows_notes:  # before the lack of that column is refused in some other way
        findings.raise_problems()
    written = {name: headings[at] if at < len(headings) else "" for at, name in places.items()}
    units = {name: unit[1].lower() for name, heading in written.items() if (unit := _UNIT.search(heading))}
    return Gathered(numbers, {places[at]: column for at, column in cells.items()}, written, units)


def without_unit(heading: str) -> str:
    return _UNIT.sub("", _HARMLESS_UNIT.sub("", heading))


def _column_of(cell: Cell, known: Mapping[str, str]) -> str | None:
    if type(cell) in (int, float):  # a maturity or a year may head a column
        return known.get(as_text(cell))
    if not isinstance(cell, str) or not 0 < len(cell) < 200:
        return None
    forms = (cell.strip(), label(cell), label(without_unit(cell)))
    return next((known[form] for form in forms if form in known), None)


def _by_position(
    grid: Grid, top: list[Row], columns: Sequence[Column], named: Mapping[int, str]
) -> tuple[int, dict[int, str]]:
    """The columns in their documented order, under any rows of words."""

    def is_words(row: Row) -> bool:
        return all(is_blank(cell) or (isinstance(cell, str) and re.match(r"\s*[^\W\d_]", cell)) for cell in row)

    has_numbers = [not is_words(row) for row in top]
    start = has_numbers.index(True) if any(has_numbers) else 0
    used = sorted({at for row in top[start:] for at, cell in enumerate(row) if not is_blank(cell)})
    places = dict(zip(used, (column.name for column in columns), strict=False))
    required = [column.name for column in columns if column.required]
    if not len(required) <= len(used) <= len(columns) or any(places.get(at) != name for at, name in named.items()):
        names = ", ".join(column.name if column.required else f"[{column.name}]" for column in columns)
        raise InputError(f"{grid.name}: it needs the columns {names}, in that order or under those headings")
    for at, name in places.items():
        heading = as_text(top[start - 1][at]) if start and at < len(top[start - 1]) and at not in named else ""
        if heading and (name not in required or _OTHER_QUANTITY.search(heading)):
            raise InputError(
                f'{grid.name} row {start}: "{heading}" would be read as {name}; if it is, head it so, '
                "and if not, remove it"
            )
    return start - 1, places


def _check_header(
    grid: Grid, header: int, headings: list[str], places: Mapping[int, str], columns: Sequence[Column]
) -> None:
    names = list(places.values())
    for name in names:
        if names.count(name) > 1:
            both = " and ".join(f'"{headings[at]}"' for at in places if places[at] == name)
            raise InputError(
                f"{grid.name} row {header + 1}: {both} mean {name}; keep one, or choose in the columns table"
            )
    missing = [column.name for column in columns if column.required and column.name not in names]
    if missing and not places:
        raise InputError(f"{grid.name}: no header row was found; it needs the columns {', '.join(missing)}")
    if missing:
        others = [heading for at, heading in enumerate(headings) if heading and at not in places]
        guess = f' (is it "{near}"?)' if (near := nearest(missing[0], others)) else ""
        raise InputError(
            f"{grid.name} row {header + 1}: there is no column {', '.join(missing)}{guess}; "
            "add it, or map your own heading to it in the columns table"
        )


def _collect(
    grid: Grid, rows: Iterator[Row], first: int, places: Mapping[int, str], width: int | None, findings: Findings
) -> tuple[Integers, dict[int, list[Cell]], set[int]]:
    """Row numbers, the wanted columns, and which others hold anything. Only empty rows are skipped."""
    cells: dict[int, list[Cell]] = {at: [] for at in places}
    shared: dict[int, dict[Cell, Cell]] = {at: {} for at in places} if grid.delimiter else {}
    numbers, strays, count, probe = [np.zeros(0, np.int64)], set(), 0, min(places)
    while chunk := list(islice(rows, _CHUNK)):
        kept = np.arange(first, first + len(chunk))
        first += len(chunk)
        if width and set(map(len, chunk)) != {width}:
            _check_widths(grid, chunk, kept.tolist(), width, findings)
        turned = list(zip_longest(*chunk, fillvalue=""))
        if len(turned) <= probe or any(map(is_blank, turned[probe])):
            filled = [not all(map(is_blank, row)) for row in chunk]
            turned = list(zip_longest(*(row for row, keep in zip(chunk, filled, strict=True) if keep), fillvalue=""))
            kept = kept[np.array(filled)]
        strays |= {at for at, texts in enumerate(turned) if at not in places and at not in strays and any(texts)}
        for at, column in cells.items():
            block_cells = turned[at] if at < len(turned) else ("",) * kept.size
            # Equal texts share one object, without which a million rows would not fit in a gigabyte.
            column.extend(map(shared[at].setdefault, block_cells, block_cells) if at in shared else block_cells)
            if len(shared.get(at, ())) > _MOST_SHARED:
                del shared[at]
        numbers.append(kept)
        if (count := count + kept.size) > MAX_ROWS:
            raise InputError(f"{grid.name} has more rows than the limit of {MAX_ROWS:,} a table")
    return np.concatenate(numbers), cells, strays


def _check_widths(grid: Grid, rows: list[Row], numbers: list[int], width: int, findings: Findings) -> None:
    for row, number in zip(rows, numbers, strict=True):
        if not all(map(is_blank, row[width:])):
            text = (
                f"it has {len(row)} fields under {width} headings; "
                f'put quotes round any value that holds "{grid.delimiter}"'
            )
            findings.refuse(grid.name, number, None, text)
        elif len(row) < width and not all(map(is_blank, row)):
            findings.note(
                f"{grid.name}: some rows have fewer fields than the header; their last cells were read as blank."
            )


def _note_ignored(
    grid: Grid,
    at: int,
    heading: str,
    columns: Sequence[Column],
    places: Mapping[int, str],
    holds_values: bool,
    findings: Findings,
) -> bool:
    """True if the column looks like one that matters. A formula, which cannot warn, then refuses it."""
    if not heading:
        findings.note(f"{grid.name}: column {column_letters(at)} has no heading and was ignored.")
        return False
    if label(heading) in ("note", "notes", "comment", "comments", "commentaire", "meaning"):
        return False
    present = set(places.values())
    absent = {column.name: column.aliases for column in columns if column.name not in present}
    resembled = resembled_column(heading, absent, present) if holds_values else None
    cure = f"If it is that, head it {resembled}; if not, leave it out or head it note."
    if resembled is None:
        text = f'column "{heading}" was ignored.'
    elif findings.shows_notes:
        text = f'warning: column "{heading}" was ignored, and it looks like {resembled}, which took its default. {cure}'
    else:
        text = f'column "{heading}" is not known, and it looks like {resembled}, which is absent. {cure}'
    findings.note(f"{grid.name}: {text}", doubtful=resembled is not None)
    return resembled is not None
