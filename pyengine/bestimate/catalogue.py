"""The studies. One entry here gives a study its command, its ribbon button and its template."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path

from bestimate import __version__
from bestimate.assembly.memory import refuse_too_large
from bestimate.assembly.needs import unmet_needs
from bestimate.assembly.term_structure import term_structure
from bestimate.folders import output_folder, shipped
from bestimate.inputs.case import Case, CaseProblems, load_case
from bestimate.inputs.reading.cells import Cell
from bestimate.inputs.reading.findings import InputProblems, Problem, folded
from bestimate.inputs.sources import HeldTables
from bestimate.log import record
from bestimate.reports.allocation import allocation_report
from bestimate.reports.change import change_report
from bestimate.reports.curve_pages import curve_report
from bestimate.reports.impact import impact_report
from bestimate.reports.input_check import inventory_report
from bestimate.reports.nested import nested_report
from bestimate.reports.publishing import publish
from bestimate.reports.report import Report, report_files, verdict
from bestimate.reports.ruin import ruin_report
from bestimate.reports.scenarios import scenario_report
from bestimate.reports.valuation import valuation_report
from bestimate.simulation.blocks import Runner
from bestimate.simulation.cluster import connected
from bestimate.studies.allocation import study_allocation
from bestimate.studies.change import explain_change
from bestimate.studies.check import check_case
from bestimate.studies.impact import review_impact
from bestimate.studies.nested import study_nested
from bestimate.studies.ruin import study_ruin
from bestimate.studies.scenarios import study_scenarios
from bestimate.studies.valuation import value_case


@dataclass(frozen=True)
class Wording:
    english: str
    french: str


@dataclass(frozen=True)
class Template:
    """A workbook of the `workbooks` folder."""

    name: str
    label: Wording

    @property
    def path(self) -> Path:
        return shipped("workbooks") / f"{self.name}.xlsx"


@dataclass(frozen=True)
class Study:
    command: str
    label: Wording
    help: Wording
    icon: str
    """The name of one of Office's own icons."""
    template: Template
    run: Callable[[Case, Runner], Report]


CASE = Template("case", Wording("Example case", "Cas d'exemple"))
NEXT_CLOSING = Template("next-closing", Wording("The example a quarter later", "L'exemple un trimestre plus tard"))

STUDIES = {
    study.command: study
    for study in (
        Study(
            "check",
            Wording("Check inputs", "Vérifier les données"),
            Wording(
                "List every problem that a valuation of the case would meet.",
                "Liste tous les problèmes que rencontrerait la valorisation du cas.",
            ),
            "AcceptInvitation",
            CASE,
            lambda case, runner: inventory_report(check_case(case, runner), case),
        ),
        Study(
            "run",
            Wording("Valuation", "Valorisation"),
            Wording(
                "Value a case: best estimate, SCR and solvency ratio.",
                "Valorise un cas : meilleure estimation, SCR et ratio de solvabilité.",
            ),
            "CalculateNow",
            CASE,
            lambda case, runner: valuation_report(value_case(case, runner), case),
        ),
        Study(
            "change",
            Wording("Analysis of change", "Analyse de variation"),
            Wording(
                "Explain, step by step, why the ratio has moved since the case that opening_case names.",
                "Explique, étape par étape, la variation du ratio depuis le cas que désigne opening_case.",
            ),
            "ChartTypeBarInsertGallery",
            NEXT_CLOSING,
            lambda case, runner: change_report(explain_change(case, runner), case),
        ),
        Study(
            "curve",
            Wording("Curves", "Courbes"),
            Wording(
                "Build a case's curves, or read them from EIOPA's file.",
                "Construit les courbes du cas, avec VA et chocs.",
            ),
            "ChartTypeLineInsertGallery",
            CASE,
            lambda case, runner: curve_report(term_structure(case), case),
        ),
        Study(
            "impact",
            Wording("Review impact", "Impact de la revue"),
            Wording(
                "Value a case on each curve method and each regime's shocks.",
                "Valorise le cas selon chaque méthode de courbe et chaque régime de chocs.",
            ),
            "WhatIfAnalysisMenu",
            CASE,
            lambda case, runner: impact_report(review_impact(case, runner), case),
        ),
        Study(
            "scenarios",
            Wording("Scenarios", "Scénarios"),
            Wording(
                "Calibrate, generate, validate and export economic scenarios.",
                "Calibre, génère, valide et exporte des scénarios économiques.",
            ),
            "ChartTypeXYScatterInsertGallery",
            CASE,
            lambda case, runner: scenario_report(study_scenarios(case, runner), case),
        ),
        Study(
            "ruin",
            Wording("Ruin", "Ruine"),
            Wording(
                "The probability that the annuities exhaust their assets, by mix and own funds.",
                "Probabilité de ruine des rentes, selon l'allocation et les fonds propres.",
            ),
            "ChartTypeAreaInsertGallery",
            Template("ruin", Wording("Ruin", "Ruine")),
            lambda case, runner: ruin_report(study_ruin(case, runner), case),
        ),
        Study(
            "allocate",
            Wording("Allocation", "Allocation"),
            Wording(
                "Compare a euro fund's asset mixes by profit, risk and solvency.",
                "Compare les allocations d'un fonds en euros : profit, risque et solvabilité.",
            ),
            "ChartTypePieInsertGallery",
            Template("allocation", Wording("Asset allocation", "Allocation d'actifs")),
            lambda case, runner: allocation_report(study_allocation(case, runner), case),
        ),
        Study(
            "nested",
            Wording("Nested SCR", "SCR par SdS"),
            Wording(
                "The one-year SCR by nested simulation, beside the standard formula.",
                "Le SCR à un an par simulations dans les simulations, face à la formule standard.",
            ),
            "ChartTypeColumnInsertGallery",
            Template("nested", Wording("Nested simulation", "Simulations dans les simulations")),
            lambda case, runner: nested_report(study_nested(case, runner), case),
        ),
    )
}


