"""Random protection, treaties, shocked cash flows, contracts in two parts and with-profits annuities."""

from dataclasses import replace

from tests.capital.draws import Draw
from tests.capital.random_insurers import annuity_settings
from tests.capital.random_policies import LAPSE_LAWS, annuity, cash_flows, unit_contract
from tests.twins.standard_formula.fund_annuities import opening_reserve
from tests.twins.standard_formula.insurer import Cover, Treaty
from tests.twins.standard_formula.life_risk import ON_EVERY_POLICY, ONLY_WHERE_PROVISIONS_RISE

PRODUCTS = ("term", "endowment", "pure_endowment", "whole_life", "borrower")
LINES_OF_BUSINESS = ("other life", "with profits", "unit-linked")


def size_of(insurer):
    return sum(line.market_value for line in insurer.assets if not line.fund)


def cover(draw, product, size):
    sum_assured = draw.between(20_000, 300_000)
    term = None if product == "whole_life" else draw.among(draw.randint(3, 25), draw.between(3, 25))
    saves = product.endswith("endowment")
    fair_premium = sum_assured * (0.6 / term if saves else 0.004 if term else 0.015)
    lapses = {"lapse_rate": draw.between(0.01, 0.15), "seniority": draw.sometimes(0.5, 12, otherwise=None)}
    if draw.chance(0.4):
        lapses = {"lapse_law": draw.among("taxed", "flighty"), "seniority": draw.between(0.5, 12)}
    return Cover(
        id=product,
        sex=draw.among("M", "F"),
        age=draw.among(draw.randint(35, 70), draw.between(35, 70)),
        product=product,
        sum_assured=sum_assured,
        premium=round(fair_premium * draw.between(0.2, 1.6), 2),
        term=term,
        count=round(size / sum_assured * (1 if saves or not term else 20)),
        frequency=draw.among(1, 4, 12),
        premium_term=draw.sometimes(1, term or 30, otherwise=None, probability=0.3),
        loan_rate=draw.between(0.01, 0.05) if product == "borrower" else None,
        surrender_value=sum_assured * draw.sometimes(0.1, 0.5, probability=0.8 * (saves or not term)),
        final_surrender_value=0.9 * sum_assured if saves and draw.chance(0.6) else None,
        commission=draw.sometimes(0.02, 0.15),
        expense=draw.sometimes(10, 80, probability=0.8),
        contract_boundary=draw.sometimes(1, term or 30, otherwise=None, probability=0.2),
        reserve=draw.sometimes(0.05 * size, 0.5 * size, otherwise=None, probability=0.3),
        **lapses,
    )


def with_protection(insurer, draw):
    rows = tuple(cover(draw, product, 0.1 * size_of(insurer)) for product in PRODUCTS)
    settings = replace(insurer.settings, fixed_expense_share=draw.sometimes(0.1, 0.8))
    return replace(insurer, protection=rows, lapses=LAPSE_LAWS, settings=settings)


def shocked_book(draw, name, line, size):
    """Some shocks raise its flows, some lower them, and some are not supplied."""
    base = [replace(flow, book=name, line_of_business=line) for flow in cash_flows(draw, size)]
    supplied = [stress for stress in (*ONLY_WHERE_PROVISIONS_RISE, *ON_EVERY_POLICY) if draw.chance(0.8)]
    return base + [
        replace(flow, stress=stress, amount=round(flow.amount * draw.between(0.95, 1.08), 2))
        for stress in supplied
        for flow in base
    ]


def with_shocked_flows(insurer, draw):
    books = [
        shocked_book(draw, f"Book {at}", line, 0.1 * size_of(insurer)) for at, line in enumerate(LINES_OF_BUSINESS)
    ]
    return replace(insurer, cash_flows=insurer.cash_flows + tuple(flow for book in books for flow in book))


def with_treaties(insurer, draw):
    """Two reinsurers, of which the second may also be the issuer of some assets."""
    issuers = [line.issuer for line in insurer.assets if line.kind == "cash" and line.issuer]
    reinsurers = [
        {"reinsurer": name} | draw.among({"rating": draw.randint(1, 4)}, {"solvency_ratio": draw.between(1, 2)}, {})
        for name in ("First Re", draw.among("Second Re", *issuers))
    ]

    def treaty(book, **terms):
        collateral = size_of(insurer) * draw.sometimes(0.001, 0.02, probability=0.3)
        return Treaty(book=book, collateral=collateral, **draw.choice(reinsurers), **terms)

    treaties = [treaty(f"Book {draw.randint(0, 2)}", ceded_share=draw.between(0.1, 0.6))]
    for book, usual_size, commission in (("annuities", 6000, 0.03), ("protection", 120_000, 0.2)):
        kinds = [{"ceded_share": draw.between(0.1, 0.6)}, {"retention": usual_size * draw.between(0.3, 1)}]
        for kind in draw.sample(kinds, draw.randint(1, 2)) if getattr(insurer, book) else ():
            treaties.append(treaty(book, commission=draw.sometimes(0.2 * commission, commission), **kind))
    return replace(insurer, treaties=tuple(treaties))


def with_two_parts(insurer, draw):
    """Units with premiums, most of which share a contract with a row of savings."""
    horizon = insurer.settings.horizon
    savings = [replace(row, contract=row.id) for row in insurer.savings[:2]]
    units = []
    for at, partner in enumerate([*savings, None]):
        row = unit_contract(draw, f"P{at}", partner.reserve if partner else size_of(insurer), horizon)
        premium = round(row.value / row.count * draw.sometimes(0.02, 0.3, probability=0.8), 2)
        units.append(replace(row, premium=premium, loading=draw.sometimes(0.01, 0.05), contract=partner and partner.id))
    return replace(insurer, savings=(*savings, *insurer.savings[2:]), unit_linked=(*insurer.unit_linked, *units))


def annuity_in_fund(draw, name, fund, reserve):
    terms = {"technical_rate": draw.among(0, 0.01, 0.025), "fee": draw.among(0, 0.006)}
    row = replace(annuity(draw, name, reserve), fund=fund, count=1, profit_share=draw.among(0.85, 1), **terms)
    return replace(row, count=int(reserve / opening_reserve(row)))


def with_annuities_in_funds(insurer, draw):
    """They take the place of each fund's last row of savings, so that its assets still cover it."""
    replaced = {row.fund: row for row in insurer.savings}.values()
    rows = [
        annuity_in_fund(draw, f"W{row.fund}{at}", row.fund, reserve)
        for row in replaced
        for at, reserve in enumerate(draw.split(row.reserve, 3))
    ]
    return replace(
        insurer,
        settings=replace(insurer.settings, **annuity_settings(draw)),
        savings=tuple(row for row in insurer.savings if row not in replaced),
        annuities=(*insurer.annuities, *rows),
    )


ADDITIONS = {
    "exact protection": (with_protection,),
    "exact flows": (with_shocked_flows,),
    "exact treaties": (with_protection, with_shocked_flows, with_treaties),
    "simulated contracts": (with_two_parts,),
    "simulated annuities": (with_annuities_in_funds,),
    "simulated treaties": (with_protection, with_shocked_flows, with_treaties),
}


def with_more_products(insurer, kind, seed):
    draw = Draw(f"{kind} {seed}")
    for add in ADDITIONS[kind]:
        insurer = add(insurer, draw)
    return insurer
