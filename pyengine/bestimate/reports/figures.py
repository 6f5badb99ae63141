"""How a figure is named and shown, in the report and in results.json."""

from collections.abc import Mapping
from typing import Any

from bestimate.analyses.side_runs import Outcome
from bestimate.reports.pages import Figure
from bestimate.reports.styles import MONEY
from bestimate.simulation.estimates import Estimate
from bestimate.simulation.simulated import Simulated

_NAMES = {
    "nonlife": "Non-life",
    "va": "VA",
    "2016": "Rules of 2016",
    "default": "Counterparty default",
    "intangible": "Intangible assets",
    "bscr": "BSCR",
}


def named(key: str) -> str:
    return _NAMES.get(key) or key[0].upper() + key[1:].replace("_", " ")


def figure_of(label: str, estimate: Estimate, number_format: str = MONEY) -> Figure:
    return Figure(label, estimate.value, number_format, estimate.standard_error)


def simulated(
    label: str, figure: Simulated, number_format: str = MONEY, total: bool = False, indent: int = 0
) -> Figure:
    """An error that is only rounding is not shown."""
    error = figure.standard_error if figure.standard_error > 1e-12 * abs(figure.value) else None
    return Figure(label, figure.value, number_format, error, total=total, indent=indent)


def numbers(figures: Mapping[str, Simulated]) -> dict[str, float]:
    return {name: figure.value for name, figure in figures.items()}


def estimate_results(estimate: Estimate) -> dict[str, float]:
    return {"value": estimate.value, "standard_error": estimate.standard_error}


def value_of(figure: Simulated | None) -> float | None:
    return None if figure is None else figure.value


def error_of(figure: Simulated | None) -> float | None:
    return None if figure is None else figure.standard_error


def outcome_results(outcome: Outcome) -> dict[str, Any]:
    return {
        "own_funds": outcome.own_funds.value,
        "scr": outcome.scr.value,
        "solvency_ratio": value_of(outcome.ratio),
        "solvency_ratio_standard_error": error_of(outcome.ratio),
    }
