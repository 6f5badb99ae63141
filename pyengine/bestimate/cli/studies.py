"""A command for each study of the catalogue, and the demo."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from bestimate.catalogue import STUDIES, Study, default_output, read_case, run_study
from bestimate.cli.options import CaseArgument, Out, Scheduler, Set, Threads, pairs, visible_runner
from bestimate.inputs.case import load_case
from bestimate.reports.publishing import publish
from bestimate.reports.terminal import print_summary


def add_commands(app: typer.Typer) -> None:
    app.command()(demo)
    for study in STUDIES.values():
        app.command(study.command, help=study.help.english)(_command(study))


def _command(study: Study) -> Callable[..., None]:
    def command(
        path: CaseArgument, out: Out = None, settings: Set = None, threads: Threads = None, scheduler: Scheduler = None
    ) -> None:
        with visible_runner(threads) as runner:
            case = read_case(study, path, pairs(settings, scheduler))
            report, written = run_study(study, case, out or default_output(path, study), runner)
        print_summary(report, [*case.notes, *report.notes], written)

    return command


def demo(
    out: Out = None,
    settings: Set = None,
    threads: Threads = None,
    scheduler: Scheduler = None,
    change: Annotated[bool, typer.Option("--change", help="Explain the example's move over a quarter.")] = False,
) -> None:
    """Value the example case, and copy it to case.xlsx beside its report."""
    study = STUDIES["change" if change else "run"]
    folder = out or Path("bestimate-demo-change" if change else "bestimate-demo")
    template = study.template.path
    example = template.read_bytes()
    with visible_runner(threads) as runner:
        case = load_case(template, pairs(settings, scheduler))
        report, written = run_study(study, case, folder, runner)
    copy = folder / template.name
    edited = copy.exists() and copy.read_bytes() != example
    copied = publish(folder, {copy.name: [example]}, inputs=[copy] if edited else [])
    print_summary(report, ["The example's policies are synthetic.", *case.notes, *report.notes], {**copied, **written})
