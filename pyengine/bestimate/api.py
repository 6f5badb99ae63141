"""The public Python names: whole studies, and work on arrays. `docs/python.md` describes them."""

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

from bestimate.curves.curve import Curve
from bestimate.economy.hull_white import HullWhite
from bestimate.economy.paths import simulate_deflators, simulate_short_rates
from bestimate.liabilities.annuities.contracts import Annuities
from bestimate.liabilities.annuities.values import value_annuities
from bestimate.mortality.french import built_in_table
from bestimate.mortality.lives import Lives, Mortality
from bestimate.simulation.blocks import Runner

if TYPE_CHECKING:
    from bestimate.results import Differences, Result

__all__ = [
    "Annuities",
    "Curve",
    "HullWhite",
    "Lives",
    "Mortality",
    "Runner",
    "built_in_table",
    "compare_results",
    "run_case",
    "simulate_deflators",
    "simulate_short_rates",
    "value_annuities",
]


def run_case(case: str | PathLike[str] | Mapping[str, Any], study: str = "run", **settings: Any) -> "Result":
    """Run a study, as the command line does, on a workbook, a folder, or DataFrames by table name.

    `settings` override the case's own. The result has `.results`, `.tables` and `.save(folder)`. Raises InputError.
    """
    from bestimate.results import run  # brings in every study, which work on arrays should not wait for

    return run(case, study, settings)


def compare_results(a: str | PathLike[str], b: str | PathLike[str]) -> "Differences":
    """Set two folders of results side by side, as `bestimate compare` does. Raises InputError.

    The result has the DataFrames `.figures`, `.settings`, `.rules` and `.inputs`, and `.notes` and `.save(path)`.
    """
    from bestimate.results import Differences

    return Differences(a, b)
