"""Builds Bestimate.xlam. The same sources give the same bytes."""

import io
import re
import tempfile
import zipfile
from pathlib import Path

from bestimate.excel.windows import ribbon, vba

FILE_NAME = "Bestimate.xlam"
"""Workbooks link to the add-in by this name, so it never changes."""
_RIBBON_PART = "customUI/customUI14.xml"
_RIBBON_RELATION = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"


def build_xlam() -> bytes:
    parts = _vba_package()
    parts["docProps/core.xml"] = re.sub(
        rb"(<dc:creator>|<cp:lastModifiedBy>)[^<]*", rb"\1Bestimate", parts["docProps/core.xml"]
    )
    parts[_RIBBON_PART] = ribbon.ribbon_xml().encode()
    link = f'<Relationship Id="ribbon" Type="{_RIBBON_RELATION}" Target="{_RIBBON_PART}"/></Relationships>'
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(b"</Relationships>", link.encode())
    package = io.BytesIO()
    with zipfile.ZipFile(package, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return package.getvalue()


def _vba_package() -> dict[str, bytes]:
    from pyopenvba import ExcelFile  # slow to import, and every command would wait for it

    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / FILE_NAME
        with ExcelFile.create_new(path) as book:
            project = book.vba_project()
            for name, source in vba.modules().items():
                if name == "ThisWorkbook":
                    book.set_module(name, book.get_module(name) + source.replace("\n", "\r\n"))
                else:
                    project.add_module(name, source.replace("\n", "\r\n"))
            project.delete_module("Module1")
            book.save()
        with zipfile.ZipFile(path) as archive:
            return {name: archive.read(name) for name in archive.namelist()}
