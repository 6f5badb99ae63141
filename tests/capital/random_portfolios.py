"""Random floaters, loans, securitisations, derivatives and investment funds, added to a random insurer."""

from dataclasses import replace
from math import exp

from tests.capital.draws import Draw
from tests.capital.random_assets import RATINGS, bank_account, bond, building, issuer, share
from tests.capital.random_policies import unit_contract
from tests.twins.standard_formula.insurer import Asset, Component, ForeignRate, ShockedValue

CURVE_YEARS = 15
SECURITISATIONS = (None, "sts_senior", "sts_senior", "sts_non_senior", "senior", "non_senior", "resecuritisation")


def foreign_curves(draw):
    rows = []
    for currency in ("USD", "GBP"):
        short, long = draw.between(-0.004, 0.05), draw.between(0.015, 0.045)
        rates = {year: round(long + (short - long) * exp(-year / 5), 5) for year in range(1, CURVE_YEARS + 1)}
        rows += [ForeignRate(currency=currency, maturity=year, rate=rate) for year, rate in rates.items()]
    return tuple(rows)


def term(draw, shortest, longest):
    return draw.among(draw.randint(int(shortest) + 1, longest), draw.between(shortest, longest))


def currency(draw):
    return draw.among("EUR", "EUR", "USD", "GBP")


def debt(draw, amount, kind, longest):
    return {
        "kind": kind,
        "market_value": round(amount * draw.between(0.94, 1.04), 2),
        "book_value": amount,
        "nominal": amount,
        "coupon": draw.between(0.01, 0.055),
        "coupons": draw.among(1, 2, 4),
        "maturity": term(draw, 1.2, longest),
        "rating": draw.choice(RATINGS),
        "issuer": issuer(draw),
        "currency": currency(draw),
    }


def foreign_bond(draw, amount):
    line = bond(draw, amount, longest=25)
    category = "sovereign" if line["category"] == "government" else line["category"]
    return line | {"currency": draw.among("USD", "GBP"), "category": category}


def floater(draw, amount):
    line = debt(draw, amount, "floating_rate_note", 12) | {"margin": draw.between(0, 0.02)}
    return line | draw.among({}, {"coupon": None})


def callable_bond(draw, amount):
    line = debt(draw, amount, "bond", 8)
    later = {"call": line["maturity"], "maturity": line["maturity"] + draw.randint(2, 20)}
    return line | later | draw.among({}, {"call_price": 1.02}, {"margin": draw.between(0.005, 0.03)})


def perpetual(draw, amount):
    line = debt(draw, amount, "bond", 9) | {"coupon": draw.between(0.035, 0.07)}
    callable_at = {"call": line["maturity"]}
    ending = draw.among({}, callable_at, callable_at | {"margin": draw.between(0.01, 0.04)})
    return line | {"kind": "perpetual bond", "maturity": None} | ending


def loan(draw, amount, kind="loan"):
    line = debt(draw, amount, kind, 20) | {"repayment": draw.among("bullet", "linear", "annuity")}
    return line | {"margin": draw.sometimes(0.005, 0.03, otherwise=None, probability=0.3)}


def deposit(draw, amount):
    return debt(draw, amount, "term_deposit", 3) | {"rating": draw.among(None, 2)}


def mortgage(draw, amount):
    cover = {"property_value": amount * draw.between(0.7, 1.6), "guarantee": amount * draw.sometimes(0.05, 0.4)}
    return loan(draw, amount, "mortgage") | cover


def securitisation(draw, amount):
    return loan(draw, amount, "securitisation") | {"category": draw.choice(SECURITISATIONS)}


def derivative(draw, nominal, kind, **terms):
    """A counterparty has one rating, so that the contracts of a netting set have one probability."""
    counterparty, rating = draw.among(("Crédit Bêta", 2), ("credit beta", 2), ("Epsilon", None), ("Zeta", 4))
    return {
        "kind": kind,
        "nominal": nominal,
        "issuer": counterparty,
        "rating": rating,
        "rolled": draw.among(None, None, True),
        "margining": draw.among("none", "none", "margined", "cleared"),
        "collateral": abs(nominal) * draw.sometimes(0.001, 0.02, probability=0.3),
        "netting_set": draw.among(None, "master"),
        **terms,
    }


