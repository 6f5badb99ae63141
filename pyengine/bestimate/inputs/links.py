"""The two tables that tie a case to a user's own files and headings."""

from bestimate.inputs.reading.cells import Grid, label
from bestimate.inputs.reading.kinds import TEXT
from bestimate.inputs.reading.layout import Column
from bestimate.inputs.reading.tables import Reader

MAPPING_COLUMNS = (
    Column("table", TEXT, required=True, help="The table's name"),
    Column(
        "heading",
        TEXT,
        ("source", "from", "en-tête"),
        required=True,
        help="Your heading, or two with a * for their product",
    ),
    Column("column", TEXT, ("colonne", "to"), help="The column that it stands for; blank to ignore it"),
)
FILE_COLUMNS = (
    Column("table", TEXT, required=True, help="The table's name"),
    Column("file", TEXT, ("fichier", "path"), required=True, help="Its file, from the case's folder or in full"),
    Column("sheet", TEXT, ("feuille", "onglet"), help="The sheet, in a workbook that has several"),
)


def read_mapping(grid: Grid, reader: Reader) -> dict[str, dict[str, str]]:
    table, renamed = reader.read(grid, MAPPING_COLUMNS, may_be_empty=True), dict[str, dict[str, str]]()
    for at, (name, heading, column) in enumerate(zip(table["table"], table["heading"], table["column"], strict=True)):
        if renamed.setdefault(label(name), {}).setdefault(heading, column) != column:
            table.refuse_row(at, "heading", "is mapped twice")
    return renamed


def read_files(grid: Grid, reader: Reader) -> dict[str, tuple[str, str | None]]:
    table = reader.read(grid, FILE_COLUMNS, may_be_empty=True)
    table.refuse_duplicates("table")
    return {
        name: (file, sheet or None)
        for name, file, sheet in zip(table["table"], table["file"], table["sheet"], strict=True)
        if file
    }
