"""The policy that the setting trace_policy names."""

from bestimate.balance_sheet.position import Position
from bestimate.books.trace import Trace
from bestimate.errors import InputError
from bestimate.simulation.blocks import Runner
from bestimate.simulation.checks import Check

_ROUNDING = 1e-9


def traced_policy(wanted: str, position: Position, runner: Runner) -> Trace | None:
    """`wanted` is an id, or table:id where two tables have that id."""
    if not wanted:
        return None
    found = []
    for book, value in position.entries:
        for policy in dict.fromkeys([wanted, wanted.removeprefix(f"{book.name}:")]):
            if trace := book.trace(policy, value, position.market, runner):
                found.append((f"{book.name}:{policy}", trace))
    if not found:
        raise InputError(f'settings, trace_policy: no policy, and no book of cash_flows, has the id "{wanted}"')
    if len(found) > 1:
        choices = " or ".join(name for name, _ in found)
        raise InputError(f'settings, trace_policy: several tables have the id "{wanted}"; write {choices}')
    return found[0][1]


def trace_check(trace: Trace) -> Check:
    """A best estimate may be near zero, so the gap is measured against the flows that make it up."""
    flows = (cell.value for table in trace.tables for cell in table.columns.get("Present value", ()))
    size = max(sum(map(abs, flows)), abs(trace.best_estimate), 1.0)
    gap = float((trace.total - trace.best_estimate) / size)
    return Check("trace_gap", "The traced policy's flows against its best estimate", gap, _ROUNDING)
