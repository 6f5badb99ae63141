"""Check inputs: what a run would refuse before it draws any scenario."""

from bestimate.assembly.term_structure import TermStructure, term_structure
from bestimate.balance_sheet.insurer import Insurer
from bestimate.books.stresses import Repricing
from bestimate.inputs.case import Case


def check_case(case: Case) -> TermStructure:
    """The tables were checked as they were read. This builds the curves, and prices the assets on them."""
    curves = term_structure(case)
    Insurer(case.books).after(Repricing(curves.basic))
    return curves
