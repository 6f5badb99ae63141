"""S.06.02, the list of assets that insurers file, read by its column codes as an assets table."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from bestimate.errors import InputError
from bestimate.inputs.cic import Cic, counterparty_of_sector
from bestimate.inputs.reading.cells import Cell, Grid, Row, as_text, filled_cells, is_blank, label
from bestimate.inputs.reading.findings import Findings
from bestimate.inputs.reading.tables import Reader
from bestimate.inputs.tpt.codes import digit_of

_CODE = re.compile(r"\bC\d{4}\b")
_ROWS_ABOVE_THE_HEADER = 30
_ID = "C0040"
_VALUE = "C0170"
_CIC = "C0290"
_IN_UNITS = "C0090"
_COLUMNS = {
    _ID: "id",
    _VALUE: "market_value",
    "C0160": "book_value",
    "C0240": "issuer",
    "C0270": "country",
    "C0280": "currency",
    _CIC: "cic",
    "C0340": "rating",
    "C0360": "duration",
    "C0390": "maturity_date",
}
_WITHIN_UNITS = re.compile(r"1|y|yes|o|oui|true|vrai|ul|uc|(unit|index)linked.*|(en)?unites?decompte.*")
_OUTSIDE_UNITS = re.compile(r"2|0|n|no|non|false|faux|(neither|non?|not|ni|nien|hors)(unit|index|ul|uc).*")
_NO_RATING = "9"
_OPEN_ENDED = ("9999", "2958465")
"""How a perpetual's maturity starts, as text and as Excel's serial."""
_SHORT_DEPOSIT = "73"
_INFRASTRUCTURE = {"12": "infrastructure", "13": "infrastructure", "14": "infrastructure", "19": "infrastructure"}
_INFRASTRUCTURE |= {"20": "infrastructure_corporate"}


@dataclass(frozen=True, eq=False)
class _Block:
    """One of the template's two tables, or both as one."""

    grid: Grid
    header_row: int
    headings: list[str]
    """A code, or the user's own heading."""
    rows: list[tuple[int, Row]]

    def records(self) -> Iterator[tuple[int, dict[str, Cell]]]:
        for number, row in self.rows:
            yield number, {heading: cell for heading, cell in zip(self.headings, row, strict=False) if heading}


def as_assets_table(grid: Grid, reader: Reader) -> Grid:
    """Any other table is returned as it is. Rows keep their numbers, and further columns their headings."""
    if not any(map(_is_header, islice(grid.rows(), _ROWS_ABOVE_THE_HEADER))):
        return grid
    parts = (replace(grid, stacked=()), *grid.stacked)
    is_listed = [any(map(_is_header, islice(part.rows(), _ROWS_ABOVE_THE_HEADER))) for part in parts]
    blocks = [block for part, listed in zip(parts, is_listed, strict=True) if listed for block in _blocks(part)]
    positions = [block for block in blocks if _VALUE in block.headings]
    if not positions:
        raise InputError(f"{grid.place}: it has the codes of S.06.02 but not {_VALUE}; list its table of positions too")
    if not any(_CIC in block.headings for block in blocks):
        raise InputError(f"{grid.place}: it has no column {_CIC}; list S.06.02's table of assets in files too")
    assets = _assets_by_id([block for block in blocks if _VALUE not in block.headings], reader.findings)
    seen: Counter[str] = Counter()
    grids = [_translated(block, assets, seen, reader.findings) for block in positions]
    grids += [part for part, listed in zip(parts, is_listed, strict=True) if not listed]
    return replace(grids[0], stacked=tuple(grids[1:]))


def _codes(row: Row) -> list[str]:
    return [found[0] if isinstance(cell, str) and (found := _CODE.search(cell.upper())) else "" for cell in row]


def _is_header(row: Row) -> bool:
    codes = set(_codes(row))
    return _ID in codes and not codes.isdisjoint((_VALUE, _CIC))


def _blocks(grid: Grid) -> Iterator[_Block]:
    """Both tables may be on one sheet, one under the other. Titles and labels stand right above a header."""
    rows = [(number, row) for number, row in enumerate(grid.rows(), 1)]
    starts = [at for at, (_, row) in enumerate(rows) if _is_header(row)]
    for start, stop in zip(starts, [*starts[1:], len(rows)], strict=True):
        header = rows[start][1]
        headings = [code or as_text(cell) for code, cell in zip(_codes(header), header, strict=True)]
        body = [(number, row) for number, row in rows[start + 1 : stop] if filled_cells(row)]
        while stop < len(rows) and body and _is_a_caption(body[-1][1]):
            body.pop()
        yield _Block(grid, start + 1, headings, body)


