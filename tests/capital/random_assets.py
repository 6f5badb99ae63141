"""Random lines of assets, with issuers spelt in several ways."""

from tests.capital.draws import Draw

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


def issuer(draw):
    return draw.choice(draw.choice(SPELLINGS))


def issuers_standing(nominal):
    """From a stream of its own, so that it changes no other draw of the insurer."""
    draw = Draw(nominal)
    insurer = {"counterparty_type": draw.among(None, "insurer"), "solvency_ratio": draw.between(0.6, 2.2)}
    return draw.among({}, {"counterparty_type": draw.among("bank", "insurer", "other")}, insurer)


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
        "issuer": issuer(draw),
        **issuers_standing(nominal),
    }


def share(draw, book_value):
    older_category = {"category": draw.among("strategic", "long_term")}
    typed = {"category": draw.choice(EQUITY_TYPES), "holding": draw.among(None, None, "strategic", "long_term")}
    return {
        "kind": "equity",
        "market_value": round(book_value * draw.between(0.85, 1.5), 2),
        "book_value": book_value,
        "rating": draw.among(None, 1, 3),
        "issuer": issuer(draw),
        "currency": draw.choice(CURRENCIES),
        **(older_category if draw.chance(0.2) else typed),
    }


def building(draw, book_value):
    return {
        "kind": "property",
        "market_value": round(book_value * draw.between(0.9, 1.6), 2),
        "book_value": book_value,
        "issuer": issuer(draw),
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
    return {"kind": "cash", "market_value": amount, "issuer": issuer(draw), "currency": currency, **standing}


def recoverable(draw, amount):
    standing = draw.among(
        {},
        {"rating": draw.randint(0, 6)},
        {"counterparty_type": "insurer"},
        {"counterparty_type": "insurer", "solvency_ratio": draw.between(0.6, 2.2)},
        {"solvency_ratio": draw.between(0.6, 2.2)},
    )
    return {"kind": "reinsurance", "market_value": amount, "issuer": issuer(draw), **standing}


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
