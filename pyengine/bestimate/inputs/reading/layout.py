"""Finds a table in a grid, and gathers the cells under its header."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, islice, zip_longest

import numpy as np

from bestimate.arrays import Integers
from bestimate.errors import InputError
from bestimate.inputs.reading.binding import Binding, bind, check_required, headings_in
from bestimate.inputs.reading.cells import FOOTNOTE, Cell, Grid, Row, as_text, filled_cells, is_blank, label, quoted
from bestimate.inputs.reading.columns import Column, Vocabulary
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.headers import Header, by_position, find_header
from bestimate.inputs.reading.mapping import HeadingRule
from bestimate.inputs.reading.numbers import YEARS
from bestimate.inputs.reading.units import split_unit, unit_alone
from bestimate.limits import HEADER_WITHIN, MAX_ROWS, SHEET_COLUMNS

_CHUNK = 512
_MOST_SHARED = 50_000
_SAMPLE = 200
_LONGEST_FOOTER = 20
_SEVERAL_FIELDS = re.compile(r"[,;|\t]\S.*[,;|\t]\S|[,;|\t](?! (19|20)\d\d$) ?\d+([.,]\d+)?$")
_OVER_UNITS = ("", "period", "periode")


@dataclass(frozen=True, eq=False)
class Gathered:
    """One sheet, file or range. Its columns are by place."""

    grid: Grid
    header: Header
    binding: Binding
    above: list[Row]
    """The rows above the header."""
    titles: list[Row]
    """Those, and any others that could state a unit for the whole table."""
    rows: Integers
    cells: dict[int, list[Cell]]
    strays: dict[int, list[Cell]]
    """The first values of each column that is not read."""

    def heading(self, at: int) -> str:
        return self.header.headings[at] if at < len(self.header.headings) else ""


def top_rows(rows: Iterator[Row]) -> list[Row]:
    """The rows in which a header is sought, after any number of empty ones."""
    top = list(islice(rows, HEADER_WITHIN))
    while top and all(map(is_blank, chain.from_iterable(top[-HEADER_WITHIN:]))):
        if not (more := list(islice(rows, HEADER_WITHIN))):
            break
        top += more
    return top


def gather(
    grid: Grid,
    columns: Sequence[Column],
    findings: Findings,
    rules: Sequence[HeadingRule] = (),
    positional: bool = False,
) -> Gathered:
    """A `positional` table needs no header."""
    vocabulary = Vocabulary(columns, chain.from_iterable(map(headings_in, rules)))
    rows = grid.rows()
    top = top_rows(rows)
    header = find_header(top, vocabulary, grid.merges)
    if _lies_across(grid, top, header, vocabulary):
        return gather(grid.turned(), columns, findings, rules, positional)
    binding = bind(grid, header, vocabulary, rules)
    if positional and not {column.name for column in columns if column.required} <= binding.columns:
        in_order = [column for column in columns if not column.needs_heading]
        named = {
            column.name: binding.places[column.name]
            for column in in_order
            if column.name in binding.places.keys() - binding.by_trade_word
        }
        header, places = by_position(grid, top, in_order, named)
        binding = bind(grid, Header(-1, -1, []), vocabulary, ())
        binding.places = places
        for rule in rules:
            if not (rule.heading or rule.constant) and rule.column in places:
                binding.rules.setdefault(rule.column, rule)
                binding.applied.add(rule)
    for rule in rules:
        if rule.file and rule.heading and rule.column and binding.read and rule not in binding.applied:
            raise missing_heading(rule, grid.place)
    try:
        check_required(grid, header, binding, vocabulary)
    except InputError:
        for rule in rules:
            if rule.column and rule.heading and binding.read and rule not in binding.applied and not grid.file:
                raise missing_heading(rule, grid.place) from None
        raise

    width = len(header.headings) if grid.delimiter and header.headings else None
    _bind_units_beside_terms(top[header.last + 1 :], header, binding, vocabulary)
    footnotes: dict[int, Cell] = {}
    body: Iterator[Row] = chain(top[header.last + 1 :], rows)
    body = _without_footer(body, header.last + 2, footnotes) if len(binding.read) > 1 else body
    numbers, cells, strays = _collect(grid, body, header.last + 2, binding.read, width, findings)
    for number, text in footnotes.items():
        findings.note(f"{grid.at_row(number)}: {quoted(text)} was taken as a footnote.")
    gathered = Gathered(
        grid=grid,
        header=header,
        binding=binding,
        above=top[: max(header.first, 0)],
        titles=[*_titles(top, header, binding), grid.titles, list(footnotes.values())],
        rows=numbers,
        cells=cells,
        strays=strays,
    )
    _spread_merged_cells(gathered)
    _spell_out_percentages(gathered)
    return gathered


def _titles(top: list[Row], header: Header, binding: Binding) -> list[Row]:
    """A row of units says each for one column, and no more. A text beside the header may be for all."""
    rows = top[: max(header.last, 0)]
    if header.first < header.last and len(cells := filled_cells(rows[-1])) > 1:
        rows[-1] = [cell for cell in cells if unit_alone(as_text(cell)) is None]
    beside = [heading for at, heading in enumerate(header.headings) if at not in binding.read and unit_alone(heading)]
    return [*rows, beside]


def missing_heading(rule: HeadingRule, place: str) -> InputError:
    return InputError(f'columns row {rule.row}: {place} has no heading "{rule.heading}"')


def _lies_across(grid: Grid, top: list[Row], header: Header, vocabulary: Vocabulary) -> bool:
    """Its first column names more of the table's columns than any row does, and all that are required."""
    if grid.is_turned or grid.stacked or len(top) > HEADER_WITHIN:
        return False
    in_header = set(filter(None, map(vocabulary.meaning_of, header.headings)))
    required = {name for name, column in vocabulary.columns.items() if column.required}
    # A heading and its first value may both name a column, as product and term do.
    is_a_header = len(in_header) > 2 or (len(in_header) == 2 and required <= in_header)
    if is_a_header or all(map(vocabulary.is_free_text, vocabulary.columns)):
        return False
    first_cells = [cells[0] for row in top if len(cells := filled_cells(row)) > 1]
    down = set(filter(None, map(vocabulary.meaning_of, first_cells)))
    has_mapped_headings = bool(down - vocabulary.columns.keys())
    return (
        len(down) > max(len(in_header), 1)
        and (required <= down or has_mapped_headings)
        and max(map(len, top)) <= SHEET_COLUMNS
    )


