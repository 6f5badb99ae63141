"""A euro fund: its rows and assets in the form that `tests.twins.fund` projects, and the value of what comes out."""

from dataclasses import asdict
from types import SimpleNamespace

import numpy as np

from tests.twins.fund import bond_schedules, project
from tests.twins.standard_formula.given import LONGEST_BOND_YEARS
from tests.twins.standard_formula.policies import (
    Value,
    by_year,
    cost_per_policy,
    extra_price_growth,
    still_to_come,
    yearly_death_rates,
)

PPE_VINTAGES = 8


def discontinued_shares(fund, shock):
    """Article 142(6): the share of a row's policies that is surrendered, and the share that is made paid-up."""
    share = shock.mass_lapse_of_groups if fund.group_pension else shock.mass_lapse
    return (0, share) if shock.made_paid_up else (share, 0)


def structural_lapses(row, insurer):
    """Total and partial rates, by year."""
    horizon = insurer.settings.horizon
    if row.lapse_law is None:
        return np.full(horizon, row.lapse_rate), np.zeros(horizon)
    law = sorted((band for band in insurer.lapses if band.law == row.lapse_law), key=lambda band: band.seniority)
    bands = [[band for band in law if band.seniority <= row.seniority + year][-1] for year in range(horizon)]
    return [band.total for band in bands], [band.partial for band in bands]


def model_point(row, shock, fund, insurer):
    """Paid-up policies differ from the others of their row only in their premium, so the row pays the mean."""
    settings = insurer.settings
    surrendered, paid_up = discontinued_shares(fund, shock)
    total_lapses, partial_lapses = structural_lapses(row, insurer)
    return {
        "reserve": row.reserve * (1 - surrendered),
        "count": row.count * (1 - surrendered),
        "guarantee": row.guaranteed_rate,
        "fee": row.fee,
        "share": row.profit_share,
        "premium": row.premium * (1 - paid_up),
        "loading": row.loading,
        "commission": row.commission * shock.expense_factor,
        "expense": cost_per_policy(row, shock, surrendered, settings),
        "lapse_factor": shock.lapse_factor,
        "deaths": yearly_death_rates(row, shock, settings.horizon),
        "lapses": total_lapses,
        "partial_lapses": partial_lapses,
        "matures": np.arange(1, settings.horizon + 1) >= (row.term or np.inf),
    }


def opening_accounts(fund, lines, worth, surrenders, curve, horizon):
    """A shock moves market values and leaves book values. Surrenders are paid from cash."""

    def at_market(kind):
        return sum(worth[line.id] for line in lines if line.kind == kind)

    def at_book(kind):
        return sum(line.book for line in lines if line.kind == kind)

    bonds = [(worth[line.id], line.book, line.coupon, line.maturity) for line in lines if line.kind == "bond"]
    flows, runoff = bond_schedules(bonds, curve, horizon + LONGEST_BOND_YEARS + 1)
    return SimpleNamespace(
        cash=at_market("cash") - surrenders,
        cash_loss=at_book("cash") - at_market("cash"),
        equity=at_market("equity"),
        equity_book=at_book("equity"),
        real_estate=at_market("property"),
        real_estate_book=at_book("property"),
        bond_flows=flows,
        bond_runoff=runoff,
        indexed_runoff=np.zeros_like(runoff),
        ppe=np.full(PPE_VINTAGES, fund.ppe / PPE_VINTAGES),
        capitalisation=fund.capitalisation_reserve,
        pdd=fund.pdd,
        pre=fund.pre,
        paf=fund.paf,
        debit_balance=fund.debit_balance,
    )


def management_rules(fund, lines, shock, settings):
    """A target share that is not given is today's, before any shock."""
    rules = SimpleNamespace(**asdict(fund), tax_rate=settings.tax_rate)
    rules.investment_cost *= shock.expense_factor
    sizes = [line.market_value if fund.rebalancing == "market" else line.book for line in lines]
    for kind in ("bond", "equity", "property"):
        if getattr(fund, f"{kind}_share") is None:
            held = sum(size for line, size in zip(lines, sizes, strict=True) if line.kind == kind)
            setattr(rules, f"{kind}_share", held / sum(sizes))
    return rules


def value_fund(fund, rows, shocks, insurer, worth, curve, market):
    """`shocks` has one for each row. The expense shock is on all of them or on none, so the first tells."""
    settings = insurer.settings
    lines = [line for line in insurer.assets if line.fund == fund.fund]
    listed = [model_point(row, shock, fund, insurer) for row, shock in zip(rows, shocks, strict=True)]
    points = SimpleNamespace(**{name: np.array([point[name] for point in listed]) for name in listed[0]})
    reserves = sum(row.reserve for row in rows)
    surrenders = reserves - points.reserve.sum()
    opening = opening_accounts(fund, lines, worth, surrenders, curve, settings.horizon)

    paths = SimpleNamespace(**vars(market))
    paths.price_index = market.price_index * extra_price_growth(shocks[0], settings)[:, None]
    paths.indexed_flow = paths.indexed_value = np.zeros(settings.horizon + 1)
    accounts = project(points, opening, management_rules(fund, lines, shocks[0], settings), paths)

    def present(name):
        return (accounts[name] * market.deflator[1:]).mean(axis=1)

    expenses = present("expenses") + present("investment_costs")
    best_estimate = surrenders + np.sum(present("benefits") + expenses - present("premiums"))
    return Value(
        best_estimate=best_estimate,
        discretionary=np.sum(present("benefits") - present("guaranteed_benefits")),
        capital_at_risk=max(0, reserves - best_estimate),
        in_force=by_year(np.append(reserves, present("reserve")[:-1]) + still_to_come(present("premiums"))),
        expenses=by_year(expenses),
    )
