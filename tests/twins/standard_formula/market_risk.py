"""The market risk module (Articles 164 to 188)."""

import unicodedata
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from math import ceil, hypot

import numpy as np

from tests.twins.standard_formula import figures
from tests.twins.standard_formula.balance_sheet import Charge, charged, loss_between, worst
from tests.twins.standard_formula.rates import bond_price, bond_spread, modified_duration
from tests.twins.standard_formula.units import term_of

UNRATED_STEP = 5
SPREAD_BAND_YEARS = 5


def lines_of(sheet, *kinds):
    return [line for line in sheet.insurer.assets if line.kind in kinds]


def loss_from_falls(sheet, falls):
    return loss_between(sheet, sheet.after_falls(falls))


def interest_loss(sheet, base, shocked):
    """Articles 166(1) and 167(1). Bonds keep their spread, and the adjustments to the curve keep their size."""
    worth = dict(sheet.worth)
    for bond in lines_of(sheet, "bond"):
        worth[bond.id] = bond_price(bond, shocked.basic, bond_spread(bond, base.basic))
    for row in sheet.insurer.unit_linked:
        term = term_of(row, sheet.insurer.settings)
        worth[row.id, "bond"] *= shocked.basic.discount(term) / base.basic.discount(term)
    return loss_between(sheet, replace(sheet, worth=worth, curve=shocked.with_va))


def equity_type(line):
    """Article 168. The categories `strategic` and `long_term` each stand for a type and a holding."""
    return {None: "type2", "strategic": "type2", "long_term": "type1"}.get(line.category, line.category)


def equity_shock(category, symmetric_adjustment):
    """Article 169, for equity that is neither strategic nor long-term."""
    fall, weight = figures.EQUITY_SHOCKS[category]
    return fall + weight * symmetric_adjustment


def equity_losses(sheet, regime):
    """Articles 169 and 172(4): the loss on type 1 equity, and that on all the rest."""
    corridor = regime.symmetric_corridor
    adjustment = min(corridor, max(-corridor, sheet.insurer.settings.symmetric_adjustment))
    type_1 = {}
    others = {}
    for line in lines_of(sheet, "equity"):
        held_for_long = line.holding is not None or line.category in ("strategic", "long_term")
        shock = 0.22 if held_for_long else equity_shock(equity_type(line), adjustment)
        run = type_1 if equity_type(line) == "type1" else others
        run[line.id] = shock * line.market_value
    for row in sheet.insurer.unit_linked:
        type_1[row.id, "equity"] = equity_shock("type1", adjustment) * sheet.worth[row.id, "equity"]
    return loss_from_falls(sheet, type_1), loss_from_falls(sheet, others)


def equity_charge(type_1, others):
    """Article 168(4)."""
    return figures.aggregate({"type 1": type_1, "others": others}, {("type 1", "others"): 0.75})


def property_loss(sheet):
    """Article 174."""
    return loss_from_falls(sheet, {line.id: 0.25 * line.market_value for line in lines_of(sheet, "property")})


def issuers_solvency_ratio(bond):
    """Article 180(4) to (8), for an unrated bond. It is None for an issuer that is neither an insurer nor a bank."""
    if bond.category == "sovereign":
        return None
    if bond.counterparty_type in (None, "insurer") and bond.solvency_ratio is not None:
        return bond.solvency_ratio
    issuer = bond.counterparty_type or ("bank" if bond.category == "covered" else "other")
    return 1 if issuer in ("bank", "insurer") else None


def spread_shock(bond, duration):
    """Articles 176 and 180."""
    if bond.category == "government":
        return 0
    step = bond.rating
    if step is None and bond.category in ("infrastructure", "infrastructure_corporate"):
        step = 3
    if step is None and (ratio := issuers_solvency_ratio(bond)) is not None:
        shocks = [
            spread_shock(replace(bond, category="corporate", rating=rated), duration) for rated in (5, 4, 3, 2, 1)
        ]
        return float(np.interp(ratio, (0.75, 0.95, 1.22, 1.75, 1.96), shocks))
    bands = figures.SPECIFIC_SPREADS.get(bond.category, {}).get(step) or figures.CORPORATE_SPREADS[step]
    duration = max(1, duration)
    band = min(ceil(duration / SPREAD_BAND_YEARS), len(bands)) - 1
    at_start, each_year = bands[band]
    return min(1, (at_start + each_year * (duration - band * SPREAD_BAND_YEARS)) / 100)


def spread_loss(sheet, basic_curve):
    """Article 176(1)."""
    falls = {
        bond.id: bond.market_value * spread_shock(bond, modified_duration(bond, basic_curve))
        for bond in lines_of(sheet, "bond")
    }
    return loss_from_falls(sheet, falls)


def issuer_group(line):
    """Articles 182(1) and 190(1): one name, whatever its letter case, accents and spaces."""
    letters = unicodedata.normalize("NFKD", line.issuer or line.id).casefold()
    return "".join(letter for letter in letters if not letter.isspace() and not unicodedata.combining(letter))


def bears_no_concentration(line, regime):
    """Articles 184(3), 187(3) and 187(4)."""
    return line.category == "government" or (line.category == "sovereign" and credit_step(line, regime) in (0, 1))


