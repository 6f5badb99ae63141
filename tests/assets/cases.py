"""Small cases whose assets are typed as text, and what they give."""

import numpy as np

from bestimate import api
from tests.inputs.text_cases import RATE, write

NOTHING_OWED = "time,amount\n1,0.000001"
DOLLARS = f"currency,maturity,rate\nUSD,1,{RATE}\nUSD,150,{RATE}"


def table(*rows):
    """From dicts, whose keys may differ."""
    header = list(dict.fromkeys(name for row in rows for name in row))
    return "\n".join([",".join(header), *(",".join(str(row.get(name, "")) for name in header) for row in rows)])


def valued(folder, assets, given=None, others=None, study="run", **tables):
    """An insurer that owes next to nothing, unless it is given liabilities."""
    owed = {} if {"savings", "unit_linked"} & tables.keys() else {"cash_flows": NOTHING_OWED}
    given = {"symmetric_adjustment": 0, "decimal_mark": "point"} | (given or {})
    return api.run_case(write(folder, given, others, **owed | tables, assets=assets), study)


def market(folder, assets, given=None, others=None, **tables):
    return valued(folder, assets, given, others, **tables).results["scr"]["market"]


def by_line(result):
    return result.tables["asset_values"].set_index("id")


def flat_discounts(times, rate=RATE):
    return (1 + rate) ** -np.asarray(times, dtype=float)


BANK = {"rating": "A", "issuer": "Bank"}
CORPORATE = {"category": "corporate", "rating": "A"}
EACH_KIND = {
    "floater": {"kind": "floating_rate_note", **CORPORATE, "market_value": 101, "nominal": 100, "coupon": 0.036}
    | {"margin": 0.006, "coupons": 4, "maturity": 4.3},
    "callable": {"kind": "bond", **CORPORATE, "market_value": 103, "nominal": 100, "coupon": 0.045, "maturity": 14}
    | {"call": 4},
    "perpetual": {"kind": "perpetual bond", **CORPORATE, "market_value": 80, "nominal": 100, "coupon": 0.04, "call": 6},
    "dollar bond": {"kind": "bond", **CORPORATE, "currency": "USD", "market_value": 97, "nominal": 100}
    | {"coupon": 0.045, "coupons": 2, "maturity": 8.6},
    "loan": {"kind": "loan", **CORPORATE, "market_value": 99, "nominal": 100, "coupon": 0.04, "maturity": 6.5}
    | {"repayment": "linear"},
    "deposit": {"kind": "term_deposit", **BANK, "market_value": 50, "nominal": 50, "coupon": 0.03, "maturity": 0.6},
    "mortgage": {"kind": "mortgage", "market_value": 98, "nominal": 100, "coupon": 0.035, "coupons": 12}
    | {"maturity": 18, "repayment": "annuity", "property_value": 110},
    "securitisation": {"kind": "securitisation", "category": "sts_senior", "rating": "AAA", "market_value": 100}
    | {"nominal": 100, "margin": 0.007, "coupons": 4, "maturity": 5.2},
    "swap": {"kind": "interest_swap", **BANK, "market_value": 2, "nominal": 200, "coupon": 0.031, "maturity": 27.4}
    | {"side": "receiver"},
    "later swap": {"kind": "interest_swap", **BANK, "nominal": 100, "coupon": 0.03, "start": 2.5, "maturity": 12.5}
    | {"side": "payer"},
    "swaption": {"kind": "swaption", **BANK, "market_value": 8, "nominal": 200, "strike": 0.025, "start": 5}
    | {"maturity": 15, "side": "receiver"},
    "cap": {"kind": "cap", **BANK, "market_value": 9, "nominal": 300, "strike": 0.035, "coupons": 2, "maturity": 9.5},
    "floor": {"kind": "floor", **BANK, "market_value": -3, "nominal": -200, "strike": 0.02, "maturity": 8},
    "forward": {"kind": "currency_forward", **BANK, "currency": "USD", "market_value": -1, "nominal": -90}
    | {"maturity": 0.25, "rolled": True},
    "put": {"kind": "equity_option", **BANK, "category": "type1", "market_value": 7, "nominal": 100, "strike": 0.95}
    | {"maturity": 3, "side": "put"},
    "future": {"kind": "equity_future", **BANK, "category": "type1", "market_value": 0, "nominal": 40}
    | {"maturity": 0.2, "rolled": True},
    "credit swap": {"kind": "credit_default_swap", **BANK, "market_value": 1, "nominal": 60, "coupon": 0.01}
    | {"maturity": 5, "side": "seller", "underlying_rating": "BBB"},
    "note": {"kind": "other", **BANK, "market_value": 30},
    "balanced": {"kind": "investment_fund", "market_value": 300, "book_value": 260, "look_through": "Balanced"},
}
WITH_EACH_KIND = {
    "foreign_curves": "currency,maturity,rate\nUSD,1,0.045\nUSD,30,0.04",
    "shocked_values": "id,stress,value\nnote,interest_up,28\nnote,interest_down,31\nnote,equity_type_1,24\n"
    "note,equity_other,30\nnote,property,30\nnote,spread,29",
    "components": "name,weight,kind,category,rating,duration\nBalanced,30%,equity,type1,,\nBalanced,10%,property,,,\n"
    "Balanced,55%,bond,corporate,A,6.5\nBalanced,5%,cash,,A,",
}


def with_kinds(*names, **more):
    """The tables of a case that holds these of EACH_KIND, beside a state's bond and some cash."""
    state = {"id": "state", "kind": "bond", "category": "government", "market_value": 1500, "nominal": 1500}
    rows = [state | {"coupon": 0.03, "maturity": 7}, {"id": "cash", "kind": "cash", "market_value": 100, **BANK}]
    rows += [{"id": name} | EACH_KIND[name] for name in names]
    tables = {name: text for name, text in WITH_EACH_KIND.items() if name != "shocked_values" or "note" in names}
    return tables | {"assets": table(*(row | more for row in rows))}
