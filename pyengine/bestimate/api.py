"""The public Python names for work on arrays. `docs/python.md` describes them."""

from bestimate.curves.curve import Curve
from bestimate.economy.hull_white import HullWhite
from bestimate.economy.paths import simulate_deflators, simulate_short_rates
from bestimate.liabilities.annuities.contracts import Annuities
from bestimate.liabilities.annuities.values import value_annuities
from bestimate.mortality.french import built_in_table
from bestimate.mortality.lives import Lives, Mortality
from bestimate.simulation.blocks import Runner

__all__ = [
    "Annuities",
    "Curve",
    "HullWhite",
    "Lives",
    "Mortality",
    "Runner",
    "built_in_table",
    "simulate_deflators",
    "simulate_short_rates",
    "value_annuities",
]
