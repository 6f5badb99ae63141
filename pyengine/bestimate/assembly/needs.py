"""The settings that a valuation needs and a case lacks, all at once."""

from collections.abc import Callable, Iterator
from functools import partial

from bestimate.assembly.curve_source import CurveSource
from bestimate.assembly.economy import NO_RATE_MODEL, heston_of, require_volatilities
from bestimate.books.book import LineOfBusiness
from bestimate.books.fixed_flows import FixedFlowBook
from bestimate.errors import InputError
from bestimate.inputs.case import Case
from bestimate.inputs.reading.findings import Findings
from bestimate.simulation.sampling import Sampling


def unmet_needs(case: Case) -> list[str]:
    messages = []
    for need in _needs(case):
        try:
            need()
        except InputError as error:
            messages.append(str(error))
    return list(dict.fromkeys(messages))


def refuse_unmet_needs(case: Case) -> None:
    findings = Findings()
    for message in unmet_needs(case):
        findings.refuse("", None, None, message)
    findings.raise_problems()


def _needs(case: Case) -> Iterator[Callable[[], object]]:
    settings = case.settings
    source = CurveSource(case)
    extrapolates_shocks = settings.regime == "2027"
    if extrapolates_shocks or source.method in ("smith-wilson", "fsp"):
        yield lambda: source.ufr
    if extrapolates_shocks or source.method == "fsp":
        yield lambda: source.fsp
    if settings.measures.transitional_weight and not settings.measures.matching_adjustment_bp:
        yield partial(settings.need, "transitional_weight", "technical_rate")
    yield partial(_check_transitionals, case)
    yield partial(_check_surplus_funds, case)

    follows_markets = any(book.line and not isinstance(book, FixedFlowBook) for book in case.books)
    if follows_markets:
        imported = case.imported_scenarios
        count = imported.bonds.shape[2] if imported else settings.simulation.scenarios
        yield partial(Sampling(settings.simulation.seed, settings.simulation.sampling).check, count)
    if follows_markets and not settings.simulation.scenario_file:
        yield partial(_need_hull_white, case)
        yield partial(heston_of, settings)

    indices = {index for book in case.books for index in book.indices}
    yield partial(require_volatilities, case, indices - {"inflation"})
    yield partial(require_volatilities, case, indices & {"inflation"})


def _check_transitionals(case: Case) -> None:
    if case.settings.own_funds.transitional_deduction and case.settings.measures.transitional_weight:
        raise InputError(
            "settings: transitional_deduction and transitional_weight exclude each other (Article 308c of the "
            "Directive); keep one"
        )


def _check_surplus_funds(case: Case) -> None:
    has_profits_to_share = any(book.line is LineOfBusiness.WITH_PROFITS for book in case.books)
    if case.settings.own_funds.surplus_funds and not has_profits_to_share:
        raise InputError("settings, surplus_funds: they come off with-profits provisions, and the case has none")


def _need_hull_white(case: Case) -> None:
    model = case.settings.economy
    if "swaptions" not in case.absent and model.hw_sigma is None:
        return
    if model.hw_a is None and model.hw_sigma is None:
        raise InputError(NO_RATE_MODEL)
    case.settings.need("Hull-White without a swaptions table", "hw_a", "hw_sigma")
