"""The lines of business that a case can hold. A new one is registered here, and nowhere else."""

from bestimate.inputs.annuities import ANNUITIES
from bestimate.inputs.cash_flows import CASH_FLOWS
from bestimate.inputs.members import PENSIONS
from bestimate.inputs.protection import PROTECTION
from bestimate.inputs.savings import SAVINGS
from bestimate.inputs.unit_linked import UNIT_LINKED

LINES = (ANNUITIES, PENSIONS, CASH_FLOWS, SAVINGS, UNIT_LINKED, PROTECTION)
