"""The euro fund of docs/euro-fund.md in plain NumPy, a function for each step of the year.

A figure of the fund is an array by scenario; a figure of the policies is one of model points x scenarios.
"""

from math import floor
from types import SimpleNamespace

import numpy as np

LEGAL_FINANCIAL_SHARE = 0.85
KEPT_TECHNICAL_SHARE = 0.10
IMPAIRMENT_THRESHOLD = 0.80
PAF_YIELD_SHARE = 0.80
PRE_YEARS = 3
LARGEST_LAPSE_FALL = 0.20


def project(points, opening, rules, market):
    """The fund's yearly flows and year-end stocks by name, each as years x scenarios.

    `opening.cash` is what is left after a shock, and `opening.cash_loss` what that shock took.
    `points.lapse_factor` is 1 outside the lapse shocks.
    A fund with investment funds has their index as `market.investment_funds`. One with derivatives has, as
    `market.derivatives`, their `flows` and their `book` value by date, and their `closing_value` at the horizon.
    One with annuities has `points.annuities`: their pools are its last model points, with `payments`, `reserves` and
    `costs` by pool and date, and an `expense_rate`.
    """
    horizon = len(market.deflator) - 1
    terms = contract_terms(points)
    fund = open_fund(points, opening, rules, market)
    rows = []
    for year in range(1, horizon + 1):
        accounts = open_accounts(fund)
        collect_income(fund, accounts, opening, rules, market, year)
        move_policies(fund, accounts, terms, rules, market, year)
        if hasattr(points, "annuities"):
            pay_annuities(fund, accounts, terms, points.annuities, year)
        rebalance(fund, accounts, rules, market, year)
        provide(fund, accounts, terms, rules)
        set_budget(fund, accounts, terms, rules, market, year)
        share_profits(fund, accounts, rules)
        credit_policies(fund, accounts, terms)
        pay_result(fund, accounts, rules)
        if year == horizon:
            wind_up(fund, accounts, market)
        rows.append(report(fund, accounts))
        if hasattr(points, "annuities"):
            rows[-1] |= report_on_annuities(fund, accounts, len(points.annuities.payments), year == horizon)
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def whole_terms(maturity):
    """The whole terms on either side of a bond's own, each with its part of the line. None is under a year."""
    shorter = floor(maturity)
    longer_part = maturity - shorter
    parts = [(max(1, shorter), 1 - longer_part), (shorter + 1, longer_part)]
    return [(term, part) for term, part in parts if part > 0]


def bond_schedules(bonds, curve, dates):
    """By date, what the bonds pay and how far their book value falls.

    Each bond is a market value, a book value, a coupon and a maturity.
    """
    flows = np.zeros(dates)
    runoff = np.zeros(dates)
    for market_value, book_value, coupon, maturity in bonds:
        for term, part in whole_terms(maturity):
            years = np.arange(1, term + 1)
            per_unit = coupon + (years == term)
            face = part * market_value / (per_unit @ curve.discount(years))
            flows[years] += face * per_unit
            runoff[years] += (part * book_value - face) / term
            runoff[term] += face
    return flows, runoff


def contract_terms(points):
    """The model points with a last axis that broadcasts over scenarios."""
    names = ("guarantee", "fee", "share", "premium", "loading", "commission", "expense", "lapse_factor")
    by_year = ("deaths", "lapses", "partial_lapses", "matures")
    terms = {name: np.asarray(getattr(points, name), float)[..., None] for name in names + by_year}
    return SimpleNamespace(**terms, can_lapse=np.asarray(getattr(points, "can_lapse", True))[..., None])


def risky_classes(market):
    """The names of the rows of `risky`: for each, that of its index and opening value, its yield, and its target."""
    classes = [("equity", "dividend_yield", "equity_share"), ("real_estate", "rent_yield", "property_share")]
    if hasattr(market, "investment_funds"):
        classes.append(("investment_funds", "investment_fund_yield", "investment_fund_share"))
    return classes


