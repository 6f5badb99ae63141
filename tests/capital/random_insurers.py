"""Varied small insurers, drawn from a seed.

Amounts are in hundreds of millions, so that the MCR is not always at its floor.
"""

from dataclasses import replace

from tests.capital.draws import Draw
from tests.capital.random_assets import mixed_investments, other_assets, state_bonds
from tests.capital.random_policies import LAPSE_LAWS, annuity, cash_flows, euro_fund, saving, savings, unit_contract
from tests.twins.standard_formula.insurer import (
    Asset,
    Insurer,
    Quote,
    Settings,
)
from workbooks.scripts.market import LLFR_WEIGHTS, SWAPS


def quotes(draw):
    """The euro swaps of the examples, or the same much lower, with negative rates at first, or higher."""
    shift = draw.among(0, 0, -0.025, 0.015)
    return tuple(
        Quote(maturity=maturity, rate=round(rate + shift, 6), llfr_weight=LLFR_WEIGHTS.get(maturity, 0))
        for maturity, rate in SWAPS.items()
    )


def curve_settings(draw, has_fixed_books):
    """The matching adjustment goes with neither the VA nor the transitional rate."""
    fitted = {"ufr": 0.033, "cra_bp": 10, "round_curve": draw.chance(0.5)}
    if has_fixed_books and draw.chance(0.2):
        return fitted | {"matching_adjustment_bp": draw.randint(20, 90)}
    fitted["va_bp"] = draw.among(0, 25, 25)
    if has_fixed_books and draw.chance(0.4):
        fitted["technical_rate"] = draw.between(0.01, 0.055)
        fitted["transitional_weight"] = draw.among(0, 0.375, 0.375)
    return fitted


def annuity_settings(draw):
    return {
        "expense_per_policy": draw.sometimes(20, 120),
        "expense_per_payment": draw.sometimes(1, 5),
        "expense_rate": draw.sometimes(0.005, 0.03),
        "expense_inflation": draw.sometimes(0.01, 0.03, otherwise=None),
        "revisable_share": draw.sometimes(0.1, 1),
    }


def simulation_settings(draw):
    return {
        "hw_a": draw.between(0.02, 0.1),
        "hw_sigma": draw.between(0.004, 0.011),
        "equity_volatility": draw.between(0.12, 0.22),
        "property_volatility": draw.between(0.05, 0.12),
        "inflation": draw.between(0.01, 0.03),
        "inflation_volatility": draw.among(0, 0.01),
        "horizon": draw.among(10, 10, 12, 15, 20),
        "scenarios": draw.among(128, 128, 256),
        "seed": draw.randint(1, 10_000),
        "sampling": draw.among("plain", "antithetic"),
        "fixed_expense_share": draw.sometimes(0.1, 0.8),
    }


def capital_settings(draw, size):
    earned_premiums = draw.sometimes(0.02 * size, 0.3 * size, otherwise=None)
    return {
        "tax_rate": draw.among(0, 0.25, 0.25, 0.3),
        "deferred_tax_liability": draw.sometimes(0, 0.08 * size, otherwise=None, probability=0.2),
        "justified_tax_relief": size * draw.sometimes(0.002, 0.05, probability=0.3),
        "other_liabilities": size * draw.sometimes(0.002, 0.02),
        "symmetric_adjustment": draw.among(0, draw.between(-0.1, 0.1), -0.12, 0.125),
        "disability_charge": size * draw.sometimes(0.001, 0.01, probability=0.3),
        "health_charge": size * draw.sometimes(0.001, 0.02, probability=0.3),
        "nonlife_charge": size * draw.sometimes(0.001, 0.02, probability=0.3),
        "earned_premiums": earned_premiums,
        "previous_premiums": earned_premiums and draw.sometimes(0.5 * earned_premiums, earned_premiums, otherwise=None),
    }


def with_a_large_fund(seed, rows):
    """A random insurer with one fund, split into more rows than the product shocks one at a time."""
    insurer = random_insurer(seed, simulated=True)
    (fund,) = insurer.funds
    draw = Draw(seed)
    reserves = draw.split(sum(row.reserve for row in insurer.savings), rows)
    many = tuple(
        saving(draw, f"r{at}", fund.fund, reserve, draw.among(0, 0, 0.015, 0.03), draw.chance(0.6))
        for at, reserve in enumerate(reserves)
    )
    return replace(insurer, savings=many, lapses=LAPSE_LAWS)


def random_insurer(seed, simulated):
    """With `simulated` it has funds or units, and perhaps annuities and fixed flows; without, only those."""
    draw = Draw(f"{seed} {simulated}")
    cautious = draw.chance(0.4)
    size = 1e9 if cautious else draw.among(2e7, 3e8, 1e9)
    investments = state_bonds if cautious else mixed_investments
    settings = capital_settings(draw, size)
    tables = {}
    lines = []

    fixed_books = draw.among(["annuities"], ["annuities"], ["annuities", "cash_flows"], ["cash_flows"])
    if simulated and draw.chance(0.6):
        fixed_books = []
    fixed_size = size * (0.3 if simulated else 1)
    if "annuities" in fixed_books:
        amounts = draw.split(fixed_size, draw.randint(1, 3))
        tables["annuities"] = tuple(annuity(draw, f"A{at}", amount) for at, amount in enumerate(amounts))
        settings |= annuity_settings(draw)
    if "cash_flows" in fixed_books:
        tables["cash_flows"] = cash_flows(draw, fixed_size)
    settings |= curve_settings(draw, bool(fixed_books))

    if simulated:
        settings |= simulation_settings(draw)
        fund_names = draw.among([], ["general"], ["general"], ["general"], ["general", "pensions"])
        tables["funds"] = tuple(euro_fund(draw, name, size) for name in fund_names)
        tables["savings"] = tuple(row for name in fund_names for row in savings(draw, name, size))
        if any(row.lapse_law for row in tables["savings"]):
            tables["lapses"] = LAPSE_LAWS
        for fund in tables["funds"]:
            owed = size + fund.ppe + fund.capitalisation_reserve + fund.pdd + fund.pre + fund.paf
            lines += [line | {"fund": fund.fund} for line in investments(draw, owed * draw.between(1.001, 1.05))]
        if not fund_names or draw.chance(0.5):
            values = draw.split(0.5 * size, draw.randint(1, 3))
            tables["unit_linked"] = tuple(
                unit_contract(draw, f"U{at}", value, settings["horizon"]) for at, value in enumerate(values)
            )

    lines += investments(draw, size * draw.between(0.05, 0.3) + fixed_size * len(fixed_books))
    lines += other_assets(draw, size)
    assets = tuple(Asset(id=f"L{at}", **line) for at, line in enumerate(lines))
    return Insurer(settings=Settings(**settings), curve=quotes(draw), assets=assets, **tables)
