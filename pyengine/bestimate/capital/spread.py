"""Spread risk on bonds, Articles 176 and 180."""

from bestimate.assets.holdings import UNRATED, Holdings
from bestimate.books.stresses import SpreadFall
from bestimate.curves.curve import Curve
from bestimate.rules.figures import STATUTORY, Rules


def spread_shock(step: int, duration: float, category: str = "corporate", rules: Rules = STATUTORY) -> float:
    """Article 176: a bond's fall in value, by its credit quality step and its modified duration of at least 1.

    Article 180 exempts member states in their own currency (paragraph 2), and has tables for covered bonds (1), other
    states (3) and infrastructure (11 and 14). A bond outside the steps of its own table is a corporate bond.
    """
    if category == "government":
        return 0.0
    table = rules[f"spread_{category}"]
    if step == UNRATED and category.startswith("infrastructure"):
        step = int(rules.figure("unrated_infrastructure_step"))
    if step not in table.keys:
        table = rules["spread_corporate"]
    duration = max(duration, rules.figure("shortest_spread_duration"))
    band_starts = [int(column.removeprefix("slope_")) for column in table.columns if column.startswith("slope_")]
    start = max((start for start in band_starts if start < duration), default=0)
    reached = table.cell(step, f"at_{start}") if start else 0.0
    return min(reached + table.cell(step, f"slope_{start}") * (duration - start), 1.0)


def spread_fall(holdings: Holdings, basic: Curve, rules: Rules) -> SpreadFall:
    bonds = holdings.take(holdings.is_bond)
    lines = zip(bonds.ids, bonds.quality, bonds.modified_durations(basic), bonds.category, strict=True)
    return SpreadFall({line: spread_shock(step, duration, category, rules) for line, step, duration, category in lines})
