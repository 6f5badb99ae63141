"""Steps 4 to 6 of the fund's year: provisions, profit sharing, and the result.

Articles are those of the Code des assurances. docs/euro-fund.md gives the formulas, and where they simplify the law.
"""

from bestimate.arrays import Floats
from bestimate.fund.state_kernel import VINTAGES, Crediting, FundRules, GroupedPoints, Record, State, inlined_step
from bestimate.simulation.compiled import LANES, lane, step

_NEARLY_ZERO = 1e-300
"""In place of a divisor of zero."""
_SMALLEST_BONUS = 1e-6
"""As a share of the smallest divisor: the bonus that is wanted is far smaller than a reserve."""


@lane
def _impairment(at_market: float, at_book: float, threshold: float) -> float:
    """The PDD of one class: its whole unrealised loss, once that is past the threshold."""
    return at_book - at_market if at_market < (1.0 - threshold) * at_book else 0.0


@lane
def _overall_loss_provision(last_provision: float, loss: float, years: float) -> float:
    """The PRE: each year adds a third of the net unrealised loss, up to the whole of it (Article R343-5)."""
    return min(loss, last_provision + loss * (1.0 / years))


@lane
def _guarantee_provision(rules: FundRules, guaranteed_interest: float, reserve: float, income_yield: float) -> float:
    """The PAF: some years of the guaranteed interest that a prudent share of the yield leaves uncovered."""
    covered = rules.paf_yield_share * max(income_yield, 0.0) * reserve
    return rules.paf_years * max(guaranteed_interest - covered, 0.0)


@lane
def _gain_over_cost(fund: Record, i: int) -> float:
    """On equity, property and investment funds together, which are all kept at cost (Article R343-10)."""
    gain: float = fund.equity[i] + fund.real_estate[i] - fund.equity_book[i] - fund.real_estate_book[i]
    on_investment_funds: float = fund.investment_funds[i] - fund.investment_funds_book[i]
    return gain + on_investment_funds


@step
def set_provisions(fund: Record, rules: FundRules) -> None:
    """Sets the PDD, then the PRE on the loss that remains (Article R343-3, 6°), and the PAF (Article R343-3, 5°).

    A rise in the first two lowers the financial result, which policyholders share, and so does a loss on cash. The
    shareholder bears the third.
    """
    for i in range(LANES):
        pdd = _impairment(fund.equity[i], fund.equity_book[i], rules.impairment_threshold)
        pdd += _impairment(fund.real_estate[i], fund.real_estate_book[i], rules.impairment_threshold)
        pdd += _impairment(fund.investment_funds[i], fund.investment_funds_book[i], rules.impairment_threshold)

        unrealised_loss = -_gain_over_cost(fund, i)
        pre = _overall_loss_provision(fund.pre[i], max(unrealised_loss - pdd, 0.0), rules.pre_years)

        staying = fund.opening_reserve[i] - fund.leaving[i]
        income_yield = fund.income[i] * fund.opening_assets_inverse[i]
        paf = _guarantee_provision(rules, fund.staying_guaranteed_interest[i], staying, income_yield)

        fund.financial[i] -= pdd - fund.pdd[i] + pre - fund.pre[i] + fund.cash_loss[i]
        fund.cash_loss[i] = 0.0
        fund.paf_rise[i] = paf - fund.paf[i]
        fund.pdd[i] = pdd
        fund.pre[i] = pre
        fund.paf[i] = paf


@lane
def _unrealised_gains(fund: Record, i: int) -> float:
    gains: float = max(_gain_over_cost(fund, i), 0.0)
    return gains


@inlined_step
def set_policyholders_part(fund: Record) -> None:
    """Policyholders share in the yield of the assets that stand for their reserve and the PPE (Article A132-14).

    Their contracts say in what proportion; the fund takes the mean, weighted by reserves.
    """
    for i in range(LANES):
        fund.quota[i] = min((fund.opening_reserve[i] + fund.ppe[i]) * fund.opening_assets_inverse[i], 1.0)
        fund.financial_yield[i] = fund.financial[i] * fund.opening_assets_inverse[i]
        fund.profit_share[i] = fund.share_weighted_reserve[i] * fund.opening_reserve_inverse[i]
        fund.last_debit_balance[i] = fund.debit_balance[i]


