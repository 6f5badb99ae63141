"""The regulation's tables, and what the review of 2027 changes."""

from dataclasses import dataclass, replace

import numpy as np

from tests.twins.standard_formula import securitisations


@dataclass(frozen=True, kw_only=True)
class Regime:
    symmetric_corridor: float  # Article 172(4)
    steps_gained_by_sovereigns: int  # Article 182(5)
    step_of_regions: int | None  # Article 182(5a); without it, they have the factor of Article 187(4a)
    interest_with_spread: float  # Article 164(3), when rates fall
    cost_of_capital: float  # Article 39
    taper: float  # Article 37(1)
    securitisation_spreads: dict  # Article 178
    mortgage_floor: float  # Article 192(4)


RULES_2016 = Regime(
    symmetric_corridor=0.10,
    steps_gained_by_sovereigns=0,
    step_of_regions=None,
    interest_with_spread=0.5,
    cost_of_capital=0.06,
    taper=1,
    securitisation_spreads=securitisations.SPREADS_2016,
    mortgage_floor=0,
)
RULES_2027 = replace(
    RULES_2016,
    symmetric_corridor=0.13,
    steps_gained_by_sovereigns=1,
    step_of_regions=1,
    interest_with_spread=0.25,
    cost_of_capital=0.0475,
    taper=0.96,
    securitisation_spreads=securitisations.SPREADS_2027,
    mortgage_floor=0.05,
)
REGIMES = {"2016": RULES_2016, "2027": RULES_2027}

# Article 136(3). A pair that is not listed is uncorrelated.
LIFE_CORRELATIONS = {
    ("mortality", "longevity"): -0.25,
    ("mortality", "disability"): 0.25,
    ("mortality", "expense"): 0.25,
    ("mortality", "catastrophe"): 0.25,
    ("longevity", "expense"): 0.25,
    ("longevity", "revision"): 0.25,
    ("longevity", "lapse"): 0.25,
    ("disability", "expense"): 0.5,
    ("disability", "catastrophe"): 0.25,
    ("expense", "revision"): 0.5,
    ("expense", "lapse"): 0.5,
    ("expense", "catastrophe"): 0.25,
    ("lapse", "catastrophe"): 0.25,
}

# Annex IV of the Directive.
MODULE_CORRELATIONS = {
    ("market", "default"): 0.25,
    ("market", "life"): 0.25,
    ("market", "health"): 0.25,
    ("market", "nonlife"): 0.25,
    ("default", "life"): 0.25,
    ("default", "health"): 0.25,
    ("default", "nonlife"): 0.5,
    ("life", "health"): 0.25,
}