def _bind_units_beside_terms(rows: list[Row], header: Header, binding: Binding, vocabulary: Vocabulary) -> None:
    """Words such as MO and YR, just right of the terms, are their units whatever their heading."""
    for column in vocabulary.columns.values():
        terms_at = binding.places.get(column.unit_of[0]) if column.unit_of else None
        if terms_at is None or column.name in binding.columns or terms_at + 1 in binding.read | binding.unwanted:
            continue
        words = {as_text(cell).lower() for row in rows for cell in filled_cells(row[terms_at + 1 : terms_at + 2])}
        name, heading, *_ = (*header.headings[terms_at : terms_at + 2], "", "")
        rule = binding.rules.get(column.unit_of[0])
        has_a_unit = split_unit(name)[1] or (rule and rule.unit)
        # Under a heading of its own, a letter such as A or M is more likely a code.
        are_surely_units = label(heading) in _OVER_UNITS or {"m", "y"} <= words or any(len(word) > 1 for word in words)
        if words and words <= YEARS.keys() and are_surely_units and not has_a_unit:
            binding.places[column.name] = terms_at + 1


def _without_footer(rows: Iterator[Row], first: int, footnotes: dict[int, Cell]) -> Iterator[Row]:
    """Sentences under the table, each alone in its row, go to `footnotes`. A row of data has more than one cell."""

    def chunks() -> Iterator[list[Row]]:
        start = first
        chunk = list(islice(rows, _CHUNK))
        while more := list(islice(rows, _CHUNK)):
            if not any(map(filled_cells, more)) or len(more) < _LONGEST_FOOTER:
                chunk += more
                continue
            yield chunk
            start += len(chunk)
            chunk = more
        footer = _footer_of(chunk)
        footnotes.update({start + at: filled_cells(chunk[at])[0] for at in footer})
        yield chunk[: min(footer)] if footer else chunk

    return chain.from_iterable(chunks())


