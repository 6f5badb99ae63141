"""Steps 1 and 3 of the fund's year: income, and rebalancing. Articles are those of the Code des assurances.

`prices` are the zero-coupon prices of the year end, by term. `start` is where these 64 scenarios start in the paths.
"""

from bestimate.arrays import Floats
from bestimate.fund.state_kernel import FundRules, Record, ScenarioPaths, State, inlined_step
from bestimate.simulation.compiled import LANES, lane, step
from bestimate.simulation.vector_math import exp, log

TEN_YEARS = 10


@step
def read_prices(paths: ScenarioPaths, date: int, start: int, longest_term: int, prices: Floats) -> None:
    """Fills `prices` with this date's, up to that term."""
    for term in range(1, longest_term + 1):
        price = prices[term]
        if paths.bond_prices.size:
            given = paths.bond_prices[date, term][start:]
            for i in range(LANES):
                price[i] = given[i]
        else:
            offset = paths.bond_offsets[date, term]
            loading = paths.bond_loadings[term]
            rate_state = paths.rate_states[date][start:]
            for i in range(price.size):
                price[i] = exp(offset - loading * rate_state[i])


@lane
def _annual_rate(price: float, term: int) -> float:
    rate: float = exp(log(price) * (-1 / term)) - 1.0
    return rate


@inlined_step
def read_rates(fund: Record, rules: FundRules, prices: Floats) -> None:
    """Notes the two rates that crediting and lapses follow: the ten-year rate, and the one policyholders expect."""
    ten_year_price = prices[TEN_YEARS]
    for i in range(ten_year_price.size):
        fund.last_ten_year_rate[i] = fund.ten_year_rate[i]
        fund.ten_year_rate[i] = _annual_rate(ten_year_price[i], TEN_YEARS)
        fund.expected_rate[i] = fund.ten_year_rate[i]
    if rules.expected_rate_term != TEN_YEARS:
        price = prices[rules.expected_rate_term]
        for i in range(price.size):
            fund.expected_rate[i] = _annual_rate(price[i], rules.expected_rate_term)


@inlined_step
def _growth(index: Floats, date: int, start: int, growth: Floats) -> None:
    before = index[date - 1][start:]
    after = index[date][start:]
    for i in range(LANES):
        growth[i] = after[i] / before[i]


@inlined_step
def read_indices(fund: Record, rules: FundRules, paths: ScenarioPaths, date: int, start: int) -> None:
    """Notes the year's growth of equity, property and prices, and moves the level of expenses."""
    _growth(paths.equity, date, start, fund.equity_growth)
    _growth(paths.real_estate, date, start, fund.real_estate_growth)
    _growth(paths.price_index, date, start, fund.price_growth)
    for i in range(LANES):
        fund.equity_level[i] *= fund.equity_growth[i]
        fund.price_level[i] *= fund.price_growth[i] * (1.0 + rules.extra_inflation)


@step
def value_bonds(state: State, indexed_value: Floats, year: int, longest_term: int, prices: Floats) -> None:
    """Marks the bonds to market, without what they pay this year."""
    fund = state.fund[0]
    for i in range(LANES):
        fund.bonds[i] = fund.indexed_held[i] * indexed_value[i]
    for term in range(1, longest_term + 1):
        flow = state.bond_flows[year + term]
        price = prices[term]
        for i in range(LANES):
            fund.bonds[i] += flow[i] * price[i]


@inlined_step
def collect_cash_income(fund: Record, rules: FundRules, investment_fund_growth: Floats) -> None:
    """Equity, property and investment funds move with their indices, then pay out. Cash earns last year's rate.

    Investment costs are charged on the market value that remains.
    """
    for i in range(LANES):
        equity = fund.equity[i] * fund.equity_growth[i]
        real_estate = fund.real_estate[i] * fund.real_estate_growth[i]
        investment_funds = fund.investment_funds[i] * investment_fund_growth[i]
        fund.equity[i] = equity * (1.0 - rules.dividend_yield)
        fund.real_estate[i] = real_estate * (1.0 - rules.rent_yield)
        fund.investment_funds[i] = investment_funds * (1.0 - rules.investment_fund_yield)
        invested = fund.bonds[i] + fund.equity[i] + fund.real_estate[i] + fund.investment_funds[i]
        fund.investment_costs[i] = rules.investment_cost * invested
        interest = fund.cash[i] * (1.0 / fund.one_year_price[i] - 1.0)
        dividends = equity * rules.dividend_yield
        rent = real_estate * rules.rent_yield
        distributions = investment_funds * rules.investment_fund_yield
        fund.cash_income[i] = interest + dividends + rent + distributions - fund.investment_costs[i]


@inlined_step
def collect_bond_flows(state: State, indexed_flow: Floats, indexed_runoff: float, year: int) -> None:
    """Bonds pay coupons and redemptions, of which all but the fall in their book value is income.

    The cash of the year's income is banked with them.
    """
    fund = state.fund[0]
    fixed_flow = state.bond_flows[year]
    fixed_runoff = state.bond_runoff[year]
    for i in range(LANES):
        received = fixed_flow[i] + fund.indexed_held[i] * indexed_flow[i]
        fall_in_book_value = fixed_runoff[i] + fund.indexed_held[i] * indexed_runoff
        fund.cash[i] += fund.cash_income[i] + received
        fund.income[i] = fund.cash_income[i] + (received - fall_in_book_value)
        fund.bonds_book[i] -= fall_in_book_value


