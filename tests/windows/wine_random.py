"""Supply `bcryptprimitives.dll`, which Wine 8 lacks and extensions in Rust (calamine) need to load."""

from pathlib import Path

from tests.windows import mingw

SOURCE = """
#include <windows.h>
#include <ntsecapi.h>
BOOL WINAPI ProcessPrng(BYTE *data, SIZE_T size) { return RtlGenRandom(data, size); }
"""


def supply(system32: Path) -> None:
    """Add the DLL to the system folder of a prefix, unless this Wine has its own."""
    dll = system32 / "bcryptprimitives.dll"
    if not dll.exists():
        mingw.link_dll(dll, ["ProcessPrng"], SOURCE)
