"""The market risk module (Articles 164 to 188)."""

import unicodedata
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from math import ceil, hypot
from typing import NamedTuple

import numpy as np

from tests.twins.standard_formula import debt, derivatives, figures
from tests.twins.standard_formula.balance_sheet import Charge, called_bonds, charged, debt_values, loss_between, worst
from tests.twins.standard_formula.units import term_of

UNRATED_STEP = 5
SPREAD_BAND_YEARS = 5
BONDS_AND_LOANS = ("bond", "floating_rate_note", "loan", "term_deposit")


class Run(NamedTuple):
    """One scenario: what each line loses in it, and the loss of own funds."""

    falls: dict
    loss: Charge


def lines_of(sheet, *kinds):
    return [line for line in sheet.lines if line.kind in kinds]


def run(sheet, falls, **changes):
    """`changes` are what else the scenario does to the balance sheet."""
    falls = derivatives.recognised(sheet.lines, falls)
    after = sheet.after_falls(falls)
    if any(getattr(sheet, name) != state for name, state in changes.items()):
        after = replace(after, **changes)
    return Run(falls, loss_between(sheet, after))


def stated_falls(sheet, stress, currency=None):
    """Those of the lines of the kind `other`."""
    lines = [line for line in lines_of(sheet, "other") if currency in (None, line.currency)]
    return {line.id: line.market_value - value for line in lines for name, value in line.shocked if name == stress}


def derivative_fall(sheet, line, rates=None, shares=1, **changes):
    before = derivatives.price(line, sheet.today, sheet.today)
    return before - derivatives.price(replace(line, **changes), rates or sheet.today, sheet.today, shares)


def debt_falls(sheet, values):
    return {line.id: line.market_value - min(values[line.id].values()) for line in sheet.lines if line.id in values}


def interest_run(sheet, shocked, direction, currency):
    """Articles 166(1) and 167(1), for one currency. Bonds keep their spread, and the curve's adjustments their size."""
    today = sheet.today
    if currency == "EUR":
        rates = replace(shocked, foreign=today.foreign)
    elif currency in shocked.foreign:
        rates = replace(today, foreign=today.foreign | {currency: shocked.of(currency)})
    else:
        rates = today
    values = debt_values(sheet.lines, rates)
    falls = debt_falls(sheet, values) | stated_falls(sheet, direction, currency)
    falls |= {line.id: derivative_fall(sheet, line, rates) for line in lines_of(sheet, *derivatives.DERIVATIVES)}
    for row in (row for row in sheet.insurer.unit_linked if not row.look_through):
        term = term_of(row, sheet.insurer.settings)
        falls[row.id, "bond"] = sheet.worth[row.id, "bond"] * (
            1 - rates.basic.discount(term) / today.basic.discount(term)
        )
    return run(sheet, falls, rates=rates, curve=rates.with_va, called=called_bonds(values))


def equity_type(line):
    """Article 168. The categories `strategic` and `long_term` each stand for a type and a holding."""
    return {None: "type2", "strategic": "type2", "long_term": "type1"}.get(line.category, line.category)


def equity_shock(category, symmetric_adjustment):
    """Article 169, for equity that is neither strategic nor long-term."""
    fall, weight = figures.EQUITY_SHOCKS[category]
    return fall + weight * symmetric_adjustment


def equity_runs(sheet, regime):
    """Articles 169 and 172(4): the loss on type 1 equity, and that on all the rest."""
    corridor = regime.symmetric_corridor
    adjustment = min(corridor, max(-corridor, sheet.insurer.settings.symmetric_adjustment))
    type_1 = stated_falls(sheet, "equity_type_1")
    others = stated_falls(sheet, "equity_other")
    prices_of_type_1, other_prices = {}, {}
    for line in lines_of(sheet, "equity", *derivatives.ON_SHARES):
        held_for_long = line.holding is not None or line.category in ("strategic", "long_term")
        shock = 0.22 if held_for_long else equity_shock(equity_type(line), adjustment)
        fall = shock * line.market_value if line.kind == "equity" else derivative_fall(sheet, line, shares=1 - shock)
        is_type_1 = equity_type(line) == "type1"
        (type_1 if is_type_1 else others)[line.id] = fall
        if line.kind != "equity":
            (prices_of_type_1 if is_type_1 else other_prices)[line.id] = 1 - shock
    for row in (row for row in sheet.insurer.unit_linked if not row.look_through):
        type_1[row.id, "equity"] = equity_shock("type1", adjustment) * sheet.worth[row.id, "equity"]
    return run(sheet, type_1, share_prices=prices_of_type_1), run(sheet, others, share_prices=other_prices)


