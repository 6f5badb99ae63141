"""Installs the add-in for the current user of Windows. No administrator rights are needed."""

import ctypes
import os
import sys
from contextlib import suppress
from pathlib import Path

from bestimate.errors import HostError
from bestimate.excel.windows import xlam

assert sys.platform == "win32"

import winreg  # noqa: E402

SETTINGS_KEY = r"Software\VB and VBA Program Settings\Bestimate"
"""Where VBA's GetSetting looks."""
_CLOSE_EXCEL = "Excel has the add-in open; close every Excel window and try again"


def addin_path() -> Path:
    return Path(os.environ["APPDATA"]) / "Microsoft" / "Excel" / "XLSTART" / xlam.FILE_NAME


def engine_settings() -> dict[str, str]:
    """The xlwings wheel puts its DLLs in the prefix, where the set-up program has them too."""
    return {"Python": _in_ansi(Path(sys.executable).with_name("pythonw.exe")), "Libraries": sys.prefix}


def _in_ansi(path: Path) -> str:
    """The DLL takes its command in the ANSI code page. A short name stands in for a path with other letters."""
    short = ctypes.create_unicode_buffer(32_768)
    ctypes.windll.kernel32.GetShortPathNameW(str(path), short, len(short))
    for name in filter(None, (str(path), short.value)):
        with suppress(UnicodeError):
            name.encode("mbcs")
            return name
    raise HostError(
        f"Excel cannot start {path}, whose name has letters outside the system's code page; "
        "install Bestimate in another folder"
    )


def registered(root: int, key: str, name: str) -> object:
    """A registry value, or None."""
    try:
        with winreg.OpenKey(root, key) as opened:
            return winreg.QueryValueEx(opened, name)[0]
    except OSError:
        return None


def install() -> Path:
    path, settings, content = addin_path(), engine_settings(), xlam.build_xlam()
    draft = path.parents[1] / f"{path.name}.part"  # not in XLSTART, where Excel opens whatever it finds
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        raise HostError(
            _CLOSE_EXCEL if isinstance(error, PermissionError) else f"cannot write {path}: {error.strerror}"
        ) from None
    finally:
        draft.unlink(missing_ok=True)
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, rf"{SETTINGS_KEY}\Engine") as key:
        for name, value in settings.items():
            winreg.SetValueEx(key, name, 0, winreg.REG_SZ, value)
    return path


def uninstall() -> None:
    try:
        addin_path().unlink(missing_ok=True)
    except PermissionError:
        raise HostError(_CLOSE_EXCEL) from None
    for key in (rf"{SETTINGS_KEY}\Engine", SETTINGS_KEY):
        with suppress(OSError):
            winreg.DeleteKey(winreg.HKEY_CURRENT_USER, key)
