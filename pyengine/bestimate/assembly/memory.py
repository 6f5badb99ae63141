"""The memory that a study needs beyond its inputs.

The figures are the measured growth of the peak, rounded down, so that no run that would fit is refused.
"""

from bestimate.fund.book import FundBook
from bestimate.inputs.case import Case
from bestimate.liabilities.annuities.book import AnnuityBook
from bestimate.liabilities.unit_linked.book import UnitLinkedBook
from bestimate.machine import refuse_beyond_memory

# In bytes a scenario.
_ANNUITIES = 50
_UNITS = 140
_EACH_FUND = 80
_SHOCKED_FUND = 150
_RUIN = 900
_OUTER_SCENARIO = 600


def refuse_too_large(case: Case, study: str) -> None:
    cure = "lower scenarios or outer_scenarios" if study == "nested" else "lower scenarios"
    refuse_beyond_memory(_bytes_needed(case, study), "settings: this run", cure)


def _bytes_needed(case: Case, study: str) -> int:
    settings = case.settings
    scenarios = settings.simulation.scenarios
    funds = len(case.books_of(FundBook))
    kept = _EACH_FUND * funds
    at_its_peak = max(_SHOCKED_FUND * bool(funds), _UNITS * len(case.books_of(UnitLinkedBook)))
    has_rate_model = settings.economy.hw_sigma is not None or case.volatilities is not None
    annuities = _ANNUITIES * len(case.books_of(AnnuityBook)) * has_rate_model
    valuation = 0 if case.imported_scenarios else scenarios * (kept + max(at_its_peak, annuities))
    return {
        "run": valuation,
        "change": valuation,
        "allocate": valuation,
        "nested": max(valuation, _OUTER_SCENARIO * settings.nested.outer_scenarios),
        "ruin": _RUIN * scenarios,
    }.get(study, 0)