def open_fund(points, opening, rules, market):
    """The state at date 0. In `risky` and `risky_book`, row 0 is equity, row 1 property, and row 2 investment funds."""
    scenarios = market.deflator.shape[1]

    def spread(value):
        return np.multiply.outer(value, np.ones(scenarios))

    fund = SimpleNamespace(
        reserve=spread(points.reserve),
        guaranteed_reserve=spread(points.reserve),
        revaluation=spread(np.ones_like(points.reserve)),
        count=spread(points.count),
        cash=spread(opening.cash),
        risky=spread([getattr(opening, name) for name, _, _ in risky_classes(market)]),
        risky_book=spread([getattr(opening, f"{name}_book") for name, _, _ in risky_classes(market)]),
        derivatives_book=market.derivatives.book[0] if hasattr(market, "derivatives") else 0,
        bond_flows=spread(opening.bond_flows),
        bond_runoff=spread(opening.bond_runoff),
        indexed_held=spread(1.0),
        bonds_book=spread(np.sum(opening.bond_runoff) + np.sum(opening.indexed_runoff)),
        ppe=spread(opening.ppe),
        capitalisation=spread(opening.capitalisation),
        pdd=spread(opening.pdd),
        pre=spread(opening.pre),
        paf=spread(opening.paf),
        debit_balance=spread(getattr(opening, "debit_balance", 0)),
        unbooked_cash_loss=getattr(opening, "cash_loss", 0),
        smallest_divisor=1e-9 * np.sum(points.reserve),
    )
    if rules.last_credited_rate is None:
        fund.credited_rate = zero_rate(market, 0, rules.expected_rate_term)
        fund.target = zero_rate(market, 0, 10)
    else:
        fund.credited_rate = spread(np.maximum(rules.last_credited_rate, points.guarantee))
        fund.target = spread(rules.last_credited_rate)
    return fund


def zero_rate(market, date, term):
    return market.zero_coupons[date, term] ** (-1 / term) - 1


def book_assets(fund):
    return fund.cash + fund.unbooked_cash_loss + fund.bonds_book + fund.risky_book.sum(axis=0) + fund.derivatives_book


def divisor(fund, amount):
    """A sum of reserves or of assets, kept away from zero."""
    return np.maximum(amount, fund.smallest_divisor)


def ratio(part, whole):
    """`part / whole`, or 0 where there is no whole."""
    return np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)


def open_accounts(fund):
    """The opening figures that the year's steps refer to; each step adds its own."""
    reserve = fund.reserve.sum(axis=0)
    ppe = fund.ppe.sum(axis=0)
    assets = divisor(fund, book_assets(fund))
    quota = np.minimum((reserve + ppe) / assets, 1)
    return SimpleNamespace(
        reserve=reserve,
        reserve_by_row=fund.reserve.copy(),
        ppe=ppe,
        assets=assets,
        quota=quota,
        debit_balance=fund.debit_balance,
        mortality_result=0,
    )


def collect_income(fund, accounts, opening, rules, market, year):
    """Step 1: markets move, and the assets pay."""
    interest = fund.cash * (1 / market.zero_coupons[year - 1, 1] - 1)

    payouts = np.empty_like(fund.risky)
    for row, (name, payout_rate, _) in enumerate(risky_classes(market)):
        index = getattr(market, name)
        fund.risky[row] *= index[year] / index[year - 1]
        payouts[row] = fund.risky[row] * getattr(rules, payout_rate)
    fund.risky -= payouts

    paid = fund.bond_flows[year] + fund.indexed_held * market.indexed_flow[year]
    runoff = fund.bond_runoff[year] + fund.indexed_held * opening.indexed_runoff[year]
    fund.bonds_book -= runoff
    prices = market.zero_coupons[year, 1:]
    to_come = fund.bond_flows[year + 1 : year + 1 + len(prices)]
    fund.bonds = (to_come * prices[: len(to_come)]).sum(axis=0) + fund.indexed_held * market.indexed_value[year]

    if hasattr(market, "derivatives"):
        paid = paid + market.derivatives.flows[year]
        runoff = runoff + fund.derivatives_book - market.derivatives.book[year]
        fund.derivatives_book = market.derivatives.book[year]

    accounts.investment_costs = rules.investment_cost * (fund.bonds + fund.risky.sum(axis=0))
    received = interest + payouts.sum(axis=0) + paid - accounts.investment_costs
    fund.cash += received
    accounts.income = received - runoff


def dynamic_lapse(gap, rules):
    gaps = [rules.lapse_gap_1, rules.lapse_gap_2, rules.lapse_gap_3, rules.lapse_gap_4]
    return np.interp(gap, gaps, [rules.dynamic_lapse_max, 0, 0, rules.dynamic_lapse_min])


def shocked_lapse(rate, factor):
    """A lapse rate times its factor: at most 100%, and at most 20 points lower (Article 142(2) and (3))."""
    return np.clip(rate * factor, rate - LARGEST_LAPSE_FALL, 1)