def small_value(draw, amount):
    return round(amount * draw.between(-0.02, 0.02), 2)


def swap(draw, amount):
    start = draw.sometimes(0.3, 4, otherwise=None, probability=0.3)
    return derivative(
        draw,
        3 * amount,
        "interest_swap",
        side=draw.among("payer", "receiver"),
        coupon=draw.between(0.015, 0.035),
        coupons=draw.among(1, 2, 4),
        start=start,
        maturity=(start or 0) + term(draw, 0.3, draw.among(2, 18)),
        margin=draw.sometimes(0.001, 0.005, otherwise=None, probability=0.3),
        currency=currency(draw),
    )


def option_price(draw, nominal, strikes, far_strike, volatility):
    """A volatility, with or without a value. A value alone goes with a strike at which any value implies one."""
    value = {"market_value": round(nominal * draw.between(0.004, 0.02), 2)}
    modelled = {"strike": draw.between(*strikes), "volatility": volatility}
    return draw.among(modelled, modelled | value, value | {"strike": far_strike})


def swaption(draw, amount):
    nominal, side = amount * draw.among(3, 3, -1), draw.among("payer", "receiver")
    expiry = draw.among(draw.between(0.2, 1), term(draw, 1, 8))
    price = option_price(draw, nominal, (0.01, 0.04), 0.06 if side == "payer" else -0.005, draw.between(0.005, 0.01))
    terms = {"start": expiry, "maturity": expiry + draw.randint(2, 15), "coupons": draw.among(1, 2)}
    return derivative(draw, nominal, "swaption", side=side, currency=currency(draw), **terms, **price)


def cap_or_floor(draw, amount):
    nominal, kind = amount * draw.among(3, 3, -1), draw.among("cap", "floor")
    price = option_price(draw, nominal, (0.01, 0.04), 0.06 if kind == "cap" else -0.006, draw.between(0.005, 0.01))
    terms = {"start": draw.among(None, None, term(draw, 0.3, 2)), "maturity": term(draw, 4, 14)}
    return derivative(draw, nominal, kind, coupons=draw.among(1, 2, 4), currency=currency(draw), **terms, **price)


def forward(draw, amount):
    terms = {"currency": draw.among("USD", "GBP"), "maturity": draw.among(draw.between(0.1, 1), term(draw, 1, 4))}
    nominal = amount * draw.among(-1, -1, -6, 1)
    return derivative(draw, nominal, "currency_forward", market_value=small_value(draw, amount), **terms)


def on_shares(draw):
    maturity = draw.among(draw.between(0.1, 1), term(draw, 1, 3))
    return {"category": draw.among("type1", "type1", "type2"), "currency": currency(draw), "maturity": maturity}


def future(draw, amount):
    nominal = amount * draw.among(-0.5, 0.5)
    return derivative(draw, nominal, "equity_future", market_value=small_value(draw, amount), **on_shares(draw))


def equity_option(draw, amount):
    nominal, side = amount * draw.among(1, 1, -0.5), draw.among("put", "put", "call")
    price = option_price(draw, nominal, (0.8, 1.2), 1.25 if side == "call" else 0.85, draw.between(0.15, 0.3))
    return derivative(draw, nominal, "equity_option", side=side, **on_shares(draw), **price)


def credit_swap(draw, amount):
    price = draw.among({"spread": draw.between(0.003, 0.04)}, {"market_value": round(small_value(draw, amount) / 20)})
    terms = {"coupon": 0.01, "coupons": 4, "maturity": term(draw, 0.4, draw.among(1, 7, 7)), "currency": currency(draw)}
    side, step = draw.among("buyer", "seller"), draw.choice(RATINGS)
    return derivative(draw, amount, "credit_default_swap", side=side, underlying_rating=step, **terms, **price)


def structured_note(draw, amount):
    standing = {"rating": draw.choice(RATINGS), "issuer": issuer(draw), "currency": currency(draw)}
    return {"kind": "other", "market_value": amount, **standing}