def equity_charge(type_1, others):
    """Article 168(4)."""
    return figures.aggregate({"type 1": type_1, "others": others}, {("type 1", "others"): 0.75})


def property_run(sheet):
    """Article 174."""
    falls = {line.id: 0.25 * line.market_value for line in lines_of(sheet, "property")}
    return run(sheet, falls | stated_falls(sheet, "property"))


def issuers_solvency_ratio(bond):
    """Article 180(4) to (8), for an unrated bond. It is None for an issuer that is neither an insurer nor a bank."""
    if bond.category in ("sovereign", "regional"):
        return None
    if bond.counterparty_type in (None, "insurer") and bond.solvency_ratio is not None:
        return bond.solvency_ratio
    issuer = bond.counterparty_type or (
        "bank" if bond.category == "covered" or bond.kind == "term_deposit" else "other"
    )
    return 1 if issuer in ("bank", "insurer") else None


def spread_shock(bond, duration):
    """Articles 176 and 180."""
    if bond.category == "government":
        return 0
    if bond.category == "regional":
        return spread_shock(replace(bond, category="sovereign", rating=2), duration)
    step = bond.rating
    if step is None and bond.category in ("infrastructure", "infrastructure_corporate"):
        step = 3
    if step is None and (ratio := issuers_solvency_ratio(bond)) is not None:
        shocks = [
            spread_shock(replace(bond, category="corporate", rating=rated), duration) for rated in (5, 4, 3, 2, 1)
        ]
        return float(np.interp(ratio, (0.75, 0.95, 1.22, 1.75, 1.96), shocks))
    bands = figures.SPECIFIC_SPREADS.get(bond.category, {}).get(step) or figures.CORPORATE_SPREADS[step]
    return shock_in_bands(bands, duration)


def shock_in_bands(bands, duration):
    duration = max(1, duration)
    band = min(ceil(duration / SPREAD_BAND_YEARS), len(bands)) - 1
    at_start, each_year = bands[band]
    return min(1, (at_start + each_year * (duration - band * SPREAD_BAND_YEARS)) / 100)


def debt_spread_run(sheet, kinds, shock, other_falls):
    """A callable bond falls by its duration to each ending, and its issuer chooses afterwards."""
    values = debt_values(lines_of(sheet, *kinds), sheet.today)
    for line in lines_of(sheet, *kinds):
        for called in debt.endings(line):
            duration = debt.duration_to(line, sheet.today.of(line.currency), line.spread, called)
            values[line.id][called] *= 1 - shock(line, duration)
    return run(sheet, debt_falls(sheet, values) | other_falls)


def spread_runs(sheet, regime):
    """Articles 176, 178 and 179."""

    def securitisation_shock(line, duration):
        return shock_in_bands(regime.securitisation_spreads[line.category or "non_senior"][line.rating], duration)

    def credit_run(spread_of):
        swaps = lines_of(sheet, "credit_default_swap")
        return run(sheet, {line.id: derivative_fall(sheet, line, spread=spread_of(line)) for line in swaps})

    rises = figures.CREDIT_SPREAD_RISES
    return {
        "spread_bonds": debt_spread_run(sheet, BONDS_AND_LOANS, spread_shock, stated_falls(sheet, "spread")),
        "spread_securitisations": debt_spread_run(sheet, ["securitisation"], securitisation_shock, {}),
        "spread_derivatives_up": credit_run(lambda line: line.spread + rises[line.underlying_rating]),
        "spread_derivatives_down": credit_run(lambda line: 0.25 * line.spread),
    }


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
        if line.issuer is not None and not bears_no_concentration(line, regime):
            names[issuer_group(line), line.kind == "property", line.category == "covered"].append(line)
    return list(names.values())


def credit_step(line, regime):
    """Article 182(5) to (11), and EIOPA's Q&A 2084 for equity."""
    if line.kind in ("equity", "property"):
        return UNRATED_STEP
    if line.category == "regional" and regime.step_of_regions:
        return regime.step_of_regions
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
    special = {"sovereign": figures.SOVEREIGN_CONCENTRATION_FACTORS[step]}
    if not regime.step_of_regions:
        special["regional"] = figures.SOVEREIGN_CONCENTRATION_FACTORS[2]
    usual = figures.CONCENTRATION_FACTORS[step]
    return threshold, sum(line.market_value * special.get(line.category, usual) for line in lines) / exposure