def move_policies(fund, accounts, terms, rules, market, year):
    """Step 2: deaths, lapses, maturities, premiums and expenses."""
    gap = fund.credited_rate - zero_rate(market, year - 1, rules.expected_rate_term)
    usual_lapse = np.clip(terms.lapses[:, year - 1] + dynamic_lapse(gap, rules), 0, 1)
    lapse = terms.can_lapse * shocked_lapse(usual_lapse, terms.lapse_factor)
    partial_lapse = shocked_lapse(terms.partial_lapses[:, year - 1], terms.lapse_factor)
    staying = (1 - terms.deaths[:, year - 1]) * (1 - lapse) * (1 - terms.matures[:, year - 1])
    leaving_part = 1 - staying * (1 - partial_lapse)
    accounts.leaving = fund.reserve * leaving_part
    accounts.guaranteed_leaving = fund.guaranteed_reserve * leaving_part

    expenses = fund.count * terms.expense * market.price_index[year] + terms.commission * fund.reserve
    fund.count *= staying
    premiums = fund.count * terms.premium
    accounts.expenses = expenses.sum(axis=0)
    accounts.premiums = premiums.sum(axis=0)
    accounts.loadings = (terms.loading * premiums).sum(axis=0)
    accounts.net_premiums = (1 - terms.loading) * premiums
    fund.cash += accounts.premiums - accounts.expenses - accounts.leaving.sum(axis=0)


def pay_annuities(fund, accounts, terms, pools, year):
    """Step 2 for the pools of annuities, which `move_policies` has left as they were."""
    rows = slice(-len(pools.payments), None)
    revaluation, growth = fund.revaluation[rows], 1 + terms.guarantee[rows]
    payments, reserves = pools.payments[:, year, None], pools.reserves[:, year, None]
    fund.guaranteed_reserve[rows] = (payments + reserves) / growth
    accounts.guaranteed_leaving[rows] = payments / growth
    needed = revaluation * fund.guaranteed_reserve[rows]
    accounts.mortality_result = (fund.reserve[rows] - needed).sum(axis=0)
    fund.reserve[rows] = needed
    accounts.reserve = fund.reserve.sum(axis=0)
    accounts.quota = np.minimum((accounts.reserve + accounts.ppe) / accounts.assets, 1)
    accounts.leaving[rows] = revaluation * payments / growth

    expenses = (pools.costs[:, year, None] + pools.expense_rate * revaluation * payments).sum(axis=0)
    accounts.annuity_expenses = expenses
    accounts.expenses += expenses
    fund.cash -= expenses + accounts.leaving[rows].sum(axis=0)


def rebalance(fund, accounts, rules, market, year):
    """Step 3: trade to the target mix. Rows are bonds, and then those of `risky`."""
    at_market, at_book = np.vstack([fund.bonds, fund.risky]), np.vstack([fund.bonds_book, fund.risky_book])
    values = at_market if rules.rebalancing == "market" else at_book
    total = np.maximum(0, values.sum(axis=0) + fund.cash)
    targets = [rules.bond_share, *(getattr(rules, target) for _, _, target in risky_classes(market))]
    shortfall = np.outer(targets, total) - values
    trade = np.where(np.abs(shortfall) > rules.corridor * total, shortfall, 0)
    bought, sold_part = np.maximum(0, trade), ratio(np.maximum(0, -trade), values)

    gains = sold_part * (at_market - at_book)
    fund.cash += (sold_part * at_market - bought).sum(axis=0)
    at_market, at_book = at_market * (1 - sold_part) + bought, at_book * (1 - sold_part) + bought
    fund.bonds, fund.risky = at_market[0], at_market[1:]
    fund.bonds_book, fund.risky_book = at_book[0], at_book[1:]
    fund.bond_flows[year + 1 :] *= 1 - sold_part[0]
    fund.bond_runoff[year + 1 :] *= 1 - sold_part[0]
    fund.indexed_held *= 1 - sold_part[0]
    schedule_par_bonds(fund, bought[0], rules.new_bond_term, market, year)

    capitalisation = fund.capitalisation + gains[0]
    fund.capitalisation = np.maximum(0, capitalisation)
    accounts.gains = np.minimum(0, capitalisation) + gains[1:].sum(axis=0)


def schedule_par_bonds(fund, face, term, market, year):
    prices = market.zero_coupons[year, 1 : term + 1]
    coupon = (1 - prices[-1]) / prices.sum(axis=0)
    fund.bond_flows[year + 1 : year + term + 1] += face * coupon
    fund.bond_flows[year + term] += face
    fund.bond_runoff[year + term] += face