def _is_a_caption(row: Row) -> bool:
    """A title, or the labels over the codes. Any row of data has a figure or a code with digits."""
    texts = list(map(as_text, filled_cells(row)))
    return len(texts) == 1 or not any(letter.isdigit() for text in texts for letter in text)


def _assets_by_id(blocks: Sequence[_Block], findings: Findings) -> dict[str, dict[str, Cell]]:
    assets: dict[str, dict[str, Cell]] = {}
    for block in blocks:
        for number, record in block.records():
            asset = as_text(record.get(_ID))
            if assets.setdefault(asset, record) != record:
                findings.refuse(block.grid.place, number, _ID, f'"{asset}" is described twice, in different ways')
    return assets


def _translated(block: _Block, assets: dict[str, dict[str, Cell]], seen: Counter[str], findings: Findings) -> Grid:
    place = block.grid.place
    records: dict[int, dict[str, Cell]] = {}
    in_units = []
    for number, position in block.records():
        asset = as_text(position.get(_ID))
        is_in_units = _is_held_for_units(position.get(_IN_UNITS))
        if is_in_units is None:
            findings.refuse(
                place,
                number,
                _IN_UNITS,
                f'"{as_text(position[_IN_UNITS])}" does not say whether it is held for unit-linked contracts; '
                "write 1 if it is, or 2",
            )
        elif is_in_units:
            in_units.append(number)
        elif _CIC not in position and asset not in assets:
            findings.refuse(place, number, _ID, f'"{asset}" is not in the table of assets, which has its {_CIC}')
        else:
            records[number] = _as_line(assets.get(asset, {}) | position, seen)
    if in_units:
        findings.note(
            f"{place}: {len(in_units):,} of its rows, from row {in_units[0]}, are held for unit-linked contracts "
            f"(C0090). They were left out, since the unit_linked table gives the units."
        )
    findings.note(
        f"{place}: it was read as S.06.02. Equity, property and investment funds have their acquisition value (C0160) "
        "as their book value, and so do bonds unless a column book_value is added."
    )
    headings = list(dict.fromkeys(heading for record in records.values() for heading in record)) or ["id"]
    rows: list[Row] = [()] * max(records, default=block.header_row)
    rows[block.header_row - 1] = headings
    for number, record in records.items():
        rows[number - 1] = [record.get(heading) for heading in headings]
    return replace(block.grid.with_rows(rows), merges=(), percent_cells=None)


def _is_held_for_units(cell: Cell) -> bool | None:
    """The closed list has 1, "Unit-linked or index-linked", and 2, "Neither unit-linked nor index-linked"."""
    answer = label(_first_word(digit_of(as_text(cell))))
    if is_blank(cell) or _OUTSIDE_UNITS.fullmatch(answer):
        return False
    return True if _WITHIN_UNITS.fullmatch(answer) else None


def _first_word(cell: Cell) -> str:
    """A closed list's code may come with its label, as in "2 - Credit quality step 2"."""
    return re.split(r"\s+-\s+|\s*[:(]", as_text(cell))[0]


def _as_line(record: dict[str, Cell], seen: Counter[str]) -> dict[str, Cell]:
    """The user's own columns win over the template's."""
    line = {name: record.get(code) for code, name in _COLUMNS.items()}
    cic = Cic.of(_first_word(line["cic"]))
    asset = re.sub(r"^(ISIN|CAU/[A-Z]+)/", "", as_text(line["id"]))
    seen[asset] += 1
    step = _first_word(line["rating"]).rstrip("ab")
    is_debt = cic is not None and cic.kind in ("bond", "loan", "securitisation", "term_deposit")
    if as_text(line["maturity_date"]).startswith(_OPEN_ENDED) or as_text(line["maturity_date"]).endswith("9999"):
        line["maturity_date"] = None
    if cic and cic.code == _SHORT_DEPOSIT and is_blank(line["duration"]):
        line["duration"] = 1.0
    line |= {
        "id": asset if seen[asset] == 1 else f"{asset} ({seen[asset]})",
        "cic": _first_word(line["cic"]),
        "country": country if len(country := _first_word(line["country"])) == 2 else None,
        "currency": _first_word(line["currency"]),
        "issuer": record.get("C0200") if is_blank(line["issuer"]) else line["issuer"],
        "rating": record.get("C0320") if step in ("", _NO_RATING) else step,
        "book_value": None if cic and cic.kind == "cash" else line["book_value"],
        "duration": line["duration"] if is_debt else None,
        "category": _INFRASTRUCTURE.get(_first_word(record.get("C0300"))) if cic and cic.code[0] in "238" else None,
        "counterparty_type": counterparty_of_sector(as_text(record.get("C0230"))),
    }
    for heading, cell in record.items():
        if not _CODE.fullmatch(heading):
            name = next((name for name in line if label(name) == label(heading)), heading)
            line[name] = line.get(name) if is_blank(cell) else cell
    return line
