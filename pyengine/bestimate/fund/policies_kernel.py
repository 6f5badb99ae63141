"""Step 2 of the fund's year: premiums, leavers and expenses. This is the one pass over the model points."""

from bestimate.fund.annuities_kernel import project_annuities
from bestimate.fund.state_kernel import FundRules, GroupedPoints, Record, State, inlined_step
from bestimate.simulation.compiled import LANES, lane, step


@lane
def _ramp(value: float, nil_at: float, full_at: float) -> float:
    """Linear from 0 to 1 between the two points, and flat outside them."""
    return min(max((value - nil_at) * (1.0 / (full_at - nil_at)), 0.0), 1.0)


@step
def set_dynamic_lapses(state: State, rules: FundRules) -> None:
    """Lapses rise in the coming year if the last rate was well below the expected one, and fall if well above."""
    fund = state.fund[0]
    for group in state.groups:
        for i in range(LANES):
            gap = group.last_credited_rate[i] - fund.expected_rate[i]
            rise = rules.dynamic_lapse_max * _ramp(gap, rules.lapse_gap_2, rules.lapse_gap_1)
            fall = rules.dynamic_lapse_min * _ramp(gap, rules.lapse_gap_3, rules.lapse_gap_4)
            group.dynamic_lapse[i] = rise + fall


@inlined_step
def _project_point(
    points: GroupedPoints, at: int, year: int, guarantee: float, largest_lapse_fall: float, point: Record, group: Record
) -> None:
    """Adds last year's interest and premiums to one model point, takes out this year's leavers, and tells its group.

    Those in force at the start of the year bear its expenses. Those who stay pay its premium.
    """
    premium = points.premium[at]
    loading = points.loading[at]
    expense = points.expense[at]
    commission = points.commission[at]
    lapse_factor = points.lapse_factor[at]
    structural_lapse = points.lapses[year - 1, at]
    surviving = points.surviving[year - 1, at]
    not_withdrawn = 1.0 - points.partial_lapses[year - 1, at]
    pending_premium = premium * (1.0 - loading) if year > 1 else 0.0
    guaranteed_growth = 1.0 + guarantee if year > 1 else 1.0

    for i in range(LANES):
        policies = point.policies[i]
        reserve = point.staying[i] * (1.0 + group.pending_rate[i]) + policies * pending_premium
        guaranteed_reserve = point.guaranteed_staying[i] * guaranteed_growth + policies * pending_premium
        lapse = min(max(structural_lapse + group.dynamic_lapse[i], 0.0), 1.0)
        if lapse_factor != 1.0:
            lapse = min(max(lapse * lapse_factor, lapse - largest_lapse_fall), 1.0)
        share_of_policies = surviving * (1.0 - lapse)
        share_of_reserve = share_of_policies * not_withdrawn
        point.staying[i] = reserve * share_of_reserve
        point.guaranteed_staying[i] = guaranteed_reserve * share_of_reserve
        point.policies[i] = policies * share_of_policies
        group.staying[i] += point.staying[i]
        group.guaranteed_staying[i] += point.guaranteed_staying[i]
        group.expenses[i] += policies * expense * group.price_level[i] + commission * reserve
    if premium != 0.0:
        for i in range(LANES):
            group.premiums[i] += point.policies[i] * premium
            group.loadings[i] += point.policies[i] * (premium * loading)


@inlined_step
def _clear_fund_totals(fund: Record) -> None:
    for i in range(LANES):
        fund.leaving[i] = 0.0
        fund.guaranteed_benefits[i] = 0.0
        fund.premiums[i] = 0.0
        fund.loadings[i] = 0.0
        fund.expenses[i] = 0.0
        fund.fees[i] = 0.0
        fund.guaranteed_interest[i] = 0.0
        fund.staying_guaranteed_interest[i] = 0.0
        fund.share_weighted_reserve[i] = 0.0
        fund.mortality_result[i] = 0.0


@inlined_step
def _open_group(group: Record, fund: Record) -> None:
    for i in range(LANES):
        group.staying[i] = 0.0
        group.guaranteed_staying[i] = 0.0
        group.premiums[i] = 0.0
        group.loadings[i] = 0.0
        group.expenses[i] = 0.0
        group.price_level[i] = fund.price_level[i]


@inlined_step
def _add_group_to_fund(group: Record, fund: Record, guarantee: float, fee: float, share: float) -> None:
    for i in range(LANES):
        opening_reserve = group.reserve[i]
        group.leaving[i] = opening_reserve - group.staying[i]
        guaranteed_leaving = group.guaranteed_reserve[i] - group.guaranteed_staying[i]
        fund.leaving[i] += group.leaving[i]
        fund.guaranteed_benefits[i] += guaranteed_leaving * (1.0 + guarantee)
        fund.premiums[i] += group.premiums[i]
        fund.loadings[i] += group.loadings[i]
        fund.expenses[i] += group.expenses[i]
        fund.fees[i] += fee * opening_reserve
        fund.guaranteed_interest[i] += guarantee * opening_reserve
        fund.staying_guaranteed_interest[i] += guarantee * group.staying[i]
        fund.share_weighted_reserve[i] += share * opening_reserve


@step
def pay_leavers(state: State, points: GroupedPoints, rules: FundRules, year: int) -> None:
    """Splits each opening reserve into what stays and what leaves by death, lapse or maturity.

    Cash takes in the premiums, and pays the expenses and what leaves. The leavers' interest is paid once it is known.
    """
    fund = state.fund[0]
    _clear_fund_totals(fund)
    first_pool = len(state.groups) - points.annuity_payments.shape[1]
    for number, group in enumerate(state.groups):
        guarantee = points.guarantee[number]
        _open_group(group, fund)
        for at in range(points.bounds[number], points.bounds[number + 1]):
            _project_point(points, at, year, guarantee, rules.largest_lapse_fall, state.points[at], group)
        if number >= first_pool:
            project_annuities(points, number - first_pool, year, guarantee, group, fund)
        _add_group_to_fund(group, fund, guarantee, points.fee[number], points.share[number])
    if first_pool < len(state.groups):
        for i in range(LANES):
            fund.opening_reserve[i] -= fund.mortality_result[i]
            fund.opening_reserve_inverse[i] = 1.0 / max(fund.opening_reserve[i], rules.smallest_divisor)
    for i in range(LANES):
        fund.exit_rate[i] = fund.leaving[i] * fund.opening_reserve_inverse[i]
        fund.cash[i] += fund.premiums[i] - fund.leaving[i] - fund.expenses[i]