def single_names(lines, regime):
    """Article 182(1). Covered bonds and property are names apart (Article 187(1) and (2))."""
    names = defaultdict(list)
    for line in lines:
        if not bears_no_concentration(line, regime):
            names[issuer_group(line), line.kind == "property", line.category == "covered"].append(line)
    return list(names.values())


def credit_step(line, regime):
    """Article 182(5) to (11), and EIOPA's Q&A 2084 for equity."""
    if line.kind != "bond":
        return UNRATED_STEP
    if line.rating is not None:
        gains = line.category == "sovereign" and line.rating >= 2
        return line.rating - regime.steps_gained_by_sovereigns if gains else line.rating
    if (ratio := issuers_solvency_ratio(line)) is None:
        return UNRATED_STEP
    return float(np.interp(ratio, (0.95, 1, 1.22, 1.75, 1.96), (5, 3.82, 3, 2, 1)))


def mean_step(lines, regime):
    """Article 182(4): weighted by value and rounded up. Fractions keep a whole step whole."""
    weighted = sum(Fraction(line.market_value) * Fraction(credit_step(line, regime)) for line in lines)
    return ceil(weighted / sum(Fraction(line.market_value) for line in lines))


def threshold_and_factor(lines, regime):
    """Articles 185 to 187, for one name."""
    if lines[0].kind == "property":
        return 0.10, 0.12
    step = mean_step(lines, regime)
    well_covered = lines[0].category == "covered" and step <= 1
    threshold = 0.15 if well_covered else figures.CONCENTRATION_THRESHOLDS[step]
    exposure = sum(line.market_value for line in lines)
    sovereign_part = sum(line.market_value for line in lines if line.category == "sovereign") / exposure
    factor = sovereign_part * figures.SOVEREIGN_CONCENTRATION_FACTORS[step]
    factor += (1 - sovereign_part) * figures.CONCENTRATION_FACTORS[step]
    return threshold, factor


def concentration_loss(sheet, regime):
    """Articles 183 and 184. One run applies each name's loss, scaled so that they add up to the root of the squares."""
    in_scope = lines_of(sheet, "bond", "equity", "property")
    assets = sum(line.market_value for line in in_scope)
    name_losses = []
    falls = {}
    for lines in single_names(in_scope, regime):
        exposure = sum(line.market_value for line in lines)
        threshold, factor = threshold_and_factor(lines, regime)
        name_losses.append(factor * max(0, exposure - threshold * assets))
        falls |= {line.id: name_losses[-1] * line.market_value / exposure for line in lines}
    scale = hypot(*name_losses) / sum(name_losses) if any(name_losses) else 0
    return loss_from_falls(sheet, {key: scale * fall for key, fall in falls.items()})


def currency_loss(sheet, currency):
    """Article 188: the worse of a rise and a fall."""
    shock = figures.PEGGED_TO_THE_EURO.get(currency, 0.25)
    lines = [line for line in sheet.insurer.assets if line.currency == currency]
    losses = {
        move: loss_from_falls(sheet, {line.id: -move * line.market_value for line in lines}) for move in (-shock, shock)
    }
    return losses[worst(losses)]


def market_correlations(direction, regime):
    """Article 164(3). Concentration is correlated with nothing."""
    rates_fall = direction == "interest_down"
    return {
        ("interest", "equity"): 0.5 if rates_fall else 0,
        ("interest", "property"): 0.5 if rates_fall else 0,
        ("interest", "spread"): regime.interest_with_spread if rates_fall else 0,
        ("equity", "property"): 0.75,
        ("equity", "spread"): 0.75,
        ("property", "spread"): 0.5,
        **{(risk, "currency"): 0.25 for risk in ("interest", "equity", "property", "spread")},
    }


def market_module(sheet, curves, regime):
    """Article 164: each shock and sub-module by name, gross and net; and the direction of rates that binds."""
    rate_losses = {
        "interest_up": interest_loss(sheet, curves.base, curves.up),
        "interest_down": interest_loss(sheet, curves.base, curves.down),
    }
    direction = worst(rate_losses)
    type_1, others = equity_losses(sheet, regime)
    currencies = sorted({line.currency for line in sheet.insurer.assets} - {"EUR"})
    losses = {
        **rate_losses,
        "equity_type_1": type_1,
        "equity_other": others,
        "property": property_loss(sheet),
        "spread": spread_loss(sheet, curves.base.basic),
        "concentration": concentration_loss(sheet, regime),
        **{f"currency_{currency}": currency_loss(sheet, currency) for currency in currencies},
    }

    def module(side):
        charges = {name: getattr(charged(change), side) for name, change in losses.items()}
        charges["interest"] = charges[direction]
        charges["equity"] = equity_charge(charges["equity_type_1"], charges["equity_other"])
        charges["currency"] = sum(charges[f"currency_{currency}"] for currency in currencies)
        risks = ("interest", "equity", "property", "spread", "concentration", "currency")
        charges["total"] = figures.aggregate(
            {risk: charges[risk] for risk in risks}, market_correlations(direction, regime)
        )
        return charges

    return Charge(gross=module("gross"), net=module("net")), direction
