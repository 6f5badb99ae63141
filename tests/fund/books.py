"""Funds, assets and markets for the tests, and the same in the form that the twin takes."""

from dataclasses import replace
from datetime import date
from types import SimpleNamespace

import numpy as np

from bestimate.assets.holdings import Holdings
from bestimate.curves.curve import Curve
from bestimate.economy.hull_white import HullWhite
from bestimate.economy.risk_neutral import Economy, RiskNeutral
from bestimate.economy.scenarios import yearly_times
from bestimate.fund.model import Fund, ModelPoints, Provisions
from bestimate.fund.projection import set_up
from bestimate.fund.state_kernel import ACCOUNTS, Crediting
from bestimate.inputs.savings import fund_rules
from bestimate.inputs.settings import Settings
from bestimate.rules.figures import STATUTORY
from bestimate.simulation.sampling import Sampling
from tests.twins.fund import bond_schedules

POLICIES = ("contractual", "market", "target")


def curve_of(short, long=None):
    terms = np.arange(1.0, 151)
    return Curve(terms, short + ((short if long is None else long) - short) * (1 - np.exp(-terms / 10)))


def scenarios_on(curve, years, sigma=0.0, equity=0.0, inflation=0.0, seed=1):
    economy = Economy(HullWhite(curve, 0.05, sigma), equity, equity / 2, inflation, sigma)
    return RiskNeutral(economy, yearly_times(years), Sampling(seed))


def rules_of(rules=STATUTORY, **settings):
    return fund_rules(Settings(valuation_date=date(2025, 12, 31), regime="2016", rules=rules).changed(**settings))


def points_of(years, size=1, **given):
    names = (
        "reserve",
        "count",
        "guarantee",
        "fee",
        "share",
        "premium",
        "loading",
        "commission",
        "expense",
        "lapse_factor",
    )
    given = {"count": 1, "share": 0.9, "lapse_factor": 1} | given
    yearly = {
        name: np.zeros((size, years)) + given.get(name, 0) for name in ("deaths", "lapses", "partial_lapses", "matures")
    }
    return ModelPoints(**{name: np.zeros(size) + given.get(name, 0) for name in names}, **yearly)


def holdings_of(*lines):
    """Each line is a kind, a market and a book value, and for a bond its coupon and term."""
    kind, market, book, coupon, term = map(np.array, zip(*((*line, 0, np.nan)[:5] for line in lines), strict=True))
    return Holdings.of(
        kind.size,
        ids=np.arange(kind.size),
        kind=kind,
        fund="euro",
        market_value=market,
        book_value=book,
        nominal=book,
        coupon=coupon,
        maturity=term,
    )


def random_fund(seed, years, crediting, size=6):
    draw = np.random.default_rng(seed)
    between = lambda low, high: draw.uniform(low, high, size)  # noqa: E731
    yearly = lambda high: draw.uniform(0, high, (size, years))  # noqa: E731
    points = points_of(
        years,
        size,
        reserve=between(50, 300),
        count=between(1, 20),
        guarantee=draw.choice([0, 0.01, 0.035], size),
        fee=draw.choice([0.004, 0.009], size),
        share=draw.choice([0.85, 0.95], size),
        premium=between(0, 1) * (between(0, 1) < 0.5),
        loading=between(0, 0.04),
        commission=between(0, 0.003),
        expense=between(0, 0.05),
        deaths=yearly(0.04),
        lapses=yearly(0.12),
        partial_lapses=yearly(0.04),
        matures=np.arange(1, years + 1) >= between(3, 2 * years)[:, None],
    )
    total = points.reserve.sum()
    provisions = Provisions(draw.uniform(0, 0.01, 8) * total, *draw.uniform(0, 0.01, 4) * total)
    books = draw.dirichlet([4, 4, 4, 2, 3, 2, 1]) * (total + provisions.total) * draw.uniform(1, 1.05)
    kinds = ("bond", "bond", "bond", "indexed_bond", "equity", "property")
    lines = [
        (
            kind,
            book * draw.uniform(0.7, 1.3),
            book,
            *((draw.uniform(0, 0.05), draw.uniform(0.2, 25)) if "bond" in kind else ()),
        )
        for kind, book in zip(kinds, books, strict=False)
    ]
    mix = draw.dirichlet([8, 2, 2, 1])
    rules = rules_of(
        crediting=crediting,
        rebalancing=draw.choice(["market", "book"]),
        corridor=draw.choice([0, 0.03]),
        bond_share=mix[0],
        equity_share=mix[1],
        property_share=mix[2],
        new_bond_term=int(draw.integers(1, 15)),
        expected_rate_term=int(draw.choice([1, 10])),
        dividend_yield=0.02,
        rent_yield=0.03,
        investment_cost=0.001,
        tax_rate=0.25,
        last_credited_rate=draw.choice([None, 0.02]),
    )
    curve = curve_of(draw.uniform(-0.015, 0.06), draw.uniform(-0.005, 0.05))
    return Fund("euro", points, provisions, rules), holdings_of(*lines, ("cash", books[-1], books[-1])), curve


def accounts_of(fund, holdings, scenarios):
    projection = set_up(fund, holdings, scenarios)
    accounts = projection.run(projection.market(scenarios.block(0)), accounts=True).accounts
    return dict(zip(ACCOUNTS, accounts.swapaxes(0, 1), strict=True))


def with_rules(fund, **changes):
    return replace(fund, rules=fund.rules._replace(**changes))


def for_twin(fund, holdings, scenarios, width=64):
    """The bonds' schedules are the twin's. The indexed pool's market comes from the product."""
    projection = set_up(fund, holdings, scenarios)
    block = scenarios.block(0, width)
    lines = np.column_stack([holdings.market_value, holdings.book_value, holdings.coupon, holdings.maturity])
    dates = projection.timeline.indexed_runoff.size
    flows, runoff = bond_schedules(lines[holdings.kind == "bond"], scenarios.curve, dates)
    opening = SimpleNamespace(
        **vars(fund.provisions),
        cash=holdings.total("cash"),
        equity=holdings.total("equity"),
        equity_book=holdings.total("equity", True),
        real_estate=holdings.total("property"),
        real_estate_book=holdings.total("property", True),
        bond_flows=flows,
        bond_runoff=runoff,
        indexed_runoff=projection.timeline.indexed_runoff,
    )
    rules = SimpleNamespace(**projection.rules._asdict(), rebalancing="book" if fund.rules.at_book_value else "market")
    rules.crediting = Crediting(rules.crediting).name.lower()
    rules.last_credited_rate = None if np.isnan(rules.last_credited_rate) else rules.last_credited_rate
    market = SimpleNamespace(
        **projection.market(block)._asdict(), zero_coupons=block.zero_coupons(np.arange(flows.size + 10.0))
    )
    return fund.points, opening, rules, market
