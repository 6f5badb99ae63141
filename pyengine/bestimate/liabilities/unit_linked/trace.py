"""One unit-linked contract, year by year, in a spreadsheet's formulas."""

from dataclasses import replace

from bestimate.arrays import Floats
from bestimate.assets.mixes import Mixes
from bestimate.books.trace import Trace
from bestimate.economy.market import Market
from bestimate.liabilities.unit_linked.unit_linked_kernel import Contracts
from bestimate.liabilities.unit_linked.values import yearly_values

NOTE = (
    "The units are worth what they are today, so only what the insurer adds to them or takes from them is projected. "
    "Amounts are means over the scenarios, each weighted by its deflator. The discount factor is the mean deflator."
)


def trace_contract(trace: Trace, contract: Contracts, mixes: Mixes | None, market: Market) -> Trace:
    """`contract` is a book of one row."""
    trace = replace(trace, note=NOTE)
    deflated, discounts = yearly_values(contract, mixes, market.scenarios, market.scenario_count)
    fee = trace.term("Fee", contract.fee[0])
    commission = trace.term("Commission", contract.commission[0])
    loading = trace.term("Loading", contract.loading[0])
    table = trace.table("Year by year")
    means: Floats = deflated / discounts[:, None]
    for year, (_, floors, expenses, _, held, premiums, staying) in enumerate(means.tolist()):
        time = table.put("Year", year + 1)
        units = table.put("Units, before the fee", held)
        dying = table.put("Death probability", contract.deaths[0, year])
        alive = units * (1 - fee) * (1 - dying)
        lapsing = table.put("Lapse rate, or 1 at the term", 1 - staying / alive.value if alive.value else 0.0)
        table.put("Units that stay", alive * (1 - lapsing))
        taken = table.put("Fees and loadings", units * fee + table.put("Premiums", premiums) * loading)
        per_policy = table.put("Costs per policy", expenses - commission.value * held)
        paid = table.put("Cost of the floors", floors) + table.put("Expenses", per_policy + units * commission)
        table.put("Present value", table.put("Net flow", paid - taken) * table.put_discount(time, discounts[year]))
    trace.add(
        "Units today",
        trace.term("Policies", contract.policies[0]) * trace.term("Units of one policy", contract.value[0]),
    )
    trace.add("Floors and expenses, less fees", table.total("Present value"))
    return trace
