"""Spread risk, Articles 175 to 180. Securitisations have a file of their own."""

import math
from collections.abc import Callable

import numpy as np

from bestimate.arrays import Flags, Floats, Integers
from bestimate.assets.bonds import ends_of
from bestimate.assets.holdings import UNRATED, Holdings
from bestimate.assets.kinds import BONDS, OF_STATES
from bestimate.assets.labels import among, coded
from bestimate.books.stresses import CreditSwapMove, SpreadFall
from bestimate.capital.bands import by_duration
from bestimate.capital.securitisation import securitisation_shocks
from bestimate.rules.figures import STATUTORY, Rules


def bond_shocks(step: int, durations: Floats, category: str, ratios: Floats, rules: Rules) -> Floats:
    """Article 176: the fall in value of bonds and loans, by credit quality step and a modified duration of at least 1.

    Article 180 exempts member states in their own currency (paragraph 2), and has tables for covered bonds (1), other
    states (3) and infrastructure (11 and 14). A bond outside the steps of its own table is a corporate bond.
    A member state's unlisted regions have the shock of another state of step 2, whatever their rating (3a).
    An unrated bond of an insurer or a bank goes by its issuer's solvency ratio (4 to 8), where that is not NaN.
    """
    if category == "government":
        return np.zeros(durations.size)
    if category == "regional":
        return by_duration(rules["spread_sovereign"], int(rules.figure("regional_step")), durations, rules)
    table = rules[f"spread_{category}"]
    if step == UNRATED and category.startswith("infrastructure"):
        step = int(rules.figure("unrated_infrastructure_step"))
    shocks = by_duration(table if step in table.keys else rules["spread_corporate"], step, durations, rules)
    if step == UNRATED and category != "sovereign":
        return np.where(np.isnan(ratios), shocks, unrated_insurer_shocks(ratios, durations, rules))
    return shocks


def spread_shock(
    step: int,
    duration: float,
    category: str = "corporate",
    rules: Rules = STATUTORY,
    *,
    solvency_ratio: float = math.nan,
) -> float:
    return float(bond_shocks(step, np.array([duration], float), category, np.array([solvency_ratio]), rules)[0])


def solvency_ratios(holdings: Holdings, rules: Rules) -> Floats:
    """Of each unrated bond's issuer, if that is an insurer or a bank, and otherwise NaN.

    A bank counts as an insurer at 100% (Article 180(8)), and so does an insurer that publishes no ratio (6 and 7).
    """
    is_stated = among(holdings.counterparty, "insurer") & ~np.isnan(holdings.solvency_ratio)
    ratios = np.where(is_stated, holdings.solvency_ratio, rules.figure("assumed_solvency_ratio"))
    is_supervised = among(holdings.counterparty, "insurer", "bank") & ~among(holdings.category, *OF_STATES)
    return np.where(holdings.of_kind(*BONDS) & (holdings.quality == UNRATED) & is_supervised, ratios, np.nan)


def unrated_insurer_shocks(ratios: Floats, durations: Floats, rules: Rules) -> Floats:
    """Article 180(4): from the shock of step 5 at a ratio of 75% to that of step 1 at 196%, linear between steps."""
    table = rules["insurer_spread_step"]
    shocks = np.zeros(durations.size)
    for step, only_that_step in zip(table.column("step"), np.eye(len(table.rows)), strict=True):
        weights = np.interp(ratios, table.column("ratio"), only_that_step)
        shocks += weights * by_duration(rules["spread_corporate"], int(step), durations, rules)
    return shocks


def _falls(holdings: Holdings, chosen: Flags, shocks_of: Callable[[Integers, int, str, Floats], Floats]) -> Floats:
    """A callable bond falls to the lower of its two shocked values, since its issuer chooses after the shock.

    What a fund has borrowed or sold short does not fall.
    """
    rows = np.flatnonzero(chosen & ~holdings.is_sold_short)
    at_end, to_end, at_call, to_call = ends_of(holdings)
    is_callable = ~np.isnan(holdings.call)
    categories, codes = coded(holdings.category)
    tables = codes[rows] * (UNRATED + 1) + holdings.quality[rows]
    falls = np.zeros(len(holdings))
    for table in np.unique(tables).tolist():
        alike = rows[tables == table]
        category, step = categories[table // (UNRATED + 1)], table % (UNRATED + 1)
        falls[alike] = shocks_of(alike, step, category, to_end[alike])
        if (calls := alike[is_callable[alike]]).size:
            if_called = at_call[calls] * (1 - shocks_of(calls, step, category, to_call[calls]))
            before = np.minimum(at_end[calls], at_call[calls])
            falls[calls] = 1 - np.minimum(at_end[calls] * (1 - falls[calls]), if_called) / before
    return falls


def fall_of_bonds(holdings: Holdings, rules: Rules) -> SpreadFall:
    """Article 176(1): bonds, loans and term deposits, but not the mortgages of Article 191."""
    ratios = solvency_ratios(holdings, rules)

    def shocks_of(rows: Integers, step: int, category: str, durations: Floats) -> Floats:
        return bond_shocks(step, durations, category, ratios[rows], rules)

    return SpreadFall(holdings.by_number(_falls(holdings, holdings.of_kind(*BONDS), shocks_of)), shock="spread")


def fall_of_securitisations(holdings: Holdings, regime: str, rules: Rules) -> SpreadFall:
    def shocks_of(rows: Integers, step: int, category: str, durations: Floats) -> Floats:
        return securitisation_shocks(step, durations, category, regime, rules)

    return SpreadFall(holdings.by_number(_falls(holdings, holdings.of_kind("securitisation"), shocks_of)))


def moves_of_credit_swaps(holdings: Holdings, rules: Rules) -> dict[str, CreditSwapMove]:
    """Article 179: the spreads under credit derivatives rise by points that follow their rating, or fall by 75%."""
    is_swap = holdings.of_kind("credit_default_swap")
    rises = rules["credit_derivative_rise"].column("rise")[holdings.underlying_quality]
    falls = rules.figure("credit_derivative_fall") * holdings.spread
    return {
        name: CreditSwapMove(holdings.by_number(fall, is_swap), shock=name)
        for name, fall in (("spread_derivatives_up", -rises), ("spread_derivatives_down", falls))
    }
