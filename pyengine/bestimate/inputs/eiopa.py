"""EIOPA's monthly release, as published: the zip, or either workbook. Everything is found by its label."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from bestimate.curves.curve import Curve
from bestimate.curves.quotes import Quotes
from bestimate.curves.smith_wilson import SmithWilson, implied_quotes
from bestimate.errors import InputError
from bestimate.inputs.countries import country_code, known_currencies
from bestimate.inputs.reading.cells import Row, as_text, column_letters, label, quoted
from bestimate.inputs.reading.files import WorkbookFile, file_bytes, open_archive, reading

PUBLISHED_PRECISION_BP = 0.051
_SPOTS, _VECTORS = "termstructure", "qb"
_PARAMETERS = ("couponfreq", "llp", "convergence", "ufr", "alpha", "cra", "va")
_PARAMETER_OF_LABEL = {name: name for name in _PARAMETERS} | {"alphafit": "alpha"}  # December 2014 to October 2015


@dataclass(frozen=True, eq=False)
class PublishedCurve:
    country: str
    code: str
    with_va: bool
    coupons: int
    """0 where the quotes are zero rates."""
    llp: float
    convergence_point: float
    ufr: float
    alpha: float
    cra_bp: float
    va_bp: float | None
    """None where EIOPA gives no VA."""
    spots: Curve


def _is_number(cell: Any) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def _sheet(book: WorkbookFile, kind: str, with_va: bool) -> str | None:
    wanted = "withva" if with_va else "nova"
    return next((sheet for sheet in book.sheet_names if kind in label(sheet) and label(sheet).endswith(wanted)), None)


def is_release(book: WorkbookFile) -> bool:
    return bool(_sheet(book, "rfrspot", False) or _sheet(book, _VECTORS, False))


class Release:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._curves: dict[bool, dict[str, PublishedCurve]] = {}
        self._vectors: dict[bool, dict[str, Any]] = {}

    @cached_property
    def _given(self) -> WorkbookFile | None:
        """The workbook that the user named; None for a zip."""
        if self.path.suffix.lower() == ".zip":
            return None
        book = WorkbookFile(file_bytes(self.path), self.path.name)
        if not is_release(book):
            raise InputError(f"{self.path.name} is not one of EIOPA's monthly files: it has no sheet RFR_spot_no_VA")
        return book

    def _open(self, part: str, sheet: str, name: str) -> WorkbookFile:
        if self._given and _sheet(self._given, sheet, False):
            return self._given
        for book in self._neighbours(part) if self._given else self._members(part):
            if _sheet(book, sheet, False):
                return book
        if self._given:
            raise InputError(
                f"this needs EIOPA's {name} workbook of the same month beside {self.path.name}, or the zip"
            )
        raise InputError(f"{self.path.name} is not EIOPA's monthly zip, or is incomplete: it holds no {name} workbook")

    def _neighbours(self, part: str) -> Iterator[WorkbookFile]:
        month = re.findall(r"\d{8}", self.path.name)
        for file in sorted(self.path.parent.iterdir()):
            if _is_part(file.name, part) and re.findall(r"\d{8}", file.name) == month:
                yield WorkbookFile(file_bytes(file), file.name)

    def _members(self, part: str) -> Iterator[WorkbookFile]:
        with reading(self.path.name, "a zip file"):
            archive = open_archive(file_bytes(self.path), self.path.name)
            names = [name for name in archive.namelist() if _is_part(Path(name).name, part)]
            if len(names) > 1:
                raise InputError(
                    f"{self.path.name} holds several releases ({', '.join(names)}); unpack it and name one"
                )
            members = [(archive.read(name), Path(name).name) for name in names]
        return (WorkbookFile(*member) for member in members)

    @cached_property
    def _spots_book(self) -> WorkbookFile:
        return self._open(_SPOTS, "rfrspot", "Term_Structures")

    def _rows(self, book: WorkbookFile, kind: str, with_va: bool) -> tuple[str, list[Row]]:
        sheet = _sheet(book, kind, with_va)
        if sheet is None:
            raise InputError(f"{book.name} has no sheet of curves with VA")
        return f"{book.name}, sheet {sheet}", list(book.grid(sheet).rows())

    @cached_property
    def date(self) -> date:
        """From the curves' ids, else the menu, else the file's name. The date on the README sheet is often stale."""
        book = self._spots_book
        texts = (cell for row in self._rows(book, "rfrspot", False)[1][:20] for cell in row if isinstance(cell, str))
        with reading(book.name, "EIOPA's"):
            if found := next(filter(None, (re.search(r"_(\d\d)_(\d\d)_(\d{4})_", text) for text in texts)), None):
                return date(int(found[3]), int(found[2]), int(found[1]))
            menu = (
                as_text(cell)
                for sheet in book.sheet_names
                if "menu" in label(sheet)
                for row in book.grid(sheet).rows()
                for cell in row
            )
            for text in (*menu, book.name):
                if found := re.search(r"(20\d\d)-?([01]\d)-?([0-3]\d)", text):
                    return date(int(found[1]), int(found[2]), int(found[3]))
        raise InputError(f"{book.name} does not say which date it is for")

    def curves(self, with_va: bool) -> dict[str, PublishedCurve]:
        """By country code, in the file's order."""
        if with_va not in self._curves:
            self._curves[with_va] = _read_curves(*self._rows(self._spots_book, "rfrspot", with_va), with_va)
        return self._curves[with_va]

    def find(self, wanted: str, with_va: bool) -> PublishedCurve:
        """By currency, country code or country name."""
        curves = self.curves(with_va)
        named = {label(curve.country): code for code, curve in curves.items()}
        code = named.get(label(wanted)) or country_code(wanted, self.date)
        if code not in curves:
            raise InputError(
                f"{self.path.name} has no curve for {quoted(wanted)}. Its currencies are "
                f"{', '.join(known_currencies(curves, self.date))}; its countries are {', '.join(curves)}"
            )
        return curves[code]

    def exact(self, published: PublishedCurve) -> SmithWilson:
        """The curve at any maturity, from Qb. It is checked against the published spots."""
        with_va = published.with_va
        if with_va not in self._vectors:
            self._vectors[with_va] = _read_vectors(
                self._rows(self._open(_VECTORS, _VECTORS, "Qb_SW"), _VECTORS, with_va)[1]
            )
        if published.code not in self._vectors[with_va]:
            raise InputError(f"EIOPA's Qb_SW workbook has no vector for {published.country}")
        fit = SmithWilson(published.ufr, published.alpha, *self._vectors[with_va][published.code])
        gap = np.abs(fit.curve(published.spots.maturities).spots - published.spots.spots).max() * 1e4
        if gap > PUBLISHED_PRECISION_BP:
            raise InputError(
                f"Qb misses the published curve of {published.country} by {gap:.2f} bp; "
                "are both workbooks of the same month?"
            )
        return fit

    def quotes(self, wanted: str) -> Quotes:
        """The liquid tenors, and their rates before the CRA."""
        basic = self.find(wanted, False)
        return implied_quotes(self.exact(basic), basic.coupons).shifted(basic.cra_bp)


