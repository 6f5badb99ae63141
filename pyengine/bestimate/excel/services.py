"""What the ribbon's buttons ask of the engine. Each gives one value or one row, and is named in `protocol.SERVICES`."""

import os
from pathlib import Path

from bestimate import __version__
from bestimate.catalogue import STUDIES, TEMPLATES
from bestimate.drafting.writing import write_draft
from bestimate.errors import InputError
from bestimate.excel import doctor, manual
from bestimate.excel.compiling import kernels_are_compiling
from bestimate.excel.explaining import notes_heard, start_listening
from bestimate.excel.jobs import add_values, cancel_run, copy_is_encrypted, poll_run, prepare_run, start_run
from bestimate.folders import user_folder
from bestimate.inputs.case import load_case
from bestimate.reports.publishing import publish
from bestimate.reports.report import report_files
from bestimate.simulation.blocks import ALL_CORES

__all__ = [
    "add_values",
    "cancel_run",
    "copy_is_encrypted",
    "kernels_are_compiling",
    "notes_heard",
    "poll_run",
    "prepare_run",
    "start_listening",
    "start_run",
]


def describe_engine() -> list[str | float]:
    return [f"Bestimate {__version__}", float(os.getpid())]


def template_path(name: str) -> str:
    return str(TEMPLATES[name].path)


def diagnose() -> str:
    """Excel has reached us, so the links up to here need no test. Faults come first, as a message box is short."""
    findings = sorted(doctor.examine(through_hosts=False), key=lambda finding: finding.state == "ok")
    return "\n".join(f"ok: {finding.link}" if finding.state == "ok" else str(finding) for finding in findings)


def manual_path() -> str:
    return str(manual.write_manual())


def map_files(*files: str) -> str:
    """Drafts a case beside the first of them."""
    return str(write_draft([Path(file) for file in files]).path)


def import_eiopa(file: str, currency: str, language: str = "en") -> str:
    """A workbook of that file's curves, which Excel opens as a new one. Only the latest is kept."""
    case = load_case(file, {"currency": currency, "language": language})
    if case.release is None:
        raise InputError(f"{file} is a case, not one of EIOPA's monthly files")
    report = STUDIES["curve"].run(case, ALL_CORES)
    return str(publish(user_folder("imports"), {"EIOPA.xlsx": report_files(report, case)["report.xlsx"]})["EIOPA.xlsx"])
