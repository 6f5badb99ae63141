"""Spread risk on securitisations, Article 178."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import UNRATED
from bestimate.capital.bands import by_duration
from bestimate.rules.figures import Rules


def securitisation_shocks(step: int, durations: Floats, category: str, regime: str, rules: Rules) -> Floats:
    """The fall in value of STS positions (paragraphs 3 to 6), of resecuritisations (7) and of others (8 and 8a).

    An unrated position that is not STS loses everything (9).
    """
    year = "2027" if regime == "2027" else "2016"
    if category == "sts_senior":
        return by_duration(rules[f"securitisation_sts_senior_{year}"], step, durations, rules)
    if category == "sts_non_senior" and step == UNRATED:
        # Paragraph 6 refers to the table of paragraph 3, the senior one, though that of paragraph 4 charges more.
        as_step = int(rules.figure("unrated_non_senior_step"))
        return by_duration(rules[f"securitisation_sts_senior_{year}"], as_step, durations, rules)
    if category == "sts_non_senior":
        return by_duration(rules[f"securitisation_sts_non_senior_{year}"], step, durations, rules)
    if step == UNRATED:
        return np.full(durations.size, rules.figure("unrated_securitisation_shock"))
    column = category if category == "resecuritisation" or year == "2027" else "before_2027"
    yearly = rules["securitisation_others"].cell(step, column)
    return np.minimum(yearly * np.maximum(durations, rules.figure("shortest_spread_duration")), 1.0)
