"""The page of a report, and the results, that lead from the rules of 2016 to those of 2027."""

from typing import Any

from bestimate.analyses.bridge import Bridge
from bestimate.capital.basic_scr import Charges
from bestimate.capital.standard_formula import Solvency
from bestimate.reports.charts import waterfall
from bestimate.reports.figures import named, outcome_results
from bestimate.reports.pages import Field, Page, Workbook
from bestimate.reports.solvency_pages import INDENT, draw_outcomes
from bestimate.reports.styles import MONEY, PERCENT
from bestimate.simulation.simulated import Simulated

_SIGNED_MONEY = "+#,##0;-#,##0;0"
_CAUSES = {
    "curve": "the new curve",
    "va": "the new VA",
    "shocks": "the new shocks",
    "correlation": "the new correlations",
    "risk_margin": "the new risk margin",
}


def what_drives(bridge: Bridge) -> str | None:
    """One sentence, unless some step has no ratio."""
    if bridge.change is None:
        return None
    driver = bridge.driver
    if driver is None:
        return "The ratio is the same under both sets of rules, to a tenth of a point."
    points = 100 * abs(bridge.change)
    cause = _CAUSES[driver.step]
    its_points = 100 * driver.change
    detail = _on_the_charge(driver.risk, *bridge.net_charges[driver.risk]) if driver.risk else ""
    if bridge.change < 0:
        return f"The ratio falls by {points:.1f} points, above all through {cause} ({its_points:+.1f} points){detail}."
    return f"The ratio rises by {points:.1f} points, above all through {cause} ({its_points:+.1f} points){detail}."


def _on_the_charge(risk: str, old: float, new: float) -> str:
    if new > old:
        return f"; the net charge that rises most is {named(risk)}, from {old:,.0f} to {new:,.0f}"
    return f"; the net charge that falls most is {named(risk)}, from {old:,.0f} to {new:,.0f}"


def _charges(charges: Charges) -> dict[str, Simulated]:
    """Each module followed by its risks."""
    tree: dict[str, Simulated] = {}
    for module, charge in charges.modules.items():
        tree |= {module: charge, **charges.risks.get(module, {})}
    return tree | {"intangible": Simulated.of(charges.intangible), "bscr": charges.bscr}


def _side_by_side(bridge: Bridge) -> dict[str, dict[str, float]]:
    columns = {
        "gross_2016": _charges(bridge.under_2016.gross),
        "gross_2027": _charges(bridge.under_2027.gross),
        "net_2016": _charges(bridge.under_2016.net),
        "net_2027": _charges(bridge.under_2027.net),
    }
    return {risk: {title: column[risk].value for title, column in columns.items()} for risk in columns["net_2016"]}


def bridge_results(bridge: Bridge) -> dict[str, Any]:
    driver = bridge.driver
    return {
        "bridge": [{"name": name, **outcome_results(outcome)} for name, outcome in bridge.steps.items()],
        "bridge_charges": _side_by_side(bridge),
        "bridge_driver": {
            "step": driver.step if driver else None,
            "risk": driver.risk if driver else None,
            "sentence": what_drives(bridge),
        },
    }


def draw_bridge(workbook: Workbook, bridge: Bridge, summary: Page) -> None:
    page = workbook.page("Bridge", "From 2016 to 2027", "Each step keeps those above it; the last is 2027.")
    steps = list(bridge.steps.values())
    draw_outcomes(page, "From 2016 to 2027", bridge.steps, bases=[steps[0], *steps[:-1]])
    if sentence := what_drives(bridge):
        page.prose([sentence])
    _draw_charges(page, bridge)
    if ratios := list(bridge.ratios.values()):
        labels = [*map(named, bridge.steps), "Rules of 2027"]
        for host in (page, summary):
            waterfall(host, "Solvency ratio: from 2016 to 2027", labels, [*ratios, ratios[-1]], PERCENT)


def _draw_charges(page: Page, bridge: Bridge) -> None:
    """A risk that neither regime charges is left out."""
    rows = {risk: row for risk, row in _side_by_side(bridge).items() if any(row.values()) or risk == "bscr"}
    labels = [_label(risk, bridge.under_2016) for risk in rows]
    page.table(
        [
            Field("Charges", labels),
            Field("Gross, 2016", [row["gross_2016"] for row in rows.values()], MONEY),
            Field("Gross, 2027", [row["gross_2027"] for row in rows.values()], MONEY),
            Field("Net, 2016", [row["net_2016"] for row in rows.values()], MONEY),
            Field("Net, 2027", [row["net_2027"] for row in rows.values()], MONEY),
            Field("Change in net", [row["net_2027"] - row["net_2016"] for row in rows.values()], _SIGNED_MONEY),
        ],
        total_row=True,
    )


def _label(risk: str, solvency: Solvency) -> str:
    is_in_a_module = any(risk in risks for risks in solvency.gross.risks.values())
    return INDENT + named(risk) if is_in_a_module else named(risk)