# Spread shocks in percent, by credit quality step: for durations from 0, 5, 10, 15 and 20 years, the shock at the
# start of the band and its rise for each further year.
CORPORATE_SPREADS = {  # Article 176(3)
    0: ((0, 0.9), (4.5, 0.5), (7.0, 0.5), (9.5, 0.5), (12.0, 0.5)),
    1: ((0, 1.1), (5.5, 0.6), (8.5, 0.5), (11.0, 0.5), (13.5, 0.5)),
    2: ((0, 1.4), (7.0, 0.7), (10.5, 0.5), (13.0, 0.5), (15.5, 0.5)),
    3: ((0, 2.5), (12.5, 1.5), (20.0, 1.0), (25.0, 1.0), (30.0, 0.5)),
    4: ((0, 4.5), (22.5, 2.5), (35.0, 1.8), (44.0, 0.5), (46.6, 0.5)),
    5: ((0, 7.5), (37.5, 4.2), (58.5, 0.5), (61.0, 0.5), (63.5, 0.5)),
    6: ((0, 7.5), (37.5, 4.2), (58.5, 0.5), (61.0, 0.5), (63.5, 0.5)),
    None: ((0, 3.0), (15.0, 1.7), (23.5, 1.2), (29.5, 1.2), (35.5, 0.5)),  # Article 176(4)
}
SPECIFIC_SPREADS = {
    "covered": {  # Article 180(1)
        0: ((0, 0.7), (3.5, 0.5)),
        1: ((0, 0.9), (4.5, 0.5)),
    },
    "sovereign": {  # Article 180(3)
        0: ((0, 0),),
        1: ((0, 0),),
        2: ((0, 1.1), (5.5, 0.6), (8.4, 0.5), (10.9, 0.5), (13.4, 0.5)),
        3: ((0, 1.4), (7.0, 0.7), (10.5, 0.5), (13.0, 0.5), (15.5, 0.5)),
        4: ((0, 2.5), (12.5, 1.5), (20.0, 1.0), (25.0, 1.0), (30.0, 0.5)),
        5: ((0, 4.5), (22.5, 2.5), (35.0, 1.8), (44.0, 0.5), (46.5, 0.5)),
        6: ((0, 4.5), (22.5, 2.5), (35.0, 1.8), (44.0, 0.5), (46.5, 0.5)),
    },
    "infrastructure": {  # Article 180(11)
        0: ((0, 0.64), (3.2, 0.36), (5.0, 0.36), (6.8, 0.36), (8.6, 0.36)),
        1: ((0, 0.78), (3.9, 0.43), (6.05, 0.36), (7.85, 0.36), (9.65, 0.36)),
        2: ((0, 1.0), (5.0, 0.5), (7.5, 0.36), (9.3, 0.36), (11.1, 0.36)),
        3: ((0, 1.67), (8.35, 1.0), (13.35, 0.67), (16.7, 0.67), (20.05, 0.36)),
    },
    "infrastructure_corporate": {  # Article 180(14)
        0: ((0, 0.68), (3.38, 0.38), (5.25, 0.38), (7.13, 0.38), (9.0, 0.38)),
        1: ((0, 0.83), (4.13, 0.45), (6.38, 0.38), (8.25, 0.38), (10.13, 0.38)),
        2: ((0, 1.05), (5.25, 0.53), (7.88, 0.38), (9.75, 0.38), (11.63, 0.38)),
        3: ((0, 1.88), (9.38, 1.13), (15.0, 0.75), (18.75, 0.75), (22.5, 0.38)),
    },
}

# Article 179(1) and (2), by the step of the underlying name.
CREDIT_SPREAD_RISES = {0: 0.013, 1: 0.015, 2: 0.026, 3: 0.045, 4: 0.084, 5: 0.162, 6: 0.162, None: 0.05}

# Article 192(3) to (3c): the share that is lost, and the weights of the mitigation and of the collateral.
DERIVATIVE_LOSSES = {"none": (0.9, 1, 1), "margined": (0.9, 0.5, 0.5), "cleared": (0.18, 0.5, 0.5)}

# Article 169: the fall, and the share of the symmetric adjustment that is added to it.
EQUITY_SHOCKS = {
    "type1": (0.39, 1),
    "type2": (0.49, 1),
    "infrastructure": (0.30, 0.77),
    "infrastructure_corporate": (0.36, 0.92),
}

# By credit quality step, from 0 to 6.
CONCENTRATION_THRESHOLDS = (0.03, 0.03, 0.03, 0.015, 0.015, 0.015, 0.015)  # Article 185
CONCENTRATION_FACTORS = (0.12, 0.12, 0.21, 0.27, 0.73, 0.73, 0.73)  # Article 186(1)
SOVEREIGN_CONCENTRATION_FACTORS = (0, 0, 0.12, 0.21, 0.27, 0.73, 0.73)  # Article 187(4)
DEFAULT_PROBABILITIES = (0.00002, 0.0001, 0.0005, 0.0024, 0.012, 0.042, 0.042)  # Article 199(2)

# Article 199(3).
PROBABILITY_BY_SOLVENCY_RATIO = {
    0.75: 0.042,
    0.95: 0.012,
    1.00: 0.005,
    1.22: 0.0024,
    1.25: 0.002,
    1.50: 0.001,
    1.75: 0.0005,
    1.96: 0.0001,
}

# Article 188(5), and Implementing Regulation 2015/2017.
PEGGED_TO_THE_EURO = {"DKK": 0.0039, "BGN": 0.0181, "XOF": 0.0218, "XAF": 0.0196, "KMF": 0.02}


def aggregate(charges, correlations):
    """The root of the sum, over all pairs of risks, of their correlation times their two charges."""
    squares = sum(charge**2 for charge in charges.values())
    products = sum(factor * charges[first] * charges[second] for (first, second), factor in correlations.items())
    return float(np.sqrt(squares + 2 * products))