def _footer_of(rows: list[Row]) -> list[int]:
    """It starts after an empty row, or with a word such as Source."""
    sentences = []
    for at in range(len(rows) - 1, -1, -1):
        cells = filled_cells(rows[at])
        if len(cells) > 1 or (cells and not (isinstance(cells[0], str) and re.search(r"[^\W\d_]{2}.* ", cells[0]))):
            break
        if cells and _SEVERAL_FIELDS.search(cells[0]) and not FOOTNOTE.match(cells[0]):
            break  # a row with another delimiter
        if cells:
            sentences.append(at)
    while sentences:
        at = sentences[-1]
        if (at and not filled_cells(rows[at - 1])) or FOOTNOTE.match(as_text(filled_cells(rows[at])[0])):
            break
        sentences.pop()
    return sentences[::-1]


def _collect(
    grid: Grid, rows: Iterator[Row], first: int, places: Collection[int], width: int | None, findings: Findings
) -> tuple[Integers, dict[int, list[Cell]], dict[int, list[Cell]]]:
    """Row numbers, the wanted columns, and the first values of the others. Only empty rows are skipped."""
    cells: dict[int, list[Cell]] = {at: [] for at in places}
    shared: dict[int, dict[Cell, Cell]] = {at: {} for at in places} if grid.delimiter else {}
    strays: dict[int, list[Cell]] = {}
    numbers = [np.zeros(0, np.int64)]
    count = 0
    probe = min(places)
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
        for at, column_cells in enumerate(turned):
            if at not in places and at not in strays and any(column_cells) and (sample := filled_cells(column_cells)):
                strays[at] = sample[:_SAMPLE]
        for at, column in cells.items():
            block_cells = turned[at] if at < len(turned) else ("",) * kept.size
            # Equal texts share one object, without which a million rows would not fit in a gigabyte.
            column.extend(map(shared[at].setdefault, block_cells, block_cells) if at in shared else block_cells)
            if len(shared.get(at, ())) > _MOST_SHARED:
                del shared[at]
        numbers.append(kept)
        if (count := count + kept.size) > MAX_ROWS:
            raise InputError(f"{grid.place} has more rows than the limit of {MAX_ROWS:,} a table")
    return np.concatenate(numbers), cells, strays


def _check_widths(grid: Grid, rows: list[Row], numbers: list[int], width: int, findings: Findings) -> None:
    for row, number in zip(rows, numbers, strict=True):
        is_short = len(row) < width and not all(map(is_blank, row))
        if grid.delimiter == " " and (is_short or len(row) > width):
            text = "among spaces a blank or a name of two words cannot be placed, so save the file as CSV"
            findings.refuse(grid.place, number, None, f"it has {len(row)} fields under {width} headings; {text}")
        elif not all(map(is_blank, row[width:])):
            text = f'put quotes round any value that holds "{grid.delimiter}"'
            findings.refuse(grid.place, number, None, f"it has {len(row)} fields under {width} headings; {text}")
        elif is_short:
            findings.note(
                f"{grid.place}: some rows have fewer fields than the header; their last cells were read as blank."
            )


def _spread_merged_cells(gathered: Gathered) -> None:
    """A cell that is merged across columns of the table holds for each. Its rows were filled as the sheet was read."""
    for merge in gathered.grid.merges:
        if merge.top <= gathered.header.last or merge.left not in gathered.cells:
            continue
        start, stop = gathered.rows.searchsorted([merge.top + 1, merge.bottom + 2])
        for at in gathered.cells.keys() & range(merge.left + 1, merge.right + 1):
            gathered.cells[at][start:stop] = gathered.cells[merge.left][start:stop]


def _spell_out_percentages(gathered: Gathered) -> None:
    """A cell that is formatted as a percentage already holds a decimal, so "%" above it must not divide it again."""
    binding = gathered.binding
    in_percent = {at for at in gathered.cells if split_unit(gathered.heading(at))[1] == "%"}
    in_percent |= {
        at for name, at in binding.places.items() if name in binding.rules and binding.rules[name].unit == "%"
    }
    if not (in_percent and gathered.grid.percent_cells):
        return
    formatted = gathered.grid.percent_cells()
    for at in in_percent:
        gathered.cells[at] = [
            f"{Decimal(repr(cell)) * 100:e}%" if type(cell) in (int, float) and (row - 1, at) in formatted else cell
            for row, cell in zip(gathered.rows.tolist(), gathered.cells[at], strict=True)
        ]
