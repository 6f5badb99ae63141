"""Spread risk on bonds, Articles 176 and 180."""

import math

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import UNRATED, Holdings
from bestimate.books.stresses import SpreadFall
from bestimate.curves.curve import Curve
from bestimate.rules.figures import STATUTORY, Rules


def spread_shock(
    step: int,
    duration: float,
    category: str = "corporate",
    rules: Rules = STATUTORY,
    *,
    solvency_ratio: float = math.nan,
) -> float:
    """Article 176: a bond's fall in value, by its credit quality step and its modified duration of at least 1.

    Article 180 exempts member states in their own currency (paragraph 2), and has tables for covered bonds (1), other
    states (3) and infrastructure (11 and 14). A bond outside the steps of its own table is a corporate bond.
    An unrated bond of an insurer or a bank goes by its issuer's `solvency_ratio` (4 to 8).
    """
    if category == "government":
        return 0.0
    table = rules[f"spread_{category}"]
    if step == UNRATED and category.startswith("infrastructure"):
        step = int(rules.figure("unrated_infrastructure_step"))
    if step == UNRATED and category != "sovereign" and not math.isnan(solvency_ratio):
        return unrated_insurer_shock(solvency_ratio, duration, rules)
    if step not in table.keys:
        table = rules["spread_corporate"]
    duration = max(duration, rules.figure("shortest_spread_duration"))
    band_starts = [int(column.removeprefix("slope_")) for column in table.columns if column.startswith("slope_")]
    start = max((start for start in band_starts if start < duration), default=0)
    reached = table.cell(step, f"at_{start}") if start else 0.0
    return min(reached + table.cell(step, f"slope_{start}") * (duration - start), 1.0)


def solvency_ratios(holdings: Holdings, rules: Rules) -> Floats:
    """Of each unrated bond's issuer, if that is an insurer or a bank, and otherwise NaN.

    A bank counts as an insurer at 100% (Article 180(8)), and so does an insurer that publishes no ratio (6 and 7).
    """
    is_stated = (holdings.counterparty == "insurer") & ~np.isnan(holdings.solvency_ratio)
    ratios = np.where(is_stated, holdings.solvency_ratio, rules.figure("assumed_solvency_ratio"))
    is_supervised = np.isin(holdings.counterparty, ("insurer", "bank")) & (holdings.category != "sovereign")
    return np.where(holdings.is_bond & (holdings.quality == UNRATED) & is_supervised, ratios, np.nan)


def unrated_insurer_shock(solvency_ratio: float, duration: float, rules: Rules) -> float:
    """Article 180(4): from the shock of step 5 at a ratio of 75% to that of step 1 at 196%, linear between steps."""
    table = rules["insurer_spread_step"]
    shocks = [spread_shock(int(step), duration, rules=rules) for step in table.column("step")]
    return float(np.interp(solvency_ratio, table.column("ratio"), shocks))


def spread_fall(holdings: Holdings, basic: Curve, rules: Rules) -> SpreadFall:
    bonds = holdings.take(holdings.is_bond)
    durations = bonds.modified_durations(basic)
    ratios = solvency_ratios(bonds, rules)
    falls = {
        line: spread_shock(bonds.quality[at], durations[at], bonds.category[at], rules, solvency_ratio=ratios[at])
        for at, line in enumerate(bonds.ids)
    }
    return SpreadFall(falls)
