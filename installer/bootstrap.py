"""Run the demo or the tests with nothing but Python: python installer/bootstrap.py demo|test [options]

It makes .venv in the checkout if needed, installs Bestimate there, and passes any options on.
"""

import hashlib
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
COMMANDS = {"demo": ("", ["bestimate", "demo"]), "test": ("[dev,peers]", ["pytest"])}


def install(extras: str) -> None:
    """Skipped when the same project file has been installed, from the same place, with the same extras."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + f"{ROOT}{extras}".encode()).hexdigest()
    stamp = ENVIRONMENT / f"installed-{digest[:16]}"
    if stamp.exists() and PYTHON.exists():
        return
    print(f"Installing into {ENVIRONMENT}; this takes a minute or two the first time.", flush=True)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    if subprocess.call([str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", f".{extras}"], cwd=ROOT):
        sys.exit("The installation failed; pip's message is above. Check the network, then run this again.")
    stamp.touch()


def main(arguments: list[str]) -> int:
    if sys.version_info[:2] < (3, 11):  # noqa: UP036  # this script is what meets an old Python first
        sys.exit("Bestimate needs Python 3.11 or later.")
    if not arguments or arguments[0] not in COMMANDS:
        print(__doc__, file=sys.stderr)
        return 2
    extras, module = COMMANDS[arguments[0]]
    install(extras)
    return subprocess.call([str(PYTHON), "-m", *module, *arguments[1:]], cwd=ROOT if arguments[0] == "test" else None)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