def shocked_values(draw, line):
    stresses = ["interest_up", "interest_down", "equity_type_1", "equity_other", "property", "spread"]
    if line.currency != "EUR" and draw.chance(0.5):
        stresses += ["currency_up", "currency_down"]
    values = {stress: round(line.market_value * draw.between(0.75, 1.1), 2) for stress in stresses}
    return [ShockedValue(id=line.id, stress=stress, value=value) for stress, value in values.items()]


DEBTS = (foreign_bond, floater, callable_bond, perpetual, loan, deposit, mortgage, securitisation, securitisation)
HEDGES = (swap, swap, swaption, cap_or_floor, forward, future, equity_option, credit_swap)
EVERY_KIND = (*DEBTS, *HEDGES, structured_note)
CONTENTS = ("Balanced", "Active", "Fund of funds")


def target_mix(draw):
    """Well-spread groups, by weight."""
    groups = [
        {"kind": "equity", "category": draw.among("type1", "type2"), "currency": currency(draw)},
        {"kind": "property"},
        {"kind": "bond", "category": "government", "duration": draw.between(3, 12)},
        {"kind": "bond", "rating": draw.randint(1, 4), "duration": draw.between(1, 7), "currency": currency(draw)},
    ]
    weights = [draw.randint(5, 30) for _ in groups[1:]]
    weights.append(100 - sum(weights))
    return [Component(name="Balanced", weight=part / 100, **row) for part, row in zip(weights, groups, strict=True)]


def components(draw):
    """A target mix, a fund with named lines of any kind, and a fund that holds both."""
    named = [maker(draw, 1e6) for maker in (share, share, building, bank_account, *draw.sample(EVERY_KIND, 7))]
    named.append(bond(draw, 4e6, longest=15))
    named = [{"market_value": round(0.01 * line.get("nominal", 0))} | line for line in named]  # a component needs one
    held = [{"kind": "investment_fund", "look_through": name, "market_value": 1e6} for name in CONTENTS[:2]]
    held.append(floater(draw, 5e5))
    rows = target_mix(draw)
    for name, lines in (("Active", named), ("Fund of funds", held)):
        rows += [
            Component(name=name, id=f"{name} {at}", **line | {"book_value": None}) for at, line in enumerate(lines)
        ]
    return tuple(rows)


def investment_fund(draw, amount):
    """One in four has no known content."""
    values = {"market_value": round(amount * draw.between(0.85, 1.3), 2), "book_value": amount}
    return {"kind": "investment_fund", "look_through": draw.among(*CONTENTS, None)} | values


def units(draw, size, horizon):
    rows = [unit_contract(draw, f"V{at}", value, horizon) for at, value in enumerate(draw.split(size, 2))]
    return tuple(replace(row, equity_share=None, look_through=draw.choice(CONTENTS)) for row in rows)


def with_a_real_portfolio(insurer, seed):
    """Every draw is from a stream of its own, so the insurer keeps all that it had."""
    draw = Draw(f"portfolio {seed}")
    size = sum(line.market_value for line in insurer.assets)

    def lines(among):
        makers = (*EVERY_KIND, investment_fund, investment_fund)
        return [maker(draw, round(among * draw.between(0.005, 0.03))) for maker in makers]

    added = lines(size)
    for fund in insurer.funds:
        held = sum(line.market_value for line in insurer.assets if line.fund == fund.fund)
        added += [line | {"fund": fund.fund} for line in lines(held)]
    assets = tuple(Asset(id=f"P{at}", **line) for at, line in enumerate(added))
    contents = components(draw)
    stated = [row for line in assets + contents if line.kind == "other" for row in shocked_values(draw, line)]
    simulated = insurer.savings or insurer.unit_linked
    return replace(
        insurer,
        assets=insurer.assets + assets,
        components=contents,
        shocked_values=tuple(stated),
        foreign_curves=foreign_curves(draw),
        funds=tuple(replace(fund, investment_fund_yield=draw.sometimes(0.01, 0.03)) for fund in insurer.funds),
        unit_linked=insurer.unit_linked + (units(draw, 0.1 * size, insurer.settings.horizon) if simulated else ()),
    )
