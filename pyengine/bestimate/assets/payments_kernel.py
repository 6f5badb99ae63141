"""The dates of many lines' payments, and the discount factors there. A large portfolio has a million."""

from typing import NamedTuple

import numpy as np

from bestimate.arrays import Floats, Integers
from bestimate.simulation.compiled import kernel


class Segments(NamedTuple):
    """The stretches of constant forward of several curves, end to end."""

    bounds: Integers
    """Where each curve's begin, and where the last one's end."""
    starts: Floats
    logs: Floats
    forwards: Floats


@kernel
def coupon_periods(counts: Integers, starts: Floats, ends: Floats, coupons: Floats) -> tuple[Integers, Floats, Floats]:
    """For so many periods of each line, from its last: how many follow it, its start and its end."""
    later = np.empty(counts.sum(), np.int64)
    period_starts = np.empty(later.size)
    period_ends = np.empty(later.size)
    at = 0
    for line in range(counts.size):
        earliest = starts[line] if starts[line] > 0 else -np.inf
        length = 1 / coupons[line]
        for following in range(counts[line]):
            paid_at = ends[line] - following / coupons[line]
            later[at] = following
            period_starts[at] = max(paid_at - length, earliest)
            period_ends[at] = paid_at
            at += 1
    return later, period_starts, period_ends


@kernel
def log_discounts(segments: Segments, curves: Integers, lines: Integers, times: Floats) -> Floats:
    """As `Curve.log_discount`, with `curves` by line. Each search for a segment starts where the last ended."""
    logs = np.empty(times.size)
    last_used = segments.bounds[:-1].copy()
    for at in range(times.size):
        time = times[at]
        curve = curves[lines[at]]
        segment = last_used[curve]
        while segment > segments.bounds[curve] and time < segments.starts[segment]:
            segment -= 1
        while segment + 1 < segments.bounds[curve + 1] and time >= segments.starts[segment + 1]:
            segment += 1
        last_used[curve] = segment
        logs[at] = segments.logs[segment] - segments.forwards[segment] * (time - segments.starts[segment])
    return logs
