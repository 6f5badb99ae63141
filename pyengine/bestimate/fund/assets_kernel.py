"""Steps 1 and 3 of the fund's year: income, and rebalancing."""

from bestimate.arrays import Floats
from bestimate.fund.state_kernel import Market, Record, Rules, State
from bestimate.simulation.compiled import LANES, lane, step
from bestimate.simulation.vector_math import exp, log

TEN_YEARS = 10


@step
def read_prices(market: Market, date: int, first: int, terms: int, rules: Rules, fund: Record, prices: Floats) -> None:
    """This date's zero-coupon prices up to so many years, and the rates that the crediting policies follow."""
    for term in range(1, terms + 1):
        row = prices[term]
        if market.prices.size:
            given = market.prices[date, term][first:]
            for i in range(LANES):
                row[i] = given[i]
        else:
            offset, loading, state = market.offsets[date, term], market.loadings[term], market.states[date][first:]
            for i in range(row.size):
                row[i] = exp(offset - loading * state[i])
    expected, ten_years = prices[rules.expected_rate_term], prices[TEN_YEARS]
    for i in range(ten_years.size):
        fund.last_ten_year_rate[i] = fund.ten_year_rate[i]
        fund.ten_year_rate[i] = fund.expected_rate[i] = exp(log(ten_years[i]) * (-1 / TEN_YEARS)) - 1.0
    if rules.expected_rate_term != TEN_YEARS:
        for i in range(expected.size):
            fund.expected_rate[i] = exp(log(expected[i]) * (-1 / rules.expected_rate_term)) - 1.0


@lane
def _growth(index: Floats, date: int, first: int, out: Floats) -> None:
    before, after = index[date - 1][first:], index[date][first:]
    for i in range(LANES):
        out[i] = after[i] / before[i]


@step
def value_bonds(state: State, market: Market, date: int, first: int, year: int, terms: int, prices: Floats) -> None:
    fund, linked = state.fund[0], market.linked_value[date][first:]
    for i in range(LANES):
        fund.bonds[i] = fund.linked_share[i] * linked[i]
    for term in range(1, terms + 1):
        flows, price = state.bond_flows[year + term], prices[term]
        for i in range(LANES):
            fund.bonds[i] += flows[i] * price[i]


@step
def collect_income(
    state: State, rules: Rules, market: Market, date: int, first: int, year: int, linked_runoff: float, prices: Floats
) -> None:
    fund = state.fund[0]
    _growth(market.price_index, date, first, fund.first)
    for i in range(LANES):
        fund.price_level[i] *= fund.first[i] * (1.0 + rules.extra_inflation)
    _growth(market.equity, date, first, fund.first)
    _growth(market.real_estate, date, first, fund.second)
    for i in range(LANES):
        fund.opening_assets[i], fund.opening_reserve[i] = fund.book_assets[i], fund.reserve[i]
        equity, real_estate = fund.equity[i] * fund.first[i], fund.real_estate[i] * fund.second[i]
        fund.equity[i], fund.real_estate[i] = (
            equity * (1.0 - rules.dividend_yield),
            real_estate * (1.0 - rules.rent_yield),
        )
        fund.investment_costs[i] = rules.investment_cost * (fund.bonds[i] + fund.equity[i] + fund.real_estate[i])
        interest = fund.cash[i] * (1.0 / fund.one_year_price[i] - 1.0)
        fund.income[i] = (
            interest + equity * rules.dividend_yield + real_estate * rules.rent_yield - fund.investment_costs[i]
        )
    flows, runoff, linked, one_year = (
        state.bond_flows[year],
        state.bond_runoff[year],
        market.linked_flow[date][first:],
        prices[1],
    )
    for i in range(LANES):
        received, released = (
            flows[i] + fund.linked_share[i] * linked[i],
            runoff[i] + fund.linked_share[i] * linked_runoff,
        )
        fund.cash[i] += fund.income[i] + received
        fund.income[i] += received - released
        fund.bonds_book[i] -= released
        fund.one_year_price[i] = one_year[i]


@lane
def _trade(rules: Rules, market: float, book: float, share: float, total: float) -> tuple[float, float]:
    """The fraction of a class that is kept, and the amount bought."""
    value, target = book if rules.at_book_value else market, share * total
    gap = target - value if abs(target - value) > rules.corridor * total else 0.0
    return target / value if gap < 0.0 else 1.0, max(gap, 0.0)


@step
def rebalance(state: State, rules: Rules, year: int, terms: int, prices: Floats) -> None:
    fund = state.fund[0]
    for i in range(LANES):
        bonds, equity, real_estate = fund.bonds[i], fund.equity[i], fund.real_estate[i]
        bonds_book, equity_book, real_estate_book = fund.bonds_book[i], fund.equity_book[i], fund.real_estate_book[i]
        at_market, at_book = bonds + equity + real_estate, bonds_book + equity_book + real_estate_book
        total = max(fund.cash[i] + (at_book if rules.at_book_value else at_market), 0.0)

        kept, bought = _trade(rules, equity, equity_book, rules.equity_share, total)
        fund.equity[i], fund.equity_book[i] = equity * kept + bought, equity_book * kept + bought
        gains = (1.0 - kept) * (equity - equity_book)
        kept, bought = _trade(rules, real_estate, real_estate_book, rules.property_share, total)
        fund.real_estate[i], fund.real_estate_book[i] = real_estate * kept + bought, real_estate_book * kept + bought
        gains += (1.0 - kept) * (real_estate - real_estate_book)
        kept, bought = _trade(rules, bonds, bonds_book, rules.bond_share, total)
        fund.bonds[i], fund.bonds_book[i] = bonds * kept + bought, bonds_book * kept + bought
        reserve = fund.capitalisation[i] + (1.0 - kept) * (bonds - bonds_book)

        fund.capitalisation[i] = max(reserve, 0.0)
        fund.financial[i] = fund.income[i] + gains + min(reserve, 0.0)
        fund.cash[i] += at_market - (fund.bonds[i] + fund.equity[i] + fund.real_estate[i])
        fund.linked_share[i] *= kept
        fund.kept[i], fund.bought[i], fund.coupon[i] = kept, bought, 0.0
    _trade_bonds(state, rules.new_bond_term, year, terms, prices)


@step
def _trade_bonds(state: State, new_term: int, year: int, terms: int, prices: Floats) -> None:
    fund, last = state.fund[0], prices[new_term]
    for term in range(1, new_term + 1):
        price = prices[term]
        for i in range(LANES):
            fund.coupon[i] += price[i]
    for i in range(LANES):
        fund.coupon[i] = fund.bought[i] * (1.0 - last[i]) / fund.coupon[i]
    for term in range(1, terms + 1):
        flows, runoff = state.bond_flows[year + term], state.bond_runoff[year + term]
        pays, ends = 1.0 if term <= new_term else 0.0, 1.0 if term == new_term else 0.0
        for i in range(LANES):
            flows[i] = flows[i] * fund.kept[i] + pays * fund.coupon[i] + ends * fund.bought[i]
        for i in range(LANES):
            runoff[i] = runoff[i] * fund.kept[i] + ends * fund.bought[i]
