"""Delimited text files: their encoding, their delimiter, and Prophet's model-point layout."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from bestimate.errors import InputError
from bestimate.inputs.reading.cells import FOOTNOTE, Grid, Row
from bestimate.limits import MAX_ROWS, MAX_UNPACKED_BYTES

_DELIMITERS = (",", ";", "\t", "|")
_GAPS = (re.compile(r"[ \t]{2,}|\t"), re.compile(r"[ \t]+"))
"""The wider comes first, since a heading or a grouped number may hold one space."""
_OTHER_THAN_A_DECIMAL_COMMA = re.compile(r"(?<!\d),|,(?!\d+(\s|%|$))")
_RULE = re.compile(r"[-=_ ]*")
_CHUNK = 1 << 22
_SAMPLE_LINES = 200
_ROWS_ABOVE_A_TABLE = 100
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def text_grid(path: Path, name: str) -> Grid:
    """A text file, read as it streams. Row numbers are those that Excel shows, or line numbers after a sep= line."""
    encoding = text_encoding(path)
    with path.open(encoding=encoding, newline="") as file:
        sample = list(islice(io.StringIO(file.read(_CHUNK), newline=""), _SAMPLE_LINES))
    declared = re.fullmatch(r'"?sep=(.)"?[,;\t]*\s*', sample[0], re.IGNORECASE) if sample else None
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda candidate: _fit(sample, candidate))
    if not declared and (gap := _gap_between_aligned_fields(sample, delimiter)):
        return Grid(name, lambda: _aligned_rows(path, encoding, gap), " ")
    prophet = any(line.startswith("!" + delimiter) for line in sample)

    def rows() -> Iterator[Row]:
        with path.open(encoding=encoding, newline="") as file:
            reader = csv.reader(file, delimiter=delimiter, skipinitialspace=delimiter != " ", strict=True)
            try:
                if declared:
                    file.readline()
                    yield []
                yield from _prophet_rows(reader, name) if prophet else reader
            except csv.Error as error:
                raise InputError(f"{name} line {reader.line_num}: {error}; look for a stray quotation mark") from None

    return Grid(name, rows, delimiter)


def text_encoding(path: Path) -> str:
    """The encoding in which the whole file decodes. A file past the limits is refused on the way."""
    if path.stat().st_size > MAX_UNPACKED_BYTES:
        raise InputError(f"{path.name} is larger than the limit of 2 GB a file")
    with path.open("rb") as file:
        start = file.read(4096)
    marked = [encoding for mark, encoding in _MARKS if start.startswith(mark)][:1]
    if not marked and start.count(0) > len(start) / 3:
        marked = ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    for encoding in marked or ["utf-8", "cp1252"]:
        try:
            _check_text(path, encoding)
        except UnicodeError:
            continue
        return encoding
    raise InputError(f"{path.name} is not text in UTF-8, UTF-16 or Windows-1252; save it again as CSV UTF-8")


def _check_text(path: Path, encoding: str) -> None:
    lines = longest_run = 0
    with path.open(encoding=encoding) as file:
        while text := file.read(_CHUNK):
            if "\0" in text:
                raise UnicodeError
            ends = text.count("\n")
            lines, longest_run = lines + ends, 0 if ends else longest_run + len(text)
            if lines > MAX_ROWS + _ROWS_ABOVE_A_TABLE:
                raise InputError(f"{path.name} has more rows than the limit of {MAX_ROWS:,} a table")
            if longest_run >= _CHUNK:
                raise InputError(f"{path.name} has a line of millions of characters, so it is not a table")


def _widths(lines: list[str], delimiter: str) -> list[int]:
    """The number of fields in each row. Only quotation marks make it more than a count."""
    if not any('"' in line for line in lines):
        return [line.count(delimiter) + 1 for line in lines]
    try:
        return (
            list(map(len, csv.reader(lines, delimiter=delimiter))) if any(delimiter in line for line in lines) else []
        )
    except csv.Error:
        return []


def _fit(lines: list[str], delimiter: str) -> tuple[int, bool, int]:
    """How many lines agree on a number of fields. In a tie commas lose, as they may be decimal marks."""
    widths = Counter(width for width in _widths(lines, delimiter) if width > 1)
    if not widths:
        return 0, delimiter == ";", 0  # one column, in which a comma is no delimiter
    width, agreeing = widths.most_common(1)[0]
    return agreeing if delimiter == "," else widths.total(), delimiter != ",", width


def _gap_between_aligned_fields(lines: list[str], delimiter: str) -> re.Pattern[str] | None:
    """Set if spaces part the fields. The best delimiter is then rare, or is a decimal comma."""
    texts = [line.strip() for line in lines if line.strip()]
    delimited = sum(
        bool(_OTHER_THAN_A_DECIMAL_COMMA.search(text)) if delimiter == "," else delimiter in text for text in texts
    )
    if 2 * delimited >= len(texts):
        return None
    figures = [text for text in texts if re.search(r"\d", text)]
    wide, narrow = (Counter(len(gap.split(text)) for text in figures).most_common(1) for gap in _GAPS)
    if not figures or narrow[0][0] < 2:
        return None
    has_spaces_within_fields = 1 < wide[0][0] <= narrow[0][0] and wide[0][1] >= narrow[0][1]
    header_widths = {len(_GAPS[0].split(text)) for text in texts if text not in figures}
    is_header_tighter = wide[0][0] == narrow[0][0] and wide[0][0] not in header_widths
    return _GAPS[0] if has_spaces_within_fields and not is_header_tighter else _GAPS[1]


def _aligned_rows(path: Path, encoding: str, gap: re.Pattern[str]) -> Iterator[Row]:
    with path.open(encoding=encoding) as file:
        for line in map(str.strip, file):
            fields = [line] if FOOTNOTE.match(line) else [field.strip('"') for field in gap.split(line)]
            yield [] if _RULE.fullmatch(line) else fields


def _prophet_rows(reader: Iterator[list[str]], name: str) -> Iterator[Row]:
    """The header follows a "!" and each model point a "*". Other lines describe the file."""
    announced, points = None, 0
    for number, row in enumerate(reader, 1):
        mark = row[0].strip() if row else ""
        if mark.upper() == "NUMLINES" and row[1:] and row[1].strip().isdecimal():
            announced = int(row[1])
        if points and mark not in ("*", "") and not mark.startswith("#"):
            raise InputError(f'{name} row {number}: it follows the model points but does not start with "*"')
        points += mark == "*"
        yield row[1:] if mark in ("!", "*") or (points and not mark) else []
    if announced not in (None, points):
        raise InputError(f"{name}: NUMLINES announces {announced} model points, and the file has {points}")