@lane
def _set_budget(fund: Record, rules: FundRules, i: int) -> None:
    """The budget is the legal minimum, the guarantees or the contracts' share, whichever is most.

    The legal account (Articles A132-11 and A132-12) takes 85% of the financial result, and the technical result less
    10% of it if it is a profit. A debit balance is carried forward. The minimum is the credit balance, less the fees.
    """
    financial = fund.quota[i] * fund.financial[i]
    technical = fund.fees[i] + fund.loadings[i] - fund.expenses[i] + fund.mortality_result[i]
    shared_technical = min(technical, rules.technical_share * technical)
    account = rules.financial_share * financial + shared_technical - fund.last_debit_balance[i]
    fund.debit_balance[i] = max(-account, 0.0)
    fund.legal[i] = max(account, 0.0) - fund.fees[i]
    contractual = fund.profit_share[i] * financial - fund.fees[i]
    fund.budget[i] = max(max(fund.guaranteed_interest[i], fund.legal[i]), contractual)


@lane
def _aim_at_target(fund: Record, rules: FundRules, i: int) -> None:
    """The target follows the ten-year rate. A fund with little PPE and few gains aims lower, and shares the least."""
    last_rate = fund.last_ten_year_rate[i]
    last_target = fund.target_rate[i]
    market_move = rules.target_sensitivity * (fund.ten_year_rate[i] - last_rate)
    catching_up = rules.target_reversion * (last_rate - last_target)
    fund.target_rate[i] = last_target + (market_move + catching_up)
    is_poor = fund.ppe[i] + _unrealised_gains(fund, i) <= rules.poor_threshold * fund.opening_reserve[i]
    fund.aimed_rate[i] = fund.target_rate[i] - (rules.poor_cut if is_poor else 0.0)
    fund.profit_share[i] = rules.financial_share if is_poor else fund.profit_share[i]


@lane
def _aim_at_market(fund: Record, rules: FundRules, i: int) -> None:
    """What the budget affords, kept within the band around the expected rate in which no one lapses for the rate."""
    affordable = fund.budget[i] / max(fund.opening_reserve[i], rules.smallest_divisor)
    lowest = fund.expected_rate[i] + rules.lapse_gap_2
    highest = fund.expected_rate[i] + rules.lapse_gap_3
    fund.aimed_rate[i] = min(max(affordable, lowest), highest)


@step
def set_aims(state: State, points: GroupedPoints, rules: FundRules, year: int) -> None:
    """Works out the budget, the rate that each group aims at under the crediting policy, and what those rates cost.

    Leavers get the year's rate as well. No aim is below the group's guarantee.
    """
    fund = state.fund[0]
    if rules.crediting == Crediting.TARGET:
        for i in range(LANES):
            _aim_at_target(fund, rules, i)
    for i in range(LANES):
        _set_budget(fund, rules, i)
        fund.wanted[i] = 0.0
    if rules.crediting == Crediting.MARKET:
        for i in range(LANES):
            _aim_at_market(fund, rules, i)

    bonus_kept = rules.first_year_bonus if year == 1 else 1.0
    is_contractual = rules.crediting == Crediting.CONTRACTUAL
    for number, group in enumerate(state.groups):
        guarantee = points.guarantee[number]
        fee = points.fee[number]
        share = points.share[number]
        for i in range(LANES):
            aim = share * fund.financial_yield[i] - fee if is_contractual else fund.aimed_rate[i]
            group.aimed_rate[i] = guarantee + bonus_kept * max(aim - guarantee, 0.0)
            fund.wanted[i] += group.aimed_rate[i] * (group.staying[i] + group.leaving[i])


