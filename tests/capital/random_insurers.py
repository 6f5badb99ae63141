"""Varied small insurers, drawn from a seed, and the same as CSV cases.

Amounts are in hundreds of millions, so that the MCR is not always at its floor.
"""

from dataclasses import fields, replace
from random import Random

from tests.cases import write_case
from tests.twins.standard_formula.insurer import (
    Annuity,
    Asset,
    CashFlow,
    Fund,
    Insurer,
    LapseBand,
    Quote,
    Saving,
    Settings,
    UnitContract,
)
from workbooks.scripts.market import LLFR_WEIGHTS, SWAPS

SPELLINGS = (
    ("Société Alpha", "SOCIETE ALPHA", "societe  alpha", "SociétéAlpha"),
    ("Crédit Bêta", "credit beta", "CRÉDIT BÊTA"),
    ("Gamma Re", "GAMMA RE", "GammaRe"),
    ("Delta", "delta"),
    (None,),
)
RATINGS = (0, 1, 2, 3, 4, 5, 6, None)
BOND_CATEGORIES = (
    None,
    "corporate",
    "government",
    "sovereign",
    "covered",
    "infrastructure",
    "infrastructure_corporate",
)
EQUITY_TYPES = (None, "type1", "type1", "type2", "infrastructure", "infrastructure_corporate")
CURRENCIES = ("EUR", "EUR", "EUR", "USD", "CHF", "DKK")
LAPSE_LAWS = (
    LapseBand(law="taxed", seniority=0, total=0.02, partial=0.01),
    LapseBand(law="taxed", seniority=8, total=0.12, partial=0.04),
    LapseBand(law="taxed", seniority=10, total=0.05, partial=0.02),
    # These rates reach the cap of the rise in lapses, and the limit of their fall.
    LapseBand(law="flighty", seniority=0, total=0.04, partial=0.02),
    LapseBand(law="flighty", seniority=12, total=0.45, partial=0.42),
    LapseBand(law="flighty", seniority=14, total=0.7, partial=0.1),
)


class Draw(Random):
    def between(self, low, high):
        """With six significant digits, as someone might type it."""
        return float(f"{self.uniform(low, high):.6g}")

    def chance(self, probability):
        return self.random() < probability

    def sometimes(self, low, high, otherwise=0, probability=0.5):
        return self.between(low, high) if self.chance(probability) else otherwise

    def among(self, *choices):
        return self.choice(choices)

    def issuer(self):
        return self.choice(self.choice(SPELLINGS))

    def split(self, amount, parts):
        weights = [self.uniform(0.2, 1) for _ in range(parts)]
        return [round(amount * weight / sum(weights), 2) for weight in weights]

    def mortality(self):
        if self.chance(0.5):
            return {"death_rate": self.between(0.002, 0.04)}
        return {"sex": self.among("M", "F"), "age": self.randint(40, 85)}


def bond(draw, book_value, longest):
    coupon = draw.sometimes(0.005, 0.05, probability=0.85)
    maturity = draw.among(draw.randint(1, longest), draw.between(0.3, longest))
    nominal = round(book_value * draw.between(0.95, 1.05), 2)
    price = (1 + coupon - draw.between(0.02, 0.045)) ** (0.7 * maturity)
    category = draw.choice(BOND_CATEGORIES)
    return {
        "kind": "bond",
        "market_value": round(nominal * price, 2),
        "book_value": book_value,
        "nominal": nominal,
        "coupon": coupon,
        "coupons": draw.among(1, 1, 2, 4),
        "maturity": maturity,
        "category": category,
        "rating": draw.choice((0, 1, *RATINGS) if category == "covered" else RATINGS),
        "issuer": draw.issuer(),
    }


def share(draw, book_value):
    older_category = {"category": draw.among("strategic", "long_term")}
    typed = {"category": draw.choice(EQUITY_TYPES), "holding": draw.among(None, None, "strategic", "long_term")}
    return {
        "kind": "equity",
        "market_value": round(book_value * draw.between(0.85, 1.5), 2),
        "book_value": book_value,
        "rating": draw.among(None, 1, 3),
        "issuer": draw.issuer(),
        "currency": draw.choice(CURRENCIES),
        **(older_category if draw.chance(0.2) else typed),
    }


def building(draw, book_value):
    return {
        "kind": "property",
        "market_value": round(book_value * draw.between(0.9, 1.6), 2),
        "book_value": book_value,
        "issuer": draw.issuer(),
        "currency": draw.among("EUR", "EUR", "EUR", "CHF"),
    }


