"""Puts the formulas into a LibreOffice profile, and takes them out, leaving the user's other macros alone."""

import json
import os
import re
import shutil
import sys
from pathlib import Path
from xml.sax.saxutils import escape

from bestimate.errors import HostError
from bestimate.excel.functions import FUNCTIONS
from bestimate.excel.registry import WorksheetFunction
from bestimate.folders import shipped

_MODULE = "Bestimate"
_BRIDGE = "bestimate_bridge.py"
_ENTRY = f' <library:element library:name="{_MODULE}"/>\n'
_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_LIBRARY = 'xmlns:library="http://openoffice.org/2000/library"'
_EMPTY_LIBRARY = (
    f'{_XML}<library:library {_LIBRARY} library:name="Standard" library:readonly="false" '
    'library:passwordprotected="false">\n</library:library>\n'
)
_CONTAINER = f"""{_XML}<library:libraries {_LIBRARY} xmlns:xlink="http://www.w3.org/1999/xlink">
 <library:library library:name="Standard"
  xlink:href="$(USER)/basic/Standard/script.xlb/" xlink:type="simple" library:link="false"/>
</library:libraries>
"""
# Without this mark LibreOffice takes the profile for new, and copies its own empty library over ours.
_SET_UP = f"""{_XML}<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/Office">
<prop oor:name="ooSetupInstCompleted" oor:op="fuse"><value>true</value></prop></item>
</oor:items>
"""


def find_soffice() -> Path | None:
    usual = [Path("/Applications/LibreOffice.app/Contents/MacOS/soffice")]
    usual.append(Path(os.environ.get("PROGRAMFILES", "")) / "LibreOffice" / "program" / "soffice.com")
    on_path = [Path(found) for name in ("soffice", "libreoffice") if (found := shutil.which(name))]
    return next((path for path in on_path + usual if path.is_file()), None)


def default_profile() -> Path:
    """The folder that holds the profile's `user` folder."""
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"]) / "LibreOffice" / "4"
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support" / "LibreOffice" / "4"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config") / "libreoffice" / "4"


def basic_source() -> str:
    core = (shipped("addin") / "libreoffice" / "Core.bas").read_text(encoding="ascii")
    return "\n".join([core, *map(_wrapper, FUNCTIONS.values())])


def _wrapper(function: WorksheetFunction) -> str:
    # Numbered arguments: Basic reserves many words, and shows no names in its wizard anyway.
    count = len(function.arguments)
    lines = [
        f"Function {function.name}({', '.join(f'Optional a{at}' for at in range(count))})",
        f"    Dim given({count - 1}) As Variant",
        *(f"    If Not IsMissing(a{at}) Then given({at}) = a{at}" for at in range(count)),
        f'    {function.name} = BestimateAsk("{function.name}", given)',
        "End Function\n",
    ]
    return "\n".join(lines)


def _our_files(user: Path) -> dict[Path, str]:
    module = f'script:name="{_MODULE}" script:language="StarBasic">{escape(basic_source())}'
    command = [sys.executable, "-E", "-P", "-m", "bestimate.excel.libreoffice.server"]
    return {
        user / "basic" / "Standard" / f"{_MODULE}.xba": (
            f'{_XML}<script:module xmlns:script="http://openoffice.org/2000/script" {module}</script:module>\n'
        ),
        user / "Scripts" / "python" / _BRIDGE: (shipped("addin") / "libreoffice" / _BRIDGE).read_text(encoding="utf-8"),
        user / "bestimate.json": json.dumps({"command": command}),
    }


def _index(user: Path) -> tuple[Path, str]:
    """The Standard library's list of modules, and its text without ours."""
    index = user / "basic" / "Standard" / "script.xlb"
    text = index.read_text(encoding="utf-8") if index.exists() else _EMPTY_LIBRARY
    text = re.sub(r"(<library:library [^>]*)/>", r"\1>\n</library:library>", text)
    return index, re.sub(rf' ?<library:element library:name="{_MODULE}"/>\n?', "", text)


def _refuse_if_running(profile: Path) -> None:
    if (profile / ".lock").exists():
        raise HostError(
            f"LibreOffice is running, and would undo the change; close it first ({profile / '.lock'} exists)"
        )


def install(profile: Path) -> None:
    _refuse_if_running(profile)
    user = profile / "user"
    index, modules = _index(user)
    files = _our_files(user) | {index: modules.replace("</library:library>", _ENTRY + "</library:library>")}
    if_absent = {user / "basic" / "script.xlc": _CONTAINER, user / "registrymodifications.xcu": _SET_UP}
    for path, text in (files | {path: text for path, text in if_absent.items() if not path.exists()}).items():
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(path.name + ".part")
        draft.write_text(text, encoding="utf-8")
        draft.replace(path)


def uninstall(profile: Path) -> None:
    _refuse_if_running(profile)
    index, modules = _index(profile / "user")
    if index.exists():
        index.write_text(modules, encoding="utf-8")
    for path in _our_files(profile / "user"):
        path.unlink(missing_ok=True)


def is_current(profile: Path) -> bool:
    """Whether the profile holds this installation's bridge and knows all of its functions."""
    module, *others = _our_files(profile / "user").items()
    if not all(path.exists() for path, _ in (module, *others)):
        return False
    wrappers = module[0].read_text(encoding="utf-8")  # LibreOffice saves this one again in its own way
    unchanged = all(path.read_text(encoding="utf-8") == text for path, text in others)
    return unchanged and all(f"Function {name}(" in wrappers for name in FUNCTIONS)
