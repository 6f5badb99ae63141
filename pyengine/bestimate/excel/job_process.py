"""The process behind a ribbon button. It runs a study as the command line does, and reports through its folder."""

import json
import os
import shutil
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from bestimate.catalogue import STUDIES, read_case, run_study
from bestimate.excel import job_lock
from bestimate.excel.jobs import CANCEL, ORDER, STATUS
from bestimate.excel.sent_values import plain_copy
from bestimate.inputs.case import Case
from bestimate.inputs.reading.findings import InputProblems
from bestimate.log import explain
from bestimate.reports.input_check import problems_workbook
from bestimate.reports.publishing import publish
from bestimate.reports.report import Report, verdict
from bestimate.simulation.blocks import Runner
from bestimate.simulation.compiled import announcing_compilation
from bestimate.wording.translator import Language, Translator

_BEAT_SECONDS = 0.25


class Job:
    def __init__(self, folder: Path) -> None:
        self.folder, self.doing = folder, "Reading the workbook"
        self._finished = threading.Event()
        self._lock = job_lock.hold(folder)

    def run(self) -> None:
        heart = threading.Thread(target=self._beat, daemon=True)
        heart.start()
        try:
            with announcing_compilation(self._hear):
                status = self._study()
        except Exception as error:
            status = ["failed", explain(error, "a background run"), ""]
        self._finished.set()
        heart.join()
        shutil.rmtree(self.folder / "case", ignore_errors=True)  # also makes room for the status on a full disk
        for _ in range(20):  # Windows refuses to replace the status while the engine reads it
            if self._write(status):
                break
            time.sleep(_BEAT_SECONDS)

    def _study(self) -> list[str]:
        order = json.loads((self.folder / ORDER).read_text(encoding="utf-8"))
        try:
            case = read_case(STUDIES[order["study"]], plain_copy(Path(order["case"])), base=Path(order["base"]))
        except InputProblems as error:
            if order["study"] != "check":
                raise
            listed = publish(Path(order["out"]), {"problems.xlsx": [problems_workbook(error)]})
            return ["failed", "", str(listed["problems.xlsx"])]
        case = _in_language(case, order["language"])
        report, written = run_study(STUDIES[order["study"]], case, Path(order["out"]), Runner(progress=self._hear))
        return ["done", "\n".join(_cautions(report, written, case.settings.language)), str(written["report.xlsx"])]

    def _hear(self, task: str, share: float) -> None:
        self.doing = f"{task}, {share:.0%}" if share else task

    def _beat(self) -> None:
        while not self._finished.wait(_BEAT_SECONDS):
            if (self.folder / CANCEL).exists() or not (self.folder / ORDER).exists():
                self._lock.close()  # Windows does not delete an open file
                shutil.rmtree(self.folder, ignore_errors=True)
                os._exit(1)
            self._write(["running", self.doing, ""])

    def _write(self, status: list[str]) -> bool:
        with suppress(OSError):
            draft = self.folder / f"{STATUS}.part"
            draft.write_text(json.dumps(status), encoding="utf-8")
            draft.replace(self.folder / STATUS)
            return True
        return False


def _in_language(case: Case, language: Language) -> Case:
    """Excel's language is only a default."""
    if "language" in case.settings.stated:
        return case
    return replace(case, settings=replace(case.settings, language=language))


def _cautions(report: Report, written: Mapping[str, Path], language: Language) -> Iterator[str]:
    if not all(check.passed for check in report.checks):
        yield Translator(language).word(f"Checks: {verdict(report.checks)}. See the Checks sheet.")
    for name in ("results.json", "tables.json"):
        if written[name].name != name:
            yield f"Another program holds {name}, so S2_RESULT still shows the run before. Close it, and run again."


if __name__ == "__main__":
    Job(Path(sys.argv[1])).run()
