"""S.25.01, the SCR by the standard formula, and S.28.01, the MCR."""

from bestimate.analyses.templates.forms import Part, Template, row
from bestimate.capital.minimum import MinimumBases, combined_mcr, corridor, linear_mcr
from bestimate.capital.standard_formula import Solvency
from bestimate.simulation.simulated import larger, smaller

_NET = 30
_GROSS = 40
_VALUE = 100
_MODULES = (
    (10, "market", "Market"),
    (20, "default", "Counterparty default"),
    (30, "life", "Life"),
    (40, "health", "Health"),
    (50, "nonlife", "Non-life"),
)


def scr(solvency: Solvency) -> Template:
    net = solvency.net
    gross = solvency.gross
    from_gross_bscr = [
        row(120, "Adjustment for ring-fenced funds", {_VALUE: 0.0}),
        row(130, "Operational risk", {_VALUE: solvency.operational}),
        row(140, "Loss-absorbing capacity of provisions", {_VALUE: -solvency.absorbed_by_provisions}),
        row(150, "Loss-absorbing capacity of deferred taxes", {_VALUE: -solvency.absorbed_by_tax}),
        row(160, "Requirement for occupational pensions", {_VALUE: 0.0}),
        row(200, "SCR before any add-on", {_VALUE: solvency.scr}),
        row(210, "Capital add-on", {_VALUE: 0.0}),
        row(220, "Solvency capital requirement", {_VALUE: solvency.scr}, total=True),
    ]
    rows = [
        *(row(at, label, {_NET: net.modules[name], _GROSS: gross.modules[name]}) for at, name, label in _MODULES),
        row(60, "Diversification", {_NET: net.diversification(), _GROSS: gross.diversification()}),
        row(70, "Intangible asset risk", {_NET: net.intangible, _GROSS: gross.intangible}),
        row(100, "Basic SCR", {_NET: net.bscr, _GROSS: gross.bscr}, total=True),
        *(line.also_showing({_GROSS: line.cells[_VALUE]}) for line in from_gross_bscr),
        row(400, "Duration-based equity risk", {_VALUE: 0.0}),
        row(410, "Notional SCR of the remaining part", {}),
        row(420, "Notional SCR of ring-fenced funds", {}),
        row(430, "Notional SCR of matching portfolios", {}),
        row(440, "Diversification under Article 304", {}),
        row(450, "Method of the adjustment for ring-fenced funds", {}),
        row(460, "Net future discretionary benefits", {_VALUE: solvency.position.discretionary}),
    ]
    parts = [Part({_NET: "Net", _GROSS: "Gross", _VALUE: "Value"}, rows), _deferred_tax(solvency)]
    remark = "No fund is ring-fenced, and there is no add-on. R0120 to R0220 are filed in C0100 alone."
    return Template("S.25.01", "SCR, standard formula", parts, remark)


def _deferred_tax(solvency: Solvency) -> Part:
    liability = solvency.available.deferred_tax_liability
    asset = solvency.available.deferred_tax_asset
    absorbed = solvency.absorbed_by_tax
    by_reversal = smaller(absorbed, liability)
    by_profits = absorbed - by_reversal
    loss = solvency.scr + absorbed
    rows = [
        row(590, "Approach based on an average tax rate", {}),
        row(600, "Deferred tax assets", {110: asset, 120: asset + by_profits}),
        row(610, "Losses carried forward", {}, depth=1),
        row(620, "Temporary differences", {}, depth=1),
        row(630, "Deferred tax liabilities", {110: liability, 120: liability - by_reversal}),
        row(640, "Loss-absorbing capacity of deferred taxes", {130: -absorbed}, total=True),
        row(650, "Justified by the reversal of liabilities", {130: -by_reversal}, depth=1),
        row(660, "Justified by future profits", {130: -by_profits}, depth=1),
        row(670, "Justified by carry back, this year", {130: 0.0}, depth=1),
        row(680, "Justified by carry back, later years", {130: 0.0}, depth=1),
        row(690, "Largest possible capacity", {130: -solvency.inputs.tax_rate * loss}),
    ]
    return Part({110: "Before the shock", 120: "After the shock", 130: "Absorbed"}, rows, "Deferred tax")


_NON_LIFE_LINES = (
    "Medical expenses",
    "Income protection",
    "Workers' compensation",
    "Motor liability",
    "Other motor",
    "Marine, aviation and transport",
    "Fire and other damage",
    "General liability",
    "Credit and suretyship",
    "Legal expenses",
    "Assistance",
    "Miscellaneous financial loss",
    "Non-proportional health",
    "Non-proportional casualty",
    "Non-proportional marine, aviation and transport",
    "Non-proportional property",
)


def mcr(solvency: Solvency) -> Template:
    rules = solvency.inputs.rules
    bases = MinimumBases.of(solvency.position)
    linear = linear_mcr(bases, rules)
    floor, cap = corridor(solvency.scr, rules)
    non_life = [
        row(10, "Linear MCR of non-life business", {10: 0.0}, total=True),
        *(row(20 + 10 * at, label, {20: 0.0, 30: 0.0}, depth=1) for at, label in enumerate(_NON_LIFE_LINES)),
    ]
    life = [
        row(200, "Linear MCR of life business", {40: linear}, total=True),
        row(210, "With profits: guaranteed benefits", {50: larger(bases.guaranteed, 0.0)}, depth=1),
        row(220, "With profits: discretionary benefits", {50: larger(bases.discretionary, 0.0)}, depth=1),
        row(230, "Unit-linked", {50: larger(bases.linked, 0.0)}, depth=1),
        row(240, "Other life", {50: larger(bases.other, 0.0)}, depth=1),
        row(250, "Capital at risk", {60: bases.at_risk}, depth=1),
    ]
    overall = [
        row(300, "Linear MCR", {70: linear}),
        row(310, "SCR", {70: solvency.scr}),
        row(320, "Cap", {70: cap}),
        row(330, "Floor", {70: floor}),
        row(340, "Combined MCR", {70: combined_mcr(solvency.scr, bases, rules)}),
        row(350, "Absolute floor", {70: rules.figure("mcr_floor")}),
        row(400, "Minimum capital requirement", {70: solvency.mcr}, total=True),
    ]
    parts = [
        Part({10: "Result", 20: "Net best estimate", 30: "Net premiums"}, non_life),
        Part({40: "Result", 50: "Net best estimate", 60: "Net capital at risk"}, life, "Life"),
        Part({70: "Value"}, overall, "Overall"),
    ]
    return Template("S.28.01", "minimum capital requirement", parts)