def _is_part(name: str, part: str) -> bool:
    return part in label(name) and name.lower().endswith((".xlsx", ".xlsm", ".xlsb", ".xls")) and name[0] not in "~."


def _read_curves(place: str, rows: list[Row], with_va: bool) -> dict[str, PublishedCurve]:
    labelled = {
        _PARAMETER_OF_LABEL[label(cell)]: (at, column)
        for at, row in reversed(list(enumerate(rows[:40])))
        for column, cell in enumerate(row[:10])
        if isinstance(cell, str) and label(cell) in _PARAMETER_OF_LABEL
    }
    if missing := [name for name in _PARAMETERS if name not in labelled]:
        raise InputError(
            f"{place}: no row is labelled {', '.join(missing)}, so this is not a layout that Bestimate knows"
        )
    top, margin = min(labelled.values())
    body = [at for at in range(top, len(rows)) if _is_number(rows[at][margin])]
    above = [row for row in rows[:top] if sum(isinstance(cell, str) and cell != "" for cell in row[margin + 1 :]) > 0]
    ids = next((row for row in above if any("LLP" in str(cell) for cell in row)), None)
    if ids is None or not body or above.index(ids) == 0:
        raise InputError(f"{place}: the rows of countries, ids and maturities were not found")
    maturities = np.array([rows[at][margin] for at in body])
    names, curves = above[above.index(ids) - 1], {}
    for column in (at for at in range(margin + 1, len(ids)) if "LLP" in str(ids[at])):
        needed = (*(labelled[name][0] for name in _PARAMETERS[:-1]), *body)
        if not {type(rows[at][column]) for at in needed} <= {int, float}:
            at = next(at for at in needed if not _is_number(rows[at][column]))
            raise InputError(
                f"{place}, cell {column_letters(column)}{at + 1}: {quoted(rows[at][column])} is not a number"
            )
        coupons, llp, period, ufr, alpha, cra, va = (rows[labelled[name][0]][column] for name in _PARAMETERS)
        spots = Curve(maturities, np.array([rows[at][column] for at in body]))
        code = country_code(re.split(r"[_\s]", ids[column].strip())[0])
        terms = (int(coupons), float(llp), float(llp + period), round(ufr / 100, 10), round(alpha, 10), round(cra, 6))
        curves[code] = PublishedCurve(as_text(names[column]), code, with_va, *terms, _va(va), spots)
    return curves


def _va(cell: Any) -> float | None:
    try:
        return round(float(cell), 6)
    except (TypeError, ValueError):
        return None


def _read_vectors(rows: list[Row]) -> dict[str, Any]:
    """Blocks of maturity and Qb under a row of codes. In some months the codes sit a column to the right."""
    codes = [
        [at for at, cell in enumerate(row) if isinstance(cell, str) and re.fullmatch("[A-Z]{2,3}", cell.strip())]
        for row in rows
    ]
    header = max(range(len(rows)), key=lambda at: len(codes[at]), default=0)
    body = [row for row in rows[header + 1 :] if any(map(_is_number, row))]
    filled = [at for at, cell in enumerate(body[0]) if _is_number(cell)] if body else []
    vectors = {}
    for column in filled[1::2]:
        pairs = np.array(
            [row[column - 1 : column + 1] for row in body if all(map(_is_number, row[column - 1 : column + 1]))]
        )
        pairs = pairs[pairs[:, 0] > 0].astype(float)
        for heading in (at for at in codes[header] if abs(at - column) <= 1):
            vectors[country_code(rows[header][heading])] = pairs[:, 0].copy(), pairs[:, 1].copy()
    return vectors


def open_release(path: Path) -> Release:
    """Read once for as long as the file stays the same, since a workbook may have hundreds of formulas on it."""
    if not path.is_file():
        raise InputError(f"{path} is not a file; give the full path of EIOPA's zip or workbook")
    return _release(path.resolve(), path.stat().st_mtime_ns, path.stat().st_size)


@lru_cache(maxsize=4)
def _release(path: Path, modified: int, size: int) -> Release:
    return Release(path)