@inlined_step
def settle_derivatives(fund: Record, flow: Floats, book_value: float) -> None:
    """What derivatives pay or cost is income, and their book value is written off over their lives."""
    for i in range(LANES):
        fund.derivative_income[i] = flow[i] + (book_value - fund.derivatives_book[i])
        fund.derivatives_book[i] = book_value
        fund.income[i] += fund.derivative_income[i]
        fund.cash[i] += flow[i]


@inlined_step
def fix_interest_on_cash(fund: Record, prices: Floats) -> None:
    """Cash, or the overdraft, is placed for the coming year at the one-year rate."""
    one_year_price = prices[1]
    for i in range(LANES):
        fund.one_year_price[i] = one_year_price[i]


@lane
def _trade(rules: FundRules, at_market: float, at_book: float, share: float, total: float) -> tuple[float, float]:
    """The fraction of a class that is kept, and the amount bought. Within the corridor nothing is traded."""
    held = at_book if rules.at_book_value else at_market
    target = share * total
    gap = target - held if abs(target - held) > rules.corridor * total else 0.0
    kept = target / held if gap < 0.0 else 1.0
    return kept, max(gap, 0.0)


@inlined_step
def rebalance(fund: Record, rules: FundRules) -> None:
    """Trades each class to its target share. A sale is pro rata, and realises that part of the gain or loss.

    On equity, property and investment funds this joins the financial result. On bonds it goes to the capitalisation
    reserve (Articles R343-3, 3°, and A343-3-1), and only a loss that the reserve cannot absorb reaches the result.
    """
    for i in range(LANES):
        bonds, bonds_book = fund.bonds[i], fund.bonds_book[i]
        equity, equity_book = fund.equity[i], fund.equity_book[i]
        real_estate, real_estate_book = fund.real_estate[i], fund.real_estate_book[i]
        pooled, pooled_book = fund.investment_funds[i], fund.investment_funds_book[i]
        at_market = bonds + equity + real_estate + pooled
        at_book = bonds_book + equity_book + real_estate_book + pooled_book
        total = max(fund.cash[i] + (at_book if rules.at_book_value else at_market), 0.0)

        kept, bought = _trade(rules, equity, equity_book, rules.equity_share, total)
        fund.equity[i] = equity * kept + bought
        fund.equity_book[i] = equity_book * kept + bought
        gains = (1.0 - kept) * (equity - equity_book)

        kept, bought = _trade(rules, real_estate, real_estate_book, rules.property_share, total)
        fund.real_estate[i] = real_estate * kept + bought
        fund.real_estate_book[i] = real_estate_book * kept + bought
        gains += (1.0 - kept) * (real_estate - real_estate_book)

        kept, bought = _trade(rules, pooled, pooled_book, rules.investment_fund_share, total)
        fund.investment_funds[i] = pooled * kept + bought
        fund.investment_funds_book[i] = pooled_book * kept + bought
        gains += (1.0 - kept) * (pooled - pooled_book)

        kept, bought = _trade(rules, bonds, bonds_book, rules.bond_share, total)
        fund.bonds[i] = bonds * kept + bought
        fund.bonds_book[i] = bonds_book * kept + bought
        fund.indexed_held[i] *= kept
        fund.bonds_kept[i] = kept
        fund.bonds_bought[i] = bought
        capitalisation = fund.capitalisation[i] + (1.0 - kept) * (bonds - bonds_book)

        fund.capitalisation[i] = max(capitalisation, 0.0)
        fund.financial[i] = fund.income[i] + gains + min(capitalisation, 0.0)
        fund.cash[i] += at_market - (fund.bonds[i] + fund.equity[i] + fund.real_estate[i] + fund.investment_funds[i])


@inlined_step
def reschedule_bonds(state: State, new_term: int, year: int, longest_term: int, prices: Floats) -> None:
    """Takes the bonds that were sold out of the schedules, and adds those bought, at par for `new_term` years."""
    fund = state.fund[0]
    for i in range(LANES):
        fund.annuity_factor[i] = 0.0
    for term in range(1, new_term + 1):
        price = prices[term]
        for i in range(LANES):
            fund.annuity_factor[i] += price[i]
    redemption_price = prices[new_term]
    for i in range(LANES):
        fund.new_coupons[i] = fund.bonds_bought[i] * (1.0 - redemption_price[i]) / fund.annuity_factor[i]

    for term in range(1, longest_term + 1):
        flow = state.bond_flows[year + term]
        runoff = state.bond_runoff[year + term]
        pays_coupon = 1.0 if term <= new_term else 0.0
        is_redeemed = 1.0 if term == new_term else 0.0
        for i in range(LANES):
            from_old_bonds = flow[i] * fund.bonds_kept[i]
            flow[i] = from_old_bonds + pays_coupon * fund.new_coupons[i] + is_redeemed * fund.bonds_bought[i]
        for i in range(LANES):
            runoff[i] = runoff[i] * fund.bonds_kept[i] + is_redeemed * fund.bonds_bought[i]
