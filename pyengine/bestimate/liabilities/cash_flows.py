"""Liabilities that are given as fixed cash flows."""

from dataclasses import dataclass

import numpy as np

from bestimate.arrays import Floats
from bestimate.curves.curve import Curve
from bestimate.liabilities.annuity_values import AnnuityValues
from bestimate.liabilities.schedule_kernel import MONTHS
from bestimate.limits import MAX_YEARS


@dataclass(frozen=True, eq=False)
class CashFlows:
    times: Floats
    amounts: Floats


def value_cash_flows(flows: CashFlows, curve: Curve) -> AnnuityValues:
    """In the form of annuities' values, with each flow for a policy."""
    values, years = (
        flows.amounts * curve.discount(flows.times),
        np.maximum(np.ceil(flows.times - 1e-9), 1).astype(int) - 1,
    )
    benefits, present_values = (np.bincount(years, own, MAX_YEARS).astype(float) for own in (flows.amounts, values))
    by_month = np.bincount(np.rint(12 * flows.times).astype(int), values, MONTHS).astype(float)
    duration = float(flows.times @ values / values.sum()) if values.sum() else 0.0
    return AnnuityValues(values, benefits, 0 * benefits, present_values, by_month, duration)
