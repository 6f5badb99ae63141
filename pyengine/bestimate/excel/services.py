"""What the ribbon's buttons ask of the engine. Each gives a text or one row, and is named in `protocol.SERVICES`."""

import os
import webbrowser

from bestimate import __version__
from bestimate.catalogue import TEMPLATES
from bestimate.excel import doctor, manual
from bestimate.excel.jobs import cancel_run, poll_run, prepare_run, start_run

__all__ = ["cancel_run", "poll_run", "prepare_run", "start_run"]


def describe_engine() -> list[str | float]:
    return [f"Bestimate {__version__}", float(os.getpid())]


def template_path(name: str) -> str:
    return str(TEMPLATES[name].path)


def diagnose() -> str:
    """Excel has reached us, so the links up to here need no test. Faults come first, as a message box is short."""
    findings = sorted(doctor.examine(through_hosts=False), key=lambda finding: finding.state == "ok")
    return "\n".join(f"ok: {finding.link}" if finding.state == "ok" else str(finding) for finding in findings)


def show_manual() -> str:
    page = manual.write_manual()
    webbrowser.open(page.as_uri())
    return str(page)
