"""The falls in value that the market module applies to assets."""

import numpy as np

from bestimate.arrays import Floats
from bestimate.assets.holdings import UNRATED, Holdings
from bestimate.rules.figures import STATUTORY, Rules

_BAND_YEARS, _LAST_BAND = 5, 4
_UNRATED_INFRASTRUCTURE, _UNRATED_EXPOSURE, _BEST_COVERED = 3, 5, 1


def spread_shock(step: int, duration: float, category: str = "corporate", rules: Rules = STATUTORY) -> float:
    """A bond outside the steps of its own table is charged as a corporate bond."""
    if category == "government":
        return 0.0
    table = rules[f"spread_{category}"]
    if step == UNRATED and category.startswith("infrastructure"):
        step = _UNRATED_INFRASTRUCTURE
    if step not in table.keys:
        table = rules["spread_corporate"]
    duration = max(duration, 1.0)
    start = _BAND_YEARS * min(int(np.ceil(duration / _BAND_YEARS)) - 1, _LAST_BAND)
    reached = table.cell(step, f"at_{start}") if start else 0.0
    return min(reached + table.cell(step, f"slope_{start}") * (duration - start), 1.0)


def within_corridor(adjustment: float, regime: str, rules: Rules = STATUTORY) -> float:
    corridor = rules["by_regime"].cell(regime, "corridor")
    return min(max(adjustment, -corridor), corridor)


def symmetric_adjustment(index: float, mean: float, regime: str, rules: Rules = STATUTORY) -> float:
    excess = index / mean - 1 - rules.figure("symmetric_trend")
    return within_corridor(rules.figure("symmetric_share") * excess, regime, rules)


def equity_shock(category: str, adjustment: float, rules: Rules = STATUTORY) -> float:
    return rules["equity_shock"].cell(category, "shock") + rules["equity_shock"].cell(category, "weight") * adjustment


def currency_shock(foreign: str, local: str, rules: Rules = STATUTORY) -> float:
    pegs = rules["currency_pegs"]
    pegged = [pegs.cell(key, "shock") for key in (foreign + local, local + foreign) if key in pegs.keys]
    return 0.0 if foreign == local else pegged[0] if pegged else rules.figure("currency_shock")


def excess_charge(exposure: float, assets: float, step: int, treatment: str = "", rules: Rules = STATUTORY) -> float:
    """Of one single name. Its treatment is covered, sovereign, property, or none."""
    table, step = rules["credit_quality"], _UNRATED_EXPOSURE if step == UNRATED else step
    threshold, factor = (
        table.cell(step, "threshold"),
        table.cell(step, "sovereign_factor" if treatment == "sovereign" else "factor"),
    )
    if treatment in ("covered", "property"):
        threshold = rules.figure(f"{treatment}_threshold")
    return (rules.figure("property_factor") if treatment == "property" else factor) * max(
        exposure - threshold * assets, 0.0
    )


def concentration_losses(holdings: Holdings, rules: Rules = STATUTORY) -> tuple[float, Floats]:
    """The root of the names' summed squares, and that loss spread over the lines as a share of each."""
    values = holdings.market_value
    in_scope = holdings.is_bond | np.isin(holdings.kind, ("equity", "property"))
    steps = np.where(holdings.quality == UNRATED, _UNRATED_EXPOSURE, holdings.quality)
    special = (holdings.category == "sovereign") | ((holdings.category == "covered") & (steps <= _BEST_COVERED))
    treatments = np.where(holdings.kind == "property", "property", np.where(special, holdings.category, ""))
    names: dict[tuple[str, str], list[int]] = {}
    for at in np.flatnonzero(in_scope & (holdings.category != "government") & (values > 0)):
        names.setdefault((holdings.issuer[at], treatments[at]), []).append(int(at))
    assets, shares, losses = values[in_scope].sum(), np.zeros(values.size), []
    for (_, treatment), lines in names.items():
        exposure = values[lines].sum()
        step = int(np.ceil(values[lines] @ steps[lines] / exposure - 1e-9))
        losses.append(excess_charge(exposure, assets, step, treatment, rules))
        shares[lines] = losses[-1] / exposure
    charge = float(np.linalg.norm(losses))
    return charge, shares * charge / (sum(losses) or 1.0)
