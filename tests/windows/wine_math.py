"""Supply the complex functions of the C runtime that Wine 8 lacks, to a test copy of Python.

Wine exports `crealf`, `cexp` and their kin as stubs that end the process. A binary that imports one has its import of
the maths runtime pointed at a small DLL, which takes those functions from mingw and forwards the others to ucrtbase.
"""

from pathlib import Path

from tests.windows import mingw

RUNTIME = "api-ms-win-crt-math-l1-1-0.dll"
# As long as the name that it overwrites, so that nothing moves in the binary.
SHIM = "wine-complex-math-for-test.dll"

COMPLEX_FUNCTIONS = (
    *("cabs", "carg", "cimag", "creal", "conj", "cproj", "cexp", "clog", "clog10", "cpow", "csqrt"),
    *("ccos", "csin", "ctan", "ccosh", "csinh", "ctanh", "cacos", "casin", "catan", "cacosh", "casinh", "catanh"),
)
# Each name and the mingw function behind it. Microsoft's long double is a double, unlike mingw's; the complex types of
# the two compilers are otherwise passed and returned alike.
SUPPLIED = {
    **{name: name for name in COMPLEX_FUNCTIONS},
    **{f"{name}f": f"{name}f" for name in COMPLEX_FUNCTIONS},
    **{f"{name}l": name for name in COMPLEX_FUNCTIONS},
    "_FCbuild": "build_float",
    "_LCbuild": "build_double",
}
SOURCE = """
float _Complex build_float(float re, float im) { return __builtin_complex(re, im); }
double _Complex build_double(double re, double im) { return __builtin_complex(re, im); }
"""


def patch(home: Path) -> list[Path]:
    """Redirect every binary below `home` that needs it, and return those changed. A second call changes none."""
    needs = {binary: names for binary in _binaries(home) if (names := _maths_imports(binary)) & SUPPLIED.keys()}
    if needs:
        # Binaries redirected by an earlier call count too, since the DLL is written afresh.
        wanted = sorted(set().union(*needs.values()))
        mingw.link_dll(home / SHIM, (f"{name} = {SUPPLIED.get(name, f'ucrtbase.{name}')}" for name in wanted), SOURCE)
    return [binary for binary in needs if _redirect(binary)]


def _binaries(home: Path) -> list[Path]:
    return sorted(path for path in home.rglob("*") if path.suffix.lower() in {".pyd", ".dll"} and path.name != SHIM)


def _maths_imports(binary: Path) -> set[str]:
    imported = mingw.imports(binary)
    return imported.get(RUNTIME, set()) | imported.get(SHIM, set())


def _redirect(binary: Path) -> bool:
    content = binary.read_bytes()
    if RUNTIME.encode() not in content:
        return False
    binary.write_bytes(content.replace(RUNTIME.encode(), SHIM.encode()))
    return True