TEMPLATES = {
    template.name: template
    for template in (
        *(study.template for study in STUDIES.values()),
        Template("formulas", Wording("Formulas", "Formules")),
        Template("curves", Wording("Curves and shocks", "Courbes et chocs")),
        Template("annuities", Wording("Annuities and pensions", "Rentes et retraites")),
        Template("protection", Wording("Protection", "Prévoyance")),
        Template("hull-white", Wording("Hull-White", "Hull-White")),
        Template("euro-fund", Wording("Euro fund", "Fonds en euros")),
        Template("small-fund", Wording("A small euro fund", "Petit fonds en euros")),
        Template("investment-fund", Wording("Investment fund", "OPC")),
        Template("self-test", Wording("Self-test of the add-in", "Autotest du complément")),
    )
}


_EXACT = ("check", "curve", "impact")
"""The studies that draw no scenarios, and so have nothing for a cluster."""


def default_output(case: Path, study: Study) -> Path:
    return output_folder(case, study.command)


def read_case(
    study: Study, source: Path | HeldTables, overrides: Mapping[str, Cell] | None = None, base: Path | None = None
) -> Case:
    """Check inputs lists every problem, with the settings that are lacking. The other studies stop at twenty."""
    try:
        return load_case(source, overrides, base)
    except InputProblems as error:
        if study.command != "check":
            raise
        lacking = unmet_needs(error.case) if isinstance(error, CaseProblems) else []
        problems = [*error.problems, *(Problem("", None, None, text) for text in lacking)]
        count = error.count + len(lacking)
        lines = [f"{count:,} problems in the input:"] * (count > 1) + folded(problems)
        raise InputProblems("\n".join(lines), problems, count) from None


@contextmanager
def computing(study: Study, case: Case, runner: Runner) -> Iterator[tuple[Report, Runner]]:
    """The one path that the command line, the ribbon and Python all take. Any cluster is held until it is left."""
    record(f"{study.command} started, version {__version__}")
    refuse_too_large(case, study.command)
    address = case.settings.simulation.scheduler if study.command not in _EXACT else None
    with connected(address) if address else nullcontext() as cluster:
        on_cluster = replace(runner, cluster=cluster)
        report = study.run(case, on_cluster)
        record(f"{study.command} computed, checks {verdict(report.checks)}")
        yield report, on_cluster


def run_study(study: Study, case: Case, folder: Path, runner: Runner) -> tuple[Report, Mapping[str, Path]]:
    """Nothing is written until all is computed."""
    with computing(study, case, runner) as (report, on_cluster):
        runner.progress("Writing the report", 0.0)
        return report, publish(folder, report_files(report, case, on_cluster), case.files)
