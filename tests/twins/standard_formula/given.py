"""What is taken from the product: its life tables, and its scenarios so that both sides use the same random numbers."""

from functools import lru_cache
from types import SimpleNamespace

import numpy as np

from bestimate.api import Curve, HullWhite, built_in_table
from bestimate.economy.risk_neutral import Economy, RiskNeutral
from bestimate.economy.scenarios import yearly_times
from bestimate.simulation.sampling import Sampling
from tests.twins.standard_formula.insurer import VALUATION_YEAR

TABLES = {"M": "TGH05", "F": "TGF05"}
LONGEST_BOND_YEARS = 40


def survivors(sex, age):
    """The survivors by whole age, in the generation of someone of that age today."""
    table = built_in_table(TABLES[sex])
    return table.survivors[VALUATION_YEAR - int(age) - table.first_generation]


@lru_cache(maxsize=8)
def scenarios(settings, curve, longest_term):
    """Paths by date and scenario, and zero-coupon prices by date, term and scenario."""
    rates = HullWhite(Curve(curve.maturities, curve.spots), settings.hw_a, settings.hw_sigma)
    economy = Economy(
        rates,
        equity_volatility=settings.equity_volatility,
        property_volatility=settings.property_volatility,
        inflation=settings.inflation,
        inflation_volatility=settings.inflation_volatility,
    )
    generator = RiskNeutral(economy, yearly_times(settings.horizon), Sampling(settings.seed, settings.sampling))
    block = generator.block(0, settings.scenarios)
    return SimpleNamespace(
        deflator=block.deflator,
        equity=block.equity,
        real_estate=block.real_estate,
        price_index=block.price_index,
        zero_coupons=block.zero_coupons(np.arange(longest_term + 1.0)),
    )
