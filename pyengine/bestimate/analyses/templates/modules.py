"""S.26.01 to S.26.03: the market, default and life modules."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from bestimate.analyses.holdings import largest_counterparties
from bestimate.analyses.templates.forms import Part, Row, Template, row
from bestimate.analyses.templates.sides import Sides
from bestimate.assets.labels import among
from bestimate.capital.default import charge_of_type_2, mortgage_losses
from bestimate.capital.losses import Loss, worst
from bestimate.capital.market import credit_derivative_loss
from bestimate.capital.standard_formula import Solvency
from bestimate.simulation.simulated import Amount

_NET = 60
_GROSS = 80
_COLUMNS = {
    _NET: "Net",
    _GROSS: "Gross",
    20: "Assets before",
    30: "Liabilities before",
    40: "Assets after",
    50: "Liabilities after, net",
    70: "Liabilities after, gross",
}
_NO_ASSETS = {20: 0.0, 40: 0.0}
_NO_RISK = dict.fromkeys(_COLUMNS, 0.0)
_NAMES_SHOWN = 10
_MARKET_SIMPLIFICATIONS = {
    12: "Simplifications: spread",
    14: "Simplifications: concentration",
    20: "Simplifications for captives: interest",
    30: "Simplifications for captives: spread",
    40: "Simplifications for captives: concentration",
}
_LIFE_SIMPLIFICATIONS = {
    10: "Simplifications: mortality",
    20: "Simplifications: longevity",
    30: "Simplifications: disability",
    40: "Simplifications: lapse",
    50: "Simplifications: expense",
    60: "Simplifications: catastrophe",
}


def _charges(solvency: Solvency, module: str, risk: str) -> dict[int, Amount]:
    return {_NET: solvency.net.risks[module][risk], _GROSS: solvency.gross.risks[module][risk]}


def _totals(solvency: Solvency, module: str, number: int, label: str) -> Iterator[Row]:
    net = solvency.net
    gross = solvency.gross
    yield row(number, "Diversification", {_NET: net.diversification(module), _GROSS: gross.diversification(module)})
    yield row(number + 100, label, {_NET: net.modules[module], _GROSS: gross.modules[module]}, total=True)


def _simplifications(labels: Mapping[int, str]) -> Iterator[Row]:
    """Left blank: they are the insurer's own declarations, in the filing tool's codes."""
    return (row(number, label, {}) for number, label in labels.items())


def _market_sides(solvency: Solvency, shock: str) -> Sides:
    scenarios = solvency.revaluations.market_scenarios
    return Sides.of(solvency.position, [loss for scenario, loss in scenarios.items() if scenario.shock == shock])


def market_risk(solvency: Solvency) -> Template:
    concentration = _market_sides(solvency, "concentration")
    rows = [
        *_simplifications(_MARKET_SIMPLIFICATIONS),
        row(100, "Interest", _charges(solvency, "market", "interest")),
        row(110, "Interest down", _market_sides(solvency, "interest_down").cells, depth=1),
        row(120, "Interest up", _market_sides(solvency, "interest_up").cells, depth=1),
        *sorted(_equity(solvency), key=lambda line: line.number),
        row(300, "Property", _market_sides(solvency, "property").cells),
        *_spread(solvency),
        row(
            500, "Concentration", {20: concentration.assets.sum(), _NET: concentration.net, _GROSS: concentration.gross}
        ),
        *_currency(solvency),
        *_totals(solvency, "market", 700, "Total market risk"),
    ]
    remark = (
        "Liabilities are best estimates less recoverables. Rows of one scenario share its loss by their assets' fall."
    )
    return Template("S.26.01", "market risk", [Part(_COLUMNS, rows)], remark)


def _equity(solvency: Solvency) -> Iterator[Row]:
    lines = solvency.position.insurer.holdings_and_units
    everything = np.ones(len(lines), dtype=bool)
    holdings = [among(lines.holding, word) | among(lines.category, word) for word in ("strategic", "long_term")]
    categories = [among(lines.category, word) for word in ("infrastructure_corporate", "infrastructure")]
    type_2, corporates, infrastructure = _market_sides(solvency, "equity_other").split([everything, *categories])

    def by_holding(name: str, sides: Sides, *numbers: int) -> Iterator[Row]:
        yield row(numbers[0], name, sides.cells, depth=1)
        labels = (f"{name}: ordinary", f"{name}: strategic", f"{name}: long-term")
        for number, label, part in zip(numbers[1:], labels, sides.split([everything, *holdings]), strict=True):
            yield row(number, label, part.assets_alone, depth=2)

    yield row(200, "Equity", _charges(solvency, "market", "equity"))
    yield from by_holding("Type 1", _market_sides(solvency, "equity_type_1"), 210, 221, 230, 231)
    yield row(240, "Type 1: duration-based", _NO_ASSETS, depth=2)
    yield from by_holding("Type 2", type_2, 250, 261, 270, 271)
    yield row(280, "Type 2: duration-based", _NO_ASSETS, depth=2)
    yield from by_holding("Infrastructure corporates", corporates, 291, 293, 294, 295)
    yield from by_holding("Infrastructure", infrastructure, 292, 296, 297, 298)


def _spread(solvency: Solvency) -> Iterator[Row]:
    lines = solvency.position.insurer.holdings_and_units

    def by_category(sides: Sides, *categories: str) -> list[Sides]:
        return sides.split([np.ones(len(lines), dtype=bool), *(among(lines.category, word) for word in categories)])

    bonds = _market_sides(solvency, "spread_bonds")
    other_bonds, infrastructure, corporates = by_category(bonds, "infrastructure", "infrastructure_corporate")
    securitisations = _market_sides(solvency, "spread_securitisations")
    others, senior, junior, repackaged = by_category(
        securitisations, "sts_senior", "sts_non_senior", "resecuritisation"
    )
    derivatives = credit_derivative_loss(solvency.revaluations.market)

    yield row(400, "Spread", _charges(solvency, "market", "spread"))
    yield row(410, "Bonds and loans", bonds.cells, depth=1)
    yield row(412, "Other than infrastructure", other_bonds.cells, depth=2)
    yield row(413, "Infrastructure", infrastructure.cells, depth=2)
    yield row(414, "Infrastructure corporates", corporates.cells, depth=2)
    yield row(420, "Credit derivatives", {_NET: derivatives.net, _GROSS: derivatives.gross}, depth=1)
    yield row(430, "Spreads down", _market_sides(solvency, "spread_derivatives_down").cells, depth=2)
    yield row(440, "Spreads up", _market_sides(solvency, "spread_derivatives_up").cells, depth=2)
    yield row(450, "Securitisations", securitisations.cells, depth=1)
    yield row(461, "Senior STS", senior.cells, depth=2)
    yield row(462, "Non-senior STS", junior.cells, depth=2)
    yield row(480, "Resecuritisations", repackaged.cells, depth=2)
    yield row(481, "Other securitisations", others.cells, depth=2)
    yield row(482, "Transitional type 1", _NO_RISK, depth=2)
    yield row(483, "Guaranteed STS", _NO_RISK, depth=2)


def _currency(solvency: Solvency) -> Iterator[Row]:
    """Each currency stands in the row of its worse direction."""
    scenarios = solvency.revaluations.market_scenarios
    by_currency: dict[str, dict[str, Loss]] = {}
    for (shock, currency), loss in scenarios.items():
        if shock.startswith("currency_"):
            by_currency.setdefault(currency, {})[shock] = loss

    def sides(direction: str) -> Sides:
        chosen = [losses[direction] for losses in by_currency.values() if worst(losses, *losses) == direction]
        return Sides.of(solvency.position, chosen)

    yield row(600, "Currency", _charges(solvency, "market", "currency"))
    yield row(610, "Foreign currencies up", sides("currency_up").cells, depth=1)
    yield row(620, "Foreign currencies down", sides("currency_down").cells, depth=1)


def default_risk(solvency: Solvency) -> Template:
    inputs = solvency.inputs
    held = solvency.position.insurer.holdings
    largest = largest_counterparties(solvency.revaluations, inputs)
    names = [row(110 + 10 * at, f"Single name {at + 1}", {}, depth=1) for at in range(_NAMES_SHOWN)]
    for at, name in enumerate(largest.names[:_NAMES_SHOWN]):
        cells = {50: float(largest.losses[at]), 60: float(largest.probabilities[at])}
        names[at] = replace(names[at], label=name, cells=cells, is_users_label=True)
    on_mortgages = mortgage_losses(held.market_value, held.property_value, held.guarantee, inputs.regime, inputs.rules)
    type_1 = solvency.revaluations.default["default_type_1"].gross
    type_2 = charge_of_type_2(held, inputs.regime, inputs.rules)
    gross = solvency.gross.modules["default"]
    rows = [
        *_simplifications({10: "Simplifications"}),
        row(100, "Type 1 exposures", {80: type_1}),
        *names,
        row(300, "Type 2 exposures", {80: type_2}),
        row(310, "Overdue from intermediaries", {50: held.total("overdue_receivable")}, depth=1),
        row(320, "All others", {50: held.total("receivable") + on_mortgages[held.of_kind("mortgage")].sum()}, depth=1),
        row(330, "Diversification", {80: gross - type_1 - type_2}),
        row(400, "Total counterparty default risk", {70: solvency.net.modules["default"], 80: gross}, total=True),
    ]
    columns = {50: "Loss given default", 60: "Probability of default", 70: "Net", 80: "Gross"}
    part = Part(columns, rows, shares=(60,))
    return Template("S.26.02", "counterparty default risk", [part], "The names are not in templates.csv.")


def life_risk(solvency: Solvency) -> Template:
    def sides(shock: str) -> Sides:
        return Sides.of(solvency.position, [solvency.revaluations.life[shock]])

    # A charge that was worked out elsewhere is shown as a rise in liabilities.
    stated = solvency.inputs.disability_charge
    modelled = sides("disability")
    fall = float(modelled.falls.sum())
    disability = replace(
        modelled,
        net_rise=max(modelled.net_rise, -fall) + stated,
        gross_rise=max(modelled.gross_rise, -fall) + stated,
        net=modelled.net + stated,
        gross=modelled.gross + stated,
    )
    rows = [
        *_simplifications(_LIFE_SIMPLIFICATIONS),
        row(100, "Mortality", sides("mortality").cells),
        row(200, "Longevity", sides("longevity").cells),
        row(300, "Disability", disability.cells),
        row(400, "Lapse", _charges(solvency, "life", "lapse")),
        row(410, "Lapse up", sides("lapse_up").cells, depth=1),
        row(420, "Lapse down", sides("lapse_down").cells, depth=1),
        row(430, "Lapse mass", sides("lapse_mass").cells, depth=1),
        row(500, "Expense", sides("expense").cells),
        row(600, "Revision", sides("revision").cells),
        row(700, "Catastrophe", sides("catastrophe").cells),
        *_totals(solvency, "life", 800, "Total life risk"),
        row(1000, "The insurer's own factor for revision risk", {}),
    ]
    remark = "Liabilities are the best estimates, less recoverables, of the books that the shock moves."
    return Template("S.26.03", "life risk", [Part(_COLUMNS, rows)], remark)