def bank_account(draw, amount):
    standing = draw.among(
        {},
        {},
        {"rating": draw.randint(0, 6)},
        {"rating": draw.randint(0, 6)},
        {"counterparty_type": "bank"},
        {"counterparty_type": "state"},
        {"category": "government"},
        {"counterparty_type": "other"},
    )
    currency = draw.among("EUR", "EUR", "USD")
    return {"kind": "cash", "market_value": amount, "issuer": draw.issuer(), "currency": currency, **standing}


def recoverable(draw, amount):
    standing = draw.among(
        {},
        {"rating": draw.randint(0, 6)},
        {"counterparty_type": "insurer"},
        {"counterparty_type": "insurer", "solvency_ratio": draw.between(0.6, 2.2)},
        {"solvency_ratio": draw.between(0.6, 2.2)},
    )
    return {"kind": "reinsurance", "market_value": amount, "issuer": draw.issuer(), **standing}


def state_bonds(draw, book_value):
    """Almost riskless assets, which leave an SCR small enough for the MCR's formula or its cap to bind."""
    lines = [bond(draw, amount, longest=22) | {"category": "government"} for amount in draw.split(0.98 * book_value, 5)]
    return [*lines, bank_account(draw, 0.02 * book_value)]


def mixed_investments(draw, book_value):
    """Bonds, shares, buildings and cash whose book values add up to the one given."""
    in_shares = book_value * draw.between(0.03, 0.2)
    in_property = book_value * draw.sometimes(0.03, 0.2, probability=0.7)
    in_cash = book_value * draw.between(0.02, 0.1)
    in_bonds = book_value - in_shares - in_property - in_cash
    longest = draw.among(4, 12, 35)
    lines = [bond(draw, amount, longest) for amount in draw.split(in_bonds, draw.randint(2, 7))]
    lines += [share(draw, amount) for amount in draw.split(in_shares, draw.randint(1, 3))]
    lines += [building(draw, amount) for amount in draw.split(in_property, draw.randint(1, 2)) if amount]
    lines += [bank_account(draw, amount) for amount in draw.split(in_cash, draw.randint(1, 3))]
    return lines


def other_assets(draw, size):
    lines = [recoverable(draw, size * draw.between(0.005, 0.04)) for _ in range(draw.among(0, 1, 3))]
    for kind in ("receivable", "overdue_receivable", "intangible"):
        if draw.chance(0.4):
            lines.append({"kind": kind, "market_value": size * draw.between(0.001, 0.01)})
    return lines


def annuity(draw, name, size):
    age = draw.among(draw.randint(50, 92), draw.between(50, 92))
    amount = draw.between(2000, 12000)
    row = Annuity(
        id=name,
        sex=draw.among("M", "F"),
        age=age,
        amount=amount,
        count=round(size / amount / ((100 - age) / 2)),
        frequency=draw.among(1, 1, 4, 12),
        timing=draw.among("arrears", "advance"),
        start_age=65 if age < 63 else None,
        term=draw.among(None, None, None, 15),
        guarantee_years=draw.among(0, 0, 5),
        growth=draw.sometimes(0.005, 0.02),
    )
    if draw.chance(0.4):
        return replace(row, reversion=draw.among(0.6, 1), spouse_sex=draw.among("M", "F"), spouse_age=age - 2.5)
    return row


def cash_flows(draw, size):
    flows = [
        CashFlow(time=draw.among(draw.randint(1, 40), draw.between(0.2, 40)), amount=amount)
        for amount in draw.split(size, draw.randint(1, 4))
    ]
    if draw.chance(0.3):
        flows.append(CashFlow(time=draw.between(0.2, 3), amount=round(-0.05 * size, 2)))
    return tuple({flow.time: flow for flow in flows}.values())


def saving(draw, name, fund, reserve, guarantee, profitable):
    """A profitable row has high fees and low costs, and a loss-making one the reverse."""
    mean_reserve = draw.between(10_000, 50_000)
    costs = draw.between(0, 0.002) if profitable else draw.between(0.006, 0.02)
    lapses = {"lapse_rate": draw.between(0.01, 0.15)}
    if draw.chance(0.5):
        lapses = {"lapse_law": draw.among("taxed", "flighty"), "seniority": draw.randint(0, 11)}
    return Saving(
        id=name,
        fund=fund,
        reserve=reserve,
        count=round(reserve / mean_reserve),
        term=draw.among(None, None, draw.randint(3, 25)),
        guaranteed_rate=guarantee,
        fee=draw.between(0.007, 0.012) if profitable else draw.between(0.001, 0.005),
        profit_share=draw.among(0.85, 0.9, 1),
        premium=draw.sometimes(200, 2000, probability=0.4),
        loading=draw.sometimes(0.01, 0.04),
        commission=draw.sometimes(0.001, 0.004),
        expense=round(costs * mean_reserve, 2),
        **draw.mortality(),
        **lapses,
    )


