"""The example's analysis of change, against the full valuations that it stands for."""

from benchmarks.measure import TWO_THREADS, Row, once, shown
from bestimate.analyses.change.steps import Step
from bestimate.assembly.opening import open_case
from bestimate.catalogue import CASE, NEXT_CLOSING
from bestimate.inputs.case import load_case
from bestimate.reports.change import change_report
from bestimate.reports.report import report_files
from bestimate.studies.change import explain_change


def against_valuations() -> list[Row]:
    """A valuation here is the standard formula alone, on a case that is read already, with no template or report."""
    cases = [load_case(template.path) for template in (CASE, NEXT_CLOSING)]
    valuations = []

    def value_both() -> None:
        for case in cases:
            open_case(case, TWO_THREADS).solvency(TWO_THREADS)

    def explain() -> None:
        case = load_case(NEXT_CLOSING.path)
        change = explain_change(case, TWO_THREADS)
        report_files(change_report(change, case), case, TWO_THREADS)
        valuations.append(sum(map(change.was_run, Step)))

    value_both()  # compiles what is not yet in the cache
    before = once(value_both) + once(value_both)
    whole = once(explain)
    each = (before + once(value_both) + once(value_both)) / 8
    detail = f"{shown(whole)} against {valuations[0]} valuations of {shown(each)}"
    return [Row("Analysis of change: over its valuations", whole / (valuations[0] * each), 1.1, detail, at_most=True)]
