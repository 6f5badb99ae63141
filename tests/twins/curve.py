"""A curve given by annually compounded spots, with a constant forward between rows.

The first forward starts at time 0 and the last one continues for ever.
"""

import numpy as np


def discount(maturities, spots, times):
    """The discount factor P(0, t)."""
    start, log_discount, intensity = _segment(maturities, spots, times)
    return np.exp(log_discount - intensity * (np.asarray(times) - start))


def forward(maturities, spots, times):
    """The instantaneous forward f(0, t). At a row it is that of the segment which starts there."""
    _, _, intensity = _segment(maturities, spots, times)
    return intensity


def _segment(maturities, spots, times):
    """For the segment that holds each time: its start, the log discount factor there, and its forward."""
    knots = np.append(0.0, maturities)
    log_discounts = -knots * np.log1p(np.append(0.0, spots))
    forwards = -np.diff(log_discounts) / np.diff(knots)
    row = np.clip(np.searchsorted(knots, times, side="right") - 1, 0, len(forwards) - 1)
    return knots[row], log_discounts[row], forwards[row]
