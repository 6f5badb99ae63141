"""Runs the built add-in's VBA in pyOpenVBA's interpreter, against the real engine.

Only what leaves Excel is swapped: the two declared DLL functions and the registry. The members of Excel that the
interpreter lacks are supplied here, and record what was asked of them.
"""

import re
import shutil
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication, _model
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, member, method
from pyopenvba.interpreter._values import EMPTY, MISSING, VBAArray, VBAErrorValue, error

from bestimate.excel.windows import udfs

HOME = r"C:\Users\Zoé\Bestimate"
FIRST_ERROR = -2146828288
OUTSIDE = """
Private Function XLPyDLLActivateAuto(ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
    XLPyDLLActivateAuto = Application.Dll.Activate(commandLine, mode)
    If XLPyDLLActivateAuto = 0 Then Set result = Application.Dll.Server Else result = "Could not create Python process"
End Function
Private Function LoadLibraryW(ByVal fileName As String) As Long
    LoadLibraryW = Application.Dll.Load(fileName)
End Function
Private Function StrPtr(ByVal text As String) As String
    StrPtr = text
End Function
Private Function GetSetting(ByVal a As String, ByVal b As String, ByVal key As String, ByVal d As String) As String
    GetSetting = Application.Dll.Setting(key)
End Function
"""


def for_pyopenvba(source):
    """Its parser does not know WithEvents, the one sure way to hear that a workbook has opened."""
    return source.replace("Private WithEvents host As", "Private host As")


def to_com(value):
    if isinstance(value, VBAArray):
        if value.dimensions == 1:
            return tuple(map(to_com, value.items))
        (top, bottom), (left, right) = value.bounds
        return tuple(tuple(to_com(value.get([r, c])) for c in range(left, right + 1)) for r in range(top, bottom + 1))
    if isinstance(value, VBAErrorValue):
        return FIRST_ERROR + value.number
    assert not isinstance(value, VBAObject), "an object must never reach the engine"
    return None if value is EMPTY else value if isinstance(value, str | bool) else float(value)


def from_com(rows):
    """As xlwings returns them: one cell as a scalar, and one row with one dimension."""
    if len(rows) == 1:
        return rows[0][0] if len(rows[0]) == 1 else VBAArray([(0, len(rows[0]) - 1)], items=list(rows[0]))
    return VBAArray(
        [(0, len(rows) - 1), (0, len(rows[0]) - 1)],
        items=[cell for column in zip(*rows, strict=True) for cell in column],
    )


class ComServer(VBAObject):
    alive = True

    @method
    def CallUDF(self, module, name, arguments):
        if not self.alive:
            raise error(462, "The remote server machine does not exist or is unavailable")
        assert module == udfs.__name__
        return from_com(getattr(udfs, name)(*to_com(arguments)))


class Dll(VBAObject):
    """Like xlwings' own, it keeps a server for each command, and refuses the command of one that died."""

    def __init__(self):
        self.servers, self.loaded, self.attempts, self.blocked = {}, [], 0, False

    @method
    def Activate(self, command, mode):
        if mode == -1:
            return 0
        self.attempts += 1
        return int(self.blocked or not self.servers.setdefault(command, ComServer()).alive)

    @member
    def Server(self):
        return list(self.servers.values())[-1]

    @method
    def Load(self, name):
        self.loaded.append(name)
        return 1

    @method
    def Setting(self, key):
        return {"Python": rf"{HOME}\pythonw.exe", "Libraries": HOME}[key]


class Control(VBAObject):
    def __init__(self, attributes):
        self.attributes = attributes

    @member
    def ID(self):
        return self.attributes["id"]

    @member
    def Tag(self):
        return self.attributes.get("tag", "")


class Languages(VBAObject):
    interface = 1033

    @method
    def LanguageID(self, kind):
        return self.interface


class Excel:
    def __init__(self, xlam, monkeypatch):
        self.dll, self.languages, self.caller = Dll(), Languages(), VBAErrorValue(2023)
        self.timers, self.described, self.added, self.links, self.date_1904 = [], {}, [], [], False
        self.disk_is_full, self.picked = False, False
        self._patch = monkeypatch
        self._supply_members()
        self.app = ExcelApplication()
        self.addin = self.app.add_workbook()
        self.addin.name = xlam.name
        self.supply(_model.Application, "ThisWorkbook", lambda app: self.addin)
        with ExcelFile(xlam) as book:
            for name in book.module_names():
                source = for_pyopenvba(book.get_module(name))
                if name == "Transport":
                    source = re.sub(r"(?m)^\s*Private Declare .*$", "", source) + OUTSIDE
                if name != "Sheet1":
                    self.app.add_module(source, name=name, kind="document" if name == "ThisWorkbook" else "standard")

    def supply(self, owner, name, function, *parameters):
        spec = MemberSpec(name, "method" if parameters else "property", function, parameters=parameters)
        self._patch.setitem(owner._vba_members, name.lower(), spec)

    def _supply_members(self):
        app, book, books = _model.Application, _model.Workbook, _model.Workbooks
        self.supply(app, "Dll", lambda _: self.dll)
        self.supply(app, "LanguageSettings", lambda _: self.languages)
        self.supply(app, "Caller", lambda _: self.caller)
        self.supply(app, "OnTime", self._on_time, "EarliestTime", "Procedure", "LatestTime", "Schedule")
        self.supply(app, "MacroOptions", self._describe, "Macro", "Description", "Category", "ArgumentDescriptions")
        self.supply(app, "GetOpenFilename", lambda *_: self.picked, "FileFilter", "FilterIndex", "Title")
        self.supply(book, "Date1904", lambda _: self.date_1904)
        self.supply(book, "IsAddin", lambda workbook: workbook is self.addin)
        self.supply(book, "SaveCopyAs", self._save_copy, "Filename")
        self.supply(book, "LinkSources", lambda *_: from_com([[*self.links, "other.xlsx"]]), "Type")
        self.supply(book, "ChangeLink", lambda _, old, new, kind: self.links.remove(old), "Name", "NewName", "Type")
        self.supply(books, "Add", self._add, "Template")

    def _on_time(self, _, when, macro, latest=MISSING, schedule=MISSING):
        self.timers.remove(macro) if schedule is False else self.timers.append(macro)

    def _describe(self, _, name, summary, category, arguments):
        self.described[name] = (summary, category, to_com(arguments))

    def _save_copy(self, book, target):
        if self.disk_is_full:
            raise error(1004, "Document not saved.")
        shutil.copyfile(Path(book.path, book.name), target)

    def _add(self, books, template=MISSING):
        if template is MISSING:
            return _model.Workbooks.Add(books)
        return self.added.append(Path(template))

    def formula(self, address, name, *arguments):
        """Call a wrapper as the cell at this address of the active sheet would."""
        self.caller = self.range(address)
        return self.app.interpreter.run(name, list(arguments))

    def range(self, address):
        return self.app.application.vba_get("Range", [address])

    def press(self, attributes):
        self.caller = VBAErrorValue(2023)
        self.app.interpreter.run(attributes["onAction"], [Control(attributes)])

    def tick(self):
        """Run the macro that OnTime is waiting to run."""
        self.app.run(self.timers.pop().removeprefix("'Bestimate.xlam'!"))

    @property
    def messages(self):
        return [dialog[1] for dialog in self.app.dialogs]

    @property
    def status(self):
        return self.app.evaluate("Application.StatusBar")