@inlined_step
def budget_for_contracts(fund: Record) -> None:
    """Under the contractual policy the aims are owed, so the budget is their cost, or the legal minimum if more."""
    for i in range(LANES):
        fund.budget[i] = max(fund.legal[i], fund.wanted[i])


@step
def realise_gains(fund: Record, rules: FundRules) -> None:
    """Where the budget falls short of the aims, sells and buys back what is kept at cost, to realise their gains.

    That raises their book values, the financial result, and so the budget. The market policy counts on the PPE first.
    """
    uses_ppe_first = 1.0 if rules.crediting == Crediting.MARKET else 0.0
    for i in range(LANES):
        shortfall = max(fund.wanted[i] - fund.budget[i] - uses_ppe_first * fund.ppe[i], 0.0)
        share_of_a_gain = max(fund.profit_share[i], rules.financial_share) * fund.quota[i]
        realised = min(_unrealised_gains(fund, i), shortfall / max(share_of_a_gain, _NEARLY_ZERO))
        on_equity = max(fund.equity[i] - fund.equity_book[i], 0.0)
        on_real_estate = max(fund.real_estate[i] - fund.real_estate_book[i], 0.0)
        on_investment_funds = max(fund.investment_funds[i] - fund.investment_funds_book[i], 0.0)
        fraction = realised / max(on_equity + on_real_estate + on_investment_funds, _NEARLY_ZERO)
        fund.investment_funds_book[i] += fraction * on_investment_funds
        fund.equity_book[i] += fraction * on_equity
        fund.real_estate_book[i] += fraction * on_real_estate
        fund.financial[i] += realised
        _set_budget(fund, rules, i)


@step
def share_profits(state: State, rules: FundRules) -> None:
    """Credits what is wanted, as far as the budget and the PPE go. The rest of the budget is put into the PPE.

    The vintage that is eight years old is released, and credited on top of the guarantees (Article A132-16). The target
    policy also credits whatever would take the PPE above its cap.
    """
    fund = state.fund[0]
    due = state.vintages[VINTAGES - 1]
    is_capped = 1.0 if rules.crediting == Crediting.TARGET else 0.0
    for i in range(LANES):
        affordable = min(fund.wanted[i], fund.budget[i] + fund.ppe[i])
        credited = max(affordable, fund.guaranteed_interest[i] + due[i])
        released = max(credited - fund.budget[i], due[i])
        endowed = max(fund.budget[i] + released - credited, 0.0)

        left_in_ppe = fund.ppe[i] - released
        above_cap = is_capped * max(left_in_ppe + endowed - rules.ppe_cap * fund.opening_reserve[i], 0.0)
        also_released = min(above_cap, left_in_ppe)
        not_endowed = above_cap - also_released

        fund.credited[i] = credited + above_cap
        fund.released[i] = released + also_released
        fund.endowed[i] = endowed - not_endowed


@inlined_step
def age_profit_sharing_reserve(state: State) -> None:
    """Takes the release from the oldest vintages first, ages the rest by a year, and adds the new one.

    Nothing then stays in the PPE (Article R343-3, 2°) for more than eight years (Article A132-16).
    """
    fund = state.fund[0]
    due = state.vintages[VINTAGES - 1]
    for i in range(LANES):
        fund.early_release[i] = fund.released[i] - due[i]
        fund.ppe[i] = fund.endowed[i]
    for age in range(VINTAGES - 2, -1, -1):
        vintage = state.vintages[age]
        a_year_older = state.vintages[age + 1]
        for i in range(LANES):
            taken = min(fund.early_release[i], vintage[i])
            a_year_older[i] = vintage[i] - taken
            fund.early_release[i] -= taken
            fund.ppe[i] += a_year_older[i]
    newest = state.vintages[0]
    for i in range(LANES):
        newest[i] = fund.endowed[i]