def provide(fund, accounts, terms, rules):
    """Step 4: the provisions for impairment, overall loss and guarantees."""
    losses = fund.risky_book - fund.risky
    pdd = np.where(fund.risky < IMPAIRMENT_THRESHOLD * fund.risky_book, losses, 0).sum(axis=0)
    loss = np.maximum(0, losses.sum(axis=0) - pdd)
    pre = np.minimum(loss, fund.pre + loss / PRE_YEARS)
    prudent_yield = PAF_YIELD_SHARE * np.maximum(0, accounts.income / accounts.assets)
    uncovered = ((terms.guarantee - prudent_yield) * (fund.reserve - accounts.leaving)).sum(axis=0)
    paf = rules.paf_years * np.maximum(0, uncovered)

    accounts.financial = accounts.income + accounts.gains - (pdd - fund.pdd) - (pre - fund.pre)
    accounts.financial -= fund.unbooked_cash_loss
    fund.unbooked_cash_loss = 0
    accounts.paf_rise = paf - fund.paf
    fund.pdd, fund.pre, fund.paf = pdd, pre, paf


def set_budget(fund, accounts, terms, rules, market, year):
    """Step 5, first part: what the year affords, what the policy aims at, and the gains realised to get there."""
    accounts.guaranteed = (terms.guarantee * fund.reserve).sum(axis=0)
    accounts.fees = (terms.fee * fund.reserve).sum(axis=0)
    share = (terms.share * fund.reserve).sum(axis=0) / divisor(fund, accounts.reserve)
    unrealised = np.maximum(0, (fund.risky - fund.risky_book).sum(axis=0))
    if rules.crediting == "target":
        poor = accounts.ppe + unrealised <= rules.poor_threshold * accounts.reserve
        share = np.where(poor, LEGAL_FINANCIAL_SHARE, share)
    work_out_budget(accounts, share)

    if rules.crediting == "contractual":
        aim = terms.share * accounts.financial / accounts.assets - terms.fee
    elif rules.crediting == "market":
        expected = zero_rate(market, year, rules.expected_rate_term)
        affordable = accounts.budget / divisor(fund, accounts.reserve)
        aim = np.clip(affordable, expected + rules.lapse_gap_2, expected + rules.lapse_gap_3)
    else:
        last, now = zero_rate(market, year - 1, 10), zero_rate(market, year, 10)
        fund.target += rules.target_sensitivity * (now - last) + rules.target_reversion * (last - fund.target)
        aim = fund.target - rules.poor_cut * poor
    accounts.wanted_rate = np.maximum(terms.guarantee, aim)
    accounts.wanted = (accounts.wanted_rate * fund.reserve).sum(axis=0)

    if rules.crediting == "contractual":
        accounts.budget = np.maximum(accounts.legal, accounts.wanted)
        return
    available = accounts.budget + accounts.ppe if rules.crediting == "market" else accounts.budget
    need = np.maximum(0, accounts.wanted - available)
    realised = np.minimum(unrealised, ratio(need, np.maximum(share, LEGAL_FINANCIAL_SHARE) * accounts.quota))
    class_gains = np.maximum(0, fund.risky - fund.risky_book)
    fund.risky_book += class_gains * ratio(realised, class_gains.sum(axis=0))
    accounts.financial += realised
    work_out_budget(accounts, share)


def work_out_budget(accounts, share):
    financial = accounts.quota * accounts.financial
    technical = accounts.fees + accounts.loadings - accounts.expenses + accounts.mortality_result
    shared_technical = technical - KEPT_TECHNICAL_SHARE * np.maximum(technical, 0)
    accounts.sharing_account = LEGAL_FINANCIAL_SHARE * financial + shared_technical - accounts.debit_balance
    accounts.legal = np.maximum(accounts.sharing_account, 0) - accounts.fees
    accounts.budget = np.maximum(np.maximum(accounts.guaranteed, accounts.legal), share * financial - accounts.fees)


def share_profits(fund, accounts, rules):
    """Step 5, second part: the debit carried forward, what is credited, and what leaves and enters the PPE."""
    fund.debit_balance = np.maximum(-accounts.sharing_account, 0)
    oldest = fund.ppe[-1]
    credited = np.maximum(np.minimum(accounts.wanted, accounts.budget + accounts.ppe), accounts.guaranteed + oldest)
    released = np.maximum(credited - accounts.budget, oldest)
    endowed = accounts.budget + released - credited
    if rules.crediting == "target":
        excess = np.maximum(0, accounts.ppe - released + endowed - rules.ppe_cap * accounts.reserve)
        from_ppe = np.minimum(excess, accounts.ppe - released)
        credited, released, endowed = credited + excess, released + from_ppe, endowed - (excess - from_ppe)
    accounts.credited, accounts.released, accounts.endowed = credited, released, endowed

    this_and_older = np.cumsum(fund.ppe[::-1], axis=0)[::-1]
    left = np.clip(this_and_older - released, 0, fund.ppe)
    fund.ppe = np.maximum(np.vstack([endowed, left[:-1]]), 0)  # a negative rounding error would double each year