def concentration_run(sheet, regime):
    """Articles 183 and 184. One run applies each name's loss, scaled so that they add up to the root of the squares."""
    kinds = (*BONDS_AND_LOANS, "securitisation", "equity", "property", "other")
    in_scope = [line for line in lines_of(sheet, *kinds) if not line.in_units]
    assets = sum(line.market_value for line in in_scope)
    name_losses = []
    falls = {}
    for lines in single_names(in_scope, regime):
        exposure = sum(line.market_value for line in lines)
        threshold, factor = threshold_and_factor(lines, regime)
        name_losses.append(factor * max(0, exposure - threshold * assets))
        falls |= {line.id: name_losses[-1] * line.market_value / exposure for line in lines}
    scale = hypot(*name_losses) / sum(name_losses) if any(name_losses) else 0
    return run(sheet, {key: scale * fall for key, fall in falls.items()})


def currency_run(sheet, currency, stress):
    """Article 188. Of a forward, only the foreign leg moves."""
    shock = figures.PEGGED_TO_THE_EURO.get(currency, 0.25) * (1 if stress == "currency_down" else -1)
    falls = {}
    for line in (line for line in sheet.lines if line.currency == currency):
        exposure = derivatives.foreign_leg(line, sheet.today) if line.kind == "currency_forward" else line.market_value
        falls[line.id] = shock * exposure
    return run(sheet, falls | stated_falls(sheet, stress, currency), exchange_rates={currency: 1 - shock})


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


def market_runs(sheet, curves, regime):
    """Each scenario, by its shock and its currency, which is None where it has none."""
    type_1, others = equity_runs(sheet, regime)
    by_shock = {
        "equity_type_1": type_1,
        "equity_other": others,
        "property": property_run(sheet),
        **spread_runs(sheet, regime),
        "concentration": concentration_run(sheet, regime),
    }
    runs = {(shock, None): scenario for shock, scenario in by_shock.items()}
    for direction, shocked in (("interest_up", curves.up), ("interest_down", curves.down)):
        for currency in sorted({"EUR", *shocked.foreign, *(line.currency for line in lines_of(sheet, "other"))}):
            runs[direction, currency] = interest_run(sheet, shocked, direction, currency)
    for currency in sorted({line.currency for line in sheet.lines} - {"EUR"}):
        for stress in ("currency_down", "currency_up"):
            runs[stress, currency] = currency_run(sheet, currency, stress)
    return runs


def market_module(runs, regime):
    """Article 164: each shock and sub-module by name, gross and net; and the direction of rates that binds."""
    losses = {shock: scenario.loss for (shock, currency), scenario in runs.items() if currency is None}
    for way in ("interest_up", "interest_down"):  # Article 165(1)
        by_currency = [charged(scenario.loss) for (shock, _), scenario in runs.items() if shock == way]
        losses[way] = Charge(*map(sum, zip(*by_currency, strict=True)))
    currencies = [currency for shock, currency in runs if shock == "currency_down"]
    for currency in currencies:
        moves = {stress: runs[stress, currency].loss for stress in ("currency_down", "currency_up")}
        losses[f"currency_{currency}"] = moves[worst(moves)]
    direction = worst({way: losses[way] for way in ("interest_up", "interest_down")})
    credit_move = worst({way: losses[way] for way in ("spread_derivatives_up", "spread_derivatives_down")})

    def module(side):
        charges = {name: getattr(charged(change), side) for name, change in losses.items()}
        charges["interest"] = charges[direction]
        charges["equity"] = equity_charge(charges["equity_type_1"], charges["equity_other"])
        charges["spread"] = charges["spread_bonds"] + charges["spread_securitisations"] + charges[credit_move]
        charges["currency"] = sum(charges[f"currency_{currency}"] for currency in currencies)
        risks = ("interest", "equity", "property", "spread", "concentration", "currency")
        charges["total"] = figures.aggregate(
            {risk: charges[risk] for risk in risks}, market_correlations(direction, regime)
        )
        return charges

    return Charge(gross=module("gross"), net=module("net")), direction
