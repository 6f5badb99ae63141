"""Step 2 of the fund's year: premiums, leavers and expenses. This is the one pass over the model points."""

from bestimate.fund.state_kernel import Policies, Record, Rules, State
from bestimate.simulation.compiled import LANES, lane, step


@lane
def _ramp(value: float, start: float, stop: float) -> float:
    return min(max((value - start) * (1.0 / (stop - start)), 0.0), 1.0)


@step
def set_dynamic_lapses(state: State, rules: Rules) -> None:
    """For the coming year, from the rates just announced."""
    fund = state.fund[0]
    for group in state.groups:
        for i in range(LANES):
            gap = group.last_rate[i] - fund.expected_rate[i]
            rise = rules.dynamic_lapse_max * _ramp(gap, rules.lapse_gap_2, rules.lapse_gap_1)
            group.dynamic[i] = rise + rules.dynamic_lapse_min * _ramp(gap, rules.lapse_gap_3, rules.lapse_gap_4)


@lane
def _project_point(
    policies: Policies, at: int, year: int, guarantee: float, largest_fall: float, point: Record, group: Record
) -> None:
    premium, loading, expense, commission = (
        policies.premium[at],
        policies.loading[at],
        policies.expense[at],
        policies.commission[at],
    )
    last_premium, last_guarantee = (premium * (1.0 - loading), 1.0 + guarantee) if year > 1 else (0.0, 1.0)
    structural, surviving, factor = (
        policies.lapses[year - 1, at],
        policies.surviving[year - 1, at],
        policies.lapse_factor[at],
    )
    left_in = 1.0 - policies.partial_lapses[year - 1, at]
    for i in range(LANES):
        count = point.policies[i]
        reserve = point.reserve[i] * (1.0 + group.rate[i]) + count * last_premium
        guaranteed = point.guaranteed[i] * last_guarantee + count * last_premium
        lapse = min(max(structural + group.dynamic[i], 0.0), 1.0)
        if factor != 1.0:
            lapse = min(max(lapse * factor, lapse - largest_fall), 1.0)
        staying = surviving * (1.0 - lapse)
        point.reserve[i], point.guaranteed[i] = reserve * (staying * left_in), guaranteed * (staying * left_in)
        point.policies[i] = count * staying
        group.reserve[i] += point.reserve[i]
        group.guaranteed[i] += point.guaranteed[i]
        group.expenses[i] += count * expense * group.aim[i] + commission * reserve
    if premium != 0.0:
        for i in range(LANES):
            group.premiums[i] += point.policies[i] * premium
            group.loadings[i] += point.policies[i] * (premium * loading)


@step
def pay_leavers(state: State, policies: Policies, rules: Rules, year: int) -> None:
    """Leaves in each group's `reserve` what stays, and in `leaving` the rest of its opening reserve."""
    fund = state.fund[0]
    for i in range(LANES):
        fund.leaving[i] = fund.premiums[i] = fund.loadings[i] = fund.expenses[i] = fund.guaranteed_benefits[i] = 0.0
        fund.fees[i] = fund.guaranteed[i] = fund.mean_share[i] = fund.first[i] = 0.0
    for which, group in enumerate(state.groups):
        guarantee, fee, share = policies.guarantee[which], policies.fee[which], policies.share[which]
        for i in range(LANES):
            group.leaving[i], group.guaranteed_leaving[i] = group.reserve[i], group.guaranteed[i]
            group.reserve[i] = group.guaranteed[i] = group.premiums[i] = group.loadings[i] = group.expenses[i] = 0.0
            group.aim[i] = fund.price_level[i]  # borrowed, so that the pass below touches two records and not three
        for at in range(policies.bounds[which], policies.bounds[which + 1]):
            _project_point(policies, at, year, guarantee, rules.largest_lapse_fall, state.points[at], group)
        for i in range(LANES):
            opening = group.leaving[i]
            group.leaving[i] = opening - group.reserve[i]
            fund.leaving[i] += group.leaving[i]
            fund.guaranteed_benefits[i] += (group.guaranteed_leaving[i] - group.guaranteed[i]) * (1.0 + guarantee)
            fund.premiums[i] += group.premiums[i]
            fund.loadings[i] += group.loadings[i]
            fund.expenses[i] += group.expenses[i]
            fund.fees[i] += fee * opening
            fund.guaranteed[i] += guarantee * opening
            fund.mean_share[i] += share * opening
            fund.first[i] += guarantee * group.reserve[i]
    for i in range(LANES):
        per_reserve = 1.0 / max(fund.opening_reserve[i], rules.dust)
        fund.mean_share[i] *= per_reserve
        fund.exit_rate[i] = fund.leaving[i] * per_reserve
        fund.cash[i] += fund.premiums[i] - fund.leaving[i] - fund.expenses[i]
        fund.paf_rise[i] = fund.first[i]  # the guaranteed interest on what stays, until the provisions are set
