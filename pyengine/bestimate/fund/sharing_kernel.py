"""Steps 4 to 6 of the fund's year: provisions, profit sharing, and the result."""

from bestimate.fund.state_kernel import CONTRACTUAL, MARKET, TARGET, VINTAGES, Policies, Record, Rules, State
from bestimate.simulation.compiled import LANES, lane, step


@lane
def _impairment(market: float, book: float, threshold: float) -> float:
    return book - market if market < (1.0 - threshold) * book else 0.0


@step
def provide(fund: Record, rules: Rules) -> None:
    for i in range(LANES):
        pdd = _impairment(fund.equity[i], fund.equity_book[i], rules.impairment_threshold)
        pdd += _impairment(fund.real_estate[i], fund.real_estate_book[i], rules.impairment_threshold)
        loss = max(fund.equity_book[i] + fund.real_estate_book[i] - fund.equity[i] - fund.real_estate[i] - pdd, 0.0)
        pre = min(loss, fund.pre[i] + loss * (1 / 3))
        per_asset = 1.0 / max(fund.opening_assets[i], rules.dust)
        covered = (
            rules.paf_yield_share * max(fund.income[i] * per_asset, 0.0) * (fund.opening_reserve[i] - fund.leaving[i])
        )
        paf = rules.paf_years * max(fund.paf_rise[i] - covered, 0.0)
        fund.financial[i] -= pdd - fund.pdd[i] + pre - fund.pre[i]
        fund.pdd[i], fund.pre[i], fund.paf_rise[i], fund.paf[i] = pdd, pre, paf - fund.paf[i], paf
        fund.quota[i] = min((fund.opening_reserve[i] + fund.ppe[i]) * per_asset, 1.0)
        fund.second[i] = fund.financial[i] * per_asset


@lane
def _unrealised(fund: Record, i: int) -> float:
    gains: float = max(fund.equity[i] + fund.real_estate[i] - fund.equity_book[i] - fund.real_estate_book[i], 0.0)
    return gains


@lane
def _set_budget(fund: Record, rules: Rules, i: int) -> None:
    financial, technical = fund.quota[i] * fund.financial[i], fund.fees[i] + fund.loadings[i] - fund.expenses[i]
    fund.legal[i] = rules.financial_share * financial + rules.technical_share * max(technical, 0.0) - fund.fees[i]
    fund.budget[i] = max(max(fund.guaranteed[i], fund.legal[i]), fund.mean_share[i] * financial - fund.fees[i])


@step
def set_aims(state: State, policies: Policies, rules: Rules, year: int) -> None:
    fund = state.fund[0]
    if rules.crediting == TARGET:
        for i in range(LANES):
            last = fund.last_ten_year_rate[i]
            fund.target[i] += rules.target_sensitivity * (fund.ten_year_rate[i] - last) + rules.target_reversion * (
                last - fund.target[i]
            )
            poor = fund.ppe[i] + _unrealised(fund, i) <= rules.poor_threshold * fund.opening_reserve[i]
            fund.aim[i] = fund.target[i] - (rules.poor_cut if poor else 0.0)
            fund.mean_share[i] = rules.financial_share if poor else fund.mean_share[i]
    for i in range(LANES):
        _set_budget(fund, rules, i)
        fund.wanted[i] = 0.0
    if rules.crediting == MARKET:
        for i in range(LANES):
            affordable, expected = fund.budget[i] / max(fund.opening_reserve[i], rules.dust), fund.expected_rate[i]
            fund.aim[i] = min(max(affordable, expected + rules.lapse_gap_2), expected + rules.lapse_gap_3)
    bonus, by_contract = rules.first_year_bonus if year == 1 else 1.0, rules.crediting == CONTRACTUAL
    for which, group in enumerate(state.groups):
        guarantee, fee, share = policies.guarantee[which], policies.fee[which], policies.share[which]
        for i in range(LANES):
            aim = share * fund.second[i] - fee if by_contract else fund.aim[i]
            group.aim[i] = guarantee + bonus * max(aim - guarantee, 0.0)
            fund.wanted[i] += group.aim[i] * (group.reserve[i] + group.leaving[i])


@step
def realise_gains(fund: Record, rules: Rules) -> None:
    if rules.crediting == CONTRACTUAL:
        for i in range(LANES):
            fund.budget[i] = max(fund.legal[i], fund.wanted[i])
        return
    ppe_first = 1.0 if rules.crediting == MARKET else 0.0
    for i in range(LANES):
        need = max(fund.wanted[i] - fund.budget[i] - ppe_first * fund.ppe[i], 0.0)
        realised = min(
            _unrealised(fund, i), need / max(max(fund.mean_share[i], rules.financial_share) * fund.quota[i], 1e-300)
        )
        on_equity = max(fund.equity[i] - fund.equity_book[i], 0.0)
        on_real_estate = max(fund.real_estate[i] - fund.real_estate_book[i], 0.0)
        fraction = realised / max(on_equity + on_real_estate, 1e-300)
        fund.equity_book[i] += fraction * on_equity
        fund.real_estate_book[i] += fraction * on_real_estate
        fund.financial[i] += realised
        _set_budget(fund, rules, i)


