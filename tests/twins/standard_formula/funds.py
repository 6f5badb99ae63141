"""A euro fund: its rows and assets in the form that `tests.twins.fund` projects, and the value of what comes out."""

from dataclasses import asdict
from types import SimpleNamespace

import numpy as np

from tests.twins.fund import project
from tests.twins.standard_formula.debt import DEBT
from tests.twins.standard_formula.derivatives import DERIVATIVES
from tests.twins.standard_formula.fund_annuities import annuity_pools
from tests.twins.standard_formula.fund_bonds import bond_pools
from tests.twins.standard_formula.fund_hedges import hedges
from tests.twins.standard_formula.look_through import as_line
from tests.twins.standard_formula.mixes import mix_index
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
        "can_lapse": True,
        "deaths": yearly_death_rates(row, shock, settings.horizon),
        "lapses": total_lapses,
        "partial_lapses": partial_lapses,
        "matures": np.arange(1, settings.horizon + 1) >= (row.term or np.inf),
    }


def pool_as_point(pool, horizon):
    """Nobody leaves it but by its own payments, of which today's part is already made."""
    no_amounts = dict.fromkeys(("count", "premium", "loading", "commission", "expense", "lapse_factor", "can_lapse"), 0)
    no_exits = dict.fromkeys(("deaths", "lapses", "partial_lapses", "matures"), np.zeros(horizon))
    terms = {"guarantee": pool.technical_rate, "fee": pool.fee, "share": pool.profit_share}
    return {"reserve": pool.opening_reserve - pool.opening_payment, **terms, **no_amounts, **no_exits}


def asset_class(line):
    """The line of the fund's accounts that a holding joins."""
    if line.through or line.kind in ("investment_fund", "other"):
        return "investment_fund"
    if line.kind in DERIVATIVES:
        return "derivative"
    return "bond" if line.kind in DEBT else line.kind


def by_class(lines):
    classes = ("bond", "equity", "property", "investment_fund", "derivative", "cash")
    return {name: [line for line in lines if asset_class(line) == name] for name in classes}


def as_booked(fund, sheet):
    """The fund's lines by class, with each investment fund as one line."""
    direct = [line for line in sheet.lines if not line.through]
    holders = [row for row in sheet.insurer.assets if row.kind == "investment_fund"]
    lines = direct + [as_line(row, sheet.insurer) for row in holders]
    return by_class([line for line in lines if line.fund == fund.fund])


def opening_accounts(fund, held, sheet, paid_today, pools):
    """A shock moves market values and leaves book values. Today's surrenders and annuities are paid from cash."""
    booked = as_booked(fund, sheet)

    def at_market(name):
        return sum(sheet.worth[line.id] for line in held[name])

    def at_book(name):
        return sum(line.book for line in booked[name])

    return SimpleNamespace(
        cash=at_market("cash") - paid_today,
        cash_loss=at_book("cash") - at_market("cash"),
        equity=at_market("equity"),
        equity_book=at_book("equity"),
        real_estate=at_market("property"),
        real_estate_book=at_book("property"),
        investment_funds=at_market("investment_fund"),
        investment_funds_book=at_book("investment_fund"),
        bond_flows=pools.flows,
        bond_runoff=pools.runoff,
        indexed_runoff=pools.floating_runoff,
        ppe=np.full(PPE_VINTAGES, fund.ppe / PPE_VINTAGES),
        capitalisation=fund.capitalisation_reserve,
        pdd=fund.pdd,
        pre=fund.pre,
        paf=fund.paf,
        debit_balance=fund.debit_balance,
    )