def credit_policies(fund, accounts, terms):
    """Step 5, last part: each model point's rate, paid to its leavers and added to its reserve."""
    above_guarantees = np.maximum(accounts.wanted - accounts.guaranteed, 1e-6 * fund.smallest_divisor)
    part_met = (np.minimum(accounts.credited, accounts.wanted) - accounts.guaranteed) / above_guarantees
    extra_rate = np.maximum(0, accounts.credited - accounts.wanted) / divisor(fund, accounts.reserve)
    rate = terms.guarantee + (accounts.wanted_rate - terms.guarantee) * part_met + extra_rate

    without_reserve = accounts.credited - (rate * fund.reserve).sum(axis=0)
    paid_on_top = (accounts.leaving * rate).sum(axis=0) + without_reserve
    fund.cash -= paid_on_top
    accounts.benefits = accounts.leaving.sum(axis=0) + paid_on_top
    accounts.guaranteed_benefits = (accounts.guaranteed_leaving * (1 + terms.guarantee)).sum(axis=0)

    fund.reserve = (fund.reserve - accounts.leaving) * (1 + rate) + accounts.net_premiums
    guaranteed_staying = fund.guaranteed_reserve - accounts.guaranteed_leaving
    fund.guaranteed_reserve = guaranteed_staying * (1 + terms.guarantee) + accounts.net_premiums
    fund.credited_rate = rate
    fund.revaluation *= (1 + rate) / (1 + terms.guarantee)


def pay_result(fund, accounts, rules):
    """Step 6: the result leaves the fund as tax and profit, or the shareholder makes good a loss."""
    to_policyholders = accounts.credited + accounts.endowed - accounts.released
    result = accounts.financial + accounts.loadings - accounts.expenses - to_policyholders - accounts.paf_rise
    result += accounts.mortality_result
    accounts.tax = rules.tax_rate * np.maximum(0, result)
    accounts.profit = result - accounts.tax
    fund.cash -= result


def wind_up(fund, accounts, market):
    """Add the proceeds of the closing sale to the last year's flows. The stocks stay as they were before it."""
    at_market, at_book = fund.cash + fund.bonds + fund.risky.sum(axis=0), book_assets(fund)
    if hasattr(market, "derivatives"):
        at_market = at_market + market.derivatives.closing_value
    owed = fund.reserve.sum(axis=0) + fund.ppe.sum(axis=0)
    gains = np.maximum(0, at_market - at_book + fund.pdd + fund.pre)
    to_policyholders = owed + LEGAL_FINANCIAL_SHARE * np.minimum(owed / divisor(fund, at_book), 1) * gains
    accounts.benefits += to_policyholders
    accounts.guaranteed_benefits += fund.guaranteed_reserve.sum(axis=0)
    accounts.profit += at_market - to_policyholders


def report_on_annuities(fund, accounts, pools, at_horizon):
    """What it takes to tell the annuities' part of the best estimate, as in docs/trace.md."""
    benefits = accounts.leaving * (1 + fund.credited_rate) + at_horizon * fund.reserve
    return {
        "annuity_reserve": fund.reserve[-pools:].sum(axis=0),
        "annuity_outgo": benefits[-pools:].sum(axis=0) + accounts.annuity_expenses,
        "outgo_of_rows": benefits.sum(axis=0) + accounts.expenses - accounts.premiums,
        "opening_annuity_reserve": accounts.reserve_by_row[-pools:].sum(axis=0),
        "opening_reserve": accounts.reserve_by_row.sum(axis=0),
    }


def report(fund, accounts):
    payments = ("benefits", "guaranteed_benefits", "premiums", "expenses", "investment_costs", "tax", "profit")
    sharing = ("financial", "legal", "credited", "released", "endowed")
    stocks = ("capitalisation", "pdd", "pre", "paf", "cash", "bonds")
    return {
        **{name: getattr(accounts, name) for name in payments + sharing},
        **{name: getattr(fund, name).copy() for name in stocks},
        "reserve": fund.reserve.sum(axis=0),
        "ppe": fund.ppe.sum(axis=0),
        "equity": fund.risky[0].copy(),
        "real_estate": fund.risky[1].copy(),
        "book_assets": book_assets(fund),
    }