@step
def move_profit_sharing_reserve(state: State, rules: Rules) -> None:
    fund, oldest, capped = state.fund[0], state.vintages[VINTAGES - 1], 1.0 if rules.crediting == TARGET else 0.0
    for i in range(LANES):
        credited = max(min(fund.wanted[i], fund.budget[i] + fund.ppe[i]), fund.guaranteed[i] + oldest[i])
        released = max(credited - fund.budget[i], oldest[i])
        endowed = max(fund.budget[i] + released - credited, 0.0)
        excess = capped * max(fund.ppe[i] - released + endowed - rules.ppe_cap * fund.opening_reserve[i], 0.0)
        from_reserve = min(excess, fund.ppe[i] - released)
        fund.credited[i], fund.released[i], fund.endowed[i] = (
            credited + excess,
            released + from_reserve,
            endowed - (excess - from_reserve),
        )
        fund.first[i] = fund.released[i] - oldest[i]
        fund.ppe[i] = fund.endowed[i]
    for age in range(VINTAGES - 2, -1, -1):
        younger, older = state.vintages[age], state.vintages[age + 1]
        for i in range(LANES):
            taken = min(fund.first[i], younger[i])
            older[i] = younger[i] - taken
            fund.first[i] -= taken
            fund.ppe[i] += older[i]
    newest = state.vintages[0]
    for i in range(LANES):
        newest[i] = fund.endowed[i]


@step
def credit_policies(state: State, policies: Policies, rules: Rules) -> None:
    fund = state.fund[0]
    for i in range(LANES):
        per_reserve, bonuses = 1.0 / max(fund.opening_reserve[i], rules.dust), fund.wanted[i] - fund.guaranteed[i]
        fund.spread_share[i] = max(min(fund.credited[i], fund.wanted[i]) - fund.guaranteed[i], 0.0) / max(
            bonuses, 1e-6 * rules.dust
        )
        fund.spread_extra[i] = max(fund.credited[i] - fund.wanted[i], 0.0) * per_reserve
        fund.credited_rate[i], fund.guarantee_margin[i] = fund.credited[i] * per_reserve, 1.0
        fund.reserve[i] = fund.guaranteed_reserve[i] = 0.0
        fund.benefits[i] = fund.credited[i]  # less, below, what stays in the reserves
    for which, group in enumerate(state.groups):
        guarantee = policies.guarantee[which]
        for i in range(LANES):
            rate = guarantee + (group.aim[i] - guarantee) * fund.spread_share[i] + fund.spread_extra[i]
            net_premiums = group.premiums[i] - group.loadings[i]
            fund.benefits[i] -= group.reserve[i] * rate
            fund.guarantee_margin[i] = min(fund.guarantee_margin[i], rate - guarantee)
            group.rate[i] = group.last_rate[i] = rate
            group.reserve[i] = group.reserve[i] * (1.0 + rate) + net_premiums
            group.guaranteed[i] = group.guaranteed[i] * (1.0 + guarantee) + net_premiums
            fund.reserve[i] += group.reserve[i]
            fund.guaranteed_reserve[i] += group.guaranteed[i]


@step
def pay_shareholder(fund: Record, rules: Rules) -> None:
    for i in range(LANES):
        shared = fund.credited[i] + fund.endowed[i] - fund.released[i]
        result = fund.financial[i] + fund.loadings[i] - fund.expenses[i] - shared - fund.paf_rise[i]
        fund.tax[i] = rules.tax_rate * max(result, 0.0)
        fund.profit[i] = result - fund.tax[i]
        fund.cash[i] -= result + fund.benefits[i]
        fund.benefits[i] += fund.leaving[i]
        fund.book_assets[i] = fund.cash[i] + fund.bonds_book[i] + fund.equity_book[i] + fund.real_estate_book[i]


@step
def wind_up(fund: Record, rules: Rules) -> None:
    for i in range(LANES):
        market, owed = (
            fund.cash[i] + fund.bonds[i] + fund.equity[i] + fund.real_estate[i],
            fund.reserve[i] + fund.ppe[i],
        )
        gains = max(market - fund.book_assets[i] + fund.pdd[i] + fund.pre[i], 0.0)
        paid = owed + rules.financial_share * gains * min(owed / max(fund.book_assets[i], rules.dust), 1.0)
        fund.benefits[i] += paid
        fund.guaranteed_benefits[i] += fund.guaranteed_reserve[i]
        fund.profit[i] += market - paid