def management_rules(fund, shock, sheet):
    """A target share that is not given is today's, before any shock. Derivatives are no part of the mix."""
    rules = SimpleNamespace(**asdict(fund), tax_rate=sheet.insurer.settings.tax_rate)
    rules.investment_cost *= shock.expense_factor
    sizes = {
        name: sum(line.market_value if fund.rebalancing == "market" else line.book for line in lines)
        for name, lines in as_booked(fund, sheet).items()
        if name != "derivative"
    }
    for name in ("bond", "equity", "property"):
        if getattr(fund, f"{name}_share") is None:
            setattr(rules, f"{name}_share", sizes[name] / sum(sizes.values()))
    left = 1 - rules.bond_share - rules.equity_share - rules.property_share
    rules.investment_fund_share = min(left, sizes["investment_fund"] / sum(sizes.values()))
    return rules


def projected_assets(fund, sheet, market):
    """What no life shock changes: the lines by class, their pools of bonds, and the scenarios with their paths."""
    held = by_class([line for line in sheet.lines if line.fund == fund.fund])
    pools = bond_pools(held["bond"], sheet, market)
    paths = SimpleNamespace(**vars(market))
    # Floaters are sold as indexed bonds are, and their flows and values come from the scenarios too.
    paths.indexed_flow, paths.indexed_value = pools.floating_flows, pools.floating_values
    if held["investment_fund"]:
        paths.investment_funds = mix_index(held["investment_fund"], sheet, market)
    if held["derivative"]:
        paths.derivatives = hedges(held["derivative"], sheet, market)
    return held, pools, paths


def value_fund(fund, rows, sheet, assets, shocks):
    """`shocks` has one for each row, then one for any annuities. The expense shock is on all of them or on none."""
    insurer = sheet.insurer
    settings = insurer.settings
    held, pools, market = assets
    listed = [model_point(row, shock, fund, insurer) for row, shock in zip(rows, shocks[: len(rows)], strict=True)]
    annuities = annuity_pools(fund, shocks[-1], insurer)
    listed += [pool_as_point(pool, settings.horizon) for pool in annuities]
    points = SimpleNamespace(**{name: np.array([point[name] for point in listed]) for name in listed[0]})
    reserves = sum(row.reserve for row in rows)
    annuity_reserves = sum(pool.opening_reserve for pool in annuities)
    expense_rate = settings.expense_rate * shocks[-1].expense_factor
    to_annuitants = sum(pool.payments[0] * (1 + expense_rate) + pool.costs[0] for pool in annuities)
    paid_today = reserves - points.reserve[: len(rows)].sum() + to_annuitants
    if annuities:
        names = ("payments", "reserves", "costs")
        by_date = {name: np.array([getattr(pool, name) for pool in annuities]) for name in names}
        points.annuities = SimpleNamespace(**by_date, expense_rate=expense_rate)
    opening = opening_accounts(fund, held, sheet, paid_today, pools)

    paths = SimpleNamespace(**vars(market))
    paths.price_index = market.price_index * extra_price_growth(shocks[0], settings)[:, None]
    accounts = project(points, opening, management_rules(fund, shocks[0], sheet), paths)

    def present(name):
        return (accounts[name] * market.deflator[1:]).mean(axis=1)

    expenses = present("expenses") + present("investment_costs")
    best_estimate = paid_today + np.sum(present("benefits") + expenses - present("premiums"))
    of_annuities = np.append(annuity_reserves, present("annuity_reserve")[:-1]) if annuities else np.zeros(1)
    of_all = np.append(reserves + annuity_reserves, present("reserve")[:-1])
    of_savings = best_estimate
    if annuities:
        direct = to_annuitants + present("annuity_outgo").sum()
        unattributed = best_estimate - paid_today - present("outgo_of_rows").sum()
        held = present("opening_annuity_reserve").sum() / present("opening_reserve").sum()
        of_savings -= direct + held * unattributed
    return Value(
        best_estimate=best_estimate,
        discretionary=np.sum(present("benefits") - present("guaranteed_benefits")),
        capital_at_risk=max(0, reserves - of_savings),
        in_force=by_year(of_all - of_annuities + still_to_come(present("premiums"))),
        on_survival=by_year(of_annuities),
        expenses=by_year(expenses),
    )
