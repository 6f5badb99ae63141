"""Random annuities, fixed flows, savings, funds and units."""

from dataclasses import replace

from tests.twins.standard_formula.insurer import Annuity, CashFlow, Fund, LapseBand, Saving, UnitContract

LAPSE_LAWS = (
    LapseBand(law="taxed", seniority=0, total=0.02, partial=0.01),
    LapseBand(law="taxed", seniority=8, total=0.12, partial=0.04),
    LapseBand(law="taxed", seniority=10, total=0.05, partial=0.02),
    # These rates reach the cap of the rise in lapses, and the limit of their fall.
    LapseBand(law="flighty", seniority=0, total=0.04, partial=0.02),
    LapseBand(law="flighty", seniority=12, total=0.45, partial=0.42),
    LapseBand(law="flighty", seniority=14, total=0.7, partial=0.1),
)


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