@step
def credit_policies(state: State, points: GroupedPoints, rules: FundRules) -> None:
    """Gives each group its guarantee, the same share of the bonus it aimed at, and the same extra rate if there is one.

    Interest on what stays joins the mathematical reserve (Article R343-3, 1°), with the net premiums. The rest of what
    is credited is paid out: the leavers' interest, and everything once no reserve is left.
    """
    fund = state.fund[0]
    for i in range(LANES):
        bonus_wanted = fund.wanted[i] - fund.guaranteed_interest[i]
        bonus_credited = max(min(fund.credited[i], fund.wanted[i]) - fund.guaranteed_interest[i], 0.0)
        fund.bonus_met[i] = bonus_credited / max(bonus_wanted, _SMALLEST_BONUS * rules.smallest_divisor)
        fund.extra_rate[i] = max(fund.credited[i] - fund.wanted[i], 0.0) * fund.opening_reserve_inverse[i]
        fund.credited_rate[i] = fund.credited[i] * fund.opening_reserve_inverse[i]
        fund.interest_paid_out[i] = fund.credited[i]
        fund.guarantee_margin[i] = 1.0
        fund.reserve[i] = 0.0
        fund.guaranteed_reserve[i] = 0.0
        fund.annuity_reserve[i] = 0.0
    for number, group in enumerate(state.groups):
        guarantee = points.guarantee[number]
        for i in range(LANES):
            rate = guarantee + (group.aimed_rate[i] - guarantee) * fund.bonus_met[i] + fund.extra_rate[i]
            net_premiums = group.premiums[i] - group.loadings[i]
            fund.interest_paid_out[i] -= group.staying[i] * rate
            fund.guarantee_margin[i] = min(fund.guarantee_margin[i], rate - guarantee)
            group.pending_rate[i] = rate
            group.last_credited_rate[i] = rate
            group.reserve[i] = group.staying[i] * (1.0 + rate) + net_premiums
            group.guaranteed_reserve[i] = group.guaranteed_staying[i] * (1.0 + guarantee) + net_premiums
            fund.reserve[i] += group.reserve[i]
            fund.guaranteed_reserve[i] += group.guaranteed_reserve[i]
    for group in state.groups[len(state.groups) - points.annuity_payments.shape[1] :]:
        for i in range(LANES):
            fund.annuity_reserve[i] += group.reserve[i]


@step
def close_accounts(fund: Record, rules: FundRules) -> None:
    """Pays the leavers' interest, and the year's result as tax and profit. The shareholder makes good a loss."""
    for i in range(LANES):
        to_policyholders = fund.credited[i] + fund.endowed[i] - fund.released[i]
        result = fund.financial[i] + fund.loadings[i] - fund.expenses[i] - to_policyholders - fund.paf_rise[i]
        result += fund.mortality_result[i]
        fund.tax[i] = rules.tax_rate * max(result, 0.0)
        fund.profit[i] = result - fund.tax[i]
        fund.benefits[i] = fund.interest_paid_out[i] + fund.leaving[i]
        fund.cash[i] -= result + fund.interest_paid_out[i]
        fund.book_assets[i] = fund.cash[i] + fund.bonds_book[i] + fund.equity_book[i] + fund.real_estate_book[i]
        fund.book_assets[i] += fund.investment_funds_book[i] + fund.derivatives_book[i]


@step
def wind_up(fund: Record, rules: FundRules, derivative_value: Floats) -> None:
    """Sells everything at the horizon. Policyholders get their reserve, the PPE, and the legal share of their part of
    the gains. The shareholder gets the rest, untaxed.
    """
    for i in range(LANES):
        proceeds = fund.cash[i] + fund.bonds[i] + fund.equity[i] + fund.real_estate[i]
        proceeds += fund.investment_funds[i] + derivative_value[i]
        owed = fund.reserve[i] + fund.ppe[i]
        gains = max(proceeds - fund.book_assets[i] + fund.pdd[i] + fund.pre[i], 0.0)
        quota = min(owed / max(fund.book_assets[i], rules.smallest_divisor), 1.0)
        paid = owed + rules.financial_share * gains * quota
        fund.benefits[i] += paid
        fund.guaranteed_benefits[i] += fund.guaranteed_reserve[i]
        fund.profit[i] += proceeds - paid
