"""Step 2 of the fund's year, for its with-profits annuities. Each pool is a group with no model point."""

from bestimate.fund.state_kernel import GroupedPoints, Record, inlined_step
from bestimate.simulation.compiled import LANES

_LARGEST_REVALUATION = 1e100
"""A pool that has died out may be given any rate, on a reserve of nothing."""


@inlined_step
def project_annuities(
    points: GroupedPoints, pool: int, year: int, technical_rate: float, group: Record, fund: Record
) -> None:
    """Raises the annuities by last year's bonus, and splits their reserve into what stays and what is paid.

    What the reserve holds beyond those two is the mortality result. It is taken out first, and so earns no bonus.
    """
    discount = 1.0 / (1.0 + technical_rate)
    staying = points.annuity_reserves[year, pool] * discount
    needed = staying + points.annuity_payments[year, pool] * discount
    on_payments = points.annuity_cost_share * points.annuity_payments[year, pool]
    costs = points.annuity_costs[year, pool]
    for i in range(LANES):
        raised = group.revaluation[i] * (1.0 + group.pending_rate[i]) * discount
        revaluation = min(raised, _LARGEST_REVALUATION) if year > 1 else 1.0
        fund.mortality_result[i] += group.reserve[i] - revaluation * needed
        group.revaluation[i] = revaluation
        group.reserve[i] = revaluation * needed
        group.staying[i] = revaluation * staying
        group.guaranteed_reserve[i] = needed
        group.guaranteed_staying[i] = staying
        group.expenses[i] = costs + on_payments * revaluation
