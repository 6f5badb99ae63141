"""Life tables and improvement scales in XTbML, the Society of Actuaries' format."""

import re
from pathlib import Path
from xml.etree import ElementTree

from bestimate.errors import InputError
from bestimate.inputs.reading.cells import Grid, Row
from bestimate.inputs.reading.files import file_bytes, reading
from bestimate.inputs.reading.kinds import TEXT
from bestimate.limits import MAX_YEARS

_CONTENTS = {"a life table": "mortalit|life table|cso|group life", "an improvement scale": "projection|improvement"}
_Cells = dict[tuple[int | None, int], float]
"""By the outer axis, if there is one, and the inner."""


def xtbml_grid(path: Path, name: str, wanted: str = "a life table") -> Grid:
    """Its axes are told apart by their values, since some files swap their names."""
    with reading(path.name, "an XTbML file"):
        root = ElementTree.fromstring(file_bytes(path))
        content = (root.findtext(".//{*}ContentType") or "").strip()
        if content and not re.search(_CONTENTS[wanted], content, re.IGNORECASE):
            raise InputError(f'{path.name} is not {wanted}: its content type is "{content}"')
        tables = [_cells(table, path.name) for table in root.findall("{*}Table")]
        if len(tables) == 2 and _is_by_age(tables[1]) and not _is_by_age(tables[0]):
            return Grid.of(name, _select_and_ultimate(*tables))
        if len(tables) != 1:
            raise InputError(
                f"{path.name} holds {len(tables)} tables; it needs one, or a select one and then its ultimate"
            )
        (cells,) = tables
        if _is_by_age(cells):
            return Grid.of(name, [[float(age), figure] for (_, age), figure in cells.items()])
        by_place = {tuple(sorted((outer or 0, inner))): figure for (outer, inner), figure in cells.items()}
        ages, years = (sorted({place[at] for place in by_place}) for at in (0, 1))
        if years[0] <= MAX_YEARS:
            raise InputError(f"{path.name} is a select table by age and duration, without its ultimate table")
        title = TEXT.read(root.findtext(".//{*}TableName") or "age", "")
        return Grid.of(
            name, [[title, *years], *([age, *(by_place.get((age, year)) for year in years)] for age in ages)]
        )


def _cells(table: ElementTree.Element, file: str) -> _Cells:
    if float(table.findtext("{*}MetaData/{*}ScalingFactor") or 0):
        raise InputError(f"{file} has a scaling factor, which is not supported")
    return {
        (None if axis.get("t") is None else int(axis.get("t", "")), int(float(cell.get("t", "")))): float(
            cell.text or 0
        )
        for axis in table.findall("{*}Values/{*}Axis")
        for cell in axis.findall(".//{*}Y")
        if (cell.text or "").strip()
    }


def _is_by_age(cells: _Cells) -> bool:
    return all(outer is None for outer, _ in cells)


def _select_and_ultimate(select: _Cells, ultimate: _Cells) -> list[Row]:
    """By attained age. The select table has the age at selection on its outer axis, and durations from 0 or 1."""
    durations = range(min(inner for _, inner in select), max(inner for _, inner in select) + 1)
    youngest = min(outer or 0 for outer, _ in select)
    ages = range(min(youngest, *(age for _, age in ultimate)), max(age for _, age in ultimate) + 1)
    rows = (
        [
            age,
            *(select.get((age - years, duration)) for years, duration in enumerate(durations)),
            ultimate.get((None, age)),
        ]
        for age in ages
    )
    return [["attained age", *(f"duration {years}" for years in range(len(durations))), "ultimate"], *rows]