def savings_plan(draw, row):
    """Young policies with large premiums and many lapses. Their profits come late, so a lasting rise in lapses costs
    more than a mass lapse.
    """
    premium = round(row.reserve / row.count * draw.between(0.3, 0.6), 2)
    lapse_rate = draw.between(0.2, 0.3)
    return replace(row, premium=premium, loading=0.05, lapse_rate=lapse_rate, lapse_law=None, term=None)


def savings(draw, fund, size):
    """The first two rows share a guarantee, and only the first is profitable."""
    shared_guarantee = draw.among(0, 0, 0.01, 0.025)
    rows = []
    for at, reserve in enumerate(draw.split(size, draw.among(2, 2, 3, 3, 4, 5))):
        guarantee = shared_guarantee if at < 2 else draw.among(0, 0.015, 0.04)
        profitable = at == 0 or (at > 1 and draw.chance(0.6))
        rows.append(saving(draw, f"{fund}-{at}", fund, reserve, guarantee, profitable))
    if draw.chance(0.3):
        return [savings_plan(draw, row) for row in rows]
    return rows


def euro_fund(draw, name, size):
    fund = Fund(
        fund=name,
        ppe=size * draw.sometimes(0.005, 0.06, probability=0.8),
        capitalisation_reserve=size * draw.sometimes(0.002, 0.02),
        pdd=size * draw.sometimes(0.001, 0.003, probability=0.2),
        pre=size * draw.sometimes(0.001, 0.003, probability=0.2),
        paf=size * draw.sometimes(0.001, 0.003, probability=0.2),
        debit_balance=size * draw.sometimes(0.002, 0.03, probability=0.3),
        crediting=draw.among("contractual", "market", "target"),
        last_credited_rate=draw.sometimes(0.005, 0.035, otherwise=None),
        expected_rate_term=draw.among(1, 10, 10),
        group_pension=draw.chance(0.25),
        rebalancing=draw.among("market", "book"),
        corridor=draw.among(0, 0.03),
        new_bond_term=draw.among(5, 10),
        dividend_yield=draw.sometimes(0.01, 0.03),
        rent_yield=draw.sometimes(0.02, 0.04),
        investment_cost=draw.sometimes(0.0005, 0.002),
    )
    if draw.chance(0.3):
        return replace(fund, bond_share=0.75, equity_share=0.12, property_share=0.08)
    return fund


def unit_contract(draw, name, value, horizon):
    mean_value = draw.between(10_000, 50_000)
    lapse_rate = draw.between(0.01, 0.12)
    row = UnitContract(
        id=name,
        value=value,
        count=round(value / mean_value),
        equity_share=draw.among(1, draw.between(0.1, 0.9), draw.between(0.1, 0.9)),
        term=draw.among(None, draw.randint(3, horizon)),
        fee=draw.between(0.003, 0.015),
        commission=draw.sometimes(0.001, 0.005),
        lapse_rate=lapse_rate,
        death_floor=value * draw.sometimes(0.9, 1.4),
        term_floor=value * draw.sometimes(0.8, 1.3, probability=0.4),
        expense=mean_value * draw.sometimes(0.001, 0.008, probability=0.8),
        **draw.mortality(),
    )
    if draw.chance(0.4):
        return replace(row, stressed_lapse_rate=draw.among(2 * lapse_rate, 0.5), lapse_threshold=draw.between(0.7, 1))
    return row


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


def stated(row):
    """The fields that are not at their default, so that the product's defaults are tested too."""
    return {field.name: getattr(row, field.name) for field in fields(row) if getattr(row, field.name) != field.default}


def as_table(rows):
    cells = [stated(row) for row in rows]
    header = list(dict.fromkeys(name for row in cells for name in row))
    return [header, *([row.get(name) for name in header] for row in cells)] if rows else None


def write_insurer(folder, insurer, **more_settings):
    tables = {name: as_table(rows) for name, rows in vars(insurer).items() if name != "settings"}
    settings = {"va_bp": 0, "decimal_mark": "point", "control_variate": False, "sensitivities": False}
    settings |= stated(insurer.settings)
    return write_case(folder, settings | more_settings, **tables)
