"""The tables of a web page or of a legal text in HTML."""

from html.parser import HTMLParser

from bestimate.inputs.reading.cells import Row


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: dict[str, list[list[str]]] = {}
        self._rows: list[list[str]] | None = None
        self._caption = ""

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag == "table":
            self._rows = self.tables[f"{len(self.tables) + 1}: {self._caption}"] = []
        elif tag == "tr" and self._rows is not None:
            self._rows.append([])
        elif tag in ("td", "th") and self._rows:
            self._rows[-1].append("")

    def handle_endtag(self, tag: str) -> None:
        if tag == "table":
            self._rows = None

    def handle_data(self, data: str) -> None:
        if self._rows is None and data.strip():
            self._caption = data.strip().splitlines()[-1]
        elif self._rows and self._rows[-1]:
            self._rows[-1][-1] += data.strip()


def html_tables(text: str) -> dict[str, list[Row]]:
    """Each table, under its number and the line of text above it."""
    parser = _Tables()
    parser.feed(text)
    return {name: [[] if _is_remark(row) else row for row in rows] for name, rows in parser.tables.items()}


def _is_remark(row: list[str]) -> bool:
    """Words in one cell that spans the table, such as a footnote."""
    return len(row) == 1 and row[0][:1].isalpha()
