"""Builds Bestimate.xlam. The same sources give the same bytes."""

import io
import re
import tempfile
import zipfile
from pathlib import Path

from pyopenvba import ExcelFile

from bestimate.excel.windows import vba

FILE_NAME = "Bestimate.xlam"
"""Workbooks link to the add-in by this name, so it never changes."""


def build_xlam() -> bytes:
    parts = _vba_package()
    parts["docProps/core.xml"] = re.sub(
        rb"(<dc:creator>|<cp:lastModifiedBy>)[^<]*", rb"\1Bestimate", parts["docProps/core.xml"]
    )
    package = io.BytesIO()
    with zipfile.ZipFile(package, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return package.getvalue()


def _vba_package() -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / FILE_NAME
        with ExcelFile.create_new(path) as book:
            project = book.vba_project()
            for name, source in vba.modules().items():
                project.add_module(name, source.replace("\n", "\r\n"))
            project.delete_module("Module1")
            book.save()
        with zipfile.ZipFile(path) as archive:
            return {name: archive.read(name) for name in archive.namelist()}
